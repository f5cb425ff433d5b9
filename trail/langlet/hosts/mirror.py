"""A copy of a project in plain Python, for a tool that cannot read langlets.

The copy of a file has the file's whole path under the mirror's folder, so relative paths mean the
same in both.
"""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from trail.errors import ParseError
from trail.langlet.hosts.finding import Suffixes
from trail.langlet.hosts.shipping import as_utf_8, is_clutter
from trail.langlet.source_map import Translation

_PROJECT_MARKS = ("pyproject.toml", "setup.cfg", "setup.py", ".git")


def project_of(path: Path) -> Path:
    """The nearest folder that is plainly a project's; else the current one, or the path's own."""
    for folder in (path, *path.parents):
        if any((folder / mark).exists() for mark in _PROJECT_MARKS):
            return folder
    if path.is_relative_to(Path.cwd()):
        return Path.cwd()
    return path if path.is_dir() else path.parent


class Mirror:
    """A copy of the projects that hold the `targets`, which are the paths to be checked.

    `translations` has each translated file by its copy. `errors` are those of the targets alone,
    since elsewhere a file with a langlet's suffix may be data.
    """

    def __init__(self, folder: Path, targets: Sequence[Path], suffixes: Suffixes) -> None:
        self.translations: dict[Path, Translation] = {}
        self.errors: list[ParseError] = []
        self._folder = folder.resolve()
        self._suffixes = suffixes
        self._times: dict[Path, int] = {}
        self._targets = targets
        for project in (projects := set(map(project_of, targets))):
            if not any(other in project.parents for other in projects):
                self._add_tree(project)
        self.copy_of(Path.cwd()).mkdir(parents=True, exist_ok=True)

    def copy_of(self, path: Path) -> Path:
        copy = self._folder / path.relative_to(path.anchor)
        translation = self.translations.get(copy.with_suffix(".py")) if path.name else None
        return (
            copy.with_suffix(".py") if translation and translation.filename == str(path) else copy
        )

    def unmirrored(self, text: str) -> str:
        """The text with the whole paths of copies made those of their originals."""
        return text.replace(f"{self._folder}{os.sep}", Path.cwd().anchor)

    def was_edited(self) -> bool:
        return any(
            not copy.exists() or copy.stat().st_mtime_ns != time
            for copy, time in self._times.items()
        )

    def _add_tree(self, project: Path) -> None:
        for parent, folders, files in os.walk(project):
            self.copy_of(Path(parent)).mkdir(parents=True, exist_ok=True)
            for name in list(folders):
                path = Path(parent, name)
                if is_clutter(path) or path.is_symlink() or path == self._folder:
                    folders.remove(name)
                    if not name.endswith(("_cache", "__pycache__")) and path != self._folder:
                        with suppress(OSError):  # Windows may forbid links
                            self.copy_of(path).symlink_to(path, target_is_directory=True)
            for name in files:
                if (path := Path(parent, name)).is_file() and os.access(path, os.R_OK):
                    self._add_file(path)

    def _add_file(self, path: Path) -> None:
        """Python files are copied and not linked, so that no tool can change the user's."""
        copy = self.copy_of(path)
        if (langlet := self._suffixes.of(path)) and not path.with_suffix(".py").exists():
            try:
                translation = langlet.translation(path.read_bytes(), str(path))
            except ParseError as error:
                if any(map(path.is_relative_to, self._targets)):
                    self.errors.append(error)
                return
            self.translations[copy := copy.with_suffix(".py")] = translation
            copy.write_text(as_utf_8(translation.text), encoding="utf-8", newline="")
        elif path.suffix in (".py", ".pyi", ".ipynb", ".md", ".toml", ".json"):
            shutil.copy2(path, copy)
        else:
            try:
                copy.symlink_to(path)
            except OSError:
                shutil.copy2(path, copy)
        self._times[copy] = copy.stat().st_mtime_ns
