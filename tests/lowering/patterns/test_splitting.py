"""White space stays in the automaton beside a nested comment."""

import pytest

import trail

NESTED = "COMMENT: '(*' (COMMENT | ANY)* '*)'"


def sub_parses(parser, text):
    session = parser._entrance(None).session(text, "")
    assert session.parse(False, True)
    return {position for _, position, *_ in session.scanner.sub_parses}


@pytest.mark.parametrize("ignore", ["/ +/ | COMMENT", "GAP\nGAP: COMMENT | ' ' | '\\t'"])
def test_only_the_comment_is_parsed(ignore):
    parser = trail.compile(f"s: A_CHAR*\n{NESTED}\n%ignore {ignore}")
    assert sub_parses(parser, "a b (* c *) d") == {4}


def test_alternatives_that_start_alike_stay_one_terminal():
    parser = trail.compile("s: 'b'\nN: ' ' N? 'b'\n%ignore ' ' | N")
    assert parser.parse(" bb")[0].start == 2
    with pytest.raises(trail.ParseError):
        parser.parse(" b")
