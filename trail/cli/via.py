"""`trail via`: runs a checker on a project's translation, and reports the user's own lines."""

from __future__ import annotations

import argparse
import os
import re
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

# An option that takes a path: a setting, and nothing to be checked.
_SETTING = re.compile(r"--[\w-]*(config|dir|executable|file|path|project|report|xml)")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [-h] [-l LANGLET] TOOL [ARGUMENT ...]"
    parser.add_argument("-l", "--langlet", help="a name, a module or a .py file")
    parser.add_argument(
        "command", metavar="TOOL", nargs=argparse.REMAINDER, help="such as mypy, and its arguments"
    )


def run(arguments: argparse.Namespace) -> int:
    if not (command := arguments.command[arguments.command[:1] == ["--"] :]):
        raise UsageError("give the tool to run, as in: trail via mypy src")
    name, *words = command
    program = _program(name) + ["--show-column-numbers"] * (Path(name).stem == "mypy")
    paths = {at: Path(os.path.abspath(x)) for at, x in enumerate(words) if os.path.exists(x)}
    targets = [path for at, path in paths.items() if not _SETTING.fullmatch(command[at])]
    with TemporaryDirectory(prefix="trail-") as folder:
        mirror = _mirror(Path(folder), targets or [Path.cwd()], arguments.langlet)
        for error in mirror.errors:
            report(error)
        if mirror.errors:
            return BAD_INPUT
        here = mirror.copy_of(Path.cwd())
        for at, path in paths.items():
            if not (copy := mirror.copy_of(path)).exists():
                words[at] = str(path)
            else:
                words[at] = str(copy) if os.path.isabs(words[at]) else os.path.relpath(copy, here)
        return _run_in(mirror, here, name, [*program, *words])


@langlet_faults()
def _mirror(folder: Path, targets: list[Path], name: str | None) -> Mirror:
    langlets = [find_langlet(name)] if name else []
    for project in dict.fromkeys(map(project_of, targets)):
        langlets += project_langlets(project)
    return Mirror(folder, targets, Suffixes(langlets))


def _run_in(mirror: Mirror, folder: Path, name: str, command: list[str]) -> int:
    tool = next((each for each in ("mypy", "pyright") if Path(name).stem.endswith(each)), name)
    settings = {
        "MYPY_CACHE_DIR": os.path.abspath(".mypy_cache"),  # the mirror does not last
        "RUFF_OUTPUT_FORMAT": "concise",  # the default quotes the translation
        "PYTHONIOENCODING": "utf-8",
    }
    done = subprocess.run(command, cwd=folder, env=settings | dict(os.environ), capture_output=True)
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
