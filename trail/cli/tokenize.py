"""`trail tokenize`: an input's tokens, as a table or as JSON."""

from __future__ import annotations

import argparse
import json

from trail.cli import options
from trail.display.terminal import write_lines
from trail.display.tree_text import token_lines

_FIELDS = ("kind", "text", "start", "end", "line", "column")


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_grammar(parser)
    options.add_input(parser)
    parser.add_argument("--format", choices=["table", "json"], default="table")


def run(arguments: argparse.Namespace) -> int:
    parser = options.load_parser(arguments)
    text, filename = options.read_input(arguments, parser)
    tokens = parser.tokenize(text, filename=filename)
    if arguments.format == "json":
        records = [{field: getattr(token, field) for field in _FIELDS} for token in tokens]
        options.write_document([json.dumps(records), "\n"])
    else:
        write_lines(token_lines(tokens))
    return 0
