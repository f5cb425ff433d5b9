"""The steps that a PEG program writes to the trace. The machine has no labels to make them from, so
each is given by its instructions for MultiTrace, from left to right: a *mark*."""

from __future__ import annotations

from trail.grammar.expressions import Expression, Labelled
from trail.lowering.core import CoreRule, CoreTerminal
from trail.support.arena import Arena
from trail.support.memo import Memo
from trail.tables.parser import steps
from trail.tables.parser.programs import (
    ATOM,
    COLLAPSE,
    DONE,
    DROPPED,
    FLOOR,
    HIDE,
    LEAF,
    NODE,
    TAG,
    UNWIND,
    Instruction,
    Programs,
)
from trail.tables.peg.instructions import IS_LEAF, IS_TOKEN, STEP_SHIFT
from trail.tree.store import PLACEHOLDER

Mark = tuple[Instruction, ...]

OPEN: Mark = ((UNWIND, 0, 0),)
ABSENT: Mark = (*OPEN, (NODE, PLACEHOLDER, 1))


def closing(mark: Mark) -> Mark:
    """The mark, and then the end of the level."""
    return (*mark[:-1], (*mark[-1][:2], 1)) if mark else ((FLOOR, 0, 1),)


def collapses(mark: Mark) -> bool:
    return bool(mark) and mark[0][0] == COLLAPSE


class Marks:
    def __init__(self, programs: Programs, arena: Arena) -> None:
        self._programs = programs
        self._arena = arena
        self.step = Memo(self._step)

    def node(self, rule: CoreRule, alias: str | None) -> Mark:
        if not (rule.visible or alias):
            return ((HIDE, 0, 0),) if rule.atomic else ()
        operation = ATOM if rule.atomic else COLLAPSE if rule.collapses and not alias else NODE
        return ((operation, self._programs.kinds[alias or rule.kind, False], 0),)

    def nested(self, terminal: CoreTerminal) -> Mark:
        return ((NODE, self._programs.kinds[terminal.kind, False], 0),) * terminal.visible

    def wrapping(self, wrapper: Expression) -> Mark:
        """For a label, or for being hidden."""
        if isinstance(wrapper, Labelled):
            return ((TAG, self._programs.tag(frozenset([wrapper.label])), 0),)
        return ((HIDE, 0, 0),)

    def token(self, terminal: CoreTerminal, wrapping: Mark) -> int:
        """Its step."""
        operation, tag, _ = wrapping[0] if wrapping else (TAG, 0, 0)
        if operation == HIDE or not terminal.visible:
            return self.step[((LEAF, DROPPED, 0),)] | IS_TOKEN
        kind = self._programs.kinds[terminal.kind, terminal.atomic]
        return self.step[((LEAF, kind, tag),)] | IS_TOKEN | IS_LEAF * (not tag)

    def _step(self, mark: Mark) -> int:
        if not mark:
            return 0
        row = [0] * (steps.PROGRAMS + 1)
        row[steps.ACTION] = steps.REPLAY
        row[steps.NODES] = sum(each[0] in (LEAF, NODE, COLLAPSE, ATOM) for each in mark)
        with self._arena.lock:
            code = (*reversed(mark), (DONE, 0, 0))
            row[steps.PROGRAMS] = self._arena.add([cell for each in code for cell in each])
            return self._arena.add(row) << STEP_SHIFT
