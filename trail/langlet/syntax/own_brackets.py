"""Makes a langlet's own brackets, such as `?[` or `⟦`, suspend the offside rule as Python's do."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from trail.grammar import Grammar, Labelled, Literal, Ref, Sequence, walk
from trail.langlet.syntax.source import LAYOUT

_LINES = {Ref(name) for name in (*LAYOUT, "block", "statement", "compound_stmt", "simple_stmts")}


def with_new_brackets(grammar: Grammar, python: Grammar) -> Grammar:
    """Or else the `]` of `?[` would close the bracket around it. A langlet's `%layout` is kept."""
    if (layout := grammar.layout) is None or layout != python.layout:
        return grammar
    pairs = [
        pair
        for rule in grammar.rules.values()
        if rule != python.rules.get(rule.name)
        for each in walk(rule.body)
        if isinstance(each, Sequence) and _LINES.isdisjoint(walk(each))
        for pair in _pairs(each)
    ]
    opening = tuple(dict.fromkeys([*layout.opening, *(first for first, _ in pairs)]))
    closing = tuple(dict.fromkeys([*layout.closing, *(last for _, last in pairs)]))
    wider = replace(layout, opening=opening, closing=closing)
    return grammar if wider == layout else replace(grammar, layout=wider)


def _pairs(sequence: Sequence) -> Iterator[tuple[str, str]]:
    opened = []
    for item in sequence.items:
        if isinstance(literal := item.item if isinstance(item, Labelled) else item, Literal):
            categories = [unicodedata.category(character) for character in literal.text]
            nesting = categories.count("Ps") - categories.count("Pe")
            if nesting > 0:
                opened.append(literal.text)
            elif nesting < 0 and opened:
                yield opened.pop(), literal.text
