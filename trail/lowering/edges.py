"""What stands first or last in an expression: finding it, changing it and bringing it to light."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from trail.grammar.analysis import can_be_empty, sequence
from trail.grammar.expressions import (
    Alternative,
    Choice,
    Expression,
    Hidden,
    Labelled,
    Ref,
    Repeat,
    Sequence,
    map_parts,
)

LEFT, RIGHT = 0, -1

_EMPTY = Sequence()


def map_edge(expression: Expression, side: int, change: Callable[[str], str]) -> Expression:
    """A copy with each name that stands first, or last, changed. Repeats are not entered."""
    match expression:
        case Ref(name):
            return replace(expression, name=change(name))
        case Sequence(items) if items:
            changed = list(items)
            changed[side] = map_edge(items[side], side, change)
            return Sequence(tuple(changed))
        case Choice() | Labelled() | Hidden() | Alternative():
            return map_parts(expression, lambda part: map_edge(part, side, change))
    return expression


def edge(expression: Expression, side: int) -> set[str]:
    """The names that `map_edge` would change."""
    names: dict[str, str] = {}
    map_edge(expression, side, lambda name: names.setdefault(name, name))
    return set(names)


def exposed(expression: Expression, side: int, names: frozenset[str]) -> list[Expression]:
    """The expression cut into ways that always have one of the names at that edge, or never do:
    `a [b c]` is `a b c` and `a`."""
    ways = _ways(expression, side)
    return ways if any(names & edge(way, side) for way in ways) else [expression]


def _ways(expression: Expression, side: int) -> list[Expression]:
    """The ways through it, with no choice or repeat at that edge; an empty one comes once, last."""
    ways: list[Expression] = []
    match expression:
        case Labelled(item) | Hidden(item):
            inner = _ways(item, side)
            return [way if way == _EMPTY else replace(expression, item=way) for way in inner]
        case Choice(items):
            ways = [way for item in items for way in _ways(item, side)]
            return [way for way in ways if way != _EMPTY] + [_EMPTY] * (_EMPTY in ways)
        case Repeat(item, least, most, False) if most != 0 and not can_be_empty(item):
            others: list[Expression] = [Repeat(item, max(least - 1, 0), most and most - 1)]
            if most == 1:
                others.clear()
            return [_beside(others, way, side) for way in _ways(item, side)] + [_EMPTY] * (
                not least
            )
        case Sequence(items):
            rest = list(items)
            while rest:
                outer = _ways(rest.pop(side), side)
                ways += [_beside(rest, way, side) for way in outer if way != _EMPTY]
                if _EMPTY not in outer:
                    return ways
            return [*ways, _EMPTY]
    return [expression]


def _beside(rest: list[Expression], outermost: Expression, side: int) -> Expression:
    return sequence([outermost, *rest] if side == LEFT else [*rest, outermost])
