"""One parser's labels, and the way from a text to its tree."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from trail.lark.bnf.plain import PlainGrammar
from trail.lark.earley.agenda import Agenda
from trail.lark.earley.explicit import AllReadings
from trail.lark.earley.filling import Filler
from trail.lark.earley.labelling import Labelling
from trail.lark.earley.order import Order
from trail.lark.lexing import Context, Contexts, Lexer
from trail.lark.shaping import Shapes
from trail.tables.parser.predictions import Prediction


class EarleyDriver:
    def __init__(
        self, grammar: PlainGrammar, options: Any, contexts: Contexts, shapes: Shapes
    ) -> None:
        self._grammar = grammar
        self._shapes = shapes
        self._labelling = Labelling(grammar)
        self._known: dict[Prediction, Context] = {}
        self._ignored = Context(contexts, contexts.ignored, contexts.ignored)
        self._complete = options.lexer == "dynamic_complete"
        self._explicit = options.ambiguity == "explicit"
        self._weighted = any(each.priority for each in grammar.productions) or any(
            each.priority for each in grammar.terminals
        )

    def parse(self, lexer: Lexer, start: str, tokens: Iterable[Any] | None) -> Any:
        """With no `tokens`, the lexer is the dynamic one."""
        rule = self._grammar.rule_number(start)
        filler = Filler(self._labelling, self._known, lexer, rule)
        if tokens is None:
            accepted = filler.read(self._ignored, self._complete)
        else:
            accepted = filler.take(tokens)
        agenda = Agenda(self._labelling, filler, self._ignored if tokens is None else None, rule)
        order, shapes = Order(self._labelling, filler, agenda, self._weighted), self._shapes
        root = order.root(accepted)
        if self._explicit:
            return AllReadings(order, self._grammar.productions, shapes).build(root)
        return order.build(root, shapes.builder(), shapes.wanted)
