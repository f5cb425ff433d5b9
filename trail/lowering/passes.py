"""Lowers a grammar to the core: plain rules over keys, and terminals that say how they match.

Each module is one pass over a `Draft`, or a helper of one. None knows of tables or text.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from trail.errors import LimitError
from trail.grammar.analysis import is_pyramid_form
from trail.grammar.checks import check
from trail.grammar.expressions import walk
from trail.grammar.model import CLASSIC, Grammar
from trail.limits import Limits
from trail.lowering.conditions import mark_predicates, settle_predicates
from trail.lowering.core import CoreGrammar
from trail.lowering.directives import add_ignored, apply_directives
from trail.lowering.draft import Draft
from trail.lowering.entries import add_entries
from trail.lowering.idle_directives import IdleDirectives
from trail.lowering.layout import apply_layout, declare_layout
from trail.lowering.lexer_rules import add_lexer, let_rules_finish, skip_by_mode
from trail.lowering.naming import Namer
from trail.lowering.operators import apply_operators
from trail.lowering.precedence import apply_precedence
from trail.lowering.tight import add_tight_copies

__all__ = ["lower"]


def lower(grammar: Grammar, limits: Limits, functions: Container[str] = ()) -> CoreGrammar:
    """The core of a grammar. Raises GrammarError or LimitError if it has none.

    `functions` has the keys of the predicates that can be asked.
    """
    try:
        check(grammar, limits)
        described = [(each.name, each.description) for each in grammar.definitions]
        core = _lower(declare_layout(grammar), functions)
        return replace(core, descriptions=tuple(pair for pair in described if pair[1]))
    except RecursionError:
        message = "the grammar is nested too deeply for Python's recursion limit"
        raise LimitError(message, None, "grammar_nesting") from None


def _lower(written: Grammar, functions: Container[str]) -> CoreGrammar:
    grammar = settle_predicates(written, functions) if written.predicates else written
    draft = Draft(grammar.start or next(iter(grammar.rules)))
    namer = Namer(grammar, draft)
    namer.add_rules()
    (add_lexer if grammar.lexing == CLASSIC else add_ignored)(namer)
    mark_predicates(draft, written)
    if grammar.layout:
        apply_layout(namer, grammar.layout)
    apply_directives(namer)
    if namer.classic:
        skip_by_mode(namer)
        let_rules_finish(draft)
    apply_operators(draft, [rule for rule in grammar.rules.values() if rule.operators])
    slips = IdleDirectives(namer)
    apply_precedence(namer, slips)
    namer.add_sub_parses()
    add_tight_copies(draft)
    parts = (part for body in draft.bodies().values() for part in walk(body))
    peg = None
    if not draft.lexer and any(map(is_pyramid_form, parts)):
        from trail.lowering.pyramid.passes import lower_forms

        draft, peg = lower_forms(draft)
    if grammar.embedded:
        add_entries(draft)
    if grammar.embedded or namer.classic or written.predicates:
        peg = None  # the machine reads the text itself, and with one kind of ignored text
    core = draft.finish(grammar.prefer)
    return replace(core, peg=peg, slips=tuple(slips.found), contests=tuple(slips.contests))
