"""Lets pytest collect test files written in a langlet, with their assertions rewritten.

Every pytest run loads this module, so it imports no more of Trail until it meets such a file.
"""

from __future__ import annotations

import os
import sys
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from trail.langlet.definition import Langlet


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("langlets", "langlets to install: names, modules or files", type="args")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    for name in early_config.getini("langlets"):
        from trail.langlet import find_langlet

        path = early_config.rootpath / name
        find_langlet(path if ".py" in path.suffix else name).install()


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Module | None:
    if file_path.suffix in ("", ".py"):
        return None
    patterns = parent.config.getini("python_files")
    as_python = file_path.with_suffix(".py")
    if not (parent.session.isinitpath(file_path) or any(map(as_python.match, patterns))):
        return None
    from trail.langlet.hosts.finding import by_suffix

    if (langlet := by_suffix(file_path, nearby=False)) is None:
        return None
    return LangletModule.from_parent(parent, path=file_path, langlet=langlet)


class LangletModule(pytest.Module):
    """A test file that is imported through its langlet."""

    def __init__(self, *, langlet: Langlet, **node: Any) -> None:
        super().__init__(**node)
        self.langlet = langlet

    def _getobj(self) -> ModuleType:
        from _pytest.assertion.rewrite import rewrite_asserts

        from trail.errors import Error
        from trail.langlet.importing.hook import Loader

        self.langlet.install()
        name, path = self._module_name(), os.fspath(self.path)
        loader = Loader(name, path, self.langlet)
        try:
            translation = self.langlet.translation(loader.get_source(name), path)
            tree = translation.syntax_tree()
            if self.config.getoption("assertmode") == "rewrite":
                rewrite_asserts(tree, translation.source.encode(), path, self.config)
            code = translation.compiled(tree)
        except Error as error:
            raise self.CollectError(str(error)) from None
        spec = spec_from_file_location(name, path, loader=loader)
        assert spec is not None
        module = sys.modules[name] = module_from_spec(spec)
        exec(code, vars(module))
        self.config.pluginmanager.consider_module(module)
        return module

    def _module_name(self) -> str:
        """As pytest does for Python: the folder above the outermost package goes on the path."""
        packages = list(takewhile(_is_package, self.path.parents))
        root = os.fspath(self.path.parents[len(packages)])
        if root not in sys.path:
            sys.path.insert(0, root)
        package = ".".join(folder.name for folder in reversed(packages))
        if package:
            import_module(package)
        name = f"{package}.{self.path.stem}".lstrip(".")
        while getattr(sys.modules.get(name), "__file__", str(self.path)) != str(self.path):
            name += "_"  # another test file has this name
        return name


def _is_package(folder: Path) -> bool:
    return folder.name.isidentifier() and any(folder.glob("__init__.*"))
