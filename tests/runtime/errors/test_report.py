"""Where the text looks like what is expected, a syntax error says why it is not."""

import pytest

import trail

GUARDED = "the keyword '{0}' cannot run into a letter or digit, as /{0}/ can"


@pytest.mark.parametrize(
    ("grammar", "text", "message"),
    [
        (
            "s: 'let' NAME\nNAME: /[a-z]+/\n%reserved NAME: 'not'\n%ignore ' '",
            "let not",
            "unexpected 'not' (a reserved word); expected NAME",
        ),
        (
            "s: STRING\nSTRING: '\"' ANY* '\"'",
            '"abc',
            "unfinished STRING: it starts here, and the input ends before it does",
        ),
        (
            "s: 'e' 'a'..'z'",
            "ex",
            f"unexpected 'e' ({GUARDED.format('e')}); expected 'e'",
        ),
        (
            "s: /\\d+/ 'px' /\\w+/",
            "1pxa",
            f"unexpected 'pxa' ({GUARDED.format('px')}); expected 'px'",
        ),
        ("s: 'a' '+'", "a\xa0+", "unexpected '\\xa0' (no-break space); expected '+'"),
        ("s: ('a' || 'a' 'b') 'c'", "abc", "unexpected 'b'; expected 'c'"),
        ("s: 'a' '+'", "a-", "unexpected '-'; expected '+'"),
    ],
)
def test_messages(grammar, text, message):
    with pytest.raises(trail.ParseError) as caught:
        trail.compile(grammar).parse(text)
    assert caught.value.message == message


def test_an_imported_start_rule_ends_in_its_own_ignored_text():
    parser = trail.compile("s: 'v' value\n%import 'json' (value)")
    assert parser.parse(" [1]\n", start="value").text == "[1]"
    with pytest.raises(trail.ParseError):
        parser.parse("v[1]\n")


def test_a_postlex_function_must_give_tokens():
    with pytest.raises(trail.GrammarError, match="must return or yield tokens"):
        trail.compile("s: 'a'", postlex=lambda tokens: None).parse("a")
