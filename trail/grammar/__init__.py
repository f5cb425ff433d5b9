"""A grammar as immutable data, and the functions that make grammars from grammars."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trail.grammar.compose import extend, rename, replaced, reshape, union
    from trail.grammar.expressions import (
        Alternative,
        Chars,
        Choice,
        Expression,
        Hidden,
        Inherited,
        Isolated,
        Labelled,
        Literal,
        Lookahead,
        Ordered,
        Pattern,
        Placeholder,
        Predicate,
        Ref,
        Repeat,
        Required,
        Sequence,
        walk,
    )
    from trail.grammar.importing import import_symbols
    from trail.grammar.model import (
        Command,
        Grammar,
        Language,
        Layout,
        Precedence,
        Priority,
        Reserved,
        Rule,
        Terminal,
    )

__all__ = [
    "Alternative",
    "Chars",
    "Choice",
    "Command",
    "Expression",
    "Grammar",
    "Hidden",
    "Inherited",
    "Isolated",
    "Labelled",
    "Language",
    "Layout",
    "Literal",
    "Lookahead",
    "Ordered",
    "Pattern",
    "Placeholder",
    "Precedence",
    "Predicate",
    "Priority",
    "Ref",
    "Repeat",
    "Required",
    "Reserved",
    "Rule",
    "Sequence",
    "Terminal",
    "extend",
    "import_symbols",
    "rename",
    "replaced",
    "reshape",
    "union",
    "walk",
]

# Imported on first use: parsing with cached tables needs few of these modules.
_HOMES = ("expressions", "model", "compose", "importing")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _HOMES:
            return import_module(f"{__name__}.{name}")
        for home in _HOMES if name in __all__ else ():
            if name in (names := vars(import_module(f"{__name__}.{home}"))):
                return globals().setdefault(name, names[name])
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
