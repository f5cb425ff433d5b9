"""Which labels the nodes of each kind can have, and which of those can repeat."""

from __future__ import annotations

from trail.grammar.expressions import (
    Choice,
    Expression,
    Hidden,
    Labelled,
    Ref,
    Repeat,
    Sequence,
)
from trail.lowering.core import CoreGrammar, FirstOf, Insist, SubParse

Counts = dict[str | None, int]  # the most children with each label; under None, of all children
FieldsByKind = dict[str, dict[str, bool]]  # and whether each can repeat

_MANY = 2
_ONE_CHILD: Counts = {None: 1}


def fields_by_kind(core: CoreGrammar) -> FieldsByKind:
    bodies: dict[str, list[tuple[str | None, Expression]]] = {}
    for key, rule in core.rules.items():
        own = rule.kind if rule.visible else None
        bodies[key] = [
            (each.alias or own, Sequence() if rule.atomic else each.body)
            for each in rule.alternatives
        ]
    for key, terminal in core.terminals.items():
        inside: tuple[str, ...] = ()
        match terminal.matcher:
            case SubParse(name) | Insist(name) if not terminal.atomic:
                inside = (name,)
            case FirstOf(names) if not terminal.atomic:
                inside = names
        bodies[key] = [
            (terminal.kind if terminal.visible else None, Choice(tuple(map(Ref, inside))))
        ]

    # What each symbol leaves among its parent's children; only the invisible ones take rounds.
    leaves: dict[str, Counts] = {key: {} for key in bodies}
    changed = True
    while changed:
        changed = False
        for key, options in reversed(bodies.items()):
            left = _most([_ONE_CHILD if kind else _count(body, leaves) for kind, body in options])
            if left != leaves[key]:
                leaves[key], changed = left, True

    found: FieldsByKind = {}
    for options in bodies.values():
        for kind, body in options:
            for label, count in _count(body, leaves).items():
                if kind and label:
                    known = found.setdefault(kind, {})
                    known[label] = known.get(label, False) or count == _MANY
    return found


def _most(options: list[Counts]) -> Counts:
    most: Counts = {}
    for counts in options:
        for label, count in counts.items():
            most[label] = max(count, most.get(label, 0))
    return most


def _count(expression: Expression, leaves: dict[str, Counts]) -> Counts:
    if isinstance(expression, Ref):
        return leaves[expression.name]
    if isinstance(expression, Choice):
        return _most([_count(item, leaves) for item in expression.items])
    if isinstance(expression, Sequence):
        total: Counts = {}
        for item in expression.items:
            for label, count in _count(item, leaves).items():
                total[label] = min(_MANY, count + total.get(label, 0))
        return total
    if isinstance(expression, Repeat):
        once = _count(expression.item, leaves)
        return once if expression.most in (0, 1) else dict.fromkeys(once, _MANY)
    if isinstance(expression, Labelled):
        inner = _count(expression.item, leaves)
        return {**inner, expression.label: inner.get(None, 0)}
    return {} if isinstance(expression, Hidden) else _ONE_CHILD
