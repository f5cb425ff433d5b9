# cython: boundscheck=False
"""MultiTrace (paper, 4.3.2): walk a trace back from its end, and write the tree.

At the end one thread is left. Each step says which thread that one came from and what it did, so
the walk follows the reading that succeeded through every selection. It meets a node's end first and
its start last, and fills the arrays from the right, which leaves them in document order.

Like the trace parser's loop, it is compiled with no checks on indexes. The columns have room for
`Trace.nodes`, the sum of what each step's programs can write. Still, it tests before it writes.
"""

from __future__ import annotations

from trail.runtime.trace.recording import Trace
from trail.support.ints import Ints, compiled, grown, squeezed, zeros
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
    WEIGH,
)
from trail.tables.parser.steps import PROGRAMS
from trail.tree.store import PLACEHOLDER, Store, Vocabulary, store_of_block

_BETWEEN_PAUSES = 1 << 16  # cells of trace
_SLAB = 1 << 10  # cells, which several tiny trees share
_SPARE_ROWS = 256  # may stay unused in a small tree's arrays, where squeezing takes longest
_SPARE_SHARE = 32  # and one row in so many


def build(
    trace: Trace, vocabulary: Vocabulary, has_fields: bool, root_kind: int, always_wrap: bool
) -> Store:
    """The tree of a finished trace, under a node of `root_kind` if it needs one to be a tree.

    Its columns lie in one `block`, each `rows` long: kinds, starts, ends, sizes, and maybe tags.
    """
    matcher = trace.scanner.matcher
    rows = trace.nodes + 1
    size = rows * (5 if has_fields else 4)
    if compiled and size <= _SLAB // 4:  # an array of its own would take longer than the parse
        if len(trace.slab) < size:
            trace.slab = zeros(_SLAB)
        cells, trace.slab = trace.slab[:size], trace.slab[size:]
        root = _fill(trace, cells, rows, root_kind, always_wrap)
        return store_of_block(vocabulary, matcher.text, matcher.filename, cells, rows, root)
    block = zeros(size)
    cells = block
    root = _fill(trace, cells, rows, root_kind, always_wrap)
    if root > min(rows // 2, _SPARE_ROWS) + rows // _SPARE_SHARE or not compiled:
        cells = trace.opened  # the block cannot shrink while it is viewed
        cells, rows, root = squeezed(block, rows, root), rows - root, 0
    return store_of_block(vocabulary, matcher.text, matcher.filename, cells, rows, root)


def _pull_inside(block: Ints, rows: int, node: int, stop: int, start: int) -> None:
    """Empty nodes lie at the end of the token before; those that lead a node move to its start."""
    while node < stop and block[2 * rows + node] == block[rows + node] < start:
        block[rows + node] = block[2 * rows + node] = start
        node += 1


def _sink(cells: Ints, opened: Ints, top: int, size: int, levels: int) -> None:
    """Move the top `size` cells of `opened` under so many levels, to end where the lowest does."""
    floor = top - size
    while levels:
        floor -= 3
        if not 0 <= floor < top:
            raise IndexError
        levels -= cells[opened[floor] + 2]
    cursor, end = opened[floor + 1], opened[floor + 2]
    for _ in range(size // 3):
        opener = opened[top - 3]
        for index in range(top - 1, floor + 2, -1):
            opened[index] = opened[index - 3]
        opened[floor], opened[floor + 1], opened[floor + 2] = opener, cursor, end


def _fill(trace: Trace, block: Ints, rows: int, root_kind: int, always_wrap: bool) -> int:
    """Write the nodes at the right of the columns. Gives the first of them.

    `opened` has, for each thing that is open: its instruction, the cursor and the end of its last
    token. `saved` holds two things: the callers that SAVE remembers for RESTORE, and the places to
    which BACK returns. They cannot be confused, as a LEAD's program has neither SAVE nor RESTORE.
    """
    cells, steps, count, opened = trace.arena.cells, trace.cells, trace.count, trace.opened
    starts, ends, sizes, tags = rows, 2 * rows, 3 * rows, 4 * rows
    cursor, has_fields = rows, len(block) > tags
    saved = trace.saved
    top = height = thread = 0
    trace.weight = 0
    start = end = trace.end

    while count:
        next_pause = count - _BETWEEN_PAUSES if count > _BETWEEN_PAUSES else 0
        count -= 1
        at = cells[steps[count] + PROGRAMS + thread]
        while True:
            operation = cells[at]
            while operation >= NODE:
                if top + 3 > len(opened):
                    opened = trace.opened = grown(opened, 2 * len(opened))
                opened[top] = at
                opened[top + 1] = cursor
                opened[top + 2] = end
                top += 3
                at += 3
                operation = cells[at]
            if operation == LEAF:
                count -= 2
                start = steps[count + 1]
                kind = cells[at + 1]
                if kind >= 0:
                    cursor = _less_one(cursor)
                    block[cursor] = kind
                    block[starts + cursor] = start
                    block[ends + cursor] = end
                    block[sizes + cursor] = 1
                    if has_fields:
                        block[tags + cursor] = cells[at + 2]
                end = steps[count]
                at += 3
                operation = cells[at]
            while operation == UNWIND:
                top = _less_one(top) - 2
                opener, mark = opened[top], opened[top + 1]
                finished = cells[opener]
                if cells[opener + 2]:
                    at += 3
                    operation = cells[at]
                if finished == COLLAPSE and cursor < mark == cursor + block[sizes + cursor]:
                    if has_fields:
                        block[tags + cursor] = 0
                elif finished <= ATOM:
                    if finished == ATOM:
                        cursor = mark
                    last = opened[top + 2]
                    first = start if start < last else last
                    if cursor < mark and block[starts + cursor] < first:
                        _pull_inside(block, rows, cursor, mark, first)
                    cursor = _less_one(cursor)
                    block[cursor] = cells[opener + 1]
                    block[starts + cursor] = first
                    block[ends + cursor] = last
                    block[sizes + cursor] = mark - cursor
                    if has_fields:
                        block[tags + cursor] = 0
                elif finished == TAG and has_fields:
                    child, tag = cursor, cells[opener + 1]
                    while child < mark:
                        own = block[tags + child]
                        block[tags + child] = _both_tags(trace, own, tag) if own else tag
                        child += block[sizes + child]
                elif finished == HIDE:
                    cursor = mark
                elif finished == LEAD:
                    if height == len(saved):
                        saved = trace.saved = grown(saved, 2 * height)
                    saved[height] = at
                    height += 1
                    at = cells[opener + 1]
                    operation = cells[at]
            if operation == DONE:
                thread = cells[at + 1]
                if count <= next_pause:
                    break
                count -= 1
                at = cells[steps[count] + PROGRAMS + thread]
            elif operation >= NODE or operation == LEAF:
                continue
            elif operation == SAVE:
                if height == len(saved):
                    saved = trace.saved = grown(saved, 2 * height)
                saved[height] = cells[at + 1]
                height += 1
                at += 3
            elif operation == RESTORE:
                height = _less_one(height)
                thread = saved[height]
                at = cells[cells[at + 1] + thread]
            elif operation == WEIGH:
                trace.weight += cells[at + 1]
                at += 3
            elif operation == SINK:
                _sink(cells, opened, top, 3 * cells[at + 1], cells[at + 2])
                at += 3
            else:
                assert operation == BACK
                height = _less_one(height)
                at = saved[height]
        if count:
            pause()

    if always_wrap or cursor == rows or block[cursor] == PLACEHOLDER:
        _pull_inside(block, rows, cursor, rows, start)
        cursor = _less_one(cursor)
        block[cursor], block[sizes + cursor] = root_kind, rows - cursor
        block[starts + cursor], block[ends + cursor] = start, trace.end
        if has_fields:
            block[tags + cursor] = 0
    return cursor


def _less_one(index: int) -> int:
    if not index:
        raise IndexError
    return index - 1


def _both_tags(trace: Trace, one: int, other: int) -> int:
    return trace.scanner.tables.programs.both_tags(one, other)
