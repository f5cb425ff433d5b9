"""The trace parser's rows and steps for LALR states, built on demand. Knows nothing of text.

A row has a step for each terminal, as any has, and after those the row that each rule leads to.
A token is taken by a PUSH, so the stack has a state for each symbol of the open productions.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from trail.grammar.expressions import Sequence
from trail.lark.bnf.plain import PlainGrammar
from trail.lark.lexing import Context, Contexts
from trail.limits import Limits
from trail.lowering.core import CoreAlternative, CoreGrammar, CoreRule, CoreTerminal, Declared
from trail.support.bits import bits
from trail.support.memo import Memo
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END
from trail.tables.parser.steps import (
    ACCEPT,
    ACTION,
    FORK,
    FRAME,
    PROGRAMS,
    PUSH,
    REDUCE,
    TARGET,
)
from trail.tables.tables import Tables, lay_groundwork

NUMBER = PROGRAMS  # the cell of a step that has its terminal or its production
NO_WAY = FORK  # the action on a token that cannot come here; there is no fallback to take over


class _TerminalTables(Tables):
    def _start_steps(self) -> None:
        """The steps are the `Rows` that are made for these tables."""


def terminal_tables(matchers: dict[str, Any]) -> Tables:
    """Tables that know these terminals and no rules, and whose lexer leaves everything to us."""
    terminals = {name: CoreTerminal(name, matcher, 0) for name, matcher in matchers.items()}
    rules = {"": CoreRule("", (CoreAlternative(Sequence()),))}
    core = CoreGrammar(rules, terminals, "", frozenset())
    return _TerminalTables(lay_groundwork(core, Limits(), set()), Limits(), own_selector=True)


def declared_tables(grammar: PlainGrammar) -> Tables:
    return terminal_tables({each.name: Declared(each.name) for each in grammar.terminals[1:]})


class Rows:
    """Takes the place of the `steps` in its tables."""

    def __init__(
        self,
        grammar: PlainGrammar,
        starts: list[int],
        contexts: Contexts,
        always: int,
        tables: Tables,
        lexer_row: Callable[[Context], int] | None,
    ) -> None:
        """`always` are the terminals that the lexer tries in every state."""
        self.grammar = grammar
        self.tables = tables
        tables.steps = self  # type: ignore[assignment]
        self.lexes = lexer_row is not None
        self.states: dict[int, int] = {}  # by row
        self.contexts: dict[int, Context] = {}  # by row
        self.rows = Memo(self._add_row)  # by state
        self._moves = Memo(self._moves_of)
        self._final = {self._moves[state][rule] for state, rule in enumerate(starts)}
        self._arena = tables.arena
        self._contexts = contexts
        self._always = always
        self._lexer_row = lexer_row
        self._rule_columns = tables.token_dfa.overflow + 1 - len(grammar.terminals)

    def start(self, number: int) -> int:
        with self._arena.lock:
            return self.rows[number]

    def expected(self, state: int) -> int:
        """The terminals that the state has an action for. Some may yet lead to an error."""
        known, count = self.grammar.states[state], len(self.grammar.terminals)
        return bits(symbol for symbol in known.symbols if symbol < count) | sum(known.lookaheads)

    def reduction(self, state: int, terminal: int) -> int | None:
        known = self.grammar.states[state]
        pairs = zip(known.reductions, known.lookaheads, strict=True)
        return next((number for number, mask in pairs if mask >> terminal & 1), None)

    def accepts(self, states: list[int], terminal: int) -> bool:
        """Whether the terminal would be taken on this stack."""
        states = states.copy()
        while terminal != END or states[-1] not in self._final:
            if (number := self.reduction(states[-1], terminal)) is None:
                return terminal in self._moves[states[-1]]
            production = self.grammar.productions[number]
            del states[len(states) - len(production.symbols) :]
            states.append(self._moves[states[-1]][production.rule])
        return True

    def step(self, row: int, column: int) -> int:
        state, terminal = self.states[row], column - FIRST_COLUMN
        cells = [0] * (NUMBER + 1)
        with self._arena.lock:
            if terminal == END and state in self._final:
                cells[ACTION] = ACCEPT
            elif terminal in self._moves[state]:
                cells[ACTION], cells[NUMBER] = PUSH, terminal
                cells[FRAME], cells[TARGET] = row, self.rows[self._moves[state][terminal]]
            elif (number := self.reduction(state, terminal)) is not None:
                production = self.grammar.productions[number]
                cells[ACTION], cells[NUMBER] = REDUCE, number
                cells[FRAME] = len(production.symbols)
                cells[TARGET] = self._rule_columns + production.rule
            else:
                cells[ACTION] = NO_WAY
            step = self._arena.add(cells)
            self._arena.cells[row + column] = step
            return step

    def after_rule(self, row: int, reduction: int) -> int:
        """The row that this one leads to, over the rule that the step has reduced."""
        with self._arena.lock:
            column = self._arena.cells[reduction + TARGET]
            target = self.rows[self._moves[self.states[row]][column - self._rule_columns]]
            self._arena.cells[row + column] = target
            return target

    def _moves_of(self, state: int) -> dict[int, int]:
        known = self.grammar.states[state]
        return dict(zip(known.symbols, known.targets, strict=True))

    def _add_row(self, state: int) -> int:
        context = self._contexts.context(self.expected(state) | self._always)
        lexer = self._lexer_row(context) if self._lexer_row else self.tables.token_dfa.slow_row
        width = self._rule_columns + len(self.grammar.terminals) + len(self.grammar.rules)
        row = self._arena.add([lexer, lexer], width - 2)
        self.states[row], self.contexts[row] = state, context
        return row
