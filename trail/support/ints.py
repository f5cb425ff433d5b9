"""Flat integer storage: C arrays for the compiled loops, lists (which index faster) without."""

from __future__ import annotations

from array import array
from collections.abc import MutableSequence
from contextlib import suppress

compiled = not __file__.endswith(".py")

Ints = MutableSequence[int]

MAPPED_FROM = 1 << 19  # cells: one huge page
_ZERO = array("i", [0])
_BLANK_SIZE = 1 << 10
_BLANK = _ZERO * _BLANK_SIZE


def zeros(count: int) -> Ints:
    return _ZERO * count if compiled else [0] * count


def clear(cells: Ints, stop: int) -> None:
    """Set the cells before `stop` to 0."""
    start = 0
    while start < stop:  # by copying, which Cython does much the quickest
        count = min(_BLANK_SIZE, stop - start)
        cells[start : start + count] = _BLANK[:count]
        start += count


def ints(values: list[int]) -> Ints:
    return array("i", values) if compiled else values


def from_bytes(data: memoryview, used: int) -> Ints:
    """Cells of which the first `used` matter. If they may be written, they are not copied."""
    cells = data.cast("i")
    if not compiled:
        return cells[:used].tolist() + [0] * (used // 8)
    return grown(cells, used + used // 8) if data.readonly else cells  # type: ignore[arg-type,return-value]


def to_bytes(cells: Ints, used: int) -> bytes:
    return bytes(array("i", cells[:used]) if isinstance(cells, list) else memoryview(cells)[:used])  # type: ignore[arg-type]


def grown(cells: Ints, count: int) -> Ints:
    """A longer copy. The original stays as it is, for whoever is still reading it."""
    if isinstance(cells, list):
        return cells + [0] * (count - len(cells))
    longer = _ZERO * count
    memoryview(longer)[: len(cells)] = memoryview(cells)  # type: ignore[arg-type]
    return longer


def scratch(count: int, start: Ints | None = None) -> Ints:
    """Cells for the length of one parse: a copy of `start`, then zeros.

    Many are mapped from the system, so that they cost nothing until they are used, and in huge
    pages if they can be: the faults on small pages would take longer than the parsing.
    """
    if not compiled or count < MAPPED_FROM:
        return zeros(count) if start is None else grown(start, count)
    import mmap

    try:
        pages = mmap.mmap(-1, 4 * count, access=mmap.ACCESS_COPY)
    except OSError:
        raise MemoryError from None
    with suppress(AttributeError, OSError):
        pages.madvise(mmap.MADV_HUGEPAGE)
    cells = memoryview(pages).cast("i")
    if start is not None:
        cells[: len(start)] = memoryview(start)  # type: ignore[arg-type]
    return cells  # type: ignore[return-value]


def squeezed(cells: Ints, length: int, unused: int) -> array[int]:
    """Of columns of this `length`, cut off each one's first cells. Nothing else may view them."""
    block = cells if isinstance(cells, array) else array("i", cells)
    kept = length - unused
    with memoryview(block) as view:
        for column, stop in enumerate(range(length, len(block) + 1, length)):
            view[column * kept : (column + 1) * kept] = view[stop - kept : stop]
    del block[len(block) // length * kept :]
    return block
