"""Lays a pattern's text over the leaves of a tree, by backtracking with a stack of its own.

A state is a row of the tree and a position in the text. Text moves both on, a leaf at a time. A
hole can take any subtree that starts at the next solid leaf, and those are the choices.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from trail.runtime.search.holes import Hole
from trail.runtime.search.match_steps import Step, lines_agree
from trail.runtime.search.pattern_lexing import Wording
from trail.tables.lexer.alphabet import is_word
from trail.tree.leaves import CLOSING, OPENING, Leaves

# Choices share what came before them, so steps and the rows of a run are linked lists, last first.
Linked = tuple[Any, Any] | None

_NEAR = 1000  # rows


class Finder:
    def __init__(
        self,
        wording: Wording,
        kinds: frozenset[str] | None,
        hole_kinds: Mapping[str, frozenset[str]],
    ) -> None:
        """Only nodes of these `kinds` are tried; None is all."""
        self.wording = wording
        self.text = wording.text
        self.skip, self.limit, self.holes = wording.skip, wording.limit, wording.holes
        self.tight_kinds, self.caseless = wording.habits.tight_kinds, wording.caseless
        self.kinds = kinds
        self.hole_kinds = dict(hole_kinds)
        self.items = {
            hole.start
            for hole in self.holes.values()
            if self.text[: hole.start].rstrip().endswith((*OPENING, "<", ","))
            and self.text[hole.end :].lstrip().startswith((*CLOSING, ">", ","))
        }

    def find(self, leaves: Leaves, row: int, stop: int) -> tuple[int, list[Step]] | None:
        """The first match among these rows."""
        store, anchor, found = leaves.store, self.wording.anchor, -1
        while row < stop:
            if found < store.starts[row]:
                found = store.source.find(anchor, store.starts[row])
                if found < 0:
                    break
            if found >= store.ends[row]:
                row = leaves.after(row)
                continue
            if self._is_tried(leaves, row) and (steps := self._match(leaves, row)):
                return row, steps
            row += 1
        return None

    def _has_kind(self, leaves: Leaves, row: int, kinds: frozenset[str] | None) -> bool:
        return kinds is None or leaves.store.vocabulary.names[leaves.store.kinds[row]] in kinds

    def _is_tried(self, leaves: Leaves, row: int) -> bool:
        """A chain of only children is tried once, at the last of its nodes that has the kind."""
        if not self._has_kind(leaves, row, self.kinds):
            return False
        while (row := leaves.only_child(row)) >= 0:
            if self._has_kind(leaves, row, self.kinds):
                return False
        return True

    def _match(self, leaves: Leaves, root: int) -> list[Step] | None:
        stop = leaves.after(root)
        choices: list[tuple[int, int, Linked, Linked, int]] = []
        row, position = root, 0
        steps: Linked = None
        while True:
            leaf = leaves.next(row, stop)
            start = self._token_start(leaves, leaf, position) if leaf < stop else -1
            if start >= 0:
                position = start + leaves.store.ends[leaf] - leaves.store.starts[leaf]
                row, steps = leaf + 1, ((start, position, (leaf, None)), steps)
                continue
            start = self._past_gap(position)
            if start in self.holes:
                self._offer(leaves, self.holes[start], row, leaf, stop, steps, choices)
            elif start == len(self.text) and leaf == stop:
                found = [Step(*step) for step in _unlinked(steps)]
                if self._is_consistent(leaves, found):
                    return found

            # Take the next choice. One that holds a run can also make that one longer.
            while True:
                if not choices:
                    return None
                row, start, steps, taken, depth = choices.pop()
                hole = self.holes[start]
                if hole.is_run and taken is not None:
                    sibling = _next_sibling(leaves, taken[0], root)
                    if sibling >= 0 and depth + leaves.nesting(sibling) >= 0:
                        longer = (sibling, taken), depth + leaves.nesting(sibling)
                        choices.append((leaves.after(sibling), start, steps, *longer))
                if depth == 0:
                    position = hole.end
                    steps = (start, position, taken), steps
                    break

    def _token_start(self, leaves: Leaves, leaf: int, position: int) -> int:
        """Where the leaf's text stands in the pattern, next but for ignored text; or else -1."""
        store = leaves.store
        kind = store.vocabulary.names[store.kinds[leaf]]
        length = store.ends[leaf] - store.starts[leaf]
        while True:
            end = position + length
            if end <= self.limit[position]:
                token = store.source[store.starts[leaf] : store.ends[leaf]]
                written = self.text[position:end]
                if token == written or (
                    kind in self.caseless.get(position, ()) and token.lower() == written.lower()
                ):
                    touches = store.source.startswith(self.text[end : end + 1], store.ends[leaf])
                    if touches or not self.wording.is_one_token(position, end):
                        return position
            onward = self._skip(position, leaf > 0 and not leaves.is_solid(leaf - 1))
            if onward == position or kind in self.tight_kinds:
                return -1
            position = onward

    def _skip(self, position: int, spaces_too: bool) -> int:
        """Past one ignored token. White space may also stand for line tokens."""
        if self.skip[position] == position and self.text[position : position + 1].isspace():
            return position + spaces_too
        return self.skip[position]

    def _past_gap(self, position: int) -> int:
        while (onward := self._skip(position, True)) > position:
            position = onward
        return position

    def _offer(
        self,
        leaves: Leaves,
        hole: Hole,
        row: int,
        leaf: int,
        stop: int,
        steps: Linked,
        choices: list[tuple[int, int, Linked, Linked, int]],
    ) -> None:
        """Add what the hole can take, the largest to be tried first."""
        kinds = self.hole_kinds.get(hole.name)
        node = leaf if leaf < stop else -1
        while node >= row:
            # The nodes of a chain have the same text: a run takes the top, and a hole the bottom.
            top = node
            taken = node if self._has_kind(leaves, node, kinds) else -1
            while (node := _parent(leaves, top, row)) >= 0 and leaves.only_child(node) == top:
                top = node
                if taken < 0 and self._has_kind(leaves, top, kinds):
                    taken = top
            if hole.is_run:
                if leaves.nesting(top) >= 0:
                    choice = leaves.after(top), hole.start, steps, (top, None), leaves.nesting(top)
                    choices.append(choice)
            elif taken >= 0 and (kinds is not None or self._is_meant(leaves, hole, top)):
                choices.append((leaves.after(taken), hole.start, steps, (taken, None), 0))
        if hole.is_run:
            choices.append((row, hole.start, steps, None, 0))

    def _is_meant(self, leaves: Leaves, hole: Hole, row: int) -> bool:
        """Two things fit a hole that nobody means by it, unless they ask for them by kind."""
        store = leaves.store
        if hole.start in self.items and leaves.is_list(row):
            return False  # f($x) is a call with one argument
        # $a - $b is not `return -1`: a keyword or sign, and then a phrase that starts with a sign.
        following, sign = leaves.after(row), self._past_gap(hole.end)
        return not (
            store.sizes[row] == 1
            and _parent(leaves, row, max(row - 1, 0)) >= 0
            and following < leaves.after(row - 1)
            and store.sizes[leaves.innermost(following)] > 1
            and sign < self.limit[sign]
            and not is_word(self.text[sign])
            and store.text(row) in self.wording.habits.literals
        )

    def _is_consistent(self, leaves: Leaves, steps: list[Step]) -> bool:
        bound: dict[str, Step] = {}
        for step in steps:
            hole = self.holes.get(step.start)
            if hole is None or not hole.name:
                continue
            if hole.is_run and (kinds := self.hole_kinds.get(hole.name)) is not None:
                for row in step.items(leaves):
                    if not (leaves.is_comma(row) or self._is_of(leaves, row, kinds)):
                        return False
            earlier = bound.setdefault(hole.name, step)
            if earlier is not step and earlier.words(leaves) != step.words(leaves):
                return False
        return lines_agree(self.wording, leaves, steps)

    def _is_of(self, leaves: Leaves, row: int, kinds: frozenset[str]) -> bool:
        while row >= 0 and not self._has_kind(leaves, row, kinds):
            row = leaves.only_child(row)
        return row >= 0


