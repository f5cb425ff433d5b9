"""Installs Trail twice, compiled and interpreted, and runs the tests on each installation.

python3 tools/test.py
python3 tools/test.py --only interpreted -k layout      # other options go to pytest
"""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tools import ROOT
from tools.environment import Environment

BUILDS = ("compiled", "interpreted")


def passes(build: str, options: list[str]) -> bool:
    environment = Environment(build)
    environment.install("test")
    print(f"Testing Trail, {build}", flush=True)
    options = [str(ROOT / each) if each.startswith("tests") else each for each in options]
    if not any(each.startswith(str(ROOT / "tests")) for each in options):
        options.append(str(ROOT / "tests"))
    # In the checkout, a test's `python -m trail` would find the sources and not the installation.
    with tempfile.TemporaryDirectory() as elsewhere:
        return environment.run("pytest", "-q", f"--installed={build}", *options, cwd=elsewhere) == 0


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("--only", choices=BUILDS, help="test one build, as with no C compiler")
    arguments, options = parser.parse_known_args()
    builds = [arguments.only] if arguments.only else BUILDS
    failed = [build for build in builds if not passes(build, options)]
    if failed:
        print(f"The tests failed: {', '.join(failed)}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
