"""The order `spans`, once the tokens are chosen: which children, for one node of a forest.

Of the label traces through the node's items, the first has the latest ends from the left, and then
the earliest alternatives; and no node is allowed to contain itself over the same text.
"""

from __future__ import annotations

from itertools import pairwise

from trail.runtime.earley.chart_cells import LABEL, NOTHING, PAST, SEED, SET, START
from trail.runtime.earley.ranking import Link, Ranking
from trail.runtime.earley.recognizer import Earley
from trail.tables.nfa.construction import EXIT
from trail.tables.parser.events import first_trace

Child = tuple[int, int, int]  # the item after it, the item before it, the child itself


class Chooser:
    def __init__(self, earley: Earley) -> None:
        self._chart = earley.chart
        self._corners = corners = earley.scanner.tables.corners
        self._labels = corners.labels
        # An empty token may stay in its set, and then only a ranking can tell where children end.
        ranked = earley.forked or earley.took_empties or corners.weighted
        self._ranking = Ranking(earley) if ranked else None
        self._around: dict[int, frozenset[int]] = {}  # the nodes over the same text above a node

    def _links(self, item: int) -> list[Link]:
        return self._ranking.links(item) if self._ranking else self._chart.links(item)

    def _end(self, item: int) -> int:
        if self._ranking:
            return self._ranking.count(item)
        return 1 if item == SEED else self._chart.cells[item + SET]

    def _label(self, item: int) -> int:
        return self._chart.cells[item + LABEL]

    def children(self, top: int) -> list[Child]:
        """The children of a node; or those of an item so far, if more tokens are to come. Each
        has its label in place of the item after it."""
        return [(self._label(item), before, child) for item, before, child in self._choose(top)]

    def _choose(self, top: int) -> list[Child]:
        finished = self._label(top) >= self._chart.label_count
        lasts = [item for item, _ in self._links(top)] if finished else [top]
        if finished and self._corners.cyclic >> self._label(top) - self._chart.label_count & 1:
            return self._acyclic_path(top, lasts)
        return self._path(top, lasts, finished, None)

    def _acyclic_path(self, node: int, lasts: list[int]) -> list[Child]:
        around = self._around.pop(node, frozenset()) | {node}
        barred = {each for each in self._alone(node)[0] if not self._avoids(each, around)}
        path = self._path(node, lasts, True, barred)
        if path[0][2] > PAST and all(child == NOTHING for _, _, child in path[1:]):
            self._around[path[0][2]] = around
        return path

    def _path(
        self, top: int, lasts: list[int], finished: bool, barred: set[int] | None
    ) -> list[Child]:
        onward = self._onward(lasts, barred, self._end(top))
        path = self._earliest(self._latest(onward, top, finished))
        last = path[len(path) - 1][0]
        return path + self._empty_tail(last, onward, lasts) if finished and onward[last] else path

    def _onward(
        self, lasts: list[int], barred: set[int] | None, end: int
    ) -> dict[int, list[Child]]:
        """For each item on a way to the last ones, the children that lead on from it."""
        onward: dict[int, list[Child]] = {item: [] for item in lasts}
        pending = list(lasts)
        for item in pending:
            for previous, child in [(START, 0)] if item == SEED else self._links(item):
                if barred and previous == START and child in barred and self._end(item) == end:
                    continue
                if previous not in onward and previous != START:
                    pending.append(previous)
                onward.setdefault(previous, []).append((item, previous, child))
        self._chart.work += 10 * len(pending)
        if self._chart.work > self._chart.next_check:
            self._chart.check()
        return onward

    def _latest(
        self, onward: dict[int, list[Child]], top: int, finished: bool
    ) -> list[list[Child]]:
        """Child by child, all the candidates that end latest, up to the last token."""
        layers: list[list[Child]] = []
        frontier = {START}
        while top not in frontier:
            layer: list[Child] = []
            latest = 0
            for item in frontier:
                for child in onward[item]:
                    lateness = self._lateness(child)
                    if not layer or lateness > latest:
                        layer, latest = [child], lateness
                    elif lateness == latest:
                        layer.append(child)
            layers.append(layer)
            if finished and self._end(layer[0][0]) == self._end(top):
                return layers
            frontier = {child[0] for child in layer}
        layers.append([child for child in layers.pop() if child[0] == top])
        return layers

    def _lateness(self, child: Child) -> int:
        """Empty children before a first one end sooner than anything does."""
        item, previous, _ = child
        first = previous == START and item != SEED
        empties = len(self._corners.prefix[self._label(item)]) if first else 0
        return self._end(item) - (empties << 32)

    def _earliest(self, layers: list[list[Child]]) -> list[Child]:
        for index in range(len(layers) - 1, 0, -1):
            if len(layers[index - 1]) > 1:
                needed = {child[1] for child in layers[index]}
                layers[index - 1] = [child for child in layers[index - 1] if child[0] in needed]
        path: list[Child] = []
        at = START
        for layer in layers:
            options = [child for child in layer if child[1] == at] if len(layer) > 1 else layer
            child = options[0] if len(options) == 1 else min(options, key=self._order)
            path.append(child)
            at = child[0]
        return path[1:] if path[0][0] == SEED else path

    def _order(self, child: Child) -> list[int]:
        """Where each label on the way to this child stands among its alternatives."""
        item, previous, _ = child
        if SEED in (item, previous):
            return [0]
        labels, label = self._labels, self._label(item)
        if previous == START:
            trace = [labels.start[labels.rule[label]], *self._corners.prefix[label], label]
        else:
            trace = [self._label(previous), label]
        return [labels.follow[at].index(target) for at, target in pairwise(trace)]

    def _empty_tail(
        self, item: int, onward: dict[int, list[Child]], lasts: list[int]
    ) -> list[Child]:
        def follow(at: int) -> list[int]:
            options = {self._label(after): after for after, _, _ in onward[at]}
            if at in lasts:
                options[EXIT] = EXIT
            return [
                options[each] for each in self._labels.follow[self._label(at)] if each in options
            ]

        trace = first_trace(item, follow)
        return [(after, before, NOTHING) for before, after in pairwise([item, *trace])]

    def _alone(self, node: int) -> tuple[set[int], bool]:
        """The nodes that can be its only child with tokens, and whether it can do without them."""
        alone: set[int] = set()
        otherwise = False
        items = [item for item, _ in self._links(node)]
        for item in items:
            for previous, child in self._links(item):
                if child == NOTHING:
                    if previous not in items:
                        items.append(previous)
                elif previous == START and child > PAST:
                    alone.add(child)
                else:
                    otherwise = True
        return alone, otherwise

    def _avoids(self, node: int, around: frozenset[int]) -> bool:
        """Whether the node has a derivation that does not come back to those around it."""
        seen = set(around)
        pending = [node]
        while pending:
            if (at := pending.pop()) not in seen:
                seen.add(at)
                alone, otherwise = self._alone(at)
                if otherwise:
                    return True
                pending += alone
        return False
