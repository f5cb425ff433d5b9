"""Frozen dataclasses that are quick to define.

`dataclass` compiles six methods for each class, and the grammar's forty would take a sixth of the
time that Trail needs to start. These share all but `__init__` and what freezes them.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[Class]) -> type[Class]:
    """As `@dataclass(frozen=True)`."""
    made: Any = dataclass(frozen=True, eq=False, repr=False)(cls)
    compared = attrgetter("__class__", *(each.name for each in fields(made) if each.compare))

    def equals(self: Class, other: Any) -> bool:
        if other.__class__ is not self.__class__:
            return NotImplemented  # type: ignore[no-any-return]
        return bool(compared(self) == compared(other))

    made.__eq__, made.__hash__, made.__repr__ = equals, lambda self: hash(compared(self)), _show
    return cls


def _show(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
