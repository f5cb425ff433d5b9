"""Turns `%left`, `%right`, `%nonassoc` and `%prec` into variants of the operators' rules.

An alternative is open on the side where it starts or ends with its own kind of phrase. Each
variant admits, along its left and right edges, only the open alternatives that bind tightly enough
for the operators beside it. That leaves exactly the reading that yacc would choose.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

from trail.grammar.analysis import (
    can_finish,
    choice,
    flattened,
    names_in,
    reachable,
    solve,
)
from trail.grammar.expressions import (
    Alternative,
    Choice,
    Expression,
    Hidden,
    Labelled,
    Ref,
    Sequence,
    alternatives,
    map_parts,
)
from trail.lowering.core import CoreAlternative
from trail.lowering.draft import Draft
from trail.lowering.edges import LEFT, RIGHT, edge, exposed, map_edge
from trail.lowering.emptiness import NOTHING
from trail.lowering.idle_directives import IdleDirectives
from trail.lowering.levels import Levels
from trail.lowering.naming import Namer


class _Bounds(NamedTuple):
    """The lowest level admitted of the alternatives open on both sides, the left, the right."""

    binary: int = 0
    postfix: int = 0
    prefix: int = 0
    before: str = ""  # the next token, if an alternative might rather go on with it: `else`


class _Form(NamedTuple):
    """An alternative with one level (0 for none), and the operands that it is open to."""

    alternative: CoreAlternative
    level: int
    left: frozenset[str]
    right: frozenset[str]


def apply_precedence(namer: Namer, slips: IdleDirectives) -> None:
    declared = namer.grammar.precedence
    for language in dict.fromkeys(each.language for each in declared):
        lines = [each for each in declared if each.language == language]
        levels = {
            namer.key(symbol, language): level
            for level, line in enumerate(lines, 1)
            for symbol in line.symbols
        }
        associativities = ["", *(line.associativity for line in lines)]
        variants = _Variants(namer.draft, language, levels, associativities)
        operators = variants.operators()
        variants.write()
        if not language:
            lending = operators & variants.levels.operators.keys()
            lost = [(rule, index) for rule, index in variants.closed if rule not in lending]
            slips.check_levels(lines, operators, lost, any(any(each) for _, each in variants.keys))


class _Variants:
    def __init__(
        self, draft: Draft, language: str, levels: dict[str, int], associativities: list[str]
    ) -> None:
        self.draft = draft
        self.associativities = associativities
        rules = [rule for rule, own in draft.languages.items() if own == language]
        self.levels = Levels(draft, rules, levels)
        self.stands_for: dict[str, list[str]] = {}  # the rules that have it as a whole alternative
        for rule in rules:
            for body in alternatives(draft.body(rule)):
                for unit in _units(body):
                    self.stands_for.setdefault(unit, []).append(rule)
        self.closed: list[tuple[str, int]] = []  # the alternatives on which a `%prec` is lost
        self.forms = {rule: list(self._forms(rule)) for rule in rules}
        operators = [rule for rule in rules if any(each.level for each in self.forms[rule])]
        self.varied = reachable(self.stands_for, operators)
        self.steps = self._steps([form for rule in self.varied for form in self.forms[rule]])
        self.dangling = self._dangling([form for rule in self.varied for form in self.forms[rule]])
        self.keys: dict[tuple[str, _Bounds], str] = {}
        self.pending: list[tuple[str, _Bounds]] = []

    def _forms(self, rule: str) -> Iterator[_Form]:
        operands = frozenset(reachable(self.stands_for, [rule]))

        def form(body: Expression, alias: str | None, level: int) -> _Form:
            left, right = (operands & edge(body, side) for side in (LEFT, RIGHT))
            if _units(body) or not (left or right):
                return _Form(CoreAlternative(body, alias), 0, frozenset(), frozenset())
            return _Form(CoreAlternative(body, alias), level, left, right)

        for index, alternative in enumerate(self.draft.rules[rule].alternatives):
            (body, stated), alias = self.levels.stated(alternative.body), alternative.alias
            ways = [body]
            if stated or self.levels.occur_in(body):
                for side in (LEFT, RIGHT):
                    ways = [part for way in ways for part in exposed(way, side, operands)]
            is_closed = [operands.isdisjoint(edge(way, LEFT) | edge(way, RIGHT)) for way in ways]
            if stated and all(is_closed):
                self.closed.append((rule, index))
            for way, closed in zip(ways, is_closed, strict=True):
                if closed:
                    yield form(way, alias, 0)
                    continue
                for level, part in [(stated, way)] if stated else self.levels.ways(way):
                    yield form(part, alias, level)

    def operators(self) -> set[str]:
        """What is named where a level may count: in a rule with an open alternative, or in a rule
        of operators that one uses. To be asked while the `%prec`s are still in the draft."""
        named = {rule: set(names_in(self.draft.body(rule))) for rule in self.forms}
        for rule, names in named.items():
            marks = (each.body for each in self.draft.rules[rule].alternatives)
            for mark in (each.precedence for each in marks if isinstance(each, Alternative)):
                names.update(names_in(mark) if mark else ())
        open_rules = [r for r, forms in self.forms.items() if any(f.left or f.right for f in forms)]
        inside = {rule: named[rule] for rule in (*open_rules, *self.levels.operators)}
        return set(reachable(inside, open_rules))

    def _steps(self, forms: list[_Form]) -> list[list[int]]:
        """For each of the three bounds, the levels at which it makes a difference."""
        binary = {each.level for each in forms if each.left and each.right}
        postfix = {each.level for each in forms if each.left and not each.right}
        prefix = {each.level for each in forms if each.right and not each.left}
        # An operator with no level hands one edge's bound on to the binary operators below it.
        if 0 in binary | postfix:
            postfix |= binary
        if 0 in binary | prefix:
            prefix |= binary
        return [sorted(each - {0}) for each in (binary, postfix, prefix)]

    def _dangling(self, forms: list[_Form]) -> set[tuple[Expression, ...]]:
        """Each whole alternative with a token that goes on from it, and binds more tightly."""
        ends = {flattened(each.alternative.body): each.level for each in forms if each.right}
        found = set()
        for items in (flattened(each.alternative.body) for each in forms):
            for index, item in enumerate(items):
                if isinstance(item, Ref) and (level := ends.get(items[:index])):
                    tightness = self.levels.declared.get(item.name, 0)
                    if tightness >= level + (self.associativities[level] != "right"):
                        found.add(items[: index + 1])
        return found

    def _key(self, rule: str, bounds: _Bounds) -> str:
        if rule not in self.varied:
            return rule
        refused = (
            steps[: bisect_left(steps, bound)]
            for steps, bound in zip(self.steps, bounds[:3], strict=True)
        )
        binary, postfix, prefix = (levels[-1] + 1 if levels else 0 for levels in refused)
        bounds = _Bounds(binary, postfix, prefix, bounds.before)
        if (rule, bounds) not in self.keys:
            suffix = f"<{binary},{postfix},{prefix}>{bounds.before}" if any(bounds) else ""
            self.keys[rule, bounds] = rule + suffix
            self.pending.append((rule, bounds))
        return self.keys[rule, bounds]

    def write(self) -> None:
        draft = self.draft
        for rule, forms in self.forms.items():
            kept = tuple(replace(each.alternative, position=n) for n, each in enumerate(forms))
            draft.rules[rule] = replace(draft.rules[rule], alternatives=kept)
            self._key(rule, _Bounds())
        named = {key: names_in(choice(each)) for key, (_, each) in self.levels.variants.items()}
        used = (name for rule in self.varied for name in names_in(draft.body(rule)))
        for key in reachable(named, sorted(used)):
            if key in named:
                draft.add_variant(key, *self.levels.variants[key])
        variants = {}
        while self.pending:
            rule, bounds = self.pending.pop()
            bodies = [self._within(form, bounds) for form in self.forms[rule]]
            variants[self.keys[rule, bounds]] = rule, bodies
        choices = {key: choice(bodies) for key, (_, bodies) in variants.items()}
        others = {name for body in choices.values() for name in names_in(body)} - choices.keys()
        finishing = solve(choices, can_finish, others)
        # The rules as written come last, since they are the models of their variants.
        for key, (rule, bodies) in sorted(variants.items(), reverse=True):
            if key in finishing:
                draft.add_variant(key, rule, [_pruned(body, finishing) for body in bodies])

    def _within(self, form: _Form, bounds: _Bounds) -> Expression:
        """The alternative as the variant has it; NOTHING if it is not admitted."""
        body, level = form.alternative.body, form.level
        if units := _units(body):
            return self._bound(body, LEFT, units, bounds)
        one_sided = bounds.postfix if form.left else bounds.prefix
        lowest = bounds.binary if form.left and form.right else one_sided
        items = flattened(body)
        if 0 < level < lowest or (*items, Ref(bounds.before)) in self.dangling:
            return NOTHING
        for index, item in enumerate(items):
            if isinstance(item, Ref) and items[: index + 1] in self.dangling:
                inner = list(flattened(body))
                closed = _Bounds(before=item.name)
                inner[index - 1] = self._bound(items[index - 1], RIGHT, self.varied, closed)
                body = Sequence(tuple(inner))
        left = level and level + (self.associativities[level] != "left")
        right = level and level + (self.associativities[level] != "right")
        body = self._bound(
            body, LEFT, form.left, _Bounds(left or bounds.postfix, bounds.postfix, left)
        )
        return self._bound(
            body,
            RIGHT,
            form.right,
            _Bounds(right or bounds.prefix, right, bounds.prefix, bounds.before),
        )

    def _bound(
        self, body: Expression, side: int, operands: Container[str], bounds: _Bounds
    ) -> Expression:
        return map_edge(
            body, side, lambda name: self._key(name, bounds) if name in operands else name
        )


def _units(expression: Expression) -> frozenset[str]:
    """The names, if the expression is nothing but a choice of single names."""
    match expression:
        case Ref(name):
            return frozenset([name])
        case Labelled(item) | Hidden(item) | Alternative(item) | Sequence((item,)):
            return _units(item)
        case Choice(items) if all(found := [_units(item) for item in items]):
            return frozenset[str]().union(*found)
    return frozenset()


def _pruned(expression: Expression, finishing: set[str]) -> Expression:
    """Without the ways that lead into a variant that admits nothing."""
    if not can_finish(expression, finishing):
        return NOTHING
    pruned = map_parts(expression, lambda part: _pruned(part, finishing))
    return choice(pruned.items) if isinstance(pruned, Choice) else pruned
