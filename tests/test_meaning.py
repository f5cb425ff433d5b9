"""Every engine agrees with the reference on random grammars and texts.

For a long run: TRAIL_GRAMMARS=100000 TRAIL_SEED=1 pytest tests/test_meaning.py
"""

import contextlib
import itertools
import math
import os
import traceback
from dataclasses import replace
from random import Random

import pytest
from random_grammars import (
    draw_grammar,
    draw_text,
    shorter_texts,
    simpler_grammars,
    with_more_forms,
)
from reference import Meaning, Readings, TooTangled, Tree

import trail
from trail import grammar as form
from trail.grammar.model import PREFERENCES
from trail.notations import read_grammar, write_grammar
from trail.runtime.earley import subparse
from trail.runtime.inspection import Inspector
from trail.support.packing import pack, unpack
from trail.tables import snapshot

GRAMMARS = int(os.environ.get("TRAIL_GRAMMARS", "120"))
SEED = os.environ.get("TRAIL_SEED", "0")
BATCHES = 10
TEXTS = 6
FEW_TREES = 5
QUICK_PROOF = trail.Limits(automaton_size=5000)

# Random grammars are full of slips.
pytestmark = pytest.mark.filterwarnings("ignore::trail.GrammarWarning")


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")


def show(tree):
    labels = "".join(f"{label}=" for label in sorted(tree.labels))
    span = f"@{tree.start}:{tree.end}"
    if tree.children is None:
        return f"{labels}{tree.kind}{span}"
    span = span if tree.start < tree.end else ""  # where an empty node stands is not laid down
    return f"{labels}({' '.join([tree.kind + span, *map(show, tree.children)])})"


def labels_of(child, parent):
    for label in "pq":
        found = parent[label] or []
        if any(each.index == child.index for each in (found if type(found) is list else [found])):
            yield label


def as_reference_tree(node, labels=()):
    if node.is_token:
        return Tree(node.kind, node.start, node.end, None, labels)
    children = [as_reference_tree(child, set(labels_of(child, node))) for child in node.children]
    return Tree(node.kind, node.start, node.end, children, labels)


def meant(meaning, text):
    readings = Readings(meaning, text)
    facts = {"accepted": readings.accepted}
    if readings.accepted:
        tree, count = show(readings.tree()), readings.count()
        facts |= {"tree": tree, "count": count, "first": tree, "listed": count}
    else:
        facts |= {"position": readings.furthest, "instead": sorted(readings.expected)}
    if readings.furthest == len(text):
        facts["expected"] = sorted(readings.expected)
    return facts


def observed(parser, text):
    """The same facts as `meant`, one at a time, so that the first difference is the one shown."""
    try:
        tree = parser.parse(text)
    except trail.ParseError as error:
        yield "accepted", False
        yield "position", error.position
        yield "instead", sorted(error.expected)
        if error.position < len(text):
            return
    else:
        yield "accepted", True
        yield "tree", show(as_reference_tree(tree))
        parser.check(tree)
        forest = parser.parse_all(text)
        yield "count", forest.count()
        yield "first", show(as_reference_tree(next(forest.trees())))
        if forest.count() <= FEW_TREES:
            yield "listed", len(list(forest.trees()))
    yield "expected", sorted(parser.expected(text))


def parsers(grammar):
    made = {engine: trail.Parser(grammar, engine=engine) for engine in ("earley", "auto")}
    try:
        return made | {"trace": trail.Parser(grammar, engine="trace", limits=QUICK_PROOF)}
    except (trail.GrammarError, trail.LimitError):
        return made


def difference(engines, meaning, text):
    """The first way in which an engine departs from the reference: its sort, and the details."""
    facts = meant(meaning, text)
    for engine, parser in engines.items():
        try:
            for name, value in observed(parser, text):
                if value != facts[name]:
                    return f"{engine}: {name}", f"got  {value}\nwant {facts[name]}"
        except Exception as error:
            return f"{engine}: {type(error).__name__}", traceback.format_exc(-3)
    return None


