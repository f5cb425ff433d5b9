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


def restore(blank: Tables, snapshot: Snapshot, cells: memoryview) -> Tables:
    """Fill in tables of the same grammar and settings, which no text has used yet."""
    top, *dumps = snapshot
    blank.arena.cells, blank.arena.top = from_bytes(cells, top), top
    for part, dumped in zip(_parts(blank), dumps, strict=True):
        part.restore(dumped)
    return blank


def _parts(tables: Tables) -> tuple[Any, ...]:
    lexers = tables.matches, tables.runs, tables.token_dfa, tables.classic_dfa
    return *filter(None, lexers), tables.programs, tables.steps.numbering
