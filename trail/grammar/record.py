"""Frozen dataclasses that are quick to define.

`dataclass` compiles six methods for each class, and for the grammar's forty that would be a fifth
of the time that Trail needs to start. These share five, and compile `__init__` when it is needed.
"""

from __future__ import annotations

from copy import copy
from dataclasses import FrozenInstanceError, dataclass, field, fields, make_dataclass
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[Class]) -> type[Class]:
    """As `@dataclass(frozen=True)`."""
    made: Any = dataclass(init=False, eq=False, repr=False)(cls)
    compared = attrgetter("__class__", *(each.name for each in fields(made) if each.compare))

    def equals(self: Class, other: Any) -> bool:
        if other.__class__ is not self.__class__:
            return NotImplemented  # type: ignore[no-any-return]
        return bool(compared(self) == compared(other))

    made.__init__, made.__repr__ = _Initialiser(made), _show
    made.__eq__, made.__hash__ = equals, lambda self: hash(compared(self))
    made.__setattr__ = made.__delattr__ = _refuse
    return cls


class _Initialiser:
    """Stands for a class's `__init__` until it is first looked up."""

    def __init__(self, cls: Any) -> None:
        self._cls = cls

    def __get__(self, instance: object, owner: type) -> Any:
        cls = self._cls
        members = [(each.name, each.type, copy(each)) for each in fields(cls)]
        checks = {"__post_init__": cls.__post_init__} if hasattr(cls, "__post_init__") else {}
        twin: Any = make_dataclass(
            cls.__name__, members, namespace=checks, frozen=True, eq=False, repr=False
        )
        cls.__init__ = twin.__init__
        return twin.__init__.__get__(instance, owner)


def _show(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refuse(self: object, name: str, *_: object) -> None:
    raise FrozenInstanceError(f"cannot change the field {name!r}")
