"""Two ways between the same two tokens are an ambiguity: it is noticed, and settled rightly."""

import pytest

import trail
from trail.runtime.inspection import Inspector

EMPTY_RULES = "the earlier of the ways to place empty rules wins"


@pytest.mark.parametrize(
    ("grammar", "text", "kinds", "reason"),
    [
        ("s: 'x' (a | b) 'y'\na: ()\nb: ()", "xy", "s 'x' a 'y'", EMPTY_RULES),
        ("s: 'x' (b | a)\na: ()\nb: ()", "x", "s 'x' b", EMPTY_RULES),
        (
            "s: (b | a) '!'\na: c\nb: c\nc: 'x'+",
            "x!",
            "s b c 'x' '!'",
            "the earlier alternative of s wins",
        ),
        ("s: t '!'\nt: u | 'x'+\nu: t", "x!", "s t 'x' '!'", "no node may contain itself"),
    ],
    ids=["empty rules", "empty rules at the end", "two parents", "a cycle"],
)
def test_a_second_way_is_noticed(grammar, text, kinds, reason):
    parser = trail.compile(grammar, engine="trace")
    assert [each.reason for each in Inspector(parser).settled()] == [reason]
    assert [node.kind for node in parser.parse(text).walk()] == kinds.split()


@pytest.mark.parametrize(
    "grammar", ["s: 'x' a 'y'\na: 'a' | ()", "s: t '!'\nt: t 'x' | u\nu: 'x'+ 'y'"]
)
def test_one_way_is_no_ambiguity(grammar):
    assert Inspector(trail.compile(grammar)).settled() == []
