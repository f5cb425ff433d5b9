"""Patterns with lazy repeats or lookaround, run one character at a time with no backtracking.

A run keeps its threads in the order in which `regex` would try them, and a thread that has matched
cuts off those after it, as in Pike's machine. A thread carries the lookaheads that it has passed
and that the text has not yet settled. So a run knows where the lexeme ends once it has seen one
more character; where even that is too little, it says so, and `regex` is asked.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from trail.automata.alphabet import Alphabet, CharClass
from trail.automata.core import Behind
from trail.automata.nfa import EXIT, Nfa
from trail.errors import Place
from trail.grammar.expressions import Expression, Lookahead, walk
from trail.limits import Limits

_MOST_THREADS = 256

Condition = tuple[bool, frozenset[int]]  # whether the lookahead is negated, and its labels
Thread = tuple[int, frozenset[Condition]]


class Run(NamedTuple):
    terminal: int
    threads: tuple[Thread, ...]

    def may_end(self) -> bool:
        return any(label == EXIT for label, _ in self.threads)


_UNSETTLED: tuple[Thread, ...] = ((EXIT, frozenset([(False, frozenset[int]())])),)
"""The threads of a run that has given up: it may end here, for all that any text can tell."""


class OrderedPatterns:
    def __init__(self, alphabet: Alphabet, limits: Limits) -> None:
        self._alphabet = alphabet
        self._nfa = Nfa(self._spell, limits)
        self._symbols: dict[Expression, int] = {}  # of the lookarounds, which are negative
        self._ahead: dict[int, Condition] = {}
        self._behind: dict[int, tuple[bool, int]] = {}
        self.litsets = 0

    def add(self, terminal: int, body: Expression, name: str, place: Place | None) -> Run:
        """The pattern's run before its first character."""
        for part in walk(body):
            if isinstance(part, Lookahead | Behind) and part not in self._symbols:
                symbol = self._symbols[part] = EXIT - 1 - len(self._symbols)
                if isinstance(part, Behind):
                    self._behind[symbol] = part.negated, self._spell(part.item)[0]
                else:
                    labels = frozenset(self._nfa.table(part.item, name, place))
                    self._ahead[symbol] = part.negated, labels
        entries = self._nfa.table(body, name, place)
        return self._run(terminal, [(label, frozenset()) for label in entries], 0)

    def _spell(self, leaf: Expression) -> list[int]:
        if leaf in self._symbols:
            return [self._symbols[leaf]]
        litsets = self._alphabet.spell(leaf)
        for litset in litsets:
            self.litsets |= 1 << litset
        return litsets

    def ends_before(self, run: Run, char: CharClass | None) -> bool | None:
        """Whether the run has a lexeme that ends before this character; None if it cannot tell."""
        for label, conditions in run.threads:
            left = self._settle(conditions, char) if label == EXIT else None
            if left is not None:
                return None if left else True
        return False

    def advance(self, run: Run, char: CharClass) -> Run:
        symbol, follow = self._nfa.symbol, self._nfa.follow
        onward: list[Thread] = []
        for label, conditions in run.threads:
            left = self._settle(conditions, char)
            if left is None or (label == EXIT and left):
                continue
            if label == EXIT:
                break
            if char.litsets >> symbol[label] & 1:
                onward += ((each, left) for each in follow[label])
        return self._run(run.terminal, onward, char.litsets)

    def _settle(
        self, conditions: Iterable[Condition], char: CharClass | None
    ) -> frozenset[Condition] | None:
        """Those still open after this character, or at the end of the text; None if one fails."""
        symbol, follow = self._nfa.symbol, self._nfa.follow
        left = set()
        for negated, labels in conditions:
            taken = [label for label in labels if char and char.litsets >> symbol[label] & 1]
            onward = frozenset(each for label in taken for each in follow[label])
            if not labels or (onward and EXIT not in onward):
                left.add((negated, onward))
            elif bool(onward) == negated:
                return None
        return frozenset(left)

    def _run(self, terminal: int, threads: list[Thread], before: int) -> Run:
        """Take the threads past their lookarounds. `before` is the last character's litsets."""
        kept: list[Thread] = []
        seen: set[Thread] = set()
        pending = threads[::-1]
        while pending:
            label, conditions = thread = pending.pop()
            if thread in seen:
                continue
            seen.add(thread)
            if len(seen) > _MOST_THREADS:
                return Run(terminal, _UNSETTLED)
            if label == EXIT or (symbol := self._nfa.symbol[label]) >= 0:
                kept.append(thread)
                if label == EXIT and not conditions:
                    break
                continue
            if symbol in self._behind:
                negated, litset = self._behind[symbol]
                passes = bool(before >> litset & 1) != negated
            else:
                negated, labels = condition = self._ahead[symbol]
                passes = not (negated and EXIT in labels)
                conditions |= set() if EXIT in labels else {condition}
            if passes:
                pending += ((each, conditions) for each in reversed(self._nfa.follow[label]))
        return Run(terminal, tuple(kept))
