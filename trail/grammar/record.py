"""Frozen dataclasses that are quick to define.

Importing `dataclasses`, and having it compile six methods for each of the grammar's forty classes,
would be a quarter of the time that Trail needs to start. These share five, compile `__init__` when
it is needed, and become known to `dataclasses` when it first asks. So the modules that every parse
imports take `field`, `KW_ONLY` and `replace` from here.
"""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

__all__ = ["KW_ONLY", "field", "field_names", "record", "replace"]

Class = TypeVar("Class")


class _Options(dict[str, Any]):
    """Of one field: the arguments of `dataclasses.field`."""


_Members = dict[str, tuple[Any, _Options]]  # each field's annotation and options, by its name

if TYPE_CHECKING:
    from dataclasses import KW_ONLY, field, replace
else:
    field = _Options

    class KW_ONLY:
        """The fields after one of this type are given by keyword."""

    def replace(original, /, **changes):
        values = {name: getattr(original, name) for name in original._members}
        return type(original)(**values | changes)


def field_names(instance: Any) -> list[str]:
    return list(instance._members)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[Class]) -> type[Class]:
    """As `@dataclass(frozen=True)`."""
    made: Any = cls
    made._members = members = {**getattr(cls, "_members", {}), **_own_members(cls)}
    options = {name: each for name, (_, each) in members.items()}
    compared = attrgetter("__class__", *(n for n in options if options[n].get("compare", True)))

    def equals(self: Class, other: Any) -> bool:
        if other.__class__ is not self.__class__:
            return NotImplemented  # type: ignore[no-any-return]
        return bool(compared(self) == compared(other))

    positional = [name for name in options if not options[name]["kw_only"]]
    made.__match_args__ = tuple(positional)  # type: ignore[misc]
    made.__init__ = _Later(made, "__init__", _initialiser)
    for name in ("__dataclass_fields__", "__dataclass_params__"):
        setattr(made, name, _Later(made, name, _from_dataclass))
    made.__repr__, made.__replace__ = _show, replace
    made.__eq__, made.__hash__ = equals, lambda self: hash(compared(self))
    made.__setattr__ = made.__delattr__ = _refuse
    return cls


def _own_members(cls: type) -> _Members:
    """It leaves each default on the class, where an older pickle that lacks the field finds it."""
    members: _Members = {}
    kw_only = False
    for name, annotation in cls.__annotations__.items():
        if name == "_":
            kw_only = True
            continue
        given = vars(cls).get(name, _Options())
        options = given if isinstance(given, _Options) else _Options(default=given)
        options.setdefault("kw_only", kw_only)
        members[name] = annotation, options
        if "default" in options:
            setattr(cls, name, options["default"])
        elif name in vars(cls):
            delattr(cls, name)
    return members


class _Later:
    """Stands for an attribute of a class until it is first looked up."""

    def __init__(self, cls: Any, name: str, make: Callable[[Any, str], Any]) -> None:
        self._cls, self._name, self._make = cls, name, make

    def __get__(self, instance: object, owner: type) -> Any:
        setattr(self._cls, self._name, made := self._make(self._cls, self._name))
        return made.__get__(instance, owner) if hasattr(made, "__get__") else made


def _from_dataclass(cls: Any, name: str) -> Any:
    import dataclasses

    fields = [(n, hint, dataclasses.field(**given)) for n, (hint, given) in cls._members.items()]
    twin = dataclasses.make_dataclass(
        cls.__name__, fields, namespace={"__doc__": cls.__doc__}, init=False, eq=False, repr=False
    )
    return getattr(twin, name)


def _initialiser(cls: Any, _: str) -> Any:
    """It writes straight to the instance's dictionary: a large grammar makes 100,000 records."""
    scope: dict[str, Any] = {"MISSING": object()}
    positional, lines = ["self"], ["_values = self.__dict__"]
    keywords: list[str] = []
    for name, (_, options) in cls._members.items():
        parameter = value = name
        if "default_factory" in options:
            scope[f"_make_{name}"], parameter = options["default_factory"], f"{name}=MISSING"
            value = f"_make_{name}() if {name} is MISSING else {name}"
        elif "default" in options:
            scope[f"_usual_{name}"], parameter = options["default"], f"{name}=_usual_{name}"
        (keywords if options["kw_only"] else positional).append(parameter)
        lines.append(f"_values[{name!r}] = {value}")
    lines += ["self.__post_init__()"] * hasattr(cls, "__post_init__")
    parameters = ", ".join(positional + ["*"] * bool(keywords) + keywords)
    exec(f"def __init__({parameters}): {'; '.join(lines)}", scope)
    made = scope["__init__"]
    made.__qualname__, made.__module__ = f"{cls.__qualname__}.__init__", cls.__module__
    made.__annotations__ = {name: hint for name, (hint, _) in cls._members.items()}
    return made


def _show(self: Any) -> str:
    names = (name for name, (_, options) in self._members.items() if options.get("repr", True))
    shown = (f"{name}={getattr(self, name)!r}" for name in names)
    return f"{type(self).__qualname__}({', '.join(shown)})"


def _refuse(self: object, name: str, *_: object) -> None:
    from dataclasses import FrozenInstanceError

    raise FrozenInstanceError(f"cannot change the field {name!r}")
