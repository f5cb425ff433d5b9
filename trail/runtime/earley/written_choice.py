"""The order `written`, once the tokens are chosen: which children, for one node of a forest.

Each item and node gets the least sequence of choices that leads to it, bottom up. All the ways to
one item cover the same tokens, so none is the start of another, and the least stays the least
whatever follows. A sequence is a *rope*: it shares its parts with those that it was made from.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

from trail.runtime.earley.chart_cells import LABEL, NOTHING, PAST, SEED, START
from trail.runtime.earley.choice import Child
from trail.runtime.earley.ranking import Link, Ranking
from trail.runtime.earley.recognizer import Earley
from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.parser.expansion.written_history import WrittenHistories

Key = tuple[int, frozenset[int]]  # an item or node, and the cyclic rules around it over its text

_ALONE = frozenset[int]()
_OPEN = frozenset([-1])  # an item that is asked for as it stands, even if its last child is empty


class Rope(NamedTuple):
    length: int
    parts: tuple[Rope | int, ...]


class Best(NamedTuple):
    """The least sequence, and its last link: from the item `before`, over `empties`, to `child`."""

    rope: Rope
    before: Key | None
    empties: tuple[int, ...]
    child: int
    previous: int = 0  # START or SEED, if there is no item before


Search = Generator[Key, Best | None, Best | None]


class WrittenChooser:
    def __init__(self, earley: Earley) -> None:
        tables = earley.scanner.tables
        self._chart = earley.chart
        self._corners, self._labels = tables.corners, tables.labels
        histories = tables.expansion.order
        assert isinstance(histories, WrittenHistories)
        self._order = histories.choices
        self._gaps = Memo(tables.corners.gaps)
        self._ranking = Ranking(earley) if earley.forked or tables.corners.weighted else None
        self._best: dict[Key, Best | None] = {}
        self._around: dict[int, frozenset[int]] = {}  # of the nodes that have been chosen

    def children(self, top: int) -> list[Child]:
        """As `Chooser.children`."""
        found: list[Child] = []
        key: Key | None = top, self._around.pop(top, _ALONE if self._is_node(top) else _OPEN)
        while key is not None:
            item, around = key
            best = self._find(key)
            assert best is not None
            if not self._is_node(item):
                found.append((self._label(item), best.previous, best.child))
                if best.previous == START and around - _OPEN:
                    self._around[best.child] = around
            found += [(empty, 0, NOTHING) for empty in reversed(best.empties)]
            key = best.before
        return found[::-1]

    def _find(self, key: Key) -> Best | None:
        """Runs each search until it asks for another, so that depth takes no Python stack."""
        searches = [] if key in self._best else [(key, self._search(*key))]
        answer = None
        while searches:
            try:
                wanted = searches[-1][1].send(answer)
            except StopIteration as stop:
                answer = self._best[searches.pop()[0]] = stop.value
                continue
            answer = self._best.get(wanted)
            if wanted not in self._best:
                self._best[wanted] = None  # a way that leads back here, over empty tokens, is none
                searches.append((wanted, self._search(*wanted)))
        return self._best[key]

    def _search(self, item: int, around: frozenset[int]) -> Search:
        """An item's ways end in a child that has tokens; empty ones go with what follows them."""
        chart, order, label = self._chart, self._order, self._label(item)
        ways: list[Best] = []
        if self._is_node(item):
            rule = label - chart.label_count
            if rule in around:
                return None
            around = around | {rule} if self._corners.cyclic >> rule & 1 else _ALONE
            lasts = [last for last, _ in self._links(item)]
            yield from self._extend(lasts, around, EXIT, 0, (), ways)
        for previous, child in () if self._is_node(item) else self._links(item):
            inside: tuple[Rope | int, ...] = ()
            if child == NOTHING:
                if around != _OPEN or previous == item:
                    continue
                inside = order.empty(self._labels.symbol[label])
            if child > PAST:
                node = yield child, around - _OPEN if previous == START else _ALONE
                if node is None:
                    continue
                inside = (node.rope, *order.ending(self._labels.symbol[label]))
            if previous > SEED:
                yield from self._extend([previous], _ALONE, label, child, inside, ways)
            elif previous == START and child != PAST:
                turn, choices = order.opening[label]
                parts = (inside[0], *choices) if turn else (*choices, *inside)
                ways.append(Best(_rope(parts), None, (), child, previous))
            else:  # what came before is in the trace, and is the same in all readings
                ways.append(Best(_rope(inside), None, (), child, previous))
        best = None
        for way in ways:
            if best is None or self._is_less(way.rope, best.rope):
                best = way
        return best

    def _extend(
        self,
        items: list[int],
        around: frozenset[int],
        target: int,
        child: int,
        inside: tuple[Rope | int, ...],
        ways: list[Best],
    ) -> Generator[Key, Best | None, None]:
        """Add the ways to `target` from these items, and from those that empty children part
        from them."""
        for item in items:
            for previous, empty in self._links(item):
                if empty == NOTHING and previous not in items:
                    items.append(previous)
            if best := (yield item, around):
                empties = self._gaps[self._label(item)][target]
                choices = self._order.choices(self._label(item), empties, target)
                ways.append(
                    Best(_rope((best.rope, *choices, *inside)), (item, around), empties, child)
                )

    def _is_less(self, one: Rope, other: Rope) -> bool:
        mine: list[Rope | int] = [one]
        theirs: list[Rope | int] = [other]
        chart = self._chart
        while mine and theirs:
            chart.work += 5
            if chart.work > chart.next_check:
                chart.check()
            first, second = mine[-1], theirs[-1]
            if first is second or (isinstance(first, int) and first == second):
                mine.pop()
                theirs.pop()
            elif isinstance(first, Rope) and first.length >= getattr(second, "length", 0):
                mine[-1:] = reversed(first.parts)
            elif isinstance(second, Rope):
                theirs[-1:] = reversed(second.parts)
            else:
                return first < second  # type: ignore[operator]
        return False

    def _links(self, item: int) -> list[Link]:
        return self._ranking.links(item) if self._ranking else self._chart.links(item)

    def _label(self, item: int) -> int:
        return self._chart.cells[item + LABEL]

    def _is_node(self, item: int) -> bool:
        return self._label(item) >= self._chart.label_count


def _rope(parts: tuple[Rope | int, ...]) -> Rope:
    return Rope(sum([part.length if isinstance(part, Rope) else 1 for part in parts]), parts)
