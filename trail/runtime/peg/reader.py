"""Reads one terminal at a time for the PEG machine, and the ignored text before it.

The lexer's automata answer most questions, and the scanner the rest. An answer is a position, or
one of the machine's negative outcomes.
"""

from __future__ import annotations

from trail.runtime.lexer.queue_cells import NEXT, RESUME
from trail.runtime.lexer.scanner import Lexeme, Scanner, new_lexeme
from trail.support.ints import ints
from trail.tables.lexer.alphabet import WIDE, is_word
from trail.tables.lexer.matches import ENDED, UNCACHED
from trail.tables.lexer.token_dfa import BREAK, FIRST_COLUMN, NOTHING, SKIP
from trail.tables.nfa.labels import END
from trail.tables.peg.instructions import (
    DOUBTFUL,
    FAILED,
    INJECTED,
    KEYWORD,
    MOST_OPENERS,
    PATTERN,
    PREFIX,
    QUEUED,
    RESERVING,
    WANTING,
)

_READINGS = 16  # of each character, on average, before long runs of an automaton are remembered
_BETWEEN_NOTES = 32  # characters
_UNDECIDED = -9
_OPENER_BITS = ints([1 << code % MOST_OPENERS for code in range(256)])


class Reader:
    def __init__(self, scanner: Scanner) -> None:
        tables = scanner.tables
        self.scanner = scanner
        self.arena = scanner.arena
        self.codes = scanner.matcher.codes
        self.matches, self.runs = tables.matches, tables.runs
        self.gap_row = tables.token_dfa.starts[1 << END][0]
        self.ignored_row = tables.matches.starts[tables.lexicon.skips[END]]
        self.allowance = _READINGS * (scanner.size + _BETWEEN_NOTES)
        self.notes: dict[tuple[int, int], tuple[int, int]] = {}  # by row and position
        self.mark = 0  # of the row in which the last run's lexeme ended
        self.lexeme = new_lexeme(END, 0, 0, 0, 0)  # the last that the scanner gave
        # The last gap: where it starts and stops, the codes that its pieces start with, and
        # whether it was in brackets, and stopped at a line break.
        self.gap_start, self.gap_stop, self.openers = -1, 0, 0
        self.opener_bits = _OPENER_BITS
        self.bracketed = self.broken = False
        self.code = 0
        self.barrier = scanner.size + 1  # from here on, the tokens may not be those of the text

    def start(self, end: int, depth: int, last: int, skips: bool) -> int:
        """Where the token after the one with this end would start. Sets `code`."""
        scanner = self.scanner
        if scanner.line_break:
            end = max(end, scanner.queue.cells[last + RESUME])
            if scanner.queue.cells[last + NEXT]:
                self.gap_start, self.openers, self.code = -1, 0, QUEUED
                return end
        if not skips:
            self.code = self.codes[end]
            return end
        if end != self.gap_start or self.bracketed != (depth > 0):
            stop = self._gap(end, depth > 0)
            if stop < 0:
                self.gap_start = -1
                return stop
            self.gap_start, self.gap_stop, self.bracketed = end, stop, depth > 0
        self.code = QUEUED if self.broken else self.codes[self.gap_stop]
        return self.gap_stop

    def _gap(self, position: int, bracketed: bool) -> int:
        scanner = self.scanner
        self.openers, self.broken = 0, False
        while True:
            stop, action = position, self.arena.cells[self.gap_row + self.codes[position]]
            while action > 0 and position >= scanner.matcher.misses_until:
                stop += 1
                action = self.arena.cells[action + self.codes[stop]]
            if action >= 0:
                action = scanner.lex_action(self.gap_row, position)
                stop = scanner.stop
            if action == NOTHING or action == -FIRST_COLUMN - END:
                break
            self.openers |= self.opener_bits[self.codes[position]]
            if action == SKIP or (action == BREAK and bracketed):
                position = stop
            elif action == BREAK:
                self.broken = True
                break
            elif self._longest(self.ignored_row, position, False) == FAILED:
                break
            else:
                position = self._cross(position, bracketed, 0)
                break
        if scanner.line_break and position == scanner.size and not bracketed:
            self.broken = True
        return position

    def contest(self, terminals: int) -> int:
        """Crosses the last gap again: DOUBTFUL if one of the terminals stands inside it."""
        scanner, position = self.scanner, self.gap_start
        row = scanner.token_dfa.starts[terminals][0]
        while position < self.gap_stop and scanner.lex_action(row, position) == SKIP:
            position = scanner.stop
        if position == self.gap_stop and not self.broken:
            return position
        return self._cross(position, self.bracketed, terminals)

    def _cross(self, start: int, bracketed: bool, rivals: int) -> int:
        """Where the ignored text ends, if it does so at one place however it is cut up."""
        pending, seen, stops = [start], {start}, set()
        while pending:
            position = pending.pop()
            found = self._select(rivals | 1 << END, position, 1, 0)
            if found is None:
                return WANTING
            gaps = [lexeme for lexeme in found if lexeme.ignored]
            if gaps and len(gaps) < len(found):
                return DOUBTFUL
            if gaps:
                self.openers |= self.opener_bits[self.codes[position]]
            else:
                stops.add(position)
            for lexeme in gaps:
                if lexeme.terminal == self.scanner.line_break and not bracketed:
                    self.broken = True
                    stops.add(position)
                elif lexeme.end not in seen:
                    seen.add(lexeme.end)
                    pending.append(lexeme.end)
        return stops.pop() if len(stops) == 1 else DOUBTFUL

    def token(self, terminal: int, how: int, row: int, start: int, depth: int, last: int) -> int:
        """Where the terminal's lexeme ends. If it is INJECTED, `lexeme` has the rest."""
        if self.code == QUEUED and how != INJECTED and terminal != END:
            return FAILED
        end = _UNDECIDED if how > PATTERN else self._longest(row, start, how == PATTERN)
        if end == _UNDECIDED:
            if how == INJECTED and self.code != QUEUED:
                return FAILED
            return self._scanned(terminal, start, depth, last)
        if end >= 0 and how in (KEYWORD, PREFIX):
            if self._is_word(end):
                return FAILED
            may_split = how == PREFIX or self.codes[end] == WIDE
            if may_split and self.scanner.matcher.splits_name(terminal, start, end):
                return FAILED
        if end >= 0 and how == RESERVING and self.matches.endings[self.mark][0][1]:
            return FAILED
        return end

    def _is_word(self, position: int) -> bool:
        if position == self.scanner.size:
            return False
        char = self.scanner.text[position]
        if char >= "\x80":
            return is_word(char)
        return "a" <= char <= "z" or "A" <= char <= "Z" or "0" <= char <= "9" or char == "_"

    def _scanned(self, terminal: int, start: int, depth: int, last: int) -> int:
        found = self._select(1 << terminal, start, depth, last)
        if found is None:
            return WANTING
        end = FAILED
        for lexeme in found:
            if lexeme.terminal == terminal and lexeme.end > end:
                self.lexeme, end = lexeme, lexeme.end
        return end

    def _select(self, expected: int, position: int, depth: int, last: int) -> list[Lexeme] | None:
        """Asks the scanner, without its taking this for how far a reading has come."""
        scanner = self.scanner
        furthest, wanted, injected = (
            scanner.furthest,
            scanner.furthest_expected,
            scanner.furthest_injected,
        )
        found = scanner.select(expected, position, depth, last, None, False)
        scanner.furthest, scanner.furthest_expected = furthest, wanted
        scanner.furthest_injected = injected
        return found

    def _longest(self, row: int, start: int, ordered: bool) -> int:
        """Runs `matches`, or `runs` if the pattern is `ordered`: that knows of an end one
        character later. A PEG can try a long token at every position, so once the text has been
        read many times over, runs leave notes of their outcome for those that come after."""
        arena = self.arena  # when compiled, a local name for an array costs more than a short run
        position, end, mark = start, FAILED, 0
        noting = self.allowance < 0
        passed = None
        while row > 0:
            if arena.cells[row]:
                end, mark = position - ordered, arena.cells[row]
            if noting and position % _BETWEEN_NOTES == 0 and position > start:
                if (row, position) in self.notes:
                    if self.notes[row, position][0] != FAILED:
                        end, mark = self.notes[row, position]
                    break
                passed = passed or []
                passed.append((row, position))
            code = self.codes[position]
            onward = arena.cells[row + code]
            if onward == 0:
                char = self.scanner.text[position : position + 1]
                onward = (self.runs if ordered else self.matches).move(row, code, char)
            row = onward
            position += 1
        if row == UNCACHED:
            return _UNDECIDED
        if position > self.scanner.size:
            self.scanner.matcher.unfinished = min(self.scanner.matcher.unfinished, start)
        if row == ENDED:
            end = position - 1
        if passed is not None:
            for place in passed:
                self.notes[place] = end if end >= place[1] else FAILED, mark
        if position - start > _BETWEEN_NOTES:
            self.allowance -= position - start
        self.mark = mark
        return end
