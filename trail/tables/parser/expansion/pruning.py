# cython: wraparound=True, binding=False, auto_pickle=False
"""Where to look for threads that another is sure to beat, so that ambiguity does not pile up.

In a selection: beside a thread that has a rule embedded in itself. Under the stack's top: where a
token could end the frame and go to an enclosing rule, or else extend what is inside the frame, as
an `else` could. Such a token is *contested*. A state lists the selections on the stack that
could take a contested token, so that it can stay in the frame without a look at the stack.
"""

from __future__ import annotations

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.expansion.closure import Closure
from trail.tables.parser.expansion.dominance import Dominance, Runner
from trail.tables.parser.expansion.history import Order, stacked
from trail.tables.parser.expansion.routes import Route, Selection, SelectionKey, Thread, Tie

Enclosing = frozenset[SelectionKey]
_ByCallee = dict[int, list[Runner]]  # by the rule that the thread below waits for

_MOST_PAIRS = 256  # that are tried in one selection


class Pruning:
    def __init__(self, corners: Corners, closure: Closure, order: Order) -> None:
        self._corners = corners
        self._labels = corners.labels
        self._closure = closure
        self._order = order
        self._dominance = Dominance(corners, closure, order)
        self.for_charts = Dominance(corners, closure, order)  # with a budget of its own
        self._edges = Memo(self._edge)
        self._extensions = Memo(self._extensions_of)
        self._stays = Memo(self._stays_against)
        self._nested = Memo(self._is_nested)
        self.leaving_wins = Memo(self._leaving_wins)
        self.takes = Memo(self._takes)

    def without_beaten(self, callers: list[Route], terminals: int) -> list[Route]:
        """Of routes that are at a call, inside the next token, those that may yet come first."""
        self._dominance.earn()
        if len(callers) < 2 or not self._dominance.has_room():
            return callers
        pairs = self._suspicious_pairs(callers)
        if not pairs:
            return callers
        left = dict(enumerate(callers))
        runners = [self._runner(each) for each in callers]
        for pair in pairs:
            for rival, suspect in (pair, pair[::-1]):
                if rival not in left or suspect not in left:
                    break
                if tie := self._dominance.beats(runners[rival], runners[suspect], terminals):
                    del left[suspect]
                    left[rival] = callers[rival].tied(tie)
        return list(left.values())

    def _suspicious_pairs(self, callers: list[Route]) -> list[tuple[int, int]]:
        # Threads that never meet would also drift apart in weight, and make ever more states.
        weighed = self._order.is_weighted and len({r.history[0] for r in callers if r.history}) > 1
        pairs = []
        for one, suspect in enumerate(callers):
            if not (weighed or (len(suspect.thread) > 2 and self._nested[suspect.thread])):
                continue
            for other, rival in enumerate(callers):
                is_before = other < one if weighed else len(rival.thread) < len(suspect.thread)
                if is_before and rival.thread[0] == suspect.thread[0]:
                    pairs.append((one, other))
            if len(pairs) >= _MOST_PAIRS:
                break
        return pairs[:_MOST_PAIRS]

    def _is_nested(self, thread: Thread) -> bool:
        name, rule = self._labels.name, self._labels.rule
        return len({name(rule[at]) for at in thread[1:]}) < len(thread) - 1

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
        selection, terminals, goal, below = key
        staying, leaving = self._runners(selection, terminals, Selection(below), goal)
        return self._beat_all(staying, leaving, terminals)

    def _leaving_wins(self, key: tuple[Selection, int, Selection]) -> Tie | None:
        """Whether the frame right below has a better way to take the token than any inside."""
        selection, terminals, below = key
        staying, leaving = self._runners(selection, terminals, below, None)
        return self._beat_all(leaving, staying, terminals)[1]

    def _runners(
        self, selection: Selection, terminals: int, below: Selection, goal: int | None
    ) -> tuple[_ByCallee, _ByCallee]:
        """The ways to take a token inside the frame, and in the one `below`. With a `goal`, its
        threads are put on every thread below; else each is put on those that called its own."""
        order = self._order
        staying: _ByCallee = {}
        leaving: _ByCallee = {}
        for caller, outer in enumerate(below.threads):
            called = self._labels.symbol[outer[-1]]
            for index, inner in enumerate(selection.threads):
                if inner[0] != (called if goal is None else goal):
                    continue
                history = stacked(
                    order.history_in(below, caller), order.history_in(selection, index)
                )
                rank = below.ranks[caller], selection.ranks[index]
                start = Runner(self._stack(outer) + self._stack(inner), rank, history)
                for runner in self._dominance.advance(start, terminals):
                    if runner.stack:
                        side = staying if len(runner.stack) >= len(outer) else leaving
                        calling = runner.having(order.calling(runner.history))
                        side.setdefault(called, []).append(calling)
        return staying, leaving

    def _beat_all(
        self, rivals: _ByCallee, suspects: _ByCallee, terminals: int
    ) -> tuple[bool, Tie | None]:
        tie = None
        for called, runners in suspects.items():
            for suspect in runners:
                for rival in rivals.get(called, ()):
                    if tie := self._dominance.beats(rival, suspect, terminals):
                        break
                else:
                    return False, None
        return True, tie

    def _takes(self, caller: Thread) -> tuple[int, int, bool]:
        """What a thread can take once its callee has ended: the contested terminals, the others,
        and whether it can end too."""
        terminals = self._closure.expected(caller, ~self._corners.all_terminals)
        can_end, terminals = terminals < 0, terminals & self._corners.all_terminals
        contested = terminals and terminals & self._extensions[self._labels.symbol[caller[-1]]]
        return contested, terminals & ~contested, can_end

    def _extensions_of(self, goal: int) -> int:
        """The terminals with which a finished goal could go on. This only says where a proof is
        worth trying, so it need not be exact."""
        found = 0
        rules, seen = [goal], {goal}
        for rule in rules:
            tails, terminals = self._edges[rule]
            rules += tails - seen
            seen |= tails
            found |= terminals
        return found

    def _edge(self, rule: int) -> tuple[set[int], int]:
        """The rules that this one can end with, and the terminals that can extend it by itself."""
        labels, closure, nullable = self._labels, self._closure, self._corners.nullable
        symbol, follow = labels.symbol, labels.follow
        # A rule's labels are numbered just before its start.
        own = range(labels.start.get(rule - 1, -1) + 1, labels.start[rule])
        last = {
            symbol[label]
            for label in own
            if EXIT in follow[label]
            or (
                not nullable.isdisjoint([symbol[each] for each in follow[label]])
                and closure.steps(label).out
            )
        }
        # Another alternative may go on from the same symbol, as `if c s else s` does from `if c s`.
        extending = [label for label in own if symbol[label] in last]
        terminals = 0
        for label in [*extending, *closure.parents(rule, rule)]:
            terminals |= closure.steps(label).first
        return {each for each in last if each in labels.rules}, terminals
