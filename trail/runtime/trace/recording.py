"""The trace: the steps that the parser has taken, and its stack after them.

Each token's step comes after the end of the token before and its own start, and MultiTrace reads
them back. Every step can be undone, which is how the fallback gets to start from a state with one
thread.
"""

from __future__ import annotations

from trail.runtime.lexer.queue_cells import (
    PREVIOUS,
    RESUME,
    TAKEN_AT,
)
from trail.runtime.lexer.scanner import Lexeme, Scanner
from trail.support.ints import Ints, grown, scratch, zeros
from trail.support.pause import pause
from trail.tables.parser.steps import (
    FRAME,
    JOIN,
    MEET,
    NARROW,
    NESTING,
    NODES,
    POP,
    PUSH,
    SOURCE,
    TARGET,
)

_BETWEEN_PAUSES = 1 << 16  # cells of trace


class Segment:
    """A part of the trace that the fallback writes, with what is needed to undo it."""

    def __init__(self, trace: Trace, height: int) -> None:
        """Begins at the trace's end, and leaves this much of the stack alone."""
        self.before = self.after = trace.count
        self.state, self.end, self.depth, self.last = (
            trace.state,
            trace.end,
            trace.depth,
            trace.last,
        )
        self.height, self.nodes = height, trace.nodes
        self.frames = tuple([trace.stack[each] for each in range(height, trace.height)])
        self.tokens = 0
        self.stop = 0  # where in the text it handed back
        self.cause = 0  # the FORK step, or 0 for a choice of tokens


class Trace:
    def __init__(self, scanner: Scanner, state: int, last: int) -> None:
        self.scanner = scanner
        self.queue = scanner.queue
        self.arena = scanner.arena
        self.steps = scanner.tables.steps
        self.weighs_guesses = scanner.tables.weighs_guesses
        self.weight = 0  # of the reading that MultiTrace last walked, if guesses need it
        self.capacity = 0
        self.stack = zeros(64)
        self.opened, self.saved = zeros(256), zeros(64)  # the stacks of MultiTrace
        self.slab = self.saved[:0]  # and what is left of its array for tiny trees
        self.segments: list[Segment] = []
        self.guesses: list[int] = []  # the trace's length at each guess that still stands
        self.begin(state, last)

    def begin(self, state: int, last: int) -> None:
        """Start afresh, on the text that the scanner has now."""
        size = self.scanner.size
        if self.capacity < size // 2 + 64:
            self.capacity = size // 2 + 64
            self.cells = scratch(self.capacity)
        self.count = self.height = 0
        self.state = state
        self.end = 0  # of the last token
        self.depth = 0  # of brackets
        self.last = last  # injected token
        self.nodes = 0  # the most that MultiTrace will write
        self.fork = 0
        if self.segments or self.guesses:
            self.segments.clear()
            self.guesses.clear()
        self.may_guess = not (self.scanner.partial or self.weighs_guesses)
        self.be_wary_until(-1)

    def be_wary_until(self, position: int) -> None:
        """Make no guesses up to here."""
        self.wary_until = position if self.may_guess else self.scanner.size

    def position(self) -> int:
        return max(self.end, self.queue.cells[self.last + RESUME])

    def make_room(self, count: int) -> int:
        pause()
        if count + 4 >= self.capacity:
            self.capacity *= 2
            self.cells = scratch(self.capacity, self.cells)
        return self.room_until(count)

    def room_until(self, count: int) -> int:
        """The length past which it is time to `make_room`."""
        return min(self.capacity - 4, count + _BETWEEN_PAUSES)

    def write(self, step: int) -> None:
        if self.count + 4 >= self.capacity:
            self.make_room(self.count)
        self.cells[self.count] = step
        self.count += 1
        self.nodes += self.arena.cells[step + NODES]

    def write_token(self, step: int, lexeme: Lexeme) -> None:
        if self.count + 4 >= self.capacity:
            self.make_room(self.count)
        self.cells[self.count] = self.end
        self.cells[self.count + 1] = lexeme.start
        self.count += 2
        self.end = lexeme.end
        self.write(step)

    def taller(self, height: int) -> Ints:
        """The stack, which is full at this height, with more room."""
        assert height == len(self.stack)
        self.stack = grown(self.stack, 2 * height)
        return self.stack

    def push(self, frame: int) -> None:
        if self.height == len(self.stack):
            self.taller(self.height)
        self.stack[self.height] = frame
        self.height += 1

    def end_segment(self, segment: Segment, states: list[int], depth: int, last: int) -> None:
        """The segment has been written. Go on in the last of these states; the others are the
        frames above the height that it left alone."""
        segment.after = self.count
        self.segments.append(segment)
        self.height = segment.height
        self.state = states.pop()
        for frame in states:
            self.push(frame)
        if last != self.last:
            self.queue.cells[last + TAKEN_AT] = 0  # `undo` takes it back with the whole segment
        self.depth, self.last = depth, last

    def after_segment(self, count: int) -> bool:
        if not self.segments:
            return False
        segment = self.segments[len(self.segments) - 1]
        return segment.after == count

    def undo(self) -> int:
        """Take back the last step or segment. Gives the height of the stack that it left alone."""
        if self.after_segment(self.count):
            segment = self.segments.pop()
            self.count, self.state, self.end = segment.before, segment.state, segment.end
            self.depth, self.last, self.height = segment.depth, segment.last, segment.height
            self.nodes = segment.nodes
            for frame in segment.frames:
                self.push(frame)
            return segment.height
        cells = self.arena.cells
        step = self.cells[self.count - 1]
        untouched = self.height
        if cells[step] <= PUSH:
            if self.queue.cells[self.last + TAKEN_AT] == self.count:
                self.last = self.queue.cells[self.last + PREVIOUS]
            self.count -= 2
            self.end = self.cells[self.count - 1]
            self.depth -= cells[step + NESTING]
            untouched = self.height = self.height - (cells[step] == PUSH)
        elif cells[step] != NARROW:
            self.push(self.state if cells[step] == POP else cells[step + FRAME])
        self.count -= 1
        self.nodes -= cells[step + NODES]
        self.state = cells[step + SOURCE]
        return untouched

    def undo_to(self, count: int) -> None:
        while self.count > count:
            self.undo()

    def ends_in_empty(self, position: int) -> bool:
        """Whether the last token is an empty one that the trace parser lexed at this position."""
        count = self.lexing_count()
        if (
            not count
            or self.after_segment(count)
            or self.queue.cells[self.last + TAKEN_AT] == count
        ):
            return False
        return self.cells[count - 2] == position

    def lexing_count(self) -> int:
        """The length right after the last token, before any frame was left for the next one."""
        cells, count = self.arena.cells, self.count
        while count and not self.after_segment(count) and cells[self.cells[count - 1]] > PUSH:
            count -= 1
        return count

    def lexing_state(self) -> int:
        count = self.lexing_count()
        return self.state if count == self.count else self.arena.cells[self.cells[count] + SOURCE]

    def peek(self, column: int) -> int:
        """The state that this token would lead to, without taking it; 0 if that is in doubt."""
        state, height = self.state, self.height
        while True:
            step = self.steps.step(state, column)
            if self.arena.cells[step] == MEET:
                step = self.steps.join(step, self.stack[height - 1])
            action = self.arena.cells[step]
            if action != POP and action != JOIN:
                return self.arena.cells[step + TARGET]
            height -= 1
            state = self.stack[height] if action == POP else self.arena.cells[step + TARGET]
