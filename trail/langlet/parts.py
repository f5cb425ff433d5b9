"""What a langlet is made of: a sum has the parts of both its sides."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trail.grammar import Grammar
    from trail.langlet.transforms.transforming import Transform


class Part:
    """What one call of `Langlet()` defined. `home` is the namespace of the module that called."""

    # No dataclass, since importing that module takes longer than loading cached bytecode may.
    def __init__(self, name: str, text: str, home: dict[str, Any]) -> None:
        self.name = name
        self.text = text
        self.home = home
        self.transforms: dict[str, Transform] = {}
        self.grammar_files: dict[str, str | None] = {}  # those that `fragment` has looked for
        self.stamps: dict[str, tuple[int, int] | None] = {}  # see importing/fingerprint.py

    @cached_property
    def fragment(self) -> Grammar:
        import linecache
        from pathlib import Path

        from trail.notations.context import Context

        path = self.home.get("__file__") or ""
        text, filename = self.text, f"<langlet {self.name}>"
        # Errors point into the module, if the text stands there as it is, on lines of its own.
        if text.startswith("\n"):
            linecache.checkcache(path)
            before, found, _ = "".join(linecache.getlines(path)).partition(text)
            if found:
                text, filename = "\n" * before.count("\n") + text, path
        context = Context(filename, folder=Path(path).parent, files=self.grammar_files)
        return context.read(text, "trail")
