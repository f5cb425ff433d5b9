"""What the options make of each production and token: a Tree, or a call of the transformer."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from lark import Token, Tree
from lark.visitors import Transformer_InPlace, _vargs_meta, _vargs_meta_inline

from trail.lark.bnf.plain import DROP, PLACEHOLDER, PlainGrammar, Production
from trail.lark.building import Builder, Shape
from trail.support.memo import Memo


class Shapes:
    def __init__(self, grammar: PlainGrammar, options: Any) -> None:
        self.tree_class = options.tree_class or Tree
        self._transformer = options.transformer
        self._positions = options.propagate_positions
        self._placeholders = options.maybe_placeholders
        self._imported = set(grammar.imported)
        self._makers = Memo(self._maker)
        watched = callable(self._positions) or options.ambiguity == "explicit"
        self._unseen = {
            number
            for number, name in enumerate(grammar.rules, len(grammar.terminals))
            if name.startswith("_") and not watched and name not in options.start
        }
        self._shapes = list(map(self._shape, grammar.productions))
        self.token_callbacks = [getattr(self._transformer, t.name, None) for t in grammar.terminals]
        self.wanted = [True] * len(grammar.terminals)  # whether a terminal's tokens have any use
        if not (self._transformer or self._positions):
            kept = {
                symbol
                for each in grammar.productions
                for symbol, slot in zip(each.symbols, _real(each.slots), strict=True)
                if slot != DROP
            }
            self.wanted = [number in kept for number in range(len(grammar.terminals))]

    def builder(self) -> Builder:
        return Builder(self._shapes, self._positions)

    def _shape(self, production: Production) -> Shape:
        name, aliased = production.kind, production.aliased
        kind, make = self._makers[name, aliased or name in self._imported or name[:2] == "__"]
        slots = production.slots if self._placeholders else _real(production.slots)
        unseen = make is None and production.rule in self._unseen
        return Shape(kind, slots, production.collapses and not aliased, unseen, make)

    def _maker(self, key: tuple[str, bool]) -> tuple[str, Callable[[list[Any]], Any] | None]:
        """Where a rule has the name that its file gave it, Lark leaves that name a Token."""
        name, is_plain = key
        kind = name if is_plain else Token("RULE", name)
        if method := getattr(self._transformer, name, None):
            return kind, self._calling(method, kind)
        if default := getattr(self._transformer, "__default__", None):
            return kind, lambda children: default(kind, children, None)
        return kind, None if self.tree_class is Tree else partial(self.tree_class, kind)

    def _calling(self, method: Any, kind: str) -> Callable[[list[Any]], Any]:
        wrapper = getattr(method, "visit_wrapper", None)
        if wrapper is _vargs_meta or wrapper is _vargs_meta_inline:
            raise NotImplementedError(
                "transformer= cannot be given v_args(meta=True): transform the tree afterwards"
            )
        if wrapper is not None:
            return lambda children: wrapper(method, kind, children, None)
        if isinstance(self._transformer, Transformer_InPlace):
            return lambda children: method(Tree(method.__name__, children))
        return method  # type: ignore[no-any-return]


def _real(slots: str) -> str:
    return slots.replace(PLACEHOLDER, "")
