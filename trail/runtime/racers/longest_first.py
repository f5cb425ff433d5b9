"""The racer for `%prefer spans`: from the root down, each child ends as late as still leaves the
rest of its parent a way to finish. `EndSets` tells which ends those are."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from trail.runtime.earley.derivation import PLACE, event_step
from trail.runtime.lexer.queue_cells import COLUMN, INNER, NEXT
from trail.runtime.racers.end_sets import EndSets, Task
from trail.runtime.trace.recording import Trace
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.labels import END
from trail.tables.parser.events import CALL, CLOSE, EMPTY, RETURN

_WORK_PER_STEP = 32  # about what a step takes, less the choosing that Earley has yet to do


class _Child(NamedTuple):
    before: int  # the label that it comes after
    empties: tuple[int, ...]  # the labels between, whose children are empty
    label: int
    start: int
    stop: int


class LongestFirst:
    def __init__(self, trace: Trace, rule: int, first: int) -> None:
        tables = trace.scanner.tables
        self.first = first
        self.log: list[int] = []
        self._labels, self._steps = tables.labels, tables.steps
        self._most_bytes = tables.limits.fallback_memory
        tokens = _terminals(trace, first) if first and not tables.corners.cyclic else []
        self._sets = EndSets(tables.corners, tables.expansion.closure, tokens)
        self._tasks: list[Task[object]] = [self._read(rule)] if len(tokens) > 1 else []
        self._result: object = None  # of the task that has just ended
        self._has_reading = False

    def search(self, work: int) -> bool:
        tasks, sets = self._tasks, self._sets
        while tasks and sets.steps * _WORK_PER_STEP < work:
            try:
                needed, self._result = tasks[-1].send(self._result), None
                if needed is not None:
                    tasks.append(needed)
            except StopIteration as stop:
                self._result = stop.value
                tasks.pop()
            if sets.bytes > self._most_bytes:
                tasks.clear()
        return self._has_reading

    def _read(self, rule: int) -> Task[None]:
        labels, stop = self._labels, len(self._sets.tokens) - 1
        if not (yield from self._sets.ends(rule, 0)) >> stop:
            return
        entrance = labels.entrance[rule]
        pending: list[_Child | int] = [_Child(entrance, (), labels.follow[entrance][0], 0, stop)]
        while pending:
            child = pending.pop()
            if isinstance(child, int):
                self.log.append(child)
                continue
            self.log += [self._step(EMPTY, each) for each in child.empties]
            symbol = labels.symbol[child.label]
            if labels.is_terminal(symbol):
                self.log.append(-self._step(PLACE, child.label))
                continue
            children = yield from self._children(symbol, child.start, child.stop)
            last = children[-1].label
            empties = self._sets.gaps[last][EXIT]
            self.log.append(self._step(CALL, 0))
            pending += self._step(RETURN, child.label), self._step(CLOSE, (last, *empties)[-1])
            pending += [self._step(EMPTY, each) for each in reversed(empties)]
            pending += reversed(children)
        self._has_reading = True

    def _step(self, what: int, which: int) -> int:
        return event_step(self._steps, what, which)

    def _children(self, rule: int, place: int, stop: int) -> Task[list[_Child]]:
        """Of a node that is known to have this span. Of those with the latest ends, the first."""
        layers: list[list[_Child]] = []
        frontier = {self._labels.start[rule]}
        while place < stop:
            layers.append((yield from self._latest(frontier, place, stop)))
            frontier, place = {child.label for child in layers[-1]}, layers[-1][0].stop
        for later, earlier in pairwise(reversed(layers)):
            needed = {child.before for child in later}
            earlier[:] = [child for child in earlier if child.label in needed]
        children, at = [], self._labels.start[rule]
        for layer in layers:
            options = [child for child in layer if child.before == at]
            children.append(min(options, key=self._order) if len(options) > 1 else options[0])
            at = children[-1].label
        return children

    def _latest(self, frontier: set[int], place: int, stop: int) -> Task[list[_Child]]:
        """The next children that end latest. An empty child before one ends sooner than any."""
        sets, symbol, room = self._sets, self._labels.symbol, (2 << stop - place) - 1
        options = []
        for before in frontier:
            sets.steps += len(sets.gaps[before])
            for label, empties in sets.gaps[before].items():
                if label != EXIT and sets.can_start(symbol[label], place):
                    ends = room & (yield from sets.ends(symbol[label], place))
                    options += [(len(empties), before, label, ends)] * bool(ends)
        is_sure = len(options) == 1 and options[0][3].bit_count() == 1
        latest: list[_Child] = []
        for count, before, label, ends in sorted(options):
            if latest and count > len(latest[0].empties):
                break
            least = latest[0].stop if latest else place + 1
            while (end := place + ends.bit_length() - 1) >= least:
                if is_sure or (yield from sets.after(label, 1, end))[0] >> stop - end & 1:
                    child = _Child(before, sets.gaps[before][label], label, place, end)
                    latest = [*latest, child] if end == least else [child]
                    break
                ends ^= 1 << end - place
                yield None
        return latest

    def _order(self, child: _Child) -> list[int]:
        """Where each label on the way to the child stands among its alternatives."""
        way = pairwise((child.before, *child.empties, child.label))
        return [self._labels.follow[at].index(target) for at, target in way]


def _terminals(trace: Trace, record: int) -> list[int]:
    """Of the tokens after this record, up to END. Empty unless each is one plain terminal."""
    records, count = trace.queue.cells, len(trace.scanner.terminals)
    terminals: list[int] = []
    while not terminals or terminals[-1] != END:
        record = records[record + NEXT]
        terminals.append(records[record + COLUMN] - FIRST_COLUMN)
        if records[record + INNER] or not 0 <= terminals[-1] < count:
            return []
    return terminals
