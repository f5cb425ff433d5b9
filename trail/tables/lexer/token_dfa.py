# cython: wraparound=True, binding=False, auto_pickle=False
"""The lexer's fast automaton: it reads a token and selects it, with one lookup a character.

A state remembers the shorter lexemes that still matter, so the cell at which a run stops can hold
its *action*, with the guards, priorities and policy applied: a column of the parser's rows, SKIP
or BREAK. A column that is the best of several lexemes, and so a guess, has `overflow` added to it.
Whatever is not that simple is SLOW, and the scanner looks again.

A column stands for all the terminals that one lexeme is, such as a soft keyword and a name; the
parser's threads then decide between them.
"""

from __future__ import annotations

from itertools import takewhile
from typing import Any

from trail.limits import Limits
from trail.support.arena import Arena
from trail.support.bits import bits, members
from trail.support.memo import Memo
from trail.tables.lexer.alphabet import CharClass
from trail.tables.lexer.dfa import Dfa
from trail.tables.lexer.fronts import Front, Selection
from trail.tables.lexer.lexicon import Lexicon
from trail.tables.lexer.policy import Candidate, Policy
from trail.tables.nfa.labels import END

SKIP = -1  # ignored text
BREAK = -2  # a layout's line break
SLOW = -3
NOTHING = -4  # no terminal starts with this character
FIRST_COLUMN = 5  # of the terminal 0; an action is the negative of a column

_MOST_LENGTHS = 4  # of the shorter lexemes that a state remembers
_SPARE_COLUMNS = 16

Shorter = tuple[tuple[int, bool], ...]


class LexState:
    """The state of a run: `shorter` has the terminals that ended earlier, a set for each length,
    and whether that lexeme was all white space. `blank` says that of the text so far."""

    def __init__(
        self,
        selection: Selection,
        shorter: Shorter = (),
        blank: bool = True,
        started: bool = False,
        may_stop: bool = False,
    ) -> None:
        self.selection = selection
        self.shorter = shorter
        self.blank = blank
        self.started = started
        self.may_stop = may_stop
        self.fields = selection, shorter, blank, started, may_stop

    def __hash__(self) -> int:
        return hash(self.fields)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LexState) and self.fields == other.fields

    def __reduce__(self) -> tuple[Any, ...]:
        return LexState, self.fields


