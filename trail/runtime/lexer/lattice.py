"""Every way to cut a text into tokens of which each may follow the one before, with no stack.

All readings are among these. So the lattice can show, in linear time, what holds for all of them:
that none gets past an error, that none weighs more than so much, or that all have the same tokens.
It is for grammars that allow guessing, in which ignored text may stand anywhere.
"""

from __future__ import annotations

from collections.abc import Iterator

from trail.runtime.lexer.scanner import Scanner
from trail.support.bits import bits, members
from trail.support.memo import Memo
from trail.tables.lexer.policy import Candidate
from trail.tables.lexer.token_dfa import BREAK, FIRST_COLUMN, SKIP
from trail.tables.nfa.labels import END

Edges = list[tuple[int, int]]  # the terminal and the end of each lexeme at one position

_GAP = -1  # in place of a terminal: ignored text


class Lattice:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._sequels = Memo(self._sequels_of)
        # These give way only to a terminal that is expected, and more is expected here.
        self._has_weakest = any(terminal.weakest for terminal in scanner.terminals)
        self._is_plain = not (self._has_weakest or scanner.tables.policy.prioritised_terminals)
        self._may_end = False  # whether the last walk came to the end, or could not tell
        self._is_whole = False  # whether it saw every lexeme

    def stops_by(self, position: int) -> bool:
        """Whether no reading can get past this position."""
        return all(each <= position for each, _ in self._walk()) and not self._may_end

    def weight_bound(self) -> int | None:
        """The most that a reading could weigh: all the badges. None if it cannot tell."""
        weights, bound = self._scanner.lexicon.badges or {}, 0
        for _, edges in self._walk():
            bound += max([weights.get(terminal, 0) for terminal, _ in edges], default=0)
        return bound if self._is_whole and self._may_end else None

    def only_tokens(self) -> list[tuple[int, int, int]] | None:
        """Their terminals, starts and ends, if there is just one way to cut the text up."""
        tokens = []
        for position, edges in self._walk():
            if len(edges) > 1:
                return None
            tokens += [(terminal, position, end) for terminal, end in edges if terminal != _GAP]
        return tokens if self._is_whole and self._may_end else None

    def _walk(self) -> Iterator[tuple[int, Edges]]:
        """From left to right, each position that can be reached."""
        lexicon, size = self._scanner.lexicon, self._scanner.size
        ahead = {0: lexicon.classic & ~lexicon.ignored | 1 << END}  # what may come there
        self._may_end = self._is_whole = False
        while ahead:
            position = min(ahead)
            allowed = ahead.pop(position)
            edges = self._edges(position, allowed)
            if edges is None:
                self._may_end = True
                return
            self._may_end = position == size and bool(allowed >> END & 1)
            yield position, edges
            for terminal, end in edges:
                onward = allowed if terminal == _GAP else self._sequels[terminal]
                ahead[end] = ahead.get(end, 0) | onward
        self._is_whole = True

    def _sequels_of(self, terminal: int) -> int:
        """The terminals that may follow, with any tokens of a layout between."""
        corners, injected = self._scanner.tables.corners, self._scanner.lexicon.injected
        found, pending = 0, [terminal]
        for each in pending:
            more = corners.followers[each] & corners.all_terminals & ~found
            found |= more
            pending += members(more & injected)
        return found

    def _edges(self, position: int, allowed: int) -> Edges | None:
        """None if some lexeme needs a sub-parse."""
        scanner = self._scanner
        gaps = []
        if scanner.line_break and scanner.text[position : position + 1].isspace():
            gaps.append((_GAP, position + 1))  # the offside rule reads indentation by itself
        if self._is_plain:
            action = scanner.lex_action(scanner.token_dfa.starts[allowed][0], position)
            if action in (SKIP, BREAK):
                return [*gaps, (_GAP, scanner.stop)]
            if FIRST_COLUMN <= -action < scanner.overflow and scanner.stop > position:
                return gaps + [(n, scanner.stop) for n in scanner.token_dfa.terminals(-action)]
        lexicon, text, terminals = scanner.lexicon, scanner.text, scanner.terminals
        tried = (lexicon.tried[allowed] | bits([scanner.line_break])) & ~lexicon.injected
        lexemes, sub_parsed = scanner.matcher.find(tried, position)
        if sub_parsed:
            return None
        found = [
            Candidate(n, end - position, terminals[n].ignored and not text[position:end].isspace())
            for n, end in lexemes
            if end > position
        ]
        if not self._has_weakest:
            found = scanner.tables.policy.guarded(found)
        return gaps + [
            (_GAP if terminals[n].ignored else n, position + size) for n, size, _ in found
        ]
