# cython: wraparound=True, binding=False, auto_pickle=False
"""What expansion works with: threads, the routes that lead to them, and selections of them.

A *thread* is one way to have read the text of a frame: `(goal, *calls, label)`. The frame is to
produce the rule `goal`, and has just passed `label`. Each of `calls` is one of the paper's dotted
labels: a rule that is embedded here instead of having a frame of its own. Each label of a thread is
on a *level* of its own. A *selection* is the threads that run side by side until a token tells them
apart.

Compiled, these objects are hidden from the garbage collector, so none may be part of a cycle.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from trail.tables.parser.events import Events

Thread = tuple[int, ...]

Level = tuple[Any, ...]
"""An order's own record of one level. Its last field is the label that the level has come to."""

Levels = tuple[Level, ...]

History = tuple[int, Levels, Events]
"""The weight of the rules closed so far, the levels, and the events that are yet to be applied.

In a selection, the levels are as they stood inside the last token. Expansion does at once what must
follow a token, but those events wait here, so that all threads are compared at the same moment.
"""

SelectionKey = tuple[tuple[Thread, ...], tuple[int, ...], tuple[History | None, ...]]


def repeats(thread: Thread) -> int:
    """How often its commonest label stands in it again."""
    labels = thread[1:]
    return max(map(labels.count, labels)) - 1 if len(set(labels)) < len(labels) else 0


class Tie(NamedTuple):
    """Two readings met in the rules of these labels. `how` says which won; "" if neither can."""

    labels: tuple[int, ...]
    how: str


class Conflict(Exception):
    """One token cannot decide here. `labels` are where the threads stand."""

    def __init__(self, reason: str, labels: Iterable[int]) -> None:
        self.reason = reason
        self.labels = tuple(labels)


class Route:
    """How a thread follows from the thread `source` of the selection before. It never changes.

    Threads with different ranks took the same text as different terminals; the lower wins.
    """

    thread: Thread
    rank: tuple[int, ...]
    source: int
    events: Events
    tie: Tie | None  # if another route came to the same place
    history: History | None  # of use only beside other routes

    def having(self, history: History | None) -> Route:
        return new_route(self.thread, self.rank, self.source, self.events, self.tie, history)

    def tied(self, tie: Tie | None) -> Route:
        return new_route(self.thread, self.rank, self.source, self.events, tie, self.history)

    def doing(self, events: Events) -> Route:
        return new_route(self.thread, self.rank, self.source, events, self.tie, self.history)


def new_route(
    thread: Thread,
    rank: tuple[int, ...],
    source: int,
    events: Events,
    tie: Tie | None,
    history: History | None,
) -> Route:
    """Much cheaper, when compiled, than a call to `__init__`."""
    route = Route.__new__(Route)
    route.thread = thread
    route.rank = rank
    route.source = source
    route.events = events
    route.tie = tie
    route.history = history
    return route


def tie_among(routes: list[Route]) -> Tie | None:
    for route in routes:
        if route.tie:
            return route.tie
    return None


class Selection:
    """A thread stands twice only while its two pasts cannot be ranked. A lone thread has a
    history only if its labels do not tell it."""

    def __init__(self, key: SelectionKey) -> None:
        self.key = key
        self.threads, self.ranks, self.histories = key
        self.goals: tuple[int, ...] = self.threads[0][:1]
        if len(self.threads) > 1:
            self.goals = tuple(sorted({thread[0] for thread in self.threads}))
        self.is_ranked = any(self.ranks)
        # Once the closure has been asked: the terminals that can come next inside the frame, and
        # the indexes of the goals that can end.
        self.inside = -1
        self.ending: tuple[int, ...] = ()


class Frame:
    """The routes in a new frame for some calls, which are the same whoever makes them."""

    def __init__(self, routes: list[Route], selection: Selection) -> None:
        self.routes = routes
        self.selection = selection


class Move:
    """With `callers`, they wait on the stack while `routes` run in a new frame. With `exits` the
    frame ends, or has to be embedded if there are `routes` as well, which then lead only as far as
    the token."""

    def __init__(self, routes: list[Route], callers: list[Route], exits: list[Route]) -> None:
        self.routes = routes
        self.callers = callers
        self.exits = exits
        self.frame: Frame | None = None  # if the routes start with it, after the callers' events
        self.both: list[list[Route]] | None = None  # if the way depends on callee and caller


Way = tuple[Events, Tie | None]
Onward = tuple[int, int, Events, Tie | None]  # a label, its first terminals, and the way there


class Ways:
    """Where one level can go: to a label that needs a token, or out of the level. Of the ways to
    close a rule only the first is taken further, but a label may be reached from several rules."""

    def __init__(self, first: int, onward: tuple[Onward, ...], out: Way | None) -> None:
        self.first = first
        self.onward = onward
        self.out = out
        # More ways onward, each after these events. Most labels of a rule have the same ones.
        self.closing: Events = ()
        self.above: tuple[Onward, ...] = ()

    def toward(self, terminals: int) -> list[Onward]:
        """The ways onward that can start with one of the terminals."""
        if not self.first & terminals:
            return []
        found = [onward for onward in self.onward if onward[1] & terminals]
        for onward in self.above:
            if onward[1] & terminals:
                found.append((onward[0], onward[1], self.closing + onward[2], onward[3]))
        return found


class Call:
    """How a symbol, called in a frame of its own, takes a terminal as its first."""

    def __init__(self, routes: list[Route], of_rule: bool, goes_on: bool) -> None:
        self.routes = routes
        self.of_rule = of_rule  # and not of the terminal itself
        self.goes_on = goes_on  # it is not sure to be over with that
