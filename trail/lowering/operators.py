"""Turns a rule under `%operators` into variants that have just the reading ANTLR would choose.

The alternatives are listed from the tightest to the loosest. One that starts with the rule itself
is open on the left, and one that ends with it is open on the right; the others are primaries.
ANTLR climbs precedences, and its loops are greedy: an operator goes to the innermost operand that
may take it. So a left operand may only end in what binds more tightly than the operator, and a
right operand may only start with such.

Each operator becomes a rule of its own, and so do the primaries together. An operand is a choice of
those that it admits, and leaves no node. Sets of alternatives are bit masks.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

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
        self.right = self._those(lambda items: self._is_operand(items[self._last(items)]))
        self.binaries = self.left & self.right
        self.suffixes, self.prefixes = self.left & ~self.right, self.right & ~self.left
        self.operands: dict[int, str] = {}  # by the operators that they admit
        self.operators: dict[tuple[int, str, str], CoreAlternative] = {}  # by their operands
        self.pending: list[int] = []

    def _those(self, test: Callable[[tuple[Expression, ...]], bool]) -> int:
        return bits(n for n, items in enumerate(self.items) if len(items) > 1 and test(items))

    def _last(self, items: tuple[Expression, ...]) -> int:
        """The index of the last item, not counting the predicates after it."""
        index, known = len(items) - 1, self.draft.terminals
        while index > 1 and isinstance(item := items[index], Ref) and item.name in known:
            if not known[item.name].synthetic:
                break
            index -= 1
        return index

    def _is_operand(self, item: Expression) -> bool:
        while isinstance(item, Labelled):
            item = item.item
        return isinstance(item, Ref) and item.name == self.name

    def write(self) -> None:
        if not self.left:
            return
        every = self.left | self.right
        own = enumerate(self.model.alternatives)
        primaries = [replace(each, position=n) for n, each in own if not every >> n & 1]
        primary = CoreAlternative(self._add(f"{self.name} primary", primaries), position=-1)
        self._operand(every)
        while self.pending:
            admitted = self.pending.pop()
            options = [primary, *(self._operator(n, admitted) for n in members(admitted))]
            self._add(self.operands[admitted], options, collapses=True, atomic=False, weight=0)

    def _add(self, key: str, options: list[CoreAlternative], **changes: Any) -> Ref:
        self.draft.rules[key] = replace(self.model, alternatives=tuple(options), **changes)
        self.draft.languages[key] = self.draft.languages[self.name]
        return Ref(key)

    def _operand(self, admitted: int) -> str:
        if admitted not in self.operands:
            self.operands[admitted] = f"{self.name}<{admitted:x}>" if self.operands else self.name
            self.pending.append(admitted)
        return self.operands[admitted]

    def _operator(self, index: int, admitted: int) -> CoreAlternative:
        """The call of that operator's rule. The suffixes that are admitted hold all along its left
        edge, and the prefixes along its right."""
        own = 1 << index
        tighter, left, right = own - 1, "", ""
        if self.left & own:
            beside = self.right & (tighter | own & ~self.leaning_right)
            left = self._operand(beside | admitted & self.suffixes)
        if self.right & own:
            beside = self.left & (tighter | own & self.leaning_right)
            right = self._operand(beside | admitted & self.prefixes)
        if (index, left, right) not in self.operators:
            items = list(self.items[index])
            if left:
                items[0] = map_edge(items[0], LEFT, lambda _: left)
            if right:
                last = self._last(self.items[index])
                items[last] = map_edge(items[last], RIGHT, lambda _: right)
            # Where two could take one token, ANTLR tries every binary operator before any suffix.
            position = index + len(self.items) * bool(self.suffixes & own)
            body = CoreAlternative(
                Sequence(tuple(items)), self.model.alternatives[index].alias, position
            )
            call = self._add(f"{self.name} operator {len(self.operators)}", [body])
            self.operators[index, left, right] = CoreAlternative(call, None, position)
        return self.operators[index, left, right]


def _items(body: Expression) -> tuple[Expression, ...]:
    return body.items if isinstance(body, Sequence) else (body,)
