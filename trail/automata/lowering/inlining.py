"""Inlines the terminals that a terminal names, and finds the cheapest way to match the result."""

from __future__ import annotations

from trail.automata.core import Irregular, Regular
from trail.automata.lowering.irregular import irregular
from trail.grammar.analysis import (
    choice,
    components,
    is_pyramid_form,
    names_in,
    sequence,
)
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Hidden,
    Labelled,
    Pattern,
    Placeholder,
    Ref,
    Sequence,
    map_parts,
    walk,
)
from trail.grammar.litsets import ANY, LITSETS, union
from trail.grammar.model import Grammar
from trail.grammar.patterns import Opaque, translate

WEAKEST = Ref(ANY)
"""The built-in ANY in an inlined body, told by identity from a definition of that name."""


class Inliner:
    def __init__(self, grammar: Grammar) -> None:
        self.defined = {each.name for each in grammar.definitions}
        self.inlined: dict[str, Expression] = {}
        bodies = {name: each.body for name, each in grammar.terminals.items() if each.body}
        graph = {name: names_in(body) for name, body in bodies.items()}
        for name, *others in components(graph):
            if not others and all(self._is_inlined(each) for each in graph[name]):
                self.inlined[name] = self.inline(bodies[name])

    def _is_inlined(self, name: str) -> bool:
        return name in self.inlined or name not in self.defined

    def inline(self, expression: Expression) -> Expression:
        """The same matches with no shape, naming only what cannot be inlined."""
        match expression:
            case Ref(name) if name in self.defined:
                return self.inlined.get(name, Ref(name))
            case Ref(name):
                return LITSETS.get(name, WEAKEST)
            case Pattern():
                return translate(expression)
            case Chars(ranges):
                return Chars(union(ranges))
            case Sequence(items):
                return sequence(map(self.inline, items))
            case Choice(items):
                return choice(map(self.inline, items))
            case Labelled(item) | Hidden(item):
                return self.inline(item)
            case Placeholder():
                return Sequence()
        return map_parts(expression, self.inline)


def direct_matcher(body: Expression) -> Regular | Irregular | None:
    """How to match an inlined body without a sub-parse, if that can be done."""
    opaque = weak = False
    for part in walk(body):
        if part is WEAKEST:
            weak = True
        elif isinstance(part, Ref) or is_pyramid_form(part):
            return None
        opaque |= isinstance(part, Opaque)
    if opaque:
        return None if weak else irregular(body)
    return Regular(body)
