"""Lark's rules to Trail's: templates applied, tokens filtered and placeholders counted."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from trail.errors import GrammarError
from trail.grammar.analysis import choice, sequence
from trail.grammar.expressions import (
    Alternative,
    Choice,
    Expression,
    Hidden,
    Literal,
    Placeholder,
    Ref,
    Repeat,
    Sequence,
    map_parts,
    parts,
    rewrite,
    walk,
)
from trail.grammar.model import Rule
from trail.notations.lark.budget import Budget
from trail.notations.lark.forms import (
    Call,
    Definition,
    Maybe,
    TerminalName,
    undefined,
)
from trail.notations.lark.modules import Module
from trail.notations.lark.terminals import Terminals, Unnamed

_UNROLLED_BELOW = 50  # Lark counts no placeholders for a longer repeat
_PART_COST = 20  # in characters, for each part of a template's instance


class _Instance(NamedTuple):
    """A rule to translate: a plain one, or a template with arguments, `depth` calls down."""

    name: str
    definition: Definition
    arguments: dict[str, Ref]
    depth: int


def translate_rules(module: Module, terminals: Terminals, budget: Budget) -> list[Rule]:
    """The module's rules, and then the instances of its templates."""
    rules = list(_Translator(module.definitions, terminals, budget).rules())
    return [replace(rule, body=rewrite(rule.body, terminals.spelled)) for rule in rules]


class _Translator:
    def __init__(
        self, definitions: dict[str, Definition], terminals: Terminals, budget: Budget
    ) -> None:
        self.definitions = definitions
        self.terminals = terminals
        self.budget = budget
        self.pending = deque(
            _Instance(name, each, {}, 0)
            for name, each in definitions.items()
            if not each.is_terminal and not each.parameters
        )
        self.instance_names: dict[tuple[str, ...], str] = {}
        self.instances: dict[str, Definition] = {}

    def rules(self) -> Iterator[Rule]:
        while self.pending:
            instance = self.pending.popleft()
            definition = instance.definition
            if definition.body is None:
                continue
            body = self.resolved(definition.body, instance)
            yield Rule(
                instance.name,
                choice(self.alternatives(body, definition)),
                visible=not definition.name.startswith("_"),
                collapses=definition.collapses,
                weight=definition.priority,
                place=definition.place,
            )

    def resolved(self, body: Expression, instance: _Instance) -> Expression:
        """The body with a name in place of each parameter, unnamed token and call."""
        names: dict[int, Ref] = {}
        for leaf in _deepest_first(body):
            if isinstance(leaf, Call):
                template, *arguments = (names[id(item)] for item in leaf.items)
                names[id(leaf)] = self.call(template, arguments, instance.depth + 1)
            elif isinstance(leaf, Ref):
                names[id(leaf)] = instance.arguments.get(leaf.name, leaf)
            elif isinstance(leaf, Unnamed):
                filtered = isinstance(leaf, Literal) and not instance.definition.keeps_tokens
                name = self.terminals.name_of(leaf)
                names[id(leaf)] = TerminalName(name, filtered, place=leaf.place)

        def resolve(expression: Expression) -> Expression:
            return names.get(id(expression)) or map_parts(expression, resolve)

        return resolve(body)

    def call(self, name: Ref, arguments: list[Ref], depth: int) -> Ref:
        """The name of the template's instance for these arguments, which is made if it is new."""
        template, place = self.definition(name), name.place
        if (wanted := len(template.parameters)) != len(arguments):
            problem = f"takes {wanted}, not {len(arguments)}, arguments" if wanted else ""
            raise GrammarError(f"{name.name} {problem or 'is not a template'}", place)
        key = (name.name, *(argument.name for argument in arguments))
        if key not in self.instance_names:
            cause = f"applying the template {name.name}"
            if depth > self.budget.limits.grammar_nesting:
                raise self.budget.limits.exceeded("grammar_nesting", f"{cause} never ends", place)
            # A rule's kind is its name up to the brace.
            origin = "" if template.kind == name.name else f"{name.name}:"
            new = self.instance_names[key] = f"{template.kind}{{{origin}{','.join(key[1:])}}}"
            size = sum(_PART_COST for _ in walk(template.body or Sequence()))
            self.budget.spend(len(new) + size, cause, place)
            self.instances[new] = template
            bound = dict(zip(template.parameters, arguments, strict=True))
            self.pending.append(_Instance(new, template, bound, depth))
        return Ref(self.instance_names[key], place=place)

    def definition(self, reference: Ref) -> Definition:
        name = reference.name
        found = self.instances.get(name) or self.definitions.get(name) or self.terminals.get(name)
        if found is None:
            raise undefined(reference, self.definitions)
        return found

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
                self.budget.spend(size * _PART_COST, "counting placeholders", expression.place)
                return choice((present, sequence([Placeholder()] * size)))
        raise GrammarError("an alias cannot stand inside brackets", expression.place)

    def symbol(self, reference: Ref, rule: Definition) -> Expression:
        target, plain = self.definition(reference), Ref(reference.name, place=reference.place)
        if target.parameters and reference.name not in self.instances:
            message = f"the template {target.name} needs arguments, as in {target.name}{{...}}"
            raise GrammarError(message, reference.place)
        if not target.is_terminal:
            if target.body is None:
                message = f"the rule {target.name} is declared, but no %override defines it"
                raise GrammarError(message, reference.place)
            return plain
        if not self.is_kept(reference, rule):
            return Hidden(plain)
        self.terminals.keep(target)
        return plain

    def is_kept(self, reference: Ref, rule: Definition) -> bool:
        """Whether the symbol is a child of its own in this rule's node."""
        target = self.definition(reference)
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
                return most * max(sizes) if most and most < _UNROLLED_BELOW else 0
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


def _deepest_first(body: Expression) -> list[Expression]:
    """The parts of a body in the order in which Lark numbers unnamed tokens."""
    found: list[tuple[int, Expression]] = []
    pending = [(0, body)]
    while pending:
        depth, expression = pending.pop()
        found.append((depth, expression))
        step = 2 if isinstance(expression, Call) else 1
        pending += ((depth + step, part) for part in reversed(parts(expression)))
    return [expression for _, expression in sorted(found, key=lambda entry: -entry[0])]
