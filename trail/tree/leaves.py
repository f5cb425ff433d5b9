"""A tree seen as its text: which leaves say something, and which only lay the others out.

A leaf is *solid* unless it is empty or a *line token*: a NEWLINE, an INDENT or the like. Searching
and rewriting measure a node from its first solid leaf to its last.
"""

from __future__ import annotations

from bisect import bisect_right

from trail.tree.store import Store

OPENING = "([{"
CLOSING = ")]}"


class Leaves:
    def __init__(self, store: Store, line_kinds: frozenset[str]) -> None:
        """No text of `store` may be hidden: see `leaves_of`."""
        self.store = store
        self.line_kinds = line_kinds
        self.count = len(store.kinds)

    def is_solid(self, row: int) -> bool:
        store = self.store
        return (
            store.sizes[row] == 1
            and store.starts[row] < store.ends[row]
            and store.vocabulary.names[store.kinds[row]] not in self.line_kinds
        )

    def after(self, row: int) -> int:
        """The row that follows this one's subtree."""
        return row + self.store.sizes[row]

    def next(self, row: int, stop: int) -> int:
        """The first solid leaf from `row` on, or else `stop`."""
        while row < stop and not self.is_solid(row):
            row += 1
        return min(row, stop)

    def previous(self, row: int) -> int:
        """The last solid leaf before `row`, or else -1."""
        row -= 1
        while row >= 0 and not self.is_solid(row):
            row -= 1
        return row

    def span(self, row: int, stop: int) -> tuple[int, int]:
        """The offsets of the solid text in these rows."""
        store, first = self.store, self.next(row, stop)
        if first == stop:
            return store.starts[row], store.starts[row]
        return store.starts[first], store.ends[self.previous(stop)]

    def solid_children(self, row: int) -> list[int]:
        """Those that have a solid leaf."""
        children = []
        child = row + 1
        while child < self.after(row):
            if self.next(child, self.after(child)) < self.after(child):
                children.append(child)
            child = self.after(child)
        return children

    def only_child(self, row: int) -> int:
        """The child that has all of the node's solid text, or else -1."""
        last = self.previous(self.after(row))
        child = row + 1
        while child <= last:
            if last < self.after(child):
                return child
            if self.previous(self.after(child)) >= child:
                break
            child = self.after(child)
        return -1

    def innermost(self, row: int) -> int:
        """The end of the chain of only children that starts here."""
        while (child := self.only_child(row)) >= 0:
            row = child
        return row

    def nesting(self, row: int) -> int:
        """1 for a node that is just an opening bracket, -1 for a closing one, and else 0."""
        store = self.store
        if store.ends[row] - store.starts[row] != 1:
            return 0
        char = store.source[store.starts[row]]
        return (char in OPENING) - (char in CLOSING)

    def is_list(self, row: int) -> bool:
        """Whether the node is several items with commas between, and no brackets around them."""
        depth = 0
        for child in self.solid_children(self.innermost(row)):
            depth += self.nesting(child)
            if depth == 0 and self.is_comma(child):
                return True
        return False

    def is_comma(self, row: int) -> bool:
        start = self.store.starts[row]
        return self.store.ends[row] == start + 1 and self.store.source[start] == ","

    def at(self, position: int) -> int:
        """The last solid leaf that starts at this position or before it, or else -1."""
        return self.previous(bisect_right(self.store.starts, position))

    def enclosing(self, start: int, end: int) -> int:
        """The highest node of the smallest span that has all the solid text between the offsets."""
        store, last = self.store, self.at(end - 1)
        row = min(self.next(self.at(start - 1) + 1, self.count), max(last, 0))
        while row > 0 and (self.after(row) <= last or self.only_child(store.parent(row)) == row):
            row = store.parent(row)
        return row

    def covers(self, position: int) -> bool:
        """Whether the character at this position is part of a solid leaf."""
        leaf = self.at(position)
        return leaf >= 0 and position < self.store.ends[leaf]


def leaves_of(store: Store) -> Leaves:
    """The leaves of the same text with its hidden tokens, if the tree still knows its parser."""
    if store.maker is None:
        return Leaves(store, frozenset())
    return Leaves(store.maker.revealed(store), store.maker.line_kinds)


def line_start(text: str, position: int) -> int:
    start = text.rfind("\n", 0, position) + 1
    return text.rfind("\r", start, position) + 1 or start


def indentation(text: str, position: int) -> str:
    """The spaces and tabs that begin the line of this position."""
    start = stop = line_start(text, position)
    while stop < len(text) and text[stop] in " \t":
        stop += 1
    return text[start:stop]


def has_break(text: str, start: int, stop: int) -> bool:
    return text.find("\n", start, stop) >= 0 or text.find("\r", start, stop) >= 0
