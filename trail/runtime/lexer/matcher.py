"""Finds the lexemes of some terminals at a position of one text. Selects none of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from trail.errors import GrammarError, Place
from trail.lowering.core import Declared, Irregular
from trail.support.ints import compiled
from trail.support.partial_match import looks_past_end
from trail.tables.lexer.alphabet import STOP, is_word
from trail.tables.lexer.fronts import Selection
from trail.tables.lexer.matches import ENDED, UNCACHED, Ending
from trail.tables.tables import Tables
from trail.tree.windows import ROOT

TerminalFunction = Callable[[str, int], int | Iterable[int] | None]

LONG_MISS = 32  # a run that fails after more characters than this is remembered, so many apart
_SHORT = 512  # characters


class Matcher:
    def __init__(
        self, tables: Tables, functions: Mapping[str, TerminalFunction], text: str, filename: str
    ) -> None:
        self.tables = tables
        self.arena = tables.arena
        self.lexicon = tables.lexicon
        self.dfa = tables.matches
        self.alphabet = alphabet = tables.lexicon.alphabet
        self.translation = alphabet.translation
        self.short_codes = bytearray(_SHORT)
        self.longest_short = _SHORT - 1 if compiled and not alphabet.has_contexts else 0
        self.functions = functions
        # Reps, "Maximal-munch tokenization in linear time": never fail the same way twice.
        self.hopeless: set[tuple[int, int]] = set()
        self.read(text, filename)

    def read(self, text: str, filename: str) -> None:
        """Turn to another text."""
        self.text = text
        self.filename = filename
        if len(text) > self.longest_short:
            self.codes: bytes | bytearray = self.alphabet.encode(text)
        else:  # the same, but setting up would take longer than a compiled loop does
            for index, char in enumerate(text):
                self.short_codes[index] = self.translation[min(ord(char), 0xFF)]
            self.short_codes[len(text)] = STOP
            self.codes = self.short_codes
        self.misses_until = 0
        self.first_miss: tuple[int, int] | None = None  # its start and its last row, for `explain`
        if self.hopeless:
            self.hopeless.clear()
        self.unfinished = len(text)  # the first start of a match that ran into the end of the text

    def find(self, tried: int, start: int) -> tuple[list[tuple[int, int]], list[int]]:
        """The lexemes as (terminal, end), and the sub-parsed terminals that have a chance."""
        ends: dict[int, list[int]] = {}
        endings = self._run(self.dfa.starts[tried], start)
        for ending, low, high in self._simulate(tried, start) if endings is None else endings:
            for terminal, reserved, every in ending:
                if not every:
                    ends[terminal] = [] if reserved else [high]
                elif not reserved:
                    ends.setdefault(terminal, []).extend(range(low, high + 1))
        found: list[tuple[int, int]] = []
        hopeful: list[int] = []
        lexicon = self.lexicon
        for terminal, positions in ends.items():
            if terminal in lexicon.sub_parsed:
                hopeful.append(terminal)
                continue
            if terminal in lexicon.called:
                positions = self._call(terminal, start)
            for end in positions:
                if terminal in lexicon.keywords and is_word(self.text[end : end + 1]):
                    continue
                if not (terminal in lexicon.reserving and self.splits_name(terminal, start, end)):
                    found.append((terminal, end))
        return found, hopeful

    def splits_name(self, terminal: int, start: int, end: int) -> bool:
        """Whether the lexeme is a word reserved by a terminal that has a longer lexeme here."""
        lexicon = self.lexicon
        if terminal not in lexicon.reserving or end == len(self.text):
            return False
        if not lexicon.may_split(1 << terminal, lexicon.alphabet.classify(self.text[end])):
            return False
        names = self.find(lexicon.reserving[terminal], start)[0]
        return max([stop for _, stop in names], default=0) > end

    def _run(self, row: int, position: int) -> list[tuple[Ending, int, int]] | None:
        """The ranges of positions at which the same terminals can end; None if over budget."""
        cells, codes, endings = self.arena.cells, self.codes, self.dfa.endings
        found = []
        ending = low = 0
        start = high = position
        high_row = last_row = row
        while row > 0:
            last_row = row
            if cells[row]:
                if cells[row] != ending or high + 1 != position:
                    if ending:
                        found.append((endings[ending], low, high))
                    ending, low = cells[row], position
                high, high_row = position, row
            elif position < self.misses_until and (row, position) in self.hopeless:
                break
            onward = cells[row + codes[position]]
            if onward == 0:
                onward = self.dfa.move(row, codes[position], self.text[position : position + 1])
                cells = self.arena.cells
            row = onward
            position += 1
        if row == UNCACHED:
            return None
        self._note_reach(start, position)
        if ending:
            found.append((endings[ending], low, high))
        if position - high > LONG_MISS:
            self._remember(high_row, high, position - 1)
            self.first_miss = self.first_miss or (start, last_row)
        return found

    def _note_reach(self, start: int, stop: int) -> None:
        if stop > len(self.text):
            self.unfinished = min(self.unfinished, start)

    def _remember(self, row: int, position: int, stop: int) -> None:
        self.misses_until = max(self.misses_until, stop)
        while position < stop and row > 0:
            code = self.codes[position]
            row = self.arena.cells[row + code] or self.dfa.move(row, code, self.text[position])
            position += 1
            if position % LONG_MISS == 0:
                self.hopeless.add((row, position))

    def _simulate(self, tried: int, position: int) -> list[tuple[Ending, int, int]]:
        """As `_run`, on the NFA itself: slow, but it needs no states."""
        found, start = [], position
        selection: Selection | int = self.lexicon.start(tried)
        while isinstance(selection, frozenset):
            found.append((self.dfa.ending(selection), position, position))
            char = self.text[position : position + 1]
            char_class = self.lexicon.alphabet.classify(char) if char else None
            selection = self.dfa.successor(selection, char_class)
            position += 1
        self._note_reach(start, position)
        return found

    def _call(self, terminal: int, start: int) -> list[int]:
        known = self.lexicon.terminals[terminal]
        if isinstance(known.matcher, Irregular):
            ends = self._match_pattern(terminal, start)
        else:
            assert isinstance(known.matcher, Declared)
            ends = self._ask_function(known.matcher.name, start)
        if known.lexing != "all":
            ends = ends[len(ends) - 1 :]
        if known.reserved:
            return [
                end for end in ends if not self.lexicon.reserves(terminal, self.text[start:end])
            ]
        return ends

    def _match_pattern(self, terminal: int, start: int) -> list[int]:
        runs = self.tables.runs
        row, position, end = runs.starts[terminal], start, -1
        while row > 0:
            code = self.codes[position]
            row = self.arena.cells[row + code] or runs.move(
                row, code, self.text[position : position + 1]
            )
            if row == ENDED or (row > 0 and self.arena.cells[row]):
                end = position
            position += 1
        if row == UNCACHED:
            return self._ask_regex(terminal, start)
        self._note_reach(start, position)
        return [end] if end >= 0 else []

    def _ask_regex(self, terminal: int, start: int) -> list[int]:
        limits = self.tables.limits
        try:
            pattern = self.lexicon.patterns[terminal]
            match = pattern.match(self.text, start, timeout=limits.pattern_seconds)
            is_window = self.tables.core.start == ROOT  # only a stream has use for a second run
            if is_window and looks_past_end(pattern, self.text, start, limits.pattern_seconds):
                self._note_reach(start, len(self.text) + 1)
        except TimeoutError:
            cause = f"matching {self.lexicon.terminals[terminal].kind} takes too long"
            raise limits.exceeded("pattern_seconds", cause, self.place(start)) from None
        return [match.end()] if match else []

    def _ask_function(self, name: str, start: int) -> list[int]:
        answer = self.functions[name](self.text, start)
        ends = [] if answer is None else list(answer) if isinstance(answer, Iterable) else [answer]
        for end in ends:
            if type(end) is not int or not start <= end <= len(self.text):
                message = (
                    f"the function for {name} gave {end!r}; it must give None, or the offset "
                    f"(or offsets) at which the token ends, here from {start} to {len(self.text)}"
                )
                raise GrammarError(message, self.place(start))
        return sorted(set(ends))

    def place(self, position: int) -> Place:
        return Place.at(self.text, position, self.filename)
