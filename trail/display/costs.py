"""The time of a parse, cause by cause, as a report for the grammar's writer."""

from __future__ import annotations

from collections.abc import Iterator

from trail.display.terminal import Line, counted
from trail.excerpt import printable
from trail.runtime.accounting import MACHINE, Cost

_MOST_BLAMED = 8  # costs that name something; the smaller ones are added up
_MOST_NAMES = 5


def machine_report(tokens: int, filename: str) -> Iterator[Line]:
    yield [(f"{printable(filename)}:", "heading"), (f" {counted(tokens, 'token')}", "plain")]
    yield [(f"  all on the {MACHINE}", "plain")]


def time_report(costs: list[Cost]) -> Iterator[Line]:
    """The lines add up to the whole."""
    total = sum(cost.seconds for cost in costs)
    costs = sorted(costs, key=lambda cost: -cost.seconds)
    minor = [cost for cost in costs if cost.times][_MOST_BLAMED:]
    shown = [cost for cost in costs if cost not in minor]
    if minor:
        shown.append(Cost(counted(len(minor), "other cause"), sum(each.seconds for each in minor)))
    yield []
    yield [("Time:", "heading"), (f" {total * 1e3:,.1f} ms", "plain")]
    for what, seconds, times, names, advice in shown:
        figures = f"  {what:20}{seconds * 1e3:9,.1f} ms  {seconds / total:6.1%}"
        blamed = ", ".join(names[:_MOST_NAMES]) + ", ..." * (len(names) > _MOST_NAMES)
        often = f" ({counted(times, 'time')})" if times else ""
        yield [(figures, "plain"), (f"  {printable(blamed)}".rstrip(), "rule"), (often, "note")]
        if advice:
            yield [(f"      {printable(advice)}", "note")]
