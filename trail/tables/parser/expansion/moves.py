# cython: wraparound=True, binding=False, auto_pickle=False
"""How a selection of threads moves on a token, with rules embedded as far as needed.

It happens on demand, for the token at hand. If every thread calls a rule, they share one new frame;
if only some do, those rules are embedded; if some end the frame and others go on, the frame is
embedded in the one below. Two threads that meet are two readings of one text, and only the first
goes on. A tie that cannot be settled, like a selection over budget, is left to the fallback. Knows
nothing of stacks, rows or text.
"""

from __future__ import annotations

from operator import attrgetter

from trail.limits import Limits
from trail.support.bits import bits
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import CALL, CALLED_BY, CLOSE, EMPTY, RETURN, TOKEN, Events
from trail.tables.parser.expansion.closure import Closure, either
from trail.tables.parser.expansion.framing import Framing
from trail.tables.parser.expansion.history import Order, stacked
from trail.tables.parser.expansion.pruning import Pruning
from trail.tables.parser.expansion.routes import (
    Call,
    Conflict,
    Frame,
    History,
    Move,
    Route,
    Selection,
    SelectionKey,
    Thread,
    Tie,
    new_route,
    repeats,
    tie_among,
)

MOST_THREADS = 512
MOST_LEVELS = 12
ENDLESS = "expansion does not end"
TWO_READINGS = "the text has two readings"
_MOST_REPEATS = 1  # of one label in a thread, where the text is ambiguous
_LABELS_PER_THREAD = 5  # how much of `automaton_size` one thread of a selection counts for
_THREAD_AND_RANK = attrgetter("thread", "rank")


def _order_of(corners: Corners) -> Order:
    if corners.labels.as_written:
        from trail.tables.parser.expansion.written_history import WrittenHistories

        return WrittenHistories(corners)
    from trail.tables.parser.expansion.spans_history import SpansHistories

    return SpansHistories(corners)


