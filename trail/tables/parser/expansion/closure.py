# cython: wraparound=True, binding=False, auto_pickle=False
"""Where a thread can go without a token: past empty rules, out of rules, and into their parents.

Each level is closed by itself, and once for all threads. Knows nothing of selections.
"""

from __future__ import annotations

from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import CLOSE, EMPTY, ENTER, RETURN, Events
from trail.tables.parser.expansion.history import Order
from trail.tables.parser.expansion.routes import Onward, Selection, Thread, Tie, Way, Ways

_JUST_EXIT = (EXIT,)
_MOST_WAYS = 2000  # that are followed among rules that can contain each other


def either(one: Tie | None, other: Tie | None) -> Tie | None:
    """The tie to report of a way that has both. One that is not settled must never be lost."""
    return other if one is None or (one.how and other and not other.how) else one


def _entering(way: Way, entry: int) -> Way:
    return way[0] + ((ENTER, entry),), way[1]


class Closure:
    def __init__(self, corners: Corners, order: Order) -> None:
        self._corners = corners
        labels = corners.labels
        self._symbol, self._follow, self._rule = labels.symbol, labels.follow, labels.rule
        self._reach, self._nullable = corners.reach, corners.nullable
        self._all_terminals = corners.all_terminals
        self._order = order
        self._ways: dict[tuple[int, int], Ways] = {}
        self._above: dict[tuple[int, int], Ways] = {}  # by a goal and a rule that has closed
        self._steps: dict[int, Ways] = {}
        self._parents: dict[tuple[int, int], tuple[int, ...]] = {}

    def ways(self, goal: int, label: int) -> Ways:
        """Those of a level."""
        ways = self._ways.get((goal, label))
        if ways is None:
            ways = self._ways[goal, label] = self._ways_from(goal, label)
        return ways

    def steps(self, label: int) -> Ways:
        """The ways from a label that stay in its rule, and the one that closes the rule."""
        steps = self._steps.get(label)
        if steps is None:
            steps = self._steps[label] = self._steps_from(label)
        return steps

    def parents(self, goal: int, symbol: int) -> tuple[int, ...]:
        """As `Corners.entries_towards`."""
        parents = self._parents.get((goal, symbol))
        if parents is None:
            parents = self._parents[goal, symbol] = self._corners.entries_towards(goal, symbol)
        return parents

    def goal_at(self, thread: Thread, level: int) -> int:
        return thread[0] if level == 1 else self._symbol[thread[level - 1]]

    def goals(self, thread: Thread) -> list[int]:
        return [self.goal_at(thread, level) for level in range(1, len(thread))]

    def expected(self, thread: Thread, follow_set: int) -> int:
        """The terminals that can come next, given the `follow_set` of the thread's goal."""
        mask = 0
        for level in range(len(thread) - 1, 0, -1):
            ways = self.ways(self.goal_at(thread, level), thread[level])
            mask |= ways.first
            if ways.out is None:
                return mask
        return mask | follow_set

    def inside(self, selection: Selection) -> int:
        """The terminals that can come next inside the frame. This sets its `ending` too."""
        if selection.inside >= 0:
            return selection.inside
        inside, ending = 0, set()
        for thread in selection.threads:
            for level in range(len(thread) - 1, 0, -1):
                ways = self.ways(self.goal_at(thread, level), thread[level])
                inside |= ways.first
                if ways.out is None:
                    break
            else:
                ending.add(selection.goals.index(thread[0]))
        selection.ending, selection.inside = tuple(ending), inside
        return inside

    def settle(self, thread: Thread) -> tuple[Thread, Events]:
        """Do now what the thread must do whatever comes next: fewer states, and fewer frames."""
        events: Events = ()
        while self._follow[thread[-1]] == _JUST_EXIT:
            label = thread[-1]
            goal, rule = self.goal_at(thread, len(thread) - 1), self._rule[label]
            parents = self.parents(goal, rule)
            if self._corners.cyclic >> rule & 1:
                break  # `_closings` has to see all of these that close over one text
            if rule != goal and len(parents) == 1:
                thread = thread[:-1] + (parents[0],)
                events += ((CLOSE, label), (ENTER, parents[0]))
            elif rule == goal and not parents and len(thread) > 2:
                thread = thread[:-1]
                events += ((CLOSE, label), (RETURN, thread[-1]))
            else:
                break
        return thread, events

    def _steps_from(self, label: int) -> Ways:
        gaps = self._corners.gaps(label)
        passed = [each for each in gaps if each != EXIT and self._symbol[each] in self._nullable]
        ways_in: dict[int, int] = {}
        for each in [label, *passed] if passed else ():
            for target in self._follow[each]:
                ways_in[target] = ways_in.get(target, 0) + 1
        first, out = 0, None
        onward: list[Onward] = []
        for target, empties in gaps.items():
            events = tuple([(EMPTY, each) for each in empties]) if empties else ()
            tie = None
            if passed and ways_in[target] > 1:
                tie = Tie((label,), "the earlier of the ways to place empty rules wins")
            if target == EXIT:
                out = (*events, (CLOSE, empties[-1] if empties else label)), tie
            else:
                terminals = self._reach[self._symbol[target]] & self._all_terminals
                first |= terminals
                onward.append((target, terminals, events, tie))
        return Ways(first, tuple(onward), out)

    def _ways_from(self, goal: int, origin: int) -> Ways:
        steps = self.steps(origin)
        if steps.out is None:
            return steps
        closing, tie = steps.out
        above = None if tie else self._above.get((goal, self._rule[origin]))
        if above is None:
            above = self._ways_above(goal, origin, len(closing))
        out = above.out and (closing + above.out[0], above.out[1])
        ways = Ways(steps.first | above.first, steps.onward, out)
        ways.closing, ways.above = closing, above.onward
        return ways

    def _ways_above(self, goal: int, origin: int, skipped: int) -> Ways:
        """The ways once the origin's own rule is closed, less the first events, which do that."""
        closed = self._closings(goal, origin)
        first, is_tied = 0, False
        onward: list[Onward] = []
        for rule, (events, tie) in closed.items():
            is_tied = is_tied or tie is not None
            for entry in self.parents(goal, rule):
                steps = self.steps(entry)
                first |= steps.first
                for target, terminals, gap, own in steps.onward:
                    way = events[skipped:] + ((ENTER, entry),) + gap
                    onward.append((target, terminals, way, either(tie, own)))
        out = closed.get(goal)
        above = Ways(first, tuple(onward), out and (out[0][skipped:], out[1]))
        if not is_tied:  # how a tie is settled may depend on the origin
            self._above[goal, self._rule[origin]] = above
        return above

    def _closings(self, goal: int, origin: int) -> dict[int, Way]:
        """The first way to each rule that the level can close now. No way closes a rule twice, as
        that node would contain itself; so among cyclic rules every way has to be followed."""
        cyclic, rule_of = self._corners.cyclic, self._rule
        closed: dict[int, Way] = {}
        pending: list[tuple[int, Way, int]] = [(origin, ((), None), 0)]
        for label, (events, tie), passed in pending:
            if (out := self.steps(label).out) is None:
                continue
            rule, way = rule_of[label], (events + out[0], either(tie, out[1]))
            if passed and passed >> rule & 1:
                events, tie = closed[rule]
                closed[rule] = events, tie or Tie((label,), "no node may contain itself")
                continue
            crowded = passed and len(pending) > _MOST_WAYS
            if crowded:
                way = way[0], Tie((label,), "")
            best = self._first(origin, closed[rule], way) if rule in closed else way
            # A rule is gone over again only if its way has got better, or has come into doubt.
            changed, closed[rule] = best != closed.get(rule), best
            for entry in self.parents(goal, rule):
                if cyclic and cyclic >> rule & cyclic >> rule_of[entry] & 1:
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
        mine, theirs = order.after(start, known[0]), order.after(start, new[0])
        keep, how = order.compare(((), ()), mine, theirs, ()) or (True, "")
        events, tie = known if keep else new
        return events, either(tie, Tie((events[-1][1],), how))
