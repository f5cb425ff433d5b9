"""Trying the best of several lexemes first, and coming back for the others only on failure.

The first reading is the one with the best token where readings first differ. So as long as all
readings have the same tokens, if the best lexeme leads to any parse, that parse is the answer and
the others never mattered. If it leads to an error, the trace is undone to an earlier guess and goes
over that text again with every lexeme.
"""

from __future__ import annotations

from trail.lowering.core import Standing
from trail.runtime.lexer.scanner import Lexeme
from trail.runtime.trace.loop import Trace
from trail.tables.parser.steps import CONTESTED


class Guesses:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.counts = trace.guesses
        self.stride = 1

    def allowed(self, position: int) -> bool:
        trace = self.trace
        if position <= trace.wary_until or trace.arena.cells[trace.state + CONTESTED]:
            return False
        return bool(trace.scanner.token_dfa.guessing)

    def best(self, lexemes: list[Lexeme], last: int) -> list[Lexeme]:
        """The best lexeme, with those next to it that are the same text."""
        trace = self.trace
        ranked: list[tuple[Standing, int]] = []
        for lexeme in lexemes:
            if lexeme.last != last and lexeme.start == lexeme.end:
                return lexemes
            ranked.append((trace.scanner.standing(lexeme), len(ranked)))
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
                if not self._made_at(trace.count):
                    self.counts.append(trace.count)
                break
            best.append(lexeme)
        return best

    def _made_at(self, count: int) -> bool:
        return len(self.counts) > 0 and self.counts[len(self.counts) - 1] == count

    def rewound(self) -> bool:
        """Forget the guesses that have been undone. True if the next token is still one: frames
        have been left for it, so no other will do."""
        while self.counts and self.counts[len(self.counts) - 1] >= self.trace.count:
            self.counts.pop()
        return self._made_at(self.trace.lexing_count())

    def take_back(self) -> bool:
        """After an error, undo the latest guesses. False if there are none to blame."""
        trace, counts = self.trace, self.counts
        if not counts:
            return False
        # Each time that it has to go over the same text again, it goes twice as far back.
        trace.undo_to(counts[len(counts) - 1])
        self.stride = 2 * self.stride if trace.position() <= trace.wary_until else 1
        trace.undo_to(counts[max(0, len(counts) - self.stride)])
        trace.undo_to(trace.lexing_count())
        self.rewound()
        trace.wary_until = trace.scanner.furthest
        return True
