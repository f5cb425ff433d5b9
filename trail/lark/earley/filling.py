"""Fills a chart with tokens: those of a lexer, or all that Lark's dynamic lexer would find.

The dynamic lexer works at *sites*, from left to right. The sets that reach a site, directly or over
ignored text, are its *sources*, and each terminal that one of them expects is matched there.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

from lark.exceptions import UnexpectedCharacters, UnexpectedEOF, UnexpectedToken

from trail.lark.earley.labelling import Labelling
from trail.lark.lexing import Context, Lexer, Terminal
from trail.runtime.earley.chart import Chart
from trail.runtime.earley.chart_cells import LABEL, NEXT, PAST, SEED, WAITING
from trail.support.bits import members
from trail.tables.parser.predictions import Prediction


class Scanned:
    """A token in the chart. The dynamic lexer's is not made a Token unless a tree has it."""

    terminal: int
    start: int
    end: int
    source: int
    token: Any


def _scanned(terminal: int, start: int, end: int, source: int, token: Any) -> Scanned:
    made = Scanned.__new__(Scanned)
    made.terminal, made.start, made.end, made.source = terminal, start, end, source
    made.token = token
    return made


class Filler:
    def __init__(
        self, labelling: Labelling, known: dict[Prediction, Context], lexer: Lexer, rule: int
    ) -> None:
        """`known` keeps the terminals to match for each prediction, from one text to the next."""
        self.known = known
        self.lexer = lexer
        self.tokens: list[Scanned] = []
        self.ahead: dict[int, tuple[list[int], list[int]]] = {}  # by site: tokens, and sources
        self.chart = chart = Chart(labelling.tables, sys.maxsize, sys.maxsize)
        entrance = labelling.labels.entrance[rule]
        self.after_start = labelling.labels.follow[entrance][0]
        chart.open(chart.new_set(0, 0))
        chart.add(entrance, chart.current, SEED, PAST)
        chart.close()

    def take(self, tokens: Iterable[Any]) -> int:
        """Take a lexer's tokens. Gives the item that has the start rule as its child."""
        numbers = self.lexer.contexts.numbers
        try:
            for token in tokens:
                self._scan(token, numbers.get(token.type, 0))
        except UnexpectedCharacters as error:
            error.state = self._state([self.chart.current])
            raise
        return self._accepted([self.chart.current])

    def _scan(self, token: Any, terminal: int) -> None:
        chart = self.chart
        source, index = chart.current, len(self.tokens)
        self.tokens.append(_scanned(terminal, index, index + 1, source, token))
        chart.open(chart.new_set(index + 1, 0))
        if terminal:
            chart.advance(source, terminal, ~index)
        if not chart.pending:
            raise UnexpectedToken(token, self._expected([source]), state=self._state([source]))
        chart.close()

    def read(self, ignored: Context, complete: bool) -> int:
        """Lex dynamically; if `complete`, with a lexeme's shorter matches too. Gives as `take`."""
        chart, text = self.chart, self.lexer.text
        position, sources = 0, [chart.current]
        while position < len(text):
            code = ord(text[position])
            for source in sources:
                for terminal in self._context(source).starting(code):
                    end = terminal.end(text, position)
                    if end:
                        self._send(terminal, position, end, source)
                        if complete:
                            self._send_shorter(terminal, position, end, source)
            for terminal in ignored.starting(code):
                end = terminal.end(text, position)
                if end:
                    carried = self._site(end)[1]
                    for source in sources:
                        if source not in carried:
                            carried.append(source)
            if not self.ahead:
                raise self._stuck(position, sources)
            position = min(self.ahead)
            arrivals, sources = self.ahead.pop(position)
            if arrivals:
                chart.open(chart.new_set(position, 0))
                for index in arrivals:
                    token = self.tokens[index]
                    chart.advance(token.source, token.terminal, ~index)
                chart.close()
                sources.append(chart.current)
        return self._accepted(sources)

    def _context(self, source: int) -> Context:
        prediction = self.chart.prediction(source)
        context = self.known.get(prediction)
        if context is None:
            expected = prediction.expected & self.lexer.contexts.defined
            context = self.known[prediction] = Context(self.lexer.contexts, expected, expected)
        return context

    def _site(self, position: int) -> tuple[list[int], list[int]]:
        site = self.ahead.get(position)
        if site is None:
            site = self.ahead[position] = [], []
        return site

    def _send(self, terminal: Terminal, start: int, end: int, source: int) -> None:
        arrivals = self._site(end)[0]
        arrivals.append(len(self.tokens))
        self.tokens.append(_scanned(terminal.number, start, end, source, None))

    def _send_shorter(self, terminal: Terminal, start: int, end: int, source: int) -> None:
        lexeme = self.lexer.text[start:end]
        lengths = {terminal.end(lexeme[:length], 0) for length in range(1, len(lexeme))}
        for length in lengths - {0}:
            self._send(terminal, start, start + length, source)

    def _waiting(self, source: int) -> dict[int, int]:
        """The items of a set that can go on, by label."""
        cells, items = self.chart.cells, {}
        item = cells[source + WAITING]
        while item:
            items[cells[item + LABEL]] = item
            item = cells[item + NEXT]
        return items

    def _accepted(self, sources: list[int]) -> int:
        for source in sources:
            if item := self._waiting(source).get(self.after_start):
                return item
        raise UnexpectedEOF(sorted(self._expected(sources)), state=self._state(sources))

    def _expected(self, sources: list[int]) -> set[str]:
        masks = [self.chart.prediction(source).expected & ~1 for source in sources]
        terminals = self.lexer.contexts.terminals
        return {terminals[number].name for mask in masks for number in members(mask)}

    def _state(self, sources: list[int]) -> frozenset[int]:
        """What two texts share if they fail at the same place in the grammar."""
        return frozenset([label for source in sources for label in self._waiting(source)])

    def _stuck(self, position: int, sources: list[int]) -> Exception:
        text, lines = self.lexer.text, self.lexer.lines
        lines.seek(position)
        allowed, state = self._expected(sources), self._state(sources)
        return UnexpectedCharacters(text, position, lines.line, lines.column, allowed, state=state)
