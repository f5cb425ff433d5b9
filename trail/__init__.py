"""Trail: a grammar in, a lossless tree out. Every public name stands here.

>>> parser = trail.compile("sum: left=A_DIGIT '+' right=A_DIGIT")
>>> parser.parse("1+2")["right"].text
'2'

Start with `help(trail.compile)`, `help(trail.load)` and `help(trail.Node)`. `trail.compiled` is
true when the compiled runtime is in use, and false when Trail runs as plain Python:

>>> trail.compiled in (True, False)
True

PYTEST_DONT_REWRITE: a coverage plugin may import this package before pytest starts.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trail.errors import Error, GrammarError, GrammarWarning, LimitError, ParseError, TreeError

if TYPE_CHECKING:
    from trail.display import pprint
    from trail.display.highlighting import pygments_lexer
    from trail.grammar.model import Grammar, Layout
    from trail.langlet import Langlet, find_langlet, fresh, hoist, quote, scope
    from trail.limits import Limits
    from trail.notations import compile, load
    from trail.runtime.parser import Parser
    from trail.runtime.search.match import Match
    from trail.runtime.search.pattern import Pattern
    from trail.runtime.selector import Token, priority_selector
    from trail.support.ints import compiled
    from trail.tree.building.builder import build
    from trail.tree.forest import Forest
    from trail.tree.node import Node
    from trail.tree.transformer import Transformer

__version__ = "0.1.0"

__all__ = [
    "Error",
    "Forest",
    "Grammar",
    "GrammarError",
    "GrammarWarning",
    "Langlet",
    "Layout",
    "LimitError",
    "Limits",
    "Match",
    "Node",
    "ParseError",
    "Parser",
    "Pattern",
    "Token",
    "Transformer",
    "TreeError",
    "build",
    "compile",
    "compiled",
    "find_langlet",
    "fresh",
    "hoist",
    "load",
    "pprint",
    "priority_selector",
    "pygments_lexer",
    "quote",
    "scope",
]

# Imported on first use: every pytest run on the machine imports this package, for its plugin.
_HOMES = {
    "support.ints": ["compiled"],
    "display": ["pprint"],
    "display.highlighting": ["pygments_lexer"],
    "grammar.model": ["Grammar", "Layout"],
    "langlet": ["Langlet", "find_langlet", "fresh", "hoist", "quote", "scope"],
    "langlet.hosts.ipython": ["load_ipython_extension"],  # for `%load_ext trail`
    "limits": ["Limits"],
    "notations": ["compile", "load"],
    "runtime.parser": ["Parser"],
    "runtime.search.match": ["Match"],
    "runtime.search.pattern": ["Pattern"],
    "runtime.selector": ["Token", "priority_selector"],
    "tree.building.builder": ["build"],
    "tree.forest": ["Forest"],
    "tree.node": ["Node"],
    "tree.transformer": ["Transformer"],
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                with import_module("trail.support.packing").no_collection():
                    globals()[name] = getattr(import_module(f"trail.{home}"), name)
                return globals()[name]
        if name == "grammar":
            return import_module("trail.grammar")
        raise AttributeError(f"module 'trail' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
