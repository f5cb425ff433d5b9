"""Extending Python: transforms, templates, source maps and the import hook.

Nothing is imported until it is named, since pytest loads this package's plugin in every project.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trail.langlet.definition import Langlet
    from trail.langlet.hosts.finding import find_langlet
    from trail.langlet.templates import Code, fresh, quote

__all__ = ["Code", "Langlet", "find_langlet", "fresh", "quote"]

_HOMES = {
    "Code": "templates",
    "Langlet": "definition",
    "find_langlet": "hosts.finding",
    "fresh": "templates",
    "quote": "templates",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
