# cython: boundscheck=False
"""The trace parser: one loop, an explicit stack, and one lookup for each step. It builds no nodes.

Cython's checks on indexes would take a third of its time, so it is compiled without them. It
reads where the tables point, and checks for room before it writes.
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
from trail.runtime.trace.recording import Trace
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
    TARGET,
)


def run(trace: Trace, wanted: int, start: int, position: int, injected: int) -> int:
    """Parse on, until ACCEPT, a FORK, or a token that the scanner has to look at: REFUSE.

    With a `wanted` column, first take that token, from `start` to `position`.

    Invariants:
    - `cells` is reloaded after each call that can build tables, which may replace the array.
    - `codes` ends in STOP, on which every row of the lexer stops: that bounds `position`.
    - The fields of `trace` are stale until the loop ends, but for `last` and `guesses`.
    - Each turn writes at most three cells, and `count` is checked against `limit` before it.
    - The actions that take a token are the lowest, and POP is tested next as the commonest.
    """
    scanner, queue, overflow = trace.scanner, trace.queue, trace.scanner.overflow
    cells, codes = trace.arena.cells, scanner.matcher.codes
    misses_until = max(scanner.matcher.misses_until, scanner.diverted_until + 1)
    written, count, stack, height = trace.cells, trace.count, trace.stack, trace.height
    state, end, depth, nodes = trace.state, trace.end, trace.depth, trace.nodes
    limit = trace.room_until(count)
    column = min(wanted, overflow)
    queued = 0 if column else queue.cells[trace.last + NEXT]
    action = REFUSE
    while True:
        # Parse: take steps until one takes the token of this column, or none can.
        while column:
            if count > limit:
                limit = trace.make_room(count)
                written = trace.cells
            step = cells[state + column]
            if step == 0:
                step = trace.steps.step(state, wanted if column == overflow else column)
                cells = trace.arena.cells
                step = cells[state + column] or step
            action = cells[step]
            if action == NARROW and start <= trace.wary_until:
                step = cells[step + JOINS]
                action = cells[step]
            if action <= PUSH:
                if action == PUSH:
                    if height >= len(stack):
                        stack = trace.taller(height)
                    stack[height] = cells[step + FRAME]
                    height += 1
                written[count] = end
                written[count + 1] = start
                written[count + 2] = step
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
                trace.guesses.append(count)
                state, column = cells[step + TARGET], cells[step + FRAME]
            elif action == REDUCE:
                if height >= len(stack):
                    stack = trace.taller(height)
                stack[height] = state
                height += 1 - cells[step + FRAME]
                state = cells[stack[height - 1] + cells[step + TARGET]]
                if state == 0:
                    state = trace.steps.after_rule(stack[height - 1], step)  # type: ignore[attr-defined]
                    cells = trace.arena.cells
            else:
                if action == MEET:
                    meet, step = step, cells[step + JOINS + (stack[height - 1] & JOIN_MASK)]
                    while step and cells[step + FRAME] != stack[height - 1]:
                        step = cells[step + JOINS]
                    if step == 0:
                        step = trace.steps.join(meet, stack[height - 1])
                        cells = trace.arena.cells
                    action = cells[step]
                if action != JOIN:
                    break
                height -= 1
                state = cells[step + TARGET]
            written[count] = step
            count += 1
            nodes += cells[step + NODES]
        if column and action > PUSH:
            break

        # An injected token has been taken: note that for `undo`, and go on after it.
        if injected:
            queue.cells[injected + TAKEN_AT] = count
            queue.cells[injected + PREVIOUS] = trace.last
            trace.last = injected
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
                if lex_action == SKIP or (lex_action == BREAK and depth > queue.base(trace.last)):
                    start = position
                    row = cells[state + LEXER_AFTER_GAP]
                    lex_action = cells[row + codes[position]]
                elif lex_action == 0:
                    char = scanner.text[position : position + 1]
                    lex_action = scanner.lexer_rows.move(row, codes[position], char)
                    cells = trace.arena.cells
                else:
                    break
            column = -lex_action
            if FIRST_COLUMN <= column < overflow:
                continue
            if column > overflow and start > trace.wary_until and not cells[state + CONTESTED]:
                trace.guesses.append(count)
                column -= overflow
                continue
            if lex_action == BREAK:
                queued = max(0, scanner.line(start, position, trace.last))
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

    trace.count, trace.height, trace.state = count, height, state
    trace.end, trace.depth, trace.nodes = end, depth, nodes
    if action == FORK:
        trace.fork = step
    elif action == ACCEPT:
        trace.write(step)
    return action
