"""Finds the files that a langlet's translations depend on. Only writing to the cache needs this."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from importlib.util import resolve_name
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from trail.errors import Error
from trail.langlet.importing.compiler import langlet_of_file
from trail.langlet.importing.fingerprint import Stamp, is_foreign, stamp
from trail.langlet.parts import Part
from trail.langlet.syntax.grammars import python_parser
from trail.notations.context import shipped_grammars
from trail.tree.node import Node


def dependencies(parts: Sequence[Part]) -> list[Stamp]:
    """Trail's translator, the grammar files, and the modules that the langlet's modules import.

    Call it after translating, when the modules that a transform imports for itself are loaded.
    """
    files = [*Path(__file__).parents[1].rglob("*.py"), shipped_grammars()["python"]]
    files += (Path(name).absolute() for part in parts for name in part.grammar_files)
    stamps = [stamp("", str(file), parts) for file in files]
    return stamps + [stamp(name, path, parts) for path, name in _modules(parts).items()]


def is_installed(path: str | Path) -> bool:
    """Whether the file belongs to a library, and not to the project at hand."""
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(path).parts)


def imported_from(statement: Node, package: str | None) -> str:
    """The full name of an `import_from`'s module. Raises ImportError if `package` is too short."""
    words = [*statement["dots"], *(statement["module"].tokens() if statement["module"] else ())]
    return resolve_name("".join(word.text for word in words), package)


def dotted(name: Node) -> str:
    return "".join(token.text for token in name.tokens())


def _modules(parts: Sequence[Part]) -> dict[str, str]:
    """Each file, with its module's name. A library is not searched: it changes as a whole."""
    pending = [part.home for part in parts if part.text or part.transforms]
    for part in parts:
        pending += (getattr(each, "__globals__", {}) for each in part.transforms.values())
    own_packages = set(map(_package, pending))
    found: dict[str, str] = {}
    while pending:
        namespace = pending.pop()
        name, path = str(namespace.get("__name__")), namespace.get("__file__")
        if isinstance(path, str) and path not in found and not is_foreign(name):
            found[path] = name if getattr(sys.modules.get(name), "__file__", None) == path else ""
            if _package(namespace) in own_packages or not is_installed(path):
                _, _, state = stamp(name, path, parts)
                used = {*_named_in(namespace), *_imports(path, namespace.get("__package__"), state)}
                pending += (getattr(sys.modules.get(each), "__dict__", {}) for each in used)
    return found


def _package(namespace: dict[str, Any]) -> str:
    return str(namespace.get("__name__")).partition(".")[0]


def _named_in(namespace: dict[str, Any]) -> Iterator[str]:
    """The modules of its values, which `import_module` may have brought."""
    for value in list(namespace.values()):
        if isinstance(value, ModuleType | FunctionType | type):
            yield value.__name__ if isinstance(value, ModuleType) else value.__module__


@lru_cache(maxsize=1024)
def _imports(path: str, package: str | None, state: object) -> set[str]:
    """All that the file's import statements may name. `state` is only the cache's key."""
    names = set()
    with suppress(OSError, Error):
        if path.endswith(".py") or path in langlet_of_file:
            reader: Any = langlet_of_file.get(path) or python_parser()
            for node in reader.parse(Path(path).read_bytes()).walk():
                if node.kind == "dotted_as_name":
                    names.add(dotted(node["name"]))
                elif node.kind == "import_from":
                    with suppress(ImportError):
                        module = imported_from(node, package)
                        names |= {module, *(f"{module}.{x['name'].text}" for x in node["names"])}
    return names
