"""Flat integer storage: C arrays for the compiled loops, lists (which index faster) without."""

from __future__ import annotations

from array import array
from collections.abc import MutableSequence
from typing import cast

compiled = not __file__.endswith(".py")

Ints = MutableSequence[int]


def zeros(count: int) -> Ints:
    return array("i", [0]) * count if compiled else [0] * count


def ints(values: list[int]) -> Ints:
    return array("i", values) if compiled else values


def grown(cells: Ints, count: int) -> Ints:
    """A longer copy. The original stays as it is, for whoever is still reading it."""
    if isinstance(cells, list):
        return cells + [0] * (count - len(cells))
    longer = array("i", [0]) * count
    memoryview(longer)[: len(cells)] = memoryview(cells)  # type: ignore[arg-type]
    return longer


def tail(cells: Ints, start: int) -> array[int]:
    """The cells from `start` on, as an array that holds no more than it needs."""
    if isinstance(cells, list):
        return array("i", cells[start:])
    whole = cast("array[int]", getattr(cells, "base", cells))  # compiled code holds a view of it
    return whole[start:]
