# cython: wraparound=True, binding=False, auto_pickle=False
"""Histories for the order `written`: the choices that a backtracking matcher makes first.

A matcher chooses from the outside in, but a level is built from the inside out: the choices that
lead down to its first token are known only as each node is wrapped in the next. So a level's record
has two parts, and then its label:

- `heads`: those choices, a tuple for each node. Wrapping adds one on the left, so they are kept.
- `steps`: all the choices since the first token. These grow on the right, so ranks can stand for
  them. Each is a tuple of one number, or else a finished child as `(0, heads, steps)`.

A finished child has to be kept while another thread is still inside that same child: the order of
the two is not known until the other has all its heads.
"""

from __future__ import annotations

from collections.abc import Sequence

from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.expansion.history import Order
from trail.tables.parser.expansion.routes import Level, Levels
from trail.tables.parser.expansion.written_order import (
    FIRST,
    LAST,
    TAKES_TEXT,
    Choices,
    WrittenOrder,
)

Heads = tuple[Choices, ...]
Steps = tuple[Level, ...]

_FINISHED = -1  # the label of a finished child, where it stands beside open ones


class WrittenHistories(Order):
    def __init__(self, corners: Corners) -> None:
        super().__init__(corners)
        self.choices = WrittenOrder(corners)
        self._plain = Memo(self._is_plain)
        self._sortable = Memo(self._is_sortable)
        self._openings = Memo(self._opening)
        self._endings = Memo(self._ending_of)
        self._future_heads = Memo(self._extreme_heads)

    def _is_plain(self, first: int) -> bool:
        """Whether a group is a simple loop: no rule contains itself over the same text, and none
        comes back to the group after an empty child of the group."""
        choices, group = self.choices, self.choices.group[first]
        return not any(self.corners.cyclic >> rule & 1 for rule in group) and all(
            choices.opening[entry][0]
            for rule in group
            for entry in filter(choices.recursive, choices.entries[rule])
        )

    def needs_opening(self, goal: int, rule: int) -> bool:
        rules = [rule]
        for each in rules:
            for entry in self.corners.entries_towards(goal, each):
                for empty in self.corners.prefix[entry]:
                    if (
                        self.choices.recursive(empty)
                        or not self._sortable[self.labels.symbol[empty]]
                    ):
                        return True
                if self.rule[entry] not in rules:
                    rules.append(self.rule[entry])
        return False

    def is_sortable(self, rule: int) -> bool:
        return bool(self._sortable[rule])

    def _is_sortable(self, rule: int) -> bool:
        corners = self.corners
        rivalled = corners.reach[rule] & corners.all_terminals & corners.followers[rule]
        return not rivalled or self.choices.mark(rule) is not None

    def _opening(self, entry: int) -> tuple[bool, Choices, Steps] | None:
        labels, choices = self.labels, self.choices
        empties = [labels.symbol[each] for each in self.corners.prefix[entry]]
        group = choices.group[labels.rule[entry]][0]
        if not self._plain[group]:
            return None
        if not all(map(self._sortable.__getitem__, empties)):
            return None
        turn, opening = choices.opening[entry]
        # With its group, so that heads are taken for common ones only if they really are.
        return turn, (*opening, TAKES_TEXT, group), _steps(opening)

    def blank_level(self, label: int, top: bool) -> Level | None:
        rule = self.rule[label]
        plain = rule == self.labels.root or self._plain[self.choices.group[rule][0]]
        return ((), (), label) if plain else None

    def entered(self, child: Level | None, entry: int) -> Level | None:
        if (opening := self._openings[entry]) is None:
            return None
        turn, head, own = opening
        if child is None:
            # In a proof a whole node may stand for the token.
            child = (), (), self.labels.start.get(self.labels.symbol[entry], self.labels.accept)
        heads, steps, _ = child
        if turn:
            return heads, steps + own, entry
        # The head is among the steps too, so that equal steps mean equal heads.
        return (head,) + heads, steps + self._ending(child) + own, entry

    def _ending_of(self, rule: int) -> Steps:
        return _steps(self.choices.ending(rule))

    def _ending(self, child: Level) -> Steps:
        return self._endings[self.rule[child[2]]]

    def ended(self, level: Level, child: Level | None) -> Level:
        if child is None:
            return level
        heads, steps, label = level
        return heads, steps + ((0, child[0], child[1] + self._ending(child)),), label

    def passed(self, level: Level, target: int, empty: bool) -> Level | None:
        heads, steps, label = level
        steps += ((self.follow[label].index(target),),)
        if target == EXIT:
            return heads, steps, label
        if not empty:
            return heads, steps + ((TAKES_TEXT,),), target
        rule = self.labels.symbol[target]
        if not self._sortable[rule]:
            return None
        return heads, (*steps, (self.choices.mark(rule) or LAST,)), target

    def renumbering(self, chains: Sequence[Levels]) -> list[Levels]:
        if len(chains) == 1:
            return [()]
        # What is under the steps that a thread has come to: its open child, and finished ones.
        children: dict[Steps, list[Levels]] = {each[0][1]: [] for each in chains if len(each) > 1}
        ranked = {chain[0][1] for chain in chains}
        places: list[list[tuple[Steps, int]]] = []
        for chain in chains:
            steps = chain[0][1]
            inside = [
                (steps[:index], ((step[1], step[2], _FINISHED),))
                for index, step in enumerate(steps)
                if len(step) > 1 and steps[:index] in children
            ]
            places.append([])
            for before, child in inside + [(steps, chain[1:])] * (len(chain) > 1):
                places[-1].append((before, len(children[before])))
                children[before].append(child)
        ranks = {steps: (rank,) for rank, steps in enumerate(sorted(ranked))}
        children = {before: self.renumbered(tuple(each)) for before, each in children.items()}

        shared = _common_ending([chain[0][0] for chain in chains])
        found = []
        for chain, own in zip(chains, places, strict=True):
            heads, steps, label = chain[0]
            rest: Levels = ()
            if len(chain) > 1:
                before, index = own.pop()
                rest = children[before][index]
            kept: Steps = ()
            for before, index in own:
                kept += (ranks[before], (0, *children[before][index][0][:2]))
            kept += (ranks[steps],) if len(ranks) > 1 else ()
            found.append(((heads[: len(heads) - shared], kept, label), *rest))
        return found

    def stands_alone(self, level: Level) -> bool:
        return len(level[1]) <= 1

    def is_first(self, one: Levels, other: Levels, goals: Sequence[int]) -> bool | None:
        """Both will get the same heads, but those may be set against a finished child's. The order
        holds for all heads if it does for the first possible and for the last."""
        if one[0][0] != other[0][0]:
            return bool(one[0][0] < other[0][0])
        keys = [[self._key(each, goals, last) for each in (one, other)] for last in (False, True)]
        answers = {None if mine == theirs else mine < theirs for mine, theirs in keys}
        return answers.pop() if len(answers) == 1 else None

    def _key(self, levels: Levels, goals: Sequence[int], last: bool) -> Steps:
        inside: Steps = ()
        for depth in range(len(levels) - 1, -1, -1):
            heads, steps, label = levels[depth]
            if depth:
                heads = self._future_heads[goals[depth], self.rule[label], last] + heads
            inside = ((0, heads, steps + inside),)
        return inside

    def _extreme_heads(self, key: tuple[int, int, bool]) -> Heads:
        """The first heads, or the last, by which a goal can come down to an open rule."""
        goal, rule, last = key
        choices, symbol, reach = self.choices, self.labels.symbol, self.corners.reach
        heads: Heads = ()
        group = choices.group[goal]
        while rule not in group:
            ways = [
                (self._openings[entry], symbol[entry])
                for each in group
                for entry in choices.entries[each]
                if reach[symbol[entry]] >> rule & 1 and not choices.opening[entry][0]
            ]
            known = [(opening[1], below) for opening, below in ways if opening]
            if not known or len(known) < len(ways):
                return (*heads, (LAST if last else FIRST,))
            head, below = max(known) if last else min(known)
            heads, group = (*heads, head), choices.group[below]
        return heads

    def reason(self, winner: Levels, loser: Levels) -> str:
        one, other = next(pair for pair in zip(winner, loser, strict=True) if pair[0] != pair[1])
        if one[0] != other[0]:
            return "the earlier alternative wins"
        return "the earlier alternative wins, or the optional part or repeat that takes more"


def _steps(choices: Choices) -> Steps:
    return tuple([(each,) for each in choices])


def _common_ending(heads: list[Heads]) -> int:
    count = 0
    for column in zip(*map(reversed, heads), strict=False):
        if column.count(column[0]) < len(column):
            break
        count += 1
    return count
