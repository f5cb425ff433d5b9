"""pytest's collectors for a langlet's file: they import it as pytest would a Python file."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import spec_from_file_location
from itertools import takewhile
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import pytest
from _pytest.assertion.rewrite import rewrite_asserts
from _pytest.doctest import DoctestModule

from trail.errors import Error
from trail.langlet.definition import Langlet
from trail.langlet.hosts.finding import by_suffix, load_module
from trail.langlet.importing.loader import Loader


def collectors(
    path: Path, parent: pytest.Collector, *, tests: bool, doctests: bool, sure: bool
) -> Iterator[pytest.Module]:
    """Unless it is `sure` to be a program, a file that is no test and does not parse is data."""
    langlet = by_suffix(path, nearby=False)
    if langlet is None or not (sure or tests or _parses(path, langlet)):
        return
    for kind, wanted in (LangletDoctests, doctests), (LangletModule, tests):
        if wanted:
            yield kind.from_parent(parent, path=path, langlet=langlet, rewrite=tests)


def _parses(path: Path, langlet: Langlet) -> bool:
    try:
        langlet.parse(path.read_bytes())
    except Error:
        return False
    return True


class LangletModule(pytest.Module):
    """A file that is imported through its langlet, perhaps to `rewrite` its assertions."""

    def __init__(self, *, langlet: Langlet, rewrite: bool, **node: Any) -> None:
        super().__init__(**node)
        self.langlet = langlet
        self._rewrite = rewrite and self.config.getoption("assertmode") == "rewrite"

    def _getobj(self) -> ModuleType:
        self.langlet.install()
        path = os.fspath(self.path)
        try:
            name = self._free_name(self._import_package())
            module = sys.modules.get(name)
            if not module or (self._rewrite and not isinstance(module.__loader__, _Rewriter)):
                loader = Loader(name, path, self.langlet)
                if self._rewrite:
                    loader = _Rewriter(name, path, self.langlet, self.config)
                module = load_module(spec_from_file_location(name, path, loader=loader))
        except Error as error:
            if error.place is None or error.place.filename != path:
                raise
            raise self.CollectError(str(error)) from None
        self.config.pluginmanager.consider_module(module)
        return module

    def _import_package(self) -> list[str]:
        """The names of the packages that hold the file, outermost first.

        The folder above them goes on the path, if `--import-mode` says so.
        """
        folders = list(takewhile(_is_package, self.path.parents))
        root = os.fspath(self.path.parents[len(folders)])
        names = [folder.name for folder in reversed(folders)]
        mode = self.config.getoption("importmode")
        if mode != "importlib" and root not in sys.path:
            sys.path.insert(0 if mode == "prepend" else len(sys.path), root)
        if names:
            if mode == "importlib" and names[0] not in sys.modules:
                load_module(PathFinder.find_spec(names[0], [root]))
            import_module(".".join(names))
        return names

    def _free_name(self, packages: list[str]) -> str:
        """Its own name, unless a Python file beside it or another module has that."""
        stem = [] if packages and self.path.stem == "__init__" else [self.path.stem]
        name = ".".join(packages + stem) + "_" * self.path.with_suffix(".py").exists()
        while name in sys.modules and not self._is_file_of(sys.modules[name]):
            name += "_"
        return name

    def _is_file_of(self, module: ModuleType) -> bool:
        return Path(getattr(module, "__file__", None) or "").resolve() == self.path.resolve()


class LangletDoctests(LangletModule, DoctestModule):
    """The examples in a file's docstrings."""


class _Rewriter(Loader):
    def __init__(self, name: str, path: str, langlet: Langlet, config: pytest.Config) -> None:
        super().__init__(name, path, langlet)
        self.config = config

    def get_code(self, fullname: str) -> CodeType:
        translation = self.langlet.translation(self.get_source(fullname), self.path)
        tree = translation.syntax_tree()
        rewrite_asserts(tree, translation.source.encode(), self.path, self.config)
        return translation.compiled(tree)


def _is_package(folder: Path) -> bool:
    return folder.name.isidentifier() and any(folder.glob("__init__.*"))
