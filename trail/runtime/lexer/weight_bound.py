"""The most that any reading of a text could weigh, from its lexemes alone."""

from __future__ import annotations

from heapq import heappop, heappush

from trail.runtime.lexer.scanner import Scanner
from trail.tables.lexer.policy import Candidate
from trail.tables.lexer.token_dfa import FIRST_COLUMN, SKIP


def weight_bound(scanner: Scanner) -> int | None:
    """Goes through every way to cut the text up, whatever the rules expect, and adds up the badges.
    None if it cannot tell."""
    return _Cutter(scanner).bound()


class _Cutter:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        lexicon, policy = scanner.lexicon, scanner.tables.policy
        self._weights = lexicon.badges or {}
        self._tried = lexicon.classic & ~lexicon.injected
        # These give way only to a terminal that is expected, and here every terminal is.
        self._has_weakest = any(terminal.weakest for terminal in scanner.terminals)
        gives_way = self._has_weakest or policy.prioritised_terminals
        dfa = scanner.token_dfa
        self._row = dfa.slow_row if gives_way else dfa.starts[self._tried & ~lexicon.ignored][0]

    def bound(self) -> int | None:
        scanner, weights, text = self._scanner, self._weights, self._scanner.text
        columns = range(FIRST_COLUMN, scanner.overflow)
        bound = position = 0
        ahead = [0]
        while ahead:
            position = heappop(ahead)
            while ahead and ahead[0] == position:
                heappop(ahead)
            action = scanner.lex_action(self._row, position)
            if action == SKIP:
                heappush(ahead, scanner.stop)
            elif -action in columns and scanner.stop > position:
                heappush(ahead, scanner.stop)
                bound += max(
                    [weights.get(each, 0) for each in scanner.token_dfa.terminals(-action)]
                )
            elif (found := self._lexemes(position)) is None:
                return None
            else:
                bound += max([weights.get(each.terminal, 0) for each in found], default=0)
                for each in found:
                    heappush(ahead, position + each.length)
            if scanner.line_break and text[position : position + 1].isspace():
                heappush(ahead, position + 1)  # the offside rule reads indentation by itself
        return bound if position == len(text) else None

    def _lexemes(self, position: int) -> list[Candidate] | None:
        """All but those that a comment removes; None if some need a sub-parse."""
        scanner, text, terminals = self._scanner, self._scanner.text, self._scanner.terminals
        lexemes, sub_parsed = scanner.matcher.find(self._tried, position)
        if sub_parsed:
            return None
        found = [
            Candidate(n, end - position, terminals[n].ignored and not text[position:end].isspace())
            for n, end in lexemes
            if end > position
        ]
        return found if self._has_weakest else scanner.tables.policy.guarded(found)
