"""Changes to the tokens of one text, which the scanner makes whenever a reading comes by.

They are keyed by where they stand and not by the state of a parse, so they hold when the trace is
undone and another engine reads the same text. Knows nothing of which changes are good.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable
from typing import NamedTuple

from trail.runtime.lexer.queue_cells import COLUMN, LEVEL, NEXT, OUTER, RECORD, RESUME, START, WIDTH
from trail.runtime.lexer.scanner import Scanner
from trail.tables.lexer.token_dfa import FIRST_COLUMN

_SURVEYED = 200  # characters before an error, of which a PEG has every site visited

PROBE = -1
"""As the last of a patch's insertions: stop there, and note what is expected."""


class Site(NamedTuple):
    """Where a reading wants its next token: at the end of the one before, ahead of any gap."""

    position: int
    start: int  # of the next token
    key: Hashable
    queued: int = 0  # the next token's record, if it has one
    expected: int = 0
    depth: int = 0
    sub_parses: int = 0  # how many were done before any reading came here


class Patch(NamedTuple):
    """Skips the text from `site.start` to `stop`, then puts in tokens of the `inserted` terminals.

    If queued tokens are skipped, `onward` is the first that is left. A patch of indentation only
    says that the `lines`, given by their first tokens, are in the open block of this `width`.
    """

    site: Site
    inserted: tuple[int, ...] = ()
    stop: int = -1
    onward: int = 0
    lines: tuple[int, ...] = ()
    width: int = 0

    @property
    def skips(self) -> bool:
        return self.stop > self.site.start

    @property
    def end(self) -> int:
        """Where the text goes on."""
        return max(self.site.position, self.stop)


class Patches:
    def __init__(self, scanner: Scanner, prelexed: bool) -> None:
        """If the text is `prelexed`, all its tokens are queued once and for all."""
        self.scanner = scanner
        self.prelexed = prelexed
        self.kept: list[Patch] = []
        self.inserted: dict[int, Hashable] = {}  # the site's key, by each record that was put in
        self.visits: dict[Hashable, Site] | None = None  # filled in during a survey
        self.probed = 0
        self._queue = scanner.queue
        self._by_key: dict[Hashable, Patch] = {}
        self._widths: dict[int, int] = {}
        self._until = -1  # the last position that the kept patches concern
        self._tried: Patch | None = None
        self._chains: dict[tuple[Hashable, int], int] = {}
        self._rewired: list[tuple[int, int, int]] = []
        layout, ids = scanner.tables.core.layout, scanner.tables.labels.terminal_ids
        self.indent = ids[layout.indent] if layout else -1
        self.dedent = ids[layout.dedent] if layout else -1
        starts = list(self._queue.cells[START::RECORD]) if prelexed else []
        self.records = dict(zip(starts, range(0, len(starts) * RECORD, RECORD), strict=True))
        scanner.divert = self._divert

    def apply(self, patch: Patch | None, until: int = -1) -> None:
        """Put this patch in the place of the last one, unless that was kept. The scanner is asked
        for every token up to it, and up to `until`."""
        if self._tried is not None:
            self._by_key.pop(self._tried.site.key, None)
            for first in self._tried.lines:
                self._widths.pop(first, None)
        while self._rewired:
            record, following, resume = self._rewired.pop()
            self._queue.cells[record + NEXT], self._queue.cells[record + RESUME] = following, resume
        self._chains.clear()
        self._tried, self.probed = patch, 0
        if patch is not None:
            until = max(patch.end, patch.site.start, *patch.lines[-1:])
            if patch.lines:
                self._widths.update(dict.fromkeys(patch.lines, patch.width))
            else:
                self._by_key[patch.site.key] = patch
        self.scanner.diverted_until = max(self._until, until)

    def keep(self) -> None:
        """Make the patch that was applied last a part of the text."""
        assert self._tried is not None
        self.kept.append(self._tried)
        self._tried, self._until = None, self.scanner.diverted_until
        self._rewired.clear()

    def next_site(self, position: int) -> int:
        """The first place from this one on where a reading has to come by way of the scanner."""
        until = self.scanner.diverted_until
        if position > until:
            return self.scanner.size + 1
        later = bisect_left(self.kept, position, key=lambda patch: patch.site.start)
        patches = filter(None, (*self.kept[later : later + 1], self._tried))
        places = [patch.site.position for patch in patches if patch.site.start >= position]
        places += [until - _SURVEYED] if self.visits is not None else []
        return position if self._widths else min(places, default=self.scanner.size + 1)

    def _divert(self, expected: int, position: int, depth: int, last: int) -> tuple[int, int]:
        cells = self._queue.cells
        queued = cells[last + NEXT]
        if queued in self.inserted:
            if not cells[queued + COLUMN]:
                self.probed |= expected
            return position, queued
        key: Hashable = position
        if queued and self.prelexed:
            key = ~queued
        elif queued:
            if cells[queued + RESUME] in self._widths and self.is_misindented(queued):
                self._reindent(last, cells[queued + RESUME])
                return self._divert(expected, cells[last + RESUME], depth, last)
            # A layout makes its records anew each time that it reads a line.
            block = cells[queued + LEVEL]
            key = cells[queued + START], cells[queued + COLUMN], cells[block + WIDTH]
        if self.inserted.get(last) == key:
            return position, queued
        patch = self._by_key.get(key)
        if patch is None:
            if self.visits is not None:
                self._visit(key, queued, expected, position, depth)
            return position, queued
        onward = patch.onward or queued
        if not patch.inserted:
            return patch.end, onward
        if (key, last) not in self._chains:
            self._chains[key, last] = self._chain(patch, cells[last + LEVEL], onward)
        return position, self._chains[key, last]

    def _visit(self, key: Hashable, queued: int, expected: int, position: int, depth: int) -> None:
        assert self.visits is not None
        if known := self.visits.get(key):
            self.visits[key] = known._replace(expected=known.expected | expected)
        else:
            start = self._queue.cells[queued + START] if queued else position
            done = len(self.scanner.sub_parses)
            self.visits[key] = Site(position, start, key, queued, expected, depth, done)

    def _chain(self, patch: Patch, level: int, onward: int) -> int:
        queue, at = self._queue, patch.end
        records = [0]
        for terminal in patch.inserted:
            column = 0 if terminal == PROBE else FIRST_COLUMN + terminal
            records.append(queue.add(records[-1], column, at, at, level))
            self.inserted[records[-1]] = patch.site.key
        queue.cells[records[-1] + NEXT], queue.cells[records[-1] + RESUME] = onward, patch.end
        return records[1]

    def is_misindented(self, record: int) -> bool:
        """Whether the layout queued this for a line that is in none of the open blocks."""
        column = self._queue.cells[record + COLUMN]
        return not self.prelexed and (column < 0 or column == FIRST_COLUMN + self.indent)

    def _reindent(self, newline: int, first: int) -> None:
        queue = self._queue
        self._rewired.append((newline, queue.cells[newline + NEXT], queue.cells[newline + RESUME]))
        queue.cells[newline + NEXT] = 0
        last, level = newline, queue.cells[newline + LEVEL]
        while queue.cells[level + WIDTH] > self._widths[first]:
            level = queue.cells[level + OUTER]
            last = queue.add(last, FIRST_COLUMN + self.dedent, first, first, level)
        queue.cells[last + RESUME] = first
