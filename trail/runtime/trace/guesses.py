"""Trying the best of several lexemes first, and coming back for the others only on failure.

The first reading is the one with the best token where readings first differ. So as long as all
readings have the same tokens, if the best lexeme leads to any parse, that parse is the answer and
the others never mattered. If it leads to an error, the trace is undone to an earlier guess and goes
over that text again with every lexeme. Dropping the threads that read a lexeme as a lower-ranked
terminal, which is a NARROW step, is a guess of the same kind.

Priorities let one reading remove another's tokens. So after a parse, `take_back_if_overruled` looks
for a token that a dropped reading might have removed.
The weights of rules count before any token does: see `runtime/shortcuts.py` for those.
"""

from __future__ import annotations

from trail.lowering.core import Standing
from trail.runtime.lexer.scanner import Lexeme
from trail.runtime.trace.recording import Trace
from trail.support.bits import bits
from trail.tables.parser.steps import CONTESTED, PUSH, SOURCE


class Guesses:
    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.counts = trace.guesses
        self.stride = 1

    def allowed(self, position: int) -> bool:
        return self._is_possible(position) and not self._is_contested()

    def allowed_among(self, lexemes: list[Lexeme], position: int) -> bool:
        """In the trace's own state. Threads with other tokens do not count if they end here."""
        if not (self._is_possible(position) and self._is_contested()):
            return self._is_possible(position)
        steps = self.trace.steps
        state, closure = steps.states[self.trace.state], steps.expansion.closure
        if state.context.is_contested or True in [lexeme.ignored for lexeme in lexemes]:
            return False
        terminals, threads = bits([lexeme.terminal for lexeme in lexemes]), state.selection.threads
        ranks = set()
        for index, thread in enumerate(threads):
            if closure.expected(thread, state.following(thread[0])) & terminals:
                ranks.add(state.selection.ranks[index])
        return len(ranks) == 1

    def _is_possible(self, position: int) -> bool:
        return position > self.trace.wary_until and bool(self.trace.scanner.token_dfa.guessing)

    def _is_contested(self) -> bool:
        return self.trace.arena.cells[self.trace.state + CONTESTED] != 0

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

    def take_back(self) -> None:
        """After an error, undo the latest guesses."""
        trace, counts = self.trace, self.counts
        # Each time that it has to go over the same text again, it goes twice as far back.
        trace.undo_to(counts[len(counts) - 1])
        self.stride = 2 * self.stride if trace.position() <= trace.wary_until else 1
        trace.undo_to(counts[max(0, len(counts) - self.stride)])
        trace.undo_to(trace.lexing_count())
        self.rewound()
        self._go_over_again(max(trace.scanner.furthest, trace.wary_until))

    def take_back_if_overruled(self) -> bool:
        """After a parse, undo all the guesses if they may have spared a token. False if not."""
        trace = self.trace
        if not (self.counts and trace.scanner.tables.policy.prioritised_terminals):
            return False
        position = self._last_overruled()
        if position < 0:
            return False
        if not trace.after_segment(trace.count):
            trace.count -= 1  # the step that accepted
        trace.undo_to(self.counts[0])
        trace.undo_to(trace.lexing_count())
        self.counts.clear()
        self._go_over_again(position)
        return True

    def _go_over_again(self, until: int) -> None:
        """With every lexeme, a priority may stop a reading sooner than it stopped as a guess."""
        self.trace.be_wary_until(until)
        if self.trace.scanner.tables.policy.prioritised_terminals:
            self.trace.scanner.forget_notes()

    def _last_overruled(self) -> int:
        """The start of the last token since the first guess at which a terminal that was not
        expected matches, and has a say over one that was; else -1. A segment counts as such."""
        trace, scanner = self.trace, self.trace.scanner
        policy, states = scanner.tables.policy, trace.steps.states
        rivals_in: dict[int, int] = {}
        floor = self.counts[0]
        if trace.segments and trace.segments[len(trace.segments) - 1].after > floor:
            segment = trace.segments[len(trace.segments) - 1]
            floor, position = segment.after, segment.stop
        else:
            position = -1
        count = trace.count
        while count > floor:
            count -= 1
            if trace.arena.cells[trace.cells[count]] > PUSH:
                continue
            count -= 2
            first = count  # the state that lexed is the one before any frame was left
            while first > floor and trace.arena.cells[trace.cells[first - 1]] > PUSH:
                first -= 1
            state = trace.arena.cells[trace.cells[count + 2 if first == count else first] + SOURCE]
            if state not in rivals_in:
                rivals_in[state] = policy.unexpected_rivals(states[state].expected)
            start = trace.cells[count + 1]
            if rivals_in[state] and any(scanner.matcher.find(rivals_in[state], start)):
                return start
        return position
