"""Puts the PEG machine to work on one text: on the whole of it, or on a sub-parse."""

from __future__ import annotations

from collections.abc import Callable, Generator

from trail.runtime.lexer.queue_cells import NEXT, RESUME
from trail.runtime.lexer.scanner import Lexeme, Scanner, Spot
from trail.runtime.peg.machine import Attempt, Machine
from trail.runtime.trace.recording import Trace
from trail.support.bits import bits
from trail.tables.peg.instructions import DOUBTFUL, MATCHED, WANTING

_CELL = 4  # bytes


class PegEngine:
    def __init__(self, scanner: Scanner) -> None:
        """The text is the whole input, and its tokens are the lexer's own."""
        self._scanner = scanner
        self._programs = scanner.tables.peg_programs
        self._most_cells = scanner.tables.limits.fallback_memory // _CELL
        self.doubts: list[tuple[int, str]] = []  # where it gave up, and in which rule
        self.next_patch: Callable[[int], int] | None = None
        """While an error is being mended: the first place from a position on at which the scanner
        changes or watches the tokens. What comes that far is left to Earley."""
        self._machine: Machine | None = None  # for sub-parses

    def forget(self) -> None:
        """The tokens have changed."""
        self._machine = None

    def parse(self, rule: int, trace: Trace, sub_parse: Callable[[], None]) -> bool | None:
        """Whether the text is a sentence; None if it cannot tell. If it is, the trace has it, and
        if not, the scanner has the error."""
        if rule not in self._programs[False].wholes:
            return None
        machine = Machine(self._scanner, self._programs[False], False)
        outcome, attempt = self._whole(machine, rule, trace.last, sub_parse)
        if outcome == MATCHED:
            written = machine.log.write(attempt.start, attempt.count, self._most_cells, trace)
            return written or None
        if outcome != DOUBTFUL:
            machine = Machine(self._scanner, self._programs[True], True)
            outcome, attempt = self._whole(machine, rule, trace.last, sub_parse)
        if outcome == DOUBTFUL:
            return None
        self._scanner.furthest = -1
        self._report(attempt, machine)
        return False

    def _whole(
        self, machine: Machine, rule: int, last: int, sub_parse: Callable[[], None]
    ) -> tuple[int, Attempt]:
        attempt = Attempt(machine, machine.program.wholes[rule], 0, 0, last)
        while (outcome := machine.run(attempt)) == WANTING:
            sub_parse()
        if outcome == DOUBTFUL:
            self.doubts.append((attempt.end, machine.program.rule_at(attempt.address)))
        return outcome, attempt

    def match(self, spot: Spot) -> Generator[None, None, tuple[int, Lexeme | None]]:
        """Does a sub-parse, and gives the outcome. DOUBTFUL leaves it to Earley. It yields where
        the scanner wants another sub-parse first."""
        scanner = self._scanner
        terminal, position, depth, last = spot
        known = scanner.terminals[terminal]
        if terminal not in self._programs[True].operands or not (known.synthetic or known.atomic):
            return DOUBTFUL, None
        machine = self._machine = self._machine or Machine(scanner, self._programs[True], True)
        barrier = self.next_patch(position) if self.next_patch else scanner.size + 1
        if barrier <= position or (scanner.queue.cells[last + NEXT] and not scanner.line_break):
            return DOUBTFUL, None
        while (start := machine.reader.start(position, depth, last, bool(known.skips))) == WANTING:
            yield
        if start < 0 or (known.skips and start != position):
            return DOUBTFUL, None  # a sub-parse starts with no ignored text, as the machine would

        attempt = Attempt(machine, machine.program.operands[terminal], position, depth, last)
        while True:
            machine.reader.barrier = barrier  # other attempts may have run meanwhile
            if (outcome := machine.run(attempt)) != WANTING:
                break
            yield
        lexeme = None
        if outcome == MATCHED:
            lexeme = self._lexeme(spot, attempt, machine)
            outcome = outcome if lexeme else DOUBTFUL
        if outcome != DOUBTFUL:
            self._report(attempt, machine)
        machine.release(attempt, outcome == DOUBTFUL)
        return outcome, lexeme

    def _lexeme(self, spot: Spot, attempt: Attempt, machine: Machine) -> Lexeme | None:
        scanner = self._scanner
        terminal, position, depth, _ = spot
        lexeme = scanner.lexeme(terminal, position, attempt.end, depth, attempt.last)
        lexeme.resume = max(attempt.end, scanner.queue.cells[attempt.last + RESUME])
        if scanner.terminals[terminal].synthetic:
            reading = machine.log.reading(attempt.start, attempt.count, self._most_cells)
            if reading is None:
                return None
            lexeme.depth, lexeme.inner = attempt.depth, len(scanner.readings)
            scanner.readings.append(reading)
        return lexeme

    def _report(self, attempt: Attempt, machine: Machine) -> None:
        furthest = machine.tries.furthest(attempt.first_try)
        if furthest is None:  # it has tried nothing aloud
            return
        scanner, state, expected = self._scanner, furthest[0], bits(furthest[1])
        scanner.note(state[0], expected)
        if scanner.line_break and expected:  # which tells it what the layout offers there
            scanner.select(expected, *state, None, False)
            scanner.wanted = None
