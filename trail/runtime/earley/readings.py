"""A finished chart as a Forest, with the empty derivations that the chart only implies."""

from __future__ import annotations

from collections.abc import Callable

from trail.runtime.earley.chart_cells import LABEL, NOTHING, ORIGIN, POSITION, SET, START
from trail.runtime.earley.derivation import Deriver, Reading, event_step, push_lexeme, write
from trail.runtime.earley.recognizer import Earley
from trail.runtime.trace.recording import Trace
from trail.tables.nfa.construction import EXIT
from trail.tables.parser.events import CALL, CLOSE, RETURN
from trail.tree.forest import Forest, Span, Vertex
from trail.tree.node import Node

Key = tuple[str, int, int]  # what it is; its offset, token, label or rule; a position

_ENDLESS = 1 << 60


def forest_of(earley: Earley, finish: Callable[[Trace], Node]) -> Forest:
    """`finish` makes the tree of a trace."""
    readings = _Readings(earley, finish)
    earley.chart.most_work = _ENDLESS  # the forest is paid for, and giving its trees must not fail
    return Forest(earley.scanner.text, readings.vertices, readings.first, readings.build)


class _Readings:
    def __init__(self, earley: Earley, finish: Callable[[Trace], Node]) -> None:
        self._earley = earley
        self._chart = chart = earley.chart
        self._finish = finish
        self._tables = tables = earley.scanner.tables
        self._labels = tables.labels
        self._numbers: dict[Key, int] = {}
        self._keys: list[Key] = [("root", 0, 0)]
        self._empties: dict[int, list[int]] = {}
        self._token_starts: dict[int, int] = {}
        for lexeme, _, position in reversed(earley.tokens):
            self._token_starts[position] = lexeme.start

        calls = [call for call, _ in chart.links(earley.accepted)]
        roots = [self._child(call, child) for call in calls for _, child in chart.links(call)]
        self.vertices = [Vertex(0, earley.scanner.size, [(root,) for root in roots])]
        while len(self.vertices) < len(self._keys):
            self.vertices.append(self._vertex(*self._keys[len(self.vertices)]))
            chart.work += 5 * len(self.vertices[-1].ways)
            if chart.work > chart.next_check:
                chart.check()

    def _number(self, what: str, which: int, position: int = 0) -> int:
        key = what, which, position
        if key not in self._numbers:
            self._numbers[key] = len(self._keys)
            self._keys.append(key)
        return self._numbers[key]

    def _position(self, item: int, field: int) -> int:
        return self._chart.cells[self._chart.cells[item + field] + POSITION]

    def _child(self, item: int, child: int) -> int:
        if child == NOTHING:
            rule = self._labels.symbol[self._chart.cells[item + LABEL]]
            return self._number("empty rule", rule, self._position(item, SET))
        return self._number("token", ~child) if child < 0 else self._number("chart", child)

    def _vertex(self, what: str, which: int, position: int) -> Vertex:
        labels = self._labels
        if what == "token":
            lexeme = self._earley.tokens[which][0]
            span = Span(labels.name(lexeme.terminal), lexeme.start, lexeme.end, True)
            return Vertex(lexeme.start, lexeme.end, [()], span)
        if what == "empty rule":
            ends = [label for label in self._empty_labels(which) if EXIT in labels.follow[label]]
            ways: list[tuple[int, ...]] = [
                (self._number("empty label", end, position),) for end in ends
            ]
            return Vertex(
                position, position, ways, Span(labels.name(which), position, position, False)
            )
        if what == "empty label":
            ways = [()]
            if labels.symbol[which] >= 0:
                child = self._number("empty rule", labels.symbol[which], position)
                ways = self._after_empties(which, position, child)
            return Vertex(position, position, ways, label=labels.triple(which))

        chart = self._chart
        label, left, right = (
            chart.cells[which + LABEL],
            self._position(which, ORIGIN),
            self._position(which, SET),
        )
        ways = []
        if label >= chart.label_count:
            ways += [(self._number("chart", last),) for last, _ in chart.links(which)]
            start = min(self._token_starts.get(left, left), right)
            return Vertex(
                left, right, ways, Span(labels.name(label - chart.label_count), start, right, False)
            )
        for previous, child in chart.links(which):
            if previous == START:
                ways += self._after_empties(label, left, self._child(which, child))
            else:
                ways.append((self._number("chart", previous), self._child(which, child)))
        return Vertex(left, right, ways, label=labels.triple(label))

    def _empty_labels(self, rule: int) -> list[int]:
        """The labels that the rule can get to without a token."""
        if rule not in self._empties:
            labels, corners = self._labels, self._tables.corners
            ahead = [each for each in corners.ahead(labels.start[rule]) if each != EXIT]
            nullable = [each for each in ahead if labels.symbol[each] in corners.nullable]
            self._empties[rule] = [labels.start[rule], *nullable]
        return self._empties[rule]

    def _after_empties(self, label: int, position: int, child: int) -> list[tuple[int, ...]]:
        labels = self._labels
        return [
            (self._number("empty label", before, position), child)
            if labels.symbol[before] >= 0
            else (child,)
            for before in self._empty_labels(labels.rule[label])
            if label in labels.follow[before]
        ]

    def first(self) -> Node:
        return self._tree(Deriver(self._earley).derive(self._earley.spine))

    def build(self, walk: list[int]) -> Node:
        steps = self._tables.steps
        reading: Reading = []
        label, token = 0, None
        for vertex in walk:
            what, which, _ = self._keys[max(vertex, ~vertex)]
            span = self.vertices[max(vertex, ~vertex)].span
            if what == "token":
                token = self._earley.tokens[which][0]
            elif span:
                reading.append(
                    event_step(steps, CALL, 0) if vertex > 0 else event_step(steps, CLOSE, label)
                )
            elif vertex < 0:
                if what != "root":
                    label = self._chart.cells[which + LABEL] if what == "chart" else which
                if token is not None:
                    backwards: Reading = []
                    push_lexeme(backwards, steps, label, token)
                    reading += reversed(backwards)
                    token = None
                elif what == "root" or self._labels.symbol[label] >= 0:
                    reading.append(event_step(steps, RETURN, -1 if what == "root" else label))
        return self._tree(reading)

    def _tree(self, reading: Reading) -> Node:
        trace = Trace(self._earley.scanner, 0, 0)
        write(trace, reading)
        return self._finish(trace)
