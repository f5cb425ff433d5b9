"""Extending Python: transforms, templates, source maps and the import hook.

Nothing is imported until it is named, since pytest loads this package's plugin in every project.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trail.langlet.definition import Langlet
    from trail.langlet.hosts.finding import find_langlet
    from trail.langlet.scopes import Scope, scope
    from trail.langlet.templates import Code, fresh, hoist, quote

__all__ = ["Code", "Langlet", "Scope", "find_langlet", "fresh", "hoist", "quote", "scope"]

_HOMES = {
    "Code": "templates",
    "Langlet": "definition",
    "Scope": "scopes",
    "find_langlet": "hosts.finding",
    "fresh": "templates",
    "hoist": "templates",
    "quote": "templates",
    "scope": "scopes",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
