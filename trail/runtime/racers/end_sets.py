"""Where each rule can end, from each token on. Knows nothing of the order of readings.

A *place* is the index of a token. A set of places is the bits of an int, counted from some base, so
one shift takes a token at all of them at once. Only a rule that leads to recursion is called place
by place. Most such calls are left out, because an earlier call has come to them itself.

A task yields a task that it needs, and is sent its result: so they take no Python stack. It yields
None where it can be paused.
"""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeVar

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.expansion.closure import Closure

T = TypeVar("T")
Task = Generator[Any, Any, T]
Outlook = tuple[int, dict[int, int]]  # where the rule can end, and the calls on the way, by label

_BITS_PER_STEP = 1 << 13  # of a set, that take as long as a step does by itself
_BYTES_PER_CALL = 500  # besides its sets
_FEW = 4  # places, which are looked at one by one


class EndSets:
    def __init__(self, corners: Corners, closure: Closure, tokens: list[int]) -> None:
        """The `tokens` are terminals, of which the last is END."""
        self.tokens = tokens
        self.steps = 0
        self.bytes = 0
        self.gaps = Memo(corners.gaps)
        self._labels = corners.labels
        self._reach, self._deep = corners.reach, corners.deep
        self._parents = closure.parents
        self._starters = Memo(self._starters_of)
        self._ends: dict[int, dict[int, int]] = {}  # by place and symbol
        self._calls: dict[tuple[int, int], Outlook] = {}  # by label and place

    def can_start(self, symbol: int, place: int) -> bool:
        return bool(self._reach[symbol] >> self.tokens[place] & 1)

    def ends(self, goal: int, place: int) -> Task[int]:
        """Where the symbol can end, from this place, having taken a token at least.

        It climbs from the token through the left corners, so left recursion is just a loop."""
        known = self._ends.setdefault(place, {self.tokens[place]: 1 << 1})
        if goal not in known:
            found: dict[int, int] = {}
            pending = list(known.items())
            while pending:
                symbol, places = pending.pop()
                for entry in self._parents(goal, symbol):
                    if (rule := self._labels.rule[entry]) not in known:
                        ends, _ = yield from self.after(entry, places, place)
                        if fresh := ends & ~found.get(rule, 0):
                            found[rule] = found.get(rule, 0) | fresh
                            pending.append((rule, fresh))
            known |= {goal: 0} | found
            self._hold(found)
        return known[goal]

    def after(self, label: int, places: int, base: int) -> Task[Outlook]:
        """How its rule can go on, if the label's child has ended at any of the places."""
        ends = 0
        taken: dict[int, int] = {}  # where each label that is not called has been
        calls: dict[int, int] = {}
        pending = [(label, places)]
        while pending:
            label, places = pending.pop()
            for target in self.gaps[label]:
                self._count(places)
                if target == EXIT:
                    ends |= places
                    continue
                symbol = self._labels.symbol[target]
                starts = self._starting(symbol, places, base)
                if not self._deep >> symbol & 1:
                    if starts := starts & ~taken.get(target, 0):
                        taken[target] = taken.get(target, 0) | starts
                        pending.append((target, (yield from self._across(symbol, starts, base))))
                    continue
                while starts := starts & ~calls.get(target, 0):
                    offset = (starts & -starts).bit_length() - 1
                    site = target, base + offset
                    yield None if site in self._calls else self._call(*site)
                    more, inner = self._calls[site]
                    ends |= more << offset
                    for each, sites in inner.items():
                        calls[each] = calls.get(each, 0) | sites << offset
                        self._count(calls[each])
        return ends, calls

    def _across(self, symbol: int, starts: int, base: int) -> Task[int]:
        if self._labels.is_terminal(symbol):
            yield None
            return starts << 1
        outlook: Outlook = yield self.after(self._labels.start[symbol], starts, base)
        return outlook[0]

    def _call(self, label: int, place: int) -> Task[None]:
        own = yield from self.ends(self._labels.symbol[label], place)
        ends, calls = yield from self.after(label, own, place)
        calls[label] = calls.get(label, 0) | 1
        self._calls[label, place] = ends, calls
        self._hold({**calls, EXIT: ends})

    def _starting(self, symbol: int, places: int, base: int) -> int:
        """Those of the places where the symbol can start."""
        if places.bit_count() > _FEW:
            self.steps += (len(self.tokens) - base) // _BITS_PER_STEP
            return places & self._starters[symbol] >> base
        found = 0
        while places:
            offset = places.bit_length() - 1
            places ^= 1 << offset
            found |= self.can_start(symbol, base + offset) << offset
        return found

    def _starters_of(self, symbol: int) -> int:
        self.steps += len(self.tokens) // 16
        digits = {each: "01"[self._reach[symbol] >> each & 1] for each in set(self.tokens)}
        return int("".join(map(digits.__getitem__, reversed(self.tokens))), 2)

    def _count(self, places: int) -> None:
        self.steps += 1 + places.bit_length() // _BITS_PER_STEP

    def _hold(self, sets: dict[int, int]) -> None:
        self.bytes += _BYTES_PER_CALL + sum(map(int.bit_length, sets.values())) // 7
