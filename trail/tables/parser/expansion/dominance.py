# cython: wraparound=True, binding=False, auto_pickle=False
"""Proves that a thread can be dropped before it meets its rival: whatever text it could go on to
read, the rival can read too, and comes first.

Threads that differ lower in the stack may meet only at the end of the text, and until then each
`else` or `+` would add more of them. The proof runs the two side by side over *symbols*, not text:
a child that the *suspect* takes whole, the rival must be able to take too, and only where it cannot
is the child taken apart. That makes each stack a finite automaton, as a rule. The proof fails if
the suspect can ever be left alone, or win where the two meet. What is dropped adds no sentence, so
the terminals that are expected stay the same.
"""

from __future__ import annotations

from operator import attrgetter

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import RETURN, Events
from trail.tables.parser.expansion.closure import Closure
from trail.tables.parser.expansion.history import Order, stacked
from trail.tables.parser.expansion.routes import History, Tie

# Work is counted in runners, at a few microseconds each.
_MOST_RUNNERS = 48  # in one state
_MOST_WORK = 8_000  # in one proof
_MOST_WASTE = 20_000  # in all that fail
_MOST_IN_ALL = 100_000
_EARNED = 4
_MOST_GROWTH = 4  # levels; a proof whose stacks go on growing will not end

Stack = tuple[tuple[int, int], ...]  # the goal and the label of each level


class Runner:
    """A thread in a proof. Its levels name their goals, so that some can be left out between."""

    def __init__(
        self, stack: Stack, rank: tuple[int, ...], history: History | None, suspect: bool = False
    ) -> None:
        self.stack = stack
        self.rank = rank
        self.history = history
        self.suspect = suspect

    def having(self, history: History | None) -> Runner:
        return Runner(self.stack, self.rank, history, self.suspect)


State = tuple[tuple[Stack, tuple[int, ...], History | None, bool], ...]  # the fields of runners

_STACK = attrgetter("stack")


class _Undecided(Exception):
    """The proof cannot go on."""


def _depth(state: State) -> int:
    return max([len(fields[0]) for fields in state])


def _levelled(runners: list[Runner], widest: int) -> list[Runner]:
    """Keeps weights from drifting apart for ever. It only helps the suspects, so a proof holds."""
    least = max([each.history[0] for each in runners if each.history], default=0) - widest
    kept = []
    for runner in runners:
        if not runner.history or runner.history[0] >= least:
            kept.append(runner)
        elif runner.suspect:
            kept.append(runner.having((least, *runner.history[1:])))
    return kept


