"""In a context-free grammar, a regular lookahead joins the token beside it and means the same."""

import itertools

import pytest

import trail
from trail.lowering.pyramid import passes

AMBIGUOUS = "s: s s | item\n"


def outcome(parser, text):
    try:
        return sorted(repr(tree.to_list()) for tree in parser.parse_all(text).trees())
    except trail.ParseError:
        return None


@pytest.mark.parametrize(
    "rules",
    [
        "item: 'ab' '!' | !word name=N\nword: 'ab' | 'b'\nN: /[ab]+/\n%ignore ' '",
        "item: &/a[ab]/ /[ab]+/ | '!'\n%ignore ' '",
        "item: 'ab' !letter | letter | ' ' | '!'\nletter: 'a'..'b'\n%keyword_guard off",
        "item: !('a' 'b'?+ !/[ab]/) /[ab]+/ | 'a' &'!' | ' ' | '!'\n%keyword_guard off",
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
