"""Which of the lexemes found at one position are kept: guards, priorities, then `%lexing`.

Only the order of the lengths matters, so the lexer's automaton can decide ahead of any text.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from trail.support.bits import bits, members
from trail.tables.nfa.labels import Labels


class Candidate(NamedTuple):
    terminal: int
    length: int
    comment: bool  # ignored, and not all white space


class Policy:
    def __init__(self, labels: Labels) -> None:
        self._terminals = labels.terminals
        self.kept: dict[tuple[int, ...], list[int]] = {}  # the scanner's answers, by its own key
        ids = labels.terminal_ids
        self._below = [{ids[key] for key in each.below} for each in labels.terminals]
        self._below_longest = [
            {ids[key] for key in each.below_longest} for each in labels.terminals
        ]
        self.overruling = bits(higher for below in self._below for higher in below)
        pairs = [
            (n, low | long)
            for n, (low, long) in enumerate(zip(self._below, self._below_longest, strict=True))
        ]
        self.prioritised_terminals = bits(
            each for n, above in pairs if above for each in (n, *above)
        )

    def unexpected_rivals(self, expected: int) -> int:
        """The other terminals whose lexeme, by a priority, could remove that of an expected one."""
        rivals = 0
        for terminal in members(self.prioritised_terminals):
            below = bits(self._below_longest[terminal])
            if expected >> terminal & 1:
                rivals |= below | bits(self._below[terminal])
            elif below & expected:  # under `<.` the lower one wins too, where it is longer
                rivals |= 1 << terminal
        return rivals & ~expected

    def keep(self, found: Sequence[Candidate], may_end: bool = False) -> list[Candidate]:
        """`may_end` says that the sub-parse in progress could end here."""
        left = self.prioritised(self.guarded(found, may_end))
        best: dict[tuple[str, int], tuple[int, int]] = {}
        contests = [self._contest(candidate) for candidate in left]
        for contest, standing in filter(None, contests):
            best[contest] = max(standing, best.get(contest, standing))
        return [
            candidate
            for candidate, entry in zip(left, contests, strict=True)
            if entry is None or best[entry[0]] == entry[1]
        ]

    def guarded(self, found: Sequence[Candidate], may_end: bool = False) -> list[Candidate]:
        """Those that no comment removes, and ANY only if nothing else can be done."""
        terminals = self._terminals
        comments = [c for c in found if c.comment and terminals[c.terminal].lexing != "all"]
        longest = max(comments, key=lambda comment: comment.length, default=Candidate(0, 0, False))
        weight = terminals[longest.terminal].weight
        rivalled = may_end or any(c.length and not terminals[c.terminal].weakest for c in found)
        return [
            candidate
            for candidate in found
            if (
                candidate.length >= longest.length
                or terminals[candidate.terminal].weight > weight
                or not terminals[candidate.terminal].comment_guard
            )
            and not (rivalled and terminals[candidate.terminal].weakest)
        ]

    def prioritised(self, found: list[Candidate]) -> list[Candidate]:
        longest: dict[int, int] = {}
        for terminal, length, _ in found:
            longest[terminal] = max(length, longest.get(terminal, 0))
        return [
            candidate
            for candidate in found
            if not any(self._yields(candidate, *rival) for rival in longest.items())
        ]

    def _yields(self, candidate: Candidate, rival: int, length: int) -> bool:
        terminal = candidate.terminal
        return (
            rival in self._below[terminal]
            or (rival in self._below_longest[terminal] and candidate.length <= length)
            or (terminal in self._below_longest[rival] and candidate.length < length)
        )

    def _contest(self, candidate: Candidate) -> tuple[tuple[str, int], tuple[int, int]] | None:
        """Among which lexemes only one is kept, and how this one stands among them."""
        terminal = self._terminals[candidate.terminal]
        if terminal.synthetic or terminal.lexing not in ("ranked", "longest"):
            return None
        among = candidate.length if terminal.lexing == "ranked" else -1
        return (terminal.language, among), (candidate.length, -terminal.rank)
