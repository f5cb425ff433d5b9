"""Holds a grammar to the limits on nesting, repeat counts and size, before anything is built."""

from __future__ import annotations

import math
import re
from collections.abc import Container, Mapping
from typing import NamedTuple

from trail.errors import Place
from trail.grammar.expressions import Expression, Literal, Pattern, Ref, Repeat, Sequence, parts
from trail.grammar.patterns import UNREAD, Opaque, translate
from trail.limits import Limits


class Size(NamedTuple):
    """Of an expression with its repeats unrolled and its terminals inlined."""

    labels: int
    depth: int


_LEAF = Size(1, 0)


def check_nesting(body: Expression, what: str, place: Place | None, limits: Limits) -> int:
    """Refuses a body too deep to recurse on, and counts its parts."""
    count = 0
    level = [body]
    for _ in range(limits.grammar_nesting + 1):
        count += len(level)
        if count > limits.grammar_size:
            raise limits.exceeded("grammar_size", f"{what} is too large", place)
        level = [part for each in level if type(each) is not Ref for part in parts(each)]
        if not level:
            return count
    raise too_deep(what, level[0].place or place, limits)


def too_deep(what: str, place: Place | None, limits: Limits) -> Exception:
    return limits.exceeded("grammar_nesting", f"{what} is nested too deeply", place)


def measure(
    body: Expression, what: str, place: Place | None, inlined: Mapping[str, Size], limits: Limits
) -> Size:
    """The size of a body that holds the `inlined` terminals in place of their names."""

    def size_of(expression: Expression, place: Place | None, spelt: Container[type]) -> Size:
        if isinstance(expression, Ref):
            return inlined.get(expression.name, _LEAF)
        place = expression.place or place
        copies = 1
        match expression:
            case Literal(text):
                return Size(max(len(text), 1), 0)
            case Pattern() if Pattern not in spelt:
                return size_of(_read(expression, what, place, limits), place, (Pattern,))
            case Repeat(least=least, most=most):
                copies = max(least, most or 1)
                if copies > limits.repeat_count:
                    raise limits.exceeded("repeat_count", f"a repeat in {what} is too long", place)
        labels = depth = 0
        step = not isinstance(expression, Sequence)  # inlining splices one sequence into another
        for part in parts(expression):
            part_labels, part_depth = size_of(part, place, spelt)
            labels += part_labels * copies
            if part_depth + step > depth:
                depth = part_depth + step
            if labels > limits.automaton_size:
                raise limits.exceeded("automaton_size", f"{what} unrolls too far", place)
        if depth > limits.grammar_nesting:
            raise too_deep(what, place, limits)
        return Size(max(labels, 1), depth)

    return size_of(body, place, ())


def _read(pattern: Pattern, what: str, place: Place | None, limits: Limits) -> Expression:
    try:
        body = translate(pattern)
    except RecursionError:
        raise too_deep(f"a pattern in {what}", place, limits) from None
    if isinstance(body, Opaque) and body.item == UNREAD:
        # `regex` unrolls repeats too; with the structure unknown, any may be inside any other.
        counts = re.findall(r"\{\s*0*([1-9][0-9]{0,20})", pattern.source)
        if math.prod(map(int, counts)) > limits.automaton_size:
            raise limits.exceeded("automaton_size", f"a pattern in {what} unrolls too far", place)
    check_nesting(body, f"a pattern in {what}", place, limits)
    return body
