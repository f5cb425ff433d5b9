"""What it costs a program to be written in a langlet, once its bytecode is cached."""

from __future__ import annotations

import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from langlets import pipe
from tools.bench.row import Figure, Row, Settings, in_turns

_FUNCTION = """\
def step_{0}(words):
    sizes = [word |> str.strip |> len for word in words]
    return (sizes |> sum) + {0}


"""


def cached_import(settings: Settings) -> Figure:
    """Whole processes. The langlet's also imports Trail and installs `pipe`, as a user's must."""
    source = "".join(map(_FUNCTION.format, range(settings.size(1000))))
    environment = {key: value for key, value in os.environ.items() if "BYTECODE" not in key}
    with TemporaryDirectory() as folder:
        Path(folder, "piped.pipe").write_text(source)
        Path(folder, "plain.py").write_text(pipe.translate(source))
        works = [
            partial(
                subprocess.run,
                [sys.executable, "-c", code],
                cwd=folder,
                env=environment,
                check=True,
            )
            for code in ("from langlets import pipe; pipe.install(); import piped", "import plain")
        ]
        in_turns(1, *works)  # writes the bytecode
        ours, theirs = (min(times) * 1000 for times in in_turns(5 * settings.runs, *works))
    return Figure(ours - theirs, f"{ours:.1f} ms, plain Python {theirs:.1f} ms")


ROWS = [
    Row(
        "langlet-import",
        "ms more than plain Python, to import 5,000 lines from cached bytecode",
        cached_import,
        25,
        lower_is_better=True,
    )
]
