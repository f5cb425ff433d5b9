"""A token that the lexer's automaton cannot settle still need not go to the fallback."""

import pytest

import trail
from trail.runtime.inspection import Inspector

TWICE = "\nTWICE: /([a-z])\\1/"


@pytest.mark.parametrize(
    ("grammar", "text", "tokens"),
    [
        ("s: (TWICE | /[a-z]/)*" + TWICE, "aaaab", ["aa", "aa", "b"]),
        ("s: '-' 'x' | '-+' 'y' | '!' '-' '+'\n%weight s 1", "-+y", ["-+", "y"]),
        (
            "s: '<' t ('-' 'x' | '-+' 'y') | '-' '+'\nt: 'p'+\n%weight s 1",
            "<p-+y",
            [*"<p", "-+", "y"],
        ),
        ("s: (TWICE | '(' s ')' | /(\\()\\1/)*\n%layout" + TWICE, "(aa)", ["(", "aa", ")"]),
    ],
    ids=["a guess", "nothing follows the shorter", "after a frame", "a bracket"],
)
def test_a_detour_through_the_scanner(grammar, text, tokens):
    parser = trail.compile(grammar)
    assert [token.text for token in parser.parse(text).tokens()] == tokens
    assert Inspector(parser).profile(text).fallback_tokens == 0


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize("body", ["'(' 'a' 'b' | P 'a'", "P 'a' | '(' 'a' 'b'"])
def test_a_reading_inside_brackets_does_not_hide_one_outside(engine, body):
    parser = trail.compile(f"s: {body}\nP: /[(<]/\n%layout", engine=engine)
    assert [token.kind for token in parser.parse("(a").tokens()] == ["P", "'a'"]


def test_a_terminal_that_is_parsed_loses_just_its_reserved_words():
    parser = trail.compile("s: T\nT: 'a' | 'b' | '(' T ')'\n%reserved T: '(b)'")
    assert parser.parse("(a)")[0].kind == "T"
    with pytest.raises(trail.ParseError):
        parser.parse("(b)")


def test_any_takes_nothing_where_a_parsed_terminal_can_end():
    tree = trail.compile("s: T 'x'\nT: '(' T ')' | '#' ANY*").parse("#x")
    assert [child.text for child in tree] == ["#", "x"]


def test_a_selector_has_no_say_over_a_lookahead():
    parser = trail.compile("s: &t /[ab]/+\nt: 'a' t | 'b'", selector=lambda chosen, found: found)
    assert parser.parse("aab").end == 3
