"""The events that describe a reading from left to right, and those of an empty one.

A *level* runs from a CALL to its RETURN. Every node closed in it starts where the level does, so no
event opens a node: that is what lets left recursion and chains of rules cost nothing up front.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from trail.limits import Limits
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners

CALL = 0  # a level begins
TOKEN = 1  # of this terminal
CLOSE = 2  # the rule ends at this label
ENTER = 3  # what just ended is the first child, at this label, of another rule on the same level
RETURN = 4  # the level ends, and is the child at this label (BARE if it has none)
EMPTY = 5  # the child at this label is an empty rule
WRAP = 6  # the level is the inside of this terminal
CALLED_BY = 7  # the frame that returns was called by this thread of its selection
TAIL_CALL = 9  # the events after this end the rules around the level that is so far from the top

BARE = -1

Event = tuple[int, int]
Events = tuple[Event, ...]


def child(label: int, inside: Iterable[Event]) -> tuple[Event, ...]:
    return ((CALL, 0), *inside, (RETURN, label))


def first_trace(start: int, follow: Callable[[int], Iterable[int]]) -> list[int]:
    """The earliest way from `start` to EXIT that visits nothing twice, without either."""
    path, options, seen = [start], [iter(follow(start))], {start}
    while (target := next(options[-1], None)) != EXIT:
        if target is None:
            path.pop()
            options.pop()
        elif target not in seen:
            seen.add(target)
            path.append(target)
            options.append(iter(follow(target)))
    return path[1:]


def empty_child(label: int, corners: Corners, limits: Limits) -> list[Event]:
    """What EMPTY stands for: the first reading of nothing in which no node contains itself."""
    labels = corners.labels
    events: list[Event] = []
    pending: list[tuple[Event, frozenset[int]]] = [((EMPTY, label), frozenset())]
    while pending:
        event, above = pending.pop()
        if event[0] != EMPTY:
            events.append(event)
            continue
        rule = labels.symbol[event[1]]
        if len(events) > limits.automaton_size:
            cause = f"an empty {labels.name(rule)} has too many nodes"
            raise limits.exceeded("automaton_size", cause, labels.rules[rule].place)
        trace, above = empty_trace(rule, above, corners)
        last = trace[-1] if trace else labels.start[rule]
        inside = [*((EMPTY, each) for each in trace), (CLOSE, last)]
        pending += [(each, above) for each in reversed(child(event[1], inside))]
    return events


def empty_trace(
    rule: int, above: frozenset[int], corners: Corners
) -> tuple[list[int], frozenset[int]]:
    """The children of an empty rule inside the cyclic rules `above`, and the rules above those."""
    follow, symbol = corners.labels.follow, corners.labels.symbol
    if corners.cyclic >> rule & 1:
        above |= {rule}
    usable = corners.nullable_among(corners.nullable - above) if above else corners.nullable
    trace = first_trace(
        corners.labels.start[rule],
        lambda at: [each for each in follow[at] if each == EXIT or symbol[each] in usable],
    )
    return trace, above
