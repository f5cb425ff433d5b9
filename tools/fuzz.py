"""Feeds Trail damaged grammars and inputs, and fails on anything but Trail's own errors.

    python -m tools.fuzz --seconds 600                # every target, ten minutes each
    python -m tools.fuzz lark input-python

Hypothesis draws edits to valid texts, and shrinks a failure. A crash or a hang ends the process
with a traceback, and leaves the text in the file named at the start.
"""

from __future__ import annotations

import argparse
import contextlib
import faulthandler
import itertools
import os
import re
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import Path
from random import Random
from typing import NamedTuple

import hypothesis
from hypothesis import strategies as st

import trail
from tools import ROOT
from trail.grammar.json_form import write_json
from trail.notations import read_grammar, write_grammar
from trail.notations.context import notation_of, shipped_grammars

LARGEST_SEED = 6_000
PIECE = re.compile(r"""\w+|\s+|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|.""", re.DOTALL)
ODDITIES = [
    *"()[]{}<>|*+?!&=:.,~/\\'\"%#-_^$@0 \t\n\r\f\0\xa0\u2028\ufeff\u201c\udc80\U0001f600",
    *[
        "||",
        "->",
        "..",
        "...",
        "''",
        '""',
        "()",
        "*+",
        "{2,1}",
        "{9999}",
        "-1",
        "1e999",
        "9" * 5000,
    ],
    *["null", "true", "[]", "{}", "\\u", "\\x", "\\N{", "\\p{", "(?", "(?=", "\\1", "(" * 200],
]


class Target(NamedTuple):
    seeds: list[str]
    exercise: Callable[[str], None]


def sort_of(piece: str) -> object:
    return piece[0].isalpha(), piece[0].isupper(), piece[0].isdigit(), piece[0] in "'\""


@st.composite
def damaged(draw: st.DrawFn, seeds: list[str]) -> str:
    """A seed with a few edits. Swapping like for like gets past the syntax, to the later stages."""
    pieces: list[str] = PIECE.findall(draw(st.sampled_from(seeds)))
    borrowed: list[str] = pieces + PIECE.findall(draw(st.sampled_from(seeds)))
    for _ in range(draw(st.integers(1, 4))):
        random = Random(draw(st.integers(0, 2**32)))  # spread evenly, where Hypothesis favours ends
        at = random.randrange(len(pieces))
        piece = pieces[at] or " "
        match draw(
            st.sampled_from(["swap", "swap", "swap", "cut", "copy", "add", "split", "text"])
        ):
            case "swap":
                pieces[at] = random.choice(
                    [p for p in [*borrowed, piece] if sort_of(p) == sort_of(piece)]
                )
            case "cut":
                pieces[at : at + random.choice([1, 1, 2, 5, len(pieces)])] = [""]
            case "copy":
                start = random.randrange(len(borrowed))
                pieces[at:at] = borrowed[start : start + random.randint(1, 8)]
            case "add":
                pieces[at : at + random.randint(0, 1)] = [random.choice(ODDITIES)]
            case "split":
                inside = random.randrange(len(piece))
                pieces[at] = piece[:inside] + random.choice(ODDITIES) + piece[inside:]
            case "text":
                pieces.insert(at, draw(st.text(max_size=4)))
    return "".join(pieces)


def attempt(work: Callable[[], object]) -> None:
    """A Trail error is a proper outcome, as long as it can be shown."""
    try:
        work()
    except trail.Error as error:
        str(error)


