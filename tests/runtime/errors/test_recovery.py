"""`recover=True`: a whole tree for any text, with each error once."""

import os
import pickle
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_grammars import draw_grammar, draw_text, with_more_forms

import trail
from trail.runtime.errors.recovery import Recovery

GRAMMARS = int(os.environ.get("TRAIL_GRAMMARS", "12"))
SAMPLES = Path(__file__).parents[3] / "grammars" / "samples"
BLOCKS = """
    block: stat*
    stat: NAME '=' exp | 'if' exp 'then' block 'end' | 'do' block 'end'
    ?exp: NAME | '(' exp ')' | exp '+' NAME
    NAME: /[a-z]+/
    %reserved NAME: 'if' 'then' 'end' 'do'
    %ignore /\\s+/
"""
LISTS = {
    "trail": "l: '[' v (',' v)* ']'\n?v: N | l\nN: /[0-9]+/\n%ignore ' '",
    "peg": "l: '[' v (',' v)*+ ']'\n?v: l '!' || l || !'0' N\nN: /[0-9]+/\n%ignore ' '",
    "ambiguous": "l: '[' s ']'\ns: s ',' s | N | l\nN: /[0-9]+/\n%ignore ' '",
    "lark": '!start: "[" v ("," v)* "]"\n?v: N | start\nN: /[0-9]+/\n%ignore " "',
    "antlr": "grammar L; l: '[' v (',' v)* ']'; v: N | l; N: [0-9]+; W: ' ' -> skip;",
}


def mended(tree):
    """The tokens with text, `+kind` for a missing one and `-text` for what was skipped."""
    return " ".join(
        f"+{token.kind}" if token.is_missing else "-" * token.is_error + token.text
        for token in tree.tokens()
        if token.is_missing or token.text.strip()
    )


def assert_whole(tree, text):
    assert "".join(token.prefix + token.text for token in tree.tokens()) + tree.tail == text
    positions = [error.position for error in tree.errors]
    assert positions == sorted(positions)
    again = trail.Node.from_json(
        tree.to_json()
    )  # which checks that all spans nest and are in order
    assert again == tree
    assert [str(error) for error in again.errors] == [str(error) for error in tree.errors]


@pytest.mark.parametrize(
    ("text", "tokens", "positions"),
    [
        ("[1, 2]", "[ 1 , 2 ]", []),
        ("[1 2]", "[ 1 +',' 2 ]", [3]),
        ("[1,, 2]", "[ 1 , -, 2 ]", [3]),
        ("[1, 2 $$]", "[ 1 , 2 -$$ ]", [6]),
        ("[[[1", "[ [ [ 1 +']' +']' +']'", [4]),
        ("1, 2]", "+'[' 1 , 2 ]", [0]),
        ("[1] 2 3", "[ 1 ] -2 3", [4]),
        ("[1 2, 3, 4, [5, 6}]", "[ 1 +',' 2 , 3 , 4 , [ 5 , 6 -} +']' ]", [3, 17]),
    ],
)
@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize("name", LISTS)
def test_every_notation_and_engine_mends_alike(name, engine, text, tokens, positions):
    notation = name if name in ("lark", "antlr") else "trail"
    tree = trail.compile(LISTS[name], notation=notation, engine=engine).parse(text, recover=True)
    shown = mended(tree).replace("LSQB", "'['").replace("RSQB", "']'").replace("COMMA", "','")
    assert (shown, [error.position for error in tree.errors]) == (tokens, positions)
    assert_whole(tree, text)


