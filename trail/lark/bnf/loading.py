"""The plain grammar of a text, by way of the disk cache."""

from __future__ import annotations

import json
from collections.abc import Callable

import lark
from lark.lexer import TerminalDef

from trail.lark.bnf.plain import LalrState, PlainGrammar, PlainTerminal, Production, Settings
from trail.lark.bnf.sources import Sources
from trail.support.disk_cache import Entry


def plain_grammar(
    text: str, settings: Settings, sources: Sources, edit: Callable[[TerminalDef], object] | None
) -> PlainGrammar:
    """What `edit` does to the terminals cannot be known beforehand, so it turns the cache off."""
    entry = Entry("lark", text, tuple(settings), lark.__version__)
    if edit is None and (stored := entry.load([])) and sources.unchanged(stored[0]):
        return _decoded(stored[1])
    from trail.lark.bnf.compiling import compile_grammar

    grammar = compile_grammar(text, settings, sources, edit)
    if edit is None:
        entry.store((tuple(sources.lookups), json.dumps(grammar, separators=(",", ":"))))
    return grammar


def _decoded(document: str) -> PlainGrammar:
    grammar = PlainGrammar(*json.loads(document))
    return grammar._replace(
        terminals=list(map(PlainTerminal._make, grammar.terminals)),
        productions=list(map(Production._make, grammar.productions)),
        states=list(map(LalrState._make, grammar.states)),
    )
