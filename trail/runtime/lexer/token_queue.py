"""Tokens that come from somewhere other than the lexer: the offside rule, or a postlex function.

They are records in one array, chained by NEXT. A reading needs to remember only the last one that
it took: that gives both the tokens still queued and the stack of indentations.
"""

from __future__ import annotations

from trail.runtime.lexer.queue_cells import (
    BAD_DEDENT,
    BAD_TABS,
    BASE,
    CLOSING,
    COLUMN,
    HANGING,
    LEVEL,
    NARROW_WIDTH,
    NEXT,
    OUTER,
    RECORD,
    RESUME,
    START,
    STOP,
    WIDTH,
)
from trail.support.ints import clear, scratch, zeros
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END
from trail.tables.tables import Tables


class TokenQueue:
    """Record 0 is empty, and stands for no token and for the outermost block."""

    def __init__(self) -> None:
        self.cells = zeros(8 * RECORD)
        self.capacity = 8 * RECORD
        self.top = RECORD

    def empty(self) -> None:
        clear(self.cells, self.top)
        self.top = RECORD

    def reserve(self, records: int) -> None:
        """Have room for so many more."""
        if self.top + records * RECORD > self.capacity:
            self.capacity = self.top + records * RECORD
            self.cells = scratch(self.capacity, self.cells)

    def add(self, previous: int, column: int, start: int, stop: int, level: int) -> int:
        record = self.top
        self.top += RECORD
        if self.top > self.capacity:
            self.reserve(3 * self.capacity // RECORD)
        self.cells[record + COLUMN] = column
        self.cells[record + START] = start
        self.cells[record + STOP] = self.cells[record + RESUME] = stop
        self.cells[record + LEVEL] = level
        if previous:
            self.cells[previous + NEXT] = record
        return record

    def base(self, last: int) -> int:
        """Line breaks count at this depth of brackets, after the token `last`."""
        return self.cells[self.cells[last + LEVEL] + BASE]


class Offside:
    """Python's offside rule. With `partial`, the end of the text is not the end of the input.

    A `lenient` one is Lark's: a tab is so many spaces, the first line is like any other text, and
    the NEWLINE that the end of the text stands for may be left out.
    """

    def __init__(self, tables: Tables, queue: TokenQueue, partial: bool) -> None:
        layout, ids = tables.core.layout, tables.labels.terminal_ids
        assert layout is not None
        self.queue = queue
        self.text = ""
        self.partial = partial
        self.tab_size = layout.tab_size
        self.lenient = layout.written_newline
        self.newline = FIRST_COLUMN + ids[layout.newline]
        self.indent = FIRST_COLUMN + ids[layout.indent]
        self.dedent = FIRST_COLUMN + ids[layout.dedent]
        self.end_marker = FIRST_COLUMN + ids[layout.end] if layout.end else 0

    def line(self, start: int, stop: int, begin: int, first: int, level: int) -> int:
        """Queue the NEWLINE from `start` to `stop`, and what the next line's indentation calls for.

        That line starts at `begin`, and its first token at `first`.
        """
        queue = self.queue
        newline = queue.add(0, self.newline, start, stop, level)
        if first < len(self.text) or (self.partial and begin < first):
            last = self._indentation(newline, begin, first, level)
        elif self.partial:
            last = newline
        else:
            last = self._ending(newline, level)
        queue.cells[last + RESUME] = first
        return newline

    def _indentation(self, last: int, begin: int, first: int, level: int) -> int:
        queue, text = self.queue, self.text
        width = narrow = 0
        stop = begin
        while stop < first:
            char = text[stop]
            if char == " ":
                width += 1
                narrow += 1
            elif char == "\t" and self.lenient:
                width += self.tab_size
                narrow += self.tab_size
            elif char == "\t":
                width += self.tab_size - width % self.tab_size
                narrow += 1
            elif char == "\f":
                width = narrow = 0
            elif width == 0 and (char == "\\" or char == "\r" or char == "\n"):
                begin = stop + 1  # a continued line with no indentation has that of the next
            else:
                break
            stop += 1

        if width > queue.cells[level + WIDTH]:
            if narrow <= queue.cells[level + NARROW_WIDTH]:
                return queue.add(last, BAD_TABS, first, first, level)
            last = queue.add(last, self.indent, begin, stop, 0)
            queue.cells[last + LEVEL] = last
            queue.cells[last + WIDTH] = width
            queue.cells[last + NARROW_WIDTH] = narrow
            queue.cells[last + OUTER] = level
            queue.cells[last + BASE] = queue.cells[level + BASE]
            return last
        outer = level
        while width < queue.cells[outer + WIDTH]:
            inner, outer = outer, queue.cells[outer + OUTER]
            # Left of a hanging block, the line that it hangs from may go on at any column.
            if queue.cells[inner + HANGING] and (
                width > queue.cells[outer + WIDTH]
                or queue.cells[inner + BASE] > queue.cells[outer + BASE]
            ):
                return self._dedents(last, first, level, outer)
        if width != queue.cells[outer + WIDTH]:
            return queue.add(last, BAD_DEDENT, first, first, level)
        if narrow != queue.cells[outer + NARROW_WIDTH] and not queue.cells[outer + HANGING]:
            return queue.add(last, BAD_TABS, first, first, level)
        return self._dedents(last, first, level, outer)

    def _dedents(self, last: int, position: int, level: int, outer: int) -> int:
        while level != outer:
            level = self.queue.cells[level + OUTER]
            last = self.queue.add(last, self.dedent, position, position, level)
        return last

    def _ending(self, newline: int, level: int) -> int:
        queue, size = self.queue, len(self.text)
        last = self._dedents(newline, size, level, 0)
        if self.end_marker:
            last = queue.add(last, self.end_marker, size, size, 0)
        last = queue.add(last, FIRST_COLUMN + END, size, size, 0)
        record = newline
        while record:
            queue.cells[record + CLOSING] = 1
            record = queue.cells[record + NEXT]
        return last
