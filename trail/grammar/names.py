"""Every place where a grammar names a symbol: finding the names, and changing them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from trail.errors import GrammarError, Place
from trail.grammar.expressions import Alternative, Expression, Ref, walk
from trail.grammar.model import Grammar, Layout, Rule, Terminal
from trail.grammar.record import field_names, replace
from trail.grammar.schema import Checked

# The fields that hold a symbol's name as a plain string.
_NAME_FIELDS: dict[type, tuple[str, ...]] = {
    Ref: ("name",),
    Alternative: ("alias",),
    Rule: ("name",),
    Terminal: ("name",),
    Layout: ("newline", "indent", "dedent", "end"),
    Grammar: ("start",),
}


def map_names(grammar: Grammar, change: Callable[[str], str]) -> Grammar:
    """A copy with `change` applied to each definition's name, each use of one and each alias."""

    def copy(value: Any) -> Any:
        if type(value) is tuple:
            return tuple(map(copy, value))
        if not isinstance(value, Checked):
            return value
        members = {}
        for name in field_names(value):
            member = getattr(value, name)
            is_name = member is not None and name in _NAME_FIELDS.get(type(value), ())
            members[name] = change(member) if is_name else copy(member)
        return type(value)(**members)

    def bracket(text: str) -> str:
        return change(text) if text in grammar.terminals else text

    changed: Grammar = copy(grammar)
    if (layout := changed.layout) is None:
        return changed
    opening, closing = tuple(map(bracket, layout.opening)), tuple(map(bracket, layout.closing))
    return replace(changed, layout=replace(layout, opening=opening, closing=closing))


def all_names(grammar: Grammar) -> set[str]:
    """Every name that `map_names` would change."""
    names: set[str] = set()

    def note(name: str) -> str:
        names.add(name)
        return name

    map_names(grammar, note)
    return names


def mentions(expression: Expression | None) -> Iterator[Expression]:
    """All that is in an expression, the symbols after `%prec` too."""
    for part in walk(expression) if expression else ():
        yield part
        if isinstance(part, Alternative) and part.precedence:
            yield part.precedence


def unknown(message: str, name: str, known: Iterable[str], place: Place | None) -> GrammarError:
    """An error about a name, which offers the nearest known one."""
    from trail.grammar.checks import suggestion

    return GrammarError(message + suggestion(name, known), place)
