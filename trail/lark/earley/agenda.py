"""Breaks the ties that Lark's order leaves: one production, with its children cut up in two ways.

Lark keeps the way that it came upon first, which follows from no rule but only from the order in
which it happens to work. So where a tree depends on a tie, that order is played through, over the
tokens that the chart has. It builds nothing and decides nothing else, and most texts never need it.

An *item* here is `origin * count + dotted`, where `dotted` numbers a production with a dot in it.
"""

from __future__ import annotations

from trail.lark.earley.filling import Filler
from trail.lark.earley.labelling import Labelling
from trail.lark.lexing import Context


class Agenda:
    def __init__(
        self, labelling: Labelling, filler: Filler, ignored: Context | None, rule: int
    ) -> None:
        """Only the dynamic lexer has `ignored` terminals."""
        self.labelling = labelling
        self.filler = filler
        self.ignored = ignored
        self.rule = rule
        self.awaited, self.labels = labelling.awaited, labelling.dotted_labels
        self.count = len(labelling.awaited)
        self.first_rule = len(labelling.grammar.terminals)
        self.position = -1
        self.matches: dict[int, dict[int, set[int]]] = {}  # the ends, by start and terminal
        self.ahead: dict[int, list[int]] = {0: []}  # the items that arrive at each site
        self.waiting: dict[int, dict[int, list[int]]] = {}  # by site and rule
        self.ties: dict[tuple[int, int, int], list[int]] = {}
        # Of the present site: the items yet to be worked on, those that wait for a token, those
        # that wait for each rule, and for each item the starts of its last child.
        self.stack: list[int] = []
        self.scanning: list[int] = []
        self.here: dict[int, list[int]] = {}
        self.splits: dict[int, list[int]] = {}

    def splits_in_order(self, label: int, origin: int, end: int) -> list[int]:
        """Where the last child of this item of the chart may start, as Lark would find out."""
        if self.position < 0:
            for token in self.filler.tokens:
                ends = self.matches.setdefault(token.start, {}).setdefault(token.terminal, set())
                ends.add(token.end)
        while self.position < end:
            self.position = min(self.ahead)
            self._close(self.ahead.pop(self.position))
            self._scan()
        return self.ties.get((label, origin, end), [])

    def _close(self, arrivals: list[int]) -> None:
        position = self.position
        self.scanning, self.splits = [], {}
        self.here = self.waiting[position] = {}
        predicted: set[int] = set()
        empty: set[int] = set()
        for item in arrivals:
            if item not in self.splits:
                self.splits[item] = []
                self._put(item)
        if position == 0:
            self._predict(self.rule, predicted)
        while self.stack:
            item = self.stack.pop()
            symbol, origin = self.awaited[item % self.count], item // self.count
            if symbol >= 0:
                if symbol not in predicted:
                    self._predict(symbol, predicted)
                if symbol in empty:
                    self._advance(item, position)
                continue
            if origin == position:
                empty.add(~symbol)
            for waiter in tuple(self.waiting[origin].get(~symbol, ())):
                self._advance(waiter, origin)

    def _predict(self, top: int, predicted: set[int]) -> None:
        base = self.position * self.count
        for rule, firsts in self.labelling.predictions[top]:
            if rule not in predicted:
                predicted.add(rule)
                for dotted in firsts:
                    self._put(base + dotted)

    def _advance(self, waiter: int, split: int) -> None:
        item = waiter + 1
        splits = self.splits.get(item)
        if splits is None:
            self.splits[item] = [split]
            self._put(item)
        elif split not in splits:
            splits.append(split)
            key = self.labels[item % self.count], item // self.count, self.position
            self.ties.setdefault(key, splits)

    def _put(self, item: int) -> None:
        symbol = self.awaited[item % self.count]
        if 0 <= symbol < self.first_rule:
            self.scanning.append(item)
            return
        self.stack.append(item)
        if symbol >= 0:
            self.here.setdefault(symbol, []).append(item)

    def _scan(self) -> None:
        text, matches = self.filler.lexer.text, self.matches.get(self.position)
        if matches is not None:
            for item in self.scanning:
                for end in matches.get(self.awaited[item % self.count], ()):
                    self.ahead.setdefault(end, []).append(item + 1)
        if self.ignored is not None and self.position < len(text):
            for terminal in self.ignored.starting(ord(text[self.position])):
                if end := terminal.end(text, self.position):
                    self.ahead.setdefault(end, []).extend(self.scanning)
