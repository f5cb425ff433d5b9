"""The automata that the scanner asks: for every lexeme of some terminals, and for a pattern's."""

from __future__ import annotations

from typing import Any

from trail.limits import Limits
from trail.support.arena import Arena
from trail.support.bits import members
from trail.support.memo import Memo
from trail.tables.lexer.alphabet import CharClass
from trail.tables.lexer.dfa import Dfa
from trail.tables.lexer.fronts import Selection
from trail.tables.lexer.lexicon import Lexicon

DEAD = -1
UNCACHED = -2

Ending = tuple[tuple[int, bool, bool], ...]
"""The terminals that can end somewhere; for each, if it is reserved and if every lexeme counts."""


class Matches(Dfa):
    """Finds every lexeme of some terminals. A row starts with the number of its ending, or 0."""

    def __init__(self, lexicon: Lexicon, arena: Arena, limits: Limits) -> None:
        super().__init__(lexicon, arena, limits, UNCACHED)
        self.starts = Memo[int, int](lambda tried: self.row(lexicon.start(tried)))
        self.endings: list[Ending] = [()]
        self._numbers: dict[Ending, int] = {(): 0}

    def successor(self, key: Selection, char: CharClass | None) -> Selection | int:
        # An outline has done its work once it can end, and might run on for a long way.
        outlined = self._lexicon.ending(key)[0] & self._lexicon.foreign
        left = self._fronts.without(key, outlined) if outlined else key
        return (char and self._lexicon.advance(left, char)) or DEAD

    def _selection(self, key: Selection) -> Selection:
        return key

    def _mark(self, key: Selection) -> int:
        ending = self.ending(key)
        if ending not in self._numbers:
            self._numbers[ending] = len(self.endings)
            self.endings.append(ending)
        return self._numbers[ending]

    def dump(self) -> Any:
        return super().dump(), tuple(self.endings)

    def restore(self, dumped: Any) -> None:
        super().restore(dumped[0])
        self.endings[:] = dumped[1]
        self._numbers = {ending: number for number, ending in enumerate(self.endings)}

    def ending(self, key: Selection) -> Ending:
        ended, reserved = self._lexicon.ending(key)
        terminals = self._lexicon.terminals
        return tuple(
            (n, bool(reserved >> n & 1), terminals[n].lexing == "all") for n in members(ended)
        )


ENDED = -3


class Runs(Dfa):
    """Finds the lexeme of one ordered pattern, or answers UNCACHED if `regex` has to. A row starts
    with 1 if the lexeme so far ended before the character that led to it."""

    def __init__(self, lexicon: Lexicon, arena: Arena, limits: Limits) -> None:
        super().__init__(lexicon, arena, limits, UNCACHED)
        self.starts = Memo[int, int](lambda n: self.row((lexicon.start(1 << n), False)))

    def successor(
        self, key: tuple[Selection, bool], char: CharClass | None
    ) -> tuple[Selection, bool] | int:
        matched, refuted = self._fronts.settled(self._fronts.of(key[0]), char)
        if not matched | refuted:
            return UNCACHED
        onward = char and self._lexicon.advance(key[0], char)
        return (onward, bool(matched)) if onward else ENDED if matched else DEAD

    def _selection(self, key: tuple[Selection, bool]) -> Selection:
        return key[0]

    def _mark(self, key: tuple[Selection, bool]) -> int:
        return key[1]
