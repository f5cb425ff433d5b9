# cython: boundscheck=False
"""The PEG machine's loop: one stack of calls and choices, a log of steps, and a sparse memo.

*Work* is counted in calls and turns of loops. A routine's result is remembered only if it took more
than a little work, and from then on counts as one call. So no routine does more than that little
twice at one position, which makes the time linear, with a fraction of a packrat parser's memo.

It is compiled with no checks on indexes. It makes room before each instruction, pops only what the
program has pushed, and gets its positions from the reader, which keeps them inside the text.
"""

from __future__ import annotations

from trail.runtime.lexer.scanner import Scanner
from trail.runtime.peg.log import REPEAT, Log
from trail.runtime.peg.reader import Reader
from trail.runtime.peg.tries import NO_TERMINAL, Tries
from trail.support.ints import scratch, zeros
from trail.support.pause import pause
from trail.tables.lexer.alphabet import STOP
from trail.tables.peg.instructions import (
    AGAIN,
    CALL,
    CHARACTER,
    CHOICE,
    COMMIT,
    DOUBTFUL,
    FAIL,
    FAILED,
    GUARD,
    INJECTED,
    INSIST,
    IS_LEAF,
    JUMP,
    LOOK,
    MARK,
    NOTED,
    QUIET,
    REJECT,
    RETURN,
    SWITCH,
    TAKE,
    TOKEN,
)
from trail.tables.peg.program import Program

LITTLE_WORK = 16
_BETWEEN_PAUSES = (1 << 18) - 1  # calls; all ones, as a division would be felt here

# A frame. A call's address is that of its CALL, negated; it keeps the work, and a choice the mode.
_ADDRESS, _END, _DEPTH, _LAST, _COUNT, _KEPT, _TRIES, _FRAME = range(8)
# An entry of the memo starts with the one before it at its position. A key is a routine and a mode.
_KEY, _NEW_END, _NEW_DEPTH, _NEW_LAST, _STOP, _ENTRY = 1, 5, 7, 8, 9, 10
_MODES = 2


class Attempt:
    """One match in progress: the machine's registers, while it is not running."""

    def __init__(self, machine: Machine, address: int, end: int, depth: int, last: int) -> None:
        self.address = address
        self.end, self.depth, self.last = end, depth, last  # the lexical state, as in a Trace
        self.start = self.count = machine.log.count  # its stretch of the log
        self.base = self.top = machine.top  # and of the stack
        self.tries_base = machine.tries.count  # and of the tries
        self.first_try = self.tries_base  # those before it have been forgotten
        self.mode = self.work = 0


