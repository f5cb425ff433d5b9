"""Automata over the alphabet's codes, as rows of the arena that are filled in on demand."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Generic, TypeVar

from trail.limits import Limits
from trail.support.arena import Arena
from trail.support.bits import members
from trail.support.memo import Memo
from trail.support.shelf import Shelf
from trail.tables import lexer
from trail.tables.lexer.alphabet import STOP, WIDE, CharClass
from trail.tables.lexer.lexicon import Lexicon, Selection

Key = TypeVar("Key", bound=Hashable)

_STATE_COST = 25  # how much of `automaton_size` one state counts for, with a tenth of its labels
_MOST_WIDE_MOVES = 1 << 18


class Dfa(Generic[Key]):
    """A cell is the next state's row, or a negative answer that ends the run, or 0 if unbuilt."""

    full: int  # the answer when there is no room for another state

    def __init__(self, lexicon: Lexicon, arena: Arena, limits: Limits) -> None:
        self._shelf = Shelf()
        self.keys = Memo[int, Key](self._shelved_key)
        self._lexicon = lexicon
        self._alphabet = lexicon.alphabet
        self._arena = arena
        self.room = limits.automaton_size
        self._rows: dict[Key, int] = {}
        self._wide_moves: dict[tuple[int, CharClass | None], int] = {}
        self._varied: set[int] = set()  # the rows in which wide characters differ

    def successor(self, key: Key, char: CharClass | None) -> Key | int:
        """The next state or the answer; there is no `char` at the end of the text."""
        raise NotImplementedError

    def _selection(self, key: Key) -> Selection:
        raise NotImplementedError

    def _mark(self, key: Key) -> int:
        """The first cell of a state's row."""
        return 0

    def _alike(self, key: Key, char: CharClass, found: Key | int) -> list[int]:
        """The codes of ASCII that are sure to lead where this character does."""
        return self._alphabet.alike(char, self._lexicon.litsets(self._selection(key)))

    def row(self, key: Key) -> int:
        with self._arena.lock:
            return self._known_row(key) or self._add_row(key)

    def _known_row(self, key: Key) -> int:
        row = self._rows.get(key, 0)
        if not row and (row := self._shelf.row(key)):
            self.keys[row], self._rows[key] = key, row
        return row

    def _add_row(self, key: Key) -> int:
        row = self._arena.add([self._mark(key)], self._alphabet.width - 1)
        self.keys[row], self._rows[key] = key, row
        self.room -= _STATE_COST + len(self._selection(key)) // 10
        return row

    def _shelved_key(self, row: int) -> Any:
        return self._shelf.key(row)

    def dump(self) -> Any:
        """What it takes, besides the arena, to go on building: for `restore`."""
        return self._shelf.dump(self.keys.copy()), self.room

    def restore(self, dumped: Any) -> None:
        self._shelf, self.room = Shelf(dumped[0], lexer), dumped[1]

    def move(self, row: int, code: int, char: str) -> int:
        """Work out a cell that is still 0, and with it those of the row that are sure to agree."""
        char_class = self._alphabet.class_of(code, char)
        if code == WIDE and (row, char_class) in self._wide_moves:
            return self._wide_moves[row, char_class]
        with self._arena.lock:
            key = self.keys[row]
            found = self.successor(key, char_class)
            if isinstance(found, int):
                cell = found
            else:
                cell = self._known_row(found) or (
                    self._add_row(found) if self.room > 0 else self.full
                )
            cells = self._arena.cells
            if char_class and code != WIDE:
                for each in self._alike(key, char_class, found):
                    cells[row + each] = cell
            elif code == STOP or (row not in self._varied and self._uniform(key, found)):
                cells[row + code] = cell
            elif len(self._wide_moves) < _MOST_WIDE_MOVES:
                self._varied.add(row)
                self._wide_moves[row, char_class] = cell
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
