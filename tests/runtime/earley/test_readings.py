"""The order of readings that differ in their tokens, and the trees after the first."""

import pytest

import trail


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize(
    ("grammar", "text", "tokens"),
    [
        ("s: ('-' | '--')*", "-----", "-- -- -"),
        ("s: ('--' | '-')*", "-----", "-- -- -"),
        ("s: '-' '---' | '--' '-' '-'", "----", "-- - -"),
        ("s: '--' '-' '-' | '-' '---'", "----", "-- - -"),
        ("s: 'x' '--' '-' | 'x' '-' '--'", "x---", "x -- -"),
        ("s: 'x' '-' '--' | 'x' '--' '-'", "x---", "x -- -"),
        ("s: 'x' '--' '-' '-' | 'x' '-' '---'", "x----", "x -- - -"),
        ("s: 'x' '-' '---' | 'x' '--' '-' '-'", "x----", "x -- - -"),
        ("s: '+' '-' '*' | N '-*'\nN: /[+]/", "+-*", "+ - *"),
    ],
)
def test_the_better_token_on_the_left_wins(engine, grammar, text, tokens):
    tree = trail.compile(grammar, engine=engine).parse(text)
    assert [token.text for token in tree.tokens()] == tokens.split()


def test_every_tree_has_its_labels():
    forest = trail.compile("e: left=e '-' right=e | 'n'").parse_all("n-n-n")
    sides = [(tree["left"].text, tree["right"].text) for tree in forest.trees()]
    assert sides == [("n-n", "n"), ("n", "n-n")]


def test_a_set_may_hold_any_number_of_items():
    parser = trail.compile("s: " + " | ".join(["'a' 'b'"] * 70), engine="earley")
    assert parser.parse_all("ab").count() == 70


def test_a_rule_over_an_empty_token_can_come_many_times():
    tree = trail.compile("s: t t t 'x'\nt: E\nE: /e*/", engine="earley").parse("x")
    assert [child.kind for child in tree] == ["t", "t", "t", "'x'"]
