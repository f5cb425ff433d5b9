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

from trail.automata.corners import Corners
from trail.automata.events import CALL, CLOSE, EMPTY, ENTER, RETURN, TOKEN, Event, child
from trail.automata.nfa import EXIT
from trail.limits import Limits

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


class Expansion:
    def __init__(self, corners: Corners, limits: Limits) -> None:
        self._corners = corners
        self._labels = corners.labels
        self._room = limits.automaton_size // _LABELS_PER_THREAD
        self._selections: dict[tuple[tuple[Thread, ...], tuple[int, ...]], Selection] = {}
        self._ways: dict[tuple[int, int], _Ways] = {}
        self._starts: dict[tuple[int, int], list[tuple[Thread, Events]]] = {}
        # The weights of rules outrank tokens, and only the fallback adds them up.
        self._ranks_decide = not corners.weighted

    def alone(self, thread: Thread) -> Selection:
        return self.select([Route(thread, (), 0, ())])

    def select(self, routes: list[Route]) -> Selection:
        """The selection that these routes, as `merge` returns them, lead to."""
        order = sorted({route.rank for route in routes})
        key = tuple(r.thread for r in routes), tuple(order.index(r.rank) for r in routes)
        if key not in self._selections:
            deepest = max(map(len, key[0])) - 1
            crowded = self._room < 0 or deepest > MOST_LEVELS
            if len(routes) > MOST_THREADS or (crowded and len(routes) > 1):
                raise Conflict(ENDLESS, (thread[-1] for thread in key[0]))
            self._room -= len(routes)
            self._selections[key] = Selection(*key)
        return self._selections[key]

    def merge(self, routes: list[Route]) -> list[Route]:
        """One route to each thread, in a fixed order."""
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

    def expected(self, thread: Thread, beyond: int) -> int:
        """The terminals that can come next, if those `beyond` can follow the thread's goal."""
        mask = 0
        for level in range(len(thread) - 1, 0, -1):
            ways = self._ways_from(self.goal_at(thread, level), thread[level])
            mask |= ways.first
            if ways.out is None:
                return mask
        return mask | beyond

    def goal_at(self, thread: Thread, level: int) -> int:
        return thread[0] if level == 1 else self._labels.symbol[thread[level - 1]]

    def move(
        self, selection: Selection, terminals: tuple[int, ...], ending: tuple[int, ...]
    ) -> Move:
        """The move on a lexeme of all these terminals, which can follow the goals in `ending`."""
        routes: list[Route] = []
        callers: list[Route] = []
        callees: dict[tuple[int, int], list[Route]] = {}
        exits: list[Route] = []
        called = False
        for source, thread in enumerate(selection.threads):
            rank = (selection.ranks[source],)
            before: Events = ()
            doubt = False
            for level in range(len(thread) - 1, 0, -1):
                ways = self._ways_from(self.goal_at(thread, level), thread[level])
                for label, first, events, ambiguous in ways.onward:
                    taken = [terminal for terminal in terminals if first >> terminal & 1]
                    if taken:
                        at = (*thread[:level], label)
                        route = Route(at, rank, source, before + events, doubt or ambiguous)
                        callers.append(route)
                        for terminal in taken:
                            called |= self._take(route, terminal, routes, callees)
                if ways.out is None:
                    break
                before += ways.out[0] + (((RETURN, thread[level - 1]),) if level > 1 else ())
                doubt |= ways.out[1]
            else:
                if thread[0] in ending:
                    exits.append(Route(thread[:1], rank, source, before, doubt))
        if exits:
            return Move(routes, [], exits if routes else self.merge(exits))
        # A frame is worth having if all threads call a rule, and not all are back from it already.
        calls = not any(goal == terminal for goal, terminal in callees)
        if calls and called:
            inside = self.merge([route for each in callees.values() for route in each])
            callers = self.merge(callers)
            if len(callers) == 1:
                source, before = callers[0].source, callers[0].events
                inside = [r._replace(source=source, events=before + r.events) for r in inside]
            return Move(inside, callers, [])
        return self._unembed(self.merge(routes))

    def _take(
        self,
        caller: Route,
        terminal: int,
        routes: list[Route],
        callees: dict[tuple[int, int], list[Route]],
    ) -> bool:
        """Add the routes that take the terminal at the caller's label, as if all were embedded.
        True if any of them is still inside a called rule afterwards."""
        goal = self._labels.symbol[caller.thread[-1]]
        rank = (-self._labels.terminals[terminal].weight, self._labels.terminals[terminal].rank)
        starts = self._starts_of(goal, terminal)
        callees[goal, terminal] = [Route((goal, *at), rank, 0, events) for at, events in starts]
        inside = False
        for at, events in starts:
            thread, forced = self._settle(caller.thread + at, returning=not at)
            inside |= len(thread) > len(caller.thread)
            whole = caller.events + events + forced
            routes.append(Route(thread, caller.rank + rank, caller.source, whole, caller.ambiguous))
        return inside

    def _starts_of(self, goal: int, terminal: int) -> list[tuple[Thread, Events]]:
        """The labels (none, if the goal is the terminal itself) at which a call can take it."""
        if (goal, terminal) not in self._starts:
            token = [(TOKEN, terminal)]
            starts: list[tuple[Thread, Events]] = []
            if goal == terminal:
                starts.append(((), ((CALL, 0), *token)))
            for entry in self._corners.entries_towards(goal, terminal):
                empties = [(EMPTY, label) for label in self._corners.prefix[entry]]
                thread, forced = self._settle((goal, entry))
                starts.append((thread[1:], ((CALL, 0), *empties, *child(entry, token), *forced)))
            self._starts[goal, terminal] = starts
        return self._starts[goal, terminal]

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

    def _ways_from(self, goal: int, origin: int) -> _Ways:
        if (goal, origin) in self._ways:
            return self._ways[goal, origin]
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
        ways = self._ways[goal, origin] = _Ways(first, list(onward.values()), out)
        return ways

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
