"""The index overlay: a tree as read-only parallel arrays, for code that wants no objects."""

from __future__ import annotations

from array import array
from itertools import compress
from typing import NamedTuple

from trail.tree.store import PLACEHOLDER, Store


class Overlay(NamedTuple):
    """One entry per node, parents first. `names[kinds[i]]` is a node's kind; the root's level is 0.

    The arrays are read-only memory views of C ints. A name has one number in `kinds`.
    """

    starts: memoryview
    ends: memoryview
    levels: memoryview
    kinds: memoryview
    names: tuple[str, ...]


def overlay(store: Store, root: int) -> Overlay:
    rows = slice(root, root + store.sizes[root])
    kinds = memoryview(store.kinds)[rows]
    names = tuple(dict.fromkeys(store.vocabulary.names))
    numbers = {name: number for number, name in enumerate(names)}
    renumbered = [numbers[name] for name in store.vocabulary.names]
    columns = [
        memoryview(store.starts)[rows],
        memoryview(store.ends)[rows],
        memoryview(store.levels(root)),
        memoryview(array("i", map(renumbered.__getitem__, kinds))),
    ]
    if PLACEHOLDER in kinds:
        columns = [memoryview(array("i", compress(column, kinds))) for column in columns]
    starts, ends, levels, kinds = (column.toreadonly() for column in columns)
    return Overlay(starts, ends, levels, kinds, names)
