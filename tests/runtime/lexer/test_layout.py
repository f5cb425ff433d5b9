"""The offside rule, on a grammar that is not Python's."""

import pytest

import trail

OUTLINE = r"""
    file: item* ENDMARKER
    item: e NEWLINE [INDENT item+ DEDENT]
    ?e: e '-' e | NAME | '(' e* ')'
    NAME: /[a-z]+/
    %ignore /[ \t]+/
    %ignore /#[^\r\n]*/
    %layout
"""
SIGNS = {"NEWLINE": ";", "INDENT": "{", "DEDENT": "}", "ENDMARKER": "."}


@pytest.fixture(params=["auto", "earley"])
def parser(request):
    return trail.compile(OUTLINE, engine=request.param)


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        ("", "."),
        ("\n  # only this\n", "."),
        ("a", "a;."),
        ("a\n  b\n    c\nd\n", "a;{b;{c;}}d;."),
        ("a\r\n  b\r\n\r\n  c", "a;{b;c;}."),
        ("a\r  b\r", "a;{b;}."),
        ("a # x\n\n      # y\n\tb\n# z\n\tc\n   ", "a;{b;c;}."),
        ("a\n\f  b\n", "a;{b;}."),
        ("a - \\\n b\nc\n", "a-b;c;."),
        ("(a\n  b\n)\n  c\n", "(ab);{c;}."),
        ("a\n  b-c-d\n    e-f-g\nh-i-j", "a;{b-c-d;{e-f-g;}}h-i-j;."),
    ],
)
def test_tokens(parser, text, signs):
    tokens = list(parser.parse(text).tokens())
    assert "".join(SIGNS.get(token.kind, token.text) for token in tokens) == signs
    assert "".join(token.prefix + token.text for token in tokens) == text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\n    b\n  c\n", "3:3: this line is indented to the level of no enclosing block"),
        ("a\n\tb\n        c\n", "3:9: this line's indentation mixes tabs and spaces"),
        ("  a\n", "1:1: unexpected INDENT"),
        ("a -\nb", "1:4: unexpected NEWLINE"),
        ("a \\\n", "2:1: unexpected end of input"),
        ("(a\nb\n", "3:1: unexpected end of input"),
    ],
)
def test_errors(parser, text, message):
    with pytest.raises(trail.ParseError, match=message):
        parser.parse(text)


@pytest.mark.parametrize("text", ["a - b", "a - b\n\n"])
def test_a_start_rule_need_not_ask_for_the_last_newline(parser, text):
    assert parser.parse(text, start="e").text == "a - b"


def test_a_prefix_is_not_closed(parser):
    assert parser.expected("a") == {"'-'", "NEWLINE"}
    assert parser.expected("a\n  b\n") == {"NAME", "'('", "INDENT", "DEDENT"}


def test_tokenize_keeps_the_layout_past_an_error(parser):
    tokens = parser.tokenize("a\n  b c (\n)\nd")
    assert "".join(SIGNS.get(token.kind, token.text) for token in tokens) == "a;{bc();}d;."


def test_other_names_and_brackets():
    layout = trail.Layout("EOL", "OPEN", "CLOSE", None, ("<",), (">",))
    grammar = "s: (('x' | '<' '>') EOL [OPEN s CLOSE])+"
    tree = trail.compile(grammar, layout=layout).parse("<\n>\n x")
    kinds = ["'<'", "'>'", "EOL", "OPEN", "'x'", "EOL", "CLOSE"]
    assert [token.kind for token in tree.tokens()] == kinds


@pytest.mark.parametrize(
    ("rule", "text", "kinds"),
    [
        ("N (NL N)*", "a\nb", "N NL N"),
        ("(N NL)*", "a\nb", "N NL N NL"),
        ("NL N NL", "\na\n", "NL N NL"),
        ("N NL N", "  a\nb", "N NL N"),
        ("N NL IN N NL N OUT", "a\n\tb\n        c", "N NL IN N NL N OUT"),
    ],
)
def test_a_grammar_that_defines_its_newline_gets_the_habits_of_an_indenter(rule, text, kinds):
    grammar = f"s: {rule}\nN: /[a-z]/\nNL: /(\\n[\\t ]*)+/\n%ignore ' '"
    tree = trail.compile(grammar, layout=trail.Layout("NL", "IN", "OUT", None)).parse(text)
    assert [token.kind for token in tree.tokens()] == kinds.split()


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_an_error_after_a_dedent_is_not_blamed_on_it(engine):
    grammar = "s: ('a' NEWLINE [INDENT s DEDENT])+\n%layout end=()"
    with pytest.raises(trail.ParseError) as caught:
        trail.compile(grammar, engine=engine).parse("a\n a\n?")
    assert caught.value.message == "unexpected '?'; expected 'a' or end of input"


def test_a_reading_that_ends_inside_brackets_does_not_displace_a_finished_one():
    parser = trail.compile("s: '(' s ')' | A* 'x'\nA: /./", layout=True)
    assert [child.kind for child in parser.parse("(x)")] == ["'('", "s", "')'"]


def test_a_form_is_tried_beside_a_supplied_token():
    grammar = "s: 'a' NEWLINE (INDENT 'b' | &(INDENT 'c') INDENT 'c') NEWLINE DEDENT"
    assert trail.compile(grammar, layout=True).parse("a\n c\n")[3].text == "c"
