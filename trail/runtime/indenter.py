"""Lark's Indenter as an option of a Parser. One that only sets attributes is a `%layout`. One that
overrides a method has to be run, on Lark's tokens, and so is a postlex function."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING, Any

from trail.errors import ParseError
from trail.runtime.earley.chart import Chart
from trail.runtime.earley.chart_cells import PAST, SEED
from trail.runtime.selector import Token
from trail.support.bits import bits
from trail.tables.nfa.labels import END

if TYPE_CHECKING:
    from trail.lowering.core import CoreTerminal
    from trail.runtime.session import Session

_PUNCTUATION = dict(
    zip(
        [*"()[]{}<>+-*/%=!?&|^~.,:;@#$_\\'\"` \t\n", "\r\n"],
        """LPAR RPAR LSQB RSQB LBRACE RBRACE LESSTHAN MORETHAN PLUS MINUS STAR SLASH PERCENT EQUAL
        BANG QMARK AMPERSAND VBAR CIRCUMFLEX TILDE DOT COMMA COLON SEMICOLON AT HASH DOLLAR
        UNDERSCORE BACKSLASH QUOTE DBLQUOTE BACKQUOTE SPACE TAB NEWLINE CRLF""".split(),  # noqa: SIM905
        strict=True,
    )
)


def name_in_lark(text: str) -> str | None:
    """What Lark calls a string that the grammar does not name, if it has a name for it."""
    return _PUNCTUATION.get(text, text.upper() if text.isidentifier() else None)


def string_in_lark(name: str) -> str:
    """The punctuation of that name; any other name as it is."""
    return next((text for text, known in _PUNCTUATION.items() if known == name), name)


def _type_in_lark(terminal: CoreTerminal) -> str:
    unnamed = terminal.literal if not terminal.kind.isidentifier() else None
    return (unnamed and name_in_lark(unnamed.text)) or terminal.kind


class IndenterRun:
    """The tokens that an Indenter makes of one text.

    It gets them one at a time, and each is lexed in context: a chart follows the tokens that it has
    given so far, only to know which terminals may come next.
    """

    def __init__(self, indenter: Any, session: Session) -> None:
        self.indenter = copy(indenter)  # it has state, and a Parser may be shared
        self.scanner = scanner = session.scanner
        self.position = 0
        self.types = list(map(_type_in_lark, scanner.terminals))
        self.terminals: dict[str, list[int]] = {}  # by type
        for number, terminal in enumerate(scanner.terminals):
            if number != END and not (terminal.ignored or terminal.synthetic):
                self.terminals.setdefault(self.types[number], []).append(number)
        self.always = bits(n for name in indenter.always_accept for n in self._named(name))
        limits = session.tables.limits
        self.chart = chart = Chart(session.tables.earley, 1 << 60, limits.fallback_memory)
        chart.open(chart.new_set(0, 0))
        chart.add(session.tables.labels.entrance[session.rule], chart.current, SEED, PAST)
        chart.close()

    def __call__(self, _: Iterator[Token]) -> Iterator[Token]:
        """A token that is not the next piece of the text takes up none of it."""
        from lark import LarkError

        text, taken = self.scanner.text, 0
        try:
            for token in self.indenter.process(self._lexed()):
                start, end, value = token.start_pos, token.end_pos, token.value or ""
                if start is None or end is None or start < taken or text[start:end] not in value:
                    start = end = taken
                taken = end
                numbers = self._named(token.type)
                self._follow(numbers)
                kind = self.scanner.terminals[numbers[0]].kind if numbers else token.type
                yield Token(kind, str(value), start, end)
        except LarkError as error:
            place = self.scanner.matcher.place(self.position)
            raise ParseError(str(error), place, self.position) from error

    def _named(self, name: str) -> list[int]:
        return self.terminals.get(name, [])

    def _expected(self) -> int:
        return self.chart.prediction(self.chart.current).expected

    def _follow(self, terminals: list[int]) -> None:
        chart, source = self.chart, self.chart.current
        chart.open(chart.new_set(0, 0))
        for terminal in terminals:
            chart.advance(source, terminal, ~0)
        chart.close()

    def _lexed(self) -> Iterator[Any]:
        """The Indenter may yet put tokens before the next one, so if nothing that is expected
        matches, anything may."""
        from lark import Token as LarkToken

        from trail.tree.to_lark import Lines

        scanner, newline = self.scanner, self.indenter.NL_type
        text, lexicon, latest = scanner.text, scanner.lexicon, ""
        lines = Lines(array("i", [0, *map(re.Match.end, re.finditer("\n", text))]))
        while (start := self.position) < len(text):
            tried = (self._expected() | self.always | lexicon.ignored) & ~(1 << END)
            found = self._lexemes(tried) or self._lexemes(lexicon.classic)
            if not found:
                place = scanner.matcher.place(start)
                raise ParseError(f"no token starts with {text[start]!r}", place, start)
            number, end = max(found, key=lambda f: scanner.terminals[f[0]].standing(f[1] - start))
            self.position = end
            if not scanner.terminals[number].ignored:
                latest = self.types[number]
                yield lines.token(latest, text[start:end], start, end)
        wanted = self._expected() & bits(self._named(newline)) and not self._expected() >> END & 1
        if wanted and latest != newline and not scanner.partial:  # as with a layout
            yield LarkToken(newline, "\n")

    def _lexemes(self, tried: int) -> list[tuple[int, int]]:
        found = self.scanner.matcher.find(tried, self.position)[0]
        return [(terminal, end) for terminal, end in found if end > self.position]
