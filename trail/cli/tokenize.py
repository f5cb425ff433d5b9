"""`trail tokenize`: an input's tokens, as a table or as JSON."""

from __future__ import annotations

import argparse
import json

from trail.cli import shared_arguments
from trail.cli.failures import report_all
from trail.display.terminal import write_lines
from trail.display.tree_text import token_lines

_FIELDS = ("kind", "text", "start", "end", "line", "column")


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    shared_arguments.add_input(parser)
    shared_arguments.add_recover(parser)
    parser.add_argument("--ignored", action="store_true", help="show ignored and hidden tokens too")
    parser.add_argument("--format", choices=["table", "json"], default="table")


def run(arguments: argparse.Namespace) -> int:
    parser = shared_arguments.load_parser(arguments)
    text, filename = shared_arguments.read_input(arguments, parser)
    tokens = parser.tokenize(
        text, filename=filename, recover=arguments.recover, ignored=arguments.ignored
    )
    if arguments.format == "json":
        records = [{field: getattr(token, field) for field in _FIELDS} for token in tokens]
        shared_arguments.write_document([json.dumps(records), "\n"])
    else:
        write_lines(token_lines(tokens))
    if not arguments.recover:
        return 0
    return report_all(parser.parse(text, filename=filename, recover=True).errors)
