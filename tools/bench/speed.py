"""The rows that race Trail against a peer. A figure of 5 means that Trail is 5 times as fast."""

from __future__ import annotations

import ast
import json
from collections import deque
from functools import partial
from pathlib import Path
from typing import Any

import trail
from tools.bench import peers
from tools.bench.inputs import java_texts, json_text, python_texts
from tools.bench.row import Figure, Row, Settings, in_turns, over, race
from trail.runtime.inspection import Inspector

GRAMMARS = Path(__file__).parent / "grammars"
MEGABYTE = 1_000_000


class Values(trail.Transformer):
    """The same work as `peers.LarkValues`, on a tree that still has its punctuation."""

    def STRING(self, token: trail.Node) -> Any:
        return peers.string_value(token.text)

    def NUMBER(self, token: trail.Node) -> float:
        return peers.number_value(token.text)

    def TRUE(self, _: trail.Node) -> bool:
        return True

    def FALSE(self, _: trail.Node) -> bool:
        return False

    def NULL(self, _: trail.Node) -> None:
        return None

    def pair(self, children: list[Any]) -> list[Any]:
        return children[::2]

    def object(self, children: list[Any]) -> dict[str, Any]:
        return dict(children[1:-1:2])

    def array(self, children: list[Any]) -> list[Any]:
        return children[1:-1:2]


def json_against(peer: str, settings: Settings) -> Figure:
    texts = [json_text(settings.size(MEGABYTE))]
    if peer == "tree-sitter":
        theirs = peers.tree_sitter_over(texts, "json")
    else:
        theirs = over(texts, peers.lark_json().parse if peer == "lark" else json.loads)
    return race(settings, texts, over(texts, trail.load("json").parse), theirs)


def json_on_earley(settings: Settings) -> Figure:
    texts = [json_text(settings.size(30_000))]
    ours, theirs = trail.load("json", engine="earley"), peers.lark_json("earley")
    return race(settings, texts, over(texts, ours.parse), over(texts, theirs.parse))


def json_values(settings: Settings) -> Figure:
    text, parser = json_text(settings.size(MEGABYTE)), trail.load("json")
    theirs = partial(peers.lark_json(transformer=peers.LarkValues()).parse, text)

    def ours() -> Any:
        return Values().transform(parser.parse(text))

    figure = race(settings, [text], ours, theirs)
    wanted: object = json.loads(text)
    assert ours() == wanted and theirs() == wanted
    return figure


def json_written_as(filename: str, settings: Settings) -> Figure:
    text = json_text(settings.size(MEGABYTE))
    return over_ebnf(settings, text, trail.load(GRAMMARS / filename), trail.load("json"))


def undecided_peg(settings: Settings) -> Figure:
    peg = (GRAMMARS / "statements_peg.g").read_text()
    plain = peg.replace("||", "|").replace("*+", "*").replace("?+", "?")
    text = "if a then x = 1 + f(2, y) * 3; g(x);\n" * settings.size(500)
    return over_ebnf(settings, text, trail.compile(peg), trail.compile(plain))


def over_ebnf(settings: Settings, text: str, *parsers: trail.Parser) -> Figure:
    other, ebnf = map(min, in_turns(settings.runs, *(partial(p.parse, text) for p in parsers)))
    details = f"{len(text) / 1e6:.2f} MB: {other * 1e3:.3g} ms, EBNF {ebnf * 1e3:.3g} ms"
    return Figure(other / ebnf, details)


def python_against(peer: str, settings: Settings) -> Figure:
    texts = python_texts(settings, every=4)
    theirs = over(texts, ast.parse) if peer == "ast" else peers.tree_sitter_over(texts, "python")
    return race(settings, texts, over(texts, trail.load("python").parse), theirs)


def python_against_lark(settings: Settings, *, visit: bool) -> Figure:
    ours, theirs = trail.load("python"), peers.lark_python()
    texts = [text for text in python_texts(settings, every=40) if peers.accepts(theirs, text)]
    if not visit:
        return race(settings, texts, over(texts, ours.parse), over(texts, theirs.parse))

    def visit_ours(text: str) -> None:
        deque((node.kind for node in ours.parse(text).walk()), 0)

    def visit_theirs(text: str) -> None:
        subtrees = theirs.parse(text).iter_subtrees_topdown()
        deque((child for tree in subtrees for child in tree.children), 0)

    return race(settings, texts, over(texts, visit_ours), over(texts, visit_theirs))


def python_share(settings: Settings) -> Figure:
    inspector = Inspector(trail.load("python"))
    profiles = [inspector.profile(text) for text in python_texts(settings, every=1)]
    tokens = sum(each.tokens for each in profiles)
    slow = sum(each.fallback_tokens for each in profiles)
    details = f"{len(profiles):,} files: {slow:,} of {tokens:,} tokens on the fallback"
    return Figure(100 * (1 - slow / tokens), details)


def java(settings: Settings) -> Figure:
    texts = java_texts(settings, every=4)
    ours = over(texts, trail.load("java").parse)
    return race(settings, texts, ours, peers.tree_sitter_over(texts, "java"))


ROWS = [
    Row("json", "JSON, times tree-sitter", partial(json_against, "tree-sitter"), 5),
    Row("json-loads", "JSON, times json.loads", partial(json_against, "json"), None, 1),
    Row("json-values", "JSON to values, times Lark's inline transformer", json_values, 5, 10),
    Row("json-earley", "JSON on Earley alone, times Lark's Earley", json_on_earley, 50),
    Row(
        "json-interpreted",
        "JSON with no compiler, times Lark's LALR",
        partial(json_against, "lark"),
        2,
        4,
        interpreted=True,
    ),
    Row(
        "json-peg",
        "JSON as a PEG: time, over the EBNF grammar's",
        partial(json_written_as, "json_peg.g"),
        3,
        lower_is_better=True,
    ),
    Row(
        "json-lingukit",
        "JSON in Lingukit: time, over the EBNF grammar's",
        partial(json_written_as, "json.grammar"),
        3,
        lower_is_better=True,
    ),
    Row(
        "peg",
        "A PEG that no token decides: time, over the EBNF grammar's",
        undecided_peg,
        3,
        lower_is_better=True,
    ),
    Row("python", "Python, times tree-sitter", partial(python_against, "tree-sitter"), 3, 5),
    Row("python-ast", "Python, times ast.parse", partial(python_against, "ast"), 1),
    Row(
        "python-visit",
        "Python and a visit to every node, times Lark's LALR",
        partial(python_against_lark, visit=True),
        10,
        30,
    ),
    Row(
        "python-interpreted",
        "Python with no compiler, times Lark's LALR",
        partial(python_against_lark, visit=False),
        2,
        4,
        interpreted=True,
    ),
    Row("python-share", "Python: percent of tokens on the trace parser", python_share, 98),
    Row("java", "Java, times tree-sitter", java, 1, 2),
]
