"""The rows of a first pass: whole processes, and parsers that have yet to see any text.

A shipped grammar is prebuilt. The same grammar in a file of the user's is not, and so stands for
any other.
"""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import trail
from tools.bench import peers
from tools.bench.inputs import java_texts, python_texts
from tools.bench.row import Figure, Row, Settings, Work, in_turns, over, race
from trail.notations.context import shipped_grammars

LINE = "print(1 + 2)\n"
TRAIL_LINE = f"import sys, trail; trail.load(sys.argv[1]).parse({LINE!r})"
LARK_LINE = f"""
import sys, lark
from lark.indenter import PythonIndenter
lark.Lark.open_from_package(
    "lark", "python.lark", ["grammars"], parser="lalr", postlex=PythonIndenter(),
    start="file_input", cache=sys.argv[1] == "True",
).parse({LINE!r})
"""
TRAIL_FILE = "import sys, trail; trail.load('python').parse(open(sys.argv[1], 'rb').read())"
TREE_SITTER_FILE = """
import sys, tree_sitter, tree_sitter_python
parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_python.language()))
parser.parse(open(sys.argv[1], "rb").read())
"""


def process(program: str, argument: object, folder: str, cached: bool) -> Work:
    """A new Python each time, whose caches are in `folder` or else in an empty one."""

    def run() -> None:
        cache = folder if cached else tempfile.mkdtemp(dir=folder)
        variables = os.environ | {"TRAIL_CACHE_DIR": cache, "TMPDIR": cache}
        if sys.platform == "linux":  # so that finding the user's folder is timed too
            variables["XDG_CACHE_HOME"] = variables.pop("TRAIL_CACHE_DIR")
        command = [sys.executable, "-P", "-c", program, str(argument)]
        subprocess.run(command, env=variables, check=True)

    run()
    return run


def over_peer(settings: Settings, ours: Work, theirs: Work) -> Figure:
    our_time, their_time = map(min, in_turns(settings.runs, ours, theirs))
    return Figure(our_time / their_time, f"{our_time * 1e3:.0f} ms, peer {their_time * 1e3:.0f} ms")


def unshipped(name: str, folder: str) -> Path:
    return Path(shutil.copy(shipped_grammars()[name], folder))


def one_file(settings: Settings) -> Figure:
    """The file is the standard library's argparse.py, which has about 100 KB."""
    with tempfile.TemporaryDirectory() as folder:
        programs = TRAIL_FILE, TREE_SITTER_FILE
        return over_peer(
            settings, *(process(p, argparse.__file__, folder, False) for p in programs)
        )


def one_line(settings: Settings, *, cached: bool) -> Figure:
    with tempfile.TemporaryDirectory() as folder:
        ours = process(TRAIL_LINE, unshipped("python", folder), folder, cached)
        return over_peer(settings, ours, process(LARK_LINE, cached, folder, cached))


def first_pass(name: str, settings: Settings, *, shipped: bool, cached: bool) -> Figure:
    """One pass of a new parser over half of the files. If `cached`, an earlier parser has been
    over the other half."""
    texts = (python_texts if name == "python" else java_texts)(settings, every=1)
    earlier, texts = texts[::2], texts[1::2]
    with tempfile.TemporaryDirectory() as folder:
        load = partial(trail.load, name if shipped else unshipped(name, folder))
        if cached:
            over(earlier, load().parse)()
        parsers = [load() for _ in range(settings.runs)]  # kept, so that none stores tables
    unused = iter(parsers)
    theirs = peers.tree_sitter_over(texts, name)
    return race(settings, texts, lambda: over(texts, next(unused).parse)(), theirs)


cost = partial(Row, lower_is_better=True)

ROWS = [
    cost(
        "start",
        "The first process ever to parse a 100 KB Python file: time, over tree-sitter's",
        one_file,
        2,
        1,
    ),
    cost(
        "load-cold",
        "A process loads an unshipped Python grammar: time, over Lark's; neither has a cache",
        partial(one_line, cached=False),
        2,
        1,
    ),
    cost(
        "load-warm",
        "A process loads an unshipped Python grammar: time, over Lark's; both have their caches",
        partial(one_line, cached=True),
        1,
        1 / 2,
    ),
    *(
        Row(
            f"{name}-{suffix}",
            f"{name.title()}, a new parser's first pass {title}, times tree-sitter",
            partial(first_pass, name, shipped=suffix != "unshipped", cached=suffix == "later"),
            target,
        )
        for name in ("python", "java")
        for suffix, title, target in (
            ("first", "with an empty cache", 3),
            ("later", "with cached tables", None),
            ("unshipped", "with nothing prebuilt or cached", None),
        )
    ),
]
