"""Finds a langlet by its name, or by the suffix of a file written in it."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from functools import cache, reduce
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from operator import add
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from trail.errors import Error
from trail.langlet.definition import Langlet, installed

if TYPE_CHECKING:
    from importlib.metadata import EntryPoints

_PYTHON = Langlet("zero")


def find_langlet(name: str | os.PathLike[str]) -> Langlet:
    """The langlet of a shipped name, an entry point in `trail.langlets`, a module or a .py file.

    `:variable` after a module or file picks one of several, and `a+b` composes two.

    A `name` that leads to no langlet is an Error.

    >>> trail.find_langlet("pipe")
    <Langlet pipe>
    """
    name = os.fspath(name)
    place, variable = (
        match.groups("") if (match := re.fullmatch(r"(.+):(\w+)", name)) else (name, "")
    )
    if place.endswith(".py") and os.path.isfile(place):
        return _langlet_in(_module_at(Path(place)), variable)
    if "+" in name:
        return reduce(add, map(find_langlet, name.split("+")))
    if name in shipped():
        return shipped()[name]
    if name in _entry_points().names:
        return _loaded(_entry_points()[name].load())
    if (module := _module_named(place)) is not None:
        return _langlet_in(module, variable)
    known = ", ".join([*shipped(), *sorted(_entry_points().names)])
    raise Error(f"no langlet {name!r}: give one of {known}, a module or a .py file")


def project_langlets(root: Path) -> list[Langlet]:
    """Those that `langlets` names under `[tool.trail]`, in this folder's pyproject.toml."""
    import tomllib

    if not (settings := root / "pyproject.toml").is_file():
        return []
    tools = tomllib.loads(settings.read_text(encoding="utf-8")).get("tool", {})
    names = tools.get("trail", {}).get("langlets", [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise Error(f"{settings}: tool.trail.langlets must be a list of names or files")
    if names and (root / "src").is_dir():
        _make_importable(root.resolve() / "src")
    return [find_langlet(root / name if ".py" in Path(name).suffix else name) for name in names]


def langlet_for(path: str | os.PathLike[str]) -> Langlet:
    """The langlet of this file's suffix; that of a .py file adds nothing."""
    path = Path(path)
    langlet = _PYTHON if path.suffix == ".py" else by_suffix(path, nearby=True)
    if langlet is None:
        suffix = f"the suffix {path.suffix!r}" if path.suffix else "no suffix"
        raise Error(f"no langlet is known for {path}, with {suffix}; name one with --langlet")
    return langlet


def by_suffix(path: Path, *, nearby: bool) -> Langlet | None:
    """The first that fits of those installed, defined `nearby`, shipped or with an entry point."""
    candidates = _candidates(path, nearby=nearby)
    return next((each for each in candidates if path.name.endswith(each.suffixes)), None)


class Suffixes:
    """Finds the langlets of many files, among which most are Python or data."""

    def __init__(self, named: Sequence[Langlet]) -> None:
        self._named = named
        self._known: dict[tuple[Path, str], Langlet | None] = {}

    def of(self, path: Path) -> Langlet | None:
        if path.suffix in ("", ".py"):
            return None
        key = path.parent, "".join(path.suffixes)
        if key not in self._known:
            named = (each for each in self._named if path.name.endswith(each.suffixes))
            self._known[key] = next(named, None) or by_suffix(path, nearby=True)
        return self._known[key]


def shipped() -> dict[str, Langlet]:
    """None at all where a project's own module `langlets` hides them."""
    spec = find_spec("langlets")
    if not (spec and spec.origin and Path(spec.origin).with_name("zero.py").exists()):
        return {}
    package = import_module("langlets")
    return {name: getattr(package, name) for name in package.__all__}


def _candidates(path: Path, *, nearby: bool) -> Iterator[Langlet]:
    yield from list(installed.values())
    if nearby and path.suffix:
        yield from _defined_near(path)
    yield from shipped().values()
    for entry_point in _entry_points():
        try:
            langlet = _loaded(entry_point.load())
        except Exception as error:  # one broken package must not hide the others' langlets
            message = f"the langlet {entry_point.name} cannot be loaded: {error}"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
        else:
            yield langlet


def _defined_near(path: Path) -> Iterator[Langlet]:
    """Only a file that defines a langlet and quotes this suffix, or its word, is run to see."""
    word = re.escape(os.fsencode(path.suffix[1:]))
    definition = re.compile(rb"""\bLanglet\([^()]*?["']\.?%s["']""" % word)
    here, folders = Path.cwd(), path.resolve().parents
    between = [folder for folder in folders if here in folder.parents]
    for folder in dict.fromkeys([folders[0], here, *between]):
        for file in sorted(folder.glob("*.py")):
            if os.access(file, os.R_OK) and file.is_file() and definition.search(file.read_bytes()):
                yield from _langlets_in(_module_at(file)).values()


@cache
def _entry_points() -> EntryPoints:
    from importlib.metadata import entry_points

    return entry_points(group="trail.langlets")


def _loaded(value: object) -> Langlet:
    if isinstance(value, ModuleType):
        return _langlet_in(value, "")
    if not isinstance(value, Langlet):
        raise Error(f"{value!r} is not a langlet")
    return value


def _module_named(name: str) -> ModuleType | None:
    if not all(part.isidentifier() for part in name.split(".")):
        return None
    _make_importable(Path.cwd())
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if f"{name}.".startswith(f"{error.name}."):
            return None
        raise


def _module_at(path: Path) -> ModuleType:
    """The file, loaded under its own name where that is free, since translations may import it."""
    path = path.resolve()
    name = re.sub(r"\W|^(?=\d)", "_", path.stem)
    while name in sys.modules or name in sys.stdlib_module_names:
        loaded_from = getattr(sys.modules.get(name), "__file__", None)
        if loaded_from and Path(loaded_from).resolve() == path:
            return sys.modules[name]
        name += "_"
    _make_importable(path.parent)
    return load_module(spec_from_file_location(name, path))


def load_module(spec: ModuleSpec | None) -> ModuleType:
    """Run the module as `import` would, whether or not `import` could find it."""
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[spec.name]
        raise
    return module


def _make_importable(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def _langlets_in(module: ModuleType) -> dict[str, Langlet]:
    """Those that the module defines, or if there are none, those that it imports."""
    found = {name: each for name, each in vars(module).items() if isinstance(each, Langlet)}
    own = {name: each for name, each in found.items() if each.parts[0].home is vars(module)}
    return own or found


def _langlet_in(module: ModuleType, variable: str) -> Langlet:
    if variable:
        if not hasattr(module, variable):
            raise Error(f"the module {module.__name__} has no variable {variable!r}")
        return _loaded(getattr(module, variable))
    found = _langlets_in(module)
    if not found:
        raise Error(f"the module {module.__name__} defines no langlet")
    for langlet in found.values():
        if all(other.parts[0] in langlet.parts for other in found.values()):
            return langlet
    choices = ", ".join(f":{name}" for name in found)
    raise Error(f"the module {module.__name__} has several langlets; add one of {choices}")
