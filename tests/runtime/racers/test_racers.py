"""Each racer finds the reading that Earley does, and wins the race where it should.

For a long run: TRAIL_GRAMMARS=5000 TRAIL_SEED=1 pytest tests/runtime/racers
"""

import os
from dataclasses import replace
from random import Random

import pytest
from random_grammars import (
    SURROUNDINGS,
    draw_habits,
    draw_rules,
    draw_text,
    heights,
    with_more_forms,
)

import trail
from trail.notations import read_grammar, write_grammar
from trail.runtime.inspection import Inspector
from trail.runtime.racers.backtracking import Backtracker
from trail.runtime.racers.longest_first import LongestFirst
from trail.runtime.racers.track import write_log

GRAMMARS = int(os.environ.get("TRAIL_GRAMMARS", "120"))
SEED = os.environ.get("TRAIL_SEED", "0")

pytestmark = pytest.mark.filterwarnings("ignore::trail.GrammarWarning")

MARKUP = """
grammar Markup;
page: element*;
element: OPEN (content CLOSE)?;
content: (element | TEXT)*;
OPEN: '<' [a-z]+ '>';
CLOSE: '</' [a-z]+ '>';
TEXT: [a-z ]+;
"""


def raced(parser, text):
    """The tree; None if the text has none, and False if the racer cannot tell."""
    session = parser._entrance(None).session(text, "")
    first_state, written = session.trace.state, session.tables.labels.as_written
    racer = (Backtracker if written else LongestFirst)(
        session.trace, session.rule, session.trace.last
    )
    if racer.search(50_000 if written else 10**9):
        write_log(racer, session.trace, first_state, 0)
        return session.tree(session.trace)
    if written:
        return False if racer.gave_up or racer.spent == 100_000 else None
    return False if session.tables.corners.cyclic or len(racer._sets.tokens) < 2 else None


def spelt_out(tree):
    store = tree.store
    return [tree.to_list(), *map(list, (store.starts, store.ends, store.sizes))]


def draw_classic(random, prefer):
    if random.random() < 0.3:
        return replace(draw_habits(random), lexing="classic", prefer=prefer, priorities=())
    rules = draw_rules(random, ["'a'", "'b'", "'c'"])
    if random.random() < 0.5:
        inner = rules.partition(":")[0].lstrip("?")
        rules = f"{random.choice(SURROUNDINGS).format(inner=inner, x='x', y='y', z='z')}\n{rules}"
    grammar = read_grammar(f"top: {rules.partition(':')[0].lstrip('?')}\n{rules}")
    return replace(grammar, lexing="classic", prefer=prefer)


@pytest.mark.parametrize("prefer", ["written", "spans"])
def test_it_agrees_with_earley_on_random_grammars(prefer):
    compared = 0
    for number in range(GRAMMARS):
        random = Random(f"{SEED}.{number}")
        grammar = draw_classic(random, prefer)
        if float("inf") in heights(grammar).values():
            continue
        texts = {draw_text(random, grammar) for _ in range(6)}
        try:
            grammar = with_more_forms(random, grammar) if number % 3 == 0 else grammar
            parser = trail.Parser(grammar, engine="earley")
        except trail.GrammarError:
            continue
        if parser._tables.lexicon.synthetic or parser._tables.corners.weighted:
            continue
        for text in sorted(texts):
            try:
                wanted = spelt_out(parser.parse(text))
            except trail.ParseError:
                wanted = None
            except trail.LimitError:  # a cyclic grammar can be too much for Earley
                continue
            if (tree := raced(parser, text)) is not False:
                found = None if tree is None else spelt_out(tree)
                assert found == wanted, f"{text!r}\n{write_grammar(grammar)}"
                compared += tree is not None
    assert compared > GRAMMARS // 2