def exercise_input(parser: trail.Parser, text: str) -> None:
    def parse(source: str | bytes) -> None:
        tree = parser.parse(source)
        tree.to_json()
        assert parser.parse_all(source).count() >= 1

    def recover() -> None:
        try:
            tree = parser.parse(text, recover=True)
        except trail.ParseError as error:
            raise AssertionError("no tree, in spite of recover=True") from error
        assert "".join(token.prefix + token.text for token in tree.tokens()) + tree.tail == text
        try:
            assert trail.Node.from_json(tree.to_json()) == tree
        except trail.TreeError as error:
            raise AssertionError("the recovered tree's spans do not nest") from error
        parser.tokenize(text, recover=True)

    attempt(recover)
    attempt(lambda: parse(text))
    attempt(lambda: parser.parse(text.encode("utf-8", "surrogateescape")))
    attempt(lambda: parser.tokenize(text))
    attempt(lambda: parser.expected(text[: len(text) // 2]))


def exercise_grammar(notation: str, text: str) -> None:
    def use() -> None:
        grammar = read_grammar(text, notation)
        attempt(lambda: write_grammar(grammar))
        attempt(lambda: trail.Parser(grammar, engine="trace"))
        parser, random = trail.Parser(grammar), Random(0)
        prefix = ""
        for _ in range(12):  # let the grammar lead the way to a text that it nearly accepts
            words = [kind[1:-1] for kind in sorted(parser.expected(prefix)) if kind[0] == "'"]
            word = random.choice(words or ["a", "1", " ", '"a"', "\n"])
            with contextlib.suppress(trail.ParseError):
                if parser.expected(prefix + word):
                    prefix += word
        exercise_input(parser, prefix)

    attempt(use)


def grammar_files(notation: str) -> list[Path]:
    folders = [ROOT / name for name in ("grammars", "langlets", "tools", "trail")]
    folders.append(Path(str(files("lark") / "grammars")))
    paths = itertools.chain.from_iterable(sorted(folder.rglob("*")) for folder in folders)
    found = [path for path in paths if path.suffix in (".g", ".lark", ".g4", ".grammar")]
    return [path for path in found if notation_of(path) == notation]


def grammar_seeds(notation: str) -> list[str]:
    """The small grammar files at hand, and the manual's examples."""
    seeds = [path.read_text(encoding="utf-8") for path in grammar_files(notation)]
    for page in sorted((ROOT / "docs").glob("*.md")):
        fenced = re.findall(r"^```(\w+).*?\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        seeds += [text for language, text in fenced if language == notation]
    return [seed for seed in seeds if len(seed) <= LARGEST_SEED]


def stored_seeds() -> list[str]:
    stored = []
    for notation in ("trail", "lark", "antlr", "lingukit"):
        for seed in grammar_seeds(notation):
            with contextlib.suppress(trail.GrammarError):  # one that imports a neighbour
                stored.append(write_json(read_grammar(seed, notation)))
    return [seed for seed in stored if len(seed) <= 3 * LARGEST_SEED]


def input_target(name: str) -> Target:
    seeds = [path.read_text("utf-8") for path in (ROOT / "grammars" / "samples").glob(f"{name}.*")]
    return Target(seeds, partial(exercise_input, trail.load(name)))


def grammar_target(notation: str) -> Target:
    seeds = stored_seeds() if notation == "json" else grammar_seeds(notation)
    return Target(seeds, partial(exercise_grammar, notation))


def targets() -> dict[str, Callable[[], Target]]:
    notations = ("trail", "lark", "antlr", "lingukit", "json")
    grammars = {name: partial(grammar_target, name) for name in notations}
    return {**grammars, **{f"input-{n}": partial(input_target, n) for n in shipped_grammars()}}


def fuzz(target: Target, seconds: float, hang: float, seed: int, current: Path) -> int:
    """Return the number of texts tried, or raise what the first failure raised."""
    tried, deadline = 0, time.monotonic() + seconds

    @hypothesis.settings(
        max_examples=25,
        deadline=None,
        database=None,
        derandomize=False,
        report_multiple_bugs=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(damaged(target.seeds))
    def batch(text: str) -> None:
        nonlocal tried
        tried += 1
        current.write_bytes(text.encode("utf-8", "surrogatepass"))
        faulthandler.dump_traceback_later(hang, exit=True)
        try:
            target.exercise(text)
        finally:
            faulthandler.cancel_dump_traceback_later()

    while not tried or time.monotonic() < deadline:
        hypothesis.seed(f"{seed}.{tried}")(batch)()
    return tried


def main() -> int:
    known = targets()
    parser = argparse.ArgumentParser(
        prog="python -m tools.fuzz",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(known))
    parser.add_argument("--seconds", type=float, default=10, help="for each target")
    parser.add_argument("--hang", type=float, default=60, help="the seconds that one text may take")
    parser.add_argument("--seed", type=int, default=Random().randrange(10**6))
    arguments = parser.parse_args()
    if unknown := set(arguments.targets) - set(known):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    faulthandler.enable()
    failed = 0
    with tempfile.TemporaryDirectory(prefix="trail-fuzz-") as folder:
        os.environ["TRAIL_CACHE_DIR"], current = folder, Path(folder, "current.txt")
        print(f"Seed {arguments.seed}; the text being tried is in {current}", flush=True)
        for name in arguments.targets or known:
            try:
                tried = fuzz(
                    known[name](), arguments.seconds, arguments.hang, arguments.seed, current
                )
                print(f"{name}: {tried:,} texts, no failure", flush=True)
            except Exception:
                failed += 1
                print(f"{name}: FAILED\n{traceback.format_exc()}", flush=True)
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
