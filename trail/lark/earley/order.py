"""Lark's order of readings, and the first tree of a chart in that order.

From the root down, a node takes the reading with the greatest sum of priorities, and of those the
earliest production, an empty one last. Its children are then chosen from the right: of tokens the
longest, and of nodes the one that comes first on Lark's agenda. No node contains itself.

A *part* of a reading is a node of the chart, or the complement of a number and a sort.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from trail.lark.building import Builder
from trail.lark.earley.agenda import Agenda
from trail.lark.earley.filling import Filler
from trail.lark.earley.labelling import Labelling
from trail.runtime.earley.chart_cells import (
    CHILD,
    LABEL,
    LINK,
    MORE,
    NOTHING,
    ORIGIN,
    POSITION,
    PREVIOUS,
    SEED,
    SET,
    START,
)

_TOKEN = 0
_EMPTY_RULE = 1
_REDUCTION = 2
_SORTS = 4

_WORST: Any = -math.inf  # the priority of what is still being worked out: it would contain itself

Reading = tuple[int, list[int]]  # a production, and the parts that its symbols stand for


class Order:
    def __init__(
        self, labelling: Labelling, filler: Filler, agenda: Agenda, weighted: bool
    ) -> None:
        """Unless it is `weighted`, the grammar has no priorities that count."""
        self.chart = filler.chart
        self.agenda = agenda
        self.lexer = filler.lexer
        self.tokens = filler.tokens
        self.terminals = filler.lexer.contexts.terminals
        self.productions = labelling.grammar.productions
        self.by_rule = labelling.by_rule
        self.endings = labelling.endings
        self.prefix = labelling.corners.prefix
        self.nullable = labelling.corners.nullable
        self.cyclic = labelling.corners.cyclic
        self.weighted = weighted
        self.priorities: dict[int, int] = {}  # of items and of parts
        self.enclosing: dict[int, frozenset[int]] = {}  # a part's ancestors over the same text
        self.empty_readings: dict[int, list[Reading]] = {}

    def root(self, accepted: int) -> int:
        root = self._part(accepted, self.chart.links(accepted)[0][1])
        if self.weighted and self.cyclic:
            self._priority(root)  # what lies on a cycle has a priority that depends on the way in
        return root

    def build(self, root: int, builder: Builder, wanted: list[bool]) -> Any:
        """The value of the first reading. The tokens that are not `wanted` are not made."""
        pending, cyclic = [root], bool(self.cyclic)
        while pending:
            part = pending.pop()
            number, sort = ~part // _SORTS, ~part % _SORTS
            if part > 0 and not (cyclic and self._is_cyclic(part)):
                self._push_first(part, pending)
            elif part > 0 or sort == _EMPTY_RULE:
                production, parts = self._first_finite(part)
                pending.append(~(_SORTS * production + _REDUCTION))
                pending.extend(reversed(parts))
            elif sort == _TOKEN:
                scanned = self.tokens[number]
                builder.values.append(self.token(part) if wanted[scanned.terminal] else None)
            else:
                builder.reduce(number)
        return builder.values.pop()

    def token(self, part: int) -> Any:
        """The Token that a part stands for; None if it stands for a rule."""
        if part > 0 or ~part % _SORTS != _TOKEN:
            return None
        scanned, text = self.tokens[~part // _SORTS], self.lexer.text
        if scanned.token is not None:
            return scanned.token
        terminal, start, end = self.terminals[scanned.terminal], scanned.start, scanned.end
        lines = self.lexer.lines
        token = lines.token(terminal.name, text[start:end], start, end)
        if (
            text[end - 1] == "\n"
        ):  # for the dynamic lexer, a token ends on its last character's line
            lines.seek(end - 1)
            token.end_line, token.end_column = lines.line, lines.column + 1
        return token

    def _push_first(self, node: int, pending: list[int]) -> None:
        """Push the first reading of a node that cannot contain itself, last part first."""
        chart = self.chart
        item = chart.cells[node + LINK + PREVIOUS]
        if chart.cells[node + LINK + MORE]:
            item = self._first_final(node)
        pending.append(~(_SORTS * self.endings[chart.cells[item + LABEL]] + _REDUCTION))
        while True:
            previous, child = chart.cells[item + LINK + PREVIOUS], chart.cells[item + LINK + CHILD]
            if previous < 0 or chart.cells[item + LINK + MORE]:
                previous, child = self._ways(item)[0]
            pending.append(self._part(item, child))
            if previous == START:
                break
            item = previous
        for label in reversed(self.prefix[chart.cells[item + LABEL]]):
            pending.append(self._empty(label))

    def _part(self, item: int, child: int) -> int:
        if child == NOTHING:
            return self._empty(self.chart.cells[item + LABEL])
        return child if child > 0 else ~(_SORTS * ~child + _TOKEN)

    def _empty(self, label: int) -> int:
        return ~(_SORTS * self.chart.symbol[label] + _EMPTY_RULE)

    def _first_final(self, node: int) -> int:
        """The item at which the node's first reading ends."""
        best, best_priority, best_number = 0, _WORST, len(self.productions)
        for item, _ in self.chart.links(node):
            priority = self._priority(item) if self.weighted else 0
            number = self.endings[self.chart.cells[item + LABEL]]
            if priority > best_priority or (priority == best_priority and number < best_number):
                best, best_priority, best_number = item, priority, number
        return best

    def _ways(self, item: int) -> list[tuple[int, int]]:
        """The item's links, in order."""
        links = self.chart.links(item)
        if len(links) == 1:
            return links
        priorities = [-self._link_priority(item, link[0], link[1]) for link in links]
        if len(set(priorities)) < len(links):
            turns = {link: turn for turn, link in enumerate(self._as_found(item, links))}
        else:
            turns = dict.fromkeys(links, 0)
        ranked = [
            (priority, turns[link], link) for priority, link in zip(priorities, links, strict=True)
        ]
        return [link for _, _, link in sorted(ranked)]

    def _as_found(self, item: int, links: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """The links of an item or a node in Lark's order, were there no priorities."""
        chart, splits = self.chart, []
        if links[0][1] > 0:
            origin, end = self._position(item + ORIGIN), self._position(item + SET)
            splits = self.agenda.splits_in_order(chart.cells[item + LABEL], origin, end)
        ranked = []
        for previous, child in links:
            if child == 0:
                turn = self.endings[chart.cells[previous + LABEL]], 0
            elif child < 0:
                scanned = self.tokens[~child]
                turn = scanned.start, scanned.source
            else:
                split = self._position(item + SET if child == NOTHING else child + ORIGIN)
                turn = splits.index(split) if split in splits else len(splits), -split
            ranked.append((turn, previous, child))
        return [each[1:] for each in sorted(ranked)]

    def _position(self, cell: int) -> int:
        """That of the set in this cell."""
        return self.chart.cells[self.chart.cells[cell] + POSITION]

    def _link_priority(self, item: int, previous: int, child: int) -> int:
        if not self.weighted:
            return 0
        return sum(map(self._priority, self._addends(item, previous, child)))

    def _addends(self, item: int, previous: int, child: int) -> list[int]:
        """The items and parts whose priorities make up that of one link."""
        if child == 0:
            return [previous]
        if previous > SEED:
            return [previous, self._part(item, child)]
        addends = [self._empty(label) for label in self.prefix[self.chart.cells[item + LABEL]]]
        addends.append(self._part(item, child))
        return addends

    def _priority(self, top: int) -> int:
        """The greatest sum of priorities that an item or a part can have."""
        known = self.priorities
        if top in known:
            return known[top]
        pending: list[tuple[int, Any]] = [(top, None)]
        while pending:
            current, options = pending.pop()
            if options is not None:
                best = _WORST
                for addends in options:
                    total = 0
                    for addend in addends:
                        total += known[addend]
                    best = max(best, total)
                known[current] = best + self._own_priority(current)
            elif current not in known:
                known[current] = _WORST
                options = self._options(current)
                pending.append((current, options))
                for addends in reversed(options):
                    for addend in reversed(addends):
                        if addend not in known:
                            pending.append((addend, None))
        return known[top]

    def _options(self, current: int) -> list[list[int]]:
        if current > 0:
            links = self.chart.links(current)
            if len(links) > 1 and self.cyclic:
                links = self._as_found(current, links)
            return [self._addends(current, link[0], link[1]) for link in links]
        if ~current % _SORTS == _TOKEN:
            return [[]]
        return [parts for _, parts in self._empty_ways(~current // _SORTS)]

    def _own_priority(self, current: int) -> int:
        if current > 0:
            rule = self.chart.cells[current + LABEL] - self.chart.label_count
        elif ~current % _SORTS == _EMPTY_RULE:
            rule = ~current // _SORTS
        else:
            scanned = self.tokens[~current // _SORTS]
            counts = scanned.token is None  # a lexer has already used it up
            return self.terminals[scanned.terminal].plain.priority if counts else 0
        return self.productions[self.by_rule[rule][0]].priority if rule > 0 else 0

    def _empty_ways(self, rule: int) -> list[Reading]:
        ways = [(number, self.productions[number].symbols) for number in self.by_rule[rule]]
        return [
            (number, [~(_SORTS * symbol + _EMPTY_RULE) for symbol in symbols])
            for number, symbols in ways
            if self.nullable.issuperset(symbols)
        ]

    def readings(self, part: int) -> Iterator[tuple[int, Reading]]:
        """All of a rule's readings in order. Those with one last child have the same number."""
        if part < 0:
            yield from enumerate(self._empty_readings(~part // _SORTS))
            return
        lasts = []
        for item, _ in self.chart.links(part):
            production = self.endings[self.chart.cells[item + LABEL]]
            for turn, link in enumerate(self._ways(item)):
                priority = self._link_priority(item, link[0], link[1])
                lasts.append((-priority, production, turn, item, link))
        for number, (_, production, _, item, link) in enumerate(sorted(lasts)):
            pending = [(item, link, [])]  # type: ignore[var-annotated]
            while pending:
                item, (previous, child), after = pending.pop()
                parts = [self._part(item, child), *after]
                if previous == START:
                    labels = self.prefix[self.chart.cells[item + LABEL]]
                    yield number, (production, [self._empty(label) for label in labels] + parts)
                else:
                    pending += [(previous, way, parts) for way in reversed(self._ways(previous))]

    def _empty_readings(self, rule: int) -> list[Reading]:
        if rule not in self.empty_readings:
            ranked = [
                (not parts, -sum(map(self._priority, parts)), number, parts)
                for number, parts in self._empty_ways(rule)
            ]
            self.empty_readings[rule] = [(number, parts) for _, _, number, parts in sorted(ranked)]
        return self.empty_readings[rule]

    def _is_cyclic(self, part: int) -> bool:
        if part < 0:
            return ~part % _SORTS == _EMPTY_RULE and bool(self.cyclic >> ~part // _SORTS & 1)
        return bool(self.cyclic >> (self.chart.cells[part + LABEL] - self.chart.label_count) & 1)

    def _first_finite(self, part: int) -> Reading:
        if not self._is_cyclic(part):
            return self._empty_readings(~part // _SORTS)[0]
        above = self.enclosing.pop(part, frozenset()) | {part}
        reading = self._finite(part, above)
        assert reading is not None
        for inner in self._level_with(part, reading[1]):
            self.enclosing[inner] = above
        return reading

    def _finite(self, part: int, above: frozenset[int]) -> Reading | None:
        """The first reading that can do without those parts. It recurs only over the same text."""
        for _, reading in self.readings(part):
            for inner in self._level_with(part, reading[1]):
                if inner in above or self._finite(inner, above | {inner}) is None:
                    break
            else:
                return reading
        return None

    def _level_with(self, part: int, inside: list[int]) -> list[int]:
        """Those of the parts inside that have all of its text, and might lead back to it."""
        real = [each for each in inside if each > 0 or ~each % _SORTS == _TOKEN]
        level = inside if part < 0 else real if len(real) == 1 else []
        return [each for each in level if self._is_cyclic(each)]