def _parent(leaves: Leaves, row: int, first: int) -> int:
    """The row's parent, if that is not before `first`; else -1. The store would index the whole
    tree to answer, which takes longer than most searches."""
    if row - first > _NEAR:
        parent = leaves.store.parent(row)
        return parent if parent >= first else -1
    parent = row - 1
    while parent >= first and leaves.after(parent) <= row:
        parent -= 1
    return parent if parent >= first else -1


def _next_sibling(leaves: Leaves, row: int, root: int) -> int:
    """The next with solid text, or else -1. A list that is a recursive rule counts as flat."""
    store = leaves.store
    while row > root:
        parent, sibling = _parent(leaves, row, root), leaves.after(row)
        while sibling < leaves.after(parent):
            end = leaves.after(sibling)
            if store.kinds[sibling] == store.kinds[parent] and end == leaves.after(parent):
                parent, sibling = sibling, sibling + 1
            elif leaves.next(sibling, end) < end:
                return sibling
            else:
                sibling = end
        outer = _parent(leaves, parent, root)
        if outer < 0 or store.kinds[outer] != store.kinds[parent]:
            break
        row = parent
    return -1


def _unlinked(steps: Linked) -> list[tuple[int, int, tuple[int, ...]]]:
    found = []
    while steps is not None:
        (start, end, taken), steps = steps
        rows = []
        while taken is not None:
            rows.append(taken[0])
            taken = taken[1]
        found.append((start, end, tuple(rows[::-1])))
    return found[::-1]
