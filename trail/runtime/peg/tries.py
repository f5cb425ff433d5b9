"""The tokens that a careful PEG machine has tried aloud. The furthest are the syntax error.

A remembered routine is not run again, and what it tried may have been of no account the first time,
as inside a sub-parse for a lookahead. So the memo keeps each routine's furthest tries.

Each call's tries are the last stretch of one stack, and only the furthest of a stretch matter.
"""

from __future__ import annotations

from trail.support.ints import scratch, zeros

NO_TERMINAL = -1  # a lookahead has come this far

_POSITION, _DEPTH, _LAST, _TERMINAL, _TRY = range(5)  # the first three are a lexical state


class Tries:
    def __init__(self, terminals: int) -> None:
        self.count = 0
        self._cells = zeros(16 * _TRY)
        self._kept = zeros(16 * _TRY)  # stretches, each after its length; the first is empty
        self._kept_size = 1
        self._seen = zeros(terminals + 1)  # the last turn of `condense` that met each terminal
        self._turn = 0

    def add(self, position: int, depth: int, last: int, terminal: int) -> None:
        if self.count == len(self._cells):
            self._cells = scratch(2 * self.count, self._cells)
        self._cells[self.count + _POSITION] = position
        self._cells[self.count + _DEPTH] = depth
        self._cells[self.count + _LAST] = last
        self._cells[self.count + _TERMINAL] = terminal
        self.count += _TRY

    def condense(self, start: int) -> None:
        """Of the stretch from `start`, leaves only the furthest tries, each once."""
        cells, place, stop = self._cells, start, self.count
        furthest = furthest_last = -1
        while place < stop:
            position, last = cells[place + _POSITION], cells[place + _LAST]
            if position > furthest or (position == furthest and last > furthest_last):
                furthest, furthest_last, self.count = position, last, start
                self._turn += 1
            terminal = cells[place + _TERMINAL]
            is_new = self._seen[terminal + 1] != self._turn
            if is_new and position == furthest and last == furthest_last:
                self._seen[terminal + 1] = self._turn
                self.add(position, cells[place + _DEPTH], last, terminal)
            place += _TRY

    def keep(self, start: int) -> int:
        """Gives the number by which `repeat` can add the stretch again."""
        if start == self.count:
            return 0
        self.condense(start)
        number, length = self._kept_size, self.count - start
        self._kept_size += 1 + length
        if self._kept_size > len(self._kept):
            self._kept = scratch(2 * self._kept_size, self._kept)
        self._kept[number] = length
        for offset in range(length):
            self._kept[number + 1 + offset] = self._cells[start + offset]
        return number

    def repeat(self, number: int) -> None:
        kept, place = self._kept, number + 1
        while place <= number + kept[number]:
            self.add(
                kept[place], kept[place + _DEPTH], kept[place + _LAST], kept[place + _TERMINAL]
            )
            place += _TRY

    def furthest(self, start: int) -> tuple[tuple[int, int, int], list[int]] | None:
        """The lexical state of the stretch's furthest tries, and their terminals."""
        if start == self.count:
            return None
        self.condense(start)
        cells = self._cells
        terminals = [cells[place + _TERMINAL] for place in range(start, self.count, _TRY)]
        state = cells[start + _POSITION], cells[start + _DEPTH], cells[start + _LAST]
        return state, [each for each in terminals if each != NO_TERMINAL]
