"""How a selection of threads moves on a token, with rules embedded as far as needed.

It happens on demand, for the token at hand. If every thread calls a rule, they share one new frame;
if only some do, those rules are embedded; if some end the frame and others go on, the frame is
embedded in the one below. Two threads that meet are two readings of one text, and only the first
goes on. A tie that cannot be settled, like a selection over budget, is left to the fallback. Knows
nothing of stacks, rows or text.
"""

from __future__ import annotations

from collections.abc import Callable
from operator import itemgetter
from typing import NamedTuple

from trail.limits import Limits
from trail.support.bits import bits
from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import CALL, CLOSE, EMPTY, RETURN, TOKEN, Events, child
from trail.tables.parser.expansion.closure import Closure, either
from trail.tables.parser.expansion.framing import Framing
from trail.tables.parser.expansion.history import Order, stacked
from trail.tables.parser.expansion.pruning import Pruning
from trail.tables.parser.expansion.routes import (
    Conflict,
    History,
    Move,
    Route,
    Selection,
    SelectionKey,
    Thread,
    Tie,
    repeats,
    tie_among,
)

MOST_THREADS = 512
MOST_LEVELS = 12
ENDLESS = "expansion does not end"
TWO_READINGS = "the text has two readings"
_MOST_REPEATS = 1  # of one label in a thread, where the text is ambiguous
_LABELS_PER_THREAD = 5  # how much of `automaton_size` one thread of a selection counts for
_THREAD_AND_RANK = itemgetter(0, 1)  # of a Route


