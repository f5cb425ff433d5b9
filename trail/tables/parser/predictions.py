"""The labels as the fallback reads them: flat arrays, and predictions worked out once.

An Earley set holds no predicted items. Its *prediction* says which rules are predicted in it and
which terminals it expects; the items that a child starts come from the child's entries.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, chain
from typing import TYPE_CHECKING

from trail.support.bits import bits
from trail.support.ints import Ints, ints
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners

if TYPE_CHECKING:
    from trail.tables.parser.expansion.history import Order


class Prediction:
    def __init__(self, symbols: int, corners: Corners) -> None:
        self.symbols = symbols
        self.expected = symbols & corners.all_terminals
        digits = f"{symbols:0{corners.labels.symbol_count}b}"[::-1]
        self.predicted = digits.encode().replace(b"0", b"\0")  # a byte for each symbol


class EarleyTables:
    """Lists of lists are stored flat: list `n` is `values[starts[n]:starts[n + 1]]`."""

    def __init__(self, corners: Corners, order: Order | None = None) -> None:
        """The `order` is needed only if it is `written`."""
        self._corners = corners
        self.order = order
        labels = corners.labels
        self.label_count = len(labels.symbol)
        self.symbol = ints(labels.symbol)
        self.rule = ints(labels.rule)
        self.final = ints([int(EXIT in follow) for follow in labels.follow])
        onward = [[each for each in follow if each != EXIT] for follow in labels.follow]
        self.follow_starts, self.follows = _flat(onward)
        self.entry_starts, self.entries = _flat(corners.entries)
        symbols = range(labels.symbol_count)
        self.nullable = ints([int(symbol in corners.nullable) for symbol in symbols])
        self.right_recursive = ints([corners.right_recursive >> symbol & 1 for symbol in symbols])
        self.sees = [self._sees(each) for each in onward]
        rules = [
            [n for n in map(self.symbol.__getitem__, each) if n in labels.rules] for each in onward
        ]
        self.awaits = ints([bits(rule % 31 for rule in each) for each in rules])
        self._known: dict[int, Prediction] = {}
        self.blind = self.prediction(0)
        self.calls = [self.prediction(reach) for reach in corners.reach]  # of a call of each symbol

    def _sees(self, follow: Iterable[int]) -> int:
        symbols = 0
        for label in follow:
            symbols |= self._corners.reach[self.symbol[label]]
        return symbols

    def prediction(self, symbols: int) -> Prediction:
        found = self._known.get(symbols)
        if found is None:
            found = self._known[symbols] = Prediction(symbols, self._corners)
        return found


def _flat(lists: list[list[int]]) -> tuple[Ints, Ints]:
    return ints([0, *accumulate(map(len, lists))]), ints([*chain.from_iterable(lists), 0])
