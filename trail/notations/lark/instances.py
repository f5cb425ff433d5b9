"""The rules of a module as they are used: templates applied, and a name for every token."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from trail.errors import GrammarError
from trail.grammar.expressions import Expression, Literal, Ref, Sequence, map_parts, parts, walk
from trail.notations.lark.budget import Budget
from trail.notations.lark.forms import Call, Definition, TerminalName, undefined
from trail.notations.lark.terminals import Terminals, Unnamed

PART_COST = 20  # in characters, for each part of a template's instance


class _Instance(NamedTuple):
    """A rule to translate: a plain one, or a template with arguments, `depth` calls down."""

    name: str
    definition: Definition
    arguments: dict[str, Ref]
    depth: int


class Instances:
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

    def __iter__(self) -> Iterator[tuple[str, Definition, Expression]]:
        """Each rule's name, definition and body; the instances of templates come last."""
        while self.pending:
            instance = self.pending.popleft()
            definition = instance.definition
            if definition.body is not None:
                yield instance.name, definition, self.resolved(definition.body, instance)

    def resolved(self, body: Expression, instance: _Instance) -> Expression:
        """The body with a name in place of each parameter, unnamed token and call."""
        names: dict[int, Ref] = {}
        for leaf in deepest_first(body):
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
            size = sum(PART_COST for _ in walk(template.body or Sequence()))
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

    def symbol(self, reference: Ref) -> Definition:
        """The rule or terminal that a name in one of the bodies stands for."""
        target = self.definition(reference)
        if target.parameters and reference.name not in self.instances:
            message = f"the template {target.name} needs arguments, as in {target.name}{{...}}"
            raise GrammarError(message, reference.place)
        if target.body is None and not target.is_terminal:
            message = f"the rule {target.name} is declared, but no %override defines it"
            raise GrammarError(message, reference.place)
        return target


def deepest_first(body: Expression) -> list[Expression]:
    """The parts of a body in the order in which Lark numbers unnamed tokens."""
    found: list[tuple[int, Expression]] = []
    pending = [(0, body)]
    while pending:
        depth, expression = pending.pop()
        found.append((depth, expression))
        step = 2 if isinstance(expression, Call) else 1
        pending += ((depth + step, part) for part in reversed(parts(expression)))
    return [expression for _, expression in sorted(found, key=lambda entry: -entry[0])]
