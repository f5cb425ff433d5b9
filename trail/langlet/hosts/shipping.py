"""Turns a project's files into plain Python that runs where there is no Trail.

Translating is not enough for that. A translation may import a helper from the langlet's own module,
which imports Trail; and a package may install its langlet before it imports its parts.
"""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path, PurePath

from trail.errors import Error, Place
from trail.langlet.definition import Langlet
from trail.langlet.hosts.finding import Suffixes, shipped
from trail.langlet.hosts.stripping import (
    TRAIL,
    imports_any,
    imports_in,
    without_installing,
    without_trail,
)
from trail.langlet.importing.dependencies import dependencies, dotted, imported_from, is_installed
from trail.support.decoding import read_text
from trail.tree.node import Node

_COOKIE = re.compile(r"\A((?:[ \t\f]*(?:#.*)?\n)??[ \t\f]*#.*?coding[:=][ \t]*)[-\w.]+")


def as_utf_8(program: str) -> str:
    """The program, with a coding comment that is true once it has been saved as UTF-8."""
    return _COOKIE.sub(r"\1utf-8", program)


def files_in(folder: Path) -> Iterator[Path]:
    """All but those in hidden folders, caches and environments."""
    for parent, folders, files in os.walk(folder, followlinks=True):
        folders[:] = sorted(each for each in folders if not is_clutter(Path(parent, each)))
        yield from (Path(parent, each) for each in sorted(files))


def is_clutter(folder: Path) -> bool:
    unwanted = folder.name.startswith(".") or folder.name in ("__pycache__", "node_modules")
    return unwanted or (folder / "pyvenv.cfg").exists()


