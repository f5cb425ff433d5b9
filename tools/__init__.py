"""Commands for those who work on Trail, run as `python -m tools.NAME`. None is installed."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# `python -m` puts the checkout first, where its sources would hide an installed, compiled Trail.
sys.path[:] = [*(entry for entry in sys.path if Path(entry).resolve() != ROOT), str(ROOT)]
