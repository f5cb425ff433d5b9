"""Lowering, by way of the disk cache."""

from __future__ import annotations

from trail.automata import core
from trail.cache.disk import Entry, identity
from trail.grammar import expressions
from trail.grammar.model import Grammar
from trail.limits import Limits


def lowered(grammar: Grammar, limits: Limits) -> core.CoreGrammar:
    """`lower(grammar, limits)`; when it is stored, the lowering code is not even imported."""
    entry = Entry("core", identity(grammar), limits)
    result: core.CoreGrammar | None = entry.load([core, expressions])
    if result is None:
        from trail.automata.lowering import lower

        entry.store(result := lower(grammar, limits))
    return result