class Shipment:
    """What to ship in place of `files`, which maps where each file will go to where it is now.

    `written` has the text of each new or changed file, and `dropped` the places of the langlets'
    files. Every other file goes as it is.
    """

    def __init__(self, files: Mapping[PurePath, Path], langlets: Sequence[Langlet] = ()) -> None:
        self.written: dict[PurePath, str] = {}
        self.dropped: list[PurePath] = []
        self._files = files
        self._places = {path.resolve(): place for place, path in files.items()}
        self._packages = {place.parent for place in files if place.stem == "__init__"}
        suffixes = Suffixes(langlets)
        found = {place: each for place, path in files.items() if (each := suffixes.of(path))}
        self._langlets = {*langlets, *found.values()}
        homes = [part.home for langlet in self._langlets for part in langlet.parts]
        self._homes = {
            Path(home["__file__"]).resolve(): home
            for home in homes
            if home.get("__file__") and not str(home["__name__"]).startswith("trail.")
        }
        self._home_packages = {home["__name__"].partition(".")[0] for home in self._homes.values()}
        self._home_names = {_last_name(path) for path in self._homes} - shipped().keys()
        self._published: set[Path] = set()  # the homes whose langlets the package goes on using
        modules = "|".join(map(re.escape, TRAIL | self._home_names))
        mention = re.compile(rf"(?m)^\s*(from|import)\b.*\b({modules})\b".encode())
        for place, path in sorted(files.items(), key=lambda each: each[1].resolve() in self._homes):
            if place in found or (path.suffix == ".py" and mention.search(path.read_bytes())):
                self._ship(place, path, found.get(place))

    def sources(self) -> set[Path]:
        """The project's files that define the langlets, which it takes to ship this again."""
        stamps = [stamp for each in self._langlets for stamp in dependencies(each.parts)]
        return {
            Path(path).resolve() for _, path, state in stamps if state and not is_installed(path)
        }

    def write(self, folder: Path) -> None:
        """Save the new and changed files, each with the mode of the one that it replaces."""
        sources = {place.with_suffix(".py"): self._files[place] for place in self.dropped}
        for place, text in self.written.items():
            (target := folder / place).parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)  # which may be a link to the source
            target.write_text(as_utf_8(text), encoding="utf-8")
            if source := sources.get(place) or self._files.get(place):
                target.chmod(source.stat().st_mode)

    def _ship(self, place: PurePath, path: Path, langlet: Langlet | None) -> None:
        text = source = read_text(path, cookie=True)
        if langlet is not None:
            self.dropped.append(place)
            place = place.with_suffix(".py")
            if place in self._files or place in self.written:
                raise Error(f"{path} and another file would both become {place}")
            translation = langlet.translation(source, str(path))
            translation.code()  # what CPython refuses is reported now, in the user's file
            text = translation.text
        if path.resolve() not in self._homes:
            text = without_installing(text, str(path), self._home_names)
            self._note_needs(text, source, path)
        elif path.resolve() not in self._published:
            text, _ = without_trail(text, str(path), self._home_names)
        if langlet is not None:
            text = self._with_helpers(text, place, package=None, written_by_user=source)
        if langlet is not None or text != source:
            self.written[place] = text

    def _note_needs(self, text: str, source: str, path: Path) -> None:
        """Warn of each import that is left and needs Trail, unless it is under some condition."""
        words = set(re.findall(r"\w+", text))
        used = {
            file
            for file, home in self._homes.items()
            if _last_name(file) in self._home_names
            and any(isinstance(home[name], Langlet) for name in words & home.keys())
        }
        for statement in imports_in(text, str(path)):
            homes = {file for file in used if imports_any(statement, (), [_last_name(file)])}
            self._published |= homes
            at = source.find(statement.text)
            if (homes or imports_any(statement, TRAIL, ())) and at >= 0 and _is_certain(statement):
                line = Place.at(source, at, str(path)).line
                warnings.warn_explicit("this needs Trail to run", RuntimeWarning, str(path), line)

    def _with_helpers(
        self, text: str, place: PurePath, package: str | None, written_by_user: str = ""
    ) -> str:
        """The text with its imports of a langlet's helpers turned to copies, in its own package."""
        for statement in reversed(imports_in(text, str(place))):
            relative = statement.kind == "import_from" and statement["dots"]
            if statement.text in written_by_user or (relative and package is None):
                continue
            in_package = not self._packages.isdisjoint(place.parents)
            new = self._redirected(statement, place, package, in_package=in_package)
            # With no __init__ above it, the file may be a script or in a namespace package.
            other = self._redirected(statement, place, package, in_package=True)
            if other != new and statement.column == 0 and len(statement.parent or ()) == 2:
                new = f"if __package__:\n    {other}\nelse:\n    {new}"
            text = text[: statement.start] + new + text[statement.end :]
        return text

    def _redirected(
        self, statement: Node, importer: PurePath, package: str | None, *, in_package: bool
    ) -> str:
        if statement.kind == "import_from":
            names = [each["name"].text for each in statement["names"]]
            copy = self._copy(imported_from(statement, package), names, importer, in_package)
            items = ", ".join(each.text for each in statement["names"]) or "*"
            return f"from {copy} import {items}" if copy else statement.text
        imports = []
        for item in statement["names"]:
            module, alias = dotted(item["name"]), (item["alias"] or item["name"]).text
            if not (copy := self._copy(module, (), importer, in_package)):
                imports.append(f"import {item.text}")
            elif "." in alias:
                raise Error(f"cannot ship a copy of {module} unless it is imported with `as`")
            elif match := re.fullmatch(r"(\.+)(?:(.*)\.)?(\w+)", copy):
                imports.append(f"from {match[1]}{match[2] or ''} import {match[3]} as {alias}")
            else:
                imports.append(f"import {copy} as {alias}")
        return "; ".join(imports)

    def _copy(
        self, module: str, names: Iterable[str], importer: PurePath, in_package: bool
    ) -> str | None:
        """How `importer` names the module once shipped; None for a library, which is not."""
        package = module.partition(".")[0]
        if package == "trail":
            raise Error(f"{importer} cannot run without Trail: its translation imports {module}")
        spec = None if package in sys.stdlib_module_names else find_spec(module)
        if spec is None or not spec.origin or not spec.origin.endswith(".py"):
            return None
        path = Path(spec.origin).resolve()
        if is_installed(path) and package not in self._home_packages:
            return None
        text, lost = without_trail(read_text(path, cookie=True), str(path), self._home_names)
        for name in names:
            if name in lost:
                raise Error(f"{importer} cannot run without Trail: {module}.{name} needs it")
        top = next((x for x in reversed(importer.parents) if x in self._packages), importer.parent)
        place = self._places.get(path) or top / f"_langlet_{module.replace('.', '_')}.py"
        if path not in self._places and place not in self.written:
            self.written[place] = ""  # it may import itself
            self.written[place] = self._with_helpers(text, place, spec.parent)
        # Relative where that can be, since the package may be given another name.
        if in_package and place.is_relative_to(top):
            dots = "." * len(importer.relative_to(top).parts)
        elif place.parent == top:
            dots = ""
        else:
            dots, top = "", PurePath()
        name = ".".join(place.relative_to(top).with_suffix("").parts)
        return dots + name.removesuffix("__init__").removesuffix(".")


def _last_name(module: Path) -> str:
    return module.parent.name if module.stem == "__init__" else module.stem


def _is_certain(statement: Node) -> bool:
    node: Node | None = statement
    while node is not None and node.kind not in ("try_stmt", "with_stmt", "if_stmt"):
        node = node.parent
    return node is None
