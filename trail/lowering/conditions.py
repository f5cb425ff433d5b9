"""Lowers predicates. One that has a function becomes, in a rule, an empty token that the function
may refuse; in a terminal the lexer asks it. Any other is true, and so is dropped.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from trail.grammar.expressions import Expression, Predicate, Ref, Sequence, map_parts, walk
from trail.grammar.model import Definition, Grammar, Rule, Terminal
from trail.lowering.core import predicate_key
from trail.lowering.draft import Draft


def settle_predicates(grammar: Grammar, functions: Container[str]) -> Grammar:
    """`functions` has the keys of those that can be asked."""
    declared: dict[str, Terminal] = {}

    def is_dropped(part: Expression) -> bool:
        return isinstance(part, Predicate) and predicate_key(part.text) not in functions

    def settled(expression: Expression, owner: Definition) -> Expression:
        if is_dropped(expression):
            return Sequence()
        if isinstance(expression, Sequence):
            kept = (settled(each, owner) for each in expression.items if not is_dropped(each))
            return Sequence(tuple(kept))
        if isinstance(expression, Predicate) and isinstance(owner, Rule):
            key = predicate_key(expression.text)
            declared[key] = Terminal(key, visible=False, language=owner.language)
            return Ref(key)
        return map_parts(expression, lambda part: settled(part, owner))

    definitions = [
        replace(each, body=settled(each.body, each))
        if each.body and Predicate in map(type, walk(each.body))
        else each
        for each in grammar.definitions
    ]
    return replace(grammar, definitions=(*definitions, *declared.values()))


def mark_predicates(draft: Draft, grammar: Grammar) -> None:
    """Their tokens are lookaheads: no lexer makes them, and no policy weighs them."""
    for key in draft.terminals.keys() & map(predicate_key, grammar.predicates):
        draft.terminals[key] = replace(draft.terminals[key], synthetic=True)
