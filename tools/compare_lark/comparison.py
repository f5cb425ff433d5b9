"""Running one case on both parsers: the first difference between the answers, and the times."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

import lark
from lark import Token, Tree

import trail.lark
from tools.compare_lark.published import Case, Input

_PLACES = ("start_pos", "line", "column", "end_pos", "end_line", "end_column")
_ERROR_FIELDS = ("line", "column", "pos_in_stream", "token", "char", "token_history")


@dataclass(frozen=True)
class Outcome:
    """Each time is CPU time for all the inputs, from text to `lark.Tree`."""

    differences: list[str]
    refused: int  # by Lark
    lark_seconds: float
    trail_seconds: float


def compare(case: Case, inputs: list[Input], seconds: float) -> Outcome:
    """Compare the answers; then go on timing each parser for about `seconds`, and keep the best."""
    parsers = case.parser(lark.Lark), case.parser(trail.lark.Lark)
    differences, refused, first_times = [], 0, [0.0, 0.0]
    for each in inputs:
        answers = []
        for index, parser in enumerate(parsers):
            began = time.process_time()
            answers.append(answer(parser, each.text, each.start))
            first_times[index] += time.process_time() - began
        refused += isinstance(answers[0], Exception)
        if found := difference(*answers):
            differences.append(f"{each.name}: {found}")
    times = (
        _best_time(p, inputs, first, seconds) for p, first in zip(parsers, first_times, strict=True)
    )
    return Outcome(differences, refused, *times)


def answer(parser: Any, text: str, start: str | None = None) -> Any:
    """The tree, or the error."""
    try:
        return parser.parse(text, start)
    except (lark.LarkError, AssertionError, IndexError) as error:  # an Indenter raises all three
        return error


def difference(theirs: Any, ours: Any, *, spans: bool = True) -> str | None:
    """Where two answers first differ in a kind, a text, a position or an error's field.

    Without `spans` only the starts of tokens count, as for the trees of `trail.load`.
    """
    pending = [(theirs, ours, "the root")]
    while pending:
        wanted, got, where = pending.pop()
        one, other = _summary(wanted, spans), _summary(got, spans)
        if one != other:
            return f"at {where}, Lark has {one} and Trail {other}"
        if isinstance(wanted, Tree):
            pairs = zip(wanted.children[::-1], got.children[::-1], strict=True)
            pending += ((first, second, f"a child of {got.data}") for first, second in pairs)
    return None


def _summary(node: Any, spans: bool) -> tuple[object, ...]:
    if isinstance(node, Token):
        return (
            node.type,
            node.value,
            *(getattr(node, name) for name in _PLACES[: 6 if spans else 3]),
        )
    if isinstance(node, Tree):
        return str(node.data), len(node.children), spans and vars(node.meta)
    if isinstance(node, Exception):
        expected = sorted({*getattr(node, "expected", ()), *getattr(node, "allowed", ())})
        return type(node), expected, *(getattr(node, name, None) for name in _ERROR_FIELDS)
    return (node,)


def _best_time(parser: Any, inputs: list[Input], first: float, seconds: float) -> float:
    best, total = first, 0.0
    while total < seconds:
        began = time.process_time()
        for each in inputs:
            answer(parser, each.text, each.start)
        taken = time.process_time() - began
        best, total = min(best, taken), total + taken
    return best
