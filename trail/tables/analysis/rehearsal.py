"""Fills in tables ahead of any text, for the grammars that are prebuilt.

All the states of a large grammar would be too many, and texts need few of them. So the parser is
taken on a random walk, on which each token is about as likely in each selection as in some sample
texts. That reaches their constructs in other settings and in other orders, and rarer ones too.
"""

from __future__ import annotations

from bisect import bisect
from collections import Counter
from itertools import accumulate
from random import Random
from typing import Any

from trail.support.bits import members
from trail.support.memo import Memo
from trail.tables.lexer.alphabet import STOP, WIDE
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.parser import steps as cell
from trail.tables.tables import Tables

_FLATTENING = 0.6  # an exponent for counts, since small samples overrate what they happen to hold
_NOVELTY = 0.5  # the weight of all that follows the last token anywhere, whatever the selection
_UNSEEN = 0.002  # the weight of any token at all
_MOST_FRAMES = 20

Sample = list[tuple[str, str]]  # the kinds and texts of its tokens
Stack = tuple[int, Any] | None  # a state, and the stack below it
Place = tuple[int, Stack, int]  # a state, its stack and the stack's height


def rehearse(tables: Tables, samples: list[Sample], length: int) -> None:
    """Take the parser over the samples, and then on a walk of this many tokens."""
    _Walk(tables, samples).run(length)
    _fill_lexer(tables)


class _Walk:
    def __init__(self, tables: Tables, samples: list[Sample]) -> None:
        self._tables = tables
        self._states = tables.steps.states
        self._root = tables.steps.starts[tables.labels.rule_ids[tables.core.start]], None, 0
        self._texts = {kind: text for each in samples for kind, text in each if text.isascii()}
        self._columns = Memo(self._columns_of)
        self._options = Memo(self._weigh)
        self._after = Memo[object, Counter[str]](lambda _: Counter())  # a selection, or a kind
        for sample in samples:
            self._learn(sample)

    def _learn(self, sample: Sample) -> None:
        """Count what follows what, as far as the trace parser can go by itself."""
        place: Place | None = self._root
        last = ""
        for kind, _ in sample:
            if place is None:
                return
            state = self._states[place[0]]
            self._after[state.selection][kind] += 1
            self._after[last][kind] += 1
            column = self._columns[state.expected].get(kind)
            place, last = self._take(column, *place) if column else None, kind

    def run(self, length: int) -> None:
        random = Random(0).random
        place: Place = self._root
        last = ""
        for _ in range(length):
            options, totals = self._options[place[0], last]
            kind, column = options[bisect(totals, random() * totals[-1])]
            onward = self._take(column, *place)
            if onward and onward[2] <= _MOST_FRAMES:
                place, last = onward, kind
            elif onward or random() < 0.1:  # which is also the way out of a dead end
                place, last = self._root, ""

    def _take(self, column: int, state: int, stack: Any, height: int) -> Place | None:
        """Where the token leads; None if the trace parser stops."""
        steps, arena = self._tables.steps, self._tables.arena
        while True:
            step = arena.cells[state + column]
            if not step or arena.cells[step] == cell.NARROW:
                step = steps.step(state, column)
            if arena.cells[step] == cell.MEET:
                step = steps.join(step, stack[0])
            action, target = arena.cells[step], arena.cells[step + cell.TARGET]
            if action == cell.SHIFT:
                return target, stack, height
            if action == cell.PUSH:
                return target, (arena.cells[step + cell.FRAME], stack), height + 1
            if action != cell.POP and action != cell.JOIN:
                return None
            state, stack, height = stack[0] if action == cell.POP else target, stack[1], height - 1

    def _weigh(self, key: tuple[int, str]) -> tuple[list[tuple[str, int]], list[float]]:
        """The kinds that can come next with their columns, and running totals of their weights."""
        state = self._states[key[0]]
        columns = self._columns[state.expected]
        here, elsewhere = self._after[state.selection], self._after[key[1]]
        novel = [elsewhere.get(kind, 0) ** _FLATTENING for kind in columns]
        share = _NOVELTY / (sum(novel) or 1)
        weights = [
            here.get(kind, 0) ** _FLATTENING + share * each + _UNSEEN
            for kind, each in zip(columns, novel, strict=True)
        ]
        return list(columns.items()), list(accumulate(weights))

    def _columns_of(self, expected: int) -> dict[str, int]:
        terminals = self._tables.labels.terminals
        return {terminals[each].kind: self._column(expected, each) for each in members(expected)}

    def _column(self, expected: int, terminal: int) -> int:
        """That which the lexer gives for a lexeme of the terminal, which may be another's too."""
        tables, known = self._tables, self._tables.labels.terminals[terminal]
        text = (known.literal.text if known.literal else self._texts.get(known.kind, "")) + " "
        row = tables.token_dfa.starts[expected][0]
        for code, char in zip(tables.lexicon.alphabet.encode(text), text, strict=False):
            row = tables.arena.cells[row + code] or tables.token_dfa.move(row, code, char)
            if row < 0:
                break
        column = -row % tables.token_dfa.overflow if row < 0 else 0
        fits = column >= FIRST_COLUMN and terminal in tables.token_dfa.terminals(column)
        return column if fits else FIRST_COLUMN + terminal


def _fill_lexer(tables: Tables) -> None:
    """Every cell of the lexer's rows, and of those that they lead to."""
    dfa, alphabet = tables.token_dfa, tables.lexicon.alphabet
    chars = {alphabet.encode(chr(point))[0]: chr(point) for point in range(128)}
    chars |= {STOP: "", WIDE: "é"}  # a WIDE cell is filled only if it holds for all such characters
    rows, done = list(dfa.keys), 0
    while done < len(rows) and not tables.half_full():
        for row in rows[done:]:
            for code, char in chars.items():
                if not tables.arena.cells[row + code]:
                    dfa.move(row, code, char)
        rows, done = list(dfa.keys), len(rows)