class _Call(NamedTuple):
    """How a symbol, called in a frame of its own, takes a terminal as its first."""

    key: tuple[int, int]  # the symbol and the terminal
    routes: list[Route]
    of_rule: bool  # and not of the terminal itself
    goes_on: bool  # it is not sure to be over with that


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
        self.room = limits.automaton_size // _LABELS_PER_THREAD
        self.order = _order_of(corners)
        self.closure = Closure(corners, self.order)
        self.pruning = Pruning(corners, self.closure, self.order)
        self._framing = Framing(corners, self.closure, self.order)
        self._selections: dict[SelectionKey, Selection] = {}
        self._calls = Memo(self._call)
        self._frames = Memo(self._frame)
        self._alone = Memo[Thread, Selection](lambda each: self.selection(((each,), (0,), ())))

    def alone(self, thread: Thread) -> Selection:
        return self._alone[thread]

    def select(self, routes: list[Route]) -> Selection:
        """The selection that these routes, as a Move or a join has them, lead to."""
        if len(routes) == 1:
            thread, history = routes[0].thread, routes[0].history
            kept = self.order.needs_past and self.order.lone(history, thread[1:])
            return self.selection(((thread,), (0,), (kept,))) if kept else self.alone(thread)
        threads, ranks, _, _, _, _, histories = zip(*routes, strict=True)
        order = sorted(set(ranks))
        key = threads, tuple(map(order.index, ranks)), histories
        if known := self._selections.get(key):
            return known
        if self.room < 0 or len(threads) > MOST_THREADS or max(map(len, threads)) - 1 > MOST_LEVELS:
            raise Conflict(ENDLESS, (thread[-1] for thread in threads))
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
        order, symbol = self.order, self._labels.symbol

        def past(route: Route) -> History | None:
            call = route.thread[-1] if len(route.thread) > 1 else None
            return order.after(order.history_in(selection, route.source), route.events, call)

        callers, exits = self._reach(selection, bits(terminals), ending)
        if exits and callers:
            return Move(callers, [], exits)
        if exits:
            exits = self._merge(exits, past)
            weighed = [each.having(past(each)) for each in exits if order.weights]
            return Move([], [], weighed or exits)

        callers = self._merge(callers, past)
        if len(callers) > 1 or order.needs_past:
            callers = [each.having(order.calling(past(each))) for each in callers]
            callers = self.pruning.without_beaten(callers, bits(terminals))
        calls = [
            (caller, call)
            for caller in callers
            for terminal in terminals
            if (call := self._calls[symbol[caller.thread[-1]], terminal]).routes
        ]
        # A frame is worth having if all threads call a rule, and not all are back from it already.
        if all(call.of_rule for _, call in calls) and any(call.goes_on for _, call in calls):
            inside = self._frames[tuple(dict.fromkeys([call.key for _, call in calls]))]
            if len(callers) == 1:
                source, before, tie = callers[0][2:5]
                inside = [
                    Route(r.thread, r.rank, source, before + r.events, r.tie or tie, 0, r.history)
                    for r in inside
                ]
            return Move(inside, self._compress(callers), [])
        if not callers[0].history and len(callers) == 1 < sum([len(c.routes) for _, c in calls]):
            caller = callers[0].having(order.blank(callers[0].thread[1:], False))
            calls = [(caller, call) for _, call in calls]
        routes = [self._embed(caller, route) for caller, call in calls for route in call.routes]
        return self._framing.unembed(self._framing.without_tail_calls(self._finish(routes)))

    def _frame(self, calls: tuple[tuple[int, int], ...]) -> list[Route]:
        """The routes in a new frame for these calls, which are the same whoever makes them."""
        return self._finish([route for each in calls for route in self._calls[each].routes])

    def _reach(
        self, selection: Selection, terminals: int, ending: tuple[int, ...]
    ) -> tuple[list[Route], list[Route]]:
        """The routes to labels that can start with one of the terminals, and out of the frame."""
        ways_from, symbol = self.closure.ways, self._labels.symbol
        callers: list[Route] = []
        exits: list[Route] = []
        for source, thread in enumerate(selection.threads):
            rank = (selection.ranks[source],)
            before: Events = ()
            tie = None
            for level in range(len(thread) - 1, 0, -1):
                goal = symbol[thread[level - 1]] if level > 1 else thread[0]
                firsts, onward, out = ways_from[goal, thread[level]]
                for label, first, events, own in onward if firsts & terminals else ():
                    if first & terminals:
                        at, both = (*thread[:level], label), either(tie, own) if own else tie
                        callers.append(Route(at, rank, source, before + events, both))
                if out is None:
                    break
                before += out[0] + (((RETURN, thread[level - 1]),) if level > 1 else ())
                if out[1]:
                    tie = either(tie, out[1])
            else:
                if thread[0] in ending:
                    exits.append(Route(thread[:1], rank, source, before, tie))
        return callers, exits

    def _merge(self, routes: list[Route], past: Callable[[Route], History | None]) -> list[Route]:
        """The first route to each thread, in a fixed order. `past` gives a route's history, in the
        form in which two are compared."""
        if len(routes) > 1:
            merged: list[Route] = []
            for route in sorted(routes, key=_THREAD_AND_RANK):
                at = len(merged) - 1
                while at >= 0 and merged[at].thread == route.thread:
                    known = merged[at]
                    if known.rank != route.rank and not self.order.weights:
                        break
                    if outcome := self._first(known, route, past):
                        if outcome[0]:
                            merged[at] = known._replace(tie=outcome[1] or known.tie)
                            break
                        del merged[at]
                        route = route._replace(tie=outcome[1] or route.tie)
                    at -= 1
                else:
                    merged.append(route)
            routes = merged
        for route in routes:
            if route.tie and not route.tie.how:
                raise Conflict(TWO_READINGS, route.tie.labels)
        return routes

    def _first(
        self, one: Route, other: Route, past: Callable[[Route], History | None]
    ) -> tuple[bool, Tie | None] | None:
        """Whether the one is first, and the tie. None if both must go on until that is known."""
        closed = [at for what, at in (*one.events, *other.events) if what == CLOSE]
        labels = (*closed[:1], *one.thread[1:][-1:])
        pasts, tie = (past(one), past(other)), either(one.tie, other.tie)
        outcome = self.order.compare((one.rank, other.rank), *pasts, self.closure.goals(one.thread))
        if not (tie and not tie.how):
            if outcome:
                return outcome[0], Tie(labels, outcome[1]) if outcome[1] else None
            if all(pasts) and pasts[0] != pasts[1] and len(one.thread) > 2:
                return None
        raise Conflict(TWO_READINGS, labels)

    def _finish(self, routes: list[Route]) -> list[Route]:
        """Merge the routes that have taken the token, and leave each the least history."""
        routes = self._merge(routes, lambda route: self.order.after(route.history, ()))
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
        return list(map(Route.having, routes, histories))

    def _embed(self, caller: Route, callee: Route) -> Route:
        inside = callee.thread[1:]
        thread, forced = self.closure.settle(caller.thread + inside)
        returned = () if inside else ((RETURN, caller.thread[-1]),)
        history = stacked(caller.history, callee.history)
        return Route(
            thread,
            caller.rank + callee.rank,
            caller.source,
            caller.events + callee.events + returned + forced,
            caller.tie or callee.tie,
            history=history and (history[0], history[1], history[2] + forced),
        )

    def _call(self, key: tuple[int, int]) -> _Call:
        goal, terminal = key
        labels, corners = self._labels, self._corners
        rank = -labels.terminals[terminal].weight, labels.terminals[terminal].rank
        token = [(TOKEN, terminal)]
        if goal == terminal:
            route = Route((goal,), rank, 0, ((CALL, 0), *token), history=(0, (), ()))
            return _Call(key, [route], False, False)
        routes = []
        for entry in corners.entries_towards(goal, terminal):
            empties = [(EMPTY, label) for label in corners.prefix[entry]]
            thread, forced = self.closure.settle((goal, entry))
            events = ((CALL, 0), *empties, *child(entry, token), *forced)
            routes.append(Route(thread, rank, 0, events, history=self.order.opened(entry, forced)))
        goes_on = bool(corners.entries_towards(goal, goal)) or any(
            labels.follow[at] != (EXIT,) or labels.rule[at] != goal for (_, at), *_ in routes
        )
        return _Call(key, routes, True, goes_on)

    def embedding(self, selection: Selection) -> list[Route]:
        """The threads of a frame as they are, for a join."""
        return [
            Route(thread, (rank,), index, (), history=self.order.history_in(selection, index))
            for index, (thread, rank) in enumerate(zip(*selection.key[:2], strict=True))
        ]

    def join(self, callers: Selection, callees: list[Route]) -> list[Route]:
        """Put each thread of a frame back on those of the frame below that called its goal."""
        routes = []
        for index, caller in enumerate(callers.threads):
            below = self.order.history_in(callers, index)
            for callee in callees:
                if callee.thread[0] != self._labels.symbol[caller[-1]]:
                    continue
                inside, history = callee.thread[1:], callee.history
                if not inside:  # all that have left are alike but for their weight
                    known = history or not self.order.weights
                    history = (history[0] if history else 0, (), ()) if known else None
                routes.append(
                    Route(
                        caller + inside,
                        (callers.ranks[index], *callee.rank),
                        callee.source,
                        callee.events + (() if inside else ((RETURN, caller[-1]),)),
                        callee.tie,
                        index,
                        stacked(below, history),
                    )
                )
        return self._framing.without_tail_calls(self._finish(routes))
