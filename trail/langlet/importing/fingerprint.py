"""Tells cheaply whether a langlet has changed since it translated a file: in memory, or on disk."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from trail.langlet.parts import Part

Stamp = tuple[str, str, tuple[int, int] | None]
"""A module's name or "", a path, and the file's size and time, or None if there was no file."""


def stamp(module: str, path: str, parts: Sequence[Part]) -> Stamp:
    """A file is looked at once: saving it again does not change a langlet that is loaded."""
    seen = parts[0].stamps
    if path not in seen:
        try:
            status = os.stat(path)
            seen[path] = status.st_size, status.st_mtime_ns
        except OSError:
            seen[path] = None
    return module, path, seen[path]


def still_hold(stamps: Iterable[Stamp], parts: Sequence[Part]) -> bool:
    """Whether the files are unchanged, and no other file has become one of those modules."""
    return all(
        stamp(module, path, parts) == (module, path, state)
        and getattr(sys.modules.get(module), "__file__", path) == path
        for module, path, state in stamps
    )


def fingerprint(parts: Sequence[Part]) -> list[object]:
    """The grammars, the transforms' code and the data that it reads: no file need show those."""
    facts: list[object] = []
    for part in parts:
        facts += part.text, part.home.get("__file__") if part.text else None
        facts += _contents(tuple(part.transforms.items()))
    return facts


def is_foreign(module: str | None) -> bool:
    """Whether the module is Python's or Trail's, and so no part of any langlet."""
    package = str(module).partition(".")[0]
    return package == "trail" or package in sys.stdlib_module_names


def _contents(root: object) -> Iterator[object]:
    pending = [root]
    seen: dict[int, object] = {}  # holds each object, so that no other gets its id
    while pending:
        value = pending.pop()
        if isinstance(value, str | bytes | int | float | None):
            yield value
        elif id(value) not in seen:
            seen[id(value)] = value
            inner = list(_inside(value))
            yield len(inner)
            pending += inner


def _inside(value: object) -> Iterable[object]:
    match value:
        case FunctionType() if not is_foreign(value.__module__):
            return value.__code__, value.__defaults__, value.__kwdefaults__, *_read_by(value)
        case CodeType():
            return value.co_code, value.co_names, *value.co_consts
        case partial():
            return value.func, value.args, value.keywords
        case MethodType():
            return value.__func__, value.__self__
        case tuple() | list():
            return value
        case dict():
            return list(value.items())
        case set() | frozenset():  # whose order differs from run to run
            return sorted(repr(each) for each in value if isinstance(each, str | int | tuple))
    if isinstance(value, SimpleNamespace) or not is_foreign(type(value).__module__):
        return [getattr(value, "__dict__", None)] if not isinstance(value, type) else ()
    return ()


def _read_by(function: FunctionType) -> Iterator[object]:
    names: list[str] = []
    codes = [function.__code__]
    for code in codes:
        names += code.co_names
        codes += (each for each in code.co_consts if isinstance(each, CodeType))
    for value in map(function.__globals__.get, names):
        yield value
        if isinstance(value, ModuleType) and not is_foreign(value.__name__):
            yield from map(vars(value).get, names)
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            yield cell.cell_contents
