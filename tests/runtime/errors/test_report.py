"""Where the text looks like what is expected, a syntax error says why it is not."""

import copy
import pickle
import traceback
from operator import attrgetter

import pytest

import trail
from trail.notations import read_grammar, write_grammar
from trail.runtime.errors.repairs import Search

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
            "s: 'e' /[a-z]+/",
            "ex",
            f"unexpected 'ex' ({GUARDED.format('e')}); expected 'e'",
        ),
        (
            "s: /\\d+/ 'px' /\\w+/",
            "1pxa",
            f"unexpected 'pxa' ({GUARDED.format('px')}); expected 'px'",
        ),
        ("s: 'a' '+'", "a\xa0+", "unexpected '\\xa0' (no-break space); expected '+'"),
        ("s: ('a' || 'a' 'b') 'c'", "abc", "unexpected 'b'; expected 'c'"),
        ("s: 'from'i '+'", "-", "unexpected '-'; expected 'from'"),
        ("s: 'a' _NL\n_NL: /\\r?\\n/", "a-", "unexpected '-'; expected the end of the line"),
        (
            "s: 'a' '+=' 'b' | 'b' '+' 'b'",
            "b+=b",
            "unexpected '=' (the end of '+=', which cannot stand here); expected 'b'",
        ),
        ("s: 'a' ('==' | '=') 'b'", "a===b", "unexpected '='; expected 'b'"),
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


def message_of(parser, text):
    with pytest.raises(trail.ParseError) as caught:
        parser.parse(text)
    return caught.value.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1 +\n", "unexpected NEWLINE; expected an expression"),
        ("retrun x\n", "; did you mean 'return'?"),
        ("if x = 1: pass\n", "expected an operator, ':' or ':='; did you mean '=='?"),
        ("if x\n  pass\n", "; is a ':' missing?"),
        ("f(a b)\n", "or ')' to close the '(' on line 1; is a ',' missing?"),
        ("f(a,\n  b\n\ndef g(): pass\n", "'(' on line 1; is a ')' missing at the end of line 2?"),
        ("f a, b)\n", "; is a '(' missing?"),
        ("if x:\ny\n", "unexpected 'y'; expected an indented block"),
        ("x = 'a\ny\n", "unfinished STRING: it starts here, and the line ends before it does"),
        ("'''a\ny\n", "unfinished STRING: it starts here, and the input ends before it does"),
    ],
)
def test_common_mistakes_in_python(text, message):
    assert message_of(trail.load("python"), text).endswith(message)


def test_the_opening_bracket_is_shown_too():
    with pytest.raises(trail.ParseError) as caught:
        trail.load("json").parse('{"a": [1,\n  2}', filename="a.json")
    assert str(caught.value).splitlines() == [
        "a.json:2:4: unexpected '}'; expected ',' or ']' to close the '[' on line 1; "
        "is a ']' missing?",
        "      2}",
        "       ^",
        "a.json:1:7: note: this '[' is still open",
        '    {"a": [1,',
        "          ^",
    ]


def test_a_closer_is_never_cut_from_the_list():
    words = " | ".join(f"'k{n}'" for n in range(20))
    parser = trail.compile(f"e: e ({words}) N | N | '{{' e '}}'\nN: /[0-9]+/\n%ignore ' '")
    assert message_of(parser, "{1 2").endswith("a keyword or '}' to close the '{' on line 1")


@pytest.mark.parametrize("text", ["a; /* old value\nb;", "a;\na /* old value\n;"])
@pytest.mark.parametrize(
    ("notation", "grammar"),
    [
        (
            "trail",
            "s: (e ';')*\n?e: NAME | e '/' e | '*' e\nNAME: /[a-z]+/\n"
            "%ignore /\\s+/ | COMMENT\nCOMMENT: '/*' /.*?/s '*/'",
        ),
        (
            "antlr",
            "grammar G; s: (e ';')*; e: NAME | e '/' e | '*' e; NAME: [a-z]+;"
            "W: [ \\n] -> skip; COMMENT: '/*' .*? '*/' -> skip;",
        ),
    ],
)
def test_an_unfinished_comment_is_named_at_its_start(notation, grammar, text):
    parser = trail.compile(grammar, notation=notation)
    [error] = parser.parse(text, recover=True).errors
    assert error.message.startswith("unfinished COMMENT")
    assert error.text[error.offset - 1 :].startswith("/*")


def test_the_start_rule_is_not_expected_in_the_middle():
    parser = trail.compile("grammar G; file: ID* EOF; ID: [a-z]; X: '}';", notation="antlr")
    assert message_of(parser, "a}") == "unexpected '}'; expected ID or end of input"


def test_white_space_is_left_out_but_still_expected():
    parser = trail.compile("s: 'a' WS? 'b'\nWS: /[ \\t]+/")
    with pytest.raises(trail.ParseError, match=r"expected 'b'\n") as caught:
        parser.parse("ac")
    assert caught.value.expected == {"WS", "'b'"}


def test_private_names_of_an_import_are_not_shown():
    parser = trail.compile("s: 'x' object\n%import \"json\" (object)")
    assert "expected STRING or '}'" in message_of(parser, "x{1}")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("a\n  b\n", IndentationError),
        ("if a:\nb\n", IndentationError),
        ("if a:\n    b\n  c\n", IndentationError),
        ("if a:\n\tb\n        c\n", TabError),
    ],
)
def test_layout_errors_are_also_pythons(text, kind):
    from langlets import zero

    with pytest.raises(kind) as caught:
        zero.compile(text)
    assert isinstance(caught.value, trail.ParseError)
    assert isinstance(caught.value, TabError) == (kind is TabError)


def test_descriptions_are_used_and_stored():
    text = (
        "s: 'a' d ID\nd: 'x' | 'y'\nID: /[0-9]/\n"
        "%describe d 'a direction'\n%describe ID \"a job's number\""
    )
    grammar = trail.compile(text).grammar
    assert read_grammar(write_grammar(grammar)) == grammar
    parser = trail.Parser(grammar)
    assert message_of(parser, "a").endswith("expected a direction")
    assert message_of(parser, "ax").endswith("expected a job's number")


def error_of(parser, text):
    try:
        parser.parse(text)
    except trail.ParseError as error:
        return error.with_traceback(None)
    raise AssertionError(text)


def test_no_repair_is_sought_until_the_message_is_read(monkeypatch):
    searches, search = [], Search.try_single_edits
    monkeypatch.setattr(Search, "try_single_edits", lambda self: searches.append(search(self)))
    error = error_of(trail.load("json"), "[1 2]")
    assert (type(error), error.position, error.expected) == (trail.ParseError, 3, {"','", "']'"})
    assert not searches
    assert error.message.endswith("is a ',' missing?")
    assert error.message in str(error)
    assert len(searches) == 1


@pytest.mark.parametrize(
    "view",
    [
        str,
        repr,
        traceback.format_exception,
        lambda error: vars(pickle.loads(pickle.dumps(error))),
        lambda error: str(copy.copy(error)),
        *map(attrgetter, ["message", "place", "notes", "args", "msg", "lineno", "offset", "text"]),
    ],
)
@pytest.mark.parametrize("text", ["f(a,\n  b c)\n", "x = '''a\nb\n"])
def test_an_error_is_the_same_whatever_is_asked_first(view, text):
    parser = trail.load("python")
    assert view(error_of(parser, text)) == view(parser.parse(text, recover=True).errors[0])


def test_what_is_set_on_an_error_stays():
    error = error_of(trail.load("json"), "[1 2]")
    error.lineno = 7
    assert (error.msg.endswith("missing?"), error.lineno) == (True, 7)
