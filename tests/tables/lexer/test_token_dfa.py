"""What the lexer's automaton decides by itself, and how large it grows."""

import pytest

import trail
from trail.runtime.inspection import Inspector
from trail.tables.lexer.alphabet import is_word


def kinds(parser, text):
    return " ".join(token.kind for token in parser.parse(text).tokens())


@pytest.mark.parametrize(
    ("grammar", "text", "wanted"),
    [
        ("s: '-' 'x' | '--' 'y'", "--y", "'--' 'y'"),
        ("s: 'a' 'b'\n%ignore / */", "a  b", "'a' 'b'"),
        ("s: 'go' '!' | N '?'\nN: /[a-z]+/", "go!", "'go' '!'"),
        ("s: 'go' '!' | N '?'\nN: /[a-z]+/", "go?", "N '?'"),
        ("s: 'a' 'b' | N '!'\nN: /[x-z]/\n%ignore 'x'", "axb", "'a' 'b'"),
    ],
    ids=["nothing follows the shorter", "an empty gap", "keyword", "name", "a gap is no keyword"],
)
def test_tokens(grammar, text, wanted):
    assert kinds(trail.compile(grammar), text) == wanted


@pytest.mark.parametrize("grammar", ["s: '-' 'x' | '--' 'y'", "s: 'a' 'b'\n%ignore / */"])
def test_a_lexeme_that_cannot_be_used_is_no_rival(grammar):
    assert Inspector(trail.compile(grammar)).needs() == []


def test_an_empty_token_is_not_taken_for_ever():
    with pytest.raises(trail.ParseError, match=r"1:1: unexpected '\?'"):
        trail.compile("s: T+ '!'\nT: /a*/").parse("?")


def test_a_longer_token_needs_no_more_states():
    parser = trail.compile("s: /(ab)+/")
    parser.parse("ab" * 3)
    room = parser._tables.token_dfa.room
    parser.parse("ab" * 20)
    assert parser._tables.token_dfa.room == room


def test_a_word_goes_on_over_whatever_a_name_can_hold():
    assert [char for char in "a_7é·² -→" if is_word(char)] == list("a_7é·²")


def test_a_state_has_one_row():
    parser = trail.compile("s: 'ab'")
    parser.parse("ab")
    dfa = parser._tables.token_dfa
    assert dfa.keys and all(dfa.row(key) == row for row, key in list(dfa.keys.items()))


def test_a_comment_removes_the_shorter_token_that_it_begins_with():
    with pytest.raises(trail.ParseError, match="end of input"):
        trail.compile("s: '-' '-'\n%ignore '--'").parse("--")
