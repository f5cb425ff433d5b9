"""Writes a terminal that mixes PEG forms with patterns as one pattern, whose first match is its
lexeme. A form gives nothing back, so it is an atomic group; at the very end it need not be."""

from __future__ import annotations

import math
from itertools import combinations, takewhile

from trail.grammar.analysis import branches, can_be_empty, flattened, is_pyramid_form
from trail.grammar.expressions import (
    Choice,
    Expression,
    Isolated,
    Lookahead,
    Ordered,
    Repeat,
    Sequence,
    walk,
)
from trail.grammar.litsets import intersection, ranges_of
from trail.grammar.patterns import Opaque
from trail.lowering.core import Irregular
from trail.lowering.patterns.irregular import atomic_group, longest, looking_ahead, outline
from trail.lowering.patterns.regular import in_characters, is_greedy_longest


class _Unfit(Exception):
    """Backtracking would not find the match that the forms mean."""


def as_one_pattern(body: Expression, may_ask_regex: bool) -> Irregular | None:
    """None if only a sub-parse will do. Atomic groups and long lookaheads are left to `regex`,
    which can read the same text again and again, so they need `may_ask_regex`."""
    try:
        return looking_ahead(_Converter(may_ask_regex).last(body))
    except _Unfit:
        return None


def _is_plain(expression: Expression) -> bool:
    return not any(isinstance(part, Opaque) or is_pyramid_form(part) for part in walk(expression))


def _tries_longest_first(plain: Expression) -> bool:
    """Whether the next character decides each choice, or the one choice is how often to repeat."""
    varying = [each for each in flattened(in_characters(plain)) if branches(each)]
    if len(varying) == 1 and isinstance(varying[0], Repeat) and not branches(varying[0].item):
        return True
    return is_greedy_longest(plain)


def _exclude_each_other(alternatives: tuple[Expression, ...]) -> bool:
    """Whether each two differ in one of the characters that they must begin with."""
    beginnings = []
    for each in alternatives:
        if any(map(is_pyramid_form, walk(each))):
            return False
        ranges = map(ranges_of, flattened(in_characters(outline(each))))
        beginnings.append([*takewhile(bool, ranges)])
    return all(
        any(not intersection(one or (), other or ()) for one, other in zip(*pair, strict=False))
        for pair in combinations(beginnings, 2)
    )


class _Converter:
    def __init__(self, may_ask_regex: bool) -> None:
        self._may_ask_regex = may_ask_regex

    def last(self, expression: Expression) -> Expression:
        """An expression whose first match is this one's longest, if nothing after it fails."""
        if isinstance(expression, Opaque):
            return expression
        if _is_plain(expression) and _tries_longest_first(expression):
            return expression
        match expression:
            case Sequence():
                return self._sequence(list(flattened(expression)))
            case Ordered(items):
                return Choice(tuple(map(self.last, items)))
            case Choice(items) if _exclude_each_other(items):
                return Choice(tuple(map(self.last, items)))
            case Isolated(item):
                return self.last(item)
            case Repeat(item, least, most, True) if not can_be_empty(item):
                return Repeat(self.last(item) if least < 2 else self._fixed(item), least, most)
            case Lookahead(item, negated) if self._may_ask_regex or longest(item) < math.inf:
                return Lookahead(self._any_match(item), negated)
        raise _Unfit

    def _sequence(self, items: list[Expression]) -> Expression:
        """A plain run of items may stand last. Lookaheads after it make it give characters back,
        one at a time, which is what a greedy repeat does too."""
        stop = len(items)
        while stop and isinstance(items[stop - 1], Lookahead):
            stop -= 1
        start = stop
        while start and _is_plain(items[start - 1]):
            start -= 1
        if start == 0 and stop == len(items):
            raise _Unfit  # it is all plain, and its first match is not its longest
        if start == len(items):
            start = stop = len(items) - 1
        plain = [self.last(Sequence(tuple(items[start:stop])))] if start < stop else []
        final = map(self.last, items[stop:])
        return Sequence((*map(self._fixed, items[:start]), *plain, *final))

    def _fixed(self, expression: Expression) -> Expression:
        """The same for what has one match at most, whatever follows."""
        if isinstance(expression, Lookahead) or (
            _is_plain(expression) and not branches(expression)
        ):
            return self.last(expression)
        if not self._may_ask_regex or not (
            isinstance(expression, Opaque) or is_pyramid_form(expression)
        ):
            raise _Unfit
        return atomic_group(self.last(expression))

    def _any_match(self, tested: Expression) -> Expression:
        """In a lookahead it does not matter which match there is."""
        if isinstance(tested, Choice | Ordered):
            return Choice(tuple(map(self._any_match, tested.items)))
        return tested if _is_plain(tested) else self.last(tested)
