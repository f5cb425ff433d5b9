"""Marks a tree with what the patches did: an error token for skipped text, and the missing ones."""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from heapq import heapify, heappop, heappush

from trail.tree.store import ERROR, Store, Vocabulary

Mend = tuple[int, int, int, list[str]]
"""Where tokens were put in; the start and stop of the text skipped there; and the tokens' kinds."""


def grafted(store: Store, mends: list[Mend]) -> Store:
    """The mends are in text order, and the root is no token."""
    columns = [
        array("i", bytes(memoryview(column)))
        for column in (store.kinds, store.starts, store.ends, store.sizes, store.tags)
    ]
    kinds, starts, ends, sizes, tags = columns
    missing = [row for mend in mends for row in _missing_rows(store, mend)]
    skips: list[tuple[int, int, int]] = []  # the row that each goes before, its start and its stop
    gains: Counter[int] = Counter()
    for mend in mends:
        _, start, stop, inserted = mend
        if inserted:
            _move_leading(store, starts, ends, mend)
        if start < stop:
            starts[0], ends[0] = min(starts[0], start), max(ends[0], stop)
            row = parent = bisect_left(starts, stop, 1)
            parent -= 1
            while parent and ends[parent] <= start:
                parent = store.parent(parent)
            if not store.vocabulary.tokens[kinds[parent]]:  # or else a longer token has the text
                skips.append((row, start, stop))
                gains[parent] += 1
    _grow(store, sizes, gains)

    known = store.vocabulary
    vocabulary = Vocabulary(
        [*known.names, ERROR], [*known.tokens, True], [*known.labels, {}], known.tags
    )
    cells = [(len(known.names), start, stop, 1, 0) for _, start, stop in skips]
    rows = [row for row, _, _ in skips]
    for index, column in enumerate(columns[: 5 if tags else 4]):
        columns[index] = _spliced(column, rows, [each[index] for each in cells])
    result = Store(vocabulary, store.source, store.filename, *columns)
    result.texts = {row + bisect_left(rows, row + 1): text for row, text in store.texts.items()}
    result.missing = frozenset(row + bisect_left(rows, row + 1) for row in missing)
    return result


def _missing_rows(store: Store, mend: Mend) -> list[int]:
    """A layout's own empty tokens may stand at the same position; hidden tokens have no row."""
    position, wanted, rows = mend[0], Counter(mend[3]), []
    row = bisect_left(store.starts, position)
    while row < len(store.kinds) and store.starts[row] == position:
        kind = store.kinds[row]
        name = store.vocabulary.names[kind]
        if store.vocabulary.tokens[kind] and store.ends[row] == position and wanted[name]:
            wanted[name] -= 1
            rows.append(row)
        row += 1
    return rows


def _move_leading(store: Store, starts: array[int], ends: array[int], mend: Mend) -> None:
    """Missing tokens lie at the end of what is before them. Those that lead a node move to where
    the next token, or the skipped text, begins; or else the node would start a line too early."""
    position, start = mend[:2]
    first, stop = bisect_left(starts, position), bisect_right(starts, position)
    leading = next((row for row in range(first, stop) if ends[row] > position), stop)
    if start < position and leading > first:
        return  # those before it stay after the skipped text
    rows = range(leading, stop)
    if any(store.vocabulary.tokens[store.kinds[row]] and ends[row] > position for row in rows):
        start = min(start, position)
    start = min([start, *starts[stop : stop + 1], *(ends[r] for r in rows if ends[r] > position)])
    for row in rows:
        if ends[row] == position:
            starts[row] = ends[row] = start
        elif not store.vocabulary.tokens[store.kinds[row]]:
            starts[row] = start
        else:
            return


def _grow(store: Store, sizes: array[int], gains: Counter[int]) -> None:
    """Each node is visited once, after all below it, however many errors it holds."""
    pending = [-row for row in gains]
    heapify(pending)
    while pending:
        row = -heappop(pending)
        sizes[row] += gains[row]
        if row:
            parent = store.parent(row)
            if parent not in gains:
                heappush(pending, -parent)
            gains[parent] += gains[row]


def _spliced(column: array[int], rows: list[int], cells: list[int]) -> array[int]:
    longer, done = array("i"), 0
    for row, cell in zip(rows, cells, strict=True):
        longer += column[done:row]
        longer.append(cell)
        done = row
    return longer + column[done:]
