"""Immutable dataclasses as flat JSON and back. Unlike a pickle, it can name only given classes."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, is_dataclass
from functools import cache, partial
from typing import Any

from trail.errors import Place

_Maker = Callable[[Iterator[Any]], Any]
_CONTAINERS: dict[str, _Maker] = {
    "tuple": tuple,
    "frozenset": frozenset,
    "dict": dict,
    "Place": Place._make,
}


def pack(value: object, placeless: tuple[type, ...] = ()) -> bytes:
    """A list of rows, the last of which is `value`. The `placeless` classes lose their `place`.

    A row is a plain value, or a list of a type's name and the numbers of the rows of its parts.
    Equal rows are stored once, so a line of text is not repeated for each place in it.
    """
    numbers: dict[tuple[Any, ...], int] = {}
    seen: dict[int, tuple[int, object]] = {}  # holding an object keeps its id from being reused
    rows: list[Any] = []

    def add(value: Any) -> int:
        if known := seen.get(id(value)):
            return known[0]
        kind = type(value)
        if kind in (str, int, bool, float) or value is None:
            key, row = (kind, value), value
        else:
            key = row = (kind.__name__, *map(add, _parts(value, placeless)))
        if (number := numbers.setdefault(key, len(rows))) == len(rows):
            rows.append(row)
        seen[id(value)] = number, value
        return number

    add(value)
    return json.dumps(rows, ensure_ascii=False, separators=(",", ":")).encode(
        errors="surrogatepass"
    )


def unpack(data: bytes, modules: Iterable[object]) -> Any:
    """The value that was packed, if all its dataclasses and named tuples are found in `modules`."""
    makers = _CONTAINERS | {
        name: _maker(each)
        for module in modules
        for name, each in vars(module).items()
        if isinstance(each, type) and (is_dataclass(each) or issubclass(each, tuple))
    }
    values: list[Any] = []
    value_at = values.__getitem__
    for row in json.loads(data.decode(errors="surrogatepass")):
        values.append(makers[row[0]](map(value_at, row[1:])) if type(row) is list else row)
    return values[-1]


def _parts(value: Any, placeless: tuple[type, ...]) -> Iterable[Any]:
    if isinstance(value, tuple):
        return value
    if isinstance(value, frozenset):
        return sorted(value, key=str)
    if isinstance(value, dict):
        return value.items()
    lost = "place" if isinstance(value, placeless) else ""
    names = _field_names(type(value))  # type: ignore[arg-type]
    return [None if name == lost else getattr(value, name) for name in names]


@cache
def _field_names(cls: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(cls))


def _maker(cls: Any) -> _Maker:
    if issubclass(cls, tuple):
        return partial(tuple.__new__, cls)
    names = _field_names(cls)

    def make(parts: Iterator[Any]) -> Any:
        instance = object.__new__(cls)  # its fields were checked before it was packed
        instance.__dict__.update(zip(names, parts, strict=True))
        return instance

    return make
