"""Finds what has overworked a chart, in words for the grammar's writer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from trail.errors import Place
from trail.runtime.earley.chart import Chart
from trail.runtime.earley.chart_cells import (
    GOAL,
    LABEL,
    LINK,
    MORE,
    NEXT,
    ORIGIN,
    OTHERS,
    POSITION,
    PREVIOUS,
    SEED,
    SET,
    WAITING,
)
from trail.tables.nfa.corners import Corners

_MOST_ITEMS = 50_000  # that are looked at
_LONGEST_SHOWN = 60  # characters


def blame(chart: Chart, corners: Corners, start: int, text: str, filename: str) -> str:
    """The rule that has cost the most, a short text that it reads in two ways, and the cure."""
    labels, cells = corners.labels, chart.cells
    items: Counter[int] = Counter()
    ambiguous: Counter[int] = Counter()
    spans: dict[int, tuple[int, int]] = {}  # the length and the start of a rule's shortest
    for item in islice(_items(chart), _MOST_ITEMS):
        label, origin = cells[item + LABEL], cells[item + ORIGIN]
        rule = chart.rule[label] if label < chart.label_count else label - chart.label_count
        if rule >= labels.placeholder:
            continue
        items[rule] += 1
        if cells[item + LINK + MORE]:
            ambiguous[rule] += 1
            if not cells[origin + GOAL]:
                begin = cells[origin + POSITION]
                span = cells[cells[item + SET] + POSITION] - begin, begin
                spans[rule] = min(span, spans.get(rule, span))
    rule = (ambiguous or items or Counter([start])).most_common(1)[0][0]
    name = labels.name(rule)
    if not ambiguous:
        return (
            f"the rule {name} keeps too many possibilities open in this text. Let a token say "
            f"sooner which alternative of {name} is meant, or where it ends"
        )
    example = ""
    if rule in spans:
        length, begin = spans[rule]
        shown = text[begin : begin + length].lstrip()
        line = Place.at(text, begin + length - len(shown), filename).line
        half = _LONGEST_SHOWN // 2
        shown = shown if len(shown) <= _LONGEST_SHOWN else f"{shown[:half]} ... {shown[-half:]}"
        example = f": {shown!r} on line {line} has two readings"
    return f"the rule {name} is too ambiguous for this text{example}. {_cure(rule, corners)}"


def _items(chart: Chart) -> Iterator[int]:
    """Those of the last set, and of the sets that they lead back to."""
    cells = chart.cells
    sets = [chart.current] if chart.current else []
    seen = set(sets)
    for earley_set in sets:
        for chain in (WAITING, OTHERS):
            item = cells[earley_set + chain]
            while item:
                yield item
                previous = cells[item + LINK + PREVIOUS]
                earlier = {cells[item + ORIGIN], cells[previous + SET] if previous > SEED else 0}
                sets += earlier - seen - {0}
                seen |= earlier
                item = cells[item + NEXT]


def _cure(rule: int, corners: Corners) -> str:
    name = corners.labels.name(rule)
    if corners.cyclic >> rule & 1:
        return f"Rewrite {name} so that it cannot consist of nothing but another {name}"
    if corners.left_recursive >> rule & corners.right_recursive >> rule & 1:
        return (
            f"Give the operators of {name} a precedence with %left or %right, or write its operands"
            " as a rule of their own"
        )
    return (
        f"Let a token tell the alternatives of {name} apart, and say where it ends; if a keyword is"
        " being read as a name, use %reserved"
    )