@pytest.mark.parametrize("text", ["-a*b+a!^b^-a", "a?a+b:-b!*(a)", "a b-a(b)-b"])
def test_it_climbs_precedences_as_the_tables_do(text):
    grammar = """grammar G; s: e+;
        e: e '!' | <assoc=right> e '^' e | '-' e | e '*' e | e ('+' | '-') e | e '(' e ')'
         | e '?' e ':' e | '(' e ')' | N;
        N: [ab]; S: ' ' -> skip;"""
    parser = trail.compile(grammar, notation="antlr")
    assert spelt_out(raced(parser, text)) == spelt_out(parser.parse(text))


def test_tags_that_need_not_be_closed_take_little_work():
    text = "<html>" + "<p>some <b>bold</b> text</p>" * 3000 + "<br>" * 20 + "</html>"
    limits = trail.Limits(fallback_work=2_000_000)
    tree = trail.compile(MARKUP, notation="antlr", limits=limits).parse(text)
    elements = [node for node in tree.walk() if node.kind == "element"]
    assert tree.text == text
    assert [len(node) for node in elements] == [3] * 6001 + [1] * 20


def test_under_spans_too_tags_that_need_not_be_closed_are_not_cubic():
    grammar = """page: element*
element: OPEN [(element | TEXT)* CLOSE]
OPEN: /<[a-z]+>/
CLOSE: /<\\/[a-z]+>/
TEXT: /[^<]+/"""
    parser = trail.compile(grammar, limits=trail.Limits(fallback_work=10_000_000))
    tree = parser.parse("<html>" + "<p>a<br>b</p>" * 400 + "</html>")
    # Each element reaches as far as it can, so the first tags are closed by the last.
    closed = [len(node) > 1 for node in tree.walk() if node.kind == "element"]
    assert closed == [True] * 401 + [False] * 400


def test_a_racer_that_outgrows_the_memory_leaves_the_text_to_earley():
    parser = trail.compile(MARKUP, notation="antlr", prefer="spans")
    session = parser._entrance(None).session("<p>a<br></p>" * 50, "")
    racer = LongestFirst(session.trace, session.rule, session.trace.last)
    racer._most_bytes = 10_000
    assert not racer.search(10**9)
    assert raced(parser, "<p>a<br></p>" * 50) == parser.parse("<p>a<br></p>" * 50)


@pytest.mark.parametrize("rules", ["t: _u 'a' | ()\n_u: [t]", "t: [t] 'a' | ()"])
def test_backtracking_stays_out_where_an_empty_turn_has_a_rival(rules):
    parser = trail.compile(f"top: t 'b'\n{rules}\n%lexing classic\n%prefer written")
    assert [child.kind for child in parser.parse("ab")[0]] == ["t", "'a'"]
    assert raced(parser, "ab") is False


@pytest.mark.parametrize(("prefer", "count"), [("written", 12), ("spans", 60)])
def test_the_race_changes_no_tree_and_no_error(prefer, count):
    text = "<html><br>" + "<p>a<br><b>c</b></p>" * count + "</html>"
    auto, earley = (
        trail.compile(MARKUP, notation="antlr", engine=engine, prefer=prefer)
        for engine in ("auto", "earley")
    )
    assert auto.parse(text) == earley.parse(text)
    assert Inspector(auto).profile(text).fallback_tokens == len(auto.tokenize(text))
    with pytest.raises(trail.ParseError) as caught:
        auto.parse(text + "</p>" * (count + 2))
    assert caught.value.position == len(text) + 4 * (count + 1)
    assert len(auto.parse(text + "</p>" * (count + 2), recover=True).errors) == 1


def test_local_lexing_can_race_too_if_the_text_has_just_one_way_to_be_cut_up():
    grammar = """page: element*
element: '<' NAME '>' [(element | TEXT)* '</' NAME '>']
NAME: /[a-z]+/
TEXT: /[^<]+/
%prefer written"""
    parser = trail.compile(grammar, limits=trail.Limits(fallback_work=1_000_000))
    tree = parser.parse("<p>a<br>b</p>" * 150)
    closed = [len(node) > 3 for node in tree.walk() if node.kind == "element"]
    assert closed == [True] * 150 + [False] * 150
