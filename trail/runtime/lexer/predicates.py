"""Predicates: functions that stand in for a grammar's embedded conditions, and what they see."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping

from trail.runtime.lexer.queue_cells import COLUMN, NEXT, START, STOP
from trail.runtime.lexer.scanner import Scanner
from trail.runtime.selector import Token
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END


class Surroundings:
    """What a predicate's function is given: the tokens around the place where it stands.

    `position` is that place, as an offset into `source`. In a lexer rule, `text` is what the token
    has matched so far, and there are no tokens ahead yet.

    >>> parser = trail.compile(
    ...     "grammar G; s: {typeAhead()}? ID ID | ID; ID: [a-zA-Z]+; WS: ' ' -> skip;",
    ...     notation="antlr",
    ...     predicates={"typeAhead()": lambda around: around.ahead().text.istitle()},
    ... )
    >>> len(parser.parse("Point p"))
    2
    """

    def __init__(self, judge: Judge, before: int, start: int, position: int) -> None:
        self.source = judge.scanner.text
        self.position = position
        self.text = self.source[start:position]
        self._judge = judge
        self._before = before  # how many tokens

    def ahead(self, count: int = 1) -> Token:
        """The next token, or the `count`th, as `LT(count)`. Past the end it is an empty EOF."""
        return self._judge.token(self._before + count - 1)

    def behind(self, count: int = 1) -> Token:
        """The token before, or the `count`th, as `LT(-count)`. Before the first it is all empty."""
        return self._judge.token(self._before - count)


PredicateFunction = Callable[[Surroundings], object]


class Judge:
    """Answers the predicates on one text, whose tokens are queued after the record `first`."""

    def __init__(self, scanner: Scanner, functions: Mapping[str, PredicateFunction]) -> None:
        self.scanner = scanner
        self._functions = functions
        self.follow(0)

    def follow(self, first: int) -> None:
        self._records = [first]

    def _catch_up(self) -> list[int]:
        cells, records = self.scanner.queue.cells, self._records
        while record := cells[records[-1] + NEXT]:
            records.append(record)
        return records

    def token(self, index: int) -> Token:
        scanner, cells = self.scanner, self.scanner.queue.cells
        if index < 0:
            return Token("", "", 0, 0)
        record = self._records[index + 1] if index + 1 < len(self._records) else 0
        if not record or cells[record + COLUMN] == FIRST_COLUMN + END:
            return Token("EOF", "", scanner.size, scanner.size)
        column, start, end = (cells[record + each] for each in (COLUMN, START, STOP))
        kind = scanner.terminals[scanner.token_dfa.terminals(column)[0]].kind if column else ""
        return Token(kind, scanner.text[start:end], start, end)

    def in_lexer(self, predicate: str, start: int, position: int) -> bool:
        around = Surroundings(self, len(self._catch_up()) - 1, start, position)
        return bool(self._functions[predicate](around))

    def in_rule(self, predicate: str, source: str, position: int) -> int | None:
        """As the function of a terminal that is empty, and matches if the predicate holds."""
        cells = self.scanner.queue.cells
        after = bisect_left(self._catch_up(), position, 1, key=lambda each: cells[each + START])
        around = Surroundings(self, after - 1, position, position)
        return position if self._functions[predicate](around) else None
