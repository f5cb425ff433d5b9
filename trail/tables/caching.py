"""Lowering and the tables, by way of the disk cache."""

from __future__ import annotations

import os
import sys
import weakref

from trail.grammar import expressions, model
from trail.grammar.model import Grammar
from trail.limits import Limits
from trail.lowering import core
from trail.support import disk_cache
from trail.support.disk_cache import Entry, identity
from trail.support.memo import work_out_all
from trail.support.packing import no_collection
from trail.tables import lexer, nfa, snapshot
from trail.tables.tables import Groundwork, Tables, lay_groundwork

WORTH_FETCHING = 2000  # characters; the tables for fewer are built sooner than read
WORTH_REFETCHING = 2_000_000  # the same, where prebuilt tables have most of what is needed
_WORTH_STORING = 50  # when the tables have grown by one part in so many
_CELLS_PER_LABEL = 20  # of `automaton_size`, in the largest tables that are stored

_forked = False

disk_cache.defer_prebuilt(model.Rule, "body", expressions)
disk_cache.defer_prebuilt(core.CoreRule, "alternatives", expressions, core)


def tables_of(grammar: Grammar, limits: Limits, functions: set[str], own_selector: bool) -> Tables:
    """When the lowered grammar is stored, the lowering code is not even imported."""
    entry = Entry("core", identity(grammar), limits, *sorted(functions))
    if stored := entry.load([core, expressions, model, lexer, nfa]):
        groundwork = Groundwork(*stored)
    else:
        from trail.lowering.passes import lower

        with no_collection():
            groundwork = lay_groundwork(lower(grammar, limits, functions), limits, functions)
        if disk_cache.prebuilding:
            work_out_all(groundwork.corners)
            work_out_all(groundwork.lexicon)
        entry.store(tuple(groundwork))
    entry.stamp(groundwork.core)
    return Tables(groundwork, limits, own_selector)


def entry_of(tables: Tables) -> Entry:
    return Entry("tables", identity(tables.core), tables.settings)


class TableCache:
    """Holds a parser's tables. It starts from prebuilt ones if there are any. Once there is enough
    text it swaps them for those that earlier parsers have filled in, and it stores them in turn
    when it is dropped or Python exits."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._entry = entry = entry_of(tables)
        self.until_fetched = WORTH_FETCHING  # characters
        self._writer: _Writer | None = None
        self._stored_size = 0
        if stored := entry.load_prebuilt([]):
            self._resume(tables, stored)
            self.until_fetched = WORTH_REFETCHING

    def tables_for(self, characters: int) -> Tables:
        if self.until_fetched > 0:
            with self.tables.arena.lock:
                is_time = 0 < self.until_fetched <= characters
                self.until_fetched -= characters
                if is_time:
                    self._fetch()
        return self.tables

    def checkpoint(self) -> None:
        """To be called after a parse. A worker process may be ended with no chance to store its
        tables, so it stores them as it goes."""
        if self._writer is not None and _is_worker():
            self._writer.store_if_doubled()

    def _fetch(self) -> None:
        if stored := self._entry.load_cached([]):
            self._resume(self.tables.blank(), stored)
        if self._entry.path:
            self._writer = _Writer(self._entry, self.tables, self._stored_size)
            weakref.finalize(self, self._writer.store)

    def _resume(self, blank: Tables, stored: snapshot.Snapshot) -> None:
        self.tables = snapshot.restore(blank, stored, self._entry.cells)
        self._entry.cells = memoryview(b"")
        self._stored_size = self.tables.arena.top


class _Writer:
    """Stores one set of tables whenever it is asked to and that is worth it."""

    def __init__(self, entry: Entry, tables: Tables, stored_size: int) -> None:
        self._entry = entry
        self._tables = tables
        self._first_size = self._stored_size = stored_size
        self._stored_progress = tables.progress() if stored_size else None

    def store_if_doubled(self) -> None:
        """All these together cost a small share of the building that they save."""
        if self._tables.arena.top - self._stored_size > self._stored_size - self._first_size:
            self.store()

    def store(self) -> None:
        tables, arena = self._tables, self._tables.arena
        if (arena.top - self._stored_size) * _WORTH_STORING < self._stored_size:
            return
        if tables.progress() == self._stored_progress:
            return  # the growth is in replays and a PEG's steps, which each process makes anew
        # Tables that odd texts have crowded would leave later parsers too little room.
        if tables.half_full() or arena.top > _CELLS_PER_LABEL * tables.limits.automaton_size:
            return
        if self._entry.has_folder() and arena.lock.acquire(timeout=1):  # a daemon may have it
            try:
                self._stored_size, self._stored_progress = arena.top, tables.progress()
                with no_collection():
                    self._entry.store(*snapshot.take(tables))
            finally:
                arena.lock.release()


def _is_worker() -> bool:
    processes = sys.modules.get("multiprocessing.process")
    return _forked or bool(processes and processes.parent_process())


def _note_fork() -> None:
    global _forked
    _forked = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)