class Expansion:
    def __init__(self, corners: Corners, limits: Limits) -> None:
        self._corners = corners
        self._labels = corners.labels
        self._symbol = corners.labels.symbol
        self.room = limits.automaton_size // _LABELS_PER_THREAD
        self.order = _order_of(corners)
        self.closure = Closure(corners, self.order)
        self.pruning = Pruning(corners, self.closure, self.order)
        self._framing = Framing(corners, self.closure, self.order)
        self._selections: dict[SelectionKey, Selection] = {}
        self._calls: dict[tuple[int, int], Call] = {}
        self._frames: dict[tuple[Call, ...], Frame] = {}

    def alone(self, thread: Thread) -> Selection:
        return self.selection(((thread,), (0,), ()))

    def select(self, routes: list[Route]) -> Selection:
        """The selection that these routes, as a Move or a join has them, lead to."""
        if len(routes) == 1:
            route = routes[0]
            kept = (
                self.order.lone(route.history, route.thread[1:]) if self.order.needs_past else None
            )
            return self.selection(((route.thread,), (0,), (kept,) if kept else ()))
        threads = tuple([route.thread for route in routes])
        order = sorted({route.rank for route in routes})
        ranks = tuple([order.index(route.rank) for route in routes])
        key = threads, ranks, tuple([route.history for route in routes])
        if known := self._selections.get(key):
            return known
        if self.room < 0 or len(threads) > MOST_THREADS or max(map(len, threads)) - 1 > MOST_LEVELS:
            raise Conflict(ENDLESS, [thread[-1] for thread in threads])
        return self.selection(key)

    def selection(self, key: SelectionKey) -> Selection:
        """The one object for this key."""
        known = self._selections.get(key)
        if known is None:
            self.room -= len(key[0])
            known = self._selections[key] = Selection(key)
        return known

    def move(
        self, selection: Selection, terminals: tuple[int, ...], ending: tuple[int, ...]
    ) -> Move:
        """The move on a lexeme of all these terminals, which can follow the goals in `ending`."""
        order, mask = self.order, bits(terminals)
        move = self._reach(selection, mask, ending)
        if move.exits and move.routes:
            return move
        if move.exits:
            exits = self._merge(move.exits, selection)
            if order.is_weighted:
                exits = [route.having(self._past(route, selection)) for route in exits]
            return Move([], [], exits)

        callers = self._merge(move.routes, selection)
        if len(callers) > 1 or order.needs_past:
            callers = [each.having(order.calling(self._past(each, selection))) for each in callers]
            callers = self.pruning.without_beaten(callers, mask)
        making, calls = [], []
        # A frame is worth having if all threads call a rule, and not all are back from it already.
        of_rules, goes_on, count = True, False, 0
        for caller in callers:
            for terminal in terminals:
                call = self._call(self._symbol[caller.thread[-1]], terminal)
                if call.routes:
                    making.append(caller)
                    calls.append(call)
                    of_rules, goes_on = of_rules and call.of_rule, goes_on or call.goes_on
                    count += len(call.routes)
        caller = callers[0]
        if of_rules and goes_on:
            frame = self._frame(calls)
            move = Move(frame.routes, self._compress(callers), [])
            move.frame = frame
            return move
        if not caller.history and len(callers) == 1 < count:
            making = [caller.having(order.blank(caller.thread[1:], False))] * len(calls)
        routes = [
            self._embed(making[index], route)
            for index, call in enumerate(calls)
            for route in call.routes
        ]
        return self._framing.unembed(self._framing.without_tail_calls(self._finish(routes)))

    def _frame(self, calls: list[Call]) -> Frame:
        key = tuple(dict.fromkeys(calls) if len(calls) > 1 else calls)
        frame = self._frames.get(key)
        if frame is None:
            routes = self._finish([route for call in key for route in call.routes])
            frame = self._frames[key] = Frame(routes, self.select(routes))
        return frame

    def _reach(self, selection: Selection, terminals: int, ending: tuple[int, ...]) -> Move:
        """The routes to labels that can start with one of the terminals, and out of the frame."""
        move = Move([], [], [])
        for source, thread in enumerate(selection.threads):
            rank = (selection.ranks[source],)
            before: Events = ()
            tie = None
            for level in range(len(thread) - 1, 0, -1):
                ways = self.closure.ways(self.closure.goal_at(thread, level), thread[level])
                for label, _, events, own in ways.toward(terminals):
                    at, both = thread[:level] + (label,), either(tie, own)
                    move.routes.append(new_route(at, rank, source, before + events, both, None))
                if ways.out is None:
                    break
                before += ways.out[0] + (((RETURN, thread[level - 1]),) if level > 1 else ())
                tie = either(tie, ways.out[1])
            else:
                if thread[0] in ending:
                    move.exits.append(new_route(thread[:1], rank, source, before, tie, None))
        return move

    def _past(self, route: Route, before: Selection | None) -> History | None:
        """A route's history, in the form in which two are compared. Given the selection `before`,
        the route has yet to take the token."""
        if before is None:
            return self.order.after(route.history, ())
        call = route.thread[-1] if len(route.thread) > 1 else None
        return self.order.after(self.order.history_in(before, route.source), route.events, call)

    def _merge(self, routes: list[Route], before: Selection | None) -> list[Route]:
        """The first route to each thread, in a fixed order. `before` is as for `_past`."""
        if len(routes) > 1:
            merged: list[Route] = []
            for route in sorted(routes, key=_THREAD_AND_RANK):
                at = len(merged) - 1
                while at >= 0 and merged[at].thread == route.thread:
                    known = merged[at]
                    if known.rank != route.rank and not self.order.is_weighted:
                        break
                    if outcome := self._first(known, route, before):
                        if outcome[0]:
                            merged[at] = known.tied(outcome[1] or known.tie)
                            break
                        del merged[at]
                        route = route.tied(outcome[1] or route.tie)
                    at -= 1
                else:
                    merged.append(route)
            routes = merged
        for route in routes:
            if route.tie is not None and not route.tie.how:
                raise Conflict(TWO_READINGS, route.tie.labels)
        return routes

    def _first(
        self, one: Route, other: Route, before: Selection | None
    ) -> tuple[bool, Tie | None] | None:
        """Whether the one is first, and the tie. None if both must go on until that is known."""
        closed = [at for what, at in one.events + other.events if what == CLOSE]
        labels = (*closed[:1], *one.thread[1:][-1:])
        mine, theirs = self._past(one, before), self._past(other, before)
        ranks, tie = (one.rank, other.rank), either(one.tie, other.tie)
        outcome = self.order.compare(ranks, mine, theirs, self.closure.goals(one.thread))
        if not (tie and not tie.how):
            if outcome:
                return outcome[0], Tie(labels, outcome[1]) if outcome[1] else None
            if mine and theirs and mine != theirs and len(one.thread) > 2:
                return None
        raise Conflict(TWO_READINGS, labels)

    def _finish(self, routes: list[Route]) -> list[Route]:
        """Merge the routes that have taken the token, and leave each the least history."""
        routes = self._merge(routes, None)
        if (tie := tie_among(routes)) and len({each.rank for each in routes}) < len(routes):
            # Ambiguity that nests in itself, with no proof to prune it, would only fill the tables.
            for route in routes:
                if repeats(route.thread) > _MOST_REPEATS:
                    raise Conflict(TWO_READINGS, tie.labels)
        return self._compress(routes)

    def _compress(self, routes: list[Route]) -> list[Route]:
        if len(routes) == 1:
            return routes
        histories = self.order.compressed(
            [route.history for route in routes],
            [route.thread[1:] for route in routes],
            [(route.thread[0], route.rank) for route in routes],
        )
        return [route.having(histories[index]) for index, route in enumerate(routes)]

    def _embed(self, caller: Route, callee: Route) -> Route:
        inside = callee.thread[1:]
        thread, forced = self.closure.settle(caller.thread + inside)
        returned = () if inside else ((RETURN, caller.thread[-1]),)
        history = stacked(caller.history, callee.history)
        return new_route(
            thread,
            caller.rank + callee.rank,
            caller.source,
            caller.events + callee.events + returned + forced,
            caller.tie or callee.tie,
            history and (history[0], history[1], history[2] + forced),
        )

    def _call(self, goal: int, terminal: int) -> Call:
        call = self._calls.get((goal, terminal))
        if call is None:
            call = self._calls[goal, terminal] = self._new_call(goal, terminal)
        return call

    def _new_call(self, goal: int, terminal: int) -> Call:
        labels = self._labels
        rank = -labels.terminals[terminal].weight, labels.terminals[terminal].rank
        token = (CALL, 0), (TOKEN, terminal)
        if goal == terminal:
            return Call([new_route((goal,), rank, 0, token, None, (0, (), ()))], False, False)
        routes, goes_on = [], bool(self.closure.parents(goal, goal))
        for entry in self.closure.parents(goal, terminal):
            empties = [(EMPTY, label) for label in self._corners.prefix[entry]]
            thread, forced = self.closure.settle((goal, entry))
            events = ((CALL, 0), *empties, *token, (RETURN, entry), *forced)
            routes.append(
                new_route(thread, rank, 0, events, None, self.order.opened(entry, forced))
            )
            goes_on = (
                goes_on or labels.follow[thread[1]] != (EXIT,) or labels.rule[thread[1]] != goal
            )
        return Call(routes, True, goes_on)

    def embedding(self, selection: Selection) -> list[Route]:
        """The threads of a frame as they are, for a join."""
        ranks, order = selection.ranks, self.order
        return [
            new_route(thread, (ranks[index],), index, (), None, order.history_in(selection, index))
            for index, thread in enumerate(selection.threads)
        ]

    def join(self, callers: Selection, callees: list[Route], shared: bool) -> list[Route]:
        """Put each thread of a frame back on those of the frame below that called its goal. If the
        frame is `shared`, the events say which that was."""
        routes = []
        for index, caller in enumerate(callers.threads):
            below = self.order.history_in(callers, index)
            for callee in callees:
                if callee.thread[0] != self._symbol[caller[-1]]:
                    continue
                inside, history = callee.thread[1:], callee.history
                if not inside:  # all that have left are alike but for their weight
                    known = history or not self.order.is_weighted
                    history = (history[0] if history else 0, (), ()) if known else None
                events = callee.events + (() if inside else ((RETURN, caller[-1]),))
                routes.append(
                    new_route(
                        caller + inside,
                        (callers.ranks[index],) + callee.rank,
                        callee.source,
                        ((CALLED_BY, index),) + events if shared else events,
                        callee.tie,
                        stacked(below, history),
                    )
                )
        return self._framing.without_tail_calls(self._finish(routes))
