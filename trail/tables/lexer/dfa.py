"""Automata over the alphabet's codes, as rows of the arena that are filled in on demand."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Generic, TypeVar

from trail.limits import Limits
from trail.support.arena import Arena
from trail.support.bits import members
from trail.support.memo import Memo
from trail.tables.lexer.alphabet import STOP, WIDE, CharClass
from trail.tables.lexer.lexicon import Lexicon, Selection

Key = TypeVar("Key", bound=Hashable)

_STATE_COST = 25  # how much of `automaton_size` one state counts for, with a tenth of its labels
_MOST_WIDE_MOVES = 1 << 18


class Dfa(Generic[Key]):
    """A cell is the next state's row, or a negative answer that ends the run, or 0 if unbuilt."""

    full: int  # the answer when there is no room for another state

    def __init__(self, lexicon: Lexicon, arena: Arena, limits: Limits) -> None:
        self.keys: dict[int, Key] = {}
        self._lexicon = lexicon
        self._alphabet = lexicon.alphabet
        self._arena = arena
        self.room = limits.automaton_size
        self._rows: dict[Key, int] = {}
        self._wide_moves: dict[tuple[int, CharClass], int] = {}
        self._varied: set[int] = set()  # the rows in which wide characters differ

    def successor(self, key: Key, char: CharClass | None) -> Key | int:
        """The next state or the answer; there is no `char` at the end of the text."""
        raise NotImplementedError

    def _selection(self, key: Key) -> Selection:
        raise NotImplementedError

    def _mark(self, key: Key) -> int:
        """The first cell of a state's row."""
        return 0

    def row(self, key: Key) -> int:
        with self._arena.lock:
            if key not in self._rows:
                self._enter(self._arena.add([self._mark(key)], self._alphabet.width - 1), key)
            return self._rows[key]

    def _enter(self, row: int, key: Key) -> None:
        self.keys[row], self._rows[key] = key, row
        self.room -= _STATE_COST + len(self._selection(key)) // 10

    def dump(self) -> Any:
        """What it takes, besides the arena, to go on building: for `restore`."""
        return self.keys

    def restore(self, dumped: Any) -> None:
        for row, key in dumped.items():
            self._enter(row, key)

    def move(self, row: int, code: int, char: str) -> int:
        """Work out a cell that is still 0."""
        wide = (row, self._alphabet.classify(char)) if code == WIDE else None
        if wide in self._wide_moves:
            return self._wide_moves[wide]
        with self._arena.lock:
            key = self.keys[row]
            found = self.successor(key, None if code == STOP else self._alphabet.classify(char))
            if isinstance(found, int):
                cell = found
            else:
                cell = self.row(found) if found in self._rows or self.room > 0 else self.full
            if wide is None or (row not in self._varied and self._uniform(key, found)):
                self._arena.cells[row + code] = cell
            elif len(self._wide_moves) < _MOST_WIDE_MOVES:
                self._varied.add(row)
                self._wide_moves[wide] = cell
            return cell

    def _uniform(self, key: Key, found: Key | int) -> bool:
        """Whether every character with the code WIDE leads to the same place, as in a string."""
        alphabet = self._alphabet
        extremes = [
            CharClass(litsets, word, white)
            for litsets in (alphabet.all_wide, alphabet.some_wide)
            for word, white in ((False, False), (False, True), (True, False))
        ]
        return self._lexicon.monotone(self._selection(key)) and all(
            self.successor(key, char) == found for char in (alphabet.question_mark, *extremes)
        )


DEAD = -1
UNCACHED = -2

Ending = tuple[tuple[int, bool, bool], ...]
"""The terminals that can end somewhere; for each, if it is reserved and if every lexeme counts."""


class Matches(Dfa[Selection]):
    """Finds every lexeme of some terminals. A row starts with the number of its ending, or 0."""

    full = UNCACHED

    def __init__(self, lexicon: Lexicon, arena: Arena, limits: Limits) -> None:
        super().__init__(lexicon, arena, limits)
        self.starts = Memo[int, int](lambda tried: self.row(lexicon.start(tried)))
        self.endings: list[Ending] = [()]
        self._numbers: dict[Ending, int] = {(): 0}

    def successor(self, key: Selection, char: CharClass | None) -> Selection | int:
        # An outline has done its work once it can end, and might run on for a long way.
        outlined = self._lexicon.ending(key)[0] & self._lexicon.foreign
        left = self._lexicon.without(key, outlined) if outlined else key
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


class Runs(Dfa[tuple[Selection, bool]]):
    """Finds the lexeme of one ordered pattern, or answers UNCACHED if `regex` has to. A row starts
    with 1 if the lexeme so far ended before the character that led to it."""

    full = UNCACHED

    def __init__(self, lexicon: Lexicon, arena: Arena, limits: Limits) -> None:
        super().__init__(lexicon, arena, limits)
        self.starts = Memo[int, int](lambda n: self.row((lexicon.start(1 << n), False)))

    def successor(
        self, key: tuple[Selection, bool], char: CharClass | None
    ) -> tuple[Selection, bool] | int:
        matched, refuted = self._lexicon.settled(key[0], char)
        if not matched | refuted:
            return UNCACHED
        onward = char and self._lexicon.advance(key[0], char)
        return (onward, bool(matched)) if onward else ENDED if matched else DEAD

    def _selection(self, key: tuple[Selection, bool]) -> Selection:
        return key[0]

    def _mark(self, key: tuple[Selection, bool]) -> int:
        return key[1]
