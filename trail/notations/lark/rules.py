"""Lark's rules to Trail's: tokens filtered and placeholders counted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from trail.errors import GrammarError
from trail.grammar.analysis import choice, sequence
from trail.grammar.expressions import (
    Alternative,
    Choice,
    Expression,
    Hidden,
    Placeholder,
    Ref,
    Repeat,
    Sequence,
    parts,
    rewrite,
)
from trail.grammar.model import Rule
from trail.notations.lark.budget import Budget
from trail.notations.lark.forms import (
    Definition,
    Maybe,
    TerminalName,
)
from trail.notations.lark.instances import PART_COST, Instances
from trail.notations.lark.modules import Module
from trail.notations.lark.terminals import Terminals

UNROLLED_BELOW = 50  # Lark counts no placeholders for a longer repeat


def translate_rules(module: Module, terminals: Terminals, budget: Budget) -> list[Rule]:
    """The module's rules, and then the instances of its templates."""
    rules = list(_Translator(Instances(module.definitions, terminals, budget)).rules())
    return [replace(rule, body=rewrite(rule.body, terminals.spelled)) for rule in rules]


class _Translator:
    def __init__(self, instances: Instances) -> None:
        self.instances = instances
        self.terminals = instances.terminals
        self.budget = instances.budget

    def rules(self) -> Iterator[Rule]:
        for name, definition, body in self.instances:
            yield Rule(
                name,
                choice(self.alternatives(body, definition)),
                visible=not definition.name.startswith("_"),
                collapses=definition.collapses,
                weight=definition.priority,
                place=definition.place,
            )

    def alternatives(self, body: Expression, rule: Definition) -> Iterator[Expression]:
        if isinstance(body, Choice):
            for item in body.items:
                yield from self.alternatives(item, rule)
        elif not isinstance(body, Alternative):
            yield self.shaped(body, rule)
        elif rule.name.startswith("_"):
            raise GrammarError(f"{rule.name} has no node, so it cannot have an alias", body.place)
        else:
            yield replace(body, item=self.shaped(body.item, rule))

    def shaped(self, expression: Expression, rule: Definition) -> Expression:
        """The expression in Trail's forms, leaving in the tree just what Lark leaves."""
        match expression:
            case Ref():
                return self.symbol(expression, rule)
            case Sequence(items=items):
                return sequence(self.shaped(item, rule) for item in items)
            case Choice(items=items):
                return choice(self.shaped(item, rule) for item in items)
            case Repeat(item=item):
                return replace(expression, item=self.shaped(item, rule))
            case Maybe(item=item):
                present = self.shaped(item, rule)
                if _can_vanish(item):
                    return present
                if not (size := self.size(item, rule)):
                    return Repeat(present, 0, 1)
                self.budget.spend(size * PART_COST, "counting placeholders", expression.place)
                return choice((present, sequence([Placeholder()] * size)))
        raise GrammarError("an alias cannot stand inside brackets", expression.place)

    def symbol(self, reference: Ref, rule: Definition) -> Expression:
        target, plain = self.instances.symbol(reference), Ref(reference.name, place=reference.place)
        if not target.is_terminal:
            return plain
        kept = self.is_kept(reference, rule)
        self.terminals.use(target, kept)
        return plain if kept else Hidden(plain)

    def is_kept(self, reference: Ref, rule: Definition) -> bool:
        """Whether the symbol is a child of its own in this rule's node."""
        target = self.instances.symbol(reference)
        if not target.is_terminal:
            return not target.name.startswith("_")
        return rule.keeps_tokens or not (isinstance(reference, TerminalName) and reference.filtered)

    def size(self, expression: Expression, rule: Definition) -> int:
        """How many placeholders stand for the expression: its most children, by Lark's count."""
        sizes = (self.size(part, rule) for part in parts(expression))
        match expression:
            case Ref():
                return self.is_kept(expression, rule)
            case Sequence():
                return sum(sizes)
            case Repeat(most=most):
                return most * max(sizes) if most and most < UNROLLED_BELOW else 0
        return max(sizes)


def _can_vanish(expression: Expression) -> bool:
    """Whether it has a way through with no symbol, which Lark prefers to the placeholders."""
    match expression:
        case Sequence(items=items):
            return all(map(_can_vanish, items))
        case Maybe() | Repeat(least=0):
            return True
        case Choice(items=items):
            return any(map(_can_vanish, items))
        case Repeat(item=item, most=int()):
            return _can_vanish(item)
    return False
