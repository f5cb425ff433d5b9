"""Gives each `GrammarWarning`: for a slip in a grammar, or in a name that is asked of its trees."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from functools import cached_property
from types import FrameType

from trail.errors import GrammarWarning, Place, shown
from trail.grammar.expressions import Alternative, Expression, Labelled, walk
from trail.grammar.model import Grammar
from trail.lowering.core import Slip
from trail.tables.tables import Tables
from trail.tree.store import ERROR

_ASKING = ("trail.runtime.slips", "trail.runtime.ignored", "trail.tree.node")


def warn_of_slips(slips: Iterable[Slip]) -> None:
    for message, place in slips:
        warning = GrammarWarning(shown(message, place), place)
        warnings.warn(warning, stacklevel=caller(("trail.",))[0])


def caller(modules: tuple[str, ...]) -> tuple[int, FrameType]:
    """The stack level and the frame of the nearest caller that is outside these modules."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(modules):
        level, frame = level + 1, frame.f_back
    return level, frame


class Spellings:
    """`kinds` and `labels` start as those that trees can have. The grammar itself is searched only
    for a name that is not among them."""

    def __init__(self, grammar: Grammar, tables: Tables) -> None:
        self._grammar, self._terminals = grammar, tables.labels.terminals
        self.kinds = {*tables.programs.vocabulary.names, ERROR}
        self.labels = {label for labels in tables.fields.values() for label in labels}

    @cached_property
    def _parts(self) -> list[Expression]:
        bodies = (each.body for each in self._grammar.definitions if each.body)
        return [part for body in bodies for part in walk(body)]

    def doubt_label(self, label: str) -> None:
        self.labels |= {each.label for each in self._parts if isinstance(each, Labelled)}
        if label not in self.labels:
            fix = f"; to give a child that label, write {label}=... in its rule"
            if label in self.kinds:
                fix = f"; that is a kind, which find_all({label!r}) looks for"
            _warn_caller(f"the grammar has no label {label!r}", label, self.labels, fix)

    def doubt_kind(self, kind: str) -> None:
        self.kinds |= {each.name for each in self._grammar.definitions}
        self.kinds |= {each.alias or "" for each in self._parts if isinstance(each, Alternative)}
        if kind in self.kinds:
            return
        message = f"the grammar has no kind {kind!r}"
        for each in self._terminals:
            if each.literal and kind in (each.literal.text, repr(each.literal.text)):
                _warn_caller(message, kind, (), f"; that literal has the kind {each.kind!r}")
                return
        fix = "; a kind is the name of a rule, an alias or a terminal"
        if kind in self.labels:
            fix = f"; that is a label, which node[{kind!r}] looks for"
        _warn_caller(message, kind, self.kinds, fix)


def _warn_caller(message: str, name: str, known: Iterable[str], otherwise: str) -> None:
    """Trail's own code may ask any tree for any name, as it serves many grammars."""
    level, frame = caller(_ASKING)
    if not frame.f_globals.get("__name__", "").startswith("trail."):
        from trail.grammar.checks import suggestion

        place = Place(frame.f_code.co_filename, frame.f_lineno, 0, "")
        warning = GrammarWarning(message + (suggestion(str(name), known) or otherwise), place)
        warnings.warn(warning, stacklevel=level)
