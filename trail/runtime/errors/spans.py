"""Where the tokens of an unfinished trace lie. Knows nothing of their terminals."""

from __future__ import annotations

from trail.runtime.trace.recording import Trace
from trail.tables.parser.programs import DONE, LEAF
from trail.tables.parser.steps import PROGRAMS, PUSH, REPLAY


def token_spans(trace: Trace, floor: int) -> tuple[list[int], list[int]]:
    """The starts and the ends of the tokens that have text, from the position `floor` on."""
    cells, steps = trace.arena.cells, trace.cells
    count, end = trace.count, trace.end
    starts: list[int] = []
    ends: list[int] = []
    while count and end > floor:
        count -= 1
        step = steps[count]
        takes_token = cells[step] <= PUSH
        if cells[step] == REPLAY:
            at = cells[step + PROGRAMS]
            while cells[at] != DONE and cells[at] != LEAF:
                at += 3
            takes_token = cells[at] == LEAF
        if takes_token:
            count -= 2
            if steps[count + 1] < end:
                starts.append(steps[count + 1])
                ends.append(end)
            end = steps[count]
    starts.reverse()
    ends.reverse()
    return starts, ends


def among(text: str, starts: list[int], ends: list[int], words: dict[str, str]) -> list[int]:
    """The indexes of the spans whose text is one of the words."""
    found = []
    for index in range(len(starts)):
        start, end = starts[index], ends[index]
        if text[start:end] in words:
            found.append(index)
    return found
