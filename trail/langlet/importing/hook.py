"""Lets `import` find langlet files, beside whatever other hooks are doing.

Each folder on the path gets a finder that knows the langlets' suffixes, and hands every other
module to the finder that the folder would have had. So the order of the path holds, and a hook such
as beartype's still loads the .py files.
"""

from __future__ import annotations

import os
import sys
from _thread import get_ident
from collections.abc import Iterator, Mapping
from functools import partial
from importlib import import_module, machinery
from importlib.machinery import FileFinder, ModuleSpec
from types import ModuleType
from typing import Any

from trail.errors import Error
from trail.langlet.importing import introspection
from trail.langlet.importing.compiler import Compiler
from trail.langlet.importing.loader import Loader

_served: dict[str, Compiler] = {}
_asking: set[int] = set()  # the threads that are asking the other hooks for a finder

_PYTHON_LOADERS = (
    (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
    (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES),
    (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
)


def serve(langlets: Mapping[str, Compiler]) -> None:
    """From now on `import` finds the files with these suffixes, and no other langlet's."""
    for suffix, langlet in langlets.items():
        if suffix in machinery.all_suffixes():
            raise Error(f"cannot install {langlet.name}: the suffix {suffix} is Python's own")
    _served.clear()
    _served.update(langlets)
    if _served and _watcher not in sys.meta_path:
        sys.meta_path.insert(0, _watcher)
    elif not _served and _watcher in sys.meta_path:
        sys.meta_path.remove(_watcher)
    for name in _untaught.keys() & sys.modules.keys():
        _teach(sys.modules[name])
    _renew_finders()


def _renew_finders() -> None:
    if _path_hook in sys.path_hooks:
        sys.path_hooks.remove(_path_hook)
    if _served:
        sys.path_hooks.insert(0, _path_hook)
    for path, finder in list(sys.path_importer_cache.items()):
        other = finder.other if isinstance(finder, _FolderFinder) else finder
        if other is not None:
            ours = _served and os.path.isdir(path or ".")
            sys.path_importer_cache[path] = _FolderFinder(path, other) if ours else other


def _path_hook(path: str) -> _FolderFinder:
    # Another hook may be built like this one, and ask it in turn.
    if get_ident() not in _asking and os.path.isdir(path or "."):
        _asking.add(get_ident())
        try:
            for hook in list(sys.path_hooks):
                try:
                    return _FolderFinder(path, hook(path))
                except ImportError:
                    continue
        finally:
            _asking.discard(get_ident())
    raise ImportError("not a folder for langlets", path=path)


class _FolderFinder(FileFinder):
    """It knows Python's suffixes too, but only to learn whether a langlet's file comes first."""

    def __init__(self, path: str, other: Any) -> None:
        ours: Any = [(partial(Loader, langlet=each), [suffix]) for suffix, each in _served.items()]
        super().__init__(
            other.path if isinstance(other, FileFinder) else path, *_PYTHON_LOADERS, *ours
        )
        self.other = other

    def find_spec(self, fullname: str, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = super().find_spec(fullname, target)
        if spec is None or not isinstance(spec.loader, Loader):
            spec = self.other.find_spec(fullname, target)
        return spec

    def invalidate_caches(self) -> None:
        super().invalidate_caches()
        if hasattr(self.other, "invalidate_caches"):
            self.other.invalidate_caches()

    def iter_modules(self, prefix: str = "") -> Iterator[tuple[str, bool]]:
        """For pkgutil: each module's name, and whether it is a package."""
        found = dict(import_module("pkgutil").iter_importer_modules(self.other, ""))
        for entry in os.listdir(self.path) if os.access(self.path, os.R_OK) else ():
            name = entry.partition(".")[0]
            spec = super().find_spec(name) if name not in ("", "__init__") else None
            if spec is not None and isinstance(spec.loader, Loader):
                found[name] = spec.submodule_search_locations is not None
        return ((prefix + name, found[name]) for name in sorted(found))


def _teach_pkgutil(pkgutil: Any) -> None:
    pkgutil.iter_importer_modules.register(_FolderFinder, _FolderFinder.iter_modules)


# These take too long to import, so each is taught about langlets when someone else imports it.
_untaught = {
    "doctest": introspection.teach_doctest,
    "inspect": introspection.teach_inspect,
    "pkgutil": _teach_pkgutil,
}


def _teach(module: ModuleType) -> None:
    if module.__name__ in _untaught and _is_standard(module.__spec__):
        _untaught.pop(module.__name__)(module)


def _is_standard(spec: ModuleSpec | None) -> bool:
    """False for a project's own module of the same name."""
    library = os.path.dirname(getattr(os, "__file__", ""))
    return spec is not None and os.path.dirname(spec.origin or "") == library


class _TeachingLoader(machinery.SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _teach(module)


class _Watcher:
    """Sees every import begin."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if _served and sys.path_hooks[:1] != [_path_hook]:
            _renew_finders()  # a later hook has gone first, and would hide the langlets' files
        spec = machinery.PathFinder.find_spec(name, path) if name in _untaught else None
        if spec and isinstance(spec.loader, machinery.SourceFileLoader) and _is_standard(spec):
            spec.loader = _TeachingLoader(name, spec.loader.path)
            return spec
        return None


_watcher = _Watcher()
