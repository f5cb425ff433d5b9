"""Every reading of one text, shared: counting, listing and comparing them. Knows no parser."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple

from trail.tree.node import Node

Label = tuple[str, int, str]

_MOST_READINGS = 16  # that `forks` and `graph` list for one node


class Span(NamedTuple):
    kind: str
    start: int
    end: int
    is_token: bool


class Fork(NamedTuple):
    """A node that can have different children: `readings` are the first few lists of them."""

    kind: str
    start: int
    end: int
    readings: tuple[tuple[Span, ...], ...]


class Vertex(NamedTuple):
    """A token or node (with a `span`), or a rule read up to a `label`, from `left` to `right`.

    Each of `ways` lists the vertices that make it: for a node the whole rule; for a label the rule
    up to the label before, if any, and the child.
    """

    left: int
    right: int
    ways: list[tuple[int, ...]]
    span: Span | None = None
    label: Label | None = None


class Forest:
    """Every reading of one text, as `Parser.parse_all` gives it. `source` is that text.

    The readings share their parts, so a forest is small even where they are too many to list.

    >>> trail.compile("e: e '-' e | A_DIGIT").parse_all("1-2-3-4")
    <trail.Forest of 5 readings>
    """

    def __init__(
        self,
        source: str,
        vertices: list[Vertex],
        first: Callable[[], Node],
        build: Callable[[list[int]], Node],
    ) -> None:
        """Vertex 0 has a way to each root. `build` makes a tree from a walk of the vertices that
        lists each as it is entered, and its complement as it is left."""
        self.source = source
        self._vertices = vertices
        self._first = first
        self._build = build
        self._counts: list[list[int]] = []

    def __repr__(self) -> str:
        total = self.count()
        shown = (
            f"{total:,}"
            if total < 10**12 or total == math.inf
            else f"over 10**{int(math.log10(total))}"
        )
        return f"<trail.Forest of {shown} reading{'s' * (total != 1)}>"

    def count(self) -> int | float:
        """The number of readings; `math.inf` if they have no end.

        >>> trail.compile("e: e '-' e | A_DIGIT").parse_all("1-2-3").count()
        2
        """
        return math.inf if self._order[1] else self._counted(0)[0]

    def trees(self) -> Iterator[Node]:
        """The tree of each reading, made on demand; the first is the one that `parse` gives.

        >>> forest = trail.compile("e: e '-' e | A_DIGIT").parse_all("1-2-3")
        >>> [tree[0].text for tree in forest.trees()]
        ['1-2', '1']
        """
        first: Node | None = self._first()
        assert first is not None
        yield first
        for laps in count() if self._order[1] else (0,):
            for number in range(self._counted(laps)[0]):
                walk, spare = self._walk(number, laps)
                if spare == 0:
                    tree = self._build(walk)
                    if first is not None and tree == first:
                        first = None
                    else:
                        yield tree

    def bsr(self) -> set[tuple[Label, int, int, int]]:
        """The binary subtree set (Scott and Johnstone): `(label, i, k, j)` says that the rule read
        up to that label spans i to j, and its last child k to j.

        >>> forest = trail.compile("s: 'a' 'b'").parse_all("ab")
        >>> [offsets for label, *offsets in forest.bsr()]
        [[0, 1, 2]]
        """
        vertices = self._vertices
        whole = {way[0] for vertex in vertices if vertex.span for way in vertex.ways if way}
        return {
            (label, left, vertices[way[0]].right if len(way) == 2 else left, right)
            for index, (left, right, ways, _, label) in enumerate(vertices)
            for way in ways
            if label and (len(way) == 2 or index in whole)
        }

    def graph(self) -> dict[Span, list[tuple[Span, ...]]]:
        """Each node, the root first, with the first few lists of children that it can have.

        >>> graph = trail.compile("e: e '-' e | A_DIGIT").parse_all("1-2-3").graph()
        >>> root, readings = next(iter(graph.items()))
        >>> root, len(readings)
        (Span(kind='e', start=0, end=5, is_token=False), 2)
        """
        graph: dict[Span, list[tuple[Span, ...]]] = {}
        roots = {self._vertices[root].span for (root,) in self._vertices[0].ways}
        whole = Span(min(span.kind for span in roots if span), 0, len(self.source), False)
        for vertex in self._vertices:
            if vertex.span and not vertex.span.is_token:
                readings = graph.setdefault(
                    whole if len(roots) > 1 and vertex.span in roots else vertex.span, []
                )
                readings += islice(self._children(vertex), _MOST_READINGS - len(readings))
        return graph

    def forks(self) -> list[Fork]:
        """The nodes at which readings part, from left to right and from the outside in.

        >>> forest = trail.compile("e: e '-' e | A_DIGIT").parse_all("1-2-3")
        >>> [(fork.kind, fork.start, fork.end, len(fork.readings)) for fork in forest.forks()]
        [('e', 0, 5, 2)]
        """
        graph = self.graph()
        forks = [Fork(*span[:3], tuple(lists)) for span, lists in graph.items() if len(lists) > 1]
        return sorted(forks, key=lambda fork: (fork.start, -fork.end))

    def _children(self, node: Vertex) -> Iterator[tuple[Span, ...]]:
        vertices = self._vertices
        for (last,) in node.ways:
            path, options, on_path = [(last, 0)], [iter(vertices[last].ways)], {last}
            while options:
                way = next(options[-1], None)
                if way is None:
                    on_path.remove(path.pop()[0])
                    options.pop()
                elif len(way) < 2:
                    children = (
                        vertices[child].span for child in (*way, *(c for _, c in path[:0:-1]))
                    )
                    yield tuple(span for span in children if span and span.kind)
                elif way[0] not in on_path:
                    path.append((way[0], way[1]))
                    on_path.add(way[0])
                    options.append(iter(vertices[way[0]].ways))

    @cached_property
    def _order(self) -> tuple[list[int], set[tuple[int, int]]]:
        """The vertices with their parts first, and the (vertex, part) pairs that close a cycle."""
        order: list[int] = []
        loops = set()
        finished: dict[int, bool] = {}
        pending = [0]
        while pending:
            vertex = pending.pop()
            if vertex < 0:
                order.append(~vertex)
                finished[~vertex] = True
            elif vertex not in finished:
                finished[vertex] = False
                pending.append(~vertex)
                for way in self._vertices[vertex].ways:
                    for part in way:
                        if part not in finished:
                            pending.append(part)
                        elif not finished[part]:
                            loops.add((vertex, part))
        return order, loops

    def _counted(self, laps: int) -> list[int]:
        """For each vertex, its derivations that close at most so many cycles on any one path."""
        while len(self._counts) <= laps:
            self._counts.append([0] * len(self._vertices))
            level = len(self._counts) - 1
            for vertex in self._order[0]:
                ways = self._vertices[vertex].ways
                self._counts[level][vertex] = sum(
                    math.prod(self._part(vertex, part, level)[1] for part in way) for way in ways
                )
        return self._counts[laps]

    def _part(self, vertex: int, part: int, laps: int) -> tuple[int, int]:
        """The laps that are left for this part, and its count with them."""
        left = laps - ((vertex, part) in self._order[1])
        return left, self._counts[left][part] if left >= 0 else 0

    def _walk(self, number: int, laps: int) -> tuple[list[int], int]:
        """The derivation with this number, and how many of the laps it has no use for."""
        walk = []
        spare = laps
        pending = [(0, number, laps)]
        while pending:
            vertex, number, laps = pending.pop()
            walk.append(vertex)
            if vertex < 0:
                continue
            spare = min(spare, laps)
            pending.append((~vertex, 0, 0))
            for way in self._vertices[vertex].ways:
                parts = [(part, *self._part(vertex, part, laps)) for part in way]
                size = math.prod(total for _, _, total in parts)
                if number < size:
                    for part, left, total in reversed(parts):
                        number, own = divmod(number, total)
                        pending.append((part, own, left))
                    break
                number -= size
        return walk, spare
