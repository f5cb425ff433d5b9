"""The trace parser's integer tables, built on demand: a row for each state, and its steps.

A state is a selection together with the exact terminals that can follow each of its goals, so it
knows what may come next without a look at the stack. Knows nothing of text.
"""

from __future__ import annotations

from typing import NamedTuple

from trail.automata import events
from trail.automata.arena import Arena
from trail.automata.corners import Corners
from trail.automata.events import Event
from trail.automata.expansion import (
    ENDLESS,
    MOST_LEVELS,
    Conflict,
    Expansion,
    Move,
    Route,
    Selection,
    Thread,
)
from trail.automata.labels import END
from trail.automata.memo import Memo
from trail.automata.nfa import PLAIN
from trail.automata.programs import DONE, RESTORE, Programs
from trail.automata.verdicts import Verdicts

# A state's row: these cells, then a step per column.
LEXER = 0  # where the lexer starts
LEXER_AFTER_GAP = 1
CONTESTED = 2  # whether threads here or below took one text as different terminals

# A step's cells.
ACTION = 0
TARGET = 1  # the next state
FRAME = 2  # the state that is pushed or popped
NODES = 3  # the most nodes that the step's programs write
NESTING = 4  # the token's effect on the depth of brackets
SOURCE = 5  # the state before
JOINS = 6  # the first JOIN of a MEET, or the next one
PROGRAMS = 7  # one for each thread of the next state

# Actions. The first two take the token.
SHIFT = 0
PUSH = 1
POP = 2  # to a frame with one thread
MEET = 3  # leave or embed this frame; how depends on the frame below, so find the JOIN for that
JOIN = 4
ACCEPT = 5
FORK = 6  # to the fallback
REFUSE = 7
REPLAY = 8  # an event that the fallback wrote

SHARED = -2  # the caller of a frame that several threads wait for


class State(NamedTuple):
    selection: Selection
    beyond: tuple[int, ...]  # for each of the selection's goals, the terminals that can follow it
    caller: int  # SHARED, or a label that is dressed as the one that waits for this frame
    contested_below: bool
    expected: int

    def following(self, goal: int) -> int:
        return self.beyond[self.selection.goals.index(goal)]


