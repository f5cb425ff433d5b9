# cython: wraparound=True, binding=False, auto_pickle=False
"""Gives each state of the trace parser its row in the arena. Callers hold the arena's lock."""

from __future__ import annotations

from typing import Any

from trail.support.arena import Arena
from trail.support.memo import Memo
from trail.support.shelf import Shelf
from trail.tables.lexer.token_dfa import TokenDfa
from trail.tables.nfa.construction import PLAIN
from trail.tables.nfa.labels import Labels
from trail.tables.parser.events import BARE
from trail.tables.parser.expansion.moves import Expansion
from trail.tables.parser.expansion.pruning import Enclosing
from trail.tables.parser.expansion.routes import Selection
from trail.tables.parser.states import Context, ContextKey, State
from trail.tables.parser.steps import CONTESTED, SHARED

_MOST_ENCLOSING = 24  # selections that a state lists
_NOTHING_ENCLOSES = Enclosing()


class Numbering:
    def __init__(
        self,
        labels: Labels,
        expansion: Expansion,
        token_dfa: TokenDfa,
        arena: Arena,
        synthetic: int,
    ) -> None:
        self.by_row = Memo(self._shelved)
        self._labels = labels
        self._expansion = expansion
        self._token_dfa = token_dfa
        self._arena = arena
        self._synthetic = synthetic
        self._shelf: Shelf | None = None
        self._contexts: dict[ContextKey, Context] = {}
        self._annotated = Memo(labels.annotation.index)
        self._annotated[PLAIN] = BARE

    def of(self, row: int) -> State:
        return self.by_row[row]

    def first(self, rule: int) -> int:
        """The row at which a parse of this rule starts."""
        selection = self._expansion.alone((self._labels.root, self._labels.entrance[rule]))
        return self._row(selection, self._context(((0,), BARE, False, (0,), _NOTHING_ENCLOSES)))

    def within(self, state: State, selection: Selection) -> int:
        """The row of this selection, in the same frame as that state."""
        context, goals = state.context, state.selection.goals
        if selection.goals != goals:
            places = [goals.index(goal) for goal in selection.goals]
            follow_set = tuple([context.follow_set[place] for place in places])
            firm = tuple([context.firm[place] for place in places])
            enclosing = context.enclosing if firm != follow_set else _NOTHING_ENCLOSES
            key = follow_set, context.caller, context.is_contested, firm, enclosing
            context = self._context(key)
        return self._row(selection, context)

    def called(self, frame: int, selection: Selection) -> int:
        """The row of this selection, in a frame for all that the state `frame` waits for."""
        state = self.of(frame)
        if state.above is None:
            is_contested = bool(self._arena.cells[frame + CONTESTED])
            state.above = self._context_above(state, selection.goals, is_contested)
        return self._row(selection, state.above)

    def _context_above(self, state: State, goals: tuple[int, ...], is_contested: bool) -> Context:
        callers, context, symbol = state.selection, state.context, self._labels.symbol
        following, certain = [0] * len(goals), [0] * len(goals)
        enclosing = _NOTHING_ENCLOSES
        for thread in callers.threads:
            goal, own = goals.index(symbol[thread[-1]]), callers.goals.index(thread[0])
            contested, others, can_end = self._expansion.pruning.takes[thread]
            following[goal] |= contested | others | (context.follow_set[own] if can_end else 0)
            certain[goal] |= others | (context.firm[own] if can_end else 0)
            if can_end and context.enclosing:
                enclosing = enclosing | context.enclosing if enclosing else context.enclosing
            if contested:
                enclosing |= {callers.key}
        caller = SHARED
        if len(callers.threads) == 1:
            caller = self._annotated[self._labels.annotation[callers.threads[0][-1]]]
        follow_set, firm = tuple(following), tuple(certain)
        if firm == follow_set or len(enclosing) > _MOST_ENCLOSING:
            firm, enclosing = follow_set, _NOTHING_ENCLOSES
        return self._context((follow_set, caller, is_contested, firm, enclosing))

    def _context(self, key: ContextKey) -> Context:
        context = self._contexts.get(key)
        if context is None:
            context = self._contexts[key] = Context(key)
        return context

    def _row(self, selection: Selection, context: Context) -> int:
        row = context.rows.get(selection)
        if row is None:
            state = self._state(selection, context)
            row = 0 if self._shelf is None else self._shelf.row((selection.key, context.key))
            row = context.rows[selection] = row or self._add_row(state)
            self.by_row.setdefault(row, state)
        return row

    def _state(self, selection: Selection, context: Context) -> State:
        expected = self._expansion.closure.inside(selection)
        for index in selection.ending:
            expected |= context.follow_set[index]
        return State(selection, context, expected)

    def _add_row(self, state: State) -> int:
        dfa = self._token_dfa
        # It matters only to guesses, and would make more states for nothing.
        contested = state.context.is_contested or (state.selection.is_ranked and dfa.guessing)
        lexer, after_gap, _ = dfa.starts[state.expected]
        head = [lexer, after_gap, int(contested), 1 if state.expected & self._synthetic else 0]
        return self._arena.add(head, dfa.overflow + 1 - len(head))

    def _shelved(self, row: int) -> State:
        selection_key, context_key = (self._shelf or Shelf()).key(row)
        with self._arena.lock:
            selection, context = (
                self._expansion.selection(selection_key),
                self._context(context_key),
            )
            context.rows.setdefault(selection, row)
            return self._state(selection, context)

    def dump(self) -> Any:
        """What it takes, besides the arena, to go on building: for `restore`."""
        keys = {
            row: (selection.key, context.key)
            for context in self._contexts.values()
            for selection, row in context.rows.items()
        }
        return (self._shelf or Shelf()).dump(keys)

    def restore(self, dumped: Any) -> None:
        self._shelf = Shelf(dumped)
