"""What the nodes of each kind can hold, worked out from a grammar. Knows no Python types."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from typing import NamedTuple

from trail.grammar.expressions import (
    Choice,
    Expression,
    Hidden,
    Labelled,
    Ref,
    Repeat,
    Sequence,
    walk,
)
from trail.lowering.core import CoreGrammar, FirstOf, Insist, SubParse

Kinds = frozenset[str | None]
"""Kinds of node; None is a placeholder."""


class Shape(NamedTuple):
    """The runs of sibling nodes that some piece of a grammar can leave."""

    can_be_empty: bool = False
    alone: Kinds = frozenset()  # what a run of exactly one can be
    can_be_many: bool = False
    members: Kinds = frozenset()
    labelled: frozenset[tuple[str, str | None]] = frozenset()  # each label with each of its kinds
    certain: frozenset[str] = frozenset()  # the labels that every run has


_NEVER = Shape()
_EMPTY = Shape(can_be_empty=True)


class Shapes:
    """`children[kind]` is what such a node holds, and `left_by[key]` what a symbol leaves."""

    def __init__(self, core: CoreGrammar) -> None:
        self._core = core
        self.left_by = dict.fromkeys([*core.rules, *core.terminals], _NEVER)
        self.children: dict[str, Shape] = {}
        users: dict[str, set[str]] = {key: set() for key in self.left_by}
        for key in self.left_by:
            for _, body, _ in self._ways(key):
                for part in walk(body):
                    if isinstance(part, Ref):
                        users[part.name].add(key)
        pending = dict.fromkeys(self.left_by)
        while pending:
            key, _ = pending.popitem()
            shape = _either(self._left(*way) for way in self._ways(key))
            if shape != self.left_by[key]:
                self.left_by[key] = shape
                pending.update(dict.fromkeys(users[key]))
        for key in self.left_by:
            for kind, body, collapses in self._ways(key):
                inner = self._shape(body)
                if kind is not None and (not collapses or inner.can_be_empty or inner.can_be_many):
                    self.children[kind] = _either([self.children.get(kind, _NEVER), inner])
        start = core.rules[core.start]
        self.roots = self.left_by[core.start].members
        if not start.visible or None in self.roots:  # then the root is a node all the same
            bare = self.left_by[core.start]._replace(labelled=frozenset(), certain=frozenset())
            self.children[start.kind] = _either([self.children.get(start.kind, _NEVER), bare])
            self.roots = frozenset([start.kind]) | (self.roots - {None} if start.visible else set())

    def _ways(self, key: str) -> Iterator[tuple[str | None, Expression, bool]]:
        """For each alternative: the kind of its node if it has one, its body, and `collapses`."""
        if rule := self._core.rules.get(key):
            for each in rule.alternatives:
                kind = each.alias or (rule.kind if rule.visible else None)
                body = Sequence() if rule.atomic else each.body
                yield kind, body, rule.collapses and not each.alias
            return
        terminal = self._core.terminals[key]
        inside: Expression = Sequence()
        match terminal.matcher:
            case SubParse(name) | Insist(name) if not terminal.atomic:
                inside = Ref(name)
            case FirstOf(names) if not terminal.atomic:
                inside = Choice(tuple(map(Ref, names)))
        yield terminal.kind if terminal.visible and not terminal.ignored else None, inside, False

    def _left(self, kind: str | None, body: Expression, collapses: bool) -> Shape:
        if kind is not None and not collapses:
            return _one_of(frozenset([kind]))
        inner = self._shape(body)
        if kind is None:
            return inner
        return _one_of(inner.alone | ({kind} if inner.can_be_empty or inner.can_be_many else set()))

    def _shape(self, expression: Expression) -> Shape:
        match expression:
            case Ref(name):
                return self.left_by[name]
            case Choice(items):
                return _either(map(self._shape, items))
            case Sequence(items):
                return reduce(_both, map(self._shape, items), _EMPTY)
            case Repeat(item, least, most):
                once = self._shape(item)
                by_count = [_EMPTY, once, _both(once, once)]
                return _either(by_count[min(least, 2) : None if most is None else most + 1])
            case Labelled(item, label):
                inner = self._shape(item)
                if inner == _NEVER:
                    return inner
                return inner._replace(
                    labelled=inner.labelled | {(label, kind) for kind in inner.members},
                    certain=inner.certain | (set() if inner.can_be_empty else {label}),
                )
            case Hidden():
                return _EMPTY
        return _one_of(frozenset([None]))


def kinds_by_label(shape: Shape) -> Mapping[str, Kinds]:
    labels = sorted({label for label, _ in shape.labelled})
    return {
        label: frozenset(kind for other, kind in shape.labelled if other == label)
        for label in labels
    }


def _one_of(kinds: Kinds) -> Shape:
    return Shape(alone=kinds, members=kinds)


def _either(shapes: Iterable[Shape]) -> Shape:
    possible = [shape for shape in shapes if shape != _NEVER]
    if not possible:
        return _NEVER
    return Shape(
        any(shape.can_be_empty for shape in possible),
        frozenset().union(*(shape.alone for shape in possible)),
        any(shape.can_be_many for shape in possible),
        frozenset().union(*(shape.members for shape in possible)),
        frozenset().union(*(shape.labelled for shape in possible)),
        frozenset.intersection(*(shape.certain for shape in possible)),
    )


def _both(first: Shape, second: Shape) -> Shape:
    if _NEVER in (first, second):
        return _NEVER
    nothing: Kinds = frozenset()
    return Shape(
        first.can_be_empty and second.can_be_empty,
        (first.alone if second.can_be_empty else nothing)
        | (second.alone if first.can_be_empty else nothing),
        first.can_be_many or second.can_be_many or bool(first.members and second.members),
        first.members | second.members,
        first.labelled | second.labelled,
        first.certain | second.certain,
    )
