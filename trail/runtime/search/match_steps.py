"""The steps of a match, and whether their lines and indentation are as the pattern has them."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from trail.runtime.search.pattern_lexing import Wording
from trail.tree.leaves import Leaves, has_break, indentation, line_start


class Step(NamedTuple):
    """A token or a hole of the pattern, by its offsets there, and the rows that it took."""

    start: int
    end: int
    rows: tuple[int, ...]

    def span(self, leaves: Leaves) -> tuple[int, int]:
        """Its offsets in the source. It must have taken something."""
        return leaves.span(self.rows[0], leaves.after(self.rows[-1]))

    def items(self, leaves: Leaves) -> list[int]:
        """The rows of a run. If it took one whole list or block, the rows inside that."""
        if len(self.rows) != 1:
            return list(self.rows)
        store, row = leaves.store, self.rows[0]
        if leaves.is_list(row):
            children = leaves.solid_children(row := leaves.innermost(row))
        elif store.starts[row] < self.span(leaves)[0]:  # a block starts with its line break
            return leaves.solid_children(row)
        else:
            return [row]
        items, pending = [], children[::-1]
        while pending:
            child = pending.pop()
            if store.kinds[child] == store.kinds[row] and leaves.is_list(child):
                pending += reversed(leaves.solid_children(child))
            else:
                items.append(child)
        return items

    def words(self, leaves: Leaves) -> list[str | int]:
        """The text of each solid leaf, and the kind of each line token between them."""
        if not self.rows:
            return []
        store, stop = leaves.store, leaves.after(self.rows[-1])
        return [
            store.text(row) if leaves.is_solid(row) else store.kinds[row]
            for row in range(leaves.next(self.rows[0], stop), leaves.previous(stop) + 1)
            if leaves.is_solid(row) or _is_line_token(leaves, row)
        ]


def _is_line_token(leaves: Leaves, row: int) -> bool:
    return leaves.store.vocabulary.names[leaves.store.kinds[row]] in leaves.line_kinds


def _line_ends(leaves: Leaves, before: int, after: int) -> bool:
    """Whether a line token breaks the line between these two nodes."""
    store = leaves.store
    rows = range(leaves.previous(leaves.after(before)) + 1, leaves.next(after, leaves.count))
    return any(
        _is_line_token(leaves, row) and has_break(store.source, store.starts[row], store.ends[row])
        for row in rows
    )


def lines_agree(wording: Wording, leaves: Leaves, steps: list[Step]) -> bool:
    """Where line breaks are tokens, the pattern must have them too. But a block may be on the line
    of its header in one, and below it in the other."""
    steps = [step for step in steps if step.rows]
    if not (steps and leaves.line_kinds):
        return bool(steps)
    text, source = wording.text, leaves.store.source
    start, end = leaves.span(steps[0].rows[0], leaves.after(steps[-1].rows[-1]))
    if "\n" not in text and not has_break(source, start, end):
        return True
    laid_out = wording.habits.tables.core.layout is not None

    def width(row: int) -> int:
        return len(indentation(source, leaves.span(row, leaves.after(row))[0]))

    blocks = [(0, width(steps[0].rows[0]))]  # their widths in the pattern, and in the source
    depth = 0
    for before, step in pairwise(steps):
        depth += leaves.nesting(before.rows[0]) if before.start not in wording.holes else 0
        line_break = text.find("\n", before.end, step.start)
        written = len(indentation(text, step.start))
        if not _line_ends(leaves, before.rows[-1], step.rows[0]):
            is_ignored = wording.skip[line_break] > line_break
            means_nothing = (depth > 0 or written > blocks[-1][0]) if laid_out else is_ignored
            if line_break >= 0 and not means_nothing:
                return False
        elif line_break < 0:
            if not (laid_out and width(step.rows[0]) > width(before.rows[0])):
                return False
        elif laid_out and not _enter(blocks, written, width(step.rows[0])):
            return False
    return not laid_out or all(_is_in_one_block(leaves, step.rows) for step in steps)


def _enter(blocks: list[tuple[int, int]], written: int, found: int) -> bool:
    """Go to a line with these widths. False if they put it in different blocks."""
    while written < blocks[-1][0]:
        blocks.pop()
    if written == blocks[-1][0]:
        return found == blocks[-1][1]
    blocks.append((written, found))
    return found > blocks[-2][1]


def _is_in_one_block(leaves: Leaves, rows: tuple[int, ...]) -> bool:
    """Or else the body of an `if` would run on into its `else`."""
    source, columns = leaves.store.source, set[int]()
    for before, row in pairwise(rows):
        if _line_ends(leaves, before, row):
            starts = (leaves.span(each, leaves.after(each))[0] for each in (rows[0], row))
            columns.update(start - line_start(source, start) for start in starts)
    return len(columns) < 2
