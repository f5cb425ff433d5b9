"""Drops the stacks of a chart that have already lost, so that the fallback can hand back.

Earley keeps every reading. So one hard spot inside a harmlessly ambiguous list would keep it going
to the end of that list, at a cost that grows with each item. Now and then its stacks are therefore
given the histories that the tables would have given them, and put to the same tests.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any, NamedTuple

from trail.runtime.earley.chart import Chart
from trail.runtime.earley.chart_cells import (
    CALLER,
    GOAL,
    LABEL,
    NEXT,
    ORIGIN,
    PENDING,
    WAITING,
)
from trail.runtime.earley.derivation import PLACE, Deriver, events_by_step
from trail.runtime.earley.recognizer import Earley
from trail.runtime.lexer.scanner import Lexeme
from trail.tables.parser.events import CALL, CLOSE, EMPTY, ENTER, RETURN, Event, Events
from trail.tables.parser.expansion.dominance import Dominance, Runner
from trail.tables.parser.expansion.history import Order, stacked
from trail.tables.parser.expansion.routes import History
from trail.tables.tables import Tables

Spine = list[tuple[int, int]]  # as `Chart.spine` gives it

_MOST_STACKS = 48
_MOST_STEPS = 5000  # in the search for them


class _Move(NamedTuple):
    """How a reading takes one token, or one node that all have: the events before it, the call,
    and the entry under that."""

    events: Events
    call: int
    entry: int | None


class _Child(NamedTuple):
    """A call in a reading. `node` is the same in all readings that have this child."""

    label: int
    end: int  # the place of its RETURN
    node: tuple[int, int, int] | None  # None while it is open


def survivor(earley: Earley, virtual_sets: list[int], start: int) -> Spine | None:
    """The stack that beats all the others, whatever follows; None if none is known to.

    The last tokens have just been scanned. `virtual_sets` are the levels that the run has loaded,
    from the top down, and `start` is the label at which it began in the first of them.
    """
    chart, tables = earley.chart, earley.scanner.tables
    spines = list(islice(_spines(chart, tables), _MOST_STACKS + 1))
    if len(spines) > _MOST_STACKS or not all(spines):
        return None
    if any(cut or lexeme.inner or lexeme.start == lexeme.end for lexeme, cut, _ in earley.tokens):
        return None  # the order of such tokens is not that of a selection's ranks
    deriver = Deriver(earley)
    readings = [deriver.derive(spine) for spine in spines]
    tokens = [[each for each in reading if isinstance(each, Lexeme)] for reading in readings]
    if len({tuple([lexeme.end for lexeme in each]) for each in tokens}) > 1:
        return None
    events = events_by_step(tables.steps)
    traces = [[events[each] for each in reading if isinstance(each, int)] for reading in readings]
    children = list(map(_children, traces, spines))
    shared = set.intersection(*({each.node for each in own.values()} for own in children)) - {None}
    moves = [list(_moves(*each, shared)) for each in zip(traces, children, strict=True)]
    labels = [*(chart.cells[each + CALLER] for each in reversed(virtual_sets[:-1])), start]
    _skip_shared(moves, labels)

    with tables.arena.lock:
        order = tables.expansion.order
        runners = []
        for own, history in zip(
            tokens, _histories(order, order.blank(tuple(labels), True), moves), strict=True
        ):
            if history is None:
                return None
            at = [level[-1] for level in history[1]]
            goals = [chart.cells[virtual_sets[-1] + GOAL], *(chart.symbol[each] for each in at)]
            rank = [-number for lexeme in own for number in earley.scanner.standing(lexeme)]
            runners.append(Runner(tuple(zip(goals, at, strict=False)), tuple(rank), history))
        winner = _winner(runners, order, tables.expansion.pruning.for_charts)
    return None if winner is None else spines[winner]


def _spines(chart: Chart, tables: Tables) -> Iterator[Spine]:
    """Every stack of open rules under the scanned items; an empty one if there are too many."""
    cells, follow, reach = chart.cells, tables.labels.follow, tables.corners.reach
    pending: list[Spine] = []
    item = chart.pending
    while item:
        pending.append([(item, cells[item + LABEL])])
        item = cells[item + PENDING]
    for _ in range(_MOST_STEPS):
        if not pending:
            return
        spine = pending.pop()
        item = spine[-1][0]
        origin, rule = cells[item + ORIGIN], chart.rule[cells[item + LABEL]]
        if cells[origin + GOAL]:
            yield spine
            continue
        waiting = cells[origin + WAITING]
        while waiting:
            for call in follow[cells[waiting + LABEL]]:
                if call >= 0 and reach[chart.symbol[call]] >> rule & 1:
                    pending.append([*spine, (waiting, call)])
            waiting = cells[waiting + NEXT]
    yield []


def _children(trace: list[Event], spine: Spine) -> dict[int, _Child]:
    """By the place of their CALL."""
    found: dict[int, _Child] = {}
    unclosed: list[tuple[int, int]] = []
    tokens = 0
    for place, (what, which) in enumerate(trace):
        tokens += what == PLACE
        if what == CALL:
            unclosed.append((place, tokens))
        elif what == RETURN and unclosed:  # else the child began before the fallback did
            call, first = unclosed.pop()
            found[call] = _Child(which, place, (first, tokens, trace[place - 1][1]))
    for (call, _), (_, label) in zip(unclosed, reversed(spine[1:]), strict=True):
        found[call] = _Child(label, len(trace), None)
    return found


def _moves(trace: list[Event], children: dict[int, _Child], shared: set[Any]) -> Iterator[_Move]:
    """A reading calls every child; a thread calls all but the first, which it enters instead."""
    events: list[Event] = []
    call: int | None = None  # one that has no token yet
    is_first: list[bool] = []
    place = 0
    while place < len(trace):
        what, which = trace[place]
        if what == CALL and children[place].node in shared:
            what, (which, place, _) = PLACE, children[place]
        if what == PLACE:
            yield (
                _Move(tuple(events), which, None)
                if call is None
                else _Move(tuple(events), call, which)
            )
            events, call = [], None
        elif what == CALL:
            is_first.append(call is not None)
            call = children[place].label if call is None else call
        elif what == RETURN and is_first and is_first.pop():
            events.append((ENTER, which))
        elif what != EMPTY or call is None:  # an entry knows the empty children before it
            events.append((what, which))
        place += 1


def _skip_shared(moves: list[list[_Move]], labels: list[int]) -> None:
    """Cut off the start that all readings have, and bring the labels to where it ends. It may hold
    the very thing that the tables could not rank."""

    def follow(events: Events) -> None:
        for what, which in events:
            if what == RETURN:
                labels.pop()
            if what != CLOSE:
                labels[-1] = which

    skipped = 0
    while skipped < len(moves[0]) - 1 and len({each[skipped] for each in moves}) == 1:
        events, call, entry = moves[0][skipped]
        follow(events)
        labels[-1:] = [call] if entry is None else [call, entry]
        skipped += 1
    columns = zip(*[each[skipped].events for each in moves], strict=False)
    common = [each[0] for each in takewhile(lambda column: len(set(column)) == 1, columns)]
    count = max([n for n, (what, _) in enumerate(common, 1) if what in (RETURN, ENTER)], default=0)
    follow(tuple(common[:count]))
    for each in moves:
        each[: skipped + 1] = [each[skipped]._replace(events=each[skipped].events[count:])]


def _histories(
    order: Order, start: History | None, moves: list[list[_Move]]
) -> list[History | None]:
    histories = [start] * len(moves)
    for token in zip(*moves, strict=True):
        for index, (events, call, entry) in enumerate(token):
            history = order.calling(order.after(histories[index], events, call))
            histories[index] = (
                history if entry is None else stacked(history, order.opened(entry, ()))
            )
        if not all(histories):
            return [None] * len(moves)
        labels = [tuple([level[-1] for level in each[1]]) for each in histories if each]
        histories = order.compressed(histories, labels, [0] * len(labels))
    return histories


def _winner(runners: list[Runner], order: Order, dominance: Dominance) -> int | None:
    def beats(one: Runner, other: Runner) -> bool:
        if one.stack != other.stack:
            return bool(dominance.beats(one, other, -1))
        pasts = order.after(one.history, ()), order.after(other.history, ())
        outcome = order.compare((one.rank, other.rank), *pasts, [goal for goal, _ in one.stack])
        return bool(outcome and outcome[0])

    # Beating is transitive, so a stack that is beaten by one that is beaten in turn has lost.
    left = list(range(len(runners)))
    for index, runner in enumerate(runners):
        if index in left:
            left = [each for each in left if each == index or not beats(runner, runners[each])]
    return left[0] if len(left) == 1 else None
