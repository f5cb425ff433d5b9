"""Installs Trail in an environment of its own, parses a sample and prints its tree.

python3 tools/demo.py                 # the JSON sample
python3 tools/demo.py repl calc       # or any other call of `trail`
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from tools import ROOT
from tools.environment import Environment


def main() -> int:
    environment = Environment("compiled")
    environment.install()
    sample = ["parse", "json", str(ROOT / "grammars" / "samples" / "json.json")]
    return environment.run("trail", *(sys.argv[1:] or sample))


if __name__ == "__main__":
    sys.exit(main())
