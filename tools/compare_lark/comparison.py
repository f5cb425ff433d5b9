"""Running one case on both parsers: the first difference between the trees, and the times."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree

import trail
from tools.compare_lark.published import Case, Input

_MIN_ROUNDS = 3


@dataclass(frozen=True)
class Outcome:
    """Each time is for all the inputs, from text to finished tree."""

    differences: list[str]
    lark_seconds: float
    trail_seconds: float


def parsers(case: Case) -> tuple[Lark, trail.Parser]:
    starts = sorted({each.start for each in case.inputs})
    options = {"parser": case.algorithm, "start": starts, "postlex": case.indenter}
    if isinstance(case.grammar, Path):
        theirs = Lark.open(str(case.grammar), **options)  # type: ignore[arg-type]
        return theirs, trail.load(case.grammar, layout=case.indenter)
    ours = trail.compile(case.grammar, notation="lark", layout=case.indenter)
    return Lark(case.grammar, **options), ours


def compare(case: Case, seconds: float) -> Outcome:
    """Compare the trees, which also warms both parsers, then time each for about `seconds`."""
    theirs, ours = parsers(case)
    differences = []
    for each in case.inputs:
        wanted = theirs.parse(each.text, each.start)
        got = ours.parse(each.text, each.start, filename=each.name).to_lark()
        if found := difference(wanted, got):
            differences.append(f"{each.name}: {found}")
    return Outcome(
        differences,
        _best_time(theirs.parse, case.inputs, seconds),
        _best_time(ours.parse, case.inputs, seconds),
    )


def difference(theirs: Any, ours: Any) -> str | None:
    """Where two Lark trees first differ in a kind, a text or a token's position, if they do."""
    pending = [(theirs, ours, "the root")]
    while pending:
        wanted, got, where = pending.pop()
        if _summary(wanted) != _summary(got):
            return f"at {where}, Lark has {_summary(wanted)} and Trail {_summary(got)}"
        if isinstance(wanted, Tree):
            inside = where if got.meta.empty else f"a child of {got.data} on line {got.meta.line}"
            pairs = zip(wanted.children[::-1], got.children[::-1], strict=True)
            pending += ((first, second, inside) for first, second in pairs)
    return None


def _summary(node: Any) -> str:
    if isinstance(node, Token):
        return f"{node.type} {node.value!r} at {node.line}:{node.column}"
    return f"{node.data} of {len(node.children)}" if isinstance(node, Tree) else repr(node)


def _best_time(parse: Callable[[str, str], object], inputs: list[Input], seconds: float) -> float:
    times: list[float] = []
    total = 0.0
    while len(times) < _MIN_ROUNDS or total < seconds:
        began = time.perf_counter()
        for each in inputs:
            parse(each.text, each.start)
        times.append(time.perf_counter() - began)
        total += times[-1]
    return min(times)
