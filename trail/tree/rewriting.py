"""New source text from edits to a tree. What no edit touches stays, character for character."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Protocol

from trail.errors import TreeError
from trail.tree.comments import solid_span
from trail.tree.leaves import Leaves, indentation, leaves_of, line_start
from trail.tree.store import Store
from trail.tree.windows import extent, place

_INDENTED_LINE = re.compile(r"(\r\n|\n|\r)(?=[ \t]*[^ \t\r\n])")


class View(Protocol):
    """A Node."""

    @property
    def store(self) -> Store: ...

    @property
    def index(self) -> int: ...


class Writer:
    """Collects text, and knows how the line that it is on is indented."""

    def __init__(self) -> None:
        self.size = 0
        self._parts: list[str] = []
        self._line = ""  # the present line, at least as far as its first word

    @property
    def indentation(self) -> str:
        return indentation(self._line, len(self._line))

    @property
    def last(self) -> str:
        """The last character so far."""
        return self._parts[-1][-1] if self._parts else ""

    def write(self, text: str) -> None:
        if not text:
            return
        self._parts.append(text)
        self.size += len(text)
        if start := line_start(text, len(text)):
            self._line = text[start:]
        elif not self._line.strip(" \t"):
            self._line += text

    def text(self) -> str:
        return "".join(self._parts)


def moved(leaves: Leaves, start: int, stop: int, old: str, new: str) -> str:
    """This part of the source, with `new` in place of the indentation `old` on each later line.

    Blank lines stay as they are, and so do the lines inside a token, such as a long string.
    """
    source = leaves.store.source
    parts: list[str] = []
    if old != new:
        # One more character, so that a part which ends in indentation has it changed too.
        for line in _INDENTED_LINE.finditer(source, start, stop + 1):
            if source.startswith(old, line.end(), stop) and not leaves.covers(line.start()):
                parts += source[start : line.end()], new
                start = line.end() + len(old)
    return "".join([*parts, source[start:stop]])


def rewrite(tree: View, edits: Iterable[tuple[View, str | View]]) -> str:
    store = tree.store
    spans = sorted((_edit(tree, *edit) for edit in edits), key=lambda span: span[:2])
    writer = Writer()
    position, stop = extent(store, tree.index)
    earlier = tree
    for start, end, node, new in spans:
        if start < position:
            message = f"the edits overlap: {node!r} shares text with {earlier!r}"
            raise TreeError(message, place(store, start))
        writer.write(store.source[position:start])
        if not isinstance(new, str):
            first, last = solid_span(new.store, new.index)
            old = indentation(new.store.source, first)
            new = moved(leaves_of(new.store), first, last, old, writer.indentation)
        writer.write(new)
        position, earlier = end, node
    writer.write(store.source[position:stop])
    return writer.text()


def _edit(tree: View, node: View, new: str | View) -> tuple[int, int, View, str | View]:
    store = node.store
    first, stop = extent(tree.store, tree.index)
    start, end = store.starts[node.index], store.ends[node.index]
    if store.source != tree.store.source or start < first or end > stop:
        raise TreeError(f"{node!r} is not a node of the tree that is being rewritten")
    if not isinstance(new, str):  # the line breaks around a block stay where they are
        start, end = solid_span(store, node.index)
    return start, end, node, new
