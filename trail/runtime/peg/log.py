"""The steps that the PEG machine has taken, from which the trace is written in the end.

A step is one cell, as the program spells it; a token's is followed by its start and end.
Backtracking cuts the log short, but never below `floor`, since the memo points there. It then
writes a DETOUR: what goes before ended at an earlier place. A REPEAT stands for an earlier stretch,
which a remembered routine wrote. Only the cells of those two marks are negative.
"""

from __future__ import annotations

from trail.runtime.lexer.scanner import Lexeme, new_lexeme
from trail.runtime.trace.recording import Trace
from trail.support.ints import scratch, zeros
from trail.tables.nfa.labels import END
from trail.tables.parser.steps import NODES
from trail.tables.peg.instructions import IS_TOKEN, STEP_SHIFT

DETOUR = -1  # after the place
REPEAT = -2  # after the stretch's start and stop


class Log:
    def __init__(self, capacity: int) -> None:
        self.cells = scratch(capacity)
        self.count = 0
        self.floor = 0
        self._pieces = zeros(16)  # starts and stops, last first
        self._length = 0  # of them all

    def grow(self, share: float) -> None:
        """Makes room for all of a text of which this share has filled it, within reason."""
        factor = min(max(1.125 / max(share, 0.01), 1.5), 16)
        self.cells = scratch(int(factor * len(self.cells)), self.cells)

    def cut(self, count: int) -> int:
        """Takes back all after this length, and gives the new one. Needs two cells of room."""
        if count >= self.floor:
            return count
        self.cells[self.floor] = count
        self.cells[self.floor + 1] = DETOUR
        return self.floor + 2

    def _find_pieces(self, start: int, stop: int, most: int) -> int:
        """Finds the pieces without marks that make up a stretch. Gives the cells of `_pieces`
        that it has used, or -1 if the pieces have more than `most` cells."""
        cells, used = self.cells, 0
        outer: list[int] = []
        self._length = 0
        while True:
            place = stop
            while place > start and cells[place - 1] >= 0:
                place -= 1
            if place < stop:
                if used == len(self._pieces):
                    self._pieces = scratch(2 * used, self._pieces)
                self._pieces[used], self._pieces[used + 1] = place, stop
                used += 2
            self._length += stop - place
            most -= stop - place + 1
            if most < 0:
                return -1
            if place == start:
                if not outer:
                    return used
                stop, start = outer.pop(), outer.pop()
            elif cells[place - 1] == DETOUR:
                stop = cells[place - 2]
            else:
                outer.append(start)
                outer.append(place - 3)
                start, stop = cells[place - 3], cells[place - 2]

    def write(self, start: int, stop: int, most: int, trace: Trace) -> bool:
        """Makes a stretch the whole of an empty trace. False if it has more than `most` cells, as
        empty rules within empty rules can."""
        used = self._find_pieces(start, stop, most)
        if used < 0:
            return False
        trace.capacity = self._length + 1
        steps = trace.cells = scratch(trace.capacity)
        cells, rows = self.cells, trace.arena.cells
        count = nodes = end = 0
        while used:
            used -= 2
            place, stop = self._pieces[used], self._pieces[used + 1]
            while place < stop:
                step = cells[place] >> STEP_SHIFT
                if cells[place] & IS_TOKEN:
                    steps[count], steps[count + 1], end = end, cells[place + 1], cells[place + 2]
                    count += 2
                    place += 2
                steps[count] = step
                nodes += rows[step + NODES]
                count += 1
                place += 1
        trace.count, trace.nodes, trace.end = count, nodes, end
        return True

    def reading(self, start: int, stop: int, most: int) -> list[int | Lexeme] | None:
        """A stretch, as the inside of a sub-parsed lexeme. None if it is too long."""
        used = self._find_pieces(start, stop, most)
        if used < 0:
            return None
        reading: list[int | Lexeme] = []
        while used:
            used -= 2
            place, stop = self._pieces[used], self._pieces[used + 1]
            while place < stop:
                reading.append(self.cells[place] >> STEP_SHIFT)
                if self.cells[place] & IS_TOKEN:
                    start, end = self.cells[place + 1], self.cells[place + 2]
                    reading.append(new_lexeme(END, start, end, 0, 0))  # only its span is read
                    place += 2
                place += 1
        return reading
