"""Holds the grammar's data classes to their annotations, whoever builds them."""

from __future__ import annotations

import reprlib
from collections.abc import Callable
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from trail.errors import GrammarError

_Conform = Callable[[Any], Any]


class Checked:
    """A frozen dataclass that takes lists for tuples, and refuses a field of the wrong type."""

    def __post_init__(self) -> None:
        values = self.__dict__
        for name, conform, sound in _conformers(type(self)):  # type: ignore[arg-type]
            if type(values[name]) in sound:
                continue
            try:
                values[name] = conform(values[name])
            except TypeError as error:
                owner = type(self).__name__
                if name != "name" and "name" in values:
                    owner += f" {values['name']!r}"
                raise GrammarError(f"{owner}, field {name}: {error}") from None
            if type(values[name]) is not tuple:
                sound.add(type(values[name]))

    def is_sound(self) -> bool:
        """Whether the fields, whose types are right, have values that mean something."""
        return True


@cache
def _conformers(cls: type) -> list[tuple[str, _Conform, set[type]]]:
    """For each field, also the types that have passed, and so need not be checked again."""
    hints = get_type_hints(cls).items()
    return [(name, _conformer(hint), set()) for name, hint in hints if name != "_"]


def _conformer(hint: Any) -> _Conform:
    """A function that returns its argument as a `hint`, or raises TypeError."""
    if get_origin(hint) is tuple:
        parts = get_args(hint)
        return _tuple_of(_conformer(parts[0]), None if parts[-1] is ... else len(parts))
    return _one_of(get_args(hint) if isinstance(hint, UnionType) else (hint,))


def _tuple_of(conform_item: _Conform, length: int | None) -> _Conform:
    def conform(value: Any) -> Any:
        if not isinstance(value, (tuple, list)) or length not in (None, len(value)):
            size = "" if length is None else f" of {length}"
            raise TypeError(f"expected a list or tuple{size}, not {_shown(value)}")
        return tuple(map(conform_item, value))

    return conform


def _one_of(classes: tuple[type, ...]) -> _Conform:
    def conform(value: Any) -> Any:
        if isinstance(value, classes) and (type(value) is not bool or bool in classes):
            return value
        names = " or ".join("None" if each is NoneType else each.__name__ for each in classes)
        message = f"expected {names}, not {_shown(value)}"
        if isinstance(value, str) and names.startswith(("Expression", "Ref", "Literal")):
            message += ": write Literal(text) or Ref(name)"
        raise TypeError(message)

    return conform


def _shown(value: object) -> str:
    if isinstance(value, str | bytes | float | bool | None):
        return reprlib.repr(value)
    return type(value).__name__
