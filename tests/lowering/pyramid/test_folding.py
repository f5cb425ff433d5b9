"""In a context-free grammar, a regular lookahead joins the token beside it and means the same."""

import itertools

import pytest

import trail
from trail.lowering.pyramid import passes

AMBIGUOUS = "s: s s | item\n"


def outcome(parser, text):
    try:
        return [tree.to_list() for tree in (parser.parse(text), *parser.parse_all(text).trees())]
    except trail.ParseError:
        return None


@pytest.mark.parametrize(
    "rules",
    [
        "item: 'ab' '!' | !word name=N\nword: 'ab' | 'b'\nN: /[ab]+/\n%ignore ' '",
        "item: &/a[ab]/ /[ab]+/ | '!'\n%ignore ' '",
        "item: 'ab' !'!' | '!' | ' '",
    ],
)
def test_no_sub_parse_is_left(rules, monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    folded = trail.compile(AMBIGUOUS + rules)
    monkeypatch.setattr(passes, "fold_lookaheads", lambda *_: False)
    unfolded = trail.compile(AMBIGUOUS + rules)
    assert unfolded._tables.lexicon.synthetic and not folded._tables.lexicon.synthetic
    for text in map("".join, itertools.product("ab !", repeat=3)):
        assert outcome(folded, text) == outcome(unfolded, text), text


def test_ignored_text_may_stand_before_a_lookahead():
    parser = trail.compile(AMBIGUOUS + "item: '=' !'>' | '>'\n%ignore ' '")
    assert [bool(outcome(parser, text)) for text in ("= =", "= >")] == [True, False]


WORDS = "\nk: 'if'\nN: /[a-z]+/\n%ignore ' '"


@pytest.mark.parametrize(
    ("rules", "text", "kinds"),
    [
        ("s: x | y\nx: !k N\ny: N", "a", ["y"]),  # fewer empty tokens
        ("s: x | y y\nx: !k N\ny: /[a-z]/", "ab", ["y", "y"]),
        ("s: !k N | x\nx: !k N", "a", ["x"]),  # the first child ends later
        ("s: '+' !k N '+' | '+' x '+'\nx: !k N", "+a+", ["'+'", "x", "'+'"]),
    ],
)
def test_a_lookahead_still_counts_in_the_order_of_readings(rules, text, kinds):
    assert [child.kind for child in trail.compile(rules + WORDS).parse(text)] == kinds


@pytest.mark.parametrize("name", ["name", "!keyword NAME"])
def test_the_names_of_an_ordinary_language_are_folded(name):
    parser = trail.compile(rf"""
        s: {name} '=' e | 'if' e ':' s ['else' s] | e ';' | 'int' {name} ';' | 'in' e
        e: {name} | e ('/' | '<' | '<=' | '==') e | e '.' {name} | '(' e ')'
        name: !keyword NAME
        keyword: 'if' | 'else' | 'int' | 'in'
        NAME: /[a-z]+/
        %ignore /\s+/ | '//' /.*/
    """)
    assert not parser._tables.lexicon.synthetic
    assert outcome(parser, "if a.b / c: inner = d // e") and not outcome(parser, "a = else")
