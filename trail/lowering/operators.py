"""Turns a rule under `%operators` into variants that have just the reading ANTLR would choose.

The alternatives are listed from the tightest to the loosest. One that starts with the rule itself
is open on the left, and one that ends with it is open on the right; the others are primaries.
ANTLR climbs precedences, and its loops are greedy: an operator goes to the innermost operand that
may take it. So a left operand may only end in what binds more tightly than the operator, and a
right operand may only start with such. Each variant admits a set of the alternatives, as a bit
mask. It has the loosest of them, and hands the rest on to a variant that leaves no node.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from trail.grammar.expressions import (
    Alternative,
    Expression,
    Labelled,
    Ref,
    Sequence,
    alternatives,
)
from trail.grammar.model import Rule
from trail.lowering.core import CoreAlternative
from trail.lowering.draft import Draft
from trail.lowering.edges import LEFT, RIGHT, map_edge
from trail.support.bits import bits, members


class _Variant(NamedTuple):
    admitted: int
    suffixes: int  # those admitted all along the left edge
    prefixes: int  # and all along the right edge


def apply_operators(draft: Draft, rules: list[Rule]) -> None:
    for rule in rules:
        _Operators(draft, rule).write()


class _Operators:
    def __init__(self, draft: Draft, rule: Rule) -> None:
        self.draft = draft
        self.name = rule.name
        self.model = draft.rules[rule.name]
        self.items = [_items(each.body) for each in self.model.alternatives]
        self.leaning_right = bits(
            index
            for index, each in enumerate(alternatives(rule.body))
            if isinstance(each, Alternative) and each.right
        )
        self.left = self._those(lambda items: self._is_operand(items[0]))
        self.right = self._those(lambda items: self._is_operand(items[-1]))
        self.binaries = self.left & self.right
        self.suffixes, self.prefixes = self.left & ~self.right, self.right & ~self.left
        self.primaries = (1 << len(self.items)) - 1 & ~self.left & ~self.right
        self.keys: dict[_Variant, str] = {}
        self.pending: list[_Variant] = []

    def _those(self, test: Callable[[tuple[Expression, ...]], bool]) -> int:
        return bits(n for n, items in enumerate(self.items) if len(items) > 1 and test(items))

    def _is_operand(self, item: Expression) -> bool:
        while isinstance(item, Labelled):
            item = item.item
        return isinstance(item, Ref) and item.name == self.name

    def write(self) -> None:
        if not self.left:
            return
        draft = self.draft
        self._key(self.binaries, self.suffixes, self.prefixes)
        while self.pending:
            variant = self.pending.pop()
            key = self.keys[variant]
            draft.languages[key] = draft.languages[self.name]
            if variant.admitted:
                written = tuple(self._alternatives(variant))
                draft.rules[key] = replace(self.model, alternatives=written, collapses=True)
            else:
                own = self.model.alternatives
                written = tuple(replace(own[n], position=n) for n in members(self.primaries))
                draft.rules[key] = replace(self.model, alternatives=written)

    def _key(self, binaries: int, suffixes: int, prefixes: int, among: int = -1) -> str:
        admitted = (binaries | suffixes | prefixes) & among
        variant = _Variant(
            admitted,
            suffixes if admitted & self.left else 0,
            prefixes if admitted & self.right else 0,
        )
        if variant not in self.keys:
            self.keys[variant] = f"{self.name}<{len(self.keys)}>" if self.keys else self.name
            self.pending.append(variant)
        return self.keys[variant]

    def _alternatives(self, variant: _Variant) -> list[CoreAlternative]:
        loosest, *tighter = reversed(members(variant.admitted))
        own = [loosest]
        for alike in (self.suffixes, self.prefixes):
            if alike >> loosest & 1:
                own += takewhile(members(alike).__contains__, tighter)
        among = variant.admitted & ~bits(own)
        rest = Ref(self._key(self.binaries, variant.suffixes, variant.prefixes, among))
        forms = [self._form(index, variant) for index in reversed(own)]
        return [*forms, CoreAlternative(rest, position=2 * len(self.items))]

    def _form(self, index: int, variant: _Variant) -> CoreAlternative:
        items, tighter, own = list(self.items[index]), _before(index), 1 << index
        if self.left & own:
            binaries = self.binaries & (tighter | own & ~self.leaning_right)
            left = self._key(binaries, variant.suffixes, self.prefixes & tighter)
            items[0] = map_edge(items[0], LEFT, lambda _: left)
        if self.right & own:
            binaries = self.binaries & (tighter | own & self.leaning_right)
            right = self._key(binaries, self.suffixes & tighter, variant.prefixes)
            items[-1] = map_edge(items[-1], RIGHT, lambda _: right)
        model = self.model
        kind = model.kind if model.visible and not model.collapses else None
        # Where two could take the same token, ANTLR tries every binary operator before any suffix.
        position = index + len(self.items) * (self.suffixes >> index & 1)
        alias = model.alternatives[index].alias or kind
        return CoreAlternative(Sequence(tuple(items)), alias, position)


def _items(body: Expression) -> tuple[Expression, ...]:
    return body.items if isinstance(body, Sequence) else (body,)


def _before(index: int) -> int:
    return (1 << index) - 1
