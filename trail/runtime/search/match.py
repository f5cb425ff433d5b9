"""Match: one place where a pattern was found."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from typing import Any

from trail.runtime.search.holes import Hole, Snippet
from trail.runtime.search.match_steps import Step
from trail.tree.leaves import Leaves
from trail.tree.node import Node
from trail.tree.store import Store


class Match:
    """One place where a `Pattern` was found.

    `match.node` is the whole of it. `match["x"]` is the node that the hole `$x` stands for, or for
    `$$$x` a list of nodes; a name that the pattern lacks is a KeyError.

    >>> parser = trail.load("calc")
    >>> match = next(parser.pattern("$x * 2").find_all(parser.parse("1 + (a - b) * 2")))
    >>> match.node.text, match["x"].kind
    ('(a - b) * 2', 'group')
    """

    __slots__ = ("_holes", "_leaves", "_row", "_steps", "_store")

    def __init__(
        self, holes: Mapping[int, Hole], store: Store, leaves: Leaves, row: int, steps: list[Step]
    ) -> None:
        """The rows are those of `leaves`, which has the tokens that `store` hides."""
        self._holes, self._store, self._leaves = holes, store, leaves
        self._row, self._steps = row, steps

    @property
    def node(self) -> Node:
        """The node that matched. Of a chain of only children it is the lowest.

        >>> parser = trail.load("json")
        >>> next(parser.pattern("[$x]").find_all(parser.parse("[1, [2]]"))).node
        <Node array 4:7 '[2]'>
        """
        return self._shown(self._row)

    @property
    def holes(self) -> dict[str, Any]:
        """What each named hole stands for.

        >>> parser = trail.load("json")
        >>> next(parser.pattern("[$first, $$$]").find_all(parser.parse("[1, 2, 3]"))).holes
        {'first': <Node NUMBER 1:2 '1'>}
        """
        return {hole.name: self[hole.name] for hole in self._holes.values() if hole.name}

    def __getitem__(self, name: str) -> Any:
        step = self._step(name)
        if not self._holes[step.start].is_run:
            return self._shown(step.rows[0])
        nodes = map(self._shown, step.items(self._leaves))
        return [node for node in nodes if node.store is self._store or not node.is_token]

    def expand(self, template: str) -> str:
        """The template, with this match's text in its holes.

        When a function given to `Pattern.replace` returns this, it is as if the template had been
        given: the holes are indented and bracketed as need be. A hole that the pattern lacks is a
        KeyError.

        >>> parser = trail.load("calc")
        >>> pattern = parser.pattern("$x ^ $n")
        >>> pattern.replace(
        ...     parser.parse("a ^ 2 + b ^ 3"),
        ...     lambda match: match.expand("$x * $x") if match["n"].text == "2" else None,
        ... )
        'a * a + b ^ 3'
        """
        snippet, source = Snippet(template, "template"), self._store.source
        parts = [snippet.text[start:stop] for start, stop in snippet.pieces()]
        for index, hole in enumerate(snippet.holes.values()):
            if (step := self._step(hole.name)).rows:
                parts[index] += source[slice(*step.span(self._leaves))]
        expansion = Expansion("".join(parts))
        expansion.match, expansion.template = self, template
        return expansion

    def __repr__(self) -> str:
        return f"<trail.Match {self.node!r}>"

    def _step(self, name: str) -> Step:
        for step in self._steps:
            if name and step.start in self._holes and self._holes[step.start].name == name:
                return step
        raise KeyError(f"the pattern has no hole ${name}")

    def _shown(self, row: int) -> Node:
        """The caller's own node, if the tree has one for this row."""
        full, store = self._leaves.store, self._store
        node = Node(full, row)
        if full is not store:
            index = bisect_left(store.starts, full.starts[row])
            while index < len(store.kinds) and store.starts[index] == full.starts[row]:
                if store.ends[index] == full.ends[row] and Node(store, index).kind == node.kind:
                    return Node(store, index)
                index += 1
        return node


class Expansion(str):
    """The result of `Match.expand`, which remembers how it was made."""

    match: Match
    template: str
