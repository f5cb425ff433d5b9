"""Makes a virtual environment with Trail installed in it, using nothing but Python itself."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tools import ROOT

PACKAGED = (
    "pyproject.toml",
    "setup.py",
    "MANIFEST.in",
    "README.md",
    "_trail_pytest.py",
    "grammars",
    "langlets",
    "trail",
)

# What pip prints, and what to say of it.
_PROGRESS = {
    r"Installing build dependencies|to install build dependencies": "fetching the build tools",
    r"\[ *(\d+)/(\d+)\] Cythonizing (\S+)": "translating {2} to C ({0} of {1})",
    r"building '(\S+)' extension": "compiling {0}",
    r"cannot compile": "there is no working C compiler, so Trail will run interpreted",
    r"filling in the tables": "filling in the tables of the shipped grammars",
    r"^Installing collected packages: .*trail": "installing Trail and what it needs",
}


class Environment:
    """By default `.venv-compiled` or `.venv-interpreted` in the checkout, kept between runs."""

    def __init__(self, build: str, folder: Path | None = None) -> None:
        self.build = build
        self.folder = folder or ROOT / f".venv-{build}"
        self.scripts = self.folder / ("Scripts" if os.name == "nt" else "bin")

    def install(self, extra: str = "") -> None:
        """Install the checkout as it is now, unless that has been done."""
        if not shutil.which("pip", path=self.scripts):
            self.create(sys.executable)
        stamp = self.folder / "installed.txt"
        with tempfile.TemporaryDirectory() as copy:
            # Built from a copy, so that nothing stale gets in and nothing is left in the checkout.
            digest = copy_sources(Path(copy))
            recorded = stamp.read_text().split() if stamp.exists() else []
            if digest in recorded and (not extra or extra in recorded):
                return
            wait = "; compiling takes about three minutes" if self.build == "compiled" else ""
            print(f"Installing Trail in {self.folder.name}{wait}", file=sys.stderr, flush=True)
            stamp.unlink(missing_ok=True)
            self.pip("install", f"{copy}[{extra}]" if extra else copy)
        stamp.write_text(f"{digest} {extra}")

    def pip(self, *arguments: str) -> None:
        """Says what it is doing in a line for each step, and shows all its output if it fails."""
        command = [str(self.scripts / "pip"), "--verbose", "--disable-pip-version-check"]
        variables = self._variables() | {"PYTHONUNBUFFERED": "1"}
        began, lines, said = time.monotonic(), [], set()
        with subprocess.Popen(
            [*command, *arguments],
            env=variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        ) as process:
            for line in process.stdout or ():
                lines.append(line)
                if (step := progress(line)) and step not in said:
                    said.add(step)
                    print(f"{time.monotonic() - began:5.0f} s  {step}", file=sys.stderr, flush=True)
        if process.returncode:
            sys.exit(f"{''.join(lines)}\npip {arguments[0]} failed.")

    def run(self, program: str, *arguments: str, cwd: str | None = None) -> int:
        """Run one of the environment's programs, and return its exit status."""
        command = [str(self.scripts / program), *arguments]
        return subprocess.run(command, env=self._variables(), cwd=cwd, check=False).returncode

    def require(self, program: str, *arguments: str, cwd: str | None = None) -> None:
        """As `run`, but a failure ends this program too."""
        if self.run(program, *arguments, cwd=cwd):
            sys.exit(f"{program} failed.")

    def _variables(self) -> dict[str, str]:
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        variables["PATH"] = os.pathsep.join([str(self.scripts), *os.get_exec_path()])
        variables["TRAIL_INTERPRETED"] = "1" if self.build == "interpreted" else "0"
        return variables

    def create(self, python: str) -> None:
        if sys.version_info < (3, 11):  # noqa: UP036
            sys.exit(f"Trail needs Python 3.11 or later; this is {sys.version.split()[0]}.")
        command = [python, "-m", "venv", "--clear", str(self.folder)]
        if subprocess.run(command, check=False).returncode:
            sys.exit("Python could not make a virtual environment.")


def progress(line: str) -> str | None:
    """The step that a line of pip's output begins, if any."""
    for pattern, step in _PROGRESS.items():
        if found := re.search(pattern, line):
            return step.format(*found.groups())
    return None


def copy_sources(target: Path, *more: str) -> str:
    """Copy what a build reads and any `more` folders, and return a digest of it."""
    digest = hashlib.sha256()
    for name in (*PACKAGED, *more):
        for path in sorted([ROOT / name, *(ROOT / name).rglob("*")]):
            if path.is_file() and path.suffix not in (".pyc", ".pyd", ".so"):
                relative = path.relative_to(ROOT)
                (target / relative).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, target / relative)
                digest.update(os.fsencode(relative) + path.read_bytes())
    return digest.hexdigest()
