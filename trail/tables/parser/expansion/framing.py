# cython: wraparound=True, binding=False, auto_pickle=False
"""Keeps threads short, so that embedding does not pile up with the nesting of the text."""

from __future__ import annotations

from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import EMPTY, RETURN, TAIL_CALL, Events
from trail.tables.parser.expansion.closure import Closure
from trail.tables.parser.expansion.history import Order
from trail.tables.parser.expansion.routes import History, Move, Route, Thread, new_route


class Framing:
    def __init__(self, corners: Corners, closure: Closure, order: Order) -> None:
        self._symbol, self._annotation = corners.labels.symbol, corners.labels.annotation
        self._closure = closure
        self._order = order

    def unembed(self, routes: list[Route]) -> Move:
        """Give the outermost embedded rules a frame again.

        A frame forgets which caller each of its threads came from, and the join at its end pairs
        every caller with every thread of its goal. So this is done only if the routes are exactly
        those pairs already, and if ranks and histories come apart in the same way.
        """
        unchanged = Move(routes, [], [])
        if _shortest(routes) <= 2:
            return unchanged
        symbol = self._symbol
        if not all([route.history for route in routes]):
            routes = [route.having(None) for route in routes]
        pairs = {(r.thread[:2], (symbol[r.thread[1]],) + r.thread[2:]): r for r in routes}
        if len(pairs) < len(routes):
            return unchanged
        outers = {outer for outer, _ in pairs}
        if len(outers) == 1:
            # Threads of different ranks are never compared by their histories.
            pasts = {(route.rank, route.history[1][0]) for route in routes if route.history}
            if len(pasts) > len({rank for rank, _ in pasts}):
                return unchanged
            inside = [
                new_route(
                    inner, route.rank, route.source, route.events, route.tie, _above(route, True)
                )
                for (_, inner), route in pairs.items()
            ]
            below = routes[0].history and (0, routes[0].history[1][:1], ())
            return Move(inside, [new_route(outers.pop(), (), 0, (), None, below)], [])

        callers: dict[Thread, Route] = {}
        callees: dict[Thread, Route] = {}
        for (outer, inner), route in pairs.items():
            below = route.history and (route.history[0], route.history[1][:1], ())
            above = _above(route, False)
            caller = callers.setdefault(outer, new_route(outer, route.rank, 0, (), None, below))
            callee = new_route(inner, (), route.source, route.events, route.tie, above)
            callee = callees.setdefault(inner, callee)
            if (caller.rank, caller.history, callee.history) != (route.rank, below, above):
                return unchanged
            if below and not self._order.stands_alone(below[1][0]):
                return unchanged
        wanted = sum([symbol[outer[1]] == inner[0] for outer in callers for inner in callees])
        if wanted > len(pairs):
            return unchanged
        move = Move(list(callees.values()), list(callers.values()), [])
        move.both = [
            [pairs.get((outer, inner), routes[0]) for outer in callers] for inner in callees
        ]
        return move

    def without_tail_calls(self, routes: list[Route]) -> list[Route]:
        """Drop the levels that can only end, where they lead from a rule back to the same rule.

        A right-recursive list has one such level for each item. When a token might end the list,
        each would have to be embedded. Their nodes end when the innermost does, so MultiTrace can
        put them in. This is done only in the levels that all threads have, with one past.
        """
        first = routes[0]
        shared = _shortest(routes) - 1
        if shared < 3:
            return routes
        symbol, annotation, thread = self._symbol, self._annotation, first.thread
        for inner in range(2, shared):
            closing: Events = ((RETURN, thread[inner]),)
            for outer in range(inner - 1, 0, -1):
                ways = self._closure.ways(symbol[thread[outer]], thread[outer + 1])
                if ways.onward or ways.above or not ways.out or ways.out[1]:
                    break
                if EMPTY in [what for what, _ in ways.out[0]]:
                    break
                closing += (*ways.out[0], (RETURN, thread[outer]))
                one, other = thread[outer], thread[inner]
                alike = symbol[one] == symbol[other] and annotation[one] == annotation[other]
                if alike and all([_share(first, route, inner) for route in routes[1:]]):
                    return [_cut(route, outer, inner, closing[1:]) for route in routes]
        return routes


def _shortest(routes: list[Route]) -> int:
    return min([len(route.thread) for route in routes])


def _above(route: Route, weighed: bool) -> History | None:
    history = route.history
    return history and (history[0] * weighed, history[1][1:], history[2])


def _share(one: Route, other: Route, levels: int) -> bool:
    if one.thread[: levels + 1] != other.thread[: levels + 1] or not (
        one.history and other.history
    ):
        return False
    return one.rank != other.rank or one.history[1][:levels] == other.history[1][:levels]


def _cut(route: Route, outer: int, inner: int, closing: Events) -> Route:
    thread = route.thread[: outer + 1] + route.thread[inner + 1 :]
    events = (*route.events, (TAIL_CALL, len(thread) - outer - 1), *closing)
    history = route.history and (
        route.history[0],
        route.history[1][:outer] + route.history[1][inner:],
        route.history[2],
    )
    return new_route(thread, route.rank, route.source, events, route.tie, history)
