"""A parser's options, checked and folded into its grammar."""

from __future__ import annotations

from typing import Any

from trail.errors import GrammarError
from trail.grammar.model import Grammar, Layout
from trail.grammar.record import replace
from trail.support.disk_cache import stamp_variant

ENGINES = ("auto", "trace", "earley")

# Lark's automatic names for brackets, which an Indenter lists though no grammar defines them.
_BRACKETS = {
    "LPAR": "(",
    "RPAR": ")",
    "LSQB": "[",
    "RSQB": "]",
    "LBRACE": "{",
    "RBRACE": "}",
    "LESSTHAN": "<",
    "MORETHAN": ">",
}


def unknown(what: str, name: object, known: list[str]) -> GrammarError:
    from difflib import get_close_matches

    nearest = get_close_matches(str(name), known, 1)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else ""
    return GrammarError(f"there is no {what} {name!r}{hint}")


def with_options(
    grammar: Grammar, start: str | None, lexing: str | None, prefer: str | None, layout: object
) -> Grammar:
    if not isinstance(grammar, Grammar):
        raise GrammarError(
            f"a Parser takes a Grammar, not {type(grammar).__name__}; see trail.compile"
        )
    changes: dict[str, Any] = {"start": start, "lexing": lexing, "prefer": prefer}
    changes = {name: value for name, value in changes.items() if value is not None}
    if layout is not None:
        changes["layout"] = _layout(layout, grammar)
    if not changes:
        return grammar
    stamp_variant(variant := replace(grammar, **changes), grammar, changes)
    return variant


def is_indenter(value: object) -> bool:
    return hasattr(value, "NL_type") and hasattr(value, "INDENT_type")


def _layout(layout: Any, grammar: Grammar) -> Layout | None:
    if isinstance(layout, Layout):
        return layout
    if isinstance(layout, bool):
        return Layout() if layout else None
    if not is_indenter(layout):
        raise GrammarError(f"layout= takes a trail.Layout, True or an Indenter, not {layout!r}")
    opening, closing = (
        tuple(name if name in grammar.terminals else _BRACKETS.get(name, name) for name in names)
        for names in (layout.OPEN_PAREN_types, layout.CLOSE_PAREN_types)
    )
    names = layout.NL_type, layout.INDENT_type, layout.DEDENT_type
    return Layout(*names, None, opening, closing, layout.tab_len)
