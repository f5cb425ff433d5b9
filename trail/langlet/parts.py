"""What a langlet is made of: a sum has the parts of both its sides."""

from __future__ import annotations

import linecache
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trail.grammar import Grammar
    from trail.langlet.expansion.transforming import Transform


@dataclass(eq=False)
class Part:
    """What one call of `Langlet()` defined. `home` is the namespace of the module that called."""

    name: str
    text: str
    home: dict[str, Any] = field(repr=False)
    transforms: dict[str, Transform] = field(default_factory=dict)

    @cached_property
    def fragment(self) -> Grammar:
        from trail.notations import read_grammar

        path = self.home.get("__file__") or ""
        text, filename = self.text, f"<langlet {self.name}>"
        # Errors point into the module, if the text stands there as it is, on lines of its own.
        if text.startswith("\n"):
            linecache.checkcache(path)
            before, found, _ = "".join(linecache.getlines(path)).partition(text)
            if found:
                text, filename = "\n" * before.count("\n") + text, path
        return read_grammar(text, filename=filename, folder=Path(path).parent)
