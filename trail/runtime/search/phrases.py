"""Which rules a pattern can be a phrase of: Earley's recogniser, with a hole for any symbol.

The parser's own engines cannot do this, since a hole is every token and every rule at once. This
one errs on the side of accepting: lookaheads pass, any lexeme will do, and line tokens are
optional. The trees that the pattern is laid over have already been held to all that.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from trail.runtime.search.holes import Hole
from trail.runtime.search.pattern_lexing import Wording
from trail.support.bits import bits, members
from trail.tables.nfa.construction import EXIT
from trail.tree.leaves import CLOSING, OPENING

Item = tuple[int, int]  # the label that was last passed, and where its rule began


class Phrases:
    """The readings of the text as any of these rules. `furthest` is where the last one fails."""

    def __init__(self, wording: Wording, postlex: bool, rules: list[int]) -> None:
        self._wording = wording
        self._habits = habits = wording.habits
        self._labels = labels = habits.tables.labels
        count = wording.text.count
        self._is_balanced = sum(map(count, OPENING)) == sum(map(count, CLOSING))
        self._empty = habits.matching("")
        self._is_optional = cache(self._may_be_left_out)
        # A postlex function may give any token the kind of a declared terminal.
        self._renamed = members(habits.supplied & habits.used & ~habits.lines) if postlex else []
        self._items: dict[int, set[Item]] = defaultdict(set)
        self._waiting: dict[int, dict[int, list[Item]]] = {}  # by position, then by symbol
        self._items[0] = {(labels.start[rule], 0) for rule in rules}
        self.furthest = 0
        self.finals: set[int] = set()  # the labels at which a rule ends with all of the text
        for position in range(len(wording.text) + 1):
            if self._items[position]:
                self._close(position)
                self._scan(position)

    def _close(self, position: int) -> None:
        """Predict and complete."""
        labels, items = self._labels, self._items[position]
        waiting = self._waiting[position] = defaultdict(list)
        is_last = self._starts(position)[-1] == len(self._wording.text)
        empty: set[int] = set()
        pending = list(items)

        def add(item: Item) -> None:
            if item not in items:
                items.add(item)
                pending.append(item)

        while pending:
            label, origin = pending.pop()
            for target in labels.follow[label]:
                if target == EXIT:
                    if origin == position:
                        empty.add(labels.rule[label])
                    elif origin == 0 and is_last:
                        self.finals.add(label)
                    for item in self._waiting[origin][labels.rule[label]]:
                        add(item)
                    continue
                symbols = [labels.symbol[target]]
                for symbol in symbols:
                    waiting[symbol].append((target, origin))
                    if symbol in labels.start:
                        add((labels.start[symbol], position))
                    else:
                        symbols += labels.inside(symbol)
                    if symbol in empty or self._is_optional(symbol):
                        add((target, origin))

    def _may_be_left_out(self, symbol: int) -> bool:
        labels, habits = self._labels, self._habits
        if not labels.is_terminal(symbol):
            return False
        known = labels.terminals[symbol]
        is_test = known.synthetic and not labels.inside(symbol)  # a lookahead or a predicate
        return is_test or bool((habits.lines | habits.supplied | self._empty) >> symbol & 1)

    def _starts(self, position: int) -> list[int]:
        """Where the next token can start."""
        text, skip, starts = self._wording.text, self._wording.skip, [position]
        while skip[position] > position or text[position : position + 1].isspace():
            position = max(skip[position], position + 1)
            starts.append(position)
        return starts

    def _scan(self, position: int) -> None:
        labels, wording, waiting = self._labels, self._wording, self._waiting[position]
        expected = bits(filter(labels.is_terminal, waiting))
        if self._renamed:
            expected = (1 << len(labels.terminals)) - 1
        for start in self._starts(position):
            self.furthest = max(self.furthest, start)
            if hole := wording.holes.get(start):
                self._fill(hole, position)
            for terminal, end in wording.lexemes(expected, start):
                for symbol in (terminal, *self._renamed) if end > start else ():
                    self._items[end].update(waiting.get(symbol, ()))

    def _fill(self, hole: Hole, position: int) -> None:
        """A hole is one symbol, and a run is any number of those of one rule."""
        labels, reached = self._labels, self._items[hole.end]
        pending = [item for items in self._waiting[position].values() for item in items]
        while pending:
            label, origin = item = pending.pop()
            if item not in reached and (hole.is_run or self._may_be_hole(label)):
                reached.add(item)
                if hole.is_run:
                    pending += [(each, origin) for each in labels.follow[label] if each != EXIT]
        if hole.is_run:
            reached |= self._items[position]

    def _may_be_hole(self, label: int) -> bool:
        labels, tight = self._labels, self._habits.tight_kinds
        if not labels.is_terminal(labels.symbol[label]):
            return True
        known = labels.terminals[labels.symbol[label]]
        if known.literal and known.literal.text in (*OPENING, *CLOSING):
            return self._is_balanced  # in `f($x` a bracket has been forgotten
        # Were a hole to stand for an opening quote, `$a anything $b` would be a string.
        names = [labels.name(labels.symbol[each]) for each in labels.follow[label] if each != EXIT]
        return known.kind in tight or tight.isdisjoint(names)

    def kinds(self, rule: int) -> frozenset[str]:
        """Those of the nodes that can have the whole text: of this rule's own, if it has such."""
        labels = self._labels
        own = labels.rules.get(rule)
        finals = self.finals
        if own and own.visible and not own.collapses:
            finals = {label for label in finals if labels.rule[label] == rule}
            return frozenset(labels.alias[label] or own.kind for label in finals)
        nested = {each.kind for each in labels.terminals if not each.atomic}
        kinds = set()
        for label in finals:
            ended = labels.rules[labels.rule[label]]
            if labels.alias[label] or ended.visible or ended.kind in nested:
                kinds.add(labels.alias[label] or ended.kind)
        return frozenset(kinds | self._tokens())

    def _tokens(self) -> set[str]:
        """A word such as `return`, if it is a node by itself, is not found as part of others."""
        labels, wording = self._labels, self._wording
        kinds = set()
        for terminal, end in wording.lexemes(self._habits.used, 0):
            known = labels.terminals[terminal]
            finals = [label for label in self.finals if labels.symbol[label] == terminal]
            owned = known.literal and finals and all(map(self._has_node, finals))
            if end == len(wording.text) and not owned:
                kinds.add(known.kind)
        return kinds

    def _has_node(self, label: int) -> bool:
        rule = self._labels.rules[self._labels.rule[label]]
        return bool(self._labels.alias[label]) or (rule.visible and not rule.collapses)
