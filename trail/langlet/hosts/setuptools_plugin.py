"""setuptools' `build_py`, which also translates. docs/langlets-shipping.md says how to name it."""

from __future__ import annotations

import os
from pathlib import Path, PurePath

from setuptools.command.build_py import build_py  # type: ignore[import-untyped]

from trail.langlet.hosts.finding import Suffixes, project_langlets
from trail.langlet.hosts.shipping import Shipment


class BuildPy(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            shipment = Shipment(self._files(), project_langlets(Path()))
            for place in shipment.dropped:  # it may have been copied as data
                Path(self.build_lib, place).unlink(missing_ok=True)
            shipment.write(Path(self.build_lib))

    def get_source_files(self) -> list[str]:
        """An sdist needs the langlets' files too, and those that the project defines them in."""
        files = self._files()
        shipment = Shipment(files, project_langlets(Path()))
        paths = [*(files[place].resolve() for place in shipment.dropped), *shipment.sources()]
        here = Path.cwd().resolve()
        inside = [os.path.relpath(path, here) for path in paths if path.is_relative_to(here)]
        return [*super().get_source_files(), *inside]

    def _files(self) -> dict[PurePath, Path]:
        """The modules that setuptools has found, and those in a langlet that it would have."""
        files = {
            PurePath(self.get_module_outfile("", package.split("."), module)): Path(path)
            for package, module, path in self.find_all_modules()
        }
        patterns = [(package, "*") for package in self.packages or ()]
        patterns += (module.rpartition(".")[::2] for module in self.py_modules or ())
        suffixes = Suffixes(project_langlets(Path()))
        for package, stem in patterns:
            for path in sorted(Path(self.get_package_dir(package)).glob(f"{stem}.*")):
                if path.is_file() and suffixes.of(path):
                    files[PurePath(*package.split("."), path.name)] = path
        return files
