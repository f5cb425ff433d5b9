"""The rules as a backtracking matcher reads them: from each point, its branches in written order.

A *point* is a place on one level: a label, and the goal of the level. The variants of a rule are
one rule to the order, so they are followed side by side, and a point has a label for each. Left
recursion is a loop, as `written_order.py` has it: a level starts with a node that is no turn.
"""

from __future__ import annotations

from collections.abc import Iterable

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import CALL, CLOSE, ENTER, RETURN, TOKEN, Events, child
from trail.tables.parser.expansion.written_order import LAST, WrittenOrder
from trail.tables.parser.step_building import Steps

# What a branch does.
TAKE = 0  # the next token
DESCEND = 1  # into a new level
GO_ON = 2  # on this level: close a node, or begin a turn with it
ASCEND = 3  # to the level's caller

Places = frozenset[tuple[int, int]]  # goals, each with a label or the complement of a closed rule

Branch = tuple[int, int, int, int]
"""What it does, its step for the trace, and the point that it leads to. A DESCEND also has the
point that waits, and for an ASCEND the point stands for the goals that have ended."""


class Unordered(Exception):
    """Two ways on that would build different trees have the same place in the order."""


class Branches:
    """Points are numbered. The lock is needed only to number them."""

    def __init__(self, corners: Corners, order: WrittenOrder, steps: Steps) -> None:
        self._corners = corners
        self._labels = corners.labels
        self._order = order
        self._steps = steps
        self._places: list[Places] = []
        self._numbers: dict[Places, int] = {}
        self.repeatable: list[
            bool
        ] = []  # by point: whether it can come again with no token between
        self.viable = Memo(self._viable)  # by a point and the next terminal
        self.resumed = Memo(self._resumed)  # by the point that waits and that of the ASCEND
        self._every = Memo(self._every_branch)
        entries = filter(order.recursive, corners.prefix)
        self.usable = not (corners.cyclic or corners.weighted or any(map(self._is_odd, entries)))

    def _is_odd(self, entry: int) -> bool:
        """Whether this turn comes with no token to a label that its rule has another such way to.
        The order allows just one of those ways, and backtracking may find the other first."""
        corners, labels = self._corners, self._labels

        def reached(label: int) -> set[int]:
            is_empty = label != EXIT and labels.symbol[label] in corners.nullable
            return {label, *(corners.ahead(label) if is_empty else ())}

        own, firsts = reached(entry), labels.follow[labels.start[labels.rule[entry]]]
        return any(own & reached(each) for each in firsts if each != entry)

    def start(self, rule: int) -> int:
        return self._point([(self._labels.root, self._labels.entrance[rule])])

    def _point(self, given: Iterable[tuple[int, int]]) -> int:
        places, labels = frozenset(given), self._labels
        with self._steps.lock:
            if places not in self._numbers:
                self._numbers[places] = len(self._places)
                self._places.append(places)
                symbols = [
                    goal if labels.symbol[at] < 0 else labels.symbol[at]
                    for goal, at in places
                    if at >= 0
                ]
                self.repeatable.append(not self._corners.nullable.isdisjoint(symbols))
            return self._numbers[places]

    def _viable(self, key: tuple[int, int]) -> tuple[Branch, ...]:
        point, terminal = key
        return tuple([branch for ahead, branch in self._every[point] if ahead >> terminal & 1])

    def _resumed(self, key: tuple[int, int]) -> tuple[int, int]:
        """The step that puts the child in its place, and the point after it."""
        waiting, ended = (self._places[each] for each in key)
        goals = {goal for goal, _ in ended}
        places = [each for each in waiting if self._labels.symbol[each[1]] in goals]
        return self._step(((RETURN, places[0][1]),)), self._point(places)

    def _every_branch(self, point: int) -> list[tuple[int, Branch]]:
        """In order, each after the terminals that could come next on it."""
        options: dict[int, list[tuple[int, int, int]]] = {}  # the goal, from where, and to where
        for goal, at in sorted(self._places[point]):
            for rank, target in self._options(goal, at):
                options.setdefault(rank, []).append((goal, at, target))
        return [self._branch(options[rank]) for rank in sorted(options)]

    def _options(self, goal: int, at: int) -> list[tuple[int, int]]:
        """The labels that can come next, or EXIT, each after its place in the order."""
        labels, order = self._labels, self._order
        if at < 0:
            turns = filter(order.recursive, self._corners.entries_towards(goal, ~at))
            kin = [each for each in turns if labels.rule[each] in order.group[goal]]
            onward = [(order.first_choice(labels.rule[each], each), each) for each in kin]
            return onward + [(LAST, EXIT)] * (~at == goal)
        if labels.symbol[at] >= 0 or goal == labels.root:
            return list(enumerate(labels.follow[at]))
        return [
            (order.first_choice(labels.rule[at], each), each)
            for each in labels.follow[at]
            if each == EXIT or not order.recursive(each)
        ]

    def _branch(self, options: list[tuple[int, int, int]]) -> tuple[int, Branch]:
        labels, corners = self._labels, self._corners
        if len({self._look(at, target) for _, at, target in options}) > 1:
            raise Unordered
        _, at, target = options[0]
        if target == EXIT:
            rules = [(goal, ~labels.rule[own] if own >= 0 else own) for goal, own, _ in options]
            ahead = _union(corners.followers[~rule] for _, rule in rules)
            if at < 0:
                return ahead, (ASCEND, 0, self._point(rules), 0)
            return ahead, (GO_ON, self._step(((CLOSE, at),)), self._point(rules), 0)
        onward = self._point((goal, each) for goal, _, each in options)
        if at < 0:
            return -1, (GO_ON, self._step(((ENTER, target),)), onward, 0)
        symbols = {labels.symbol[each] for _, _, each in options}
        if labels.is_terminal(terminal := labels.symbol[target]):
            return 1 << terminal, (TAKE, self._step(child(target, [(TOKEN, terminal)])), onward, 0)
        starts = [
            (goal, labels.start[rule])
            for goal in symbols
            for rule in self._order.group[goal]
            if corners.reach[goal] >> rule & 1
        ]
        ahead = _union(
            corners.reach[each] | corners.followers[each] * (each in corners.nullable)
            for each in symbols
        )
        return ahead, (DESCEND, self._step(((CALL, 0),)), self._point(starts), onward)

    def _look(self, at: int, target: int) -> object:
        """All that the tree shows of an option."""
        labels = self._labels
        if target != EXIT:
            symbol = labels.symbol[target]
            kind = symbol if labels.is_terminal(symbol) else labels.name(symbol)
            return at < 0, kind, labels.annotation[target]
        if at < 0:
            return None
        rule = labels.rules[labels.rule[at]]
        return rule.kind, rule.visible, rule.collapses, rule.atomic, labels.alias[at]

    def _step(self, events: Events) -> int:
        return self._steps.replay(events)


def _union(masks: Iterable[int]) -> int:
    union = 0
    for mask in masks:
        union |= mask
    return union
