"""Finds the files that a grammar imports, in the places and the order that Lark does."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

from lark.load_grammar import PackageResource, stdlib_loader

from trail.support.disk_cache import digest

ImportPath = str | os.PathLike[str] | Callable[[Any, str], tuple[Any, str]]

Lookup = tuple[int, bool, str, str]
"""The number of the importing file, whether the import is relative, the file that it asks for, and
the digest of the text that was found."""


class Sources:
    """File 0 is the grammar itself, and each lookup adds one."""

    def __init__(self, source_path: Any, import_paths: Sequence[ImportPath]) -> None:
        self.import_paths = import_paths
        self.paths = [source_path]
        self.lookups: list[Lookup] = []

    def find(self, importer: int, relative: bool, file: str) -> str | None:
        base = _folder(self.paths[importer]) if relative else None
        for place in (*self.import_paths, base, stdlib_loader):
            try:
                if callable(place):
                    path, text = place(base, file)
                elif isinstance(place, str | os.PathLike):
                    with open(path := os.path.join(place, file), encoding="utf-8") as opened:
                        text = opened.read()
                else:
                    continue
            except OSError:
                continue
            self.paths.append(path)
            self.lookups.append((importer, relative, file, digest(text)))
            return str(text)
        return None

    def unchanged(self, lookups: Sequence[Lookup]) -> bool:
        """Whether looking for those files again gives the same texts."""
        again = Sources(self.paths[0], self.import_paths)
        return all(
            again.find(*lookup[:3]) is not None and again.lookups[-1] == lookup
            for lookup in lookups
        )


def _folder(path: Any) -> Any:
    """Where a relative import starts. For a grammar given as text, that is beside the script."""
    if isinstance(path, PackageResource):
        return PackageResource(path.pkg_name, os.path.dirname(path.path))
    if path == "<string>":
        script = getattr(sys.modules.get("__main__"), "__file__", None)
        return os.path.dirname(os.path.abspath(script)) if script else os.getcwd()
    return os.path.dirname(path)
