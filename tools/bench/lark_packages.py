"""`trail.lark.Lark` beside Lark on published grammars, from text to `lark.Tree`.

The grammars' packages must be on PYTHONPATH: see tools/compare_lark/requirements.txt.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from functools import partial
from statistics import geometric_mean

from tools import ROOT
from tools.bench.row import Figure, Row, Settings, Unavailable, in_turns
from tools.compare_lark.comparison import compare
from tools.compare_lark.published import CASES, HINT, Case

_EARLEY = ["blark", "mlir"]
_LALR = [name for name in CASES if name not in _EARLEY]


def _case(name: str) -> Case:
    try:
        return CASES[name]()
    except ModuleNotFoundError as error:
        raise Unavailable(f"{error}: {HINT}, and put it on PYTHONPATH") from None


def parsing(names: list[str], settings: Settings) -> Figure:
    ratios = {}
    for name, case in {name: _case(name) for name in names}.items():
        outcome = compare(case, case.inputs(), settings.scale * settings.runs / 8)
        assert not (outcome.differences or outcome.refused), outcome.differences
        ratios[name] = outcome.lark_seconds / outcome.trail_seconds
    details = ", ".join(f"{name} {ratio:.3g}" for name, ratio in ratios.items())
    return Figure(geometric_mean(ratios.values()), details)


def process(name: str, settings: Settings, *, cached: bool) -> Figure:
    _case(name)
    with tempfile.TemporaryDirectory() as caches:

        def run(whose: str) -> None:
            cache = caches if cached else tempfile.mkdtemp(dir=caches)
            command = [sys.executable, "-m", "tools.compare_lark.once", whose, name, cache]
            subprocess.run(command, cwd=ROOT, check=True)

        works = partial(run, "trail"), partial(run, "lark")
        if cached:
            in_turns(1, *works)
        ours, theirs = map(
            min, in_turns(settings.runs if cached else min(settings.runs, 3), *works)
        )
    return Figure(theirs / ours, f"{ours * 1e3:.0f} ms, peer {theirs * 1e3:.0f} ms")


ROWS = [
    Row("lark-lalr", "Text to lark.Tree: mean, times Lark's LALR", partial(parsing, _LALR), 5, 10),
    Row(
        "lark-earley", "Text to lark.Tree: mean, times Lark's Earley", partial(parsing, _EARLEY), 50
    ),
    *(
        Row(
            f"lark-{suffix}-{name}",
            f"A whole process with both caches {title}: {name}, times Lark",
            partial(process, name, cached=suffix == "warm"),
            1,
        )
        for suffix, title in (("cold", "empty"), ("warm", "warm"))
        for name in CASES
    ),
]
