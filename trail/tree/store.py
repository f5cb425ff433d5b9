"""A tree as parallel integer arrays over its source. Knows nothing of how it was parsed."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from typing import Any, NamedTuple, Protocol

from trail.errors import ParseError

PLACEHOLDER = 0
"""The kind of an absent optional part; its view is `None`."""

ERROR = "<error>"
"""The name of the kind of token that holds text which was skipped after a syntax error."""

FRAME_PREFIX = "<stream"
"""How the kinds begin that only hold a stream's records together."""


class Vocabulary:
    """What the numbers in the trees of one grammar mean.

    `names[kind]` is a kind's name and `tokens[kind]` whether it is a token's; several kinds may
    share a name. `labels[kind]` maps each label that such a node can have to whether it can
    repeat. `tags[tag]` is the labels that a child has in its parent; tag 0 is none.
    """

    def __init__(
        self,
        names: list[str],
        tokens: list[bool],
        labels: list[dict[str, bool]],
        tags: list[frozenset[str]],
    ) -> None:
        self.names = names
        self.tokens = tokens
        self.labels = labels
        self.tags = tags

    def __reduce__(self) -> tuple[Any, ...]:
        return Vocabulary, (self.names, self.tokens, self.labels, self.tags)


class Base(NamedTuple):
    """Where a store's source begins in the whole of a stream. `head` is its line up to there."""

    offset: int
    line: int
    column: int
    head: str


class Maker(Protocol):
    """What a tree can ask of the parser that made it. It is not stored with the tree."""

    @property
    def line_kinds(self) -> frozenset[str]:
        """The kinds of the tokens that only break and indent lines."""

    def revealed(self, store: Store) -> Store:
        """The tree of the same text, with the tokens that the grammar hides."""

    def comments(self, store: Store) -> Store:
        """A row for each comment."""

    def check_label(self, label: str) -> None:
        """Warns if it is nowhere in the grammar."""

    def check_kind(self, kind: str) -> None:
        """Warns if it is nowhere in the grammar."""

    def afresh(self) -> Maker:
        """One for another text of the same parser."""


class Store:
    """The nodes in document order, parents first; the root is node 0.

    `sizes[node]` counts the node and all below it, so its first child is `node + 1` and its next
    sibling `node + sizes[node]`. `tags` is empty when the grammar has no labels. `texts` holds
    the tokens whose text a postlex function changed, `missing` those that were put in to mend a
    syntax error, and `errors` the errors, in text order. Every array has the type code "i".
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        source: str,
        filename: str,
        kinds: array[int],
        starts: array[int],
        ends: array[int],
        sizes: array[int],
        tags: array[int],
    ) -> None:
        self.kinds = kinds
        self.starts = starts
        self.ends = ends
        self.sizes = sizes
        self.tags = tags
        self._describe(vocabulary, source, filename)

    def _describe(self, vocabulary: Vocabulary, source: str, filename: str) -> None:
        self.vocabulary = vocabulary
        self.source = source
        self.filename = filename
        self.texts: dict[int, str] = {}
        self.missing: frozenset[int] = frozenset()
        self.errors: list[ParseError] = []
        self.origin = 0  # where the first token's prefix starts
        self.base: Base | None = None
        self.maker: Maker | None = None
        self._line_starts: array[int] | None = None
        self._parents: array[int] | None = None
        self._prefix_starts: array[int] | None = None
        self._child_rows: dict[int, array[int]] | None = None

    def text(self, index: int) -> str:
        if self.texts and index in self.texts:
            return self.texts[index]
        return self.source[self.starts[index] : self.ends[index]]

    def line_starts(self) -> array[int]:
        if self._line_starts is None:
            breaks = re.finditer(r"\r\n?|\n", self.source)
            self._line_starts = array("i", [0, *map(re.Match.end, breaks)])
        return self._line_starts

    def line_and_column(self, position: int) -> tuple[int, int]:
        starts = self.line_starts()
        line = bisect_right(starts, position)
        return line, position - starts[line - 1]

    def parent(self, index: int) -> int:
        """The index of the node's parent; -1 for the root."""
        if self._parents is None:
            parents = array("i", [-1]) * len(self.kinds)
            for node in range(len(self.kinds)):
                child = node + 1
                while child < node + self.sizes[node]:
                    parents[child] = node
                    child += self.sizes[child]
            self._parents = parents
        return self._parents[index]

    def child_rows(self, index: int) -> array[int]:
        """The indexes of the node's children. They are kept, so ask only for a node with many."""
        if self._child_rows is None:
            self._child_rows = {}
        if index not in self._child_rows:
            rows = array("i")
            child = index + 1
            while child < index + self.sizes[index]:
                rows.append(child)
                child += self.sizes[child]
            self._child_rows[index] = rows
        return self._child_rows[index]

    def prefix_start(self, index: int) -> int:
        """The end of the last token before this index, which may be one past the last node."""
        if self._prefix_starts is None:
            end = self.origin
            prefix_starts = array("i", [end])
            for node in range(len(self.kinds)):
                if self.vocabulary.tokens[self.kinds[node]]:
                    end = max(end, self.ends[node])
                prefix_starts.append(end)
            self._prefix_starts = prefix_starts
        return self._prefix_starts[index]

    def levels(self, root: int) -> array[int]:
        """How far below `root` each node of its subtree is."""
        levels = array("i")
        stops: list[int] = []
        for node in range(root, root + self.sizes[root]):
            while stops and stops[len(stops) - 1] == node:
                stops.pop()
            levels.append(len(stops))
            stops.append(node + self.sizes[node])
        return levels

    def errors_in(self, index: int) -> list[ParseError]:
        """For the root, all. For another node, those from its start up to the next token."""
        if not (index and self.errors):
            return list(self.errors)
        is_record = self.base is not None and self._is_frame(self.parent(index))
        after = index + self.sizes[index]
        while after < len(self.kinds) and (
            self.starts[after] == self.ends[after] or self._is_frame(after)
        ):
            after += 1
        stop = self.starts[after] if after < len(self.kinds) else len(self.source)
        # An error at the next token is this node's only if it was mended by adding to this node.
        if self.missing.isdisjoint(range(index, index + self.sizes[index])):
            stop = stop - (after < len(self.kinds)) if is_record else self.ends[index] - 1
        low = bisect_right(self.errors, self.starts[index] - 1, key=_position)
        # A stream has no root to ask, so its records share out the errors between them too.
        if is_record and all(map(self._is_frame, range(index))):
            low = 0
        return self.errors[low : bisect_right(self.errors, stop, key=_position)]

    def _is_frame(self, index: int) -> bool:
        return self.vocabulary.names[self.kinds[index]].startswith(FRAME_PREFIX)

    def packed(self, root: int) -> tuple[Any, ...]:
        """The subtree alone, in narrow arrays, as the arguments of `unpacked`."""
        stop = root + self.sizes[root]
        columns = [self.kinds, self.starts, self.ends, self.sizes, self.tags]
        return (
            self.vocabulary,
            self.source,
            self.filename,
            [_narrowed(memoryview(column)[root:stop]) for column in columns],
            {node - root: text for node, text in self.texts.items() if root <= node < stop},
            self.prefix_start(root) if root else self.origin,
            frozenset([node - root for node in self.missing if root <= node < stop]),
            self.errors_in(root),
            self.base,
        )


