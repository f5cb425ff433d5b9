"""Stands in for Lark: `from trail.lark import Lark`. Lark must be installed, for its classes.

`bnf` turns the grammar into Lark's productions. `lalr` parses with them on the trace parser, and
`earley` on the fallback's chart. Both get tokens from `lexing`, and have `building` make the tree.
"""

from __future__ import annotations

from importlib import import_module

from trail.lark.stand_in import Lark

__all__ = ["Lark", "install"]


def install() -> None:
    """Put `trail.lark.Lark` in place of `lark.Lark`, for packages that you cannot edit.

    Call it before you import them: a module keeps the class that it has already imported.

    >>> import lark, trail.lark
    >>> original = lark.Lark
    >>> trail.lark.install()
    >>> lark.Lark is trail.lark.Lark
    True
    >>> lark.Lark = lark.lark.Lark = original
    """
    for name in ("lark", "lark.lark"):
        vars(import_module(name))["Lark"] = Lark
