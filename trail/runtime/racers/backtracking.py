"""The racer for `%prefer written`, where the first reading is the one that backtracking finds.

Stacks are numbered by their content, so it never tries the same stack twice at one token.
"""

from __future__ import annotations

from trail.runtime.lexer.queue_cells import COLUMN, INNER, NEXT
from trail.runtime.trace.recording import Trace
from trail.support.pause import pause
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END
from trail.tables.parser.branches import ASCEND, DESCEND, GO_ON, TAKE, Branch, Unordered

_BYTES_PER_NOTE = 250  # of `fallback_memory`, for a stack or a place that has been tried
_BRANCHES_PER_WORK = 2  # Earley has yet to choose among all that it finds, which takes longer
_BETWEEN_PAUSES = 1 << 16  # branches

_Retry = tuple[tuple[Branch, ...], int, int, int, int, int]


class Backtracker:
    def __init__(self, trace: Trace, rule: int, first: int) -> None:
        tables = trace.scanner.tables
        self.trace = trace
        self.first = first
        self.branches = tables.branches
        self.terminal_count = len(tables.labels.terminals)
        self.most_notes = tables.limits.fallback_memory // _BYTES_PER_NOTE
        self.spent = 0  # branches
        self.frames: list[tuple[int, int]] = [(0, 0)]  # by stack: the point that waits, the rest
        self.stacks: dict[tuple[int, int], int] = {}
        self.tried: set[tuple[int, int, int, int]] = set()
        self.log: list[int] = []
        # What is left to try: branches and the index of the next, with the state to try it in.
        entering = (GO_ON, 0, self.branches.start(rule), 0)
        self.retries: list[_Retry] = [((entering,), 0, trace.queue.cells[first + NEXT], 0, 0, 0)]
        self.gave_up = not (first and self.branches.usable)

    def search(self, work: int) -> bool:
        allowed = _BRANCHES_PER_WORK * work
        while self.retries and self.spent < allowed and not self.gave_up:
            try:
                if self._follow(min(allowed, self.spent + _BETWEEN_PAUSES)):
                    return True
                self.gave_up = len(self.tried) + len(self.stacks) > self.most_notes
            except Unordered:
                self.gave_up = True
            pause()
        return False

    def _follow(self, allowed: int) -> bool:
        """`fresh` counts the levels at the top that have no token yet. Two states that differ in it
        have the same future, but one may lie on the way to the other, and must not cut that off."""
        records, log, retries = self.trace.queue.cells, self.log, self.retries
        viable, resumed = self.branches.viable, self.branches.resumed
        repeatable = self.branches.repeatable
        branches: tuple[Branch, ...] = ()
        index = record = stack = fresh = 0
        while branches or retries:
            if not branches:
                branches, index, record, stack, fresh, length = retries.pop()
                del log[length:]
            if self.spent >= allowed:
                retries.append((branches, index, record, stack, fresh, len(log)))
                break
            self.spent += 1
            if index + 1 < len(branches):
                retries.append((branches, index + 1, record, stack, fresh, len(log)))
            action, step, point, waiting = branches[index]
            if action == TAKE:
                if records[record + COLUMN] == FIRST_COLUMN + END:
                    return True
                step, record, fresh = -step, records[record + NEXT], 0
            elif action == DESCEND:
                stack, fresh = self._pushed(waiting, stack), fresh + 1
            elif action == ASCEND:
                waiting, stack = self.frames[stack]
                step, point = resumed[waiting, point]
                fresh = max(fresh - 1, 0)
            if step:
                log.append(step)

            terminal = records[record + COLUMN] - FIRST_COLUMN
            if records[record + INNER] or not 0 <= terminal < self.terminal_count:
                raise Unordered
            branches, index = viable[point, terminal], 0
            if len(branches) > 1 or repeatable[point]:
                size = len(self.tried)
                self.tried.add((point, record, stack, fresh))
                if len(self.tried) == size:
                    branches = ()
        return False

    def _pushed(self, waiting: int, below: int) -> int:
        frame = waiting, below
        stack = self.stacks.setdefault(frame, len(self.frames))
        if stack == len(self.frames):
            self.frames.append(frame)
        return stack
