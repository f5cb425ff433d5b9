"""Builds the sdist and a wheel for each Python into dist/, and tries each in a clean environment.

python3 tools/release.py                         # for every Python of 3.11 or later that it finds
python3 tools/release.py /opt/python3.13/bin/python

Each wheel is built from the sdist, so that is tried too. On Linux, auditwheel marks a wheel with
the oldest glibc that it runs on. The first wheel is also tested with the oldest dependencies that
pyproject.toml allows.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tools import ROOT
from tools.environment import Environment, copy_sources

DIST = ROOT / "dist"
OLDEST = (3, 11)
TESTS_OF_DEPENDENCIES = ("tests/cli", "tests/display", "tests/lowering/patterns")

TRIAL = """
import sys, trail, langlets.pipe
assert trail.compiled == (sys.argv[1] == "compiled"), f"it is not {sys.argv[1]}"
assert trail.load("python").parse("x = [1, 2]\\n").text.startswith("x = [1, 2]")
assert "trail.lowering.passes" not in sys.modules, "the shipped grammars are not prebuilt"
assert len(trail.compile("words: /\\\\p{L}+/*\\n%ignore ' '").parse("a café")) == 2
"""


def pythons_at_hand() -> list[str]:
    """One for each version, oldest first: this one, those on the path, and pyenv's."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or os.path.expanduser("~/.pyenv"))
    candidates = [sys.executable]
    for folder in [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]:
        candidates += map(str, folder.glob("python3.[1-9][0-9]"))
    found: dict[tuple[int, ...], str] = {}
    for python in candidates:
        question = [python, "-c", "import sys; print(*sys.version_info[:2])"]
        answer = subprocess.run(question, capture_output=True, text=True, check=False)
        if (version := tuple(map(int, answer.stdout.split()))) >= OLDEST:
            found.setdefault(version, python)
    return [found[version] for version in sorted(found)]


def lowest_dependencies() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [each.replace(">=", "==") for each in project["dependencies"]]


class Release:
    def __init__(self, scratch: Path, build: str) -> None:
        self._scratch = scratch
        self._build = build
        self._repairs = sys.platform == "linux" and build == "compiled"
        self._tools = self._environment(sys.executable)
        self._tools.pip("install", "build>=1.6", *["auditwheel", "patchelf"] * self._repairs)

    def sdist(self) -> Path:
        sources, made = self._folder(), self._folder()
        copy_sources(sources, "docs", "examples", "mkdocs.yml", "tests", "tools")
        options = "--quiet", "--sdist", "--outdir", str(made)
        self._tools.require("python", "-m", "build", *options, str(sources))
        return _deliver(made)

    def wheel(self, python: str, sdist: Path) -> Path:
        made = self._folder()
        options = "--no-deps", "--no-cache-dir", "--wheel-dir", str(made)
        self._environment(python).pip("wheel", *options, str(sdist))
        if self._repairs:
            (built,), made = made.iterdir(), self._folder()
            self._tools.require("auditwheel", "repair", "--wheel-dir", str(made), str(built))
        return _deliver(made)

    def try_out(self, python: str, wheel: Path) -> None:
        environment, elsewhere = self._environment(python), str(self._folder())
        environment.pip("install", str(wheel))
        environment.require("python", "-c", TRIAL, self._build, cwd=elsewhere)
        environment.require("trail", "parse", "calc", "--text", "1 + 2", cwd=elsewhere)

    def try_with_lowest(self, python: str, wheel: Path) -> None:
        environment, elsewhere = self._environment(python), str(self._folder())
        environment.pip("install", f"{wheel}[test]")
        environment.pip("install", "--no-deps", *lowest_dependencies())
        tests = [str(ROOT / each) for each in TESTS_OF_DEPENDENCIES]
        environment.require("pytest", "-q", f"--installed={self._build}", *tests, cwd=elsewhere)

    def _folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self._scratch))

    def _environment(self, python: str) -> Environment:
        environment = Environment(self._build, self._folder())
        environment.create(python)
        return environment


def _deliver(folder: Path) -> Path:
    (made,) = folder.iterdir()
    DIST.mkdir(exist_ok=True)
    return Path(shutil.copy(made, DIST))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("pythons", metavar="PYTHON", nargs="*", help="an interpreter to build for")
    parser.add_argument("--interpreted", action="store_true", help="a wheel for any platform")
    parser.add_argument("--quick", action="store_true", help="leave out the oldest dependencies")
    arguments = parser.parse_args()
    pythons = arguments.pythons or pythons_at_hand()
    with tempfile.TemporaryDirectory() as scratch:
        release = Release(Path(scratch), "interpreted" if arguments.interpreted else "compiled")
        made = [release.sdist()]
        for python in pythons:
            if len(made) == 1 or not arguments.interpreted:
                print(f"Building a wheel with {python}", flush=True)
                made.append(release.wheel(python, made[0]))
            print(f"Trying {made[-1].name} with {python}", flush=True)
            release.try_out(python, made[-1])
        if not arguments.quick:
            print(f"Testing {made[1].name} with {', '.join(lowest_dependencies())}", flush=True)
            release.try_with_lowest(pythons[0], made[1])
    print("Built and tried:", *made, sep="\n  ")


if __name__ == "__main__":
    main()
