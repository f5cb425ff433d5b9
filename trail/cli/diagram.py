"""`trail diagram`: a grammar's syntax diagrams as HTML, or its NFAs as DOT."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path

from trail.cli import shared_arguments
from trail.cli.failures import UsageError
from trail.runtime.options import unknown


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    parser.add_argument("names", metavar="RULE", nargs="*", help="draw only these")
    parser.add_argument(
        "--format", choices=["html", "dot"], help="default: html, or dot for a .dot or .gv output"
    )
    parser.add_argument("--expanded", action="store_true", help="as DOT, the table after expansion")
    shared_arguments.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    suggests_dot = arguments.expanded or Path(arguments.output or "").suffix in (".dot", ".gv")
    is_dot = arguments.format == "dot" if arguments.format else suggests_dot
    if arguments.expanded and not is_dot:
        raise UsageError("--expanded draws only DOT")
    shared_arguments.write_document(
        _dot(arguments) if is_dot else _html(arguments), arguments.output
    )
    return 0


def _html(arguments: argparse.Namespace) -> Iterable[str]:
    from trail.display.syntax_diagrams import diagram_page

    grammar = shared_arguments.load_grammar(arguments)
    defined = [definition.name for definition in grammar.definitions]
    for name in arguments.names:
        if name not in defined:
            raise unknown("rule or terminal", name, defined)
    return [diagram_page(grammar, Path(arguments.grammar).name, arguments.names)]


def _dot(arguments: argparse.Namespace) -> Iterable[str]:
    from trail.display.dot import expanded_dot, tables_dot
    from trail.runtime.inspection import Inspector

    parser = shared_arguments.load_parser(arguments)
    inspector = Inspector(parser)
    tables = {name: inspector.table(name) for name in arguments.names or parser.grammar.rules}
    if not arguments.expanded:
        return tables_dot(tables, parser.grammar.rules)
    parts = [inspector.expanded(name) for name in arguments.names or [None]]
    return expanded_dot({selection: moves for part in parts for selection, moves in part.items()})
