"""Lowering and the tables, by way of the disk cache."""

from __future__ import annotations

import sys
import weakref

from trail.grammar import expressions
from trail.grammar.model import Grammar
from trail.limits import Limits
from trail.lowering import core
from trail.support.disk_cache import Entry, identity
from trail.tables.tables import Findings, Tables

WORTH_FETCHING = 2000  # characters; the tables for fewer are built sooner than read
_WORTH_STORING = 50  # when the tables have grown by one part in so many


def tables_of(grammar: Grammar, limits: Limits, functions: set[str], own_selector: bool) -> Tables:
    """When the lowered grammar is stored, the lowering code is not even imported."""
    entry = Entry("core", identity(grammar), limits, *sorted(functions))
    if stored := entry.load([core, expressions]):
        tables = Tables(stored[0], Findings(*stored[1]), limits, functions, own_selector)
    else:
        from trail.lowering.passes import lower

        tables = Tables(lower(grammar, limits, functions), None, limits, functions, own_selector)
        # From here on errors point at whole definitions, and the rest is quicker to load without.
        entry.store((tables.core, tuple(tables.findings)), placeless=(expressions.Expression,))
    entry.stamp(tables.core)
    return tables


class TableCache:
    """Holds a parser's tables. Once there is enough text it swaps them for those that earlier
    parsers have filled in, and it stores them in turn when it is dropped or Python exits."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._until_fetched = WORTH_FETCHING

    def tables_for(self, characters: int) -> Tables:
        if self._until_fetched > 0:
            with self.tables.arena.lock:
                is_time = 0 < self._until_fetched <= characters
                self._until_fetched -= characters
                if is_time:
                    self._fetch()
        return self.tables

    def _fetch(self) -> None:
        from trail.tables import snapshot

        entry = Entry("tables", identity(self.tables.core), self.tables.settings, sys.byteorder)
        if stored := entry.load(snapshot.MODULES):
            self.tables = snapshot.resume(self.tables, stored)
        if entry.path:
            weakref.finalize(self, _store, entry, self.tables, self.tables.arena.top * bool(stored))


def _store(entry: Entry, tables: Tables, stored_size: int) -> None:
    from trail.tables import snapshot

    arena = tables.arena
    # Tables that odd texts have crowded would leave later parsers too little room.
    if tables.half_full() or (arena.top - stored_size) * _WORTH_STORING < stored_size:
        return
    if entry.has_folder() and arena.lock.acquire(blocking=False):  # a daemon thread may have it
        try:
            entry.store(snapshot.take(tables))
        finally:
            arena.lock.release()
