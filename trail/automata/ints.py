"""Flat integer storage: C arrays for the compiled loops, lists (which index faster) without."""

from __future__ import annotations

from array import array
from collections.abc import MutableSequence

compiled = not __file__.endswith(".py")

Ints = MutableSequence[int]


def zeros(count: int) -> Ints:
    return array("i", [0]) * count if compiled else [0] * count


def ints(values: list[int]) -> Ints:
    return array("i", values) if compiled else values


def from_array(values: array[int]) -> Ints:
    return values if compiled else values.tolist()


def grown(cells: Ints, count: int) -> Ints:
    """A longer copy. The original stays as it is, for whoever is still reading it."""
    if isinstance(cells, list):
        return cells + [0] * (count - len(cells))
    longer = array("i", [0]) * count
    memoryview(longer)[: len(cells)] = memoryview(cells)  # type: ignore[arg-type]
    return longer


def tail(cells: Ints, start: int) -> array[int]:
    """Cut off the cells before `start`, and give the rest as an array."""
    del cells[:start]
    return cells if isinstance(cells, array) else array("i", cells)
