# cython: binding=False, auto_pickle=False
"""Automata over the alphabet's codes, as rows of the arena that are filled in on demand."""

from __future__ import annotations

from typing import Any

from trail.limits import Limits
from trail.support.arena import Arena
from trail.support.bits import members
from trail.support.memo import Memo
from trail.support.shelf import EMPTY, Shelf
from trail.tables import lexer
from trail.tables.lexer.alphabet import STOP, WIDE, CharClass
from trail.tables.lexer.fronts import Selection
from trail.tables.lexer.lexicon import Lexicon

Key = Any  # what a state is: hashable, and of each automaton's own kind

_STATE_COST = 25  # how much of `automaton_size` one state counts for, with a tenth of its labels
_MOST_WIDE_MOVES = 1 << 18
_CHARACTER_BITS = 21


class Dfa:
    """A cell is the next state's row, or a negative answer that ends the run, or 0 if unbuilt."""

    def __init__(self, lexicon: Lexicon, arena: Arena, limits: Limits, full: int) -> None:
        """`full` is the answer when there is no room for another state."""
        self._full = full
        self._shelf: Shelf | None = None
        self._fronts = lexicon.fronts
        self.keys = Memo[int, Key](self._shelved_key)
        self._lexicon = lexicon
        self._alphabet = lexicon.alphabet
        self._classes = lexicon.alphabet.classes  # with their contexts; none after the text
        self._arena = arena
        self.room = limits.automaton_size
        self._rows: dict[Key, int] = {}
        self._wide_moves: dict[int, int] = {}  # by row and character
        self._class_moves: dict[tuple[int, CharClass | None], int] = {}
        self._varied: set[int] = set()  # the rows in which wide characters differ

    def successor(self, key: Key, char: CharClass | None) -> Key | int:
        """The next state or the answer; there is no `char` at the end of the text."""
        raise NotImplementedError

    def _selection(self, key: Key) -> Selection:
        raise NotImplementedError

    def _mark(self, key: Key) -> int:
        """The first cell of a state's row."""
        return 0

    def _alike(self, key: Key, char: CharClass, found: Key | int) -> int:
        """The codes of ASCII that are sure to lead where this character does, as a mask."""
        return self._fronts.alike(char, self._fronts.of(self._selection(key)).litsets)

    def row(self, key: Key) -> int:
        with self._arena.lock:
            return self._known_row(key) or self._add_row(key)

    def _known_row(self, key: Key) -> int:
        row = self._rows.get(key, 0)
        if not row and self._shelf is not None and (row := self._shelf.row(key)):
            self.keys[row], self._rows[key] = key, row
        return row

    def _add_row(self, key: Key) -> int:
        row = self._arena.add([self._mark(key)], self._alphabet.width - 1)
        self.keys[row], self._rows[key] = key, row
        self.room -= _STATE_COST + len(self._selection(key)) // 10
        return row

    def _shelved_key(self, row: int) -> Any:
        return (self._shelf or Shelf()).key(row)

    def dump(self) -> Any:
        """What it takes, besides the arena, to go on building: for `restore`."""
        return (self._shelf or Shelf(EMPTY, lexer)).dump(self.keys.copy()), self.room

    def restore(self, dumped: Any) -> None:
        self._shelf, self.room = Shelf(dumped[0], lexer), dumped[1]

    def move(self, row: int, code: int, char: str) -> int:
        """Work out a cell that is still 0, and with it those of the row that are sure to agree."""
        if code != WIDE:
            return self._fill(row, code, self._classes.get(code))
        # Such a cell stays 0 if wide characters differ in this row, so this is asked for each.
        key = row << _CHARACTER_BITS | ord(char)
        cell = self._wide_moves.get(key)
        if cell is None:
            char_class = self._alphabet.classify(char)
            cell = self._class_moves.get((row, char_class)) or self._fill(row, code, char_class)
            if len(self._wide_moves) < _MOST_WIDE_MOVES:
                self._wide_moves[key] = cell
        return cell

    def _fill(self, row: int, code: int, char_class: CharClass | None) -> int:
        with self._arena.lock:
            key = self.keys[row]
            found = self.successor(key, char_class)
            if isinstance(found, int):
                cell = found
            else:
                cell = self._known_row(found) or (
                    self._add_row(found) if self.room > 0 else self._full
                )
            if char_class and code != WIDE:
                for each in members(self._alike(key, char_class, found)):
                    self._arena.cells[row + each] = cell
            elif code == STOP or (row not in self._varied and self._uniform(key, found)):
                self._arena.cells[row + code] = cell
            elif len(self._class_moves) < _MOST_WIDE_MOVES:
                self._varied.add(row)
                self._class_moves[row, char_class] = cell
            return cell

    def _uniform(self, key: Key, found: Key | int) -> bool:
        """Whether every character with the code WIDE leads to the same place, as in a string."""
        alphabet = self._alphabet
        extremes = [
            CharClass(litsets, word, white)
            for litsets in (alphabet.all_wide, alphabet.some_wide)
            for word, white in ((False, False), (False, True), (True, False))
        ]
        if not self._lexicon.monotone(self._selection(key)):
            return False
        return all(
            [self.successor(key, char) == found for char in [alphabet.question_mark, *extremes]]
        )
