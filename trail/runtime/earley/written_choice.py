"""The order `written`, once the tokens are chosen: which children, for one node of a forest.

Each item and node gets the least sequence of choices that leads to it, bottom up. All the ways to
one item cover the same tokens, so none is the start of another, and the least stays the least
whatever follows. A sequence is a *rope*: it shares its parts with those that it was made from.
"""

from __future__ import annotations

from trail.runtime.earley.chart_cells import LABEL, NOTHING, PAST, SEED, START
from trail.runtime.earley.choice import Child
from trail.runtime.earley.ranking import Link, Ranking
from trail.runtime.earley.recognizer import Earley
from trail.support.ints import grown, zeros
from trail.tables.nfa.construction import EXIT
from trail.tables.parser.expansion.written_history import WrittenHistories
from trail.tables.parser.expansion.written_order import FIRST, STOP, TAKES_TEXT, Choices

Key = int | tuple[int, int]  # an item or node; with the cyclic rules around it over its text

_OPEN = (
    -1
)  # in place of those rules: the item is wanted as it stands, even with an empty child last

# The cells of a *way* to an item or node. Its rope is that of the way HEAD, its own choices, that
# of the way TAIL, and STOP if it STOPS. The way 0 is none, and has no length.
_HEAD = 0
_TAIL = 1
_STOPS = 2
_LENGTH = 3
# Its last link: to the TARGET label over the CHILD, from the item of the way BEFORE. If there is no
# such item, PREVIOUS is START or SEED.
_TARGET = 4
_CHILD = 5
_BEFORE = 6
_PREVIOUS = 7
_WAY_SIZE = 8


