"""Lark's notation, read into a grammar whose trees have the shape that Lark gives them.

`syntax` parses one file, `modules` joins it with what it imports, and `terminals` and `rules`
translate the definitions. Nothing here imports Lark.
"""

from __future__ import annotations

from trail.grammar.model import Grammar
from trail.notations.context import Context
from trail.notations.lark.budget import Budget
from trail.notations.lark.modules import load_module
from trail.notations.lark.rules import translate_rules
from trail.notations.lark.syntax import MAX_DIGITS, too_many_digits
from trail.notations.lark.terminals import Terminals


def read(text: str, context: Context) -> Grammar:
    """The grammar that `text` spells. It starts at `start`, or else at its own first rule."""
    budget = Budget(context.limits)
    module = load_module(text, context, budget)
    for definition in module.definitions.values():
        if abs(definition.priority) >= 10**MAX_DIGITS:
            raise too_many_digits(MAX_DIGITS, definition.priority_place)
    terminals = Terminals(module, budget)
    rules = translate_rules(module, terminals, budget)
    own = [rule.name for rule in rules if rule.place and rule.place.filename == context.filename]
    has_start = any(rule.name == "start" for rule in rules)
    return Grammar(
        (*rules, *terminals.definitions()),
        start="start" if has_start else next(iter(own), None),
        ignore=terminals.ignored(),
        keyword_guard=False,
    )
