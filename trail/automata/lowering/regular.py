"""Writes a regular expression that has Pyramid forms as a plain one with the same longest match."""

from __future__ import annotations

from functools import lru_cache

from trail.automata.lowering.emptiness import NOTHING
from trail.automata.lowering.paths import LONGEST, Meeting, Paths, Rest
from trail.grammar.analysis import choice, flattened, is_pyramid_form, sequence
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
    rewrite,
    walk,
)
from trail.grammar.litsets import (
    EVERYTHING,
    Ranges,
    difference,
    intersection,
    ranges_in,
    ranges_of,
    union,
)

_LONGEST_DELIMITER = 6  # the expression for "up to this text" grows quickly with its length


def without_forms(body: Expression) -> Expression | None:
    """None if that cannot be shown to keep the meaning."""
    body = rewrite(body, _without_lookaheads)
    while isinstance(body, Isolated):
        body = body.item
    if any(isinstance(part, (Lookahead, Required)) for part in walk(body)):
        return None
    paths = Paths(meet_characters)

    def decided(expression: Expression, after: Rest, isolated: bool) -> bool:
        isolated |= is_pyramid_form(expression)
        if isolated and any(paths.collisions(expression, after)):
            return False
        return all(decided(*each, isolated) for each in paths.parts(expression, after))

    return rewrite(body, _plain) if decided(in_characters(body), LONGEST, False) else None


def in_characters(body: Expression) -> Expression:
    """The body with a Chars for each character, to be given to `meet_characters`."""

    def spelt(part: Expression) -> Expression:
        if isinstance(part, Literal):
            singles = (Literal(character, part.ignore_case) for character in part.text)
            return sequence(Chars(ranges_of(single) or ()) for single in singles)
        if isinstance(part, (Chars, Sequence, Choice, Ordered, Repeat, Isolated)):
            return part
        return Chars(ranges_of(part) or () if isinstance(part, Pattern) else EVERYTHING)

    return rewrite(body, spelt)


def meet_characters(first: Expression, second: Expression) -> Meeting:
    assert isinstance(first, Chars) and isinstance(second, Chars)
    return Meeting.TOGETHER if _share(first.ranges, second.ranges) else Meeting.APART


@lru_cache(maxsize=4096)
def _share(first: Ranges, second: Ranges) -> bool:
    return bool(intersection(first, second))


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


def _without_lookaheads(part: Expression) -> Expression:
    """Folds a lookahead at one character into the next, and `(!'*/' ANY)* '*/'` into its like."""
    if isinstance(part, Ordered) and (ranges := one_character(part)):
        return Chars(ranges)
    if not isinstance(part, Sequence):
        return part
    folded: list[Expression] = []
    for item in reversed(flattened(part)):
        joined = _join(item, folded[-1]) if folded else None
        if joined:
            folded.pop()
        folded.append(joined or item)
    return sequence(reversed(folded))


def _join(first: Expression, second: Expression) -> Expression | None:
    match first, second:
        case Lookahead(item, negated), _:
            tested, taken = one_character(item), one_character(second)
            if tested and taken:
                ranges = (difference if negated else intersection)(taken, tested)
                return Chars(ranges) if ranges else None
        case Repeat(Sequence((Lookahead(end, True), step)), 0, None), Literal(text, False):
            allowed = one_character(step)
            short = 0 < len(text) <= _LONGEST_DELIMITER
            if end == second and short and allowed and not difference(ranges_in(text), allowed):
                return _up_to(text, allowed)
    return None


def _up_to(text: str, allowed: Ranges) -> Expression:
    """Any of the allowed characters as far as the first occurrence of the text, and the text.

    The states of the string matcher count the characters matched; all but the first and the last
    are eliminated from the top down.
    """
    ways: list[dict[int, Expression]] = []
    for matched in range(len(text)):
        targets: dict[int, Ranges] = {0: allowed}
        for character in dict.fromkeys(text):
            seen = text[:matched] + character
            if target := max(n for n in range(matched + 2) if seen.endswith(text[:n])):
                targets[target] = ranges_in(character)
                targets[0] = difference(targets[0], targets[target])
        ways.append({target: Chars(ranges) for target, ranges in targets.items() if ranges})

    def around(state: int) -> list[Expression]:
        return [Repeat(ways[state].pop(state))] if state in ways[state] else []

    for state in reversed(range(1, len(text))):
        through = (ways[state - 1].pop(state), *around(state))
        for target, onward in ways[state].items():
            known = ways[state - 1].get(target, NOTHING)
            ways[state - 1][target] = choice((known, sequence((*through, onward))))
    return sequence((*around(0), ways[0][len(text)]))