def store_of_block(
    vocabulary: Vocabulary, source: str, filename: str, block: Any, rows: int, root: int
) -> Store:
    """The columns lie in one array, each `rows` long, and the tree starts at the row `root`.
    When compiled, this makes no object for them, and so is much quicker than `Store(...)`."""
    store = Store.__new__(Store)
    store.kinds = block[root:rows]
    store.starts = block[rows + root : 2 * rows]
    store.ends = block[2 * rows + root : 3 * rows]
    store.sizes = block[3 * rows + root : 4 * rows]
    store.tags = block[4 * rows + root :]
    store._describe(vocabulary, source, filename)
    return store


Row = tuple[str, int, int]  # a token's kind, start and end


def store_of_tokens(rows: list[Row], source: str, filename: str) -> Store:
    """Tokens that belong to no tree: each row is a root."""
    names = ["", *dict.fromkeys([row[0] for row in rows])]
    numbers = {name: number for number, name in enumerate(names)}
    vocabulary = Vocabulary(names, [*map(bool, names)], [{}] * len(names), [frozenset()])
    kinds = array("i", [numbers[row[0]] for row in rows])
    starts, ends = array("i", [row[1] for row in rows]), array("i", [row[2] for row in rows])
    sizes = array("i", [1]) * len(rows)
    return Store(vocabulary, source, filename, kinds, starts, ends, sizes, array("i"))


def _position(error: ParseError) -> int:
    return error.position


def _narrowed(column: memoryview) -> array[int]:
    largest = max(column, default=0)
    return array("B" if largest < 1 << 8 else "H" if largest < 1 << 16 else "i", column)


def unpacked(
    vocabulary: Vocabulary,
    source: str,
    filename: str,
    columns: list[array[int]],
    texts: dict[int, str],
    origin: int,
    missing: frozenset[int] = frozenset(),
    errors: list[ParseError] | None = None,
    base: Base | None = None,
) -> Store:
    """The store that `Store.packed` took apart."""
    store = Store(vocabulary, source, filename, *[array("i", column) for column in columns])
    store.texts = texts
    store.origin, store.base = origin, base
    store.missing, store.errors = missing, errors or []
    return store
