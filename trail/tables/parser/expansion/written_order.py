"""The order `written` as numbers: the choices that a backtracking matcher makes, in its order.

A derivation is a sequence of choices, and of two the one that sorts first wins. A node's sequence
is its first choice, that child's sequence, its next choice, and so on to its choice of EXIT.

Left recursion is a greedy loop. The kinds of rule that can start with each other are a *group*.
A node whose first child is of its own group puts that child's sequence first, then LOOP, then its
own choices; STOP follows the outermost such node. Knows nothing of charts or selections.
"""

from __future__ import annotations

import sys
from _thread import get_ident
from collections.abc import Sequence

from trail.support.bits import gather
from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.parser.events import empty_trace

Choices = tuple[int, ...]
Rank = tuple[tuple[int, int], ...]

LOOP = 0
STOP = 1

# What stands for the sequence of a child that is empty, where it comes before or after all those
# of the rule that take text; and for any one of those.
FIRST = -1
TAKES_TEXT = 0
LAST = sys.maxsize


class WrittenOrder:
    def __init__(self, corners: Corners) -> None:
        self._corners = corners
        self._labels = labels = corners.labels
        self._variants: dict[str, list[int]] = {}
        for symbol, rule in labels.rules.items():
            self._variants.setdefault(rule.kind, []).append(symbol)
        # Variants of one rule count as one: the first stands for them all.
        self._model = {rule: each[0] for each in self._variants.values() for rule in each}
        self.entries: dict[int, list[int]] = {rule: [] for rule in labels.rules}
        edges: list[set[int]] = [set() for _ in range(labels.symbol_count)]
        for entry in corners.prefix:
            self.entries[labels.rule[entry]].append(entry)
            if labels.symbol[entry] in self._model:
                edges[self._model[labels.rule[entry]]].add(self._model[labels.symbol[entry]])
        self._reach = gather([sum(1 << each for each in targets) for targets in edges], edges)
        self._first_choices: dict[tuple[int, int], int] = {}
        self._marks: dict[int, int | None] = {}
        self._finding: set[tuple[int, int]] = set()
        self.group = Memo(self._group)
        self.opening = Memo(self._opening)
        self.between = Memo(self._between)
        self.endings = Memo(self.ending)

    def _group(self, rule: int) -> tuple[int, ...]:
        """Every variant of every rule that is in one group with this."""
        own, reach = self._model[rule], self._reach
        if not self.loops(rule):
            return tuple(self._variants[self._labels.rules[rule].kind])
        models = self._model.items()
        return tuple(n for n, other in models if reach[own] >> other & reach[other] >> own & 1)

    def loops(self, rule: int) -> bool:
        return rule in self._model and bool(self._reach[self._model[rule]] >> self._model[rule] & 1)

    def recursive(self, entry: int) -> bool:
        """Whether the child at this label is of the group of the label's own rule."""
        child, own = self._model.get(self._labels.symbol[entry]), self._labels.rule[entry]
        return child is not None and bool(self._reach[child] >> self._model[own] & 1)

    def _between(self, labels: tuple[int, int]) -> tuple[tuple[int, ...], Choices]:
        """From a label that has been passed to the next one: the empty children and the choices."""
        label, target = labels
        follow, empties = self._labels.follow, self._corners.gaps(label)[target]
        found: list[int] = []
        for empty in empties:
            found += (follow[label].index(empty), *self.empty(self._labels.symbol[empty]))
            label = empty
        return empties, (*found, follow[label].index(target))

    def ending(self, rule: int) -> Choices:
        """What follows the sequence of a node that is not the first child in a loop."""
        return (STOP,) if self.loops(rule) else ()

    def _opening(self, entry: int) -> tuple[bool, Choices]:
        """Whether a node whose first child with text is at this label is a turn of a loop, and so
        puts that child first; and its choices up to that child."""
        rule, empties = self._labels.rule[entry], self._corners.prefix[entry]
        choices = self._from_start(rule, empties, entry, frozenset())
        turn = self.recursive(entry) and not any(map(self.recursive, empties))
        return turn, (LOOP, *choices) if turn else choices

    def _from_start(
        self, rule: int, empties: Sequence[int], target: int, above: frozenset[int]
    ) -> Choices:
        labels = self._labels
        path = [*empties, target]
        found = [self.first_choice(rule, path[0])]
        inner = next(filter(self.recursive, empties), None)
        for index, empty in enumerate(empties):
            if empty == inner:
                found[:0] = (*self._empty_node(labels.symbol[empty], above), LOOP)
            else:
                found += self.empty(labels.symbol[empty], above)
            found.append(labels.follow[empty].index(path[index + 1]))
        return tuple(found)

    def _empty_node(self, rule: int, above: frozenset[int]) -> Choices:
        empties, above = empty_trace(rule, above, self._corners)
        return self._from_start(rule, empties, EXIT, above)

    def empty(self, rule: int, above: frozenset[int] = frozenset()) -> Choices:
        """The sequence of an empty child, or a mark that sorts as it does."""
        mark = self.mark(rule)
        return (*self._empty_node(rule, above), *self.ending(rule)) if mark is None else (mark,)

    def mark(self, rule: int) -> int | None:
        """FIRST or LAST; None if the rule's empty reading comes between others."""
        if rule not in self._marks:
            # A rule that depends on itself has no mark. Choosers ask from any OS thread, unlocked.
            if (asking := (get_ident(), rule)) in self._finding:
                return None
            self._finding.add(asking)
            try:
                self._marks[rule] = self._find_mark(rule)
            finally:
                self._finding.remove(asking)
        return self._marks[rule]

    def _find_mark(self, rule: int) -> int | None:
        labels, corners = self._labels, self._corners
        entries = [entry for each in self.group[rule] for entry in self.entries[each]]
        passed = {labels.symbol[each] for entry in entries for each in corners.prefix[entry]}
        passed.update(labels.symbol[each] for each in empty_trace(rule, frozenset(), corners)[0])
        if any(corners.cyclic >> each & 1 for each in self.group[rule]):
            return None
        if any(self.mark(each) is None for each in passed.difference(self.group[rule])):
            return None
        if self.loops(rule) and any(len(corners.prefix[entry]) > 1 for entry in entries):
            return None
        own = (*self._empty_node(rule, frozenset()), *self.ending(rule))
        seeds = [choices for turn, choices in map(self._opening, entries) if not turn]
        sides = {FIRST if own < (*choices, TAKES_TEXT) else LAST for choices in seeds} or {LAST}
        return sides.pop() if len(sides) == 1 else None

    def first_choice(self, rule: int, target: int) -> int:
        """Numbered across the rule's group, since nodes of any of its rules can be compared."""
        if (rule, target) not in self._first_choices:
            group = self.group[rule]
            paths = self._paths(group[0])
            ranked = {
                (each, option): ((*paths[self._model[each]], rank), self._model[each])
                for each in group
                for option, rank in self._options(each).items()
            }
            numbers = {rank: number for number, rank in enumerate(sorted(set(ranked.values())))}
            self._first_choices.update((key, numbers[rank]) for key, rank in ranked.items())
        return self._first_choices[rule, target]

    def _options(self, rule: int) -> dict[int, tuple[int, int]]:
        """Where each first label stands: its alternative, and its place in that."""
        labels = self._labels
        found = {}
        position, index = 0, -1
        for option in labels.follow[labels.start[rule]]:
            own = position if option == EXIT else labels.position[option]
            position, index = own, index + 1 if own == position else 0
            found[option] = position, index
        return found

    def _paths(self, first: int) -> dict[int, Rank]:
        """For each rule of a group, the choices by which its first rule first gets there."""
        labels = self._labels
        paths: dict[int, Rank] = {}
        pending: list[tuple[int, Rank]] = [(first, ())]
        while pending:
            model, path = pending.pop()
            if model not in paths:
                paths[model] = path
                onward = [
                    (self._model[labels.symbol[entry]], (*path, options[first_label]))
                    for rule in self._variants[labels.rules[model].kind]
                    for options in [self._options(rule)]
                    for entry in filter(self.recursive, self.entries[rule])
                    for first_label in [(*self._corners.prefix[entry], entry)[0]]
                ]
                onward.sort(key=lambda each: each[1])  # behind an empty child, several are equal
                pending += reversed(onward)
        return paths
