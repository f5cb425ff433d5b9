"""Hanging blocks: those that open inside brackets, or at the column of a token in mid-line.

The text alone does not say where they are, so these tokens depend on what the parser expects.
The tokens that open one are *offered* beside those of the text, if lowering has found that the
grammar asks for them. All others are *supplied* only where nothing else can be read.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from trail.runtime.lexer.queue_cells import (
    BAD_DEDENT,
    BASE,
    COLUMN,
    HANGING,
    LEVEL,
    NEXT,
    OUTER,
    RESUME,
    START,
    STOP,
    WIDTH,
)
from trail.runtime.lexer.token_queue import TokenQueue
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.tables import Tables


class Hanging:
    """Its methods give the record of the first token that they queue, or 0."""

    def __init__(self, tables: Tables, queue: TokenQueue) -> None:
        layout, ids = tables.core.layout, tables.labels.terminal_ids
        assert layout is not None
        self.queue = queue
        self.text = ""
        self.tab_size = layout.tab_size
        self.newline, self.indent, self.dedent = (
            ids[name] for name in (layout.newline, layout.indent, layout.dedent)
        )
        self.block_break = ids.get(layout.block_break or "", 0)
        self.offered = tables.token_dfa.offered
        self._is_paused = False
        self._records: dict[tuple[object, ...], int] = {}

    def read(self, text: str) -> None:
        self.text = text
        self._records.clear()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For a sub-parse, where `!INDENT` must not make the token that it asks about."""
        self._is_paused = True
        try:
            yield
        finally:
            self._is_paused = False

    def opened(self, line: int, depth: int) -> int:
        """For a line break in brackets, whose NEWLINE would be the record `line`."""
        return self._once(self._open_in_brackets, line, depth)

    def indented(self, expected: int, position: int, depth: int, last: int, line: int) -> int:
        """An INDENT at the next token, which may come after the line break of the record `line`."""
        cells = self.queue.cells
        is_wanted = (expected & self.offered) >> self.indent & 1
        if self._is_paused or not is_wanted or self._follows(last, self.indent, position):
            return 0
        level, first = cells[last + LEVEL], self._next_line(line) if line else position
        deeper = self._column(first) > cells[level + WIDTH]
        if depth > cells[level + BASE] or (deeper and (line or not self._starts_line(first))):
            return self._once(self._open, 0, first, depth, level)
        return 0

    def supplied(self, expected: int, position: int, depth: int, last: int, line: int) -> int:
        """Where nothing that is expected can be read; `line` is the NEWLINE there, if any."""
        cells = self.queue.cells
        wants_newline = expected >> self.newline & 1
        after_dedent = self._follows(last, self.dedent, position)
        level = cells[last + LEVEL]
        if self._is_paused:
            return 0
        if cells[cells[last + NEXT] + COLUMN] == BAD_DEDENT and self.offered >> self.indent & 1:
            return self._between_levels(expected, cells[cells[last + NEXT] + START], depth, level)
        if cells[last + NEXT]:
            return self._once(self._end_line, last) if after_dedent and wants_newline else 0
        if record := self.indented(expected, position, depth, last, line):
            return record
        if depth != cells[level + BASE] or line:
            return 0
        if self._starts_line(position):
            if after_dedent and wants_newline and self._column(position) == cells[level + WIDTH]:
                return self._once(self._end_line, last)
            if depth <= 0:
                return 0
        if expected >> self.dedent & 1 and (depth > 0 or cells[level + HANGING]):
            return self._once(self._close, 0, position, level)
        if wants_newline and depth > 0:
            return self._once(self._end_line_and_close, position, level)
        return 0

    def _between_levels(self, expected: int, first: int, depth: int, level: int) -> int:
        """A line at the column of no block may close those right of it, and open its own."""
        if self._column(first) < self.queue.cells[level + WIDTH]:
            return self._once(self._step_out, first, level) if expected >> self.dedent & 1 else 0
        return self._once(self._open, 0, first, depth, level) if expected >> self.indent & 1 else 0

    def _step_out(self, first: int, level: int) -> int:
        outer = self.queue.cells[level + OUTER]
        record = self._add(0, self.dedent, first, first, outer)
        self.queue.add(record, BAD_DEDENT, first, first, outer)  # it is still to find its block
        return record

    def _once(self, queue_tokens: Callable[..., int], *arguments: int) -> int:
        """Readings that meet at one place must be seen to be in the same state."""
        key = queue_tokens, *arguments
        if key not in self._records:
            self._records[key] = queue_tokens(*arguments)
        return self._records[key]

    def _open_in_brackets(self, line: int, depth: int) -> int:
        cells = self.queue.cells
        start, stop, level = cells[line + START], cells[line + STOP], cells[line + LEVEL]
        first = self._next_line(line)
        before = self.text[self._line_start(start) : start]
        if self._column(first) <= self._column(start - len(before.lstrip())):
            return 0
        record = self._add(0, self.block_break, start, stop, level)
        self._open(record, first, depth, level)
        return record

    def _open(self, previous: int, first: int, depth: int, outer: int) -> int:
        record = self._add(previous, self.indent, first, first, 0)
        cells = self.queue.cells
        cells[record + LEVEL], cells[record + OUTER] = record, outer
        cells[record + WIDTH], cells[record + BASE] = self._column(first), depth
        cells[record + HANGING] = 1
        return record

    def _close(self, previous: int, position: int, level: int) -> int:
        """The innermost hanging block ends here, with the blocks inside it."""
        records = [previous]
        while True:
            outer = self.queue.cells[level + OUTER]
            records.append(self._add(records[-1], self.dedent, position, position, outer))
            if self.queue.cells[level + HANGING] or not outer:
                return records[1]
            level = outer

    def _end_line_and_close(self, position: int, level: int) -> int:
        record = self._add(0, self.newline, position, position, level)
        self._close(record, position, level)
        return record

    def _end_line(self, dedent: int) -> int:
        """A block at the end of an expression has taken the line break of that line too."""
        position = self.queue.cells[dedent + STOP]
        record = self._add(0, self.newline, position, position, self.queue.cells[dedent + LEVEL])
        self.queue.cells[record + NEXT] = self.queue.cells[dedent + NEXT]
        return record

    def _add(self, previous: int, terminal: int, start: int, stop: int, level: int) -> int:
        return self.queue.add(previous, FIRST_COLUMN + terminal, start, stop, level)

    def _follows(self, last: int, terminal: int, position: int) -> bool:
        cells = self.queue.cells
        return cells[last + COLUMN] == FIRST_COLUMN + terminal and cells[last + RESUME] == position

    def _next_line(self, record: int) -> int:
        """Where the first token after this NEWLINE is."""
        while self.queue.cells[record + NEXT]:
            record = self.queue.cells[record + NEXT]
        return self.queue.cells[record + RESUME]

    def _line_start(self, position: int) -> int:
        start = self.text.rfind("\n", 0, position) + 1
        return max(start, self.text.rfind("\r", start, position) + 1)

    def _starts_line(self, position: int) -> bool:
        return not self.text[self._line_start(position) : position].strip()

    def _column(self, position: int) -> int:
        return len(self.text[self._line_start(position) : position].expandtabs(self.tab_size))