def shrunk(grammar, text, sort):
    """A report of the smallest grammar and text, made from these, that differ in the same way."""

    def differs(grammar, text):
        if next(iter(grammar.rules), "_").startswith("_"):
            return None  # the reference gives a hidden start rule no node
        try:
            found = difference(parsers(grammar), Meaning(grammar), text)
        except (trail.GrammarError, TooTangled):
            return None
        return found if found and found[0] == sort else None

    while True:
        candidates = itertools.chain(
            ((each, text) for each in simpler_grammars(grammar)),
            ((grammar, each) for each in shorter_texts(text)),
        )
        if (smaller := next((each for each in candidates if differs(*each)), None)) is None:
            return f"{sort} on {text!r}\n{write_grammar(grammar)}{differs(grammar, text)[1]}"
        grammar, text = smaller


def draw_case(seed):
    random = Random(seed)
    grammar = draw_grammar(random)
    return grammar, sorted(
        {draw_text(random, grammar) for _ in range(TEXTS)}, key=lambda t: (len(t), t)
    )


@pytest.mark.parametrize("batch", range(BATCHES))
@pytest.mark.parametrize("prefer", PREFERENCES)
def test_engines_agree_with_the_reference(prefer, batch):
    compared = 0
    for number in range(batch, GRAMMARS, BATCHES):
        grammar, texts = draw_case(f"{SEED}.{number}")
        grammar = replace(grammar, prefer=prefer)
        engines, meaning = parsers(grammar), Meaning(grammar)
        for text in texts:
            with contextlib.suppress(TooTangled):
                if found := difference(engines, meaning, text):
                    pytest.fail(shrunk(grammar, text, found[0]), pytrace=False)
                compared += 1
    assert compared > 2 * GRAMMARS // BATCHES


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ("s: s 'b'* t | 'a'\nt: () | 'c'", "abc"),
        ("s: t t? t? 'b'\nt: 'x' | () | 'a'", "ab"),
        ("s: [s] _t | 'b'\n_t: s* | '#'", "#b"),
        ("x: _s\n_s: t | ()\nt: _s _s 'a'", "aaa"),
        ("s: u _t\n_t: u | 'a'\nu: s{0,2} '-'*", "a-"),
    ],
    ids=["open call", "empty in the middle", "cycle", "two empties", "behind an empty child"],
)
def test_an_empty_node_is_ranked_against_one_with_text(rules, text):
    grammar = read_grammar(f"{rules}\n%prefer written")
    assert difference(parsers(grammar), Meaning(grammar), text) is None


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_an_error_is_not_placed_where_only_an_overruled_guess_came(engine):
    terminals = "A: /b*a/\nB: /a|aab/\nC: /a|aab/\n%priority B < C\n%keyword_guard off"
    parser = trail.compile(f"s: t C\nt: A C B | 'b' A A\n{terminals}", engine=engine)
    assert dict(observed(parser, "baaaa#"))["position"] == 4


def store_and_resume(parser):
    stored, cells = snapshot.take(parser._tables)
    stored = unpack(pack(stored), [])
    parser._table_cache.tables = snapshot.restore(parser._tables.blank(), stored, memoryview(cells))


