# cython: wraparound=True, binding=False, auto_pickle=False
"""The states of the trace parser, and the plans of the steps between them.

A state is a selection together with the exact terminals that can follow each of its goals, so it
knows what may come next without a look at the stack.

Compiled, these objects are hidden from the garbage collector, so none may be part of a cycle.
"""

from __future__ import annotations

from trail.tables.parser.expansion.pruning import Enclosing
from trail.tables.parser.expansion.routes import Move, Selection, Tie

ContextKey = tuple[tuple[int, ...], int, bool, tuple[int, ...], Enclosing]
Written = tuple[int, ...]  # the most nodes that some programs write, then the programs


class Context:
    """All that the states of one frame know of the stack below it."""

    def __init__(self, key: ContextKey) -> None:
        self.key = key
        self.follow_set = key[0]  # the terminals that can follow each of the selection's goals
        self.caller = key[1]  # SHARED, or a label annotated as the one that waits for this frame
        self.is_contested = key[2]
        self.firm = key[3]  # of each follow set, the terminals that not just `enclosing` can take
        self.enclosing = key[4]
        self.rows: dict[Selection, int] = {}


class State:
    def __init__(self, selection: Selection, context: Context, expected: int) -> None:
        self.selection = selection
        self.context = context
        self.expected = expected
        self.above: Context | None = None  # that of the frame which it calls, once it is known

    def following(self, goal: int) -> int:
        return self.context.follow_set[self.selection.goals.index(goal)]

    def ending(self, terminals: int) -> tuple[int, ...]:
        """The goals that one of these terminals can follow."""
        goals, follow_set = self.selection.goals, self.context.follow_set
        if len(goals) == 1:
            return goals if follow_set[0] & terminals else ()
        return tuple([goal for index, goal in enumerate(goals) if follow_set[index] & terminals])


class Plan:
    """What a step has in common in all the states of one selection."""

    leaving: Move | None  # if a thread leaves the frame; else the step takes its token
    selection: Selection | None  # None at the end of the input
    callers: Selection | None  # if it pushes a frame
    nesting: int
    written: Written
    tie: Tie | None

    def __init__(self, leaving: Move | None) -> None:
        self.leaving = leaving
        self.selection = self.callers = self.tie = None
        self.nesting = 0
