"""Each form of the notation gives the data that it should."""

import pytest

import trail
from trail.grammar import (
    Alternative,
    Chars,
    Choice,
    Grammar,
    Inherited,
    Isolated,
    Labelled,
    Language,
    Layout,
    Literal,
    Lookahead,
    Ordered,
    Pattern,
    Precedence,
    Priority,
    Ref,
    Repeat,
    Reserved,
    Rule,
    Sequence,
    Terminal,
    walk,
)
from trail.notations import load_grammar, read_grammar
from trail.notations.trail_notation.syntax import NOTATION

a, b, c = Ref("a"), Ref("b"), Ref("c")

FORMS = {
    "a b | c": Choice([Sequence([a, b]), c]),
    "a | b || c a": Choice([a, Ordered([b, Sequence([c, a])])]),
    "((a))": a,
    "( )": Sequence(),
    "[a]": Repeat(a, 0, 1),
    "a? b* c+": Sequence([Repeat(a, 0, 1), Repeat(b), Repeat(c, 1)]),
    "a?+ b*+ c++": Sequence(
        [Repeat(a, 0, 1, True), Repeat(b, 0, None, True), Repeat(c, 1, None, True)]
    ),
    "a{2} b{2,} c{ ,4 }": Sequence([Repeat(a, 2, 2), Repeat(b, 2), Repeat(c, 0, 4)]),
    "a{2,4}+": Repeat(a, 2, 4, True),
    "x=!a* b": Sequence([Labelled(Lookahead(Repeat(a), True), "x"), b]),
    "x = &<a|b>": Labelled(Lookahead(Isolated(Choice([a, b]))), "x"),
    "a b->x | c %prec '+'": Choice(
        [Alternative(Sequence([a, b]), "x"), Alternative(c, None, Literal("+"))]
    ),
    "...|a": Choice([Inherited(), a]),
    "''": Literal(""),
    "'#' # note": Literal("#"),
    r"""'\'\"\\\n\t\x41\101\0\u00e9\U0001F332\N{DIGIT ONE}'""": Literal(
        "'\"\\\n\tAA\0\u00e9\U0001f3321"
    ),
    "'a'..\"z\"": Chars([(97, 122)]),
    "'x'i": Literal("x", True),
    "'x' i": Sequence([Literal("x"), Ref("i")]),
    "'x'if*": Sequence([Literal("x"), Repeat(Ref("if"))]),
    "'x'i=a": Sequence([Literal("x"), Labelled(a, "i")]),
    "'x's": Sequence([Literal("x"), Ref("s")]),
    "/x/is+": Repeat(Pattern("x", "is"), 1),
    "/x/ is": Sequence([Pattern("x"), Ref("is")]),
    "/x/item": Sequence([Pattern("x"), Ref("item")]),
    r"/[/#]\/\\/": Pattern(r"[/#]\/\\"),
    "/a  # first\n  b/x": Pattern("a  # first\n  b", "x"),
    "gr\u00f6\u00dfe `a-b`": Sequence([Ref("gr\u00f6\u00dfe"), Ref("a-b")]),
}


@pytest.mark.parametrize("text", FORMS)
def test_expression(text):
    assert read_grammar(f"s: {text}").rules["s"].body == FORMS[text]


def test_spelling_decides_what_a_name_is():
    assert read_grammar("?a: b\n_b: c\nC: a\n__Dd: b\n%declare e").definitions == (
        Rule("a", b, collapses=True),
        Rule("_b", c, visible=False),
        Terminal("C", a),
        Terminal("__Dd", b, visible=False),
        Terminal("e"),
    )


def test_directives_overrule_spelling():
    text = "%rule A\nA: a\nb: a\n_c: a\n%terminal b\n%nested b\n%visible _c\n%atomic _c\n"
    assert read_grammar(text + "%auxiliary A\n%weight A -2").definitions == (
        Rule("A", a, visible=False, weight=-2),
        Terminal("b", a, atomic=False),
        Rule("_c", a, atomic=True),
    )


