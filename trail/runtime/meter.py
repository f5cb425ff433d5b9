"""A stopwatch for the slow paths of one parse. Knows nothing of what to do about them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from time import perf_counter
from typing import Any

from trail.runtime.lexer.scanner import Lexeme

# What a cause can be, and what then names it.
CONFLICT = "conflict"  # a FORK step
CHOICE = "choice"  # the terminals between which the fallback had to choose
SCANNED = "scanned"  # the terminals that the automaton left to the scanner
SUB_PARSE = "sub-parse"  # a terminal
REGEX = "regex"  # a terminal
FUNCTION = "function"  # a name
STAGE = "stage"  # a name

Cause = tuple[str, Any]


class Meter:
    """Timings nest, and each cause is charged only the time that no inner one was."""

    def __init__(self) -> None:
        self.seconds = defaultdict[Cause, float](float)
        self.counts = Counter[Cause]()
        self._open: list[list[Any]] = []  # start, inner time, last inner cause
        self._scanned: list[Lexeme] = []
        self._unowned = 0.0  # the scanner's time on its way to whatever is charged next

    def start(self) -> None:
        self._open.append([perf_counter(), 0.0, None])

    def stop(self, cause: Cause | None, count: int = 1) -> None:
        start, inner, _ = self._open.pop()
        spent = perf_counter() - start
        if cause is None:
            self._unowned += spent - inner
        else:
            self.seconds[cause] += spent - inner + self._unowned
            self._unowned = 0.0
            self.counts[cause] += count
        if self._open:
            self._open[-1][1] += spent
            self._open[-1][2] = cause

    def stop_scanner(self, lexemes: list[Lexeme] | None) -> None:
        """A function or pattern that it has called is why it was needed at all."""
        self._scanned = lexemes or []
        called, before = self._open[-1][2], self._open[-2][2]
        if called:
            self.stop(called, 0)
        elif before and before[0] == SUB_PARSE:
            self.stop(before, 0)
            self._open[-1][2] = None
        elif all(lexeme.ignored for lexeme in self._scanned):
            self.stop(None)
        else:
            self.stop((SCANNED, self._terminals()))

    def stop_sub_parse(self, terminal: int) -> None:
        self.stop((SUB_PARSE, terminal))

    def stop_fallback(self, fork: int) -> None:
        self.stop((CONFLICT, fork) if fork else (CHOICE, self._terminals()))

    def _terminals(self) -> tuple[int, ...]:
        return tuple(sorted({lexeme.terminal for lexeme in self._scanned}))

    def timed(self, kind: str, name: Hashable, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            self.start()
            try:
                return function(*arguments, **options)
            finally:
                self.stop((kind, name))

        return call
