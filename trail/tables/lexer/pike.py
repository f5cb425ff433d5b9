"""Patterns with lazy repeats or lookaround, run one character at a time with no backtracking.

A run keeps its threads in the order in which `regex` would try them, and a thread that has matched
cuts off those after it, as in Pike's machine. A thread carries the lookaheads that it has passed
and that the text has not yet settled. So a run knows where the lexeme ends once it has seen one
more character. Where even that is too little, or it comes to a form such as a back-reference, it
says so, and `regex` is asked. A lookbehind before the first character waits for that character,
whose code tells what came before it.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from trail.errors import Place
from trail.grammar.expressions import Expression, Lookahead, walk
from trail.limits import Limits
from trail.lowering.core import Behind, Unknown
from trail.support.bits import bits
from trail.tables.lexer.alphabet import Alphabet, CharClass
from trail.tables.nfa.construction import EXIT, Nfa

_MOST_THREADS = 256
_MOST_CONDITIONS = 8
_LOST = EXIT - 1  # the label of a thread that has come to something unknown


class Condition(NamedTuple):
    """A lookahead that the text has not yet settled; or a lookbehind, with the litsets in which
    the first character is if it holds and if it does not."""

    negated: bool
    threads: Threads
    behind: tuple[int, int] | None = None


class Thread(NamedTuple):
    label: int
    conditions: frozenset[Condition] = frozenset()


Threads = tuple[Thread, ...]

_MATCHED = Thread(EXIT)
_UNSURE = Condition(False, (Thread(_LOST),))  # which nothing settles


class Run(NamedTuple):
    terminal: int
    threads: Threads

    def may_end(self) -> bool:
        return any(thread.label < 0 for thread in self.threads)


class OrderedPatterns:
    def __init__(self, alphabet: Alphabet, limits: Limits) -> None:
        self._alphabet = alphabet
        self._nfa = Nfa(self._spell, limits)
        self._symbols: dict[Expression, int] = {Unknown(): _LOST}  # negative, as they take no text
        self._ahead: dict[int, tuple[bool, tuple[int, ...]]] = {}
        self._behind: dict[int, tuple[bool, int]] = {}
        self.litsets = 0
        self.looking_behind = 0  # the litsets that a pattern can start with after a lookbehind

    def add(self, terminal: int, body: Expression, name: str, place: Place | None) -> Run:
        """The pattern's run before its first character."""
        for part in reversed(list(walk(body))):
            if isinstance(part, Lookahead | Behind) and part not in self._symbols:
                symbol = self._symbols[part] = _LOST - len(self._symbols)
                if isinstance(part, Behind):
                    self._behind[symbol] = part.negated, self._spell(part.item)[0]
                else:
                    self._ahead[symbol] = part.negated, self._nfa.table(part.item, name, place)
        threads = self._close(map(Thread, self._nfa.table(body, name, place)), None)
        for label, conditions in threads:
            if _looks_behind(conditions):
                self.looking_behind |= 1 << self._nfa.symbol[label] if label >= 0 else -1
        return Run(terminal, threads)

    def _spell(self, leaf: Expression) -> list[int]:
        if leaf in self._symbols:
            return [self._symbols[leaf]]
        litsets = self._alphabet.spell(leaf)
        self.litsets |= bits(litsets)
        return litsets

    def ends_before(self, run: Run, char: CharClass | None) -> bool | None:
        """Whether the run has a lexeme that ends before this character. None if it cannot tell,
        and no thread of a higher order goes on that could make that moot."""
        goes_on = False
        for label, conditions in run.threads:
            left = self._settle(conditions, char)
            if left is None:
                continue
            if label == EXIT and not left:
                return True
            if label < 0:
                return False if goes_on else None
            goes_on |= bool(char and char.litsets >> self._nfa.symbol[label] & 1)
        return False

    def advance(self, run: Run, char: CharClass) -> Run:
        return Run(run.terminal, self._take(run.threads, char, False)[0])

    def _take(self, threads: Threads, char: CharClass | None, ahead: bool) -> tuple[Threads, bool]:
        """The threads after this character, and whether one is now known to have matched."""
        symbol, follow = self._nfa.symbol, self._nfa.follow
        litsets = char.litsets if char else 0
        onward: list[Thread] = []
        for index, (label, conditions) in enumerate(threads):
            left = self._settle(conditions, char)
            if left is None:
                continue
            if label == EXIT and not left:
                return self._close(onward, litsets), True
            if label < 0 and not ahead:
                # Only a lookahead can do without where it ended. The doubt goes if the thread
                # fails after all, unless it hides another that may end here.
                if not left or any(each.label < 0 for each in threads[index + 1 :]):
                    onward.append(Thread(_LOST))
                    break
                onward.append(Thread(_LOST, left))
            elif label < 0:
                onward.append(Thread(label, left))
            elif litsets >> symbol[label] & 1:
                onward += (Thread(each, left) for each in follow[label])
        return self._close(onward, litsets), False

    def _settle(
        self, conditions: Iterable[Condition], char: CharClass | None
    ) -> frozenset[Condition] | None:
        """Those still open after this character, or at the end of the text; None if one fails."""
        left: frozenset[Condition] | None = frozenset()
        for negated, threads, behind in conditions:
            if behind:
                holds, fails = (bool(char and char.litsets >> each & 1) for each in behind)
                if holds == fails:
                    left = _both(left, _UNSURE)
                elif holds == negated:
                    return None
                continue
            onward, matched = self._take(threads, char, True)
            left = _both(left, Condition(negated, (_MATCHED,) if matched else onward))
        return left

    def _close(self, threads: Iterable[Thread], before: int | None) -> Threads:
        """Take the threads past their lookarounds. `before` is the last character's litsets, or
        None before the first."""
        kept: list[Thread] = []
        seen: set[Thread] = set()
        pending = list(threads)[::-1]
        while pending and _MATCHED not in seen:
            label, conditions = thread = pending.pop()
            if thread in seen:
                continue
            seen.add(thread)
            symbol = self._nfa.symbol[label] if label >= 0 else 0
            if len(seen) > _MOST_THREADS or len(conditions) > _MOST_CONDITIONS:
                return (Thread(_LOST),)
            if symbol >= 0 or symbol == _LOST:
                kept.append(thread if symbol >= 0 else Thread(_LOST, conditions))
                continue
            left: frozenset[Condition] | None
            if symbol in self._behind:
                negated, litset = self._behind[symbol]
                if before is None:
                    sides = self._alphabet.after(litset)
                    self.litsets |= bits(sides)
                    left = conditions | {Condition(negated, (), sides)}
                else:
                    left = None if bool(before >> litset & 1) == negated else conditions
            else:
                negated, labels = self._ahead[symbol]
                inside = self._close(map(Thread, labels), before)
                left = _both(conditions, Condition(negated, inside))
            if left is not None:
                pending += (Thread(each, left) for each in reversed(self._nfa.follow[label]))
        return tuple(kept)


def _looks_behind(conditions: Iterable[Condition]) -> bool:
    return any(
        behind or any(_looks_behind(thread.conditions) for thread in threads)
        for _, threads, behind in conditions
    )


def _both(conditions: frozenset[Condition] | None, one: Condition) -> frozenset[Condition] | None:
    """What is left open of these conditions and one more; None if any has failed."""
    matched = _MATCHED in one.threads
    if conditions is not None and one.threads and not matched:
        return conditions | {one}
    return None if matched == one.negated else conditions
