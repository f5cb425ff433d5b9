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
from typing import Any, NamedTuple

from trail.limits import Limits
from trail.support.arena import Arena
from trail.support.bits import bits, members
from trail.support.memo import Memo, cached_property
from trail.tables.lexer.alphabet import CharClass
from trail.tables.lexer.dfa import Dfa
from trail.tables.lexer.lexicon import Lexicon, Selection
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


class LexState(NamedTuple):
    """The state of a run: `shorter` has the terminals that ended earlier, a set for each length,
    and whether that lexeme was all white space. `blank` says that of the text so far."""

    selection: Selection
    shorter: Shorter = ()
    blank: bool = True
    started: bool = False
    may_stop: bool = False


class TokenDfa(Dfa[LexState]):
    full = SLOW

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
        super().__init__(lexicon, arena, limits)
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

    @cached_property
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
        alike = len(set(gaps.values())) == 1
        later = self._start(gaps[min(gaps)]) if alike else self.slow_row
        plain = min(gaps.keys() - {self._line_break}, default=0) if alike else 0
        return self._start(expected), later, plain

    def _start(self, expected: int) -> int:
        if not self._enabled or expected & self.offered:
            return self.slow_row
        selection = self._lexicon.start(self._lexicon.tried[expected])
        may_stop = bool(expected >> END & 1) and not self._line_break
        return self.row(LexState(selection, may_stop=may_stop))

    def _selection(self, key: LexState) -> Selection:
        return key.selection

    def successor(self, key: LexState, char: CharClass | None) -> LexState | int:
        lexicon = self._lexicon
        ended, shorter = self.lexemes(key, char)
        if ended & lexicon.foreign & ~lexicon.settled(key.selection, char)[0]:
            return SLOW
        if char and ended & lexicon.reserved_mask and lexicon.may_split(ended, char):
            return SLOW
        onward = lexicon.advance(key.selection, char) if char else None
        if char is None or not onward:
            if key.started:
                return self._lex_action(self.kept(key, char), len(shorter) + 1)
            if not ended:
                return -FIRST_COLUMN - END if key.may_stop and char is None else NOTHING
            terminal, *more = members(ended)
            return (
                -FIRST_COLUMN - terminal
                if char and not more and self.plain_empty(terminal)
                else SLOW
            )
        if key.started:
            # A lexeme that nothing can follow here need not be remembered, unless it overrules.
            for terminal in members(ended & ~self._policy.overruling):
                ended ^= lexicon.doomed(terminal, char) << terminal
        replaced = lexicon.ending(onward)[0] & ~self._every_lexeme & ~lexicon.foreign
        shorter = _less((*shorter, (ended, key.blank and key.started)), replaced)
        if len(shorter) > _MOST_LENGTHS:
            return SLOW
        blank = key.blank and char.white and bool(lexicon.running(onward) & lexicon.ignored)
        return LexState(onward, shorter, blank, True)

    def _alike(self, key: LexState, char: CharClass, found: LexState | int) -> list[int]:
        codes, lexicon = super()._alike(key, char, found), self._lexicon
        classes = self._alphabet.classes
        if words := lexicon.reserved_mask & lexicon.ending(key.selection)[0]:
            splits = lexicon.may_split(words, char)
            codes = [n for n in codes if lexicon.may_split(words, classes[n]) == splits]
        if len(codes) > 1 and key.started and (found == SLOW or not isinstance(found, int)):
            for terminal in members(lexicon.ending(key.selection)[0]):
                doomed = lexicon.doomed(terminal, char)
                codes = [n for n in codes if lexicon.doomed(terminal, classes[n]) == doomed]
        return codes

    def plain_empty(self, terminal: int) -> bool:
        """Whether its empty token, where nothing else matches, can be taken like any other token:
        it neither has a say in what is selected after it, nor can it come again and again."""
        weighed = self._lexicon.terminals[terminal].lexing not in ("all", "each")
        return not (
            weighed or (self._policy.prioritised_terminals | self._lexicon.endless) >> terminal & 1
        )

    def lexemes(self, key: LexState, char: CharClass | None) -> tuple[int, Shorter]:
        """The terminals whose lexeme ends before this character, and the shorter ones."""
        ended, reserved = self._lexicon.ending(key.selection)
        matched, refuted = self._lexicon.settled(key.selection, char)
        if not key.started:
            ended &= ~self._lexicon.ignored | self._lexicon.foreign & ~matched
        if char and char.word:
            ended &= ~self._lexicon.keyword_mask
        return ended & ~reserved & ~refuted, _less(key.shorter, matched)

    def kept(self, key: LexState, char: CharClass | None) -> list[Candidate]:
        """What is selected if the run stops here. Lengths count from 1, in order."""
        ended, shorter = self.lexemes(key, char)
        found = [
            Candidate(terminal, length, not blank and bool(self._lexicon.ignored >> terminal & 1))
            for length, (each, blank) in enumerate(
                (*shorter, (ended, key.blank and key.started)), 1
            )
            for terminal in members(each)
        ]
        return self._policy.keep(found)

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
    return tuple((left, blank) for each, blank in shorter if (left := each & ~terminals))
