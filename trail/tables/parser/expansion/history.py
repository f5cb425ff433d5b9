# cython: wraparound=True, binding=False, auto_pickle=False
"""What a thread has to remember of its past, to be ranked against one that it may meet.

Two threads that meet have the same future, so the better can be kept and the other dropped. Which
is better depends on the text behind them, of which a state knows nothing. So each thread of a
selection has a *history*: a record for each level, which sorts as the readings do. After each token
the records are renumbered against each other, which leaves finitely many states. This is how Okui
and Suzuki, and Borsotti and Trofimovich, carry the POSIX order; here the nesting is that of rules.

A history of None is unknown. It does no harm until its thread meets another.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import CLOSE, EMPTY, ENTER, RETURN, Events
from trail.tables.parser.expansion.routes import History, Level, Levels, Selection

_WEIGHTS_APART = 4  # how many of the heaviest rule two threads may differ by, and still be ranked
_MOST_REMEMBERED = 1 << 13


class Order:
    """Keeps histories for one order of readings. Subclasses say what a level's record is."""

    def __init__(self, corners: Corners) -> None:
        self.corners = corners
        self.labels = labels = corners.labels
        self.weights = {
            symbol: rule.weight
            for symbol, rule in labels.rules.items()
            if rule.weight and corners.weighted >> symbol & 1
        }
        self.widest = _WEIGHTS_APART * max(map(abs, self.weights.values()), default=0)
        self.is_weighted = bool(self.weights)
        self.needs_past = False  # whether some labels do not tell `blank_level` enough
        self.rule, self.follow = labels.rule, labels.follow
        # The same few rules begin most phrases, so the same levels come up in many selections.
        self._blanks: dict[tuple[tuple[int, ...], bool], History | None] = {}
        self._afters: dict[tuple[History, Events, int | None], History | None] = {}
        self._renumberings: dict[tuple[Levels, ...], list[Levels]] = {}

    def blank_level(self, label: int, top: bool) -> Level | None:
        """A level whose past is that of every thread beside it, and so does not matter."""
        raise NotImplementedError

    def least_level(self, level: Level) -> Level | None:
        """In place of a blank level where there is none: the least of one that `after` gave."""
        return None

    def entered(self, child: Level | None, entry: int) -> Level | None:
        """A node that begins with this closed one; with none, it is inside its first token."""
        raise NotImplementedError

    def ended(self, level: Level, child: Level | None) -> Level:
        """The level after its child has ended: a closed node, or else a token."""
        raise NotImplementedError

    def passed(self, level: Level, target: int, empty: bool) -> Level | None:
        """The level after it has gone on to a label, or to EXIT."""
        raise NotImplementedError

    def inside_token(self, levels: Levels) -> Levels:
        """The levels once they have begun the next token."""
        return levels

    def renumbering(self, chains: Sequence[Levels]) -> list[Levels]:
        """The least that sorts as these levels do, now and after any events. Each is cut off at
        the first level where it has no rival."""
        raise NotImplementedError

    def is_first(self, one: Levels, other: Levels, goals: Sequence[int]) -> bool | None:
        """Of two that have come to the same labels; None if the rest of the text has a say."""
        raise NotImplementedError

    def reason(self, winner: Levels, loser: Levels) -> str:
        """Why the one is first, for a person."""
        raise NotImplementedError

    def stands_alone(self, level: Level) -> bool:
        """Whether this record means the same without the levels of other threads beside it."""
        return True

    def needs_opening(self, goal: int, rule: int) -> bool:
        """Whether the nodes around an open one of this rule, up to the goal, can be ranked only
        by how that one began."""
        return False

    def is_sortable(self, rule: int) -> bool:
        """Whether the rule, when empty, can be set against a rival that takes text there."""
        return True

    def renumbered(self, chains: tuple[Levels, ...]) -> list[Levels]:
        """The `renumbering`, which is remembered."""
        found = self._renumberings.get(chains)
        if found is None:
            found = self.renumbering(chains)
            _remember(self._renumberings, chains, found)
        return found

    def history_in(self, selection: Selection, index: int) -> History | None:
        if selection.histories:
            return selection.histories[index]
        return self.blank(selection.threads[0][1:], True)

    def blank(self, labels: tuple[int, ...], past_token: bool) -> History | None:
        """That of a thread with no rivals yet. Unless it is `past_token`, it is at a call."""
        key = labels, past_token
        found = self._blanks.get(key)
        if found is None and key not in self._blanks:
            last = len(labels) - 1 if past_token else -1
            levels = [
                self.blank_level(labels[index], index == last) for index in range(len(labels))
            ]
            found = _history_of(levels)
            _remember(self._blanks, key, found)
        return found

    def any_past(self, label: int) -> History | None:
        """For comparing two ways on from one label, which close its node alike."""
        return self.blank((label,), True)

    def lone(self, history: History | None, labels: tuple[int, ...]) -> History | None:
        """What a thread with no rival has to keep; None if a blank history will do, or none can."""
        return None if self.blank(labels, True) else self._forgotten(history, labels, 0)

    def _forgotten(
        self, history: History | None, labels: tuple[int, ...], depth: int
    ) -> History | None:
        """The levels from this depth up, with as little of their past as can be."""
        if (blank := self.blank(labels[depth:], True)) or not self.needs_past:
            return blank
        if (known := self.after(history, ())) is None:
            return None
        levels = [
            self.blank_level(labels[n], n == len(labels) - 1) or self.least_level(known[1][n])
            for n in range(depth, len(labels))
        ]
        return _history_of(levels)

    def opened(self, entry: int, waiting: Events) -> History | None:
        """That of a new level, inside its first token."""
        if self.corners.cyclic >> self.labels.symbol[entry] & 1:
            return None  # in a proof: the closure would not know which rules that child has closed
        level = self.entered(None, entry)
        return level and (0, (level,), waiting)

    def after(
        self, history: History | None, events: Events, call: int | None = None
    ) -> History | None:
        """Between two tokens: after the last one and these events, and at the label `call`."""
        if history is None:
            return None
        key = history, events, call
        found = self._afters.get(key)
        if found is None:
            found = self._after(history, events, call)
            _remember(self._afters, key, found)
        return found

    def _after(self, history: History, events: Events, call: int | None) -> History | None:
        weight, levels, waiting = history
        outer = list(levels)
        top: Level | None = self.ended(outer.pop(), None)
        for what, which in waiting + events:
            if top is None:
                return None
            if what == CLOSE:
                top = self.passed(top, EXIT, False)
                weight += self.weights.get(self.rule[which], 0) if self.is_weighted else 0
            elif what == ENTER:
                top = self.entered(top, which)
            elif what == RETURN:
                top = self.ended(outer.pop(), top)
            elif what == EMPTY:
                top = self.passed(top, which, True)
        if top and call is not None:
            top = self.passed(top, call, False)
        return top and (weight, (*outer, top), ())

    def calling(self, history: History | None) -> History | None:
        """From a history that `after` has brought to a call, the one inside the next token."""
        return history and (history[0], self.inside_token(history[1]), ())

    def compare(
        self,
        ranks: tuple[tuple[int, ...], tuple[int, ...]],
        one: History | None,
        other: History | None,
        goals: Sequence[int],
    ) -> tuple[bool, str] | None:
        """Whether the one is first, and why unless its tokens are; None if that cannot be told.
        Both are as `after` gives them."""
        if ranks[0] != ranks[1] and not self.is_weighted:
            return ranks[0] < ranks[1], ""
        if one is None or other is None:
            return None
        if one[0] != other[0]:
            return one[0] > other[0], "the greater weight wins"
        if ranks[0] != ranks[1]:
            return ranks[0] < ranks[1], ""
        first = self.is_first(one[1], other[1], goals)
        if first is None:
            return None
        return first, self.reason(one[1], other[1]) if first else self.reason(other[1], one[1])

    def compressed(
        self,
        histories: list[History | None],
        labels: list[tuple[int, ...]],
        groups: list[Any],
    ) -> list[History | None]:
        """The least that ranks these threads, which are at these labels, within each group."""
        members: dict[Hashable, list[int]] = {}
        for index, group in enumerate(groups):
            members.setdefault(group, []).append(index)
        found: list[History | None] = [None] * len(histories)
        for indexes in members.values():
            if len(indexes) == 1 and not self.is_weighted:
                found[indexes[0]] = self._forgotten(histories[indexes[0]], labels[indexes[0]], 0)
                continue
            known = [(index, each) for index in indexes if (each := histories[index])]
            chains = self.renumbered(tuple([each[1] for _, each in known])) if known else []
            for place, (index, history) in enumerate(known):
                found[index] = self._completed(history, chains[place], labels[index])
        if self.is_weighted:
            most = max([each[0] for each in found if each], default=0)
            for index, each in enumerate(found):
                near = each and most - each[0] <= self.widest
                found[index] = (each[0] - most, *each[1:]) if each and near else None
        return found

    def _completed(
        self, history: History, chain: Levels, labels: tuple[int, ...]
    ) -> History | None:
        """What happened above `chain` has no rival, and is forgotten."""
        weight, levels, waiting = history
        depth, done = len(levels), 0
        while depth > len(chain) and done < len(waiting):
            what, which = waiting[done]
            done += 1
            depth -= what == RETURN
            if what == CLOSE and self.is_weighted:
                weight += self.weights.get(self.rule[which], 0)
        if depth == len(chain):
            return weight, chain, waiting[done:]
        rest = self._forgotten(history, labels, len(chain))
        return rest and (weight, chain + rest[1], ())


def _history_of(levels: list[Any]) -> History | None:
    return None if None in levels else (0, tuple(levels), ())


def _remember(memo: dict[Any, Any], key: Hashable, value: object) -> None:
    if len(memo) >= _MOST_REMEMBERED:
        memo.clear()
    memo[key] = value


def stacked(caller: History | None, callee: History | None) -> History | None:
    """The history of a callee that is embedded in its caller."""
    return caller and callee and (caller[0] + callee[0], caller[1] + callee[1], callee[2])
