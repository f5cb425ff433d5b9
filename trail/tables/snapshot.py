"""Tables as far as they have been filled in, as plain data, and tables that go on from there."""

from __future__ import annotations

from typing import Any

from trail.support.ints import from_bytes, to_bytes
from trail.tables.tables import Tables

Snapshot = tuple[Any, ...]


def take(tables: Tables) -> tuple[Snapshot, bytes]:
    """What the builders know, and the arena's cells. The caller holds the arena's lock."""
    arena = tables.arena
    dumps = [part.dump() for part in _parts(tables)]
    return (arena.top, *dumps), to_bytes(arena.cells, arena.top)


def resume(tables: Tables, snapshot: Snapshot, cells: memoryview) -> Tables:
    """New tables for the same grammar and settings, filled in as those of the snapshot were."""
    top, *dumps = snapshot
    resumed = tables.blank()
    resumed.arena.cells, resumed.arena.top = from_bytes(cells, top), top
    for part, dumped in zip(_parts(resumed), dumps, strict=True):
        part.restore(dumped)
    return resumed


def _parts(tables: Tables) -> tuple[Any, ...]:
    lexers = tables.matches, tables.runs, tables.token_dfa, tables.classic_dfa
    return *filter(None, lexers), tables.programs, tables.steps
