"""Trying the best of several lexemes first, and coming back for the others only on failure.

The first reading is the one with the best token where readings first differ. So if the best lexeme
leads to any parse, that parse is the answer and the others never mattered. If it leads to an error,
the trace is undone to an earlier guess and goes over that text again with every lexeme.
"""

from __future__ import annotations

from trail.runtime.scanner import Lexeme, Standing
from trail.runtime.trace import Trace


class Guesses:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.counts: list[int] = []  # the trace's length at each guess that still stands
        self.wary_until = -1  # no guesses up to this position: they have been seen to fail
        self.stride = 1

    def allowed(self, position: int) -> bool:
        scanner = self.trace.scanner
        if position <= self.wary_until or scanner.partial or scanner.selector is not None:
            return False
        return scanner.lexicon.independent and not scanner.tables.corners.weighted

    def best(self, lexemes: list[Lexeme]) -> list[Lexeme]:
        """The best lexeme, with those next to it that are the same text."""
        scanner = self.trace.scanner
        ranked: list[tuple[Standing, int]] = []
        for lexeme in lexemes:
            if lexeme.last != self.trace.last and lexeme.start == lexeme.end:
                return lexemes
            ranked.append((scanner.standing(lexeme), len(ranked)))
        ranked.sort(reverse=True)
        first = lexemes[ranked[0][1]]
        best = []
        for _, index in ranked:
            lexeme = lexemes[index]
            if (
                lexeme.end != first.end
                or lexeme.ignored != first.ignored
                or lexeme.last != first.last
            ):
                self.counts.append(self.trace.count)
                break
            best.append(lexeme)
        return best

    def forget_after(self, count: int) -> None:
        """The fallback has started from this point of the trace, and it does not guess."""
        while self.counts and self.counts[len(self.counts) - 1] >= count:
            self.counts.pop()

    def take_back(self) -> bool:
        """After an error, undo the latest guesses. False if there are none to blame."""
        trace, counts = self.trace, self.counts
        if not counts:
            return False
        # Each time that it has to go over the same text again, it goes twice as far back.
        self._undo_to(counts[len(counts) - 1])
        self.stride = 2 * self.stride if trace.position() <= self.wary_until else 1
        self._undo_to(counts[max(0, len(counts) - self.stride)])
        self.forget_after(trace.count)
        self.wary_until = trace.scanner.furthest
        return True

    def _undo_to(self, count: int) -> None:
        while self.trace.count > count:
            self.trace.undo()