class Steps:
    def __init__(
        self,
        corners: Corners,
        expansion: Expansion,
        programs: Programs,
        verdicts: Verdicts,
        arena: Arena,
    ) -> None:
        self.labels = corners.labels
        self.expansion = expansion
        self.states: dict[int, State] = {}
        self.conflicts: dict[int, Conflict] = {}
        self._replays: dict[tuple[tuple[Event, ...], int], int] = {}
        self.replayed: dict[int, int] = {}  # the steps of the fallback's events, by its own key
        self._programs = programs
        self._verdicts = verdicts
        self._arena = arena
        self._rows: dict[tuple[Selection, tuple[int, ...], int, bool], int] = {}
        self.starts = Memo(self._start)
        self._steps: dict[tuple[int, int], int] = {}
        self._joins: dict[tuple[int, int], int] = {}
        self.meeting: dict[int, list[Route]] = {}
        self._moves: dict[tuple[Selection, int, tuple[int, ...]], Move] = {}
        self._written: dict[tuple[tuple[Event, ...], int], tuple[int, int]] = {}
        self._dressed = {PLAIN: events.BARE}

    def _start(self, rule: int) -> int:
        with self._arena.lock:
            root = self.labels.root
            selection = self.expansion.alone((root, self.labels.entrance[rule]))
            return self._state(selection, {root: 0}, events.BARE, False)

    def beside(self, row: int, thread: Thread) -> int:
        """The state of this one thread, in the frame that the state `row` was in."""
        with self._arena.lock:
            return self._within(self.states[row], self.expansion.alone(thread))

    def above(self, row: int, thread: Thread) -> int:
        """The state of this one thread, in a frame called by the only thread of `row`."""
        with self._arena.lock:
            return self._called(row, self.expansion.alone(thread))

    def step(self, row: int, column: int) -> int:
        with self._arena.lock:
            if (row, column) not in self._steps:
                try:
                    step = self._build(row, column)
                except Conflict as conflict:
                    step = self._fork(row, conflict)
                self._steps[row, column] = step
                if column < self._verdicts.overflow:
                    self._arena.cells[row + column] = step
            return self._steps[row, column]

    def join(self, meet: int, below: int) -> int:
        """The step that a MEET comes to over the frame `below`."""
        with self._arena.lock:
            if (meet, below) not in self._joins:
                row = self._arena.cells[meet + SOURCE]
                try:
                    step = self._build_join(row, self.meeting[meet], below)
                except Conflict as conflict:
                    step = self._fork(row, conflict)
                cells = self._arena.cells
                cells[step + FRAME], cells[step + JOINS] = below, cells[meet + JOINS]
                cells[meet + JOINS] = self._joins[meet, below] = step
            return self._joins[meet, below]

    def replay(self, reading: tuple[Event, ...], source: int = 0) -> int:
        """A step that stands for these events, after that thread of the state before."""
        with self._arena.lock:
            if (reading, source) not in self._replays:
                step = self._add(REPLAY, 0, [Route((), (), source, reading)])
                self._replays[reading, source] = step
            return self._replays[reading, source]

    def callers(self, row: int, goal: int) -> list[int]:
        """Which threads of a state on the stack wait for this rule."""
        threads, symbol = self.states[row].selection.threads, self.labels.symbol
        return [index for index, thread in enumerate(threads) if symbol[thread[-1]] == goal]

    def _build(self, row: int, column: int) -> int:
        state, terminals = self.states[row], self._verdicts.terminals(column)
        mask = sum(1 << terminal for terminal in terminals)
        if not mask & state.expected:
            return self._add(REFUSE, row, [])
        pairs = zip(state.selection.goals, state.beyond, strict=True)
        key = state.selection, column, tuple(goal for goal, beyond in pairs if beyond & mask)
        if key not in self._moves:
            self._moves[key] = self.expansion.move(state.selection, terminals, key[2])
        routes, callers, exits, _ = move = self._moves[key]
        if exits:
            return self._leave(row, routes, exits)
        if terminals == (END,):
            untaken = [route._replace(events=route.events[:-3]) for route in routes]
            return self._add(ACCEPT, row, untaken)
        nesting = self.labels.terminals[terminals[0]].nesting
        selection = self.expansion.select(routes)
        if not callers:
            return self._add(SHIFT, row, routes, self._within(state, selection), 0, nesting)
        frame = self._within(state, self.expansion.select(callers))
        return self._add(PUSH, row, routes, self._called(frame, selection), frame, nesting, move)

    def _leave(self, row: int, routes: list[Route], exits: list[Route]) -> int:
        selection, caller = self.states[row].selection, self.states[row].caller
        if not routes and caller != SHARED:
            back = exits[0]._replace(events=(*exits[0].events, (events.RETURN, caller)))
            return self._add(POP, row, [back])
        step = self._add(MEET, row, [])
        if routes:
            threads = enumerate(zip(selection.threads, selection.ranks, strict=True))
            exits = [Route(thread, (rank,), index, ()) for index, (thread, rank) in threads]
        self.meeting[step] = exits
        return step

    def _build_join(self, row: int, callees: list[Route], below: int) -> int:
        routes = self.expansion.join(self.states[below].selection, callees)
        if self.states[row].caller == SHARED:
            routes = [r._replace(events=(*r.events, (events.SAVE, r.caller))) for r in routes]
        routes = self.expansion.merge(routes)
        if len(routes[0].thread) - 1 > MOST_LEVELS:  # even alone, it would be copied at every turn
            raise Conflict(ENDLESS, routes[0].thread[-1:])
        target = self._within(self.states[below], self.expansion.select(routes))
        return self._add(JOIN, row, routes, target)

    def _fork(self, row: int, conflict: Conflict) -> int:
        step = self._add(FORK, row, [])
        self.conflicts[step] = conflict.with_traceback(None)
        return step

    def _add(
        self,
        action: int,
        source: int,
        routes: list[Route],
        target: int = 0,
        frame: int = 0,
        nesting: int = 0,
        push: Move | None = None,
    ) -> int:
        if push is None or len(push.callers) == 1:
            written = [self._program(route) for route in routes]
        elif push.both:
            written = [self._restoring((), table) for table in push.both]
        else:
            written = [self._restoring(route.events, push.callers) for route in routes]
        head = [action, target, frame, max((n for _, n in written), default=0), nesting, source, 0]
        return self._arena.add(head + [program for program, _ in written])

    def _restoring(self, reading: tuple[Event, ...], by_caller: list[Route]) -> tuple[int, int]:
        """A program that ends with that of the caller to which the frame returned."""
        key = reading, id(by_caller)  # moves are kept for good, and so are their lists
        if key not in self._written:
            options = [self._program(route) for route in by_caller]
            table = self._arena.add([program for program, _ in options])
            program, nodes = self._programs.write(reading, (RESTORE, table, 0))
            self._written[key] = program, nodes + max(more for _, more in options)
        return self._written[key]

    def _program(self, route: Route) -> tuple[int, int]:
        key = route.events, route.source
        if key not in self._written:
            self._written[key] = self._programs.write(route.events, (DONE, route.source, 0))
        return self._written[key]

    def _within(self, state: State, selection: Selection) -> int:
        beyond = dict(zip(state.selection.goals, state.beyond, strict=True))
        return self._state(selection, beyond, state.caller, state.contested_below)

    def _called(self, frame: int, selection: Selection) -> int:
        state = self.states[frame]
        beyond: dict[int, int] = {}
        for thread in state.selection.threads:
            goal = self.labels.symbol[thread[-1]]
            mask = self.expansion.expected(thread, state.following(thread[0]))
            beyond[goal] = beyond.get(goal, 0) | mask
        caller = SHARED
        if len(state.selection.threads) == 1:
            label = state.selection.threads[0][-1]
            caller = self._dressed.setdefault(self.labels.dress[label], label)
        return self._state(selection, beyond, caller, bool(self._arena.cells[frame + CONTESTED]))

    def _state(
        self, selection: Selection, beyond: dict[int, int], caller: int, contested_below: bool
    ) -> int:
        key = selection, tuple(beyond[goal] for goal in selection.goals), caller, contested_below
        if key not in self._rows:
            expected = 0
            for thread in selection.threads:
                expected |= self.expansion.expected(thread, beyond[thread[0]])
            # It matters only to guesses, and would make more states for nothing.
            contested = contested_below or (any(selection.ranks) and self._verdicts.guessing)
            head = [*self._verdicts.starts[expected][:2], int(contested)]
            row = self._arena.add(head, self._verdicts.overflow + 1 - len(head))
            self.states[row], self._rows[key] = State(*key, expected), row
        return self._rows[key]
