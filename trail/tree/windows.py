"""The records of a stream share a store: that of a *window*, a part of the input parsed at once.

A window's offsets and errors count from its own start, as in any store, and its `base` says where
that is in the whole input. Its root and *units* only hold the records, and are never shown.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

from trail.errors import LineIndex, ParseError, Place
from trail.tree.store import FRAME_PREFIX, Base, Store

ROOT = f"{FRAME_PREFIX}>"
UNIT = f"{FRAME_PREFIX} unit>"  # a record with the separators after it
LAST_UNIT = f"{FRAME_PREFIX} end>"  # one that needs none
FRAME = frozenset([ROOT, UNIT, LAST_UNIT])

_LONGEST_HEAD = 1000


def base_at(base: Base, text: str, position: int) -> Base:
    """The base of the rest of a window's text, from this position on."""
    done = position - (text.startswith("\r\n", position - 1) if position else 0)
    lines, start = text.count("\n", 0, done), text.rfind("\n", 0, done) + 1
    if "\r" in text:
        lines += text.count("\r", 0, done) - text.count("\r\n", 0, done)
        start = max(start, text.rfind("\r", 0, done) + 1)
    column = position - start + (0 if lines else base.column)
    head = "" if column > _LONGEST_HEAD else ("" if lines else base.head) + text[start:position]
    return Base(base.offset + position, base.line + lines, column, head)


def shifted(base: Base | None, at: Place) -> Place:
    """A place in a window, as one in the whole input."""
    if base is None:
        return at
    if at.line > 1:
        return at._replace(line=at.line + base.line - 1)
    text = base.head + at.text if len(base.head) == base.column else ""
    return Place(at.filename, base.line, base.column + at.column, text)


def line_and_column(store: Store, position: int) -> tuple[int, int]:
    (line, column), base = store.line_and_column(position), store.base
    if base is None:
        return line, column
    return line + base.line - 1, column + (base.column if line == 1 else 0)


def place(store: Store, position: int) -> Place:
    return shifted(store.base, Place.at(store.source, position, store.filename))


def shifted_error(base: Base, error: ParseError) -> ParseError:
    return _moved(error, base.offset, lambda at: shifted(base, at))


def _moved(error: ParseError, offset: int, move: Callable[[Place], Place]) -> ParseError:
    at = error.place and move(error.place)
    moved = type(error)(error.message, at, error.position + offset, error.expected)
    moved.notes = tuple((message, move(note)) for message, note in error.notes)
    return moved


def _unit(store: Store, index: int) -> int:
    """The child of a window's root that this node is in; -1 if the store is no window."""
    if not index or store.base is None or store.vocabulary.names[store.kinds[0]] != ROOT:
        return -1
    while store.parent(index) > 0:
        index = store.parent(index)
    return index


def extent(store: Store, index: int) -> tuple[int, int]:
    """The part of the source that the node's tree has: for a record, from the end of the last."""
    if (unit := _unit(store, index)) < 0:
        return 0, len(store.source)
    return store.ends[_unit(store, unit - 1)] if unit > 1 else 0, store.ends[unit]


def apart(store: Store, index: int) -> tuple[Store, int]:
    """The same node; if it is in a window, then in one that has only its record."""
    if (unit := _unit(store, index)) < 0:
        return store, index
    assert store.base is not None
    start, end = extent(store, index)
    rows = range(unit, unit + store.sizes[unit])

    def column(root: int, cells: array[int], less: int = 0) -> array[int]:
        return array(
            "i", [root, *(max(cells[row] - less, 0) for row in rows)] if len(cells) else []
        )

    alone = Store(
        store.vocabulary,
        store.source[start:end],
        store.filename,
        column(store.kinds[0], store.kinds),
        column(0, store.starts, start),
        column(end - start, store.ends, start),
        column(len(rows) + 1, store.sizes),
        column(0, store.tags),
    )
    line, position = line_and_column(store, start)
    alone.base = Base(store.base.offset + start, line, position, "")
    alone.maker = store.maker and store.maker.afresh()
    alone.texts = {row - unit + 1: text for row, text in store.texts.items() if row in rows}
    alone.missing = frozenset([row - unit + 1 for row in store.missing if row in rows])
    if errors := store.errors_in(unit):
        old, new = LineIndex(store.source, ""), LineIndex(alone.source, store.filename)

        def move(at: Place) -> Place:
            return new.place(min(max(old.start(at.line) + at.column, start), end) - start)

        alone.errors = [_moved(e, min(e.position, end) - e.position - start, move) for e in errors]
    return alone, index - unit + 1
