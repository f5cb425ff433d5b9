"""Writes `%ignore`, `%tight`, `%priority` and `%reserved` onto the terminals they concern."""

from __future__ import annotations

from dataclasses import replace

from trail.grammar.expressions import Literal, Pattern
from trail.lowering.core import CoreTerminal, Matcher, SubParse
from trail.lowering.naming import Namer
from trail.lowering.patterns.splitting import split


def add_ignored(namer: Namer) -> None:
    """Adds each language's ignored terminals, as copies that rank after all the others."""
    draft = namer.draft
    for language in namer.grammar.languages:
        skips = set()
        for original in dict.fromkeys(namer.key(each, language.name) for each in language.ignore):
            key = f"{original} ignored" + (f" by {language.name}" if language.name else "")
            whole = replace(
                namer.terminal(original),
                ignored=True,
                language=language.name,
                lexing=language.lexing,
            )
            for index, matcher in enumerate(_matchers(namer, original, whole)):
                key += " parsed" * index
                draft.terminals[key] = replace(whole, matcher=matcher)
                draft.originals[key] = original
                skips.add(key)
        draft.skips[language.name] = frozenset(skips)


def _matchers(namer: Namer, key: str, whole: CoreTerminal) -> list[Matcher]:
    """Those of the terminals that are to stand for an ignored one: mostly just its own."""
    body = namer.definitions[key].body
    if not (body and isinstance(whole.matcher, SubParse) and whole.atomic):
        return [whole.matcher]
    halves = split(body, namer.inliner, namer.grammar.terminals)
    keys = (namer.key(each, whole.language) for each in halves)
    return [namer.terminal(each).matcher for each in keys] or [whole.matcher]


def apply_directives(namer: Namer) -> None:
    """Gives each terminal its skips, priorities and reserved words."""
    grammar, draft = namer.grammar, namer.draft
    draft.tight_terminals = {
        namer.key(each, own.name) for own in grammar.languages for each in own.tight
    }
    above: dict[tuple[str, bool], set[str]] = {}
    for priority in grammar.priorities:
        higher = {namer.key(each, priority.language) for each in priority.higher}
        for lower in (namer.key(each, priority.language) for each in priority.lower):
            above.setdefault((lower, priority.longest), set()).update(higher - {lower})
    reserved: dict[str, tuple[Literal | Pattern, ...]] = {}
    for each in grammar.reserved:
        key = namer.key(each.terminal, "")
        reserved[key] = reserved.get(key, ()) + each.words
    reserving: dict[tuple[str, str], dict[str, None]] = {}  # by language and word
    for key, words in reserved.items():
        if (name := draft.terminals.get(key)) and name.keyword_guard and not name.literal:
            for word in (each.text.casefold() for each in words if isinstance(each, Literal)):
                if any(char.isalnum() or char == "_" for char in word):
                    reserving.setdefault((name.language, word), {})[key] = None
    laid_out = (
        each for each in draft.skips.values() if draft.layout and draft.layout.line_break in each
    )
    layout_skips = frozenset[str]().union(*laid_out)
    for key, terminal in draft.terminals.items():
        original = draft.originals.get(key, key)
        skipping = not terminal.ignored and not draft.is_tight(key)
        skips = layout_skips if key in draft.injected else draft.skips[terminal.language]
        word = terminal.literal.text.casefold() if terminal.literal else ""
        is_guarded = terminal.lexing != "all" and not terminal.ignored
        draft.terminals[key] = replace(
            terminal,
            skips=skips if skipping else frozenset(),
            reserved=reserved.get(original, ()),
            reserved_by=tuple(reserving.get((terminal.language, word), ())) if is_guarded else (),
            below=frozenset(above.get((original, False), ())),
            below_longest=frozenset(above.get((original, True), ())),
        )
