"""The level of each way through an alternative, also where its operator stands in a rule of its
own, as in `e: e op e`. Such a rule is cut into one variant for each of its levels."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from trail.grammar.analysis import can_be_empty, choice, components, names_in, sequence
from trail.grammar.expressions import (
    Alternative,
    Choice,
    Expression,
    Hidden,
    Labelled,
    Ref,
    Repeat,
    Sequence,
)
from trail.lowering.draft import Draft
from trail.lowering.emptiness import NOTHING

Ways = dict[int, Expression]  # by level; 0 is none


class Levels:
    def __init__(self, draft: Draft, rules: list[str], declared: dict[str, int]) -> None:
        self._draft = draft
        self.declared = declared
        self.operators: dict[str, Ways] = {}  # each rule of operators, and its variants
        self.variants: dict[str, tuple[str, list[Expression]]] = {}  # their rules and bodies
        calls = {rule: names_in(draft.body(rule)) for rule in rules}
        for rule, *others in components(calls):
            if not others and rule not in calls[rule]:
                self._add_operators(rule)

    def stated(self, body: Expression) -> tuple[Expression, int]:
        """An alternative without its `%prec`, and the level of that."""
        match body:
            case Alternative(item, _, Ref(name)):
                return item, self.declared[name]
        return body, 0

    def occur_in(self, body: Expression) -> bool:
        return any(name in self.declared or name in self.operators for name in names_in(body))

    def ways(self, body: Expression) -> list[tuple[int, Expression]]:
        """Only a way that has no level of its own takes one from a rule of operators."""
        own = self._split(body, {})
        plain = own.get(0)
        if plain is None or self.operators.keys().isdisjoint(names_in(plain)):
            return list(own.items())
        del own[0]
        return [*own.items(), *self._split(plain, self.operators).items()]

    def _add_operators(self, rule: str) -> None:
        alternatives = self._draft.rules[rule].alternatives
        by_level: dict[int, list[list[Expression]]] = {}
        for index, alternative in enumerate(alternatives):
            body, stated = self.stated(alternative.body)
            is_cut = not stated and self._is_operator(body)
            for level, way in self.ways(body) if is_cut else [(stated, body)]:
                by_level.setdefault(level, [[] for _ in alternatives])[index].append(way)
        if len(by_level) > 1:
            self.operators[rule] = {level: Ref(f"{rule} at {level}") for level in by_level}
            for level, ways in by_level.items():
                bodies = [choice(each) if each else NOTHING for each in ways]
                self.variants[f"{rule} at {level}"] = rule, bodies
        elif 0 not in by_level:
            self.operators[rule] = dict.fromkeys(by_level, Ref(rule))

    def _is_operator(self, expression: Expression) -> bool:
        """Whether it is only signs and words. `'-' NUMBER` is an operand, and lends no level."""
        match expression:
            case Ref(name):
                terminal = self._draft.terminals.get(name)
                return bool(terminal and terminal.literal) or self.occur_in(expression)
            case Labelled(item) | Hidden(item):
                return self._is_operator(item)
            case Repeat(item, least, _, False):
                return self._is_operator(item) or not (least or self.occur_in(item))
            case Choice(items):
                return all(self._is_operator(each) or not self.occur_in(each) for each in items)
            case Sequence(items):
                return all(map(self._is_operator, items))
        return False

    def _split(self, expression: Expression, operators: Mapping[str, Ways]) -> Ways:
        """The ways through the expression, by the level of their last symbol that has one."""
        ways: dict[int, list[Expression]] = {}
        match expression:
            case Ref(name) if name in operators:
                return dict(operators[name])
            case Labelled(item) | Hidden(item):
                split = self._split(item, operators).items()
                return {level: replace(expression, item=part) for level, part in split}
            case Repeat(item, 0, 1, False) if not can_be_empty(item):
                taken = self._split(item, operators)
                taken[0] = replace(expression, item=taken[0]) if 0 in taken else Sequence()
                return taken
            case Choice(items):
                for item in items:
                    for level, part in self._split(item, operators).items():
                        ways.setdefault(level, []).append(part)
            case Sequence(items):
                tail: list[Expression] = []
                for index in reversed(range(len(items))):
                    parts = self._split(items[index], operators)
                    plain = parts.pop(0, None)
                    for level, part in parts.items():
                        way = sequence((*items[:index], part, *reversed(tail)))
                        ways.setdefault(level, []).append(way)
                    if plain is None:
                        break
                    tail.append(plain)
                else:
                    ways[0] = [sequence(reversed(tail))]
            case _:
                levels = (self.declared.get(name, 0) for name in reversed(names_in(expression)))
                return {next(filter(None, levels), 0): expression}
        return {level: choice(found) for level, found in ways.items()}