@pytest.mark.parametrize(
    ("text", "tokens", "lines"),
    [
        ("f(a, b\ng()\nh = 1\n", "f ( a , b +')' g ( ) h = 1", [2]),
        ("retrun x\n", "+'return' -retrun x", [1]),
        ("x =\ny = = 2\n", "x = +NAME y = -= 2", [1, 2]),
        ("print('a)\nx = 1\n", "print ( -'a) +STRING +')' x = 1", [1]),
        ("def f(a b c d):\n  pass\n", "def f ( a -b c d ) : pass", [1]),
        ("a\n  b\n  c\nd\n", "a b c d", [2]),
        ("if a:\n    b\n  c\n  d\ne\n", "if a : b c d e", [3]),
        ("if a:\n\tb\n        c\n", "if a : b c", [3]),
        ("x = f(1, [2 +", "x = f ( 1 , [ 2 + +NAME +']' +')'", [1]),
        ("if a:\nb\n", "if a : +NAME b", [2]),
        ("class A:\n     f(x,\n  y):\n        a\n    b\n    c\n", None, [3]),
        ("a\n f(x,\n   y):\n    b\n", None, [2]),
    ],
)
def test_python(text, tokens, lines):
    tree = trail.load("python").parse(text, recover=True)
    assert [error.lineno for error in tree.errors] == lines
    assert tokens in (None, mended(tree))
    assert_whole(tree, text)


def test_indentation_says_where_a_block_ends():
    text = "do\n  if a then\n    b = c\n" + "  d = e\n" * 20 + "end\nf = g\n"
    tree = trail.compile(BLOCKS).parse(text, recover=True)
    assert [(each.line, each.end_line) for each in tree.children] == [(1, 24), (25, 25)]
    assert [token.line for token in tree.tokens() if token.is_missing] == [3]
    [error] = tree.errors
    assert "to close the 'if' on line 2; is an 'end' missing at the end of line 3?" in error.message


def test_indentation_says_where_a_block_begins():
    text = "class A {\n void f() {\n  if (a)\n   b();\n  }\n" + "  int c = 1;\n" * 20 + " }\n}\n"
    tree = trail.load("java").parse(text, recover=True)
    assert [(t.kind, t.line) for t in tree.tokens() if t.is_missing] in ([("'{'", 3)], [("'{'", 4)])
    assert len(tree.errors) == 1


def test_a_missing_token_that_leads_a_node_stands_with_it():
    tree = trail.compile(BLOCKS).parse("a = b\n\n  c then end", recover=True)
    assert [each.text for each in tree.children] == ["a = b", "c then end"]


def test_the_first_error_is_the_one_that_is_raised():
    parser, text = trail.load("python"), "f(a b)\nx = 1\ny = )\n"
    with pytest.raises(trail.ParseError) as caught:
        parser.parse(text)
    first = parser.parse(text, recover=True).errors[0]
    assert (str(first), first.position) == (str(caught.value), caught.value.position)
    assert first.expected == caught.value.expected


def test_a_node_has_the_errors_within_it():
    tree = trail.load("json").parse('[[1 2], [3, 4], {"a":}, [5, 6], [7 $]]', recover=True)
    assert [len(child.errors) for child in tree.children if not child.is_token] == [1, 0, 1, 0, 1]


def test_trees_with_errors_pickle_and_transform():
    tree = trail.load("python").parse("f(a\n\ndef g():\n  x = $ 1\n  z\n    y\n", recover=True)
    for copy in pickle.loads(pickle.dumps(tree)), trail.Node.from_json(tree.to_json()):
        assert mended(copy) == mended(tree) == "f ( a +')' def g ( ) : x = -$ 1 z y"
        assert [(type(e), str(e), e.expected) for e in copy.errors] == [
            (type(e), str(e), e.expected) for e in tree.errors
        ]

    class Items(trail.Transformer):
        def array(self, children):
            return [child.text for child in children]

    tree = trail.load("json").parse("[1 $]", recover=True)
    assert "$" in str(Items().transform(tree))


@pytest.mark.parametrize(
    ("old", "new"),
    [('"position": 3', '"position": 9'), ('"syntax"', '"other"'), ('"notes": []', '"notes": [1]')],
)
def test_a_damaged_error_is_refused(old, new):
    document = trail.load("json").parse("[1 2]", recover=True).to_json()
    with pytest.raises(trail.TreeError, match="error 0 of the stored tree"):
        trail.Node.from_json(document.replace(old, new))