class Dominance:
    def __init__(self, corners: Corners, closure: Closure, order: Order) -> None:
        self._labels = corners.labels
        self._symbol, self._reach = corners.labels.symbol, corners.reach
        self._all_terminals = corners.all_terminals
        self._closure = closure
        self._order = order
        self._work = self._waste = self._total = 0
        self._spared = False  # whether the present proof has left a rival out
        self._proved: dict[State, str | None] = {}  # how the suspects lose; None if they may not
        self._next = Memo(self._next_terminals)
        self._covers = Memo(self._includes)

    def beats(self, rival: Runner, suspect: Runner, terminals: int) -> Tie | None:
        """Both are at a call, inside a token that is one of these terminals."""
        if rival.history is None or suspect.history is None or not self.has_room():
            return None
        # The levels that both have, with one past, change nothing; without them proofs are shared.
        mine, theirs = rival.history[1], suspect.history[1]
        shared = 0
        while shared < min(len(mine), len(theirs)) - 1 and mine[shared] == theirs[shared]:
            shared += 1
        if rival.rank != suspect.rank:
            shared = 0  # their records were numbered apart
        if rival.stack[0][0] != suspect.stack[0][0]:
            return None
        pair = [
            Runner(rival.stack[shared:], rival.rank, (rival.history[0], mine[shared:], ()), False),
            Runner(
                suspect.stack[shared:],
                suspect.rank,
                (suspect.history[0], theirs[shared:], ()),
                True,
            ),
        ]
        try:
            starts = self._after_children(pair, terminals, False)
            proofs = [self._prove(self._state(runners)) for runners in starts]
        except _Undecided:
            self._waste += 1  # so that trying pairs is never free
            return None
        return Tie((rival.stack[-1][1], suspect.stack[-1][1]), proofs[0])

    def _prove(self, start: State) -> str:
        """Why the suspects of this state lose."""
        if start not in self._proved and self.has_room():
            self._work, self._spared = 0, False
            # Rivals that open a rule to take a child are seldom needed, and multiply. So at first
            # they are left out wherever another takes that child as it is.
            if not (self._succeeds(start, True) or (self._spared and self._succeeds(start, False))):
                self._proved[start] = None
                self._waste += self._work
            self._total += self._work
        if (how := self._proved.get(start)) is None:
            raise _Undecided
        return how

    def earn(self) -> None:
        """A new step is being built. So a large grammar never runs out of proofs for good."""
        self._waste, self._total = max(0, self._waste - _EARNED), max(0, self._total - _EARNED)

    def has_room(self) -> bool:
        return self._waste < _MOST_WASTE and self._total < _MOST_IN_ALL

    def _succeeds(self, start: State, sparing: bool) -> bool:
        try:
            self._search(start, sparing)
        except _Undecided:
            return False
        return True

    def _search(self, start: State, sparing: bool) -> None:
        seen: set[State] = set()
        how, deepest = "", _depth(start) + _MOST_GROWTH
        pending: list[list[Runner]] = [[]]
        for runners in pending:
            state = self._state(runners) if seen else start
            if state in seen:
                continue
            seen.add(state)
            if state in self._proved:
                known = self._prove(state)
                how = how or known
                continue
            if self._work > _MOST_WORK or _depth(state) > deepest:
                raise _Undecided
            callers, reason = self._callers(state)
            how = how or reason
            pending += self._after_children(callers, -1, sparing)
        self._proved.update(dict.fromkeys(seen, how or "the better tokens win"))

    def _callers(self, state: State) -> tuple[list[Runner], str]:
        """The calls that can come next, each with the first runner to it; and why a suspect has
        lost, if one has."""
        best: dict[Stack, Runner] = {}
        how = ""
        for stack, rank, history, suspect in state:
            for onward in self.advance(Runner(stack, rank, history, suspect), -1):
                self._work += 1
                other = best.setdefault(onward.stack, onward)
                if other is not onward:
                    goals = [goal for goal, _ in onward.stack]
                    ranks = onward.rank, other.rank
                    outcome = self._order.compare(ranks, onward.history, other.history, goals)
                    if outcome is None:
                        raise _Undecided
                    best[onward.stack] = onward if outcome[0] else other
                    how = how or (outcome[1] if onward.suspect != other.suspect else "")
        if (leaving := best.pop((), None)) and leaving.suspect:
            raise _Undecided
        return [each.having(self._order.calling(each.history)) for each in best.values()], how

    def _after_children(
        self, callers: list[Runner], terminals: int, sparing: bool
    ) -> list[list[Runner]]:
        """The runners after each child that a suspect can begin with one of the terminals."""
        rivals = [each for each in callers if not each.suspect]
        return [
            self._after_child(child, suspects, rivals, sparing)
            for child, suspects in self._children(callers, rivals, terminals).items()
        ]

    def _children(
        self, callers: list[Runner], rivals: list[Runner], terminals: int
    ) -> dict[int, list[Runner]]:
        """The suspects, by the largest children that a rival can take too."""
        startable = 0
        for rival in rivals:
            startable |= self._reach[self._called(rival)]
        suspects: dict[int, list[Runner]] = {}
        for suspect in callers:
            if not suspect.suspect:
                continue
            goal = self._called(suspect)
            if self._reach[goal] & self._all_terminals & terminals & ~startable:
                raise _Undecided
            if self._can_take(rivals, startable, goal):
                suspects.setdefault(goal, []).append(suspect)
                continue
            # The rules that are taken apart here are put together again by the closure.
            rules = [goal]
            for rule in rules:
                for entry, first, _, _ in self._closure.steps(self._labels.start[rule]).onward:
                    self._work += 1
                    if not first & terminals:
                        continue
                    if self._can_take(rivals, startable, child := self._symbol[entry]):
                        suspects.setdefault(child, []).append(self._entered(suspect, entry))
                    elif child not in rules:
                        rules.append(child)
        return suspects

    def _can_take(self, rivals: list[Runner], startable: int, child: int) -> bool:
        if startable >> child & 1:
            return True
        return any([self._covers[self._called(rival), child] for rival in rivals])

    def _after_child(
        self, child: int, runners: list[Runner], rivals: list[Runner], sparing: bool
    ) -> list[Runner]:
        whole, opening = [], []
        for rival in rivals:
            called = self._called(rival)
            if called == child or self._covers[called, child]:
                whole.append(rival)
            elif self._reach[called] >> child & 1:
                opening.append(rival)
        if sparing and whole and opening:
            self._spared, opening = True, []
        runners += whole
        for rival in opening:
            entries = self._closure.parents(self._called(rival), child)
            runners += [self._entered(rival, entry) for entry in entries]
        # Most proofs fail here, before any work on histories.
        own, others = 0, 0
        for runner in runners:
            if runner.suspect:
                own |= self._next[runner.stack]
            else:
                others |= self._next[runner.stack]
        if own & ~others:
            raise _Undecided
        return runners

    def _called(self, caller: Runner) -> int:
        return self._symbol[caller.stack[-1][1]]

    def _next_terminals(self, stack: Stack) -> int:
        """Those that can come next; a negative number if the stack can end too."""
        ways = self._closure.ways(stack[-1][0], stack[-1][1])
        if ways.out is None:
            return ways.first
        return ways.first | (self._next[stack[:-1]] if stack[:-1] else ~self._all_terminals)

    def _entered(self, caller: Runner, entry: int) -> Runner:
        stack = caller.stack + ((self._called(caller), entry),)
        history = stacked(caller.history, self._order.opened(entry, ()))
        return Runner(stack, caller.rank, history, caller.suspect)

    def _state(self, runners: list[Runner]) -> State:
        if len(runners) > _MOST_RUNNERS:
            raise _Undecided
        if self._order.is_weighted:
            runners = _levelled(runners, self._order.widest // 2)
        runners.sort(key=_STACK)
        ranks = sorted({each.rank for each in runners})
        histories = self._order.compressed(
            [each.history for each in runners],
            [tuple([label for _, label in each.stack]) for each in runners],
            [each.rank for each in runners],
        )
        return tuple(
            [
                (each.stack, (ranks.index(each.rank),), histories[index], each.suspect)
                for index, each in enumerate(runners)
            ]
        )

    def _includes(self, symbols: tuple[int, int]) -> bool:
        """Whether one variant of a rule has all the alternatives of another, at every depth."""
        labels = self._labels
        if min(symbols) not in labels.rules or len(set(map(labels.name, symbols))) > 1:
            return False

        def shape(label: int) -> tuple[int, str] | None:
            return None if label == EXIT else (labels.position[label], labels.name(symbol[label]))

        symbol = labels.symbol
        pairs = [(labels.start[symbols[0]], labels.start[symbols[1]])]
        seen = set(pairs)
        for wide, narrow in pairs:
            counterparts = {shape(each): each for each in labels.follow[wide]}
            for own in labels.follow[narrow]:
                if (other := counterparts.get(shape(own))) is None:
                    return False
                onward = {(other, own)} if own != EXIT else set()
                if onward and symbol[other] != symbol[own]:
                    if symbol[own] not in labels.rules or symbol[other] not in labels.rules:
                        return False
                    onward.add((labels.start[symbol[other]], labels.start[symbol[own]]))
                pairs += onward - seen
                seen |= onward
        return True

    def advance(self, runner: Runner, terminals: int) -> list[Runner]:
        """To each call that can start with one of the terminals; with no stack, out of them all."""
        stack, rank, history, suspect = runner.stack, runner.rank, runner.history, runner.suspect
        before: Events = ()
        found = []
        for depth in range(len(stack) - 1, -1, -1):
            goal, origin = stack[depth]
            ways = self._closure.ways(goal, origin)
            for label, _, events, tie in ways.toward(terminals):
                known = history if tie is None or tie.how else None
                after = self._order.after(known, before + events, label)
                found.append(Runner(stack[:depth] + ((goal, label),), rank, after, suspect))
            if ways.out is None:
                return found
            events, tie = ways.out
            history = history if tie is None or tie.how else None
            before += events + (((RETURN, stack[depth - 1][1]),) if depth else ())
        found.append(Runner((), rank, self._order.after(history, before), suspect))
        return found
