"""How well `recover=True` mends one wrong token, in files that parse.

    python -m tools.measure_recovery python
    python -m tools.measure_recovery java path/to/sources --glob '*.java'
    python -m tools.measure_recovery JSON.g4 examples --start json --show 5

Each mutant has one token deleted, or one of the file's tokens inserted or put in another's place.
Only mutants that are refused count: by CPython for `python`, and otherwise by the grammar itself.
"""

from __future__ import annotations

import argparse
import ast
import random
import re
import statistics
import sysconfig
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import trail

EDITS = ("delete", "insert", "replace")
_MUTANTS_PER_FILE = 5
_ATTEMPTS_PER_MUTANT = 30


class Mutant(NamedTuple):
    path: Path
    original: trail.Node
    text: str
    line: int
    change: str


class Outcome(NamedTuple):
    verdicts: dict[str, bool]
    errors: list[trail.ParseError]
    added_seconds: float


def mutants(
    parser: trail.Parser, paths: list[Path], edit: str, rng: random.Random, is_python: bool
) -> Iterator[Mutant]:
    """Without end, unless no file parses or no mutant of one is refused."""
    paths = list(paths)
    while paths:
        path = rng.choice(paths)
        try:
            source = path.read_text(encoding="utf-8")
            tree = parser.parse(source)
        except (UnicodeError, trail.Error):
            paths.remove(path)
            continue
        tokens = [each for each in tree.tokens() if each.text.strip() and "\n" not in each.text]
        made = 0
        for _ in range(_ATTEMPTS_PER_MUTANT * _MUTANTS_PER_FILE if tokens else 0):
            token, other = rng.choice(tokens), rng.choice(tokens).text
            new = {"delete": "", "insert": f"{other} {token.text}", "replace": f"{other} "}[edit]
            text = source[: token.start] + new + source[token.end :]
            if cpython_line(text) if is_python else _is_refused(parser, text):
                yield Mutant(path, tree, text, token.line, f"{token.text!r} -> {new!r}")
                made += 1
                if made == _MUTANTS_PER_FILE:
                    break
        if not made:
            paths.remove(path)


def cpython_line(text: str) -> int | None:
    try:
        ast.parse(text)
    except SyntaxError as error:
        return error.lineno
    return None


def _is_refused(parser: trail.Parser, text: str) -> bool:
    try:
        return "end of input" not in parser.expected(text + "\n")
    except trail.ParseError:
        return True


def judge(parser: trail.Parser, mutant: Mutant, is_python: bool) -> Outcome | None:
    """The time is that of a second parse, less that of the file as it was."""
    tree = parser.parse(mutant.text, recover=True)
    if not (tree.errors or is_python):
        return None
    began = time.process_time()
    parser.parse(mutant.text, recover=True)
    middle = time.process_time()
    parser.parse(mutant.original.source)
    added = 2 * middle - began - time.process_time()
    verdicts = {"one error": len(tree.errors) == 1}
    if is_python:
        spans = _statements(mutant.original)
        others = {span for span in spans if not span[1] <= mutant.line <= span[2]}
        verdicts["other statements kept"] = others <= _statements(tree)
        named = _lines_named(tree.errors[0]) if tree.errors else set()
        verdicts["CPython's line named"] = cpython_line(mutant.text) in named
    return Outcome(verdicts, tree.errors, added)


def _statements(tree: trail.Node) -> set[tuple[str, int, int]]:
    """The kind, and the first and last line, of each."""
    found = set()
    for node in tree.walk():
        if node.kind.endswith(("_stmt", "_def", "assignment", "type_alias")):
            last = tree.source.count("\n", node.start, node.start + len(node.text.rstrip()))
            found.add((node.kind, node.line, node.line + last))
    return found


def _lines_named(error: trail.ParseError) -> set[int | None]:
    in_words = map(int, re.findall(r"\bline (\d+)", error.message))
    return {error.lineno, *in_words, *(place.line for _, place in error.notes)}


def _paths(arguments: argparse.Namespace) -> list[Path]:
    if not arguments.paths:
        found = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))
    else:
        folders = [sorted(path.rglob(arguments.glob)) or [path] for path in arguments.paths]
        found = [path for folder in folders for path in folder if path.is_file()]
    return [path for path in found if path.stat().st_size <= arguments.largest]


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    options.add_argument("grammar", help="a file, or the name of a grammar that comes with Trail")
    options.add_argument("paths", nargs="*", type=Path, help="default: Python's standard library")
    options.add_argument("--glob", default="*")
    options.add_argument("--start")
    options.add_argument("--edit", choices=EDITS, action="append")
    options.add_argument("--mutants", type=int, default=300, help="for each edit")
    options.add_argument("--largest", type=int, default=1 << 30, help="file, in bytes")
    options.add_argument("--seed", type=int, default=0)
    options.add_argument("--show", type=int, default=0, help="so many of the misses")
    arguments = options.parse_args()
    warnings.simplefilter("ignore")
    parser = trail.load(arguments.grammar, start=arguments.start)
    is_python = arguments.grammar == "python"

    for edit in arguments.edit or EDITS:
        outcomes: list[Outcome] = []
        rng, to_show = random.Random(arguments.seed), arguments.show
        for mutant in mutants(parser, _paths(arguments), edit, rng, is_python):
            if outcome := judge(parser, mutant, is_python):
                outcomes.append(outcome)
                missed = [name for name, is_met in outcome.verdicts.items() if not is_met]
                if missed and (to_show := to_show - 1) >= 0:
                    print(f"\n{mutant.path}:{mutant.line}: {mutant.change} misses {missed}")
                    print("   ", mutant.text.split("\n")[mutant.line - 1])
                    print(*outcome.errors[:2], sep="\n")
            if len(outcomes) == arguments.mutants:
                break
        if not outcomes:
            raise SystemExit("no file parses, or no mutant of one is refused")
        shares = [
            f"{name} {statistics.mean(each.verdicts[name] for each in outcomes):.1%}"
            for name in outcomes[0].verdicts
        ]
        added = statistics.median(each.added_seconds for each in outcomes)
        print(f"{edit}, {len(outcomes)} mutants: {', '.join(shares)}; adds {added * 1e3:.1f} ms")


if __name__ == "__main__":
    main()
