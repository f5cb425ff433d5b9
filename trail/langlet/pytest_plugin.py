"""Lets pytest collect test files and doctests that are written in a langlet.

Every pytest run on the machine loads this module, and one that has no use for langlets must not
notice. So it loads under any version of pytest, and imports neither `trail` nor `langlets` until it
has a reason to think that the project means ours.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Generator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pytest

_SHIPPED = Path(__file__).parents[2] / "langlets"
_PYTHON = rb"(?m)^[ \t\x80-\xff]*(async +)?def +[^\s(]+[(\[]|^(from +[\w.]+ +)?import +[\w*(]"


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("langlets", "langlets to install: names, modules or files", type="args")


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    for name in early_config.getini("langlets"):
        from trail.langlet import find_langlet

        path = early_config.rootpath / name
        find_langlet(path if ".py" in path.suffix else name).install()


if hasattr(pytest, "version_tuple"):  # before pytest 7, this hook has other parameters

    @pytest.hookimpl(hookwrapper=True)
    def pytest_collect_file(
        file_path: Path, parent: pytest.Collector
    ) -> Generator[None, Any, None]:
        """A wrapper, since one file can need two collectors: for its tests and its doctests."""
        outcome = yield
        if file_path.suffix in ("", ".py") or outcome.excinfo:
            return
        named = parent.session.isinitpath(file_path)
        patterns = parent.config.getini("python_files")
        tests = named or any(map(file_path.with_suffix(".py").match, patterns))
        doctests = parent.config.getoption("doctestmodules", False) and file_path.stem != "__main__"
        if not (tests or doctests) or any(hasattr(x, "langlet") for x in outcome.get_result()):
            return  # the latter if this plugin is loaded under both its names
        if _is_installed(file_path):
            sure = True
        elif (_SHIPPED / f"{file_path.suffix[1:]}.py").exists():
            # A suffix such as .markup proves little, so the file must also look like Python.
            content, sure = file_path.read_bytes().replace(b"\0", b""), named  # UTF-16 too
            tests = named or (tests and bool(re.search(_PYTHON, content)))
            doctests = doctests and b">>>" in content
        elif not (sure := _has_entry_points()):
            return
        if (tests or doctests) and _is_importable():
            from trail.langlet.hosts.collecting import collectors

            outcome.get_result().extend(
                collectors(file_path, parent, tests=tests, doctests=doctests, sure=sure)
            )


def _is_installed(path: Path) -> bool:
    installed = getattr(sys.modules.get("trail.langlet.definition"), "installed", ())
    return path.name.endswith(tuple(installed))


def _is_importable() -> bool:
    """False where the project has a `trail` of its own."""
    spec = find_spec("trail")
    return bool(spec and spec.origin and (Path(spec.origin).parent / "langlet").is_dir())


@cache
def _has_entry_points() -> bool:
    from importlib.metadata import entry_points

    return bool(entry_points(group="trail.langlets"))
