"""Everything that a langlet's translations depend on, so that a cache can notice a change."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any, Protocol
from weakref import WeakKeyDictionary

if TYPE_CHECKING:
    from trail.langlet.parts import Part


class Compiler(Protocol):
    """As much of a Langlet as importing needs."""

    name: str
    parts: tuple[Part, ...]

    def compile(self, source: str | bytes, filename: str) -> CodeType: ...


_digests: WeakKeyDictionary[Compiler, dict[str, bytes]] = WeakKeyDictionary()


def fingerprint(langlet: Compiler) -> list[object]:
    """Trail's own files, the grammar, the transforms, and the modules that those refer to."""
    facts: list[object] = [_own_files()]
    namespaces = []
    for part in langlet.parts:
        facts.append(part.text)
        if re.search("%(import|extend)", part.text):
            facts.append(part.fragment)
        namespaces.append(part.home)
        for kind, transform in part.transforms.items():
            facts += kind, *_behaviour(transform)
            namespaces.append(getattr(transform, "__globals__", {}))
    # Each file is read once: saving it again does not change a langlet that is already loaded.
    digests = _digests.setdefault(langlet, {})
    digests.update({path: _digest(path) for path in _files(namespaces) - digests.keys()})
    return facts + sorted(digests.items())


@cache
def _own_files() -> list[tuple[int, int]]:
    package = Path(__file__).parents[2]
    grammars = [folder / "grammars" / "python.g" for folder in (package, package.parent)]
    paths = [*sorted(package.glob("langlet/**/*.py")), *filter(Path.exists, grammars)]
    return [(status.st_size, status.st_mtime_ns) for status in map(os.stat, paths)]


def _behaviour(transform: object) -> Iterator[object]:
    """The code as it is in memory, and the constants that it reads: a file may not show them."""
    pending, seen = [transform], set()
    while pending:
        value = pending.pop()
        if isinstance(value, FunctionType):
            if value not in seen and not _is_foreign(value.__module__):
                seen.add(value)
                pending += value.__code__, value.__defaults__, _items(value.__kwdefaults__)
                pending += _read_by(value)
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_names
            pending += value.co_consts
        elif isinstance(value, partial):
            pending += value.func, value.args, _items(value.keywords)
        elif isinstance(value, MethodType):
            pending += value.__func__, _items(getattr(value.__self__, "__dict__", None))
        elif isinstance(value, tuple):
            pending += value
        elif isinstance(value, frozenset):
            yield sorted(map(repr, value))
        elif isinstance(value, str | bytes | int | float | None):
            yield value


def _items(settings: dict[str, object] | None) -> tuple[object, ...]:
    return tuple(settings.items()) if settings else ()


def _read_by(function: FunctionType) -> Iterator[object]:
    yield from map(function.__globals__.get, function.__code__.co_names)
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            yield cell.cell_contents


def _files(namespaces: list[dict[str, Any]]) -> set[str]:
    """The files of these modules, and of those that they name, outside Trail and Python's own."""
    files: set[str] = set()
    while namespaces:
        namespace = namespaces.pop()
        if (path := namespace.get("__file__")) and path not in files:
            files.add(path)
            for value in list(namespace.values()):
                if isinstance(value, ModuleType | FunctionType | type):
                    name = value.__name__ if isinstance(value, ModuleType) else value.__module__
                    if not _is_foreign(name) and name in sys.modules:
                        namespaces.append(vars(sys.modules[name]))
    return files


def _is_foreign(module: str | None) -> bool:
    package = str(module).partition(".")[0]
    return package == "trail" or package in sys.stdlib_module_names


def _digest(path: str) -> bytes:
    try:
        return sha256(Path(path).read_bytes()).digest()
    except OSError:
        return b""
