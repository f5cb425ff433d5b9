"""Measures the rows, each in a process of its own with an empty cache, and prints the table."""

from __future__ import annotations

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import trail
from tools import ROOT
from tools.bench.row import Figure, Row, Settings, Unavailable
from tools.bench.rows import ROWS

PEERS = ("lark", "tree-sitter", "tree-sitter-json", "tree-sitter-python", "tree-sitter-java")


def hardware() -> str:
    about = Path("/proc/cpuinfo")
    lines = about.read_text().splitlines() if about.exists() else []
    models = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return f"{next(models, platform.processor())}, {os.cpu_count()} cores, {memory:.0f} GiB"


def print_heading(settings: Settings) -> None:
    build = "compiled" if trail.compiled else "NOT COMPILED, though most targets assume it"
    print(f"{hardware()}; {platform.system()} {platform.machine()}")
    print(f"Python {platform.python_version()}; Trail in {Path(trail.__file__).parent}, {build}")
    print(", ".join(f"{name} {version(name)}" for name in PEERS))
    print(
        f"Best of {settings.runs}" + ("" if settings.scale == 1 else "; tiny inputs, no verdicts")
    )
    print(f"\n{'row':<28}{'figure':>8}{'target':>10}{'aim':>7}  verdict", flush=True)


def measured(row: Row, settings: Settings) -> Figure:
    order = [row.name, row.interpreted, settings.runs, settings.scale, str(settings.java or "")]
    with tempfile.TemporaryDirectory() as cache:
        worker = subprocess.run(
            [sys.executable, "-m", "tools.bench.worker", json.dumps(order)],
            cwd=ROOT,
            env=os.environ | {"TRAIL_CACHE_DIR": cache},
            stdout=subprocess.PIPE,
            check=True,
        )
    value, details = json.loads(worker.stdout)
    if value is None:
        raise Unavailable(details)
    return Figure(value, details)


def verdict(row: Row, value: float) -> str:
    met = [] if row.target is None else ["met" if row.reaches(value, row.target) else "MISSED"]
    aim = [] if row.aim is None else ["aim met" if row.reaches(value, row.aim) else "aim missed"]
    return ", ".join(met + aim)


def report(row: Row, settings: Settings) -> str:
    """Measure and print one row, and return its verdict."""
    figure = ""
    try:
        value, details = measured(row, settings)
        figure = f"{value:.2f}"
        result = verdict(row, value) if settings.scale == 1 else "ran"
    except Unavailable as reason:
        result, details = "skipped", str(reason)
    except subprocess.CalledProcessError as error:
        result, details = "FAILED", f"exit status {error.returncode}"
    sign = "<=" if row.lower_is_better else ">="
    target = "" if row.target is None else f"{sign} {row.target:.3g}"
    aim = "" if row.aim is None else f"{row.aim:.3g}"
    print(f"{row.name:<28}{figure:>8}{target:>10}{aim:>7}  {result}")
    print(f"    {row.title}\n    {details}", flush=True)
    return result


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m tools.bench",
        description="Trail beside its peers. Exits with 1 if a row fails or misses its target.",
        epilog="\n".join(f"  {row.name:<28}{row.title}" for row in ROWS.values()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", help="rows, or the beginnings of their names")
    parser.add_argument("--runs", type=int, default=5, help="take the best of this many")
    parser.add_argument("--java", type=Path, metavar="SRC.ZIP", help="the sources of a JDK")
    parser.add_argument("--quick", action="store_true", help="only see that the rows run")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    chosen: dict[str, Row] = {}
    for name in arguments.names or [""]:
        names = [name] if name in ROWS else [each for each in ROWS if each.startswith(name)]
        if not names:
            parser.error(f"no row is called {name!r}; --help lists them")
        chosen |= {each: ROWS[each] for each in names}
    java = arguments.java and arguments.java.resolve()
    settings = Settings(1, 0.01, java) if arguments.quick else Settings(arguments.runs, 1, java)
    print_heading(settings)
    results = [report(row, settings) for row in chosen.values()]
    return int(any(result.startswith(("MISSED", "FAILED")) for result in results))


if __name__ == "__main__":
    sys.exit(main())