def test_engines_agree_with_each_other_beyond_the_reference():
    compared, limits = 0, trail.Limits(fallback_work=20_000)
    for number in range(GRAMMARS // 4):
        grammar, texts = draw_case(f"{SEED}.more.{number}")
        grammar = replace(
            with_more_forms(Random(number), grammar), prefer=PREFERENCES[number % 3 % 2]
        )
        try:
            auto, earley = (
                trail.Parser(grammar, engine=e, limits=limits) for e in ("auto", "earley")
            )
        except trail.GrammarError:
            continue  # such as a left-recursive terminal
        for text in texts:
            with contextlib.suppress(trail.LimitError):
                facts = list(observed(auto, text))
                assert facts == list(observed(earley, text)), f"{text!r}\n{write_grammar(grammar)}"
                compared += 1
            if number % 2:
                store_and_resume(auto)
    assert compared > GRAMMARS // 2


def test_remembering_where_a_terminal_failed_changes_no_tree(monkeypatch):
    def outcome(parser, text, between_notes):
        monkeypatch.setattr(subparse, "_BETWEEN_NOTES", between_notes)
        return [(token.kind, token.text) for token in parser.tokenize(text)]

    compared, anything = 0, form.Choice([form.Ref("WHOLE"), form.Pattern(".", "s")])
    for number in range(GRAMMARS // 2):
        grammar, texts = draw_case(f"{SEED}.notes.{number}")
        whole = form.Terminal("WHOLE", form.Ref(grammar.start or next(iter(grammar.rules))))
        definitions = (*grammar.definitions, whole, form.Rule("top", form.Repeat(anything)))
        grammar = replace(grammar, definitions=definitions, start="top")
        with contextlib.suppress(trail.GrammarError, trail.LimitError):
            parser = trail.Parser(grammar, limits=trail.Limits(fallback_work=200_000))
            text = "".join(each[:-1] + each for each in texts)
            assert outcome(parser, text, 1) == outcome(parser, text, 1023), write_grammar(grammar)
            compared += 1
    assert compared > GRAMMARS // 8


def test_the_cases_enter_and_leave_the_fallback_in_the_middle():
    def returns_twice(grammar, text):
        with contextlib.suppress(trail.ParseError, TooTangled):
            Readings(Meaning(grammar), text)
            stretches = Inspector(trail.Parser(grammar)).profile(text).segments
            return sum(each.start > 0 and each.end < len(text) - 1 for each in stretches) > 1
        return False

    cases = map(draw_case, range(100))
    assert sum(returns_twice(grammar, texts[-1]) for grammar, texts in cases) >= 5


@pytest.mark.parametrize(
    ("grammar", "text", "fact", "value"),
    [
        ("e: e '-' e | 'n'", "n-n-n-n-n-n", "count", 42),
        ("e: e e | 'n'", "nn", "tree", "(e@0:2 (e@0:1 'n'@0:1) (e@1:2 'n'@1:2))"),
        ("s: t | 'a'\nt: s", "a", "count", math.inf),
        ("s: t | 'a'\nt: s", "a", "tree", "(s@0:1 'a'@0:1)"),
        (
            "e: e e | 'n'\n%prefer written",
            "nnn",
            "tree",
            "(e@0:3 (e@0:1 'n'@0:1) (e@1:3 (e@1:2 'n'@1:2) (e@2:3 'n'@2:3)))",
        ),
        (
            "s: t 'a'*\nt: 'a' | 'a' 'a'\n%prefer written",
            "aa",
            "tree",
            "(s@0:2 (t@0:1 'a'@0:1) 'a'@1:2)",
        ),
        ("s: t 'a'*\nt: () | t 'a'\n%prefer written", "a", "tree", "(s@0:1 (t@0:1 (t) 'a'@0:1))"),
        ("s: t 'a'*\nt: () | 'a'\n%prefer written", "a", "tree", "(s@0:1 (t) 'a'@0:1)"),
        ("s: T*\nT: /a*/", "aa", "tree", "(s@0:2 T@0:2)"),
        ("s: T*\nT: /a+/\n%lexing all", "aaaa", "count", 8),
        ("s: 'a' 'b'\n%ignore / +/\n%lexing all", "a   b", "count", 1),
        ("s: 'a' '' 'b'\n%ignore ' '", "a b", "tree", "(s@0:3 'a'@0:1 ''@2:2 'b'@2:3)"),
        ("s: 'a' '' T\nT: /b*/\n%ignore ' '\n%tight T", "a ", "count", 1),
        ("s: 'a' 'b'\n%ignore ' '", "a  a", "position", 3),
        ("s: 'a' 'b'\n%ignore ' '\n%tight 'b'", "a b", "position", 1),
        ("s: 'if' N | N '!'\nN: /[a-z]+/", "iffy", "instead", ["'!'"]),
        ("s: '-'+\n%ignore /--.*/", "--", "accepted", False),
        ("s: (A | B)+\nA: /a+/\nB: /a/\n%priority A <. B", "aa", "count", 1),
    ],
)
def test_the_reference_gives_known_answers(grammar, text, fact, value):
    assert meant(Meaning(read_grammar(grammar)), text)[fact] == value