class WrittenChooser:
    def __init__(self, earley: Earley) -> None:
        tables = earley.scanner.tables
        self._chart = earley.chart
        histories = tables.expansion.order
        assert isinstance(histories, WrittenHistories)
        self._order = histories.choices
        self._between, self._opening = self._order.between, self._order.opening
        self._endings = self._order.endings
        self._cyclic = tables.corners.cyclic
        self._ranking = Ranking(earley) if earley.forked or tables.corners.weighted else None
        self._ways = zeros(32 * _WAY_SIZE)
        self._choices: list[Choices] = [()]  # of each way
        self._best: dict[Key, int] = {}
        self._around: dict[int, int] = {}  # of the nodes that have been chosen
        self._missing: list[Key] = []  # what the present search needs, and is not known yet
        self._least = 0  # of the ways that it has found

    def children(self, top: int) -> list[Child]:
        """As `Chooser.children`."""
        found: list[Child] = []
        around = self._around.pop(top, 0 if self._is_node(top) else _OPEN)
        way = self._find((top, around) if around else top)
        assert way
        if self._is_node(top):
            around = self._inside(top, around)
        ways = self._ways
        while way:
            target, before = ways[way + _TARGET], ways[way + _BEFORE]
            if target != EXIT:
                found.append((target, ways[way + _PREVIOUS], ways[way + _CHILD]))
                if ways[way + _PREVIOUS] == START and around > 0:
                    self._around[ways[way + _CHILD]] = around
                around = 0
            for empty in self._between[ways[before + _TARGET], target][0][::-1] if before else ():
                found.append((empty, 0, NOTHING))
            way = before
        found.reverse()
        return found

    def _find(self, wanted: Key) -> int:
        """A search that lacks something is made again after that, so depth takes no stack."""
        best, missing = self._best, self._missing
        pending: list[Key | None] = [wanted]  # None stands on top of a key that has waited
        while pending:
            key = pending.pop()
            if key is None:
                key = pending.pop()
            elif key in best:
                continue
            assert key is not None
            best[key] = self._least = 0  # a way that leads back here, over empty tokens, is none
            if isinstance(key, tuple):
                self._search(key[0], key[1])
            else:
                self._search(key, 0)
            if not missing:
                best[key] = self._least
                continue
            if self._least:
                self._choices.pop()
            pending.append(key)
            pending.append(None)
            while missing:
                pending.append(missing.pop())
        return best[wanted]

    def _known(self, item: int, around: int) -> int:
        key = (item, around) if around else item
        way = self._best.get(key)
        if way is None:
            self._missing.append(key)
        return way or 0

    def _inside(self, node: int, around: int) -> int:
        """The cyclic rules around the node's children; -1 if it would contain itself."""
        rule = self._label(node) - self._chart.label_count
        if not (self._cyclic and self._cyclic >> rule & 1):
            return 0
        return -1 if around >> rule & 1 else around | 1 << rule

    def _search(self, item: int, around: int) -> None:
        """An item's ways end in a child that has tokens; empty ones go with what follows them."""
        if self._is_node(item):
            if (around := self._inside(item, around)) >= 0:
                self._extend([last for last, _ in self._links(item)], around, EXIT, 0, 0)
            return
        label = self._label(item)
        for previous, child in self._links(item):
            if child == NOTHING and (around != _OPEN or previous == item):
                continue
            node = 0
            if child > PAST:
                node = self._known(child, around if previous == START and around > 0 else 0)
                if not (node or self._missing):
                    continue
            if previous > SEED:
                self._extend([previous], 0, label, child, node)
            elif previous == START and child != PAST:
                turn, choices = self._opening[label]
                head, tail = node if turn else 0, 0 if turn else node
                self._offer(head, choices, tail, label, child, previous)
            else:  # what came before is in the trace, and is the same in all readings
                self._offer(0, (), node, label, child, previous)

    def _extend(self, items: list[int], around: int, target: int, child: int, node: int) -> None:
        """The ways to `target` from these items, and from those that empty children part from
        them."""
        for item in items:
            label = self._label(item)
            if self._chart.symbol[label] >= 0 and self._chart.nullable[self._chart.symbol[label]]:
                for previous, empty in self._links(item):
                    if empty == NOTHING and previous not in items:
                        items.append(previous)
            before = self._known(item, around)
            if before and not self._missing:
                self._offer(before, self._between[label, target][1], node, target, child, 0)

    def _offer(
        self, head: int, choices: Choices, tail: int, target: int, child: int, previous: int
    ) -> None:
        """Keep this way if it is the least so far. That is always the last of all the ways."""
        if self._missing:
            return
        if child == NOTHING:
            choices += self._order.empty(self._chart.symbol[target])
        elif child == PAST and head:  # it is still open, and a rival may have it empty
            choices += (TAKES_TEXT,)
        way = len(self._choices) * _WAY_SIZE
        if way + _WAY_SIZE > len(self._ways):
            self._ways = grown(self._ways, 2 * way)
        ways = self._ways
        stops = tail != 0 and bool(self._endings[self._chart.symbol[target]])
        ways[way + _HEAD], ways[way + _TAIL], ways[way + _STOPS] = head, tail, stops
        ways[way + _LENGTH] = ways[head + _LENGTH] + len(choices) + ways[tail + _LENGTH] + stops
        ways[way + _TARGET], ways[way + _CHILD] = target, child
        ways[way + _BEFORE], ways[way + _PREVIOUS] = 0 if previous else head, previous
        self._choices.append(choices)
        if not self._least:
            self._least = way
            return
        if self._is_less(way, self._least):
            for cell in range(_WAY_SIZE):
                ways[self._least + cell] = ways[way + cell]
            self._choices[self._least // _WAY_SIZE] = choices
        self._choices.pop()

    def _is_less(self, one: int, other: int) -> bool:
        """What is left of each rope is a stack, in which a way is below FIRST, the least choice."""
        ways, chart = self._ways, self._chart
        mine, theirs = [FIRST - one], [FIRST - other]
        while mine and theirs:
            chart.work += 1
            if chart.work > chart.next_check:
                chart.check()
            first, second = mine[len(mine) - 1], theirs[len(theirs) - 1]
            if first == second:
                mine.pop()
                theirs.pop()
            elif first >= FIRST and second >= FIRST:
                return first < second
            elif second >= FIRST or (
                first < FIRST and ways[FIRST - first + _LENGTH] >= ways[FIRST - second + _LENGTH]
            ):
                self._take_apart(mine)
            else:
                self._take_apart(theirs)
        return False

    def _take_apart(self, parts: list[int]) -> None:
        way = FIRST - parts.pop()
        choices = self._choices[way // _WAY_SIZE]
        if self._ways[way + _STOPS]:
            parts.append(STOP)
        if self._ways[way + _TAIL]:
            parts.append(FIRST - self._ways[way + _TAIL])
        for index in range(len(choices) - 1, -1, -1):
            parts.append(choices[index])
        if self._ways[way + _HEAD]:
            parts.append(FIRST - self._ways[way + _HEAD])

    def _links(self, item: int) -> list[Link]:
        return self._chart.links(item) if self._ranking is None else self._ranking.links(item)

    def _label(self, item: int) -> int:
        return self._chart.cells[item + LABEL]

    def _is_node(self, item: int) -> bool:
        return self._label(item) >= self._chart.label_count
