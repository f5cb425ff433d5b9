"""Classic lexing: the whole text to tokens before the parser sees any, at one lookup a character.

The tokens go into the token queue, from which both engines take them. Text that is no token is
queued too, with the column 0, which no rule takes: so an earlier syntax error still comes first.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from trail.runtime.lexer.matcher import Matcher
from trail.runtime.lexer.token_queue import TokenQueue
from trail.support.pause import pause
from trail.tables.lexer.alphabet import WIDE
from trail.tables.lexer.classic_dfa import (
    AT_END,
    CRAWL,
    HALT,
    IGNORED,
    MADE,
    MORE,
    NO_SWITCH,
    POP_MODE,
    PUSH_MODE,
    SWITCHES,
    Threads,
)
from trail.tables.lexer.token_dfa import FIRST_COLUMN

_BETWEEN_PAUSES = 1 << 18  # characters
_LONG_MISS = 32  # a run that fails after more characters than this is remembered, so many apart
_MOST_EMPTY = 100  # matches in a row that take no text; ANTLR's lexer would go on for ever

Ask = Callable[[str, int, int], bool]
"""Answers a predicate, given its text and the span that has been matched so far."""


class Tokenizer:
    def __init__(self, matcher: Matcher, queue: TokenQueue, ask: Ask | None) -> None:
        self.matcher = matcher
        self.text = matcher.text
        self.codes = matcher.codes
        self.size = len(matcher.text)
        self.tables = matcher.tables
        self.arena = matcher.tables.arena
        assert matcher.tables.classic_dfa is not None
        self.dfa = matcher.tables.classic_dfa
        self.queue = queue
        self.ask = ask
        self.mode = self.dfa.start  # the row at which it starts
        self.outer_modes: list[int] = []
        self.ignored: list[tuple[int, int, int]] | None = None  # terminal, start, end; if wanted
        self.first = self.last = queue.add(0, 0, 0, 0, 0)
        self.start = 0  # of the token at hand, which `more` can make of several matches
        self.stop = 0  # of the last match
        self.outcome = 0  # and its rule's
        self.wide_moves: dict[int, int] = {}
        # Reps, "Maximal-munch tokenization in linear time": never fail the same way twice.
        self.misses_until = 0
        self.hopeless: set[tuple[int, int]] = set()

    def run(self) -> None:
        """Queue the tokens, from after the record `first` to `last`. The text from `start` on is
        then what `more` has left unfinished."""
        queue, cells, codes, size = self.queue, self.arena.cells, self.codes, self.size
        start = position = empty = 0
        hidden = False
        next_pause = _BETWEEN_PAUSES
        while position < size or start < position or not (size or empty):
            # The longest match. All but the plainest runs are made again, with care.
            begin = stop = position
            row = self.mode
            outcome = cells[row]
            cell = cells[row + codes[position]]
            while cell > 0:
                row = cell
                while cell == row:  # here a lookup need not wait for the one before
                    position += 1
                    cell = cells[row + codes[position]]
                if cells[row]:
                    outcome, stop = cells[row], position
                if begin < self.misses_until:
                    cell = 0
            if cell != HALT or position - stop > _LONG_MISS:
                self.start = start
                self._match(begin)
                cells, outcome, stop = self.arena.cells, self.outcome, self.stop
            if position == size:
                self.matcher._note_reach(start, size + 1)
            position = stop

            # What its rule does.
            empty = empty + 1 if stop == begin else 0
            if outcome and cells[outcome + SWITCHES] != NO_SWITCH:
                outcome = self._switch(outcome)
            if not outcome or empty > _MOST_EMPTY:
                if begin == size:
                    break
                position = begin + 1
                self.last = queue.add(self.last, 0, start, position, 0)
            elif cells[outcome + MORE]:
                hidden = hidden or cells[outcome + IGNORED] != 0
                continue
            elif not (hidden or cells[outcome + IGNORED]):
                self.last = queue.add(self.last, cells[outcome + MADE], start, stop, 0)
            elif self.ignored is not None:
                self.ignored.append((cells[outcome + MADE] - FIRST_COLUMN, start, stop))
            start, hidden = position, False
            if position > next_pause:
                pause()
                next_pause = position + _BETWEEN_PAUSES
        self.start = start

    def one(self, mode: int, position: int) -> int:
        """The outcome of the one token from here to `stop`, in the mode of that row; 0 if none."""
        self.mode, self.outer_modes = mode, [self.dfa.start]
        while True:
            self._match(position)
            if not (self.outcome and self.arena.cells[self.outcome + MORE]):
                return self.outcome
            if self.stop == position or not self._switch(self.outcome):
                return 0
            position = self.stop

    def _switch(self, outcome: int) -> int:
        """Change the mode. Gives the outcome, or 0 if there is no mode to go back to."""
        cells, at = self.arena.cells, outcome + SWITCHES
        while cells[at] != NO_SWITCH:
            if cells[at] == PUSH_MODE:
                self.outer_modes.append(self.mode)
            if cells[at] != POP_MODE:
                self.mode = cells[at + 1]
            elif self.outer_modes:
                self.mode = self.outer_modes.pop()
            else:
                return 0
            at += 2
        return outcome

    def _match(self, position: int) -> None:
        """Find the longest match from here, building what the automaton lacks for it."""
        row = self.mode
        self.outcome, self.stop = 0, position
        steps: list[tuple[int, int]] = []  # some of those at which no rule ends
        while row:
            if self.arena.cells[row]:
                self.outcome, self.stop = self.arena.cells[row], position
            elif position % _LONG_MISS == 0:
                if (row, position) in self.hopeless:
                    break
                steps.append((row, position))
            cell = self.arena.cells[row + self.codes[position]] or self._move(row, position)
            if cell > 0:
                row, position = cell, position + 1
            elif cell == CRAWL:
                steps.clear()  # a predicate may answer otherwise next time
                row, position = self._crawl(self.dfa.keys[row], position)
            else:
                if cell != HALT:
                    self.outcome, self.stop = AT_END - cell, position
                break
        self.matcher._note_reach(self.start, position + 1)
        if position - self.stop > _LONG_MISS:
            self.misses_until = max(self.misses_until, position)
            self.hopeless.update([step for step in steps if step[1] > self.stop])

    def _move(self, row: int, position: int) -> int:
        code = self.codes[position]
        if code != WIDE:
            return int(self.dfa.move(row, code, self.text[position : position + 1]))
        char = self.text[position]
        key = row << 21 | ord(char)
        if key not in self.wide_moves:
            self.wide_moves[key] = self.dfa.move(row, code, char)
        return self.wide_moves[key]

    def _crawl(self, threads: Threads, position: int) -> tuple[int, int]:
        """Go on thread by thread, up to a state that has a row. Gives that, or 0, and where."""
        dfa, classify = self.dfa, self.tables.lexicon.alphabet.classify
        while True:
            threads = dfa.asked(threads, partial(self._ask, position))
            if outcome := dfa.outcome(threads):
                self.outcome, self.stop = outcome, position
            if position == self.size:
                if outcome := dfa.outcome(dfa.advance(threads, None)):
                    self.outcome, self.stop = outcome, position
                return 0, position
            threads = dfa.advance(threads, classify(self.text[position]))
            position += 1
            if not threads:
                return 0, position
            if row := dfa.known_row(threads):
                return row, position

    def _ask(self, position: int, predicate: str) -> bool:
        assert self.ask is not None
        return self.ask(predicate, self.start, position)