class TokenDfa(Dfa):
    def __init__(
        self,
        lexicon: Lexicon,
        policy: Policy,
        line_break: int,
        enabled: bool,
        arena: Arena,
        limits: Limits,
    ) -> None:
        """`line_break` is 0 without a layout. Unless `enabled`, every action is SLOW."""
        super().__init__(lexicon, arena, limits, SLOW)
        self._policy = policy
        self._line_break = line_break
        self._enabled = enabled
        terminals = lexicon.terminals
        self.classes: list[tuple[int, ...]] = [(number,) for number in range(len(terminals))]
        self._columns = {each: column for column, each in enumerate(self.classes, FIRST_COLUMN)}
        self.offered = bits(n for n, each in enumerate(terminals) if each.offered)
        self._every_lexeme = bits(n for n, each in enumerate(terminals) if each.lexing == "all")
        lexed = [each for n, each in enumerate(terminals) if not lexicon.injected >> n & 1]
        words = sum(bool(each.literal and each.literal.text[:1].isalpha()) for each in lexed)
        self.overflow = FIRST_COLUMN + len(terminals) + words + _SPARE_COLUMNS
        """The last column of a row. It stays empty, for all the columns from there on."""
        self.slow_row = arena.add([SLOW] * self._alphabet.width)
        self.starts = Memo(self._starts)
        self._sequels = Memo(lexicon.sequels)
        self._codes_in = Memo(lexicon.fronts.codes_in)
        self._splitting = Memo(lexicon.splitting_codes)
        self._ignored, self._foreign = lexicon.ignored, lexicon.foreign
        self._keywords, self._reserved = lexicon.keyword_mask, lexicon.reserved_mask
        self._replaceable = ~self._every_lexeme & ~lexicon.foreign
        self._selected: dict[Shorter, list[Candidate]] = {}
        self._overruling = policy.overruling

    @property
    def guessing(self) -> bool:
        """Whether the best lexeme may be tried by itself, and the others only if it fails."""
        return self._enabled and self._lexicon.independent

    def terminals(self, column: int) -> tuple[int, ...]:
        return self.classes[column - FIRST_COLUMN]

    def column(self, terminals: tuple[int, ...]) -> int:
        if terminals not in self._columns:
            with self._arena.lock:
                self.classes.append(terminals)
                self._columns[terminals] = FIRST_COLUMN + len(self.classes) - 1
        return self._columns[terminals]

    def dump(self) -> Any:
        return super().dump(), tuple(self.classes[len(self._lexicon.terminals) :])

    def restore(self, dumped: Any) -> None:
        super().restore(dumped[0])
        for terminals in dumped[1]:
            self.column(terminals)

    def _starts(self, expected: int) -> tuple[int, int, int]:
        """The rows to start from when these are expected, at first and after ignored text; and an
        ignored terminal that can stand for any, or 0 if it matters which one a gap is."""
        gaps = {n: each & expected for n, each in self._lexicon.after.items() if each & expected}
        first = self._start(expected)
        if len(set(gaps.values())) != 1:
            return first, self.slow_row, 0
        after_gap = gaps[min(gaps)]
        later = first if after_gap == expected else self._start(after_gap)
        return first, later, min([n for n in gaps if n != self._line_break], default=0)

    def _start(self, expected: int) -> int:
        if not self._enabled or expected & self.offered:
            return self.slow_row
        selection = self._lexicon.start(self._lexicon.tried[expected])
        may_stop = bool(expected >> END & 1) and not self._line_break
        return self.row(LexState(selection, may_stop=may_stop))

    def _selection(self, key: LexState) -> Selection:
        return key.selection

    def successor(self, key: LexState, char: CharClass | None) -> LexState | int:
        fronts = self._fronts
        front = fronts.of(key.selection)
        matched, refuted = fronts.settled(front, char)
        ended = self._ended(key, front, char, matched) & ~refuted
        if ended & self._foreign & ~matched:
            return SLOW
        if char and ended & self._reserved and self._lexicon.may_split(ended, char):
            return SLOW
        onward = fronts.advance(front, char) if char else None
        shorter = _less(key.shorter, matched)
        if char is None or not onward:
            if key.started:
                return self._lex_action(self._kept(key, ended, shorter), len(shorter) + 1)
            if not ended:
                return -FIRST_COLUMN - END if key.may_stop and char is None else NOTHING
            terminal, *more = members(ended)
            is_plain = char and not more and self.plain_empty(terminal)
            return -FIRST_COLUMN - terminal if is_plain else SLOW
        if key.started:
            # A lexeme that nothing can follow here need not be remembered, unless it overrules.
            for terminal in members(ended & ~self._overruling):
                if self._is_doomed(terminal, char):
                    ended ^= 1 << terminal
        if shorter or ended:
            replaced = fronts.of(onward).ended & self._replaceable
            shorter = _less(shorter + ((ended, key.blank and key.started),), replaced)
        if len(shorter) > _MOST_LENGTHS:
            return SLOW
        blank = key.blank and char.white and bool(fronts.running(onward) & self._ignored)
        return LexState(onward, shorter, blank, True)

    def _is_doomed(self, terminal: int, char: CharClass) -> bool:
        """Whether no token and no ignored text that can follow the terminal starts like this."""
        sequels = self._sequels[terminal]
        return sequels is not None and not sequels & char.litsets

    def _alike(self, key: LexState, char: CharClass, found: LexState | int) -> int:
        front = self._fronts.of(key.selection)
        codes = self._fronts.alike(char, front.litsets)
        if words := self._reserved & front.ended:
            splitting = 0
            for word in members(words):
                splitting |= self._splitting[word]
            codes &= splitting if self._lexicon.may_split(words, char) else ~splitting
        if key.started and (not isinstance(found, int) or found == SLOW):
            for terminal in members(front.ended):
                if (sequels := self._sequels[terminal]) is not None:
                    starting = self._codes_in[sequels]
                    codes &= starting if sequels & char.litsets else ~starting
        return codes

    def plain_empty(self, terminal: int) -> bool:
        """Whether its empty token, where nothing else matches, can be taken like any other token:
        it neither has a say in what is selected after it, nor can it come again and again."""
        weighed = self._lexicon.terminals[terminal].lexing not in ("all", "each")
        return not (
            weighed or (self._policy.prioritised_terminals | self._lexicon.endless) >> terminal & 1
        )

    def _ended(self, key: LexState, front: Front, char: CharClass | None, matched: int) -> int:
        """The terminals whose lexeme ends before this character, unless a run knows better."""
        ended = front.ended
        if not ended:
            return 0
        if not key.started:
            ended &= ~self._ignored | self._foreign & ~matched
        if char and char.word:
            ended &= ~self._keywords
        return ended & ~front.reserved

    def kept(self, key: LexState, char: CharClass | None) -> list[Candidate]:
        """What is selected if the run stops here. Lengths count from 1, in order."""
        front = self._fronts.of(key.selection)
        matched, refuted = self._fronts.settled(front, char)
        ended = self._ended(key, front, char, matched) & ~refuted
        return self._kept(key, ended, _less(key.shorter, matched))

    def _kept(self, key: LexState, ended: int, shorter: Shorter) -> list[Candidate]:
        lexemes = shorter + ((ended, key.blank and key.started),)
        if lexemes not in self._selected:
            self._selected[lexemes] = self._policy.keep(
                [
                    Candidate(terminal, length, not blank and bool(self._ignored >> terminal & 1))
                    for length, (each, blank) in enumerate(lexemes, 1)
                    for terminal in members(each)
                ]
            )
        return self._selected[lexemes]

    def _lex_action(self, kept: list[Candidate], length: int) -> int:
        known = self._lexicon.terminals
        if len(kept) == 1 and kept[0].length == length and not known[kept[0].terminal].ignored:
            return -FIRST_COLUMN - kept[0].terminal
        if any(candidate.terminal == self._line_break for candidate in kept):
            return BREAK if len(kept) == 1 and kept[0].length == length else SLOW
        if kept and all(each.length == length and known[each.terminal].ignored for each in kept):
            return SKIP
        ranked = sorted(kept, key=lambda each: known[each.terminal].standing(each.length))[::-1]
        best = [*takewhile(lambda c: c.length == length and not known[c.terminal].ignored, ranked)]
        guess = len(best) < len(kept)
        if len({known[each.terminal].nesting for each in best}) != 1 or (
            guess and not self.guessing
        ):
            return SLOW
        column = self.column(tuple(sorted(each.terminal for each in best)))
        return -column - guess * self.overflow if column < self.overflow else SLOW


def _less(shorter: Shorter, terminals: int) -> Shorter:
    if not shorter:
        return shorter
    return tuple([(each & ~terminals, blank) for each, blank in shorter if each & ~terminals])
