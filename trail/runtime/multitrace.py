"""MultiTrace (paper, 4.3.2): walk a trace back from its end, and write the tree.

At the end one thread is left. Each step says which thread that one came from and what it did, so
the walk follows the reading that succeeded through every selection. It meets a node's end first and
its start last, and fills the arrays from the right, which leaves them in document order.
"""

from __future__ import annotations

from trail.automata.ints import grown, tail, zeros
from trail.automata.programs import (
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
    TAG,
    UNWIND,
)
from trail.automata.steps import PROGRAMS
from trail.runtime.pause import pause
from trail.runtime.trace import Trace
from trail.tree.store import PLACEHOLDER, Store

_BETWEEN_PAUSES = 1 << 16  # cells of trace


def build(trace: Trace, root_kind: int, always_wrap: bool) -> Store:
    """The tree of a finished trace, under a node of `root_kind` if it needs one to be a tree."""
    programs = trace.scanner.tables.programs
    cells, steps, count = trace.arena.cells, trace.cells, trace.count
    total = cursor = trace.nodes + 1
    kinds, starts, ends, sizes = zeros(total), zeros(total), zeros(total), zeros(total)
    labelled = programs.labelled
    tags = zeros(total if labelled else 0)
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
                    if labelled:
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
                    if labelled:
                        tags[cursor] = 0
                elif operation <= ATOM:
                    if operation == ATOM:
                        cursor = mark
                    last = opened[top + 2]
                    first = start if start < last else last
                    # Empty nodes lie at the end of the token before; pull the leading ones inside.
                    child = cursor
                    while child < mark and starts[child] < first and starts[child] == ends[child]:
                        starts[child] = ends[child] = first
                        child += 1
                    cursor -= 1
                    kinds[cursor] = cells[opener + 1]
                    starts[cursor] = first
                    ends[cursor] = last
                    sizes[cursor] = mark - cursor
                    if labelled:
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
            else:
                assert operation == BACK
                at = saved.pop()

    if always_wrap or cursor == total or kinds[cursor] == PLACEHOLDER:
        first, child = min(start, trace.end), cursor
        while child < total and starts[child] < first and starts[child] == ends[child]:
            starts[child] = ends[child] = first
            child += 1
        cursor -= 1
        kinds[cursor], starts[cursor], ends[cursor] = root_kind, first, trace.end
        sizes[cursor] = total - cursor
    matcher = trace.scanner.matcher
    spans = tail(starts, cursor), tail(ends, cursor)
    columns = tail(kinds, cursor), *spans, tail(sizes, cursor), tail(tags, cursor)
    return Store(programs.vocabulary, matcher.text, matcher.filename, *columns)
