"""What syntax errors cost: one in a module, and a whole file of the wrong language."""

from __future__ import annotations

import statistics
import sysconfig
import warnings
from functools import partial
from itertools import islice
from pathlib import Path
from random import Random

import trail
from tools.bench.row import Figure, Row, Settings, seconds
from tools.measure_recovery import mutants


def _modules() -> list[Path]:
    return sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))


def one_error(settings: Settings) -> Figure:
    """The tables are warm from other mutants: each that is timed is met for the first time."""
    parser, count = trail.load("python"), settings.size(300)
    added = []
    with warnings.catch_warnings(action="ignore"):
        for mutant in islice(mutants(parser, _modules(), "delete", Random(0), True), 2 * count):
            broken = seconds(partial(parser.parse, mutant.text, recover=True))
            added.append(1e3 * (broken - seconds(partial(parser.parse, mutant.original.source))))
    timed = sorted(added[count:])
    details = f"{count} deleted tokens; nine in ten add under {timed[len(timed) * 9 // 10]:.1f} ms"
    return Figure(statistics.median(timed), details)


def _wrong_language(size: int) -> float:
    text = "".join(path.read_text(encoding="utf-8") for path in _modules())[:size]
    return seconds(partial(trail.load("java").parse, text, recover=True))


def wrong_language(settings: Settings) -> Figure:
    return Figure(_wrong_language(settings.size(1_000_000)), "Python's library, parsed as Java")


def wrong_language_growth(settings: Settings) -> Figure:
    small, large = (_wrong_language(settings.size(size)) for size in (500_000, 2_000_000))
    return Figure(large / small / 4, f"{small:.1f} s, and {large:.1f} s for four times the text")


ROWS = [
    Row("error-one", "ms that one error adds, at the median", one_error, 5, lower_is_better=True),
    Row(
        "error-wrong", "s for 1 MB of the wrong language", wrong_language, 10, lower_is_better=True
    ),
    Row(
        "growth-errors",
        "time a character of the wrong language, for 4 times the text",
        wrong_language_growth,
        1.3,
        lower_is_better=True,
    ),
]
