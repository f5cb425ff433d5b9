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
from trail.runtime.lexer.matcher import TerminalFunction
from trail.runtime.lexer.predicates import PredicateFunction
from trail.runtime.options import Postlex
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
    """The `Grammar` that a `text` spells, with no parser made of it. It may be a fragment.

    The `notation` is "trail", "lark", "antlr", "lingukit" or "json". Messages call the text
    `filename`. Its imports start from `folder`, or else beside that file. A wrong text is a
    GrammarError, and one that passes the `limits` a LimitError.

    >>> list(trail.notations.read_grammar("sum: term ('+' term)*").rules)
    ['sum']
    """
    if not isinstance(text, str):
        raise GrammarError(f"a grammar's text must be a str, not {type(text).__name__}")
    start = Path(filename).parent if folder is None else Path(folder)
    return Context(filename, _checked(limits), start).read(text, notation)


def load_grammar(
    name: str | PathLike[str], *, encoding: str | None = None, limits: Limits | None = None
) -> Grammar:
    """The `Grammar` in the file `name`, whose suffix gives its notation, or the shipped one so
    named.

    `encoding` is that of any grammar file which is not UTF-8 and has no byte-order mark. A missing
    or wrong file is a GrammarError, and one that passes the `limits` a LimitError.

    >>> "array" in trail.notations.load_grammar("json").rules
    True
    """
    if not isinstance(name, str | PathLike):
        raise GrammarError(f"a grammar's name must be a str or a path, not {type(name).__name__}")
    outside = Context(limits=_checked(limits), encoding=encoding)
    # A path is never a shipped name, and "./" says so.
    path = outside.find(name if isinstance(name, str) else join(curdir, fsdecode(name)))
    text, context = outside.open(path)
    return context.read(text, notation_of(path))


def write_grammar(grammar: Grammar) -> str:
    """The grammar in Trail's notation. It stands alone: what was imported is written out.

    >>> from trail.notations import read_grammar, write_grammar
    >>> grammar = read_grammar('start: "a"+', "lark")
    >>> read_grammar(write_grammar(grammar)) == grammar
    True
    """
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
    """A `Parser` for the grammar that a `text` spells.

    notation: "trail", "lark", "antlr", "lingukit" or "json".
    filename: what messages call the text. The files that it imports are found beside that.
    start: the rule to start from, if not the grammar's own.
    engine: "auto"; "trace" refuses a grammar that could need the slower Earley fallback, and
        "earley" always uses that.
    lexing: which tokens to keep where several match, in place of `%lexing`: "all", "each",
        "ranked", "longest" or "classic".
    prefer: which of several readings comes first, in place of `%prefer`: "spans" or "written".
    selector: `f(chosen, found)` picks among sets of `Token`s, in place of policy and priorities.
    terminals: `{"T": f}` for `%declare T`; `f(text, position)` gives the token's end, several
        ends, or None.
    predicates: `{"text": f}` for each of ANTLR's `{text}?`, which fails where `f` gives false.
    layout: True, a `Layout` or a Lark `Indenter`, to make indentation count as in Python.
    postlex: a function from `Token`s to `Token`s, between a longest-match lexer and the parser.
    limits: a `Limits`, to change how large the grammar and the texts may be.

    A wrong grammar or option is a GrammarError, and a grammar that is too large a LimitError. What
    is surely a slip gets a GrammarWarning.

    >>> parser = trail.compile('''
    ...     sum: left=NUMBER '+' right=NUMBER
    ...     NUMBER: A_DIGIT+
    ...     %ignore ' '
    ... ''')
    >>> parser.parse("1 + 20")["right"].text
    '20'
    """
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
    """A `Parser` for a grammar file or a shipped grammar.

    name: a path, whose suffix gives the notation (.g, .lark, .g4, ...), or a shipped grammar's
        name, such as "json", "python" or "java".
    encoding: that of any grammar file which is not UTF-8 and has no byte-order mark.
    start: the rule to start from, if not the grammar's own.
    engine: "auto"; "trace" refuses a grammar that could need the slower Earley fallback, and
        "earley" always uses that.
    lexing: which tokens to keep where several match, in place of `%lexing`: "all", "each",
        "ranked", "longest" or "classic".
    prefer: which of several readings comes first, in place of `%prefer`: "spans" or "written".
    selector: `f(chosen, found)` picks among sets of `Token`s, in place of policy and priorities.
    terminals: `{"T": f}` for `%declare T`; `f(text, position)` gives the token's end, several
        ends, or None.
    predicates: `{"text": f}` for each of ANTLR's `{text}?`, which fails where `f` gives false.
    layout: True, a `Layout` or a Lark `Indenter`, to make indentation count as in Python.
    postlex: a function from `Token`s to `Token`s, between a longest-match lexer and the parser.
    limits: a `Limits`, to change how large the grammar and the texts may be.

    A missing file or a wrong grammar or option is a GrammarError, and a grammar that is too large a
    LimitError. What is surely a slip gets a GrammarWarning.

    >>> trail.load("python", start="expression").parse("1 + 2")[0].text
    '1'
    """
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
