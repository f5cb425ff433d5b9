"""The rows for what is done with a tree: searching, rewriting, building objects, and streams."""

from __future__ import annotations

import ast
import re
import subprocess
import sys
import tempfile
from collections import Counter, deque
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from random import Random
from types import SimpleNamespace
from typing import Any

import lark
from lark import ast_utils

import trail
from tools.bench.inputs import WORDS, python_texts
from tools.bench.row import Figure, Row, Settings, Unavailable, in_turns, over, race

PATTERNS = [
    "isinstance($x, $t)",
    "len($x) == 0",
    "$x is None",
    "self.$name = $name",
    "raise $error from None",
    "os.path.join($$$parts)",
    "$object.append($item)",
    "$a if $test else $b",
    "[$item for $item in $items]",
    "super().__init__($$$arguments)",
]
RENAMES = ["isinstance($x, $t)", "is_of_type($x, $t)"]


def ast_grep_rules() -> list[dict[str, Any]]:
    """Its holes are in capitals."""
    return [{"pattern": re.sub(r"\$\w+", lambda hole: hole[0].upper(), each)} for each in PATTERNS]


def search(settings: Settings, *, every: int) -> Figure:
    """Each side parses a text once, and looks for all of the patterns in its tree."""
    try:
        root_of = import_module("ast_grep_py").SgRoot
    except ImportError:
        raise Unavailable("pip install ast-grep-py") from None
    texts, parser, rules = python_texts(settings, every), trail.load("python"), ast_grep_rules()

    def ours() -> set[tuple[int, int, int]]:
        patterns = [parser.pattern(each) for each in PATTERNS]
        return {
            (number, file, match.node.start)
            for file, tree in enumerate(map(parser.parse, texts))
            for number, pattern in enumerate(patterns)
            for match in pattern.find_all(tree)
        }

    def theirs() -> set[tuple[int, int, int]]:
        return {
            (number, file, match.range().start.index)
            for file, root in enumerate(root_of(text, "python").root() for text in texts)
            for number, rule in enumerate(rules)
            for match in root.find_all(**rule)
        }

    value, details = race(settings, texts, ours, theirs)
    found = ours(), theirs()
    for name, only in ("Trail", found[0] - found[1]), ("ast-grep", found[1] - found[0]):
        counts = Counter(PATTERNS[number] for number, _, _ in only)
        details += f"; only {name} finds {dict(counts) or 'none'}"
    return Figure(value, f"{details}; both find {len(found[0] & found[1]):,}")


def round_trip(settings: Settings, *, every: int) -> Figure:
    parser, texts = trail.load("python"), python_texts(settings, every)
    there, back = map(parser.pattern, RENAMES)
    changed = restored = 0
    for text in texts:
        renamed = there.replace(parser.parse(text), RENAMES[1])
        ast.parse(renamed)
        changed += renamed != text
        restored += back.replace(parser.parse(renamed), RENAMES[0]) == text
    return Figure(restored / len(texts), f"{len(texts):,} files, of which {changed:,} were changed")


ITEMS = r"""
stock: items=item*
item: 'item' name=NAME '{' parts=part* '}'
part: name=NAME '=' count=NUMBER 'at' price=NUMBER ';'
NAME: /[a-z]+/
NUMBER: /[0-9]+(\.[0-9]+)?/
%ignore /[ \n]+/
"""
LARK_ITEMS = r"""
stock: item*
item: "item" NAME "{" parts "}"
parts: part*
part: NAME "=" COUNT "at" PRICE ";"
NAME: /[a-z]+/
COUNT: /[0-9]+/
PRICE: /[0-9]+(\.[0-9]+)?/
%ignore /[ \n]+/
"""


@dataclass
class Part(ast_utils.Ast):
    name: str
    count: int
    price: float


@dataclass
class Item(ast_utils.Ast):
    name: str
    parts: list[Part]


@dataclass
class Stock(ast_utils.Ast, ast_utils.AsList):
    items: list[Item]


