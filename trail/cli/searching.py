"""What `trail grep` and `trail rewrite` share: a pattern, and the files to look for it in."""

from __future__ import annotations

import argparse
import sys
from codecs import BOM_UTF16_BE, BOM_UTF16_LE, BOM_UTF32_BE
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

from trail.cli import batch, shared_arguments
from trail.cli.failures import UsageError
from trail.errors import Error
from trail.excerpt import printable
from trail.limits import Limits
from trail.runtime.parser import Parser
from trail.runtime.search.pattern import Pattern
from trail.support.decoding import decode
from trail.tree.node import Node

FOUND = 0
NOT_FOUND = 1
TROUBLE = 2

_SAMPLE = 8192  # bytes; a file with a NUL among its first so many is binary


def add_pattern(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    parser.add_argument(
        "pattern", metavar="PATTERN", help="code with holes: $x for a node, $$$x for several"
    )
    parser.add_argument("--rule", metavar="RULE", help="read the pattern as this rule")
    parser.add_argument(
        "--kind",
        metavar="HOLE=KIND",
        action="append",
        default=[],
        help="limit a hole to a kind of node; may be repeated",
    )


def add_paths(parser: argparse.ArgumentParser) -> None:
    batch.add_paths(parser, "*")
    parser.add_argument(
        "-s", "--no-messages", action="store_true", help="say nothing of files with syntax errors"
    )


@dataclass
class Search:
    parser: Parser
    pattern: Pattern
    encoding: str | None
    limits: Limits
    is_silent: bool
    named: frozenset[str]  # the paths as they were given

    @classmethod
    def of(cls, arguments: argparse.Namespace) -> Search:
        parser = shared_arguments.load_parser(arguments)
        kinds: dict[str, list[str]] = {}
        for limit in arguments.kind:
            hole, _, kind = limit.partition("=")
            kinds.setdefault(hole.lstrip("$"), []).append(kind)
        try:
            pattern = parser.pattern(arguments.pattern, arguments.rule, kinds=kinds)
        except Error as error:
            raise UsageError(error.message, error.place) from error
        limits = shared_arguments.limits_of(arguments)
        named = frozenset(arguments.paths)
        return cls(parser, pattern, arguments.encoding, limits, arguments.no_messages, named)

    def read(self, path: str) -> tuple[bytes, str]:
        """A file's bytes and text. A binary one that was found in a folder counts as empty."""
        data = shared_arguments.read_bytes(path, self.limits)
        is_wide = self.encoding or data.startswith((BOM_UTF16_LE, BOM_UTF16_BE, BOM_UTF32_BE))
        if b"\0" in data[:_SAMPLE] and not (is_wide or path == "-" or path in self.named):
            return b"", ""
        name, cookie = shared_arguments.name_of(path), self.parser.grammar.encoding_cookie
        return data, decode(data, filename=name, encoding=self.encoding, cookie=cookie)

    def tree(self, text: str, path: str) -> Node | None:
        """None for a text that lacks the pattern's words, which saves parsing most files."""
        if not text or self.pattern._finder.wording.anchor not in text:
            return None
        return self.parser.parse(text, filename=shared_arguments.name_of(path), recover=True)

    def warning(self, tree: Node) -> str | None:
        if self.is_silent or not (errors := tree.errors):
            return None
        where = f"{tree.filename}:{errors[0].lineno}:{errors[0].offset}"
        return printable(f"{where}: warning: searched past a syntax error: {errors[0].message}")


def outcomes(job: batch.Job, arguments: argparse.Namespace) -> Iterator[batch.Outcome]:
    """With no path, of standard input if that is a pipe or a file, and else of this folder."""
    if not arguments.paths:
        arguments.paths = ["." if sys.stdin is None or sys.stdin.isatty() else "-"]
    paths = batch.paths_of(arguments, "search")
    with closing(batch.outcomes(job, paths, arguments.jobs)) as results:
        yield from results
