"""Tells whether the text alone decides a choice or a repeat, so that its order does not matter.

Two ways are followed side by side, a leaf at a time, until they part. The leaves are characters or
tokens, as the caller likes. Every doubt counts as a collision.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from enum import Enum
from functools import lru_cache
from itertools import combinations, product

from trail.grammar.analysis import is_pyramid_form
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Group,
    Lookahead,
    Ordered,
    Placeholder,
    Ref,
    Repeat,
    Required,
    Sequence,
    Wrapper,
    parts,
)
from trail.grammar.litsets import Ranges, intersection

_MOST_PATIENCE, _LEAST_PATIENCE = 5_000, 100  # steps that one question may take
_WORK_PER_STEP = 16  # a step of a long question counts for more if it takes more than this


class Meeting(Enum):
    """How two leaves fare at one position."""

    APART = "never both"
    TOGETHER = "if both, then to the same end"
    UNKNOWN = "unknown"


def meet_characters(first: Expression, second: Expression) -> Meeting:
    assert isinstance(first, Chars) and isinstance(second, Chars)
    return Meeting.TOGETHER if _share(first.ranges, second.ranges) else Meeting.APART


@lru_cache(maxsize=4096)
def _share(first: Ranges, second: Ranges) -> bool:
    return bool(intersection(first, second))


@dataclass
class Moves:
    """What can happen before the next leaf is taken."""

    steps: list[Step] = field(default_factory=list)
    ends: set[Rest] = field(default_factory=set)
    may_fail: bool = False
    commits: list[Required] = field(default_factory=list)
    work: int = 0  # that it took to find them


@dataclass(eq=False)
class Rest:
    """What is left to match: an expression and what comes `after` it, or any of the `options`."""

    expression: Expression = field(default_factory=Sequence)
    after: Rest | None = None
    again: bool = False  # the expression is a repeat that has had a turn
    options: list[Rest] = field(default_factory=list)
    moves: Moves | None = None


Step = tuple[Expression, Rest]  # a leaf, and what follows it

ANYTHING = Rest()
"""Nothing is known of what follows."""

LONGEST = Rest()
"""The end of a terminal, which takes the longest match."""


class Paths:
    def __init__(
        self,
        meet: Callable[[Expression, Expression], Meeting] = meet_characters,
        bodies: Mapping[str, Expression] | None = None,
        left_recursive: Container[str] = (),
        empty: Container[str] = (),
    ) -> None:
        """`empty` names the leaves that may take no text."""
        self._empty = empty
        self._meet = meet
        self._patience = _MOST_PATIENCE
        self._bodies = bodies or {}
        self._left_recursive = left_recursive
        self._rests: dict[tuple[int, Rest, bool], Rest] = {}

    def then(self, expression: Expression, after: Rest, again: bool = False) -> Rest:
        key = id(expression), after, again
        if key not in self._rests:
            self._rests[key] = Rest(expression, after, again)
        return self._rests[key]

    def parts(self, expression: Expression, after: Rest) -> list[tuple[Expression, Rest]]:
        """Each direct part, and what follows it."""
        match expression:
            case Sequence(items):
                found = []
                for item in reversed(items):
                    found.append((item, after))
                    after = self.then(item, after)
                return found[::-1]
            case Repeat(item, _, most) if most != 1:
                return [(item, self.then(expression, after, again=True))]
        return [(part, after) for part in parts(expression)]

    def inside(self, expression: Expression, after: Rest, again: bool) -> list[Rest]:
        """The ways into anything but a leaf, and past it. A counted repeat is taken as a loop."""
        match expression:
            case Lookahead() | Placeholder() | Sequence(()) | Repeat(most=0):
                return [after]
            case Sequence():
                return [self.then(*self.parts(expression, after)[0])]
        ways = [self.then(*each) for each in self.parts(expression, after)]
        skippable = isinstance(expression, Repeat) and (again or not expression.least)
        return [*ways, after] if skippable else ways

    def walk(
        self, expression: Expression, after: Rest, into_forms: bool = True
    ) -> Iterator[tuple[Expression, Rest]]:
        """Everything in the expression outside lookaheads, and what follows it."""
        pending = [(expression, after)]
        while pending:
            part, rest = pending.pop()
            yield part, rest
            if not isinstance(part, Lookahead) and (into_forms or not is_pyramid_form(part)):
                pending += self.parts(part, rest)

    def collisions(
        self, expression: Expression, after: Rest, insisted: Set[Required] | None = None
    ) -> Iterable[tuple[int, int]]:
        """The pairs of ways of a choice or a repeat, by number, where the later could lead on
        though the earlier matches. A Required that is `insisted` on, by default any, must not be
        tried in vain."""
        ways: list[Rest] = []
        match expression:
            case Choice(items) | Ordered(items):
                ways = [self.then(item, after) for item in items]
            case Repeat(item, least, most) if least != most:
                items, ways = (item,), [ANYTHING, after]
        for earlier, later in combinations(range(len(ways)), 2):
            onward = self.moves(after)
            # A way that stops short loses to the earlier one, provided nothing fails after that.
            loses = LONGEST in onward.ends and not onward.may_fail
            if self.overlap(items[earlier], ways[later], loses, insisted):
                yield earlier, later

    def overlap(
        self,
        expression: Expression,
        rival: Rest,
        loses: bool = False,
        insisted: Set[Required] | None = None,
    ) -> bool:
        """Whether the expression may match while the rival is still under way, or has ended and
        does not lose by that."""
        pending = [(self.then(expression, ANYTHING), rival)]
        seen, work = set(pending), 0
        while pending:
            own, other = map(self.moves, pending.pop())
            if len(seen) > _LEAST_PATIENCE:
                work += own.work + other.work + len(own.steps) * len(other.steps)
            steps = max(len(seen), work // _WORK_PER_STEP)
            in_vain = any(insisted is None or each in insisted for each in other.commits)
            if own.ends or own.commits or in_vain or self._gives_up(steps):
                return True
            if ANYTHING in other.ends or (other.ends and not loses):
                return True
            for step, other_step in product(own.steps, other.steps):
                meeting, rest, other_rest = self.meeting(step, other_step), step[1], other_step[1]
                if meeting is Meeting.UNKNOWN:
                    return True
                if meeting is Meeting.TOGETHER and (rest, other_rest) not in seen:
                    seen.add((rest, other_rest))
                    pending.append((rest, other_rest))
        return False

    def meeting(self, one: Step, other: Step) -> Meeting:
        return self._meet(one[0], other[0])

    def _gives_up(self, steps: int) -> bool:
        """Each failure costs patience, so that a hopeless grammar is not slow to load as well."""
        if steps <= self._patience:
            return False
        self._patience = max(self._patience * 7 // 8, _LEAST_PATIENCE)
        return True

    def moves(self, start: Rest) -> Moves:
        if start.moves is not None:
            return start.moves
        moves = Moves()
        pending, seen = [start], {start}
        entered: set[str] = set()
        while pending:
            rest = pending.pop()
            if rest in (ANYTHING, LONGEST):
                moves.ends.add(rest)
            elif self._gives_up(len(seen)):
                moves.ends.add(ANYTHING)
                break
            else:
                fresh = [each for each in self.unfold(rest, moves, entered) if each not in seen]
                seen.update(fresh)
                pending += fresh
        moves.work = len(seen)
        if start not in (ANYTHING, LONGEST):
            start.moves = moves
        return moves

    def unfold(self, rest: Rest, moves: Moves, entered: set[str]) -> list[Rest]:
        """Notes a leaf among the moves, or gives what else the rest can turn into."""
        expression, after = rest.expression, rest.after
        if after is None:
            return rest.options
        if isinstance(expression, Ref) and (name := expression.name) in self._bodies:
            endless = name in entered and name in self._left_recursive
            entered.add(name)
            return [self.then(self._bodies[name], ANYTHING if endless else after)]
        if not isinstance(expression, (Group, Wrapper, Placeholder)):
            moves.steps.append((expression, after))
            if isinstance(expression, Ref) and expression.name in self._empty:
                moves.may_fail = True
                return [after]
            return []
        # A counted repeat that has had a turn may still fail, like a lookahead.
        counted = isinstance(expression, Repeat) and expression.least > 1
        moves.may_fail |= counted or isinstance(expression, (Lookahead, Required))
        if isinstance(expression, Required):
            moves.commits.append(expression)
        return self.inside(expression, after, rest.again)
