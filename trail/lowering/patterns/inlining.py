"""Inlines the terminals that a terminal names, and finds the cheapest way to match the result."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

from trail.grammar.analysis import (
    branches,
    choice,
    components,
    is_pyramid_form,
    names_in,
    sequence,
)
from trail.grammar.expressions import (
    Alternative,
    Chars,
    Choice,
    Expression,
    Hidden,
    Labelled,
    Lookahead,
    Pattern,
    Placeholder,
    Ref,
    Sequence,
    map_parts,
    walk,
)
from trail.grammar.litsets import ANY, EVERYTHING, LITSETS, union
from trail.grammar.model import CLASSIC, Grammar
from trail.grammar.patterns import Opaque, translate
from trail.lowering.core import Irregular, Regular
from trail.lowering.patterns.atomic import as_one_pattern
from trail.lowering.patterns.irregular import irregular
from trail.lowering.patterns.regular import without_forms

WEAKEST = Ref(ANY)
"""The built-in ANY in an inlined body, told by identity from a definition of that name."""


class Inliner:
    def __init__(self, grammar: Grammar) -> None:
        self.defined = {each.name for each in grammar.definitions}
        self.inlined: dict[str, Expression] = {}
        local = {each.name for each in grammar.languages if each.lexing != CLASSIC}
        terminals = grammar.terminals.items()
        bodies = {
            name: each.body for name, each in terminals if each.body and each.language in local
        }
        graph = {name: names_in(body) for name, body in bodies.items()}
        for name, *others in components(graph):
            if not others and all(self._is_inlined(each) for each in graph[name]):
                self.inlined[name] = self.inline(bodies[name])

    def _is_inlined(self, name: str) -> bool:
        return name in self.inlined or name not in self.defined

    def is_weakest(self, expression: Expression) -> bool:
        return expression is WEAKEST or (expression == WEAKEST and ANY not in self.defined)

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
            case Labelled(item) | Hidden(item) | Alternative(item):
                return self.inline(item)
            case Placeholder():
                return Sequence()
        return map_parts(expression, self.inline)


def with_plain_any(body: Expression, is_weakest: Callable[[Expression], bool]) -> Expression:
    """A terminal's body in which ANY is any character wherever a Pyramid form leaves it no rival:
    right after a lookahead, and in an operand that offers no other way and cannot end early."""

    def plain(expression: Expression, unrivalled: bool) -> Expression:
        if is_weakest(expression):
            return Chars(EVERYTHING) if unrivalled else expression
        if isinstance(expression, Sequence):
            pairs = pairwise((expression, *expression.items))
            return sequence(
                plain(item, unrivalled or isinstance(before, Lookahead)) for before, item in pairs
            )
        if is_pyramid_form(expression):
            return map_parts(expression, lambda part: plain(part, not branches(part)))
        return map_parts(expression, lambda part: plain(part, unrivalled))

    return plain(body, False) if any(map(is_pyramid_form, walk(body))) else body


def direct_matcher(body: Expression) -> Regular | Irregular | None:
    """How to match an inlined body without a sub-parse, if that can be done."""
    opaque = weak = forms = False
    for part in walk(body):
        if part is WEAKEST:
            weak = True
        elif isinstance(part, Ref):
            return None
        opaque |= isinstance(part, Opaque)
        forms |= is_pyramid_form(part)
    if weak + opaque + forms > 1:
        return None if weak else as_one_pattern(body, may_ask_regex=True)
    if forms:
        return without_forms(body) or as_one_pattern(body, may_ask_regex=False)
    return irregular(body) if opaque else Regular(body)