class Machine:
    """Runs one program on one text. Attempts share the memo, and may nest."""

    def __init__(self, scanner: Scanner, program: Program, careful: bool) -> None:
        self.program = program
        self.careful = careful
        self.reader = Reader(scanner)
        self.nestings = zeros(len(scanner.terminals))
        for terminal in range(len(scanner.terminals) if scanner.line_break else 0):
            self.nestings[terminal] = scanner.terminals[terminal].nesting
        self.laid_out = scanner.line_break != 0
        self.log = Log(scanner.size // 2 + 64)
        self.tries = Tries(len(scanner.terminals))
        self.stack = zeros(32 * _FRAME)
        self.top = 0
        self.latest = scratch(scanner.size + 1)  # the entry of the memo, for each position
        self.memo = zeros(16 * _ENTRY)
        self.memo_size = _ENTRY
        self.little = LITTLE_WORK
        self.calls = 0

    def run(self, attempt: Attempt) -> int:
        """Gives an outcome. After WANTING and the sub-parse, call it again."""
        reader, log, code, codes = self.reader, self.log, self.program.code, self.reader.codes
        stack, cells, latest, tries = self.stack, log.cells, self.latest, self.tries
        address, end, depth, last = attempt.address, attempt.end, attempt.depth, attempt.last
        top, mode, work = attempt.top, attempt.mode, attempt.work
        careful, laid_out, little = self.careful, self.laid_out, self.little
        count = log.cut(attempt.count)
        text, start, upcoming = reader.scanner.text, 0, 0
        while True:
            # Each instruction continues the loop, unless it fails.
            operation = code[address]
            if operation <= GUARD:
                if not (code[address + 1] or laid_out):
                    start = end
                    upcoming = reader.code = codes[end]
                elif end == reader.gap_start and not laid_out:
                    start = reader.gap_stop
                    upcoming = reader.code = codes[start]
                else:
                    start = outcome = reader.start(end, depth, last, code[address + 1] != 0)
                    upcoming = reader.code
                    if outcome < 0:
                        break
                if operation == SWITCH:
                    address = code[address + 2 + upcoming]
                    continue

            # No instruction takes more than this room.
            if count + 8 > len(cells):
                log.grow(end / len(latest))
                cells = log.cells
            if top + _FRAME > len(stack):
                stack = self.stack = scratch(2 * len(stack), stack)

            if operation <= GUARD:
                if operation == GUARD:
                    if reader.openers & code[address + 2]:
                        outcome = reader.contest(self.program.guarded[code[address + 3]])
                        if outcome != start:  # a token may also have overruled the ignored text
                            outcome = outcome if outcome < 0 else DOUBTFUL
                            break
                    address += 4
                    continue
                if start >= reader.barrier:
                    outcome = DOUBTFUL
                    break
                if careful and mode != QUIET:
                    terminal = code[address + 2] if operation == TOKEN else NO_TERMINAL
                    tries.add(start, depth, last, terminal)
                if operation == TOKEN:
                    terminal, how = code[address + 2], code[address + 3]
                    if how == NOTED:
                        address += 6
                        continue
                    if how != CHARACTER:
                        outcome = reader.token(terminal, how, code[address + 4], start, depth, last)
                    elif upcoming > STOP and ord(text[start]) == code[address + 4]:
                        outcome = start + 1
                    else:
                        outcome = FAILED
                    if outcome >= 0:
                        if how == INJECTED:
                            start, last = reader.lexeme.start, reader.lexeme.last
                        elif laid_out:
                            depth += self.nestings[terminal]
                        if code[address + 5]:
                            cells[count] = code[address + 5]
                            cells[count + 1] = start
                            cells[count + 2] = end = outcome
                            count += 3
                        address += 6
                        continue
                    if outcome != FAILED:
                        break
            if operation == CALL:
                work += 1
                entry = latest[end]
                if entry:
                    entry = self._recall(entry, code[address + 1] * _MODES + mode, depth, last)
                if not entry:
                    stack[top + _ADDRESS] = -address
                    stack[top + _END] = end
                    stack[top + _DEPTH] = depth
                    stack[top + _LAST] = last
                    stack[top + _COUNT] = count
                    stack[top + _KEPT] = work
                    stack[top + _TRIES] = tries.count
                    top += _FRAME
                    if code[address + 2]:
                        cells[count] = code[address + 2]
                        count += 1
                    address = code[address + 1]
                    self.calls += 1
                    if not self.calls & _BETWEEN_PAUSES:
                        pause()
                    continue
                if careful:
                    tries.repeat(self.memo[entry + _TRIES])
                if self.memo[entry + _NEW_END] >= 0:
                    end = self.memo[entry + _NEW_END]
                    depth, last = self.memo[entry + _NEW_DEPTH], self.memo[entry + _NEW_LAST]
                    cells[count] = self.memo[entry + _COUNT]
                    cells[count + 1] = self.memo[entry + _STOP]
                    cells[count + 2] = REPEAT
                    count += 3
                    address += 3
                    continue
                if self.memo[entry + _NEW_END] == DOUBTFUL:
                    outcome = DOUBTFUL
                    break
            elif operation == RETURN:
                top -= _FRAME
                before = stack[top + _COUNT]
                alone = code[address + 2] != 0 and count == before + 4 and before >= log.floor
                if alone and cells[before + 1] & IS_LEAF and cells[count - 1] >= 0:
                    # The node would collapse to its token, so it need not be written at all.
                    cells[before] = cells[before + 1]
                    cells[before + 1] = cells[before + 2]
                    cells[before + 2] = cells[before + 3]
                    count -= 1
                elif code[address + 1]:
                    cells[count] = code[address + 1]
                    count += 1
                address = 3 - stack[top + _ADDRESS]
                if work - stack[top + _KEPT] > little:
                    work = stack[top + _KEPT]
                    self._remember(top, code[address - 2] * _MODES + mode, end, depth, last, count)
                    log.floor = max(log.floor, count)
                continue
            elif operation in (CHOICE, LOOK):
                stack[top + _END] = end
                stack[top + _DEPTH] = depth
                stack[top + _LAST] = last
                stack[top + _COUNT] = count
                stack[top + _KEPT] = mode
                if operation == CHOICE:
                    stack[top + _ADDRESS] = code[address + 1]
                    address += 2
                else:
                    stack[top + _ADDRESS] = code[address + 2]
                    end, mode = start, mode | code[address + 3]
                    address += 4
                top += _FRAME
                continue
            elif operation == COMMIT:
                top -= _FRAME
                address = code[address + 1]
                continue
            elif operation == JUMP:
                address = code[address + 1]
                continue
            elif operation == AGAIN:
                top -= _FRAME
                if end == stack[top + _END] and last == stack[top + _LAST]:
                    outcome = DOUBTFUL  # a function's empty token, which could come for ever
                    break
                work += 1
                is_time = latest[end] or work - stack[top - _FRAME + _KEPT] > little
                if careful and is_time:  # or a long loop's would pile up
                    tries.condense(stack[top - _FRAME + _TRIES])
                address = address + 2 if is_time else code[address + 1]
                continue
            elif operation == MARK:
                cells[count] = code[address + 1]
                count += 1
                address += 2
                continue
            elif operation == REJECT:
                top -= _FRAME
                mode = stack[top + _KEPT]
            elif operation == TAKE:
                before = top - _FRAME
                depth, mode = stack[before + _DEPTH], stack[before + _KEPT]
                start = reader.start(stack[before + _END], depth, last, code[address + 1] != 0)
                depth += self.nestings[code[address + 2]]
                if code[address + 3]:
                    count = log.cut(stack[before + _COUNT])
                    cells[count] = code[address + 3]
                    cells[count + 1] = start
                    cells[count + 2] = end
                    count += 3
                top = before
                address += 4
                continue
            elif operation == INSIST:
                mode, attempt.first_try = 0, tries.count
                address += 1
                continue
            elif operation > FAIL:
                outcome = code[address + 1]
                break

            # A failure: leave the calls, back to the last choice.
            top -= _FRAME
            while top >= attempt.base and stack[top + _ADDRESS] < 0:
                if work - stack[top + _KEPT] > little:
                    work = stack[top + _KEPT]
                    routine = code[1 - stack[top + _ADDRESS]]
                    self._remember(top, routine * _MODES + mode, FAILED, 0, 0, 0)
                top -= _FRAME
            if top < attempt.base:
                top, outcome = attempt.base, FAILED
                break
            address, end = stack[top + _ADDRESS], stack[top + _END]
            depth, last, mode = stack[top + _DEPTH], stack[top + _LAST], stack[top + _KEPT]
            count = log.cut(stack[top + _COUNT])

        attempt.address, attempt.end, attempt.depth, attempt.last = address, end, depth, last
        attempt.top, attempt.count, attempt.mode, attempt.work = top, count, mode, work
        self.top, log.count = top, count
        return outcome

    def release(self, attempt: Attempt, doubtful: bool) -> None:
        """Frees what a finished attempt had of the stack, the log and the tries. If it came to a
        doubt, so would each of the calls that it was in, and later attempts need not find out."""
        for frame in range(attempt.base, attempt.top if doubtful else 0, _FRAME):
            if self.stack[frame + _ADDRESS] < 0:
                routine = self.program.code[1 - self.stack[frame + _ADDRESS]]
                self._remember(frame, routine * _MODES, DOUBTFUL, 0, 0, 0)
        self.top, self.log.count = attempt.base, max(attempt.start, self.log.floor)
        self.tries.count = attempt.tries_base

    def _recall(self, entry: int, key: int, depth: int, last: int) -> int:
        while entry and not (
            self.memo[entry + _KEY] == key
            and self.memo[entry + _DEPTH] == depth
            and self.memo[entry + _LAST] == last
        ):
            entry = self.memo[entry]
        return entry

    def _remember(self, frame: int, key: int, end: int, depth: int, last: int, stop: int) -> None:
        entry = self.memo_size
        self.memo_size += _ENTRY
        if self.memo_size > len(self.memo):
            self.memo = scratch(2 * len(self.memo), self.memo)
        self.memo[entry] = self.latest[self.stack[frame + _END]]
        self.latest[self.stack[frame + _END]] = entry
        self.memo[entry + _KEY] = key
        self.memo[entry + _DEPTH] = self.stack[frame + _DEPTH]
        self.memo[entry + _LAST] = self.stack[frame + _LAST]
        self.memo[entry + _COUNT] = self.stack[frame + _COUNT]
        self.memo[entry + _NEW_END] = end
        self.memo[entry + _NEW_DEPTH] = depth
        self.memo[entry + _NEW_LAST] = last
        self.memo[entry + _STOP] = stop
        if self.careful and end != DOUBTFUL:
            self.memo[entry + _TRIES] = self.tries.keep(self.stack[frame + _TRIES])
