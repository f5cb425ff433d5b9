"""Makes a virtual environment with Trail installed in it, using nothing but Python itself."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tools import ROOT

PACKAGED = (
    "pyproject.toml",
    "setup.py",
    "MANIFEST.in",
    "README.md",
    "grammars",
    "langlets",
    "trail",
)


class Environment:
    """The folder `.venv-compiled` or `.venv-interpreted` in the checkout, kept between runs."""

    def __init__(self, build: str) -> None:
        self.build = build
        self.folder = ROOT / f".venv-{build}"
        self.scripts = self.folder / ("Scripts" if os.name == "nt" else "bin")

    def install(self, extra: str = "") -> None:
        """Install the checkout as it is now, unless that has been done."""
        if not shutil.which("pip", path=self.scripts):
            self._create()
        stamp = self.folder / "installed.txt"
        with tempfile.TemporaryDirectory() as copy:
            # Built from a copy, so that nothing stale gets in and nothing is left in the checkout.
            digest = copy_sources(Path(copy))
            recorded = stamp.read_text().split() if stamp.exists() else []
            if digest in recorded and (not extra or extra in recorded):
                return
            wait = "; compiling takes a minute or two" if self.build == "compiled" else ""
            print(f"Installing Trail in {self.folder.name}{wait}", file=sys.stderr, flush=True)
            stamp.unlink(missing_ok=True)
            requirement = f"{copy}[{extra}]" if extra else copy
            if self.run("pip", "install", "--quiet", "--disable-pip-version-check", requirement):
                sys.exit("The installation failed.")
        stamp.write_text(f"{digest} {extra}")

    def run(self, program: str, *arguments: str, cwd: str | None = None) -> int:
        """Run one of the environment's programs, and return its exit status."""
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        variables["PATH"] = os.pathsep.join([str(self.scripts), *os.get_exec_path()])
        variables["TRAIL_INTERPRETED"] = "1" if self.build == "interpreted" else "0"
        command = [str(self.scripts / program), *arguments]
        return subprocess.run(command, env=variables, cwd=cwd, check=False).returncode

    def _create(self) -> None:
        if sys.version_info < (3, 11):  # noqa: UP036
            sys.exit(f"Trail needs Python 3.11 or later; this is {sys.version.split()[0]}.")
        command = [sys.executable, "-m", "venv", "--clear", str(self.folder)]
        if subprocess.run(command, check=False).returncode:
            sys.exit("Python could not make a virtual environment.")


def copy_sources(target: Path) -> str:
    """Copy what a build reads, and return a digest of it."""
    digest = hashlib.sha256()
    for name in PACKAGED:
        for path in sorted([ROOT / name, *(ROOT / name).rglob("*")]):
            if path.is_file() and path.suffix not in (".pyc", ".pyd", ".so"):
                relative = path.relative_to(ROOT)
                (target / relative).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target / relative)
                digest.update(os.fsencode(relative) + path.read_bytes())
    return digest.hexdigest()
