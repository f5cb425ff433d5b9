"""Each cost of a parse names what is to blame for it."""

import pytest

import trail
from trail.display.costs import time_report
from trail.runtime.accounting import Cost, account_for
from trail.runtime.inspection import Inspector


def costs(grammar, text, **options):
    account = account_for(trail.compile(grammar, **options), text, "")
    return {cost.what: cost for cost in account.costs}


def letter(text, position):
    return position + 1 if text[position : position + 1].isalpha() else None


@pytest.mark.parametrize(
    ("grammar", "text", "what", "names", "times", "advice"),
    [
        ("s: TWICE+\nTWICE: /(.)\\1/", "aabb", "regex", ("TWICE",), 2, "back-reference"),
        ("s: N+\nN: '(' N? ')'", "(())()", "sub-parses", ("N",), 2, "it nests"),
        (
            "s: ('a' b || 'a')*+\nb: b b | 'b'",
            "abbb",
            "sub-parses",
            ("s",),
            None,
            "b starts with itself",
        ),
        (
            "s: (':' /[ a]+/ || ':' || ';')*+\n%ignore ' '",
            ": a;",
            "sub-parses",
            ("s",),
            None,
            "%tight",
        ),
        ("s: 'a' s 'a' | 'a'", "a" * 41, "fallback", ("s",), None, "precedence"),
    ],
)
def test_a_cost_names_its_cause(grammar, text, what, names, times, advice):
    cost = costs(grammar, text)[what]
    assert cost.names == names and cost.seconds > 0 and advice in cost.advice
    assert cost.times == (times or cost.times)


def test_functions():
    cost = costs("s: L+\n%declare L", "abc", terminals={"L": letter})["Python function"]
    assert (cost.names, cost.times) == (("L",), 4)
    found = costs("s: 'a'+", "aaa", postlex=lambda tokens: tokens)
    assert found["Python function"].names == ("postlex=",)


@pytest.mark.parametrize(
    ("grammar", "engine"),
    [("s: 'a'+", "trace parser"), ("s: (/a+/ 'b' || /a/)*+", "PEG machine")],
)
def test_a_grammar_with_no_cliff(grammar, engine):
    assert set(costs(grammar, "aaa")) == {engine, "building tables", "building the tree"}


def test_the_report_adds_up():
    many = [Cost("regex", 0.001 * n, 1, (f"T{n}",), "advice") for n in range(1, 11)]
    lines = ["".join(text for text, _ in line) for line in time_report(many)]
    assert lines[1] == "Time: 55.0 ms"
    assert lines[2].split() == ["regex", "10.0", "ms", "18.2%", "T10", "(1", "time)"]
    assert lines[-1].split() == ["2", "other", "causes", "3.0", "ms", "5.5%"]


def test_a_form_is_blamed_for_the_fallback_that_it_causes():
    parser = trail.compile("s: s s | word\nword: !('a' 'b') 'a' | 'b'\n%ignore ' '")
    first = Inspector(parser).profile("a a").segments[0]
    assert first.rules == ("word",) and "lookahead" in first.reason


def test_a_comment_that_never_ends_is_blamed_for_the_tokens_inside_it():
    grammar = "s: (A_CHAR | '/' | '*')+\n%ignore ' ' | /\\/\\*.*?\\*\\//"
    cost = costs(grammar, "a /* b" + " c" * 100)["scanner"]
    assert cost.names == ("%ignore ' ' ...",) and "'/* b c c' on line 1" in cost.advice


@pytest.mark.parametrize("grammar", ["s: 'a'+", "s: (/a+/ 'b' || /a/)*+"])
def test_a_broken_input_has_its_costs_and_its_error(grammar):
    account = account_for(trail.compile(grammar), "aa!", "")
    assert account.error.position == 2
    assert {cost.what for cost in account.costs} >= {account.engine, "building tables"}
