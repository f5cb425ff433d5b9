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

from collections.abc import Iterator
from typing import NamedTuple

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import RETURN, Events
from trail.tables.parser.expansion.closure import Closure
from trail.tables.parser.expansion.history import Order, stacked
from trail.tables.parser.expansion.routes import History, Tie

# Work is counted in runners, at some 20 microseconds each.
_MOST_RUNNERS = 48  # in one state
_MOST_WORK = 8_000  # in one proof
_MOST_WASTE = 20_000  # in all that fail
_MOST_IN_ALL = 100_000
_EARNED = 4
_MOST_GROWTH = 4  # levels; a proof whose stacks go on growing will not end

Stack = tuple[tuple[int, int], ...]  # the goal and the label of each level


class Runner(NamedTuple):
    """A thread in a proof. Its levels name their goals, so that some can be left out between."""

    stack: Stack
    rank: tuple[int, ...]
    history: History | None
    suspect: bool = False


State = tuple[Runner, ...]


class _Undecided(Exception):
    """The proof cannot go on."""


def _depth(state: State) -> int:
    return max([len(runner.stack) for runner in state])


def _levelled(runners: list[Runner], widest: int) -> list[Runner]:
    """Keeps weights from drifting apart for ever. It only helps the suspects, so a proof holds."""
    least = max([each.history[0] for each in runners if each.history], default=0) - widest
    kept = []
    for runner in runners:
        if not runner.history or runner.history[0] >= least:
            kept.append(runner)
        elif runner.suspect:
            kept.append(runner._replace(history=(least, *runner.history[1:])))
    return kept


class Dominance:
    def __init__(self, corners: Corners, closure: Closure, order: Order) -> None:
        self._corners = corners
        self._labels = corners.labels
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
            Runner(each.stack[shared:], each.rank, (weight, levels[shared:], ()), each is suspect)
            for each, weight, levels in (
                (rival, rival.history[0], mine),
                (suspect, suspect.history[0], theirs),
            )
        ]
        try:
            starts = list(self._after_children(pair, terminals, False))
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
        pending, how, deepest = [list(start)], "", _depth(start) + _MOST_GROWTH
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
        for runner in state:
            for onward in self.advance(runner):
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
        return [e._replace(history=self._order.calling(e.history)) for e in best.values()], how

    def _after_children(
        self, callers: list[Runner], terminals: int, sparing: bool
    ) -> Iterator[list[Runner]]:
        """The runners after each child that a suspect can begin with one of the terminals."""
        symbol, corners = self._labels.symbol, self._corners
        rivals = [(symbol[each.stack[-1][1]], each) for each in callers if not each.suspect]
        startable = 0
        for called, _ in rivals:
            startable |= corners.reach[called]

        def can_take(child: int) -> bool:
            return bool(startable >> child & 1) or any(self._covers[n, child] for n, _ in rivals)

        suspects: dict[int, list[Runner]] = {}
        for suspect in (each for each in callers if each.suspect):
            goal = symbol[suspect.stack[-1][1]]
            if corners.reach[goal] & corners.all_terminals & terminals & ~startable:
                raise _Undecided
            if can_take(goal):
                suspects.setdefault(goal, []).append(suspect)
                continue
            # The rules that are taken apart here are put together again by the closure.
            rules = [goal]
            for rule in rules:
                for entry, first, _, _ in self._closure.steps[self._labels.start[rule]].onward:
                    self._work += 1
                    if first & terminals and can_take(child := symbol[entry]):
                        suspects.setdefault(child, []).append(self._entered(suspect, entry))
                    elif first & terminals and child not in rules:
                        rules.append(child)
        for child, runners in suspects.items():
            whole = [each for n, each in rivals if n == child or self._covers[n, child]]
            opening = [(n, each) for n, each in rivals if corners.reach[n] >> child & 1]
            opening = [(n, each) for n, each in opening if each not in whole]
            if sparing and whole and opening:
                self._spared, opening = True, []
            runners += whole
            for called, rival in opening:
                runners += [
                    self._entered(rival, at) for at in corners.entries_towards(called, child)
                ]
            # Most proofs fail here, before any work on histories.
            own, others = 0, 0
            for runner in runners:
                if runner.suspect:
                    own |= self._next[runner.stack]
                else:
                    others |= self._next[runner.stack]
            if own & ~others:
                raise _Undecided
            yield runners

    def _next_terminals(self, stack: Stack) -> int:
        """Those that can come next; a negative number if the stack can end too."""
        first, _, out = self._closure.ways[stack[-1]]
        if out is None:
            return first
        return first | (self._next[stack[:-1]] if stack[:-1] else ~self._corners.all_terminals)

    def _entered(self, caller: Runner, entry: int) -> Runner:
        stack = (*caller.stack, (self._labels.symbol[caller.stack[-1][1]], entry))
        history = stacked(caller.history, self._order.opened(entry, ()))
        return Runner(stack, caller.rank, history, caller.suspect)

    def _state(self, runners: list[Runner]) -> State:
        if len(runners) > _MOST_RUNNERS:
            raise _Undecided
        if self._order.weights:
            runners = _levelled(runners, self._order.widest // 2)
        runners.sort(key=lambda each: each.stack)
        ranks = sorted({each.rank for each in runners})
        histories = self._order.compressed(
            [each.history for each in runners],
            [[label for _, label in each.stack] for each in runners],
            [each.rank for each in runners],
        )
        return tuple(
            Runner(each.stack, (ranks.index(each.rank),), history, each.suspect)
            for each, history in zip(runners, histories, strict=True)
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

    def advance(self, runner: Runner, terminals: int = -1) -> Iterator[Runner]:
        """To each call that can start with one of the terminals; with no stack, out of them all."""
        stack, rank, history, suspect = runner
        before: Events = ()
        for depth in range(len(stack) - 1, -1, -1):
            ways = self._closure.ways[stack[depth]]
            for label, first, events, tie in ways.onward:
                if first & terminals:
                    known = history if tie is None or tie.how else None
                    after = self._order.after(known, before + events, label)
                    yield Runner((*stack[:depth], (stack[depth][0], label)), rank, after, suspect)
            if ways.out is None:
                return
            events, tie = ways.out
            history = history if tie is None or tie.how else None
            before += events + (((RETURN, stack[depth - 1][1]),) if depth else ())
        yield Runner((), rank, self._order.after(history, before), suspect)