class LarkFields(lark.Transformer[lark.Token, Any]):
    NAME, COUNT, PRICE, parts = str, int, float, list


def build(settings: Settings) -> Figure:
    """Lark builds as it parses, which is its fastest way."""
    random = Random(0)

    def part() -> str:
        return f"  {random.choice(WORDS[:7])} = {random.randrange(99)} at {random.random():.2f};\n"

    text = "".join(
        f"item box {{\n{part()}{part()}{part()}}}\n" for _ in range(settings.size(10_000))
    )
    module: Any = SimpleNamespace(Part=Part, Item=Item, Stock=Stock)
    transformer = ast_utils.create_transformer(module, LarkFields())
    theirs = lark.Lark(LARK_ITEMS, start="stock", parser="lalr", transformer=transformer)
    parser = trail.compile(ITEMS)

    def ours(text: str) -> Any:
        return trail.build(parser.parse(text), [Stock, Item, Part])

    figure = race(settings, [text], over([text], ours), over([text], theirs.parse))
    assert ours(text) == theirs.parse(text)
    return figure


CSV = r"""
file: row*
row: FIELD (',' FIELD)* NEWLINE
FIELD: /[^,"\r\n]+/ | /"([^"]|"")*"/
NEWLINE: /\r?\n/
"""
COUNT_ROWS = """
import re, sys, trail
rows = sum(1 for _ in trail.compile(sys.argv[1]).stream(sys.argv[2], "row"))
print(rows, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def write_csv(path: Path, size: int) -> int:
    """About so many bytes. Gives the number of rows."""
    random = Random(0)

    def row(number: int) -> str:
        words = " ".join(random.choices(WORDS[:8], k=3))
        return (
            f'{number},{random.choice(WORDS[:7])},"{words}, too",{random.random():.4f},2025-03-05\n'
        )

    block = "".join(map(row, range(1000))).encode()
    with path.open("wb") as file:
        file.writelines([block] * (repeats := max(1, size // len(block))))
    return 1000 * repeats


def stream_speed(settings: Settings) -> Figure:
    """Both start from the file, and end with a node for each row."""
    parser = trail.compile(CSV)
    with tempfile.TemporaryDirectory() as folder:
        write_csv(path := Path(folder, "rows.csv"), settings.size(30_000_000))
        streamed, whole = map(
            min,
            in_turns(
                settings.runs,
                lambda: deque(parser.stream(path, "row"), 0),
                lambda: deque(parser.parse(path.read_bytes()), 0),
            ),
        )
        size = path.stat().st_size / 1e6
    details = f"{size:.0f} MB: {size / streamed:.3g} MB/s, a whole parse {size / whole:.3g}"
    return Figure(whole / streamed, details)


def stream_memory(settings: Settings) -> Figure:
    if not Path("/proc/self/status").exists():
        raise Unavailable("it reads the peak memory from /proc")
    with tempfile.TemporaryDirectory() as folder:
        rows = write_csv(path := Path(folder, "rows.csv"), settings.size(1_000_000_000))
        command = [sys.executable, "-P", "-c", COUNT_ROWS, CSV, str(path)]
        count, kilobytes = map(int, subprocess.check_output(command).split())
        size = path.stat().st_size / 1e6
    assert count == rows
    return Figure(kilobytes * 1024 / 1e6, f"{rows:,} rows in {size:,.0f} MB")


ROWS = [
    Row(
        "search",
        "Ten patterns in Python, from the text: against ast-grep",
        partial(search, every=6),
        3,
    ),
    Row(
        "search-undone",
        "The share of files that a rewrite and its inverse restore",
        partial(round_trip, every=4),
        1,
    ),
    Row("build", "Text to dataclasses: against Lark with its ast_utils", build, 5),
    Row("stream-speed", "A stream of CSV: against a parse of the whole", stream_speed, 1),
    Row(
        "stream-memory",
        "A stream of 1 GB of CSV: the process's peak, in MB",
        stream_memory,
        100,
        lower_is_better=True,
    ),
]
