# cython: boundscheck=False
"""Classic lexing: the whole text to tokens before the parser sees any, at one lookup a character.

The tokens go into the token queue, from which both engines take them. Text that is no token is
queued too, with the column 0, which no rule takes: so an earlier syntax error still comes first.

Like the trace parser's loop, it is compiled with no checks on indexes: they come from the tables,
and every row halts on the code that follows the text.
"""

from __future__ import annotations

from functools import partial

from trail.runtime.lexer.matcher import Matcher
from trail.runtime.lexer.predicates import Judge
from trail.runtime.lexer.queue_cells import COLUMN, NEXT, RECORD, RESUME, START, STOP
from trail.runtime.lexer.token_queue import TokenQueue
from trail.support.pause import pause
from trail.tables.lexer.classic_dfa import (
    AT_END,
    CRAWL,
    HALT,
    IGNORED,
    MADE,
    MORE,
    NO_SWITCH,
    PLAIN,
    POP_MODE,
    PUSH_MODE,
    SKIPPED,
    SWITCHES,
    ClassicDfa,
    Threads,
)
from trail.tables.lexer.token_dfa import FIRST_COLUMN

_BETWEEN_PAUSES = 1 << 18  # characters
_LONG_MISS = 32  # a run that fails after more characters than this is remembered, so many apart
_MOST_EMPTY = 100  # matches in a row that take no text; ANTLR's lexer would go on for ever
_TOKEN_SPACING = 4  # characters from one token to the next, in a dense text


class Tokenizer:
    def __init__(self, matcher: Matcher, queue: TokenQueue) -> None:
        self.matcher = matcher
        self.tables = matcher.tables
        self.arena = matcher.tables.arena
        assert matcher.tables.classic_dfa is not None
        self.dfa: ClassicDfa = matcher.tables.classic_dfa
        self.queue = queue
        self.judge: Judge | None = None
        self.first_mode = self.mode = self.dfa.start  # the row at which it starts
        self.outer_modes: list[int] = []
        self.ignored: list[tuple[int, int, int]] | None = None  # terminal, start, end; if wanted
        self.last = 0  # the record of the last token
        self.start = 0  # of the token at hand, which `more` can make of several matches
        self.stop = 0  # of the last match
        self.outcome = 0  # and its rule's
        # Reps, "Maximal-munch tokenization in linear time": never fail the same way twice.
        self.misses_until = 0
        self.hopeless: set[tuple[int, int]] = set()

    def begin(self, judge: Judge | None) -> int:
        """Get ready to `run`. Gives the record that the tokens will come after."""
        self.queue.reserve(len(self.matcher.text) // _TOKEN_SPACING)
        self.judge, self.last = judge, self.queue.add(0, 0, 0, 0, 0)
        if judge is not None:
            judge.follow(self.last)
        return self.last

    def empty(self) -> None:
        """Forget the text, to be ready for the matcher's next."""
        self.judge, self.mode, self.misses_until = None, self.first_mode, 0
        if self.hopeless:
            self.hopeless.clear()
        while self.outer_modes:
            self.outer_modes.pop()

    def run(self) -> None:
        """Queue the tokens, up to the record `last`. The text from `start` on is then what `more`
        has left unfinished."""
        queue, arena, size = self.queue, self.arena, len(self.matcher.text)
        start = position = empty = 0
        hidden = False
        next_pause = _BETWEEN_PAUSES
        while position < size or start < position or not (size or empty):
            # The longest match. All but the plainest are made again, with care.
            begin = reach = position
            if position >= self.misses_until:
                plain = start == position and self.ignored is None
                reach = self._skim(position, min(size, next_pause) if plain else 0)
                if self.start > position:
                    start, begin, empty = self.start, self.start, 0
            self.start = start
            if self.outcome < 0 or begin < self.misses_until or reach - self.stop > _LONG_MISS:
                self._match(begin)
            elif reach == size:
                self.matcher._note_reach(start, size + 1)
            outcome, position = self.outcome, self.stop

            # What its rule does.
            empty = empty + 1 if position == begin else 0
            if outcome and arena.cells[outcome + SWITCHES] != NO_SWITCH:
                outcome = self._switch(outcome)
            if not outcome or empty > _MOST_EMPTY:
                if begin == size:
                    break
                position = begin + 1
                self.last = queue.add(self.last, 0, start, position, 0)
            elif arena.cells[outcome + MORE]:
                hidden = hidden or arena.cells[outcome + IGNORED] != 0
                continue
            elif not (hidden or arena.cells[outcome + IGNORED]):
                self.last = queue.add(self.last, arena.cells[outcome + MADE], start, position, 0)
            elif self.ignored is not None:
                self.ignored.append((arena.cells[outcome + MADE] - FIRST_COLUMN, start, position))
            start, hidden = position, False
            if position >= next_pause:
                pause()
                next_pause = position + _BETWEEN_PAUSES
        self.start = start

    def _skim(self, position: int, limit: int) -> int:
        """Queue the tokens that end before `limit`, for as long as each ends where the automaton
        halts, and its rule does no more than make it or skip it.

        The next match is left in `start`, `stop` and `outcome`, which is -1 if the automaton lacks
        something for it. Gives the position at which that run stopped.
        """
        queue, cells, codes = self.queue, self.arena.cells, self.matcher.codes
        records, top, room = queue.cells, queue.top, queue.capacity - RECORD
        mode, last = self.mode, self.last
        while True:
            begin = stop = position
            row = mode
            outcome = cells[row]
            cell = cells[row + codes[position]]
            while cell > 0:
                row = cell
                while cell == row:  # here a lookup need not wait for the one before
                    position += 1
                    cell = cells[row + codes[position]]
                if cells[row]:
                    outcome, stop = cells[row], position
            column = cells[outcome + PLAIN]
            if cell != HALT or not column or stop != position or not begin < position < limit:
                break
            if column != SKIPPED:  # as `queue.add` does
                if top > room:
                    break
                records[top + COLUMN], records[top + START] = column, begin
                records[top + STOP] = records[top + RESUME] = position
                records[last + NEXT] = top
                last, top = top, top + RECORD
        queue.top, self.last, self.start, self.stop = top, last, begin, stop
        self.outcome = outcome if cell == HALT else -1
        return position

    def one(self, mode: int, position: int) -> int:
        """The outcome of the one token from here to `stop`, in the mode of that row; 0 if none."""
        self.mode, self.outer_modes = mode, [self.first_mode]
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
            cell = self.arena.cells[row + self.matcher.codes[position]] or self._move(row, position)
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
        char = self.matcher.text[position : position + 1]
        return self.dfa.move(row, self.matcher.codes[position], char)

    def _crawl(self, threads: Threads, position: int) -> tuple[int, int]:
        """Go on thread by thread, up to a state that has a row. Gives that, or 0, and where."""
        dfa, classify = self.dfa, self.tables.lexicon.alphabet.classify
        while True:
            threads = dfa.asked(threads, partial(self._ask, position))
            if outcome := dfa.outcome(threads):
                self.outcome, self.stop = outcome, position
            if position == len(self.matcher.text):
                if outcome := dfa.outcome(dfa.advance(threads, None)):
                    self.outcome, self.stop = outcome, position
                return 0, position
            threads = dfa.advance(threads, classify(self.matcher.text[position]))
            position += 1
            if not threads:
                return 0, position
            if row := dfa.known_row(threads):
                return row, position

    def _ask(self, position: int, predicate: str) -> bool:
        assert self.judge is not None
        return self.judge.in_lexer(predicate, self.start, position)
