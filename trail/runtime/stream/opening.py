"""Checks the arguments of `Parser.stream`, and opens and closes its file."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain
from os import PathLike, fsdecode
from typing import IO, TYPE_CHECKING, Any

from trail.errors import GrammarError
from trail.runtime.options import unknown
from trail.runtime.stream.lists import leading_space, list_grammar
from trail.runtime.stream.reading import Reader
from trail.runtime.stream.records import Records
from trail.tree.node import Node

if TYPE_CHECKING:
    from trail.runtime.inner_parser import InnerParser


def stream(
    parser: InnerParser,
    source: str | PathLike[str] | IO[Any],
    rule: str,
    filename: str | None,
    encoding: str | None,
    recover: bool,
    translate: bool = False,
) -> Iterator[Node]:
    """With `translate`, every line break becomes an LF."""
    if not (isinstance(source, str | PathLike) or hasattr(source, "read")):
        raise TypeError(f"a stream takes a path or an open file, not {type(source).__name__}")
    if rule not in parser.grammar.rules:
        raise unknown("rule", rule, list(parser.grammar.rules))
    if parser._options.postlex is not None:
        raise GrammarError("a stream cannot use postlex=, which needs all of the tokens at once")
    if filename is None:
        name = source if isinstance(source, str | PathLike) else getattr(source, "name", None)
        filename = fsdecode(name) if isinstance(name, str | PathLike) else "<input>"
    if rule not in parser._streams:
        limits = parser._options.limits._replace(input_size=sys.maxsize)  # it is for each record
        leads = dict.fromkeys([leading_space(parser.grammar, rule), None])
        grammars = [list_grammar(parser.grammar, rule, lead) for lead in leads]
        variants = [parser._variant(each, engine="auto", limits=limits) for each in grammars]
        parser._streams[rule] = variants[0], variants[-1]
    first, later = parser._streams[rule]

    def batches() -> Iterator[Iterable[Node]]:
        opened = open(source, "rb") if isinstance(source, str | PathLike) else nullcontext(source)  # noqa: SIM115
        with opened as file:
            reader = Reader(file, filename, encoding, parser.grammar.encoding_cookie, translate)
            yield from Records(first, later, reader, parser._options.limits, recover).batches()

    return chain.from_iterable(batches())
