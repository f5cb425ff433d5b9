"""Parts a plain expression into the ways through it that take something and those that do not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from trail.grammar.analysis import choice, sequence
from trail.grammar.expressions import Choice, Expression, Placeholder, Repeat, Sequence, Wrapper

Change = Callable[[Expression], Expression]

NOTHING = Choice()
"""Has no way through it."""


def only_empty(expression: Expression, empty: Change) -> Expression:
    """The ways that take nothing, given those of each leaf."""
    match expression:
        case Choice(items):
            return choice(only_empty(item, empty) for item in items)
        case Sequence(items):
            return _row([only_empty(item, empty) for item in items])
        case Wrapper(item):
            inner = only_empty(item, empty)
            if inner != NOTHING:
                return replace(expression, item=inner)
            return Sequence() if isinstance(expression, Repeat) and not expression.least else inner
        case Placeholder():
            return expression
    return empty(expression)


def with_first(
    expression: Expression, first: Change, empty: Change, later: Change = lambda part: part
) -> Expression:
    """The ways that take something: `first` is applied to the leaf that does so first, and `later`
    to what comes after that."""
    match expression:
        case Choice(items):
            return choice(with_first(item, first, empty, later) for item in items)
        case Sequence(items):
            ways: Expression = NOTHING
            before: list[Expression] = []
            for index, item in enumerate(items):
                way = _row(
                    [
                        *before,
                        with_first(item, first, empty, later),
                        *map(later, items[index + 1 :]),
                    ]
                )
                ways = choice((ways, way))
                before.append(only_empty(item, empty))
                if before[-1] == NOTHING:
                    break
            return ways
        case Repeat(most=0) | Placeholder():
            return NOTHING
        case Repeat(item, least, most):
            # Turns that take nothing are left to come after the first that takes something.
            others = (
                [] if most == 1 else [Repeat(later(item), max(least - 1, 0), most and most - 1)]
            )
            return _row([with_first(item, first, empty, later), *others])
        case Wrapper(item):
            inner = with_first(item, first, empty, later)
            return inner if inner == NOTHING else replace(expression, item=inner)
    return first(expression)


def _row(items: list[Expression]) -> Expression:
    return NOTHING if NOTHING in items else sequence(items)
