"""What the racers share: the queued tokens that they run on, and the log that they leave."""

from __future__ import annotations

from typing import Protocol

from trail.runtime.lexer.lattice import Lattice
from trail.runtime.lexer.queue_cells import NEXT, START, STOP
from trail.runtime.lexer.scanner import Scanner, new_lexeme
from trail.runtime.trace.recording import Segment, Trace
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END


class Racer(Protocol):
    first: int  # the queue's record that the tokens come after; 0 if they are not known
    log: list[int]  # the steps of its reading; negative if they take a token

    def search(self, work: int) -> bool:
        """Go on until it has used about as much time in all as this much of Earley's work takes.
        Whether it has found the reading."""


def queue_only_tokens(scanner: Scanner, lattice: Lattice) -> int:
    """Gives the record that they come after; 0 if the text can have other tokens too."""
    if (tokens := lattice.only_tokens()) is None:
        return 0
    first = last = scanner.queue.add(0, 0, 0, 0, 0)
    for terminal, start, end in [*tokens, (END, scanner.size, scanner.size)]:
        last = scanner.queue.add(last, FIRST_COLUMN + terminal, start, end, 0)
    return first


def write_log(racer: Racer, trace: Trace, first_state: int, cause: int) -> None:
    """Put the reading that it has found in the place of the trace, as one segment."""
    records, record = trace.queue.cells, racer.first
    trace.begin(first_state, record)
    segment = Segment(trace, 0)
    for step in racer.log:
        if step > 0:
            trace.write(step)
            continue
        record = records[record + NEXT]
        lexeme = new_lexeme(0, records[record + START], records[record + STOP], 0, record)
        trace.write_token(-step, lexeme)
        segment.tokens += 1
    segment.stop, segment.cause = trace.end, cause
    trace.end_segment(segment, [first_state], 0, record)
