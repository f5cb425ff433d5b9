"""Tables as far as they have been filled in, as plain data, and tables that go on from there."""

from __future__ import annotations

import zlib
from array import array
from binascii import a2b_base64, b2a_base64
from typing import Any

from trail.support.ints import from_array
from trail.tables.lexer import pike, token_dfa
from trail.tables.tables import Tables

MODULES = pike, token_dfa  # of the classes in a snapshot

Snapshot = tuple[Any, ...]


def take(tables: Tables) -> Snapshot:
    """The caller holds the arena's lock."""
    arena = tables.arena
    cells = arena.cells[: arena.top]
    data = array("i", cells) if isinstance(cells, list) else memoryview(cells)  # type: ignore[arg-type]
    text = b2a_base64(zlib.compress(data, 1), newline=False).decode()
    return text, *(part.dump() for part in _parts(tables))


def resume(tables: Tables, snapshot: Snapshot) -> Tables:
    """New tables for the same grammar and settings, filled in as those of the snapshot were."""
    text, *dumps = snapshot
    resumed = tables.blank()
    cells = array("i", zlib.decompress(a2b_base64(text)))
    resumed.arena.cells, resumed.arena.top = from_array(cells), len(cells)
    for part, dumped in zip(_parts(resumed), dumps, strict=True):
        part.restore(dumped)
    return resumed


def _parts(tables: Tables) -> tuple[Any, ...]:
    lexers = tables.matches, tables.runs, tables.token_dfa, tables.classic_dfa
    return *filter(None, lexers), tables.programs, tables.steps
