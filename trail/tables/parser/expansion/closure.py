"""Where a thread can go without a token: past empty rules, out of rules, and into their parents.

Each level is closed by itself, and once for all threads. Knows nothing of selections.
"""

from __future__ import annotations

from typing import NamedTuple

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import CLOSE, EMPTY, ENTER, RETURN, Events
from trail.tables.parser.expansion.history import Order
from trail.tables.parser.expansion.routes import Selection, Thread, Tie

Way = tuple[Events, Tie | None]

_MOST_WAYS = 2000  # that are followed among rules that can contain each other


class Ways(NamedTuple):
    """Where one level can go: to a label that needs a token, or out of the level. Of the ways to
    close a rule only the first is taken further, but a label may be reached from several rules."""

    first: int
    onward: list[tuple[int, int, Events, Tie | None]]  # a label, its first terminals, the way
    out: Way | None


def either(one: Tie | None, other: Tie | None) -> Tie | None:
    """The tie to report of a way that has both. One that is not settled must never be lost."""
    return other if one is None or (one.how and other and not other.how) else one


def _entering(way: Way, entry: int) -> Way:
    return (*way[0], (ENTER, entry)), way[1]


class Closure:
    def __init__(self, corners: Corners, order: Order) -> None:
        self._corners = corners
        self._labels = corners.labels
        self._order = order
        self.ways = Memo(self._ways_from)  # by a level's goal and label
        self.steps = Memo(self._steps_from)
        self.prospects = Memo(self._prospects)
        self._parents = Memo[tuple[int, int], list[int]](lambda key: corners.entries_towards(*key))

    def goal_at(self, thread: Thread, level: int) -> int:
        return thread[0] if level == 1 else self._labels.symbol[thread[level - 1]]

    def goals(self, thread: Thread) -> list[int]:
        return [self.goal_at(thread, level) for level in range(1, len(thread))]

    def expected(self, thread: Thread, follow_set: int) -> int:
        """The terminals that can come next, given the `follow_set` of the thread's goal."""
        mask = 0
        for level in range(len(thread) - 1, 0, -1):
            ways = self.ways[self.goal_at(thread, level), thread[level]]
            mask |= ways.first
            if ways.out is None:
                return mask
        return mask | follow_set

    def _prospects(self, selection: Selection) -> tuple[int, tuple[int, ...]]:
        """The terminals that can come next inside the frame, and which of its goals can end."""
        inside, ending, symbol = 0, set(), self._labels.symbol
        for thread in selection.threads:
            for level in range(len(thread) - 1, 0, -1):
                goal = symbol[thread[level - 1]] if level > 1 else thread[0]
                first, _, out = self.ways[goal, thread[level]]
                inside |= first
                if out is None:
                    break
            else:
                ending.add(selection.goals.index(thread[0]))
        return inside, tuple(ending)

    def settle(self, thread: Thread) -> tuple[Thread, Events]:
        """Do now what the thread must do whatever comes next: fewer states, and fewer frames."""
        labels = self._labels
        events: Events = ()
        while labels.follow[label := thread[-1]] == (EXIT,):
            goal, rule = self.goal_at(thread, len(thread) - 1), labels.rule[label]
            parents = self._parents[goal, rule]
            if self._corners.cyclic >> rule & 1:
                break  # `_closings` has to see all of these that close over one text
            if rule != goal and len(parents) == 1:
                thread = (*thread[:-1], parents[0])
                events += ((CLOSE, label), (ENTER, parents[0]))
            elif rule == goal and not parents and len(thread) > 2:
                thread = thread[:-1]
                events += ((CLOSE, label), (RETURN, thread[-1]))
            else:
                break
        return thread, events

    def _steps_from(self, label: int) -> Ways:
        """The ways from a label that stay in its rule, and the one that closes the rule."""
        corners, labels = self._corners, self._labels
        gaps = corners.gaps(label)
        passed = [each for each in gaps if each != EXIT and labels.symbol[each] in corners.nullable]
        ways_in = [target for each in (label, *passed) for target in labels.follow[each]]
        first, onward, out = 0, [], None
        for target, empties in gaps.items():
            events = tuple([(EMPTY, each) for each in empties])
            tie = None
            if passed and ways_in.count(target) > 1:
                tie = Tie((label,), "the earlier of the ways to place empty rules wins")
            if target == EXIT:
                out = (*events, (CLOSE, empties[-1] if empties else label)), tie
            else:
                terminals = corners.reach[labels.symbol[target]] & corners.all_terminals
                first |= terminals
                onward.append((target, terminals, events, tie))
        return Ways(first, onward, out)

    def _ways_from(self, key: tuple[int, int]) -> Ways:
        goal, origin = key
        closed = self._closings(goal, origin)
        first, onward, _ = self.steps[origin]
        onward = list(onward)
        for rule, (events, tie) in closed.items():
            for entry in self._parents[goal, rule]:
                steps = self.steps[entry]
                if steps.onward:
                    first |= steps.first
                    before = (*events, (ENTER, entry))
                    onward += [
                        (target, terminals, before + gap, either(tie, own) if own else tie)
                        for target, terminals, gap, own in steps.onward
                    ]
        return Ways(first, onward, closed.get(goal))

    def _closings(self, goal: int, origin: int) -> dict[int, Way]:
        """The first way to each rule that the level can close now. No way closes a rule twice, as
        that node would contain itself; so among cyclic rules every way has to be followed."""
        cyclic, rule_of = self._corners.cyclic, self._labels.rule
        closed: dict[int, Way] = {}
        pending: list[tuple[int, Way, int]] = [(origin, ((), None), 0)]
        for label, (events, tie), passed in pending:
            if (out := self.steps[label].out) is None:
                continue
            rule, way = rule_of[label], (events + out[0], either(tie, out[1]))
            if passed >> rule & 1:
                events, tie = closed[rule]
                closed[rule] = events, tie or Tie((label,), "no node may contain itself")
                continue
            crowded = passed and len(pending) > _MOST_WAYS
            if crowded:
                way = way[0], Tie((label,), "")
            best = self._first(origin, closed[rule], way) if rule in closed else way
            # A rule is gone over again only if its way has got better, or has come into doubt.
            changed, closed[rule] = best != closed.get(rule), best
            for entry in self._parents[goal, rule]:
                if cyclic >> rule & cyclic >> rule_of[entry] & 1:
                    if changed or not crowded:
                        pending.append((entry, _entering(way, entry), passed | 1 << rule))
                elif changed:
                    pending.append((entry, _entering(best, entry), 0))
        return closed

    def _first(self, origin: int, known: Way, new: Way) -> Way:
        """Of two ways to close one rule."""
        order, tie = self._order, either(known[1], new[1])
        if known[0] == new[0] or (tie and not tie.how):
            return known[0], tie
        start = order.any_past(origin)
        pasts = order.after(start, known[0]), order.after(start, new[0])
        keep, how = order.compare(((), ()), *pasts, ()) or (True, "")
        events, tie = known if keep else new
        return events, either(tie, Tie((events[-1][1],), how))
