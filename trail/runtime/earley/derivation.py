"""The first reading in a chart, as steps for the trace: the same events that expansion makes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from trail.runtime.earley.chart_cells import (
    CHILD,
    GOAL,
    LABEL,
    LINK,
    MORE,
    NOTHING,
    ORIGIN,
    PAST,
    PREVIOUS,
    SEED,
    START,
)
from trail.runtime.earley.choice import Chooser
from trail.runtime.earley.recognizer import Earley
from trail.runtime.lexer.scanner import Lexeme
from trail.runtime.trace.recording import Trace
from trail.tables.nfa.labels import END
from trail.tables.parser import events
from trail.tables.parser.events import BARE, CALL, CLOSE, EMPTY, ENTER, RETURN, TOKEN, WRAP
from trail.tables.parser.step_building import Steps

if TYPE_CHECKING:
    from trail.runtime.earley.written_choice import WrittenChooser

Reading = list[int | Lexeme]
"""Steps; a lexeme stands right after the step that gives it its place, which is yet to be taken."""

_KINDS_OF_EVENT = 16
PLACE = 8  # a token at this label: CALL, TOKEN and RETURN in one step


def event_step(steps: Steps, what: int, which: int) -> int:
    key = which * _KINDS_OF_EVENT + what
    step = steps.replayed.get(key)
    if step is None:
        if what == PLACE:
            reading = events.child(which, [(TOKEN, steps.labels.symbol[which])])
        else:
            reading = ((what, which),)
        step = steps.replayed[key] = steps.replay(reading)
    return step


def events_by_step(steps: Steps) -> dict[int, events.Event]:
    """What each step that `event_step` has given stands for."""
    keys = list(steps.replayed.items())  # another OS thread may be adding to it
    return {step: divmod(key, _KINDS_OF_EVENT)[::-1] for key, step in keys}


def _chooser_for(earley: Earley) -> Chooser | WrittenChooser:
    if not earley.scanner.tables.labels.as_written:
        return Chooser(earley)
    from trail.runtime.earley.written_choice import WrittenChooser

    return WrittenChooser(earley)


class Deriver:
    def __init__(self, earley: Earley) -> None:
        self.earley = earley
        self.chart = earley.chart
        self.steps = earley.scanner.tables.steps
        self.replayed = self.steps.replayed
        corners = earley.scanner.tables.corners
        self.prefix = corners.prefix
        self.any_cycles = corners.cyclic != 0
        self.chooser: Chooser | WrittenChooser | None = None
        self.reading: Reading = []
        self.pending: list[int | Lexeme] = []  # what is left to write, last first; ~node for a node

    def derive(self, spine: list[tuple[int, int]]) -> Reading:
        """The reading so far of these open rules, given from the inside out."""
        self.reading = []
        for index in range(len(spine)):
            if index:
                self._push(CALL, 0)
            self._push_children(spine[index][0])
        while self.pending:
            task = self.pending.pop()
            if isinstance(task, int) and task < 0:
                self._push_children(~task)
            else:
                self.reading.append(task)
        return self.reading

    def _push(self, what: int, which: int) -> None:
        step = self.replayed.get(which * _KINDS_OF_EVENT + what)
        self.pending.append(step or event_step(self.steps, what, which))

    def _push_children(self, top: int) -> None:
        chart = self.chart
        finished = chart.cells[top + LABEL] >= chart.label_count
        if (finished and self.any_cycles) or not self._plain(top):
            if self.chooser is None:
                self.chooser = _chooser_for(self.earley)
            children = self.chooser.children(top)
            if finished:
                self._push(CLOSE, children[len(children) - 1][0])
            for label, previous, child in reversed(children):
                self._push_child(label, previous, child)
            return
        item = top
        if finished:
            item = chart.cells[top + LINK + PREVIOUS]
            self._push(CLOSE, chart.cells[item + LABEL])
        while item > SEED:
            previous = chart.cells[item + LINK + PREVIOUS]
            self._push_child(chart.cells[item + LABEL], previous, chart.cells[item + LINK + CHILD])
            item = previous

    def _plain(self, item: int) -> bool:
        """Whether there is just one way to have these children."""
        chart = self.chart
        while item > SEED:
            if chart.cells[item + LINK + PREVIOUS] < 0:
                chart.links(item)
            if chart.cells[item + LINK + MORE]:
                return False
            item = chart.cells[item + LINK + PREVIOUS]
        return True

    def _push_child(self, label: int, previous: int, child: int) -> None:
        chart = self.chart
        if child == PAST:
            return
        if child == NOTHING:
            self._push(EMPTY, label)
        elif child < 0:
            push_lexeme(self.pending, self.steps, label, self.earley.tokens[~child][0])
        elif chart.cells[chart.cells[child + ORIGIN] + GOAL]:
            # The child began in the trace, and so did its level.
            self._push(ENTER if previous == START else RETURN, label)
            self.pending.append(~child)
            return
        else:
            self._push(RETURN, label)
            self.pending.append(~child)
            self._push(CALL, 0)
        if previous == START:
            for empty in reversed(self.prefix[label]):
                self._push(EMPTY, empty)


def push_lexeme(backwards: Reading, steps: Steps, label: int, lexeme: Lexeme) -> None:
    """Add, last first, what puts the lexeme at this label, which may be BARE."""
    if lexeme.terminal == END:
        return
    if not lexeme.inner and label != BARE:
        backwards.append(lexeme)
        backwards.append(event_step(steps, PLACE, label))
        return
    backwards.append(event_step(steps, RETURN, label))
    if not lexeme.inner:
        backwards.append(lexeme)
        backwards.append(event_step(steps, TOKEN, lexeme.terminal))
    else:
        backwards.append(event_step(steps, WRAP, lexeme.terminal))
        backwards.append(lexeme)
    backwards.append(event_step(steps, CALL, 0))


def write(trace: Trace, reading: Reading) -> int:
    """Add the reading to the trace, sub-parses included. Gives the number of its tokens."""
    tokens = index = 0
    outer: list[tuple[Reading, int]] = []
    while True:
        if index == len(reading):
            if not outer:
                return tokens
            reading, index = outer.pop()
            continue
        entry = reading[index]
        index += 1
        if isinstance(entry, Lexeme):
            outer.append((reading, index))
            reading, index = trace.scanner.readings[entry.inner], 0
            continue
        token = reading[index] if index < len(reading) else None
        lexeme = token if isinstance(token, Lexeme) else None
        if lexeme is not None and not lexeme.inner:
            trace.write_token(entry, lexeme)
            index += 1
            tokens += 1
        else:
            trace.write(entry)
