"""A parser's options, checked and folded into its grammar."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from trail.errors import GrammarError
from trail.grammar.model import Grammar, Layout
from trail.grammar.record import replace
from trail.limits import Limits
from trail.runtime.lexer.matcher import TerminalFunction
from trail.runtime.lexer.predicates import PredicateFunction
from trail.runtime.selector import Selector, Token
from trail.support.disk_cache import stamp_variant

if TYPE_CHECKING:
    from trail.runtime.guest_lexers import GuestLexer

ENGINES = ("auto", "trace", "earley")

Postlex = Callable[[Iterator[Token]], Iterable[Token]]


class Options(NamedTuple):
    """Those that are not part of the grammar."""

    engine: str
    selector: Selector | None
    functions: Mapping[str, TerminalFunction]
    predicates: Mapping[str, PredicateFunction]
    postlex: Postlex | None
    limits: Limits
    guests: list[GuestLexer]

    def functions_for(self, text: str) -> dict[str, TerminalFunction]:
        """Those of the terminals: the user's, and the lexers' of imported ANTLR grammars."""
        functions = dict(self.functions)
        for guest in self.guests:
            functions |= guest.functions(text)
        return functions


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


def layout_or_postlex(layout: object, postlex: Any) -> tuple[object, Any]:
    """An Indenter may be given as either. One that overrides a method is run, as a postlex."""
    if has_overrides(layout):
        if postlex is not None:
            raise GrammarError("an Indenter that overrides a method cannot be used with postlex=")
        return None, layout
    if layout is None and is_indenter(postlex) and not has_overrides(postlex):
        return postlex, None
    return layout, postlex


def is_indenter(value: object) -> bool:
    return hasattr(value, "NL_type") and hasattr(value, "INDENT_type")


def has_overrides(indenter: object) -> bool:
    methods = (getattr(indenter, name, None) for name in ("process", "_process", "handle_NL"))
    return is_indenter(indenter) and any(
        method and method.__module__ != "lark.indenter" for method in methods
    )


def _layout(layout: Any, grammar: Grammar) -> Layout | None:
    if isinstance(layout, Layout):
        return layout
    if isinstance(layout, bool):
        return Layout() if layout else None
    if not is_indenter(layout):
        raise GrammarError(f"layout= takes a trail.Layout, True or an Indenter, not {layout!r}")
    from trail.runtime.indenter import string_in_lark

    opening, closing = (
        tuple(name if name in grammar.terminals else string_in_lark(name) for name in names)
        for names in (layout.OPEN_PAREN_types, layout.CLOSE_PAREN_types)
    )
    names = layout.NL_type, layout.INDENT_type, layout.DEDENT_type
    return Layout(*names, None, opening, closing, layout.tab_len)
