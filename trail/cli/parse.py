"""`trail parse`: an input's tree, or with `--all` its readings, in one of several formats."""

from __future__ import annotations

import argparse
import io
import json
import math
import os
import sys
from itertools import islice
from typing import TYPE_CHECKING

from trail.cli import shared_arguments
from trail.cli.failures import UsageError, report_all
from trail.display.dot import forest_dot, tree_dot
from trail.display.forest_text import forest_lines, readings
from trail.display.terminal import write_lines
from trail.display.tree_text import numbered_lines, sexpr, tree_lines
from trail.tree.node import Node

if TYPE_CHECKING:
    from trail.runtime.parser import Parser
    from trail.tree.forest import Forest


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    shared_arguments.add_input(parser)
    shared_arguments.add_recover(parser)
    parser.add_argument(
        "--format", choices=["tree", "numbered", "sexpr", "json", "dot"], default="tree"
    )
    parser.add_argument(
        "--depth", metavar="N", type=shared_arguments.natural, help="hide what is deeper"
    )
    parser.add_argument(
        "--fold",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="put a chain of only children on one line",
    )
    parser.add_argument(
        "--each", metavar="RULE", help="print one phrase after another, as they come"
    )
    parser.add_argument("--all", action="store_true", help="show where the readings part")
    parser.add_argument(
        "--most",
        metavar="N",
        type=shared_arguments.natural,
        default=10,
        help="with --all, how many places and readings to show (default: 10)",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.depth is not None and (arguments.all or arguments.format == "json"):
        raise UsageError("--depth cannot cut --all or --format json")
    if arguments.all and arguments.format == "numbered":
        raise UsageError("--all has no numbered format")
    if arguments.all and arguments.recover:
        raise UsageError("--recover finds one reading, so it cannot go with --all")
    if arguments.all and arguments.each:
        raise UsageError("--each finds one reading, so it cannot go with --all")
    parser = shared_arguments.load_parser(arguments)
    if arguments.each:
        return _show_each(parser, arguments)
    text, filename = shared_arguments.read_input(arguments, parser)
    if arguments.all:
        _show_forest(parser.parse_all(text, filename=filename), arguments)
        return 0
    tree = parser.parse(text, filename=filename, recover=arguments.recover)
    _show_tree(tree, arguments)
    return report_all(tree.errors)


def _show_each(parser: Parser, arguments: argparse.Namespace) -> int:
    from trail.runtime.stream.opening import stream

    path = shared_arguments.input_path(arguments)
    source = (
        io.StringIO(arguments.text) if path is None else sys.stdin.buffer if path == "-" else path
    )
    name = "<text>" if path is None else shared_arguments.name_of(path)
    options = name, arguments.encoding, arguments.recover
    is_live, code = not (path and os.path.isfile(path)), 0
    for record in stream(parser, source, arguments.each, *options, translate=path is not None):
        _show_tree(record, arguments)
        code = report_all(record.errors) or code
        if is_live:
            sys.stdout.flush()
    return code


def _show_tree(tree: Node, arguments: argparse.Namespace) -> None:
    match arguments.format:
        case "tree":
            write_lines(tree_lines(tree, arguments.depth, arguments.fold))
        case "numbered":
            write_lines(numbered_lines(tree, arguments.depth))
        case "sexpr":
            shared_arguments.write_document(sexpr(tree, arguments.depth))
        case "json":
            shared_arguments.write_document([tree.to_json(), "\n"])
        case "dot":
            shared_arguments.write_document(tree_dot(tree, arguments.depth))


def _show_forest(forest: Forest, arguments: argparse.Namespace) -> None:
    match arguments.format:
        case "tree":
            write_lines(forest_lines(forest, arguments.most))
        case "sexpr":
            print(f"; {readings(forest.count())}")
            for tree in islice(forest.trees(), arguments.most):
                shared_arguments.write_document(sexpr(tree))
        case "json":
            shared_arguments.write_document([_forks_json(forest), "\n"])
        case "dot":
            shared_arguments.write_document(forest_dot(forest))


def _forks_json(forest: Forest) -> str:
    count = forest.count()
    forks = [
        fork._asdict() | {"readings": [[span._asdict() for span in way] for way in fork.readings]}
        for fork in forest.forks()
    ]
    # Python refuses to write an integer of thousands of digits, and other readers to read one.
    shown = count if count < 10**300 else "infinite" if count == math.inf else readings(count)
    return json.dumps({"format": "trail-forks", "version": 1, "count": shown, "forks": forks})
