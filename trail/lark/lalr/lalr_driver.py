"""The rows that one parser's texts are parsed with."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from trail.lark.bnf.plain import PlainGrammar
from trail.lark.lalr.interactive import InteractiveParser, TokenSource
from trail.lark.lalr.rows import Rows, declared_tables
from trail.lark.lalr.state import ParserState
from trail.lark.lexing import Context, Contexts, Lexer
from trail.lark.shaping import Shapes
from trail.support.bits import bits
from trail.tables.tables import Tables

WORTH_AN_AUTOMATON = 20_000  # characters; by then, building it costs less than has been saved


class LalrDriver:
    def __init__(
        self, grammar: PlainGrammar, options: Any, contexts: Contexts, shapes: Shapes
    ) -> None:
        self._grammar = grammar
        self._options = options
        self._contexts = contexts
        self._shapes = shapes
        self._rows = self._rows_in(declared_tables(grammar), None)
        self._characters = 0

    def begin(self, lexer: Lexer, start: str, source: TokenSource | None) -> InteractiveParser:
        self._characters += len(lexer.text)
        if self._characters >= WORTH_AN_AUTOMATON and not self._rows.lexes:
            from trail.lark.lalr.first_match import FirstMatch

            module = import_module("regex" if self._options.regex else "re")
            automaton = FirstMatch(self._contexts, module, self._options.g_regex_flags)
            self._rows = self._rows_in(automaton.tables, automaton.start)
        rows = self._rows
        row = rows.start(self._options.start.index(start))
        return InteractiveParser(ParserState(rows, self._shapes, lexer, row), source)

    def _rows_in(self, tables: Tables, lexer_row: Callable[[Context], int] | None) -> Rows:
        options, numbers = self._options, self._contexts.numbers
        accepted = options.postlex.always_accept if options.postlex else ()
        always = bits(numbers[name] for name in accepted if name in numbers)
        starts = list(map(self._grammar.rule_number, options.start))
        tried = always if options.lexer == "contextual" else -1
        return Rows(self._grammar, starts, self._contexts, tried, tables, lexer_row)
