"""MultiTrace (paper, 4.3.2): walk a trace back from its end, and write the tree.

At the end one thread is left. Each step says which thread that one came from and what it did, so
the walk follows the reading that succeeded through every selection. It meets a node's end first and
its start last, and fills the arrays from the right, which leaves them in document order.
"""

from __future__ import annotations

from trail.runtime.trace.loop import Trace
from trail.support.ints import Ints, grown, tail, zeros
from trail.support.pause import pause
from trail.tables.parser.programs import (
    ATOM,
    BACK,
    COLLAPSE,
    DONE,
    HIDE,
    LEAD,
    LEAF,
    NODE,
    RESTORE,
    SAVE,
    SINK,
    TAG,
    UNWIND,
)
from trail.tables.parser.steps import PROGRAMS
from trail.tree.store import PLACEHOLDER, Store

_BETWEEN_PAUSES = 1 << 16  # cells of trace


def build(trace: Trace, root_kind: int, always_wrap: bool) -> Store:
    """The tree of a finished trace, under a node of `root_kind` if it needs one to be a tree."""
    matcher, programs = trace.scanner.matcher, trace.scanner.tables.programs
    total = trace.nodes + 1
    kinds, starts, ends, sizes = zeros(total), zeros(total), zeros(total), zeros(total)
    tags = zeros(total if programs.has_fields else 0)
    root, start = _fill(trace, kinds, starts, ends, sizes, tags)
    if always_wrap or root == total or kinds[root] == PLACEHOLDER:
        _pull_inside(starts, ends, root, total, start)
        root -= 1
        kinds[root], starts[root], ends[root], sizes[root] = (
            root_kind,
            start,
            trace.end,
            total - root,
        )
    columns = [tail(column, root) for column in (kinds, starts, ends, sizes, tags)]
    return Store(programs.vocabulary, matcher.text, matcher.filename, *columns)


def _pull_inside(starts: Ints, ends: Ints, node: int, stop: int, start: int) -> None:
    """Empty nodes lie at the end of the token before; those that lead a node move to its start."""
    while node < stop and starts[node] < start and starts[node] == ends[node]:
        starts[node] = ends[node] = start
        node += 1


def _sink(cells: Ints, opened: Ints, top: int, size: int, levels: int) -> None:
    """Move the top `size` cells of `opened` under so many levels, to end where the lowest does."""
    floor = top - size
    while levels:
        floor -= 3
        levels -= cells[opened[floor] + 2]
    cursor, end = opened[floor + 1], opened[floor + 2]
    for _ in range(size // 3):
        opener = opened[top - 3]
        for index in range(top - 1, floor + 2, -1):
            opened[index] = opened[index - 3]
        opened[floor], opened[floor + 1], opened[floor + 2] = opener, cursor, end


def _fill(
    trace: Trace, kinds: Ints, starts: Ints, ends: Ints, sizes: Ints, tags: Ints
) -> tuple[int, int]:
    """Write the nodes at the right of the arrays. Gives the first of them, and where it starts.

    `saved` holds two things: the callers that SAVE remembers for RESTORE, and the places to which
    BACK returns. They cannot be confused, as a LEAD's program has neither SAVE nor RESTORE in it.
    """
    programs = trace.scanner.tables.programs
    cells, steps, count = trace.arena.cells, trace.cells, trace.count
    cursor, has_fields = len(kinds), programs.has_fields
    room = 256
    opened = zeros(room)  # for each: its instruction, the cursor and the end of its last token
    saved: list[int] = []
    top = thread = 0
    start = end = trace.end
    next_pause = count - _BETWEEN_PAUSES

    while count:
        if count < next_pause:
            pause()
            next_pause = count - _BETWEEN_PAUSES
        count -= 1
        at = cells[steps[count] + PROGRAMS + thread]
        while True:
            operation = cells[at]
            if operation == LEAF:
                count -= 2
                start = steps[count + 1]
                kind = cells[at + 1]
                if kind >= 0:
                    cursor -= 1
                    kinds[cursor] = kind
                    starts[cursor] = start
                    ends[cursor] = end
                    sizes[cursor] = 1
                    if has_fields:
                        tags[cursor] = cells[at + 2]
                end = steps[count]
                at += 3
            elif operation == DONE:
                thread = cells[at + 1]
                break
            elif operation >= NODE:
                if top + 3 > room:
                    room *= 2
                    opened = grown(opened, room)
                opened[top] = at
                opened[top + 1] = cursor
                opened[top + 2] = end
                top += 3
                at += 3
            elif operation == UNWIND:
                top -= 3
                opener, mark = opened[top], opened[top + 1]
                operation = cells[opener]
                if cells[opener + 2]:
                    at += 3
                if operation == COLLAPSE and cursor < mark and sizes[cursor] == mark - cursor:
                    if has_fields:
                        tags[cursor] = 0
                elif operation <= ATOM:
                    if operation == ATOM:
                        cursor = mark
                    last = opened[top + 2]
                    first = start if start < last else last
                    if cursor < mark and starts[cursor] < first:
                        _pull_inside(starts, ends, cursor, mark, first)
                    cursor -= 1
                    kinds[cursor] = cells[opener + 1]
                    starts[cursor] = first
                    ends[cursor] = last
                    sizes[cursor] = mark - cursor
                    if has_fields:
                        tags[cursor] = 0
                elif operation == TAG:
                    child, tag = cursor, cells[opener + 1]
                    while child < mark:
                        tags[child] = programs.both_tags(tags[child], tag) if tags[child] else tag
                        child += sizes[child]
                elif operation == HIDE:
                    cursor = mark
                elif operation == LEAD:
                    saved.append(at)
                    at = cells[opener + 1]
            elif operation == SAVE:
                saved.append(cells[at + 1])
                at += 3
            elif operation == RESTORE:
                thread = saved.pop()
                at = cells[cells[at + 1] + thread]
            elif operation == SINK:
                _sink(cells, opened, top, 3 * cells[at + 1], cells[at + 2])
                at += 3
            else:
                assert operation == BACK
                at = saved.pop()

    return cursor, start
