"""Expansion: how a selection of labels moves on a token, with rules embedded as far as needed.

A *thread* is one way to have read the text of a frame: `(goal, *calls, label)`. The frame is to
produce the rule `goal`, and has just passed `label`. Each of `calls` is one of the paper's dotted
labels: a rule that is embedded here instead of having a frame of its own. A *selection* is the
threads that run side by side until a token tells them apart.

Expansion happens on demand, for the token at hand. If every thread calls a rule, they share one new
frame; if only some do, those rules are embedded; if some end the frame and others go on, the frame
is embedded in the one below. Two threads that meet are two readings of one text, and that, like a
selection over budget, is left to the fallback. Knows nothing of stacks, rows or text.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from trail.limits import Limits
from trail.support.bits import bits
from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import CALL, CLOSE, EMPTY, ENTER, RETURN, TOKEN, Event, child

MOST_THREADS = 128
MOST_LEVELS = 12
ENDLESS = "expansion does not end"
_LABELS_PER_THREAD = 5  # how much of `automaton_size` one thread of a selection counts for

Thread = tuple[int, ...]
Events = tuple[Event, ...]


class Conflict(Exception):
    """One token cannot decide here. `labels` are where the threads stand."""

    def __init__(self, reason: str, labels: Iterable[int]) -> None:
        self.reason = reason
        self.labels = tuple(labels)


class Route(NamedTuple):
    """How a thread follows from the thread `source` of the selection before.

    Threads with different ranks took the same text as different terminals; the lower wins.
    """

    thread: Thread
    rank: tuple[int, ...]
    source: int
    events: Events
    ambiguous: bool = False
    caller: int = 0  # in a join, the thread of the frame below


class Selection:
    def __init__(self, threads: tuple[Thread, ...], ranks: tuple[int, ...]) -> None:
        self.threads = threads
        self.ranks = ranks
        self.goals = tuple(sorted({thread[0] for thread in threads}))


class Move(NamedTuple):
    """With `callers`, they wait on the stack while `routes` run in a new frame; a lone caller's
    events are part of the routes. With `exits` the frame ends, or has to be embedded if there are
    `routes` as well."""

    routes: list[Route]
    callers: list[Route]
    exits: list[Route]
    both: list[list[Route]] | None = None  # if the way here depends on both callee and caller


class _Ways(NamedTuple):
    """Where one level can go without a token: to a label that needs one, or out of the level."""

    first: int
    onward: list[tuple[int, int, Events, bool]]  # label, its first terminals, events, ambiguous
    out: tuple[Events, bool] | None


class _Call(NamedTuple):
    """How a symbol, called in a frame of its own, takes a terminal as its first."""

    routes: list[Route]
    of_rule: bool  # and not of the terminal itself
    goes_on: bool  # it is not sure to be over with that


class Expansion:
    def __init__(self, corners: Corners, limits: Limits) -> None:
        self._corners = corners
        self._labels = corners.labels
        self.room = limits.automaton_size // _LABELS_PER_THREAD
        self._selections: dict[tuple[tuple[Thread, ...], tuple[int, ...]], Selection] = {}
        self._ways = Memo(self._ways_from)
        self._calls = Memo(self._call)
        # The weights of rules outrank tokens, and only the fallback adds them up.
        self._ranks_decide = not corners.weighted

    def alone(self, thread: Thread) -> Selection:
        return self.selection((thread,), (0,))

    def select(self, routes: list[Route]) -> Selection:
        """The selection that these routes, as `merge` returns them, lead to."""
        if len(routes) == 1:
            return self.alone(routes[0].thread)
        order = sorted({route.rank for route in routes})
        ranks = [order.index(route.rank) for route in routes]
        return self.selection(tuple([route.thread for route in routes]), tuple(ranks))

    def selection(self, threads: tuple[Thread, ...], ranks: tuple[int, ...]) -> Selection:
        known = self._selections.get((threads, ranks))
        if known is None:
            crowded = self.room < 0 or max(map(len, threads)) - 1 > MOST_LEVELS
            if len(threads) > MOST_THREADS or (crowded and len(threads) > 1):
                raise Conflict(ENDLESS, (thread[-1] for thread in threads))
            self.room -= len(threads)
            known = self._selections[threads, ranks] = Selection(threads, ranks)
        return known

    def merge(self, routes: list[Route]) -> list[Route]:
        """One route to each thread, in a fixed order."""
        if len(routes) == 1 and not routes[0].ambiguous:
            return routes
        best: dict[Thread, Route] = {}
        for route in sorted(routes):
            rival = best.setdefault(route.thread, route)
            if rival is route:
                tied = route.ambiguous
            else:
                tied = rival.rank == route.rank or not self._ranks_decide
            if tied:
                closed = [at for what, at in (*rival.events, *route.events) if what == CLOSE]
                raise Conflict(
                    "the text has two readings", closed[:1] + list(route.thread[1:][-1:])
                )
        return list(best.values())

    def expected(self, thread: Thread, follow_set: int) -> int:
        """The terminals that can come next, given the `follow_set` of the thread's goal."""
        mask = 0
        for level in range(len(thread) - 1, 0, -1):
            ways = self._ways[self.goal_at(thread, level), thread[level]]
            mask |= ways.first
            if ways.out is None:
                return mask
        return mask | follow_set

    def goal_at(self, thread: Thread, level: int) -> int:
        return thread[0] if level == 1 else self._labels.symbol[thread[level - 1]]

    def move(
        self, selection: Selection, terminals: tuple[int, ...], ending: tuple[int, ...]
    ) -> Move:
        """The move on a lexeme of all these terminals, which can follow the goals in `ending`."""
        callers, exits = self._reach(selection, bits(terminals), ending)
        symbol = self._labels.symbol
        calls = [
            (caller, call)
            for caller in callers
            for terminal in terminals
            if (call := self._calls[symbol[caller.thread[-1]], terminal]).routes
        ]
        if exits and not calls:
            return Move([], [], self.merge(exits))
        # A frame is worth having if all threads call a rule, and not all are back from it already.
        if not exits and all(c.of_rule for _, c in calls) and any(c.goes_on for _, c in calls):
            distinct = {id(call): call for _, call in calls}.values()
            inside = self.merge([route for call in distinct for route in call.routes])
            callers = self.merge(callers)
            if len(callers) == 1:
                source, before = callers[0].source, callers[0].events
                inside = [Route(r.thread, r.rank, source, before + r.events) for r in inside]
            return Move(inside, callers, [])
        routes = [self._embed(caller, route) for caller, call in calls for route in call.routes]
        return Move(routes, [], exits) if exits else self._unembed(self.merge(routes))

    def _reach(
        self, selection: Selection, terminals: int, ending: tuple[int, ...]
    ) -> tuple[list[Route], list[Route]]:
        """The routes to labels that can start with one of the terminals, and out of the frame."""
        callers: list[Route] = []
        exits: list[Route] = []
        for source, thread in enumerate(selection.threads):
            rank = (selection.ranks[source],)
            before: Events = ()
            doubt = False
            for level in range(len(thread) - 1, 0, -1):
                ways = self._ways[self.goal_at(thread, level), thread[level]]
                for label, first, events, ambiguous in ways.onward:
                    if first & terminals:
                        at = (*thread[:level], label)
                        callers.append(Route(at, rank, source, before + events, doubt or ambiguous))
                if ways.out is None:
                    break
                before += ways.out[0] + (((RETURN, thread[level - 1]),) if level > 1 else ())
                doubt |= ways.out[1]
            else:
                if thread[0] in ending:
                    exits.append(Route(thread[:1], rank, source, before, doubt))
        return callers, exits

    def _embed(self, caller: Route, callee: Route) -> Route:
        inside = callee.thread[1:]
        thread, forced = self._settle(caller.thread + inside, returning=not inside)
        events = caller.events + callee.events + forced
        return Route(thread, caller.rank + callee.rank, caller.source, events, caller.ambiguous)

    def _call(self, key: tuple[int, int]) -> _Call:
        goal, terminal = key
        labels, corners = self._labels, self._corners
        rank = -labels.terminals[terminal].weight, labels.terminals[terminal].rank
        token = [(TOKEN, terminal)]
        if goal == terminal:
            return _Call([Route((goal,), rank, 0, ((CALL, 0), *token))], False, False)
        routes = []
        for entry in corners.entries_towards(goal, terminal):
            empties = [(EMPTY, label) for label in corners.prefix[entry]]
            thread, forced = self._settle((goal, entry))
            events = ((CALL, 0), *empties, *child(entry, token), *forced)
            routes.append(Route(thread, rank, 0, events))
        goes_on = bool(corners.entries_towards(goal, goal)) or any(
            labels.follow[at] != (EXIT,) or labels.rule[at] != goal for (_, at), *_ in routes
        )
        return _Call(routes, True, goes_on)

    def _settle(self, thread: Thread, returning: bool = False) -> tuple[Thread, Events]:
        """Do now what the thread must do whatever comes next: fewer states, and fewer frames."""
        labels = self._labels
        events: Events = ((RETURN, thread[-1]),) if returning else ()
        while labels.follow[label := thread[-1]] == (EXIT,):
            goal, rule = self.goal_at(thread, len(thread) - 1), labels.rule[label]
            parents = self._corners.entries_towards(goal, rule)
            if rule != goal and len(parents) == 1:
                thread = (*thread[:-1], parents[0])
                events += ((CLOSE, label), (ENTER, parents[0]))
            elif rule == goal and not parents and len(thread) > 2:
                thread = thread[:-1]
                events += ((CLOSE, label), (RETURN, thread[-1]))
            else:
                break
        return thread, events

    def _ways_from(self, key: tuple[int, int]) -> _Ways:
        goal, origin = key
        labels, corners = self._labels, self._corners
        onward: dict[int, tuple[int, int, Events, bool]] = {}
        out = None
        first = 0
        visits: dict[int, int] = {}
        pending: list[tuple[int, Events]] = [(origin, ())]
        for label, events in pending:
            # A second visit finds all that has two ways to it; a third could add nothing.
            visits[label] = visits.get(label, 0) + 1
            for target in labels.follow[label] if visits[label] <= 2 else ():
                if target == EXIT:
                    closed, rule = (*events, (CLOSE, label)), labels.rule[label]
                    if rule == goal:
                        out = (closed, out is not None)
                    parents = corners.entries_towards(goal, rule)
                    pending += [(entry, (*closed, (ENTER, entry))) for entry in parents]
                    continue
                symbol = labels.symbol[target]
                terminals = corners.reach[symbol] & corners.all_terminals
                first |= terminals
                onward[target] = (target, terminals, events, target in onward)
                if symbol in corners.nullable:
                    pending.append((target, (*events, (EMPTY, target))))
        return _Ways(first, list(onward.values()), out)

    def join(self, callers: Selection, callees: list[Route]) -> list[Route]:
        """Put each thread of a frame back on those of the frame below that called its goal."""
        return [
            Route(
                caller + callee.thread[1:],
                (callers.ranks[index], *callee.rank),
                callee.source,
                callee.events + (() if callee.thread[1:] else ((RETURN, caller[-1]),)),
                caller=index,
            )
            for index, caller in enumerate(callers.threads)
            for callee in callees
            if callee.thread[0] == self._labels.symbol[caller[-1]]
        ]

    def _unembed(self, routes: list[Route]) -> Move:
        """Give the outermost embedded rules a frame again, once each caller of a rule has all of
        that rule's threads, so that embedding does not pile up with the nesting of the text."""
        if min(len(route.thread) for route in routes) <= 2:
            return Move(routes, [], [])
        symbol = self._labels.symbol
        pairs = {(r.thread[:2], (symbol[r.thread[1]], *r.thread[2:])): r for r in routes}
        callers = {outer: Route(outer, route.rank, 0, ()) for (outer, _), route in pairs.items()}
        callees = {inner: route._replace(thread=inner) for (_, inner), route in pairs.items()}
        if len(callers) == 1:
            return Move(list(callees.values()), list(callers.values()), [])
        wanted = [
            (outer, inner) for outer in callers for inner in callees if symbol[outer[1]] == inner[0]
        ]
        if any(pair not in pairs or pairs[pair].rank != callers[pair[0]].rank for pair in wanted):
            return Move(routes, [], [])
        inside = [route._replace(rank=()) for route in callees.values()]
        both = [[pairs.get((outer, inner), routes[0]) for outer in callers] for inner in callees]
        return Move(inside, list(callers.values()), [], both)
