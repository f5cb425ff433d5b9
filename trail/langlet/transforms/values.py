"""How a translation spells the values that are not code: numbers, and what can be imported."""

from __future__ import annotations

import sys
from types import ModuleType
from typing import Any

from trail.errors import Error
from trail.langlet.templates import FreshNames
from trail.tree.node import Node


class Spelling:
    """`imports` gathers the statements that the values need, by the name that each binds."""

    def __init__(self, names: FreshNames) -> None:
        self.imports: dict[str, str] = {}
        self._names = names

    def of(self, value: object) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, Node):
            return value.text
        if isinstance(value, int | float | complex | bytes):
            return _literal(value)
        module, name = _home(value)
        outermost, dot, rest = name.partition(".")
        alias = self._names.alias(f"{module}.{outermost}" if name else module)
        what = f"from {module} import {outermost}" if name else f"import {module}"
        self.imports[alias] = f"{what} as {alias}"
        return alias + dot + rest


def _literal(value: Any) -> str:
    """The `repr` of an enum member or of infinity is no literal."""
    kind = next(each for each in (bool, int, float, complex, bytes) if isinstance(value, each))
    text = repr(kind(value))
    return text if kind is bytes else text.replace("inf", "1e999").replace("nan", "1e999 * 0")


def _home(value: object) -> tuple[str, str]:
    """The module that a value can be imported from, and its name there; a module has none."""
    if isinstance(value, ModuleType):
        return value.__name__, ""
    if isinstance(owner := getattr(value, "__self__", None), type):  # a class method
        module, name = _home(owner)
        return module, f"{name}.{getattr(value, '__name__', '')}"
    module, name = getattr(value, "__module__", ""), getattr(value, "__qualname__", "")
    found = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, part, None)
    if found is None or found != value:
        raise Error(
            f"{value!r} cannot be put into code: a transform works with nodes, quoted code, str, "
            "numbers, lists, and the modules, classes and functions that can be imported"
        )
    return module, name
