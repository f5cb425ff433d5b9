"""Which steps the trace parser takes, and that its tables stop growing."""

import pytest

import trail
from trail.runtime.inspection import Inspector
from trail.tables.lexer.token_dfa import FIRST_COLUMN

WORDS = "\nW: /[a-z]+/\nN: /[0-9]+/\n%ignore ' '"


@pytest.mark.parametrize(
    ("grammar", "text", "actions"),
    [
        ("s: '<' t '>'\nt: 'a'", "<a>", "push shift shift pop accept"),
        ("s: '<' t '>'\nt: 'a' 'b'", "<ab>", "push push shift pop shift pop accept"),
    ],
)
def test_a_rule_gets_a_frame_only_if_it_goes_on(grammar, text, actions):
    steps, _ = Inspector(trail.compile(grammar)).steps(text)
    assert [step.action for step in steps] == actions.split()


def test_a_keyword_is_not_guessed_while_the_threads_are_few():
    steps, _ = Inspector(trail.compile("s: 'do' W '!' | W W '?'" + WORDS)).steps("do a ?")
    assert [step.action for step in steps] == ["push", "shift", "shift", "pop", "accept"]


def test_a_step_is_built_once():
    tables = trail.compile("s: 'a'")._tables
    row = tables.steps.starts[tables.labels.rule_ids["s"]]
    assert tables.steps.step(row, FIRST_COLUMN + 1) == tables.steps.step(row, FIRST_COLUMN + 1)


def test_a_frame_that_rules_share_knows_what_follows_each():
    parser = trail.compile("s: '<' (a 'x' | b 'y')\na: 'k' 'p' 'p'?\nb: 'k' 'q' 'q'?")
    assert parser.expected("<kp") == {"'p'", "'x'"}
    assert parser.expected("<kq") == {"'q'", "'y'"}


@pytest.mark.parametrize(
    ("grammar", "make"),
    [
        ("s: p* '!' | p* '?'\np: '(' 'n' ')'", lambda n: "(n)" * n + "?"),
        ("s: '<' m+\nm: m 'a' | 'a' 'b'*", lambda n: "<" + "aba" * n),
        ("s: m+\nm: 'a'+", lambda n: "a" * n),
        ("s: 'i' s ['e' s] | 'g'", lambda n: "i" * n + "g" + "eg" * n),
        ("s: 'do' s* 'end' | W W" + WORDS, lambda n: "do " + "do do a b end end " * n + "end"),
        (
            "p: s*\ns: W '=' N | 'if' N s [tail]\ntail: 'else' s" + WORDS,
            lambda n: "if 1 " * n + "a=1 " + "else a=1 " * n,
        ),
    ],
)
def test_a_longer_text_needs_no_more_states(grammar, make):
    inspector = Inspector(trail.compile(grammar))
    inspector.profile(make(8))
    states = len(inspector._tables.steps.states)
    assert inspector.profile(make(20)).fallback_tokens == 0
    assert len(inspector._tables.steps.states) == states
