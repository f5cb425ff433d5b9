"""Where to look for threads that another is sure to beat, so that ambiguity does not pile up.

In a selection: beside a thread that has a rule embedded in itself. Under the stack's top: where a
token could end the frame and go to an enclosing rule of a kind that is open inside the frame too,
as an `else` could. Such a token is *contested*. A state lists the selections on the stack that
could take a contested token, so that it can stay in the frame without a look at the stack.
"""

from __future__ import annotations

from itertools import islice

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.closure import Closure
from trail.tables.parser.dominance import Dominance, Runner
from trail.tables.parser.history import Order, stacked
from trail.tables.parser.routes import Route, Selection, SelectionKey, Thread, Tie

Enclosing = frozenset[SelectionKey]

_MOST_PAIRS = 256  # that are tried in one selection


class Pruning:
    def __init__(self, corners: Corners, closure: Closure, order: Order) -> None:
        self._corners = corners
        self._labels = corners.labels
        self._closure = closure
        self._order = order
        self._dominance = Dominance(corners, closure, order)
        self._edges = Memo(self._edge)
        self._extensions = Memo(self._extensions_of)
        self._stays = Memo(self._stays_against)
        self.takes = Memo(self._takes)

    def without_beaten(self, callers: list[Route]) -> list[Route]:
        """Of routes that are at a call, inside the next token, those that may yet come first."""
        nested = [n for n, caller in enumerate(callers) if self._is_nested(caller.thread)]
        pairs = (
            (one, other)
            for one in nested
            for other, caller in enumerate(callers)
            if caller.thread[0] == callers[one].thread[0]
            and len(caller.thread) < len(callers[one].thread)
        )
        left = dict(enumerate(callers))
        for pair in islice(pairs, _MOST_PAIRS):
            for rival, suspect in (pair, pair[::-1]):
                if rival in left and suspect in left:
                    runners = self._runner(callers[rival]), self._runner(callers[suspect])
                    if tie := self._dominance.beats(*runners):
                        del left[suspect]
                        left[rival] = callers[rival]._replace(tie=tie)
        return list(left.values())

    def _is_nested(self, thread: Thread) -> bool:
        name, rule = self._labels.name, self._labels.rule
        return len(thread) > 2 and len({name(rule[at]) for at in thread[1:]}) < len(thread) - 1

    def _runner(self, route: Route) -> Runner:
        return Runner(self._stack(route.thread), route.rank, route.history)

    def _stack(self, thread: Thread) -> tuple[tuple[int, int], ...]:
        return tuple(zip(self._closure.goals(thread), thread[1:], strict=True))

    def staying_wins(
        self, selection: Selection, terminals: int, goal: int, enclosing: Enclosing
    ) -> Tie | None:
        """Whether taking the token inside the frame beats every way to take it in one of these."""
        found = None
        for below in enclosing:
            wins, tie = self._stays[selection, terminals, goal, below]
            if not wins:
                return None
            found = found or tie
        return found

    def _stays_against(
        self, key: tuple[Selection, int, int, SelectionKey]
    ) -> tuple[bool, Tie | None]:
        """The frames between are left out. The token can pass through them, so a reading that stays
        can later end them just as one that leaves does now."""
        selection, terminals, goal, callers = key
        order, below = self._order, Selection(callers)
        staying: dict[int, list[Runner]] = {}
        leaving: list[tuple[int, Runner]] = []
        for caller, outer in enumerate(below.threads):
            called = self._labels.symbol[outer[-1]]
            for index, inner in enumerate(selection.threads):
                if inner[0] != goal:
                    continue
                history = stacked(
                    order.history_in(below, caller), order.history_in(selection, index)
                )
                rank = below.ranks[caller], selection.ranks[index]
                start = Runner(self._stack(outer) + self._stack(inner), rank, history)
                for runner in self._dominance.advance(start, terminals):
                    runner = runner._replace(history=order.calling(runner.history))
                    if len(runner.stack) >= len(outer):
                        staying.setdefault(called, []).append(runner)
                    elif runner.stack:
                        leaving.append((called, runner))
        tie = None
        for called, suspect in leaving:
            proofs = (self._dominance.beats(rival, suspect) for rival in staying.get(called, ()))
            if not (tie := next(filter(None, proofs), None)):
                return False, None
        return True, tie

    def _takes(self, caller: Thread) -> tuple[int, int, bool]:
        """What a thread can take once its callee has ended: the contested terminals, the others,
        and whether it can end too."""
        labels, closure = self._labels, self._closure
        contested = others = 0
        for level in range(len(caller) - 1, 0, -1):
            ways = closure.ways[closure.goal_at(caller, level), caller[level]]
            extensions = self._extensions[labels.symbol[caller[-1]]] if ways.first else {}
            if not ways.first & extensions.get("", 0):
                others |= ways.first
            else:
                for label, first, _, _ in ways.onward:
                    inside = extensions.get(labels.name(labels.rule[label]), 0)
                    contested |= first & inside
                    others |= first & ~inside
            if ways.out is None:
                break
        return contested, others, ways.out is not None

    def _extensions_of(self, goal: int) -> dict[str, int]:
        """The terminals with which a finished goal could go on, by the kind of rule that would take
        them; under "", all of them. This only says where a proof is worth trying."""
        found: dict[str, int] = {}
        rules, seen = [goal], {goal}
        for rule in rules:
            tails, extensions = self._edges[rule]
            rules += tails - seen
            seen |= tails
            for kind, terminals in extensions:
                found[kind] = found.get(kind, 0) | terminals
                found[""] = found.get("", 0) | terminals
        return found

    def _edge(self, rule: int) -> tuple[set[int], list[tuple[str, int]]]:
        """The rules that this one can end with, and what can extend it by itself."""
        labels, corners, steps = self._labels, self._corners, self._closure.steps
        tails: set[int] = set()
        own = 0
        label = labels.start[rule] - 1  # a rule's labels are numbered just before its start
        while label >= 0 and labels.rule[label] == rule:
            follow = labels.follow[label]
            if EXIT in follow or any(labels.symbol[each] in corners.nullable for each in follow):
                first, _, out = steps[label]
                if out is not None:
                    own |= first
                    tails.update([labels.symbol[label]] * (labels.symbol[label] in labels.rules))
            label -= 1
        loops = corners.entries_towards(rule, rule)
        extensions = [(rule, own), *((labels.rule[at], steps[at].first) for at in loops)]
        return tails, [(labels.name(each), first) for each, first in extensions if first]