def test_tokenize_cuts_up_what_was_skipped():
    tokens = trail.load("python").tokenize("def f(a b $ 1):\n  f'{x}'\n", recover=True)
    assert [token.kind for token in tokens][3:7] == ["NAME", "NAME", "<error>", "NUMBER"]
    assert "FSTRING_START" in [token.kind for token in tokens]


def test_a_layout_of_lark():
    grammar = r"""
        start: stmt+
        !stmt: NAME "=" NAME _NL | "if" NAME ":" _NL _INDENT stmt+ _DEDENT
        NAME: /[a-z]+/
        _NL: /(\r?\n[\t ]*)+/
        %declare _INDENT _DEDENT
        %ignore " "
    """
    layout = trail.Layout(newline="_NL", indent="_INDENT", dedent="_DEDENT", end=None)
    parser = trail.compile(grammar, notation="lark", layout=layout)
    tree = parser.parse("a = b\n  c = d\ne = f\nif g:\n", recover=True)
    assert [error.lineno for error in tree.errors] == [2, 5]
    assert [each.kind for each in tree.children] == ["stmt"] * 4


def test_postlex():
    parser = trail.compile(LISTS["trail"], postlex=lambda tokens: tokens)
    tree = parser.parse("[1 2, 3, 4 $, 5,, 6]", recover=True)
    assert mended(tree) == "[ 1 +',' 2 , 3 , 4 -$ , 5 , -, 6 ]"
    assert [error.position for error in tree.errors] == [3, 11, 16]


def test_every_error_of_many_is_reported():
    tree = trail.load("python").parse("x = (1 2)\ny = 3\n" * 100, recover=True)
    assert [error.lineno for error in tree.errors] == list(range(1, 200, 2))


def test_work_is_bounded_by_the_length_of_the_text(monkeypatch):
    monkeypatch.setattr("trail.runtime.errors.trials.AT_FIRST", 5_000)
    parser, java = trail.load("python"), next(SAMPLES.glob("java.*")).read_text()
    text = java * (30_000 // len(java))
    session = parser._entrance(None).session(text, "<input>")
    assert not session.parse(False, True)
    recovery = Recovery(session, False)
    assert_whole(recovery.tree(), text)
    assert recovery._trials.spent < 6 * len(text)


@pytest.mark.parametrize("name", ["json", "python", "java", "template"])
@settings(max_examples=10, deadline=None, derandomize=True)
@given(data=st.data())
def test_any_text_gives_a_whole_tree(name, data):
    sample = next(SAMPLES.glob(f"{name}.*")).read_text()[:600]
    slices = st.slices(len(sample)).map(lambda part: sample[part.start : part.stop][:80])
    text = "".join(data.draw(st.lists(slices | st.text(max_size=3), max_size=5)))
    assert_whole(trail.load(name).parse(text, recover=True), text)


@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")
@pytest.mark.parametrize("batch", range(4))
def test_any_grammar_gives_a_whole_tree(batch, monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    random = Random(f"{os.environ.get('TRAIL_SEED')}.{batch}")
    for _ in range(GRAMMARS // 4):
        plain = draw_grammar(random)
        try:
            parser = trail.Parser(grammar := with_more_forms(random, plain))
        except trail.GrammarError:
            continue
        for _ in range(3):
            text = draw_text(random, plain)[1:] + draw_text(random, plain)
            try:
                tree = parser.parse(text, recover=True)
                assert_whole(tree, text)
                assert bool(tree.errors) == is_refused(parser, text)
            except Exception as error:
                error.add_note(f"{text!r} by\n{trail.notations.write_grammar(grammar)}")
                raise


def is_refused(parser, text):
    try:
        parser.parse(text)
    except trail.ParseError:
        return True
    return False


@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")
def test_a_form_that_takes_nothing_is_not_taken_for_ever_where_a_repair_skips():
    parser = trail.compile("""
        s: (t | 'a' | 'b')*
        t: (NEWLINE INDENT t DEDENT)?+ || (NEWLINE (NEWLINE INDENT t DEDENT) || NEWLINE)*+
        %layout
        %ignore ' '
    """)
    assert [error.position for error in parser.parse("\na\n \n)", recover=True).errors] == [5]
