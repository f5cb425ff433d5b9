"""Expressions to labelled NFAs (Schluehr, "Trail", section 3), for rules and terminals alike.

Each occurrence of a symbol is a label, and the table maps it to the labels that may follow, in the
order in which a backtracking matcher would try them. Knows nothing of what the symbols are.
"""

from __future__ import annotations

from collections import abc
from collections.abc import Callable
from typing import Any, NamedTuple

from trail.errors import Place
from trail.grammar.expressions import Choice, Expression, Hidden, Labelled, Ref, Repeat, Sequence
from trail.limits import Limits
from trail.lowering.core import Lazy

EXIT = -1
"""The follow label of those at which a table may end."""

_STEPS_PER_LABEL = 10  # to find what follows it: the average that `automaton_size` allows for

Fork = list["int | Fork"]  # what may come next; loops make these cyclic


class Annotation(NamedTuple):
    """What the grammar wrapped around an occurrence: its labels in the tree, or being hidden."""

    names: frozenset[str] = frozenset()
    hidden: bool = False


PLAIN = Annotation()


class Nfa:
    """Many tables under one numbering. A start label has the symbol -1."""

    def __init__(self, spell: Callable[[Expression], abc.Sequence[int]], limits: Limits) -> None:
        """`spell` gives the sequence of symbols that a leaf of an expression stands for."""
        self.symbol: list[int] = []
        self.follow: list[tuple[int, ...]] = []
        self.annotation: list[Annotation] = []
        self._spell = spell
        self._limits = limits
        self._room = limits.automaton_size * _STEPS_PER_LABEL
        self._unresolved: list[Fork] = []

    def label(self, symbol: int, follow: tuple[int, ...]) -> int:
        self.symbol.append(symbol)
        self.follow.append(follow)
        self.annotation.append(PLAIN)
        return len(self.symbol) - 1

    def table(self, body: Expression, name: str, place: Place | None) -> tuple[int, ...]:
        """Add the labels of `body`, last first, and return those that it can start with."""
        base = len(self.symbol)
        forks = self._unresolved = []
        forks.append(self._link(body, [EXIT], PLAIN))
        resolved: dict[int, tuple[int, ...]] = {}
        follows: list[Any] = []
        for fork in forks:
            if len(fork) == 1 and type(fork[0]) is int:
                follows.append((fork[0],))
                continue
            if id(fork) not in resolved:
                resolved[id(fork)], steps = _flatten(fork)
                self._room -= steps
                if self._room < 0:
                    raise self._limits.exceeded("automaton_size", f"{name} is too large", place)
            follows.append(resolved[id(fork)])
        first: tuple[int, ...] = follows.pop()
        self.follow[base:], self._unresolved = follows, []
        return first

    def _link(self, expression: Expression, then: Fork, annotation: Annotation) -> Fork:
        if type(expression) is Ref:
            return self._leaf(expression, then, annotation)
        if isinstance(expression, Sequence):
            for item in reversed(expression.items):
                then = self._link(item, then, annotation)
            return then
        if isinstance(expression, Choice):
            options: Fork = [
                self._link(item, then, annotation) for item in reversed(expression.items)
            ]
            return options[::-1]
        if isinstance(expression, Repeat):
            return self._repeat(expression, then, annotation, expression.lazy)
        if isinstance(expression, Lazy) and isinstance(expression.item, Repeat):
            return self._repeat(expression.item, then, annotation, True)
        if isinstance(expression, Labelled):
            named = annotation._replace(names=annotation.names | {expression.label})
            return self._link(expression.item, then, named)
        if isinstance(expression, Hidden):
            return self._link(expression.item, then, annotation._replace(hidden=True))
        return self._leaf(expression, then, annotation)

    def _leaf(self, leaf: Expression, then: Fork, annotation: Annotation) -> Fork:
        """Its labels get their `follow` at the end of `table`, when all forks are complete."""
        symbols, unresolved, annotations = self.symbol, self._unresolved, self.annotation
        for symbol in self._spell(leaf)[::-1]:
            unresolved.append(then)
            then = [len(symbols)]
            symbols.append(symbol)
            annotations.append(annotation)
        return then

    def _repeat(self, repeat: Repeat, then: Fork, annotation: Annotation, lazy: bool) -> Fork:
        needed, rest = repeat.least, then
        if repeat.most is None:
            loop: Fork = []
            body = self._link(repeat.item, loop, annotation)
            loop += (then, body) if lazy else (body, then)
            needed, rest = (needed - 1, body) if needed else (0, loop)
        else:
            for _ in range(repeat.most - needed):
                body = self._link(repeat.item, rest, annotation)
                rest = [then, body] if lazy else [body, then]
        for _ in range(needed):
            rest = self._link(repeat.item, rest, annotation)
        return rest


def _flatten(fork: Fork) -> tuple[tuple[int, ...], int]:
    """Its labels in order, and the steps that it took to find them."""
    labels: dict[int, None] = {}
    seen: set[int] = set()
    pending: Fork = [fork]
    while pending:
        option = pending.pop()
        if isinstance(option, int):
            labels[option] = None
        elif id(option) not in seen:
            seen.add(id(option))
            pending += reversed(option)
    return tuple(labels), len(labels) + len(seen)
