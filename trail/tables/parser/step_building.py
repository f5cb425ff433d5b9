"""The trace parser's integer tables, built on demand: a row for each state, and its steps.

A state is a selection together with the exact terminals that can follow each of its goals, so it
knows what may come next without a look at the stack. Knows nothing of text.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from trail.support.arena import Arena
from trail.support.bits import bits, members
from trail.support.memo import Memo
from trail.support.shelf import Shelf
from trail.tables.lexer.token_dfa import FIRST_COLUMN, TokenDfa
from trail.tables.nfa.construction import PLAIN
from trail.tables.nfa.corners import Corners
from trail.tables.nfa.labels import END
from trail.tables.parser import events
from trail.tables.parser.events import Events
from trail.tables.parser.expansion.moves import ENDLESS, MOST_LEVELS, Expansion
from trail.tables.parser.expansion.pruning import Enclosing
from trail.tables.parser.expansion.routes import (
    Conflict,
    Move,
    Route,
    Selection,
    Thread,
    Tie,
    repeats,
    tie_among,
)
from trail.tables.parser.programs import DONE, RESTORE, Programs
from trail.tables.parser.steps import (
    ACCEPT,
    CONTESTED,
    FORK,
    FRAME,
    JOIN,
    JOIN_MASK,
    JOINS,
    MEET,
    NARROW,
    POP,
    PUSH,
    REFUSE,
    REPLAY,
    SHARED,
    SHIFT,
    SOURCE,
)

_MOST_ENCLOSING = 24  # selections that a state lists
_MOST_ALIKE = 100  # columns that are given one step at once
_ANY_OUTSIDE = 0  # stands for every column that only a frame below can take

_StateKey = tuple[Selection, tuple[int, ...], int, bool, tuple[int, ...], Enclosing]
Written = tuple[int, ...]  # the most nodes that some programs write, then the programs


class State(NamedTuple):
    selection: Selection
    follow_set: tuple[int, ...]  # the terminals that can follow each of the selection's goals
    caller: int  # SHARED, or a label that is annotated as the one that waits for this frame
    contested_below: bool
    firm: tuple[int, ...]  # of each follow set, the terminals that not just `enclosing` can take
    enclosing: Enclosing
    expected: int

    def following(self, goal: int) -> int:
        return self.follow_set[self.selection.goals.index(goal)]


class _Taking(NamedTuple):
    """What a step that takes its token has in common in all the states of one selection."""

    selection: Selection | None  # None at the end of the input
    callers: Selection | None  # if it pushes a frame
    nesting: int
    written: Written
    tie: Tie | None


class Steps:
    def __init__(
        self,
        corners: Corners,
        expansion: Expansion,
        programs: Programs,
        token_dfa: TokenDfa,
        arena: Arena,
        synthetic: int,
    ) -> None:
        self.labels = corners.labels
        self.expansion = expansion
        self.lock = arena.lock
        self._shelf = Shelf()
        self.states = Memo(self._shelved_state)
        self.conflicts: dict[int, Conflict] = {}  # why each FORK that was built here is one
        self.ties: dict[int, Tie] = {}  # an ambiguity that a step built here has settled
        self.replayed: dict[int, int] = {}  # the steps of the fallback's events, by its own key
        self.starts = Memo(self._start)
        self._programs = programs
        self._token_dfa = token_dfa
        self._arena = arena
        self._synthetic = synthetic
        self._rows = Memo(self._add_row)
        self._plans = Memo(self._plan)
        self._written = Memo(self._program)
        self._masks = Memo[int, int](lambda column: bits(token_dfa.terminals(column)))
        self._prospects = expansion.closure.prospects
        self._leaving: dict[tuple[int, tuple[int, ...]], int] = {}  # by row and goals
        self._replays: dict[tuple[Events, int], int] = {}
        self._overflowing: dict[tuple[int, int], int] = {}  # the steps with no cell in their row
        self._annotated = Memo(self.labels.annotation.index)
        self._annotated[PLAIN] = events.BARE

    def _start(self, rule: int) -> int:
        with self._arena.lock:
            selection = self.expansion.alone((self.labels.root, self.labels.entrance[rule]))
            return self._rows[selection, (0,), events.BARE, False, (0,), Enclosing()]

    def beside(self, row: int, thread: Thread) -> int:
        """The state of this one thread, in the frame that the state `row` was in."""
        with self._arena.lock:
            return self._within(self.states[row], self.expansion.alone(thread))

    def above(self, row: int, thread: Thread) -> int:
        """The state of this one thread, in a frame called by the only thread of `row`."""
        with self._arena.lock:
            return self._called(row, self.expansion.alone(thread))

    def step(self, row: int, column: int) -> int:
        """The step that makes no guess. Its cell may have a NARROW in front of it."""
        with self._arena.lock:
            has_cell = column < self._token_dfa.overflow
            known = self._arena.cells[row + column] if has_cell else 0
            if known or (known := self._overflowing.get((row, column), 0)):
                cells = self._arena.cells
                return cells[known + JOINS] if cells[known] == NARROW else known
            try:
                step = self._build(row, column)
            except Conflict as conflict:
                step = self._fork(row, conflict)
            if has_cell:
                first = self._narrowing(row, column, step) or self._best_terminal(row, column, step)
                self._arena.cells[row + column] = first
            else:
                self._overflowing[row, column] = step
            return step

    def _narrows(self, state: State, step: int) -> bool:
        """Words that are keywords in one thread and names in another can keep both alive for the
        rest of the text. Once such threads nest, or need the fallback, the best are tried alone."""
        if not any(state.selection.ranks) or state.contested_below or not self._token_dfa.guessing:
            return False
        return self._arena.cells[step] == FORK or any(map(repeats, state.selection.threads))

    def _narrowing(self, row: int, column: int, step: int) -> int:
        """The NARROW to stand in front of this step, or 0."""
        state = self.states[row]
        if not self._narrows(state, step):
            return 0
        threads, ranks, histories = state.selection.key
        mask, expected = self._masks[column], self.expansion.closure.expected
        alive = [n for n, t in enumerate(threads) if expected(t, state.following(t[0])) & mask]
        best = min([ranks[index] for index in alive], default=0)
        kept = [
            Route(threads[n], (), n, (), history=histories[n]) for n in alive if ranks[n] == best
        ]
        if len(kept) == len(alive):
            return 0
        try:
            target = self._within(state, self.expansion.select(kept))
        except Conflict:
            return 0
        return self._narrow(step, self._write(kept), target, column)

    def _best_terminal(self, row: int, column: int, step: int) -> int:
        """A keyword that goes on inside the frame, as `else` does, may also be a name that begins
        something far down the stack. The keyword is tried alone before all those frames are
        embedded. Gives the NARROW for that, or else the step."""
        terminals, state = self._token_dfa.terminals(column), self.states[row]
        cells, known = self._arena.cells, self.labels.terminals
        if len(terminals) == 1 or cells[step] != MEET or cells[row + CONTESTED]:
            return step
        if not (state.enclosing and self._token_dfa.guessing):
            return step
        standings = {each: known[each].standing(0) for each in terminals}
        best = [each for each in terminals if standings[each] == max(standings.values())]
        alone = self.step(row, FIRST_COLUMN + best[0])
        if len(best) > 1 or self._arena.cells[alone] > PUSH:
            return step
        unmoved = [Route(thread, (), n, ()) for n, thread in enumerate(state.selection.threads)]
        return self._narrow(step, self._write(unmoved), row, FIRST_COLUMN + best[0])

    def _narrow(self, step: int, written: Written, target: int, column: int) -> int:
        narrow = self._add(NARROW, self._arena.cells[step + SOURCE], written, target, column)
        self._arena.cells[narrow + JOINS] = step
        return narrow

    def join(self, meet: int, below: int) -> int:
        """The step that a MEET comes to over the frame `below`."""
        with self._arena.lock:
            cells = self._arena.cells
            head = meet + JOINS + (below & JOIN_MASK)
            step, row = cells[head], cells[meet + SOURCE]
            while step and cells[step + FRAME] != below:
                step = cells[step + JOINS]
            if step:
                return step
            try:
                step = self._build_join(meet, below)
            except Conflict as conflict:
                step = self._fork(row, conflict)
            cells = self._arena.cells
            cells[step + FRAME], cells[step + JOINS] = below, cells[head]
            cells[head] = step
            return step

    def replay(self, reading: Events, source: int = 0) -> int:
        """A step that stands for these events, after that thread of the state before."""
        with self._arena.lock:
            if (reading, source) not in self._replays:
                self._replays[reading, source] = self._add(
                    REPLAY, 0, self._written[reading, source]
                )
            return self._replays[reading, source]

    def callers(self, row: int, goal: int) -> list[int]:
        """Which threads of a state on the stack wait for this rule."""
        threads, symbol = self.states[row].selection.threads, self.labels.symbol
        return [index for index, thread in enumerate(threads) if symbol[thread[-1]] == goal]

    def _build(self, row: int, column: int) -> int:
        state, mask = self.states[row], self._masks[column]
        if not mask & state.expected:
            return self._add(REFUSE, row)
        if not mask & self._prospects[state.selection][0]:
            return self._leave_alike(row, column, _ending(state, mask))
        plan, tie = self._plan_for(state, column, mask)
        if isinstance(plan, Move):
            step = self._leave(row, column, plan)
        elif plan.selection is None:
            step = self._add(ACCEPT, row, plan.written)
        elif plan.callers is None:
            target = self._within(state, plan.selection)
            step = self._add(SHIFT, row, plan.written, target, 0, plan.nesting)
        else:
            frame = self._within(state, plan.callers)
            target = self._called(frame, plan.selection)
            step = self._add(PUSH, row, plan.written, target, frame, plan.nesting)
        if tie := tie or getattr(plan, "tie", None):
            self.ties[step] = tie
        return step

    def _plan_for(self, state: State, column: int, mask: int) -> tuple[_Taking | Move, Tie | None]:
        """With the reason to stay in the frame, if the token could have ended it."""
        selection = state.selection
        if not mask & self._prospects[selection][0]:
            column = _ANY_OUTSIDE
        plan = self._plans[selection, column, _ending(state, mask)]
        if not (state.enclosing and isinstance(plan, Move) and plan.routes):
            return plan, None
        tie = None
        for goal in {route.thread[0] for route in plan.exits}:
            if state.firm[selection.goals.index(goal)] & mask:
                return plan, None
            if not (
                tie := self.expansion.pruning.staying_wins(selection, mask, goal, state.enclosing)
            ):
                return plan, None
        return self._plans[selection, column, ()], tie

    def _plan(self, key: tuple[Selection, int, tuple[int, ...]]) -> _Taking | Move:
        """How the token is taken; or just the move, if a thread leaves the frame first."""
        before, column, ending = key
        terminals = () if column == _ANY_OUTSIDE else self._token_dfa.terminals(column)
        routes, callers, exits, both = move = self.expansion.move(before, terminals, ending)
        if exits:
            return move
        if terminals == (END,):
            # The end of the input is no token of the tree, so its CALL, TOKEN and RETURN go.
            taking = len(events.child(0, [(events.TOKEN, END)]))
            untaken = [route._replace(events=route.events[:-taking]) for route in routes]
            return _Taking(None, None, 0, self._write(untaken), tie_among(routes))
        selection = self.expansion.select(routes)
        waiting = self.expansion.select(callers) if callers else None
        if len(callers) < 2:
            written = self._write(routes)
        elif both:
            written = _together([self._restoring((), self._write(table)) for table in both])
        else:
            by_caller = self._write(callers)
            written = _together([self._restoring(route.events, by_caller) for route in routes])
        nesting = self.labels.terminals[terminals[0]].nesting
        return _Taking(selection, waiting, nesting, written, tie_among(routes + callers))

    def _leave(self, row: int, column: int, move: Move) -> int:
        caller = self.states[row].caller
        if move.routes or caller == SHARED:
            step = self._add(MEET, row, (0,) * (1 + JOIN_MASK), frame=column)
        else:
            back = (*move.exits[0].events, (events.RETURN, caller))
            step = self._add(POP, row, self._written[back, move.exits[0].source])
        if not move.routes and (tie := tie_among(move.exits)):
            self.ties[step] = tie
        return step

    def _leave_alike(self, row: int, column: int, ending: tuple[int, ...]) -> int:
        """One step serves all the tokens that can only end the frame, and follow the same goals."""
        if (row, ending) in self._leaving:
            return self._leaving[row, ending]
        state = self.states[row]
        move = self._plans[state.selection, _ANY_OUTSIDE, ending]
        assert isinstance(move, Move)
        step = self._leaving[row, ending] = self._leave(row, column, move)
        alike = state.expected & ~self._prospects[state.selection][0]
        for goal, follow_set in zip(state.selection.goals, state.follow_set, strict=True):
            alike &= follow_set if goal in ending else ~follow_set
        if alike.bit_count() <= _MOST_ALIKE and not self._narrows(state, step):
            cells, first = self._arena.cells, row + FIRST_COLUMN
            for terminal in members(alike):
                cells[first + terminal] = cells[first + terminal] or step
        return step

    def meeting(self, meet: int) -> list[Route]:
        """The routes of a MEET that are to go on in the frame below."""
        cells = self._arena.cells
        state, column = self.states[cells[meet + SOURCE]], cells[meet + FRAME]
        move, _ = self._plan_for(state, column, self._masks[column])
        assert isinstance(move, Move)
        return self.expansion.embedding(state.selection) if move.routes else move.exits

    def _build_join(self, meet: int, below: int) -> int:
        row, column = self._arena.cells[meet + SOURCE], self._arena.cells[meet + FRAME]
        state, callers, mask = self.states[row], self.states[below].selection, self._masks[column]
        callees, tie = self.meeting(meet), None
        if len(callees[0].thread) > 1 and callers.key in state.enclosing:
            tie = self.expansion.pruning.leaving_wins[state.selection, mask, callers]
        if tie:
            leaving = self._plans[state.selection, _ANY_OUTSIDE, _ending(state, mask)]
            assert isinstance(leaving, Move)
            callees = leaving.exits
        routes = self.expansion.join(callers, callees)
        if self.states[row].caller == SHARED:
            routes = [r._replace(events=((events.CALLED_BY, r.caller), *r.events)) for r in routes]
        if len(routes[0].thread) - 1 > MOST_LEVELS:  # even alone, it would be copied at every turn
            raise Conflict(ENDLESS, routes[0].thread[-1:])
        target = self._within(self.states[below], self.expansion.select(routes))
        step = self._add(JOIN, row, self._write(routes), target)
        if tie := tie or tie_among(routes):
            self.ties[step] = tie
        return step

    def _fork(self, row: int, conflict: Conflict) -> int:
        step = self._add(FORK, row)
        self.conflicts[step] = conflict.with_traceback(None)
        return step

    def _add(
        self,
        action: int,
        source: int,
        written: Written = (0,),
        target: int = 0,
        frame: int = 0,
        nesting: int = 0,
    ) -> int:
        return self._arena.add(
            [action, target, frame, written[0], nesting, source, 0, *written[1:]]
        )

    def _write(self, routes: list[Route]) -> Written:
        return _together([self._written[route.events, route.source] for route in routes])

    def _program(self, key: tuple[Events, int]) -> Written:
        program, nodes = self._programs.write(key[0], (DONE, key[1], 0))
        return nodes, program

    def _restoring(self, reading: Events, by_caller: Written) -> Written:
        """A program that ends with that of the caller to which the frame returned."""
        more, *options = by_caller
        program, nodes = self._programs.write(reading, (RESTORE, self._arena.add(options), 0))
        return nodes + more, program

    def _within(self, state: State, selection: Selection) -> int:
        follow_set, firm, goals = state.follow_set, state.firm, state.selection.goals
        if selection.goals != goals:
            places = [goals.index(goal) for goal in selection.goals]
            follow_set, firm = (tuple([each[n] for n in places]) for each in (follow_set, firm))
        enclosing = state.enclosing if firm != follow_set else Enclosing()
        return self._rows[
            selection, follow_set, state.caller, state.contested_below, firm, enclosing
        ]

    def _called(self, frame: int, selection: Selection) -> int:
        state = self.states[frame]
        callers = state.selection
        following, certain = dict.fromkeys(selection.goals, 0), dict.fromkeys(selection.goals, 0)
        enclosing = Enclosing()
        for thread in callers.threads:
            goal, own = self.labels.symbol[thread[-1]], callers.goals.index(thread[0])
            contested, others, can_end = self.expansion.pruning.takes[thread]
            following[goal] |= contested | others | (state.follow_set[own] if can_end else 0)
            certain[goal] |= others | (state.firm[own] if can_end else 0)
            if can_end and state.enclosing:
                enclosing |= state.enclosing
            if contested:
                enclosing |= {callers.key}
        caller = SHARED
        if len(callers.threads) == 1:
            caller = self._annotated[self.labels.annotation[callers.threads[0][-1]]]
        follow_set, firm = tuple(following.values()), tuple(certain.values())
        if firm == follow_set or len(enclosing) > _MOST_ENCLOSING:
            firm, enclosing = follow_set, Enclosing()
        contested_below = bool(self._arena.cells[frame + CONTESTED])
        return self._rows[selection, follow_set, caller, contested_below, firm, enclosing]

    def _add_row(self, key: _StateKey) -> int:
        if self._shelf and (row := self._shelf.row(_plain(*key))):
            return row
        selection, follow_set, _, contested_below, _, _ = key
        expected = self._expected(selection, follow_set)
        # It matters only to guesses, and would make more states for nothing.
        contested = contested_below or (any(selection.ranks) and self._token_dfa.guessing)
        forms = bool(expected & self._synthetic)
        head = [*self._token_dfa.starts[expected][:2], int(contested), int(forms)]
        row = self._arena.add(head, self._token_dfa.overflow + 1 - len(head))
        self.states[row] = State(*key, expected)
        return row

    def _expected(self, selection: Selection, follow_set: tuple[int, ...]) -> int:
        expected, ending = self._prospects[selection]
        for index in ending:
            expected |= follow_set[index]
        return expected

    def _shelved_state(self, row: int) -> State:
        identity, follow_set, *rest = self._shelf.key(row)
        with self._arena.lock:
            selection = self.expansion.selection(identity)
            expected = self._expected(selection, follow_set)
        return State(selection, follow_set, *rest, expected=expected)  # type: ignore[misc]

    def dump(self) -> Any:
        """What it takes, besides the arena, to go on building: for `restore`."""
        return self._shelf.dump({row: _plain(*key) for key, row in self._rows.items()})

    def restore(self, dumped: Any) -> None:
        self._shelf = Shelf(dumped)


def _plain(selection: Selection, *rest: object) -> tuple[object, ...]:
    """The key of a state, in numbers alone."""
    return selection.key, *rest


def _ending(state: State, terminals: int) -> tuple[int, ...]:
    """The goals that one of these terminals can follow."""
    goals, follow_set = state.selection.goals, state.follow_set
    if len(goals) == 1:
        return goals if follow_set[0] & terminals else ()
    return tuple([goal for goal, each in zip(goals, follow_set, strict=True) if each & terminals])


def _together(programs: list[Written]) -> Written:
    if len(programs) == 1:
        return programs[0]
    nodes, starts = zip(*programs, strict=True)
    return max(nodes), *starts
