"""Writes out a rule's groups, options and repeats as alternatives of plain symbols.

The result must be Lark's to the letter: an optional part doubles the alternatives, present first,
and a repeat becomes a left-recursive helper rule that all repeats of the same item share.
"""

from __future__ import annotations

from itertools import chain, product
from math import prod
from typing import NamedTuple

from trail.errors import GrammarError
from trail.grammar.expressions import Alternative, Choice, Expression, Ref, Repeat, parts
from trail.notations.lark.forms import Definition, Maybe, TerminalName
from trail.notations.lark.instances import Instances, deepest_first
from trail.notations.lark.rules import UNROLLED_BELOW


class Symbol(str):
    """Symbols are equal if their names are, even where only one of them is filtered."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.is_terminal = self.filtered = False

    def is_child(self, rule: Definition) -> bool:
        """Whether it is one child of that rule's node."""
        if self.is_terminal:
            return rule.keeps_tokens or not self.filtered
        return not self.name.startswith("_")


class _Group(NamedTuple):
    is_choice: bool
    items: tuple[_Form, ...]


_Form = _Group | Symbol | None  # None is a placeholder
_Symbols = tuple[Symbol | None, ...]


class Flat(NamedTuple):
    symbols: _Symbols
    alias: str | None
    definition: Definition


def _sequence(*items: _Form) -> _Group:
    return _Group(False, items)


def _choice(*items: _Form) -> _Group:
    return _Group(True, items)


class Flattener:
    def __init__(self, instances: Instances) -> None:
        self._instances = instances
        self._helpers: dict[object, Symbol] = {}
        self._helper_rules: dict[str, list[Flat]] = {}

    def rules(self) -> dict[str, list[Flat]]:
        rules = {}
        for name, rule, body in self._instances:
            self._name, self._rule = name, rule
            forms: dict[int, _Form] = {}
            for part in deepest_first(body):  # the order in which Lark numbers its helper rules
                forms[id(part)] = self._form(part, [forms[id(each)] for each in parts(part)])
            ways = [
                (symbols, alias)
                for part, alias in self._alternatives(body)
                for symbols in self._written_out(forms[id(part)])
            ]
            rules[name] = self._distinct(name, ways, rule)
        return rules | self._helper_rules

    def _alternatives(self, body: Expression) -> list[tuple[Expression, str | None]]:
        if isinstance(body, Choice):
            return [each for item in body.items for each in self._alternatives(item)]
        if not isinstance(body, Alternative):
            return [(body, None)]
        if self._name.startswith("_"):
            raise GrammarError(f"{self._name} has no node, so it cannot have an alias", body.place)
        return [(body.item, body.alias)]

    def _form(self, expression: Expression, inside: list[_Form]) -> _Form:
        for part in parts(expression) if not isinstance(expression, Choice) else ():
            if any(isinstance(each, Alternative) for each in parts(part)):
                raise GrammarError("an alias cannot stand inside brackets", part.place)
        match expression:
            case Ref(name=name):
                symbol = Symbol(name)
                symbol.is_terminal = self._instances.symbol(expression).is_terminal
                symbol.filtered = isinstance(expression, TerminalName) and expression.filtered
                return symbol
            case Maybe():
                return _choice(inside[0], _sequence(*[None] * self._size(inside[0])))
            case Repeat(least=least, most=None):
                loop = self._loop(inside[0], "plus" if least else "star")
                return loop if least else _choice(loop, _sequence())
            case Repeat(least=0, most=1):
                return _choice(inside[0], _sequence())
            case Repeat(least=least, most=int(most)):
                if most < UNROLLED_BELOW:
                    return _choice(*(_sequence(*inside * n) for n in range(least, most + 1)))
                item = inside[0]
                return _sequence(self._exactly(item, least), self._fewer(item, most - least + 1))
        return _Group(isinstance(expression, Choice), tuple(inside))

    def _size(self, form: _Form) -> int:
        """How many placeholders stand for it: its most children."""
        if isinstance(form, _Group):
            return (max if form.is_choice else sum)(map(self._size, form.items))
        return int(form is not None and form.is_child(self._rule))

    def _loop(self, item: _Form, word: str) -> Symbol:
        if item not in self._helpers:
            loop = self._new_helper(item, word)
            self._define(loop, _choice(item, _sequence(loop, item)))
        return self._helpers[item]

    def _exactly(self, item: _Form, count: int) -> _Form:
        """By doubling, so that a long repeat takes few rules."""
        if count < 2:
            return item if count else _sequence()
        if (key := (item, "exactly", count)) not in self._helpers:
            half = self._exactly(item, count // 2)
            body = _sequence(half, half, *[item] * (count % 2))
            self._define(self._new_helper(key, "repeat"), body)
        return self._helpers[key]

    def _fewer(self, item: _Form, count: int) -> _Form:
        """Fewer than `count` items, in a form that one token of lookahead can parse."""
        if count < 2:
            return _sequence()
        if (key := (item, "fewer", count)) not in self._helpers:
            half, rest = self._exactly(item, count // 2), self._fewer(item, count // 2)
            body = _choice(rest, _sequence(half, rest), *[_sequence(half, half)] * (count % 2))
            self._define(self._new_helper(key, "repeat"), body)
        return self._helpers[key]

    def _new_helper(self, key: object, word: str) -> Symbol:
        helper = self._helpers[key] = Symbol(f"__{self._name}_{word}_{len(self._helpers)}")
        return helper

    def _define(self, helper: Symbol, body: _Form) -> None:
        owner = self._rule
        rule = Definition(helper.name, None, owner.place, False, keeps_tokens=owner.keeps_tokens)
        ways = [(symbols, None) for symbols in self._written_out(body)]
        self._helper_rules[helper.name] = self._distinct(helper.name, [*ways], rule)

    def _written_out(self, form: _Form) -> list[_Symbols]:
        if not isinstance(form, _Group):
            return [(form,)]
        options = [self._written_out(item) for item in form.items]
        if form.is_choice:
            return list(dict.fromkeys(chain.from_iterable(options)))
        cause = f"writing out the optional parts of {self._name}"
        self._instances.budget.spend(prod(map(len, options)), cause, self._rule.place)
        return list(dict.fromkeys(tuple(chain.from_iterable(way)) for way in product(*options)))

    def _distinct(
        self, name: str, ways: list[tuple[_Symbols, str | None]], rule: Definition
    ) -> list[Flat]:
        """Of several ways to match nothing the first counts; no other may be there twice."""
        flats: dict[_Symbols, Flat] = {}
        for symbols, alias in dict.fromkeys(ways):
            real = tuple(filter(None, symbols))
            if real and real in flats:
                spelled = " ".join(symbol.name for symbol in real)
                message = f"Rules defined twice: <{name} : {spelled}>; do optional parts collide?"
                raise GrammarError(message, rule.place)
            flats.setdefault(real, Flat(symbols, alias, rule))
        return list(flats.values())
