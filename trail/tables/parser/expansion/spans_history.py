# cython: wraparound=True, binding=False, auto_pickle=False
"""Histories for the order `spans`: children that end later, then the earlier alternative.

A level's record is of its open node, and the lower sorts first:

- `lead`: how many empty children it began with, as those end soonest of all;
- `past`: the rank of its children's ends before the last token; () if none has ended, as in a node
  that has just been wrapped around all the text of the level;
- `now`: how many children have ended since;
- `choices`: where each label that it passed stands among its alternatives;
- `inner`: the record of the child that has just ended;
- its label.

Only nodes of one rule are ever compared. A child that is still open ends later than any that has
ended, so the order of two different `past`s never changes, and a rank can stand for them.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.expansion.history import Order
from trail.tables.parser.expansion.routes import History, Level, Levels

_SOME_PAST = (1,)


class SpansHistories(Order):
    def __init__(self, corners: Corners) -> None:
        super().__init__(corners)
        self._openings = Memo(self._opening)
        recursive = corners.left_recursive
        for entry in corners.prefix if recursive else ():
            if recursive >> self.rule[entry] & 1 and self.blank_level(entry, True) is None:
                self.needs_past = True

    def _opening(self, entry: int) -> tuple[int, ...]:
        labels = self.labels
        path = labels.start[labels.rule[entry]], *self.corners.prefix[entry], entry
        return tuple([labels.follow[at].index(target) for at, target in pairwise(path)])

    def blank_level(self, label: int, top: bool) -> Level | None:
        corners, rule = self.corners, self.rule[label]
        may_be_first = top and label in corners.prefix
        # Left recursion can set a reading that extends a node against one that wraps it. To rank
        # the two it must be plain where the node's first child ended.
        if corners.left_recursive >> rule & 1 and (
            corners.hidden_left_recursive >> rule & 1 or (may_be_first and label in corners.inner)
        ):
            return None
        return self.entered(None, label) if may_be_first else (0, _SOME_PAST, 0, (), (), label)

    def any_past(self, label: int) -> History | None:
        return 0, ((0, _SOME_PAST, 0, (), (), label),), ()

    def least_level(self, level: Level) -> Level | None:
        lead, past, _, _, _, label = level
        return (lead, _SOME_PAST, 0, (), (), label) if past else self.entered(None, label)

    def entered(self, child: Level | None, entry: int) -> Level | None:
        opening = self._openings[entry]
        return len(opening) - 1, (), 1 if child else 0, opening, child or (), entry

    def ended(self, level: Level, child: Level | None) -> Level:
        lead, past, now, choices, _, label = level
        return lead, past, now + 1, choices, child or (), label

    def passed(self, level: Level, target: int, empty: bool) -> Level | None:
        lead, past, now, choices, inner, label = level
        choices += (self.follow[label].index(target),)
        if target == EXIT:  # the children that end with their parent do not count
            return lead, past, 0, choices, inner, label
        return lead, past, now + empty, choices, inner, target

    def inside_token(self, levels: Levels) -> Levels:
        return tuple(
            [
                (lead, (past or (0,)) + (now,) if past or now else (), 0, choices, (), label)
                for lead, past, now, choices, _, label in levels
            ]
        )

    def renumbering(self, chains: Sequence[Levels]) -> list[Levels]:
        if len(chains) == 1:
            return [()]
        rule = self.rule
        pasts: dict[tuple[int, int], set[tuple[int, ...]]] = {}
        rivals: dict[Level, set[tuple[int, ...]]] = {}
        members: dict[Level, list[int]] = {}
        for index, chain in enumerate(chains):
            lead, past, _, choices, _, label = level = chain[0]
            members.setdefault(level, []).append(index)
            if past:
                pasts.setdefault((rule[label], lead), set()).add(past)
                rivals.setdefault((rule[label], lead, past), set()).add(choices)
        found: list[Levels] = [()] * len(chains)
        for level, indexes in members.items():
            lead, past, _, choices, _, label = level
            if past:
                later = sum([each < past for each in pasts[rule[label], lead]])
                others = rivals[rule[label], lead, past]
                choices = (sum([each < choices for each in others]),) if len(others) > 1 else ()
                level = lead, (1 + later,), 0, choices, (), label
            deeper = [index for index in indexes if len(chains[index]) > 1]
            for index in indexes:
                found[index] = (level,)
            rests = self.renumbering([chains[index][1:] for index in deeper]) if deeper else []
            for index, rest in zip(deeper, rests, strict=True):
                found[index] += rest
        return found

    def is_first(self, one: Levels, other: Levels, goals: Sequence[int]) -> bool | None:
        return None if one == other else one < other

    def reason(self, winner: Levels, loser: Levels) -> str:
        one, other = next(pair for pair in zip(winner, loser, strict=True) if pair[0] != pair[1])
        while one[:4] == other[:4] and one[4] and other[4]:
            one, other = one[4], other[4]
        name = self.labels.name(self.labels.rule[one[-1]])
        if one[:3] != other[:3]:
            return f"the {name} whose children end later wins"
        return f"the earlier alternative of {name} wins"
