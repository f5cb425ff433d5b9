"""The trace parser: one loop, an explicit stack, and one lookup for each step.

It builds no nodes. It writes down the steps it takes, each token's step after the end of the token
before and its own start, and MultiTrace reads them back. Every step can be undone, which is how the
fallback gets to start from a state with one thread.
"""

from __future__ import annotations

from trail.runtime.lexer.queue_cells import (
    COLUMN,
    INNER,
    NEXT,
    PREVIOUS,
    RESUME,
    START,
    STOP,
    TAKEN_AT,
)
from trail.runtime.lexer.scanner import Lexeme, Scanner
from trail.support.ints import grown, scratch, zeros
from trail.support.pause import pause
from trail.tables.lexer.token_dfa import BREAK, FIRST_COLUMN, SKIP, SLOW
from trail.tables.parser.steps import (
    ACCEPT,
    CONTESTED,
    FORK,
    FORMS,
    FRAME,
    JOIN,
    JOIN_MASK,
    JOINS,
    LEXER_AFTER_GAP,
    MEET,
    NARROW,
    NESTING,
    NODES,
    POP,
    PUSH,
    REDUCE,
    REFUSE,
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
        self.capacity = scanner.size // 2 + 64
        self.cells = scratch(self.capacity)
        self.count = 0
        self.stack = zeros(64)
        self.height = 0
        self.state = state
        self.end = 0  # of the last token
        self.depth = 0  # of brackets
        self.last = last  # injected token
        self.nodes = 0  # the most that MultiTrace will write
        self.fork = 0
        self.segments: list[Segment] = []
        self.guesses: list[int] = []  # the trace's length at each guess that still stands
        self.wary_until = scanner.size if scanner.partial else -1  # no guesses up to here

    def position(self) -> int:
        return max(self.end, self.queue.cells[self.last + RESUME])

    def run(self, wanted: int, start: int, position: int, injected: int) -> int:
        """Parse on, until ACCEPT, a FORK, or a token that the scanner has to look at: REFUSE.

        With a `wanted` column, first take that token, from `start` to `position`.

        Invariants:
        - `cells` is reloaded after each call that can build tables, which may replace the array.
        - `codes` ends in STOP, on which every row of the lexer stops: that bounds `position`.
        - The fields of `self` are stale until the loop ends, but for `last` and `guesses`.
        - The actions that take a token are the lowest, and POP is tested next as the commonest.
        """
        scanner, queue, overflow = self.scanner, self.queue, self.scanner.overflow
        cells, codes = self.arena.cells, scanner.matcher.codes
        misses_until = max(scanner.matcher.misses_until, scanner.diverted_until + 1)
        trace, count, stack, height = self.cells, self.count, self.stack, self.height
        state, end, depth, nodes = self.state, self.end, self.depth, self.nodes
        limit = min(self.capacity - 4, count + _BETWEEN_PAUSES)
        column = min(wanted, overflow)
        queued = 0 if column else queue.cells[self.last + NEXT]
        action = REFUSE
        while True:
            # Parse: take steps until one takes the token of this column, or none can.
            while column:
                if count > limit:
                    limit = self._make_room(count)
                    trace = self.cells
                step = cells[state + column]
                if step == 0:
                    step = self.steps.step(state, wanted if column == overflow else column)
                    cells = self.arena.cells
                    step = cells[state + column] or step
                action = cells[step]
                if action == NARROW and start <= self.wary_until:
                    step = cells[step + JOINS]
                    action = cells[step]
                if action <= PUSH:
                    if action == PUSH:
                        if height == len(stack):
                            stack = self.stack = grown(stack, 2 * height)
                        stack[height] = cells[step + FRAME]
                        height += 1
                    trace[count] = end
                    trace[count + 1] = start
                    trace[count + 2] = step
                    count += 3
                    state = cells[step + TARGET]
                    nodes += cells[step + NODES]
                    depth += cells[step + NESTING]
                    end = position
                    break
                if action == POP:
                    height -= 1
                    state = stack[height]
                elif action == NARROW:
                    self.guesses.append(count)
                    state, column = cells[step + TARGET], cells[step + FRAME]
                elif action == REDUCE:
                    if height == len(stack):
                        stack = self.stack = grown(stack, 2 * height)
                    stack[height] = state
                    height += 1 - cells[step + FRAME]
                    state = cells[stack[height - 1] + cells[step + TARGET]]
                    if state == 0:
                        state = self.steps.after_rule(stack[height - 1], step)  # type: ignore[attr-defined]
                        cells = self.arena.cells
                else:
                    if action == MEET:
                        meet, step = step, cells[step + JOINS + (stack[height - 1] & JOIN_MASK)]
                        while step and cells[step + FRAME] != stack[height - 1]:
                            step = cells[step + JOINS]
                        if step == 0:
                            step = self.steps.join(meet, stack[height - 1])
                            cells = self.arena.cells
                        action = cells[step]
                    if action != JOIN:
                        break
                    height -= 1
                    state = cells[step + TARGET]
                trace[count] = step
                count += 1
                nodes += cells[step + NODES]
            if column and action > PUSH:
                break

            # An injected token has been taken: note that for `undo`, and go on after it.
            if injected:
                queue.cells[injected + TAKEN_AT] = count
                queue.cells[injected + PREVIOUS] = self.last
                self.last = injected
                position, queued = queue.cells[injected + RESUME], queue.cells[injected + NEXT]
                injected = 0
            # Lex: skip ignored text and read one token, with a lookup for each character.
            if not queued:
                start = position
                row = cells[state]
                lex_action = cells[row + codes[position]] if position >= misses_until else SLOW
                while True:
                    while lex_action > 0:
                        row = lex_action
                        while lex_action == row:  # here a lookup need not wait for the one before
                            position += 1
                            lex_action = cells[row + codes[position]]
                    if lex_action <= -FIRST_COLUMN:
                        break
                    if lex_action == SKIP or (
                        lex_action == BREAK and depth > queue.base(self.last)
                    ):
                        start = position
                        row = cells[state + LEXER_AFTER_GAP]
                        lex_action = cells[row + codes[position]]
                    elif lex_action == 0:
                        char = scanner.text[position : position + 1]
                        lex_action = scanner.token_dfa.move(row, codes[position], char)
                        cells = self.arena.cells
                    else:
                        break
                column = -lex_action
                if FIRST_COLUMN <= column < overflow:
                    continue
                if column > overflow and start > self.wary_until and not cells[state + CONTESTED]:
                    self.guesses.append(count)
                    column -= overflow
                    continue
                if lex_action == BREAK:
                    queued = max(0, scanner.line(start, position, self.last))
            # The next token is a queued one. Record 0 has no column, and so leads to REFUSE.
            column = queue.cells[queued + COLUMN]
            plain = not (queue.cells[queued + INNER] or cells[state + FORMS])
            if position < misses_until or not (plain and FIRST_COLUMN <= column < overflow):
                action = REFUSE
                break
            injected, start, position = (
                queued,
                queue.cells[queued + START],
                queue.cells[queued + STOP],
            )

        self.count, self.height, self.state = count, height, state
        self.end, self.depth, self.nodes = end, depth, nodes
        if action == FORK:
            self.fork = step
        elif action == ACCEPT:
            self.write(step)
        return action

    def _make_room(self, count: int) -> int:
        pause()
        if count + 4 >= self.capacity:
            self.capacity *= 2
            self.cells = scratch(self.capacity, self.cells)
        return min(self.capacity - 4, count + _BETWEEN_PAUSES)

    def write(self, step: int) -> None:
        if self.count + 4 >= self.capacity:
            self._make_room(self.count)
        self.cells[self.count] = step
        self.count += 1
        self.nodes += self.arena.cells[step + NODES]

    def write_token(self, step: int, lexeme: Lexeme) -> None:
        if self.count + 4 >= self.capacity:
            self._make_room(self.count)
        self.cells[self.count] = self.end
        self.cells[self.count + 1] = lexeme.start
        self.count += 2
        self.end = lexeme.end
        self.write(step)

    def push(self, frame: int) -> None:
        if self.height == len(self.stack):
            self.stack = grown(self.stack, 2 * self.height)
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
