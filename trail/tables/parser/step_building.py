# cython: wraparound=True, binding=False, auto_pickle=False
"""The steps in the trace parser's rows, built on demand. Knows nothing of text."""

from __future__ import annotations

from trail.support.arena import Arena
from trail.support.bits import bits, members
from trail.support.memo import Memo
from trail.tables.lexer.token_dfa import FIRST_COLUMN, TokenDfa
from trail.tables.nfa.corners import Corners
from trail.tables.nfa.labels import END
from trail.tables.parser import events
from trail.tables.parser.events import Events
from trail.tables.parser.expansion.moves import ENDLESS, MOST_LEVELS, Expansion
from trail.tables.parser.expansion.routes import (
    Conflict,
    Frame,
    Move,
    Route,
    Selection,
    Thread,
    Tie,
    new_route,
    repeats,
    tie_among,
)
from trail.tables.parser.numbering import Numbering
from trail.tables.parser.programs import DONE, RESTORE, Programs
from trail.tables.parser.states import Plan, State, Written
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

_MOST_ALIKE = 100  # columns that are given one step at once
_ANY_OUTSIDE = 0  # stands for every column that only a frame below can take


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
        self.numbering = Numbering(corners.labels, expansion, token_dfa, arena, synthetic)
        self.states = self.numbering.by_row
        self.conflicts: dict[int, Conflict] = {}  # why each FORK that was built here is one
        self.ties: dict[int, Tie] = {}  # an ambiguity that a step built here has settled
        self.replayed: dict[int, int] = {}  # the steps of the fallback's events, by its own key
        self.starts = Memo(self._start)
        self.built = 0  # steps, not counting replays
        self._programs = programs
        self._token_dfa = token_dfa
        self._overflow = token_dfa.overflow
        self._arena = arena
        self._closure = expansion.closure
        self._plans: dict[tuple[Selection, int, tuple[int, ...]], Plan] = {}
        self._programs_written: dict[tuple[Events, int], Written] = {}
        self._entrances: dict[tuple[Frame, Events, int], Written] = {}
        self._masks = Memo(self._mask)
        self._leaving: dict[tuple[int, tuple[int, ...]], int] = {}  # by row and goals
        self._replays: dict[tuple[Events, int], int] = {}
        self._overflowing: dict[tuple[int, int], int] = {}  # the steps with no cell in their row

    def _mask(self, column: int) -> int:
        return bits(self._token_dfa.terminals(column))

    def _start(self, rule: int) -> int:
        with self._arena.lock:
            return self.numbering.first(rule)

    def beside(self, row: int, thread: Thread) -> int:
        """The state of this one thread, in the frame that the state `row` was in."""
        with self._arena.lock:
            return self.numbering.within(self.numbering.of(row), self.expansion.alone(thread))

    def above(self, row: int, thread: Thread) -> int:
        """The state of this one thread, in a frame called by the only thread of `row`."""
        with self._arena.lock:
            return self.numbering.called(row, self.expansion.alone(thread))

    def step(self, row: int, column: int) -> int:
        """The step that makes no guess. Its cell may have a NARROW in front of it."""
        with self._arena.lock:
            has_cell = column < self._overflow
            if has_cell:
                known = self._arena.cells[row + column]
            else:
                known = self._overflowing.get((row, column), 0)
            if known:
                is_guess = self._arena.cells[known] == NARROW
                return self._arena.cells[known + JOINS] if is_guess else known
            self.built += 1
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
        if (
            not state.selection.is_ranked
            or state.context.is_contested
            or not self._token_dfa.guessing
        ):
            return False
        return self._arena.cells[step] == FORK or any(map(repeats, state.selection.threads))

    def _narrowing(self, row: int, column: int, step: int) -> int:
        """The NARROW to stand in front of this step, or 0."""
        state = self.numbering.of(row)
        if not self._narrows(state, step):
            return 0
        threads, ranks, histories = state.selection.key
        mask, closure = self._masks[column], self._closure
        alive = [
            n for n, t in enumerate(threads) if closure.expected(t, state.following(t[0])) & mask
        ]
        best = min([ranks[index] for index in alive], default=0)
        kept = [
            new_route(threads[n], (), n, (), None, histories[n]) for n in alive if ranks[n] == best
        ]
        if len(kept) == len(alive):
            return 0
        try:
            target = self.numbering.within(state, self.expansion.select(kept))
        except Conflict:
            return 0
        return self._narrow(step, self._write(kept), target, column)

    def _best_terminal(self, row: int, column: int, step: int) -> int:
        """A keyword that goes on inside the frame, as `else` does, may also be a name that begins
        something far down the stack. The keyword is tried alone before all those frames are
        embedded. Gives the NARROW for that, or else the step."""
        if self._arena.cells[step] != MEET or self._arena.cells[row + CONTESTED]:
            return step
        terminals, state = self._token_dfa.terminals(column), self.numbering.of(row)
        if len(terminals) == 1 or not (state.context.enclosing and self._token_dfa.guessing):
            return step
        known = self.labels.terminals
        standings = {each: known[each].standing(0) for each in terminals}
        best = [each for each in terminals if standings[each] == max(standings.values())]
        alone = self.step(row, FIRST_COLUMN + best[0])
        if len(best) > 1 or self._arena.cells[alone] > PUSH:
            return step
        unmoved = [
            new_route(thread, (), n, (), None, None)
            for n, thread in enumerate(state.selection.threads)
        ]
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
            self.built += 1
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
                    REPLAY, 0, self._written(reading, source)
                )
            return self._replays[reading, source]

    def callers(self, row: int, goal: int) -> list[int]:
        """Which threads of a state on the stack wait for this rule."""
        threads, symbol = self.numbering.of(row).selection.threads, self.labels.symbol
        return [index for index, thread in enumerate(threads) if symbol[thread[-1]] == goal]

    def _build(self, row: int, column: int) -> int:
        state, mask = self.numbering.of(row), self._masks[column]
        if not mask & state.expected:
            return self._add(REFUSE, row)
        if not mask & self._closure.inside(state.selection):
            return self._leave_alike(row, column, state.ending(mask))
        plan, tie = self._plan_for(state, column, mask)
        if plan.leaving is not None:
            step = self._leave(row, column, plan.leaving)
        elif plan.selection is None:
            step = self._add(ACCEPT, row, plan.written)
        elif plan.callers is None:
            target = self.numbering.within(state, plan.selection)
            step = self._add(SHIFT, row, plan.written, target, 0, plan.nesting)
        else:
            frame = self.numbering.within(state, plan.callers)
            target = self.numbering.called(frame, plan.selection)
            step = self._add(PUSH, row, plan.written, target, frame, plan.nesting)
        if tie := tie or plan.tie:
            self.ties[step] = tie
        return step

    def _plan_for(self, state: State, column: int, mask: int) -> tuple[Plan, Tie | None]:
        """With the reason to stay in the frame, if the token could have ended it."""
        selection = state.selection
        if not mask & self._closure.inside(selection):
            column = _ANY_OUTSIDE
        plan = self._plan(selection, column, state.ending(mask))
        if not (state.context.enclosing and plan.leaving is not None and plan.leaving.routes):
            return plan, None
        tie = None
        for goal in {route.thread[0] for route in plan.leaving.exits}:
            if state.context.firm[selection.goals.index(goal)] & mask:
                return plan, None
            tie = self.expansion.pruning.staying_wins(
                selection, mask, goal, state.context.enclosing
            )
            if not tie:
                return plan, None
        return self._plan(selection, column, ()), tie

    def _plan(self, before: Selection, column: int, ending: tuple[int, ...]) -> Plan:
        plan = self._plans.get((before, column, ending))
        if plan is None:
            plan = self._plans[before, column, ending] = self._new_plan(before, column, ending)
        return plan

    def _new_plan(self, before: Selection, column: int, ending: tuple[int, ...]) -> Plan:
        terminals = () if column == _ANY_OUTSIDE else self._token_dfa.terminals(column)
        move = self.expansion.move(before, terminals, ending)
        if move.exits:
            return Plan(move)
        plan, routes, callers = Plan(None), move.routes, move.callers
        plan.tie = tie_among(routes) or tie_among(callers)
        if terminals == (END,):
            # The end of the input is no token of the tree, so its CALL, TOKEN and RETURN go.
            taking = len(events.child(0, [(events.TOKEN, END)]))
            plan.written = self._write([route.doing(route.events[:-taking]) for route in routes])
            return plan
        frame = move.frame
        plan.selection = self.expansion.select(routes) if frame is None else frame.selection
        plan.callers = self.expansion.select(callers) if callers else None
        plan.nesting = self.labels.traits[terminals[0]][0]
        if len(callers) == 1 and frame is not None:
            plan.written = self._entering(frame, callers[0])
        elif len(callers) < 2:
            plan.written = self._write(routes)
        elif move.both:
            plan.written = _together([self._restoring((), self._write(each)) for each in move.both])
        else:
            by_caller = self._write(callers)
            plan.written = _together([self._restoring(route.events, by_caller) for route in routes])
        return plan

    def _outward(self, state: State, ending: tuple[int, ...]) -> Move:
        """The move of a token that only a frame below can take."""
        move = self._plan(state.selection, _ANY_OUTSIDE, ending).leaving
        assert move is not None
        return move

    def _leave(self, row: int, column: int, move: Move) -> int:
        caller = self.numbering.of(row).context.caller
        if move.routes or caller == SHARED:
            step = self._add(MEET, row, (0,) * (1 + JOIN_MASK), 0, column)
        else:
            route = move.exits[0]
            back = route.events + ((events.RETURN, caller),)
            step = self._add(POP, row, self._written(back, route.source))
        if not move.routes and (tie := tie_among(move.exits)):
            self.ties[step] = tie
        return step

    def _leave_alike(self, row: int, column: int, ending: tuple[int, ...]) -> int:
        """One step serves all the tokens that can only end the frame, and follow the same goals."""
        if step := self._leaving.get((row, ending)):
            return step
        state = self.numbering.of(row)
        step = self._leaving[row, ending] = self._leave(row, column, self._outward(state, ending))
        alike = state.expected & ~self._closure.inside(state.selection)
        for index, goal in enumerate(state.selection.goals):
            alike &= (
                state.context.follow_set[index]
                if goal in ending
                else ~state.context.follow_set[index]
            )
        if alike.bit_count() <= _MOST_ALIKE and not self._narrows(state, step):
            cells, first = self._arena.cells, row + FIRST_COLUMN
            for terminal in members(alike):
                cells[first + terminal] = cells[first + terminal] or step
        return step

    def meeting(self, meet: int) -> list[Route]:
        """The routes of a MEET that are to go on in the frame below."""
        cells = self._arena.cells
        state, column = self.numbering.of(cells[meet + SOURCE]), cells[meet + FRAME]
        plan, _ = self._plan_for(state, column, self._masks[column])
        move = plan.leaving
        assert move is not None
        return self.expansion.embedding(state.selection) if move.routes else move.exits

    def _build_join(self, meet: int, below: int) -> int:
        row, column = self._arena.cells[meet + SOURCE], self._arena.cells[meet + FRAME]
        state, callers, mask = (
            self.numbering.of(row),
            self.numbering.of(below).selection,
            self._masks[column],
        )
        callees, tie = self.meeting(meet), None
        if (
            state.context.enclosing
            and len(callees[0].thread) > 1
            and callers.key in state.context.enclosing
        ):
            tie = self.expansion.pruning.leaving_wins[state.selection, mask, callers]
        if tie:
            callees = self._outward(state, state.ending(mask)).exits
        routes = self.expansion.join(callers, callees, state.context.caller == SHARED)
        if len(routes[0].thread) - 1 > MOST_LEVELS:  # even alone, it would be copied at every turn
            raise Conflict(ENDLESS, routes[0].thread[-1:])
        target = self.numbering.within(self.numbering.of(below), self.expansion.select(routes))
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
        return _together([self._written(route.events, route.source) for route in routes])

    def _written(self, reading: Events, source: int) -> Written:
        key = reading, source
        written = self._programs_written.get(key)
        if written is None:
            program, nodes = self._programs.write(reading, (DONE, source, 0))
            written = self._programs_written[key] = nodes, program
        return written

    def _entering(self, frame: Frame, caller: Route) -> Written:
        """The programs of a new frame that has just one caller."""
        key = frame, caller.events, caller.source
        written = self._entrances.get(key)
        if written is None:
            last = DONE, caller.source, 0
            programs = [
                self._programs.write(each.events, last, caller.events) for each in frame.routes
            ]
            written = self._entrances[key] = _together([each[::-1] for each in programs])
        return written

    def _restoring(self, reading: Events, by_caller: Written) -> Written:
        """A program that ends with that of the caller to which the frame returned."""
        more, *options = by_caller
        program, nodes = self._programs.write(reading, (RESTORE, self._arena.add(options), 0))
        return nodes + more, program


def _together(programs: list[Written]) -> Written:
    if len(programs) == 1:
        return programs[0]
    return max([each[0] for each in programs]), *[each[1] for each in programs]
