"""`ambiguity="explicit"`: every reading in one tree, with an `_ambig` node where they part."""

from __future__ import annotations

from collections.abc import Generator
from itertools import groupby, product
from operator import itemgetter
from typing import Any

from trail.lark.bnf.plain import INLINE, PLACEHOLDER, Production
from trail.lark.earley.order import Order
from trail.lark.shaping import Shapes

_AMBIGUOUS = "_ambig"
_NO_READING = object()  # of a part that would have to contain itself


class AllReadings:
    def __init__(self, order: Order, productions: list[Production], shapes: Shapes) -> None:
        self._order = order
        self._productions = productions
        self._tree_class = shapes.tree_class
        self._builder = shapes.builder()
        self._builder.shared = True

    def build(self, root: int) -> Any:
        values: dict[int, Any] = {root: _NO_READING}  # as is each part that is still open
        stack = [(root, self._value(root))]
        value = None
        while stack:
            part, work = stack[-1]
            try:
                inner = work.send(value)
            except StopIteration as finished:
                value = values[part] = finished.value
                if value is _NO_READING:  # it may have one under other ancestors
                    del values[part]
                stack.pop()
                continue
            value = values[inner] if inner in values else self._order.token(inner)
            if value is None and inner not in values:
                values[inner] = _NO_READING
                stack.append((inner, self._value(inner)))
        return value

    def _value(self, part: int) -> Generator[int, Any, Any]:
        """Yields the parts whose values it needs."""
        values = []
        for _, family in groupby(self._order.readings(part), itemgetter(0)):
            made = []
            for _, (production, parts) in family:
                children = []
                for inner in parts:
                    children.append((yield inner))
                    if children[-1] is _NO_READING:
                        break
                else:
                    made.append(self._node(production, children))
            values += made if len(made) > 1 else _spread(made)
        if not values:
            return _NO_READING
        return values[0] if len(values) == 1 else self._tree_class(_AMBIGUOUS, values)

    def _node(self, number: int, children: list[Any]) -> Any:
        """An inlined child has no node to be ambiguous in, so its parent is made for each way."""
        production = self._productions[number]
        slots = production.slots.replace(PLACEHOLDER, "")
        lifted = [production.keeps_tokens or slot == INLINE for slot in slots]
        ambiguous = list(filter(_is_ambiguous, children)) if any(lifted) else []
        for child in ambiguous:
            child.children[:] = _spread(child.children)
        options = [
            child.children if lift and _is_ambiguous(child) else [child]
            for lift, child in zip(lifted, children, strict=True)
        ]
        nodes = []
        for way in product(*options):
            self._builder.values = list(way)
            self._builder.reduce(number)
            nodes += self._builder.values
        return nodes[0] if len(nodes) == 1 else self._tree_class(_AMBIGUOUS, nodes)


def _is_ambiguous(value: Any) -> bool:
    return getattr(value, "data", None) == _AMBIGUOUS


def _spread(values: list[Any]) -> list[Any]:
    return [way for each in values for way in (each.children if _is_ambiguous(each) else [each])]
