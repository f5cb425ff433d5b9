"""Proves that a thread can be dropped before it meets its rival: whatever text it could go on to
read, the rival can read too, and comes first.

Threads that differ lower in the stack may meet only at the end of the text, and until then each
`else` or `+` would add more of them. The proof runs the two side by side over *symbols*, not text:
a child that the *suspect* takes whole, the rival must be able to take too. That makes each stack a
finite automaton. The proof fails if the suspect can ever be left alone, or win where the two meet.
What is dropped adds no sentence, so the terminals that are expected stay the same.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.closure import Closure
from trail.tables.parser.events import RETURN, Events
from trail.tables.parser.history import Order, stacked
from trail.tables.parser.routes import History, Tie

# Work is counted in runners. A proof that fails has bought nothing, so those share a budget.
_MOST_RUNNERS = 64  # in one state
_MOST_WORK = 20_000  # in one proof
_MOST_WASTE = 30_000  # in all that fail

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


class Dominance:
    def __init__(self, corners: Corners, closure: Closure, order: Order) -> None:
        self._corners = corners
        self._labels = corners.labels
        self._closure = closure
        self._order = order
        self._work = self._waste = 0
        self._proved: dict[State, str | None] = {}  # how the suspects lose; None if they may not
        self._covers = Memo(self._includes)

    def beats(self, rival: Runner, suspect: Runner) -> Tie | None:
        """Both are at a call, inside the next token."""
        if rival.history is None or suspect.history is None:
            return None
        called, wanted = (self._labels.symbol[each.stack[-1][1]] for each in (rival, suspect))
        if not (self._corners.reach[called] >> wanted & 1 or self._covers[called, wanted]):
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
        how = self._prove(self._state(pair))
        return None if how is None else Tie((rival.stack[-1][1], suspect.stack[-1][1]), how)

    def _prove(self, start: State) -> str | None:
        if start not in self._proved:
            if self._waste > _MOST_WASTE:
                return None
            states, how, self._work = {start: None}, "", 0
            pending = [start]
            try:
                for state in pending:
                    if state in self._proved:
                        if (known := self._proved[state]) is None:
                            raise _Undecided
                        how = how or known
                        continue
                    for onward, reason in self._successors(state):
                        how = how or reason
                        if onward and onward not in states:
                            states[onward] = None
                            pending.append(onward)
                    if self._work > _MOST_WORK:
                        raise _Undecided
                self._proved.update(dict.fromkeys(states, how or "the better tokens win"))
            except _Undecided:
                self._proved[start] = None
                self._waste += self._work
        return self._proved[start]

    def _successors(self, state: State) -> Iterator[tuple[State, str]]:
        """The suspects have taken a symbol, and so have the rivals that could. Gives the state
        after each symbol that a suspect can take next, and why one has lost, if one has."""
        symbol = self._labels.symbol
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
        callers = [e._replace(history=self._order.calling(e.history)) for e in best.values()]
        yield (), how
        for child in {symbol[each.stack[-1][1]] for each in callers if each.suspect}:
            yield self._state(callers, child), how

    def _state(self, callers: list[Runner], child: int | None = None) -> State:
        """After the child that the suspects call; if they call several, after this one."""
        symbol, corners, order = self._labels.symbol, self._corners, self._order
        child = symbol[callers[-1].stack[-1][1]] if child is None else child
        runners = []
        for caller in callers:
            called = symbol[caller.stack[-1][1]]
            if called == child or (not caller.suspect and self._covers[called, child]):
                runners.append(caller)
            elif not caller.suspect and corners.reach[called] >> child & 1:
                runners += [
                    Runner(
                        (*caller.stack, (called, entry)),
                        caller.rank,
                        stacked(caller.history, order.opened(entry, ())),
                    )
                    for entry in corners.entries_towards(called, child)
                ]
        if all(each.suspect for each in runners) or len(runners) > _MOST_RUNNERS:
            raise _Undecided
        runners.sort(key=lambda each: each.stack)
        ranks = sorted({each.rank for each in runners})
        histories = order.compressed(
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
