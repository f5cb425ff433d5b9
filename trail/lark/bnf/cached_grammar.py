"""The plain grammar of a text, by way of the disk cache."""

from __future__ import annotations

from collections.abc import Callable

import lark
from lark.lexer import TerminalDef

from trail.lark.bnf import plain
from trail.lark.bnf.plain import PlainGrammar, Settings
from trail.lark.bnf.sources import Sources
from trail.support.disk_cache import Entry


def plain_grammar(
    text: str, settings: Settings, sources: Sources, edit: Callable[[TerminalDef], object] | None
) -> PlainGrammar:
    """What `edit` does to the terminals cannot be known beforehand, so it turns the cache off."""
    entry = Entry("lark", text, tuple(settings), lark.__version__)
    if edit is None and (stored := entry.load([plain])) and sources.unchanged(stored[0]):
        grammar: PlainGrammar = stored[1]
        return grammar
    from trail.lark.bnf.compiling import compile_grammar

    grammar = compile_grammar(text, settings, sources, edit)
    if edit is None:
        entry.store((tuple(sources.lookups), grammar))
    return grammar
