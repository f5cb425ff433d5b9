"""Writes a regular expression that has Pyramid forms as a plain one with the same longest match,
or else as a pattern with lookaheads."""

from __future__ import annotations

import math

from trail.grammar.analysis import branches, choice, flattened, is_pyramid_form, sequence
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Isolated,
    Literal,
    Lookahead,
    Ordered,
    Pattern,
    Repeat,
    Required,
    Sequence,
    parts,
    rewrite,
    walk,
)
from trail.grammar.litsets import (
    EVERYTHING,
    Ranges,
    difference,
    intersection,
    ranges_of,
    union,
)
from trail.lowering.core import Irregular, Regular
from trail.lowering.paths import LONGEST, Paths, Rest
from trail.lowering.patterns.derivatives import without_lookaheads
from trail.lowering.patterns.irregular import longest, looking_ahead
from trail.lowering.patterns.lookaround import is_small

_MOST_COPIES = 16  # of a counted repeat, in an automaton


def without_forms(body: Expression) -> Regular | Irregular | None:
    """None if only a sub-parse will do."""
    body = rewrite(body, _folded)
    while isinstance(body, Isolated):
        body = body.item
    if any(isinstance(part, Required) for part in walk(body)):
        return None
    spelt = in_characters(body)
    if _is_decided(spelt, isolated=False):
        return Regular(rewrite(body, _plain))
    explicit = _with_lookaheads(spelt, ordered=False)
    if explicit is None:
        return None
    if plain := without_lookaheads(explicit):
        return Regular(plain)
    return looking_ahead(explicit) if _suits_a_pattern(spelt, explicit) else None


def is_greedy_longest(body: Expression) -> bool:
    """Whether a plain body's first match, by backtracking, is its longest."""
    return _is_decided(in_characters(body), isolated=True)


def _suits_a_pattern(body: Expression, explicit: Expression) -> bool:
    """Whether the first match is the longest, and no lookahead can read far, again and again."""
    paths = Paths()
    plain = (each for each in paths.walk(body, LONGEST, False) if not is_pyramid_form(each[0]))
    if any(any(paths.collisions(*each)) for each in plain) or not is_small(explicit):
        return False
    return all(longest(part) < math.inf for part in walk(explicit) if isinstance(part, Lookahead))


def _is_decided(body: Expression, isolated: bool) -> bool:
    """Whether being greedy and ordered, where that is asked for, finds the longest match anyway."""
    paths = Paths()

    def decided(expression: Expression, after: Rest, isolated: bool) -> bool:
        isolated |= is_pyramid_form(expression)
        if isinstance(expression, Lookahead) or (
            isolated and any(paths.collisions(expression, after))
        ):
            return False
        return all(decided(*each, isolated) for each in paths.parts(expression, after))

    return decided(body, LONGEST, isolated)


def _with_lookaheads(expression: Expression, ordered: bool) -> Expression | None:
    """The same matches with `!a` as the only form. `ordered` reads plain forms as their twins."""
    inner = []
    for part in parts(expression):
        isolated = is_pyramid_form(expression) and not isinstance(expression, Lookahead)
        unrivalled = isolated and not ordered and branches(part)
        if unrivalled and not _is_decided(part, isolated=True):
            return None
        if (explicit := _with_lookaheads(part, ordered or unrivalled)) is None:
            return None
        inner.append(explicit)
    refusals = [Lookahead(each, negated=True) for each in inner]
    match expression:
        case Choice() if not ordered:
            return Choice(tuple(inner))
        case Choice() | Ordered():
            return Choice(tuple(Sequence((*refusals[:n], way)) for n, way in enumerate(inner)))
        case Lookahead(_, negated):
            return refusals[0] if negated else Lookahead(refusals[0], negated=True)
        case Repeat(_, least, most, greedy):
            if max(least, most or 0) > _MOST_COPIES:
                return None
            stop = refusals[0] if greedy or ordered else Sequence()
            rest: Expression = Sequence((Repeat(inner[0]), stop) if most is None else ())
            for _ in range(least, most or 0):
                rest = Choice((Sequence((inner[0], rest)), stop))
            return Sequence((*inner * least, rest))
        case Chars():
            return expression
    return Sequence(tuple(inner))


def in_characters(body: Expression) -> Expression:
    """The body with a Chars for each character; ANY is any at all."""

    def spelt(part: Expression) -> Expression:
        if isinstance(part, Literal):
            singles = (Literal(character, part.ignore_case) for character in part.text)
            return sequence(Chars(ranges_of(single) or ()) for single in singles)
        if isinstance(part, (Chars, Sequence, Choice, Ordered, Repeat, Isolated, Lookahead)):
            return part
        return Chars(ranges_of(part) or () if isinstance(part, Pattern) else EVERYTHING)

    return rewrite(body, spelt)


def one_character(expression: Expression) -> Ranges | None:
    """The characters, if every match is exactly one."""
    if isinstance(expression, Isolated):
        return one_character(expression.item)
    if not isinstance(expression, (Choice, Ordered)):
        return ranges_of(expression)
    found = [one_character(item) for item in expression.items]
    return None if None in found else union(span for each in found for span in each or ())


def _plain(part: Expression) -> Expression:
    match part:
        case Ordered(items):
            return choice(items)
        case Repeat(item, least, most):
            return Repeat(item, least, most)
        case Isolated(item):
            return item
    return part


def _folded(part: Expression) -> Expression:
    """Makes one Chars of a choice of characters, and of a lookahead at the next character."""
    if isinstance(part, Ordered) and (ranges := one_character(part)):
        return Chars(ranges)
    if not isinstance(part, Sequence):
        return part
    folded: list[Expression] = []
    for item in reversed(flattened(part)):
        narrow = narrowed(item, folded[-1]) if folded else None
        if narrow:
            folded.pop()
        folded.append(narrow or item)
    return sequence(reversed(folded))


def narrowed(lookahead: Expression, following: Expression) -> Chars | None:
    """The two as one, if they are a lookahead at one character and that character."""
    if not isinstance(lookahead, Lookahead):
        return None
    tested, taken = one_character(lookahead.item), one_character(following)
    ranges = tested and taken and (difference if lookahead.negated else intersection)(taken, tested)
    return Chars(ranges) if ranges else None
