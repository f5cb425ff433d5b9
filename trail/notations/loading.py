"""From a text, a file or a shipped name to a grammar or a parser."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike, curdir, fsdecode
from os.path import join
from pathlib import Path

from trail.errors import GrammarError
from trail.grammar.model import Grammar
from trail.limits import Limits
from trail.notations.context import Context, notation_of
from trail.runtime.classic import Postlex
from trail.runtime.lexer.matcher import TerminalFunction
from trail.runtime.lexer.predicates import PredicateFunction
from trail.runtime.parser import Parser
from trail.runtime.selector import Selector


def read_grammar(
    text: str,
    notation: str = "trail",
    *,
    filename: str = "<grammar>",
    folder: str | PathLike[str] | None = None,
    limits: Limits | None = None,
) -> Grammar:
    """The grammar that a text spells. Its imports start from `folder`, or beside `filename`."""
    if not isinstance(text, str):
        raise GrammarError(f"a grammar's text must be a str, not {type(text).__name__}")
    start = Path(filename).parent if folder is None else Path(folder)
    return Context(filename, _checked(limits), start).read(text, notation)


def load_grammar(
    name: str | PathLike[str], *, encoding: str | None = None, limits: Limits | None = None
) -> Grammar:
    """The grammar in a file, whose suffix gives its notation, or the shipped one of that name.

    `encoding` is that of any grammar file which is not UTF-8 and has no byte-order mark.
    """
    if not isinstance(name, str | PathLike):
        raise GrammarError(f"a grammar's name must be a str or a path, not {type(name).__name__}")
    outside = Context(limits=_checked(limits), encoding=encoding)
    # A path is never a shipped name, and "./" says so.
    path = outside.find(name if isinstance(name, str) else join(curdir, fsdecode(name)))
    text, context = outside.open(path)
    return context.read(text, notation_of(path))


def write_grammar(grammar: Grammar) -> str:
    """The grammar in Trail's notation. It stands alone: what was imported is written out."""
    from trail.notations.trail_notation.writer import write

    return write(grammar)


def compile(
    text: str,
    notation: str = "trail",
    *,
    filename: str = "<grammar>",
    start: str | None = None,
    engine: str = "auto",
    lexing: str | None = None,
    prefer: str | None = None,
    selector: Selector | None = None,
    terminals: Mapping[str, TerminalFunction] | None = None,
    predicates: Mapping[str, PredicateFunction] | None = None,
    layout: object = None,
    postlex: Postlex | None = None,
    limits: Limits | None = None,
) -> Parser:
    """A parser for the grammar that a text spells. The options are those of `Parser`."""
    return Parser(
        read_grammar(text, notation, filename=filename, limits=limits),
        start=start,
        engine=engine,
        lexing=lexing,
        prefer=prefer,
        selector=selector,
        terminals=terminals,
        predicates=predicates,
        layout=layout,
        postlex=postlex,
        limits=limits,
    )


def load(
    name: str | PathLike[str],
    *,
    encoding: str | None = None,
    start: str | None = None,
    engine: str = "auto",
    lexing: str | None = None,
    prefer: str | None = None,
    selector: Selector | None = None,
    terminals: Mapping[str, TerminalFunction] | None = None,
    predicates: Mapping[str, PredicateFunction] | None = None,
    layout: object = None,
    postlex: Postlex | None = None,
    limits: Limits | None = None,
) -> Parser:
    """A parser for a grammar file or a shipped grammar. The options are those of `Parser`."""
    return Parser(
        load_grammar(name, encoding=encoding, limits=limits),
        start=start,
        engine=engine,
        lexing=lexing,
        prefer=prefer,
        selector=selector,
        terminals=terminals,
        predicates=predicates,
        layout=layout,
        postlex=postlex,
        limits=limits,
    )


def _checked(limits: Limits | None) -> Limits:
    if not isinstance(limits, Limits | None):
        raise GrammarError(f"limits= takes a trail.Limits, not {limits!r}")
    return limits or Limits()
