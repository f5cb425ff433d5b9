"""Print, for one or all of the published grammars, whether the trees agree and the speed ratio.

pip install --no-deps --target PACKAGES -r tools/compare_lark/requirements.txt
python -m tools.compare_lark --packages PACKAGES [GRAMMAR...]
"""

from __future__ import annotations

import argparse
import sys

import trail
from tools.compare_lark.comparison import compare
from tools.compare_lark.published import CASES

_HINT = "install tools/compare_lark/requirements.txt with --no-deps"


def report(name: str, seconds: float) -> bool:
    """Print one grammar's row, and say whether all went well."""
    try:
        case = CASES[name]()
        outcome = compare(case, seconds)
    except ModuleNotFoundError as error:
        print(f"{name:10} {error}: {_HINT}")
        return False
    except trail.Error as error:
        print(f"{name:10} {error}")
        return False
    size = sum(len(each.text) for each in case.inputs)
    print(
        f"{name:10} {case.algorithm:7} {size:10,} {'DIFFER' if outcome.differences else 'equal':7}"
        f"{outcome.lark_seconds * 1e3:10.2f} {outcome.trail_seconds * 1e3:10.3f}"
        f"{outcome.lark_seconds / outcome.trail_seconds:8.1f}x",
        *outcome.differences,
        sep="\n    ",
        flush=True,
    )
    return not outcome.differences


def main(arguments: list[str] | None = None) -> int:
    command = argparse.ArgumentParser(
        "python -m tools.compare_lark", description="Compare trees and speed with Lark."
    )
    command.add_argument("grammars", nargs="*", help=f"of {', '.join(CASES)}; all by default")
    command.add_argument("--packages", help="a folder that the grammars' packages are installed in")
    command.add_argument("--seconds", type=float, default=1.0, help="to time each parser for")
    options = command.parse_args(arguments)
    if unknown := [name for name in options.grammars if name not in CASES]:
        command.error(f"unknown grammar {unknown[0]!r}: use {', '.join(CASES)}")
    if options.packages:
        sys.path.append(options.packages)
    print(f"Trail is {'compiled' if trail.compiled else 'interpreted'}.")
    print("grammar    Lark's  characters trees     Lark ms   Trail ms    ratio")
    passed = [report(name, options.seconds) for name in options.grammars or CASES]
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
