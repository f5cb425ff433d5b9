"""What it costs to compile a langlet's module, beside CPython's work on the same program."""

from __future__ import annotations

from langlets import pipe
from tools.bench.row import Figure, Row, Settings, in_turns

_FUNCTION = """\
def step_{0}(values, limit):
    ordered = values |> sorted |> list
    total = (ordered[limit] + {0}) |> abs  # never negative
    if total > limit: print(total |> str, limit)
    return ordered |> len
"""


def compiling(settings: Settings) -> Figure:
    """From text to code object on both sides. The module has as many `|>` as lines."""
    source = "".join(map(_FUNCTION.format, range(settings.size(1000))))
    translation = pipe.translate(source)
    times = in_turns(
        2 * settings.runs,
        lambda: pipe.compile(source, "steps.pipe"),
        lambda: compile(translation, "steps.py", "exec"),
    )
    ours, theirs = (min(each) * 1000 for each in times)
    return Figure(ours / theirs, f"{ours:.0f} ms, CPython {theirs:.0f} ms")


ROWS = [
    Row(
        "langlet-compile",
        "compile of 5,000 lines with `|>`: time, over CPython's on the translation",
        compiling,
        3,
        lower_is_better=True,
    )
]
