"""`trail via`: runs a checker on a project's translation, and reports the user's own lines."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from trail.cli.failures import BAD_INPUT, UsageError, report
from trail.cli.run import langlet_faults
from trail.langlet.hosts.finding import Suffixes, find_langlet, project_langlets
from trail.langlet.hosts.mirror import Mirror, project_of
from trail.langlet.hosts.reports import Reports


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [-h] [-l LANGLET] TOOL [ARGUMENT ...]"
    parser.add_argument("-l", "--langlet", help="a name, a module or a .py file")
    parser.add_argument(
        "command", metavar="TOOL", nargs=argparse.REMAINDER, help="such as mypy, and its arguments"
    )


def run(arguments: argparse.Namespace) -> int:
    if not (words := arguments.command[arguments.command[:1] == ["--"] :]):
        raise UsageError("give the tool to run, as in: trail via mypy src")
    name, *words = words
    tool = next((each for each in ("mypy", "pyright") if each in Path(name).name), name)
    program = _program(name)
    paths = {word: Path(os.path.abspath(word)) for word in words if os.path.exists(word)}
    # An environment or an interpreter that an option names is not to be checked.
    paths = {word: path for word, path in paths.items() if not _is_environment(path)}
    targets = [*paths.values()] or [Path.cwd()]
    projects = [project_of(path) for path in targets]
    with TemporaryDirectory(prefix="trail-") as folder:
        with langlet_faults():
            langlets = [find_langlet(arguments.langlet)] if arguments.langlet else []
            langlets += (each for project in set(projects) for each in project_langlets(project))
            mirror = Mirror(Path(folder), projects, Suffixes(langlets))
        errors = [
            x for x in mirror.errors if any(map(Path(str(x.filename)).is_relative_to, targets))
        ]
        for error in errors:
            report(error)
        if errors:
            return BAD_INPUT
        here = mirror.copy_of(Path.cwd())
        for word, path in paths.items():
            copy = mirror.copy_of(path)
            mirrored = str(copy) if os.path.isabs(word) else os.path.relpath(copy, here)
            words = [mirrored if each == word else each for each in words]
        if Path(name).stem == "mypy":
            words.insert(0, "--show-column-numbers")
        settings = {
            "MYPY_CACHE_DIR": os.path.abspath(".mypy_cache"),  # the mirror does not last
            "RUFF_OUTPUT_FORMAT": "concise",  # the default quotes the translation
            "PYTHONIOENCODING": "utf-8",
        }
        done = subprocess.run(
            [*program, *words], cwd=here, env=settings | dict(os.environ), capture_output=True
        )
        reports = Reports(mirror, tool)
        for stream, output in (sys.stdout, done.stdout), (sys.stderr, done.stderr):
            stream.write(reports.rewritten(output.decode(errors="replace")))
        if mirror.was_edited():
            raise UsageError(f"{name} changed only copies: `trail via` cannot fix or format files")
    return done.returncode


def _program(name: str) -> list[str]:
    """That of Trail's own environment comes first, even if that has not been activated."""
    if path := shutil.which(name, path=sysconfig.get_path("scripts")):
        return [os.path.abspath(path)]
    if name.isidentifier() and name not in sys.stdlib_module_names and find_spec(name):
        return [sys.executable, "-P", "-m", name]
    if path := shutil.which(name):
        return [os.path.abspath(path)]
    raise UsageError(f"no tool {name!r} is installed")


def _is_environment(path: Path) -> bool:
    is_interpreter = path.name.startswith("python") and path.parent.name in ("bin", "Scripts")
    return is_interpreter or (path / "pyvenv.cfg").exists()
