"""Trail: a grammar in, a lossless tree out. Every public name stands here."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trail.automata.ints import COMPILED
from trail.errors import Error, GrammarError, LimitError, ParseError, TreeError
from trail.grammar.model import Grammar, Layout
from trail.limits import Limits
from trail.notations import compile, load
from trail.runtime.parser import Parser
from trail.runtime.selector import Token, priority_selector
from trail.tree.node import Node
from trail.tree.transformer import Transformer

if TYPE_CHECKING:
    from trail.display import pprint
    from trail.langlet import Langlet, find_langlet, fresh, quote
    from trail.tree.forest import Forest

__version__ = "0.1.0"

__all__ = [
    "Error",
    "Forest",
    "Grammar",
    "GrammarError",
    "Langlet",
    "Layout",
    "LimitError",
    "Limits",
    "Node",
    "ParseError",
    "Parser",
    "Token",
    "Transformer",
    "TreeError",
    "compile",
    "compiled",
    "find_langlet",
    "fresh",
    "load",
    "pprint",
    "priority_selector",
    "quote",
]

compiled: bool = COMPILED
"""Whether the compiled runtime is in use."""

_ON_FIRST_USE = {
    "Forest": "trail.tree.forest",
    "Langlet": "trail.langlet",
    "find_langlet": "trail.langlet",
    "fresh": "trail.langlet",
    "pprint": "trail.display",
    "quote": "trail.langlet",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'trail' has no attribute {name!r}")
        return getattr(import_module(_ON_FIRST_USE[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
