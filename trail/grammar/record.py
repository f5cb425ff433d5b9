"""Frozen dataclasses that are quick to define.

`dataclass` compiles six methods for each class, and for the grammar's forty that would be a fifth
of the time that Trail needs to start. These share five, and compile `__init__` when it is needed.
"""

from __future__ import annotations

from dataclasses import MISSING, FrozenInstanceError, dataclass, field, fields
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
        self._cls.__init__ = made = _initialiser(self._cls)
        return made.__get__(instance, owner)


def _initialiser(cls: Any) -> Any:
    """It writes straight to the instance's dictionary: a large grammar makes 100,000 records."""
    scope: dict[str, Any] = {"MISSING": MISSING}
    positional, lines = ["self"], ["_values = self.__dict__"]
    keywords: list[str] = []
    for each in fields(cls):
        name = parameter = value = each.name
        if each.default_factory is not MISSING:
            scope[f"_make_{name}"], parameter = each.default_factory, f"{name}=MISSING"
            value = f"_make_{name}() if {name} is MISSING else {name}"
        elif each.default is not MISSING:
            scope[f"_usual_{name}"], parameter = each.default, f"{name}=_usual_{name}"
        (keywords if each.kw_only else positional).append(parameter)
        lines.append(f"_values[{name!r}] = {value}")
    lines += ["self.__post_init__()"] * hasattr(cls, "__post_init__")
    parameters = ", ".join(positional + ["*"] * bool(keywords) + keywords)
    exec(f"def __init__({parameters}): {'; '.join(lines)}", scope)
    made = scope["__init__"]
    made.__qualname__, made.__module__ = f"{cls.__qualname__}.__init__", cls.__module__
    made.__annotations__ = {each.name: each.type for each in fields(cls)} | {"return": None}
    return made


def _show(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refuse(self: object, name: str, *_: object) -> None:
    raise FrozenInstanceError(f"cannot change the field {name!r}")