def test_directives():
    text = """
        %start s
        s: a
        %ignore ' ' | a
        %ignore b
        %lexing ranked
        %tight a '"'
        %priority a b < 'x'i
        %priority a <. c
        %reserved a: 'if'
            'else'
        %left '+' a
        %nonassoc c
        %encoding cookie
        %keyword_guard off
        %layout end=() opening=('<' LEFT) tab_size=4
        %language inner
        t: a
        %lexing longest
        %right '^'
    """
    assert read_grammar(text) == Grammar(
        [Rule("s", a), Rule("t", a, language="inner")],
        start="s",
        ignore=[Choice([Literal(" "), a]), b],
        lexing="ranked",
        tight=[a, Literal('"')],
        priorities=[Priority([a, b], [Literal("x", True)]), Priority([a], [c], longest=True)],
        reserved=[Reserved(a, [Literal("if"), Literal("else")])],
        precedence=[
            Precedence("left", [Literal("+"), a]),
            Precedence("nonassoc", [c]),
            Precedence("right", [Literal("^")], "inner"),
        ],
        encoding_cookie=True,
        keyword_guard=False,
        layout=Layout(end=None, opening=["<", "LEFT"], tab_size=4),
        embedded=[Language("inner", lexing="longest")],
    )


def test_directive_words_are_ordinary_names():
    assert list(read_grammar("start: left\nleft: ignore\n%start start").rules) == ["start", "left"]


SPREAD = """\
# heading

s: a  # trailing
# at the margin

      # indented
\t| (b
c
) [
a]
t
  : /a
 b/x"""


@pytest.mark.parametrize("margin", ["", "    ", "\t"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("mark", "ending"), [("", ""), ("\ufeff", "\n"), ("", "\n  # end")])
def test_layout_of_the_text_does_not_matter(margin, newline, mark, ending):
    lines = [margin + line if line else "" for line in SPREAD.split("\n")]
    grammar = read_grammar(mark + ("\n".join(lines) + ending).replace("\n", newline))
    assert grammar == read_grammar("s: a | (b c) [a]\nt: %pattern('a\\n b' 'x')")
    references = [each for each in walk(grammar.rules["s"].body) if isinstance(each, Ref)]
    for name, (_, line, column, text) in ((each.name, each.place) for each in references):
        assert text == lines[line - 1] and text[column] == name


def test_aliases_in_an_ordered_choice():
    parser = trail.compile("s: e 'b'*\ne: 'a' -> short || 'a' 'b' -> long || 'c' || 'd' -> last")
    assert [parser.parse(text)[0].kind for text in ("ab", "c", "d")] == ["short", "e", "last"]
    assert parser.parse_all("ab").count() == 1


def test_the_shipped_text_is_the_bootstrap_grammar():
    assert load_grammar("trail") == NOTATION


def test_long_grammars_and_idle_brackets_need_no_recursion():
    assert len(read_grammar("".join(f"r{n}: r{n + 1}\n" for n in range(1500))).rules) == 1500
    assert read_grammar("s: " + "(" * 2000 + "a" + ")" * 2000).rules["s"].body == a


@pytest.mark.parametrize(
    "body",
    ["[" * 1500 + "a" + "]" * 1500, "!" * 1500 + "a", "a" + "?" * 1500, "x=" * 1500 + "a"],
    ids=lambda body: body[:2],
)
@pytest.mark.parametrize("head", ["s:", "%ignore"])
def test_deep_nesting_is_refused(head, body):
    with pytest.raises(trail.LimitError) as caught:
        read_grammar(f"{head} {body}")
    assert caught.value.limit == "grammar_nesting" and caught.value.place.line == 1


def test_a_large_text_is_refused():
    with pytest.raises(trail.LimitError, match="grammar_size"):
        trail.compile("s: 'a'" + " " * 100, limits=trail.Limits(grammar_size=50))
