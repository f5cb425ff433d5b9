"""Print, for one or all of the published grammars, whether the answers agree and the speed ratio.

pip install --no-deps --target PACKAGES -r tools/compare_lark/requirements.txt
python -m tools.compare_lark --packages PACKAGES [--samples FOLDER] [GRAMMAR...]
"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import trail
from tools.compare_lark.comparison import compare
from tools.compare_lark.published import CASES, HINT


def report(name: str, samples: Path | None, most_bytes: int, seconds: float) -> bool:
    """Print one grammar's row, and say whether all went well."""
    try:
        case = CASES[name]()
    except ModuleNotFoundError as error:
        print(f"{name:10} {error}: {HINT}")
        return False
    files = sorted(samples.rglob(f"*{case.suffix}")) if samples else case.files
    inputs = case.inputs([f for f in files if f.is_file() and f.stat().st_size <= most_bytes])
    if not inputs:
        print(f"{name:10} no {case.suffix} files")
        return True
    outcome = compare(case, inputs, seconds)
    print(
        f"{name:10} {case.algorithm:7}{len(inputs):7}{outcome.refused:8}"
        f"{len(outcome.differences):7}{outcome.lark_seconds * 1e3:10.2f} "
        f"{outcome.trail_seconds * 1e3:10.3f}{outcome.lark_seconds / outcome.trail_seconds:8.1f}x",
        *outcome.differences,
        sep="\n    ",
        flush=True,
    )
    return not outcome.differences


def main(arguments: list[str] | None = None) -> int:
    command = argparse.ArgumentParser(
        "python -m tools.compare_lark",
        description="Compare trail.lark.Lark with Lark: trees, errors, and time from text to tree.",
    )
    command.add_argument("grammars", nargs="*", help=f"of {', '.join(CASES)}; all by default")
    command.add_argument("--packages", help="a folder that the grammars' packages are installed in")
    command.add_argument("--samples", type=Path, help="a folder to search for other inputs")
    command.add_argument("--most-bytes", type=int, default=sys.maxsize, help="skip larger files")
    command.add_argument("--seconds", type=float, default=1.0, help="to time each parser for")
    options = command.parse_args(arguments)
    if unknown := [name for name in options.grammars if name not in CASES]:
        command.error(f"unknown grammar {unknown[0]!r}: use {', '.join(CASES)}")
    if options.packages:
        sys.path.append(options.packages)
    print(f"Trail is {'compiled' if trail.compiled else 'interpreted'}.")
    print("grammar    Lark's  inputs refused differ   Lark ms   Trail ms    ratio")
    settings = options.samples, options.most_bytes, options.seconds
    passed = [report(name, *settings) for name in options.grammars or CASES]
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
