"""The rows that are not races: growth with the input, memory, and a refusal."""

from __future__ import annotations

import resource
import sys
from collections.abc import Callable
from functools import partial

import trail
from tools.bench import peers
from tools.bench.inputs import json_text, python_texts
from tools.bench.row import Figure, Row, Settings, in_turns, memory, seconds
from trail.support import ints

ABOUT_TEN = 13

RIGHT_RECURSION = "s: r 'k' '!'\nr: 'k' r | ()"
TWO_NESTS = "s: a '!' | b '?'\na: '(' a ')' | ()\nb: '(' b ')' | ()"
DANGLING_ELSE = """
program: (s ';')*
s: 'if' C 'then' s | 'if' C 'then' s 'else' s | 'go'
C: /[0-9]/
%ignore ' '
"""
RUNAWAY = "s: s 'a' s s | 'a' | 'a' 'a'"
LISTS = "s: mapping+\nmapping: pair+\npair: WORD ':' WORD\nWORD: /[a-z]+/\n%ignore /\\s+/"


def growth(settings: Settings, parser: trail.Parser, small: str, large: str) -> Figure:
    """The small text is parsed ten times and its trees are kept, so that both sides run as long
    and need as much fresh memory for their trees."""
    works = lambda: [parser.parse(small) for _ in range(10)], partial(parser.parse, large)
    ten_short, long = map(min, in_turns(settings.runs, *works))
    return Figure(10 * long / ten_short, f"{ten_short * 100:.3g} ms, then {long * 1e3:.4g} ms")


def growth_row(
    name: str, title: str, grammar: str, text: Callable[[int], str], engine: str = "auto"
) -> Row:
    def measure(settings: Settings) -> Figure:
        repeats = settings.size(20_000)
        parser = trail.compile(grammar, engine=engine)
        return growth(settings, parser, text(repeats), text(10 * repeats))

    title = f"{title}: time for 200,000 repeats, over 20,000"
    return Row(name, title, measure, ABOUT_TEN, lower_is_better=True)


def json_time_growth(settings: Settings) -> Figure:
    size = settings.size(1_000_000)
    return growth(settings, trail.load("json"), json_text(size), json_text(10 * size))


def json_memory_growth(settings: Settings) -> Figure:
    parser, size = trail.load("json"), settings.size(1_000_000)
    parser.parse(json_text(size))
    ints.MAPPED_FROM = sys.maxsize  # tracemalloc would not see mapped memory
    small, large = (memory(partial(parser.parse, json_text(each)))[1] for each in (size, 10 * size))
    return Figure(large / small, f"{small / 1e6:.3g} MB at the peak, then {large / 1e6:.3g} MB")


def bytes_a_node(settings: Settings) -> Figure:
    parse = partial(trail.load("json").parse, json_text(settings.size(1_000_000)))
    nodes = sum(1 for _ in parse().walk())
    held, _ = memory(parse)
    return Figure(held / nodes, f"{nodes:,} nodes in {held / 1e6:.3g} MB")


def python_memory(settings: Settings) -> Figure:
    texts, parser = python_texts(settings, every=8), trail.load("python")
    encoded, peer = [text.encode() for text in texts], peers.tree_sitter_parser("python")
    for text in texts:
        parser.parse(text)  # so that its tables are not counted as trees
    ours, _ = memory(lambda: [parser.parse(text) for text in texts])
    theirs, _ = memory(lambda: [peer.parse(text) for text in encoded])  # it uses Python's allocator
    return Figure(
        ours / theirs, f"{len(texts)} trees: {ours / 1e6:.3g} MB, peer {theirs / 1e6:.3g}"
    )


def refusal_seconds(settings: Settings) -> Figure:
    limits = trail.Limits() if settings.scale == 1 else trail.Limits(fallback_work=100_000)
    parser, reached = trail.compile(RUNAWAY, limits=limits), []

    def refuse() -> None:
        try:
            parser.parse("a" * 50_000)
        except trail.LimitError as error:
            reached.append(error.limit)

    return Figure(seconds(refuse), f"reached {reached[0]}")


def refusal_gigabytes(settings: Settings) -> Figure:
    _, details = refusal_seconds(settings)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Figure(peak * (1 if sys.platform == "darwin" else 1024) / 1e9, details)


cost = partial(Row, lower_is_better=True)

ROWS = [
    cost("json-node", "JSON: bytes a node", bytes_a_node, 24),
    cost("python-memory", "Python trees: memory, over tree-sitter's", python_memory, 1 / 3, 1 / 5),
    cost("growth-json", "JSON: time for 10 MB, over 1 MB", json_time_growth, ABOUT_TEN),
    cost("growth-json-memory", "JSON: memory for 10 MB, over 1 MB", json_memory_growth, ABOUT_TEN),
    growth_row("growth-right", "Right recursion", RIGHT_RECURSION, lambda n: "k" * n + "!"),
    growth_row(
        "growth-right-earley",
        "Right recursion on Earley alone",
        RIGHT_RECURSION,
        lambda n: "k" * n + "!",
        "earley",
    ),
    growth_row("growth-nests", "Two nests", TWO_NESTS, lambda n: "(" * n + ")" * n + "?"),
    growth_row(
        "growth-else",
        "Dangling else",
        DANGLING_ELSE,
        lambda n: "if 1 then if 2 then go else go; " * n,
    ),
    growth_row("growth-lists", "Lists of lists", LISTS, lambda n: "key: value\n" * n),
    growth_row("growth-operators", "Operators", "e: e '+' e | A_DIGIT", lambda n: "1" + "+2" * n),
    cost("refusal-time", f"`{RUNAWAY}`: seconds to a LimitError", refusal_seconds, 20),
    cost("refusal-memory", f"`{RUNAWAY}`: GB at the peak", refusal_gigabytes, 2),
]
