"""Comments and other ignored text, as tokens with places."""

import io
import pickle
import tokenize
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trail

HIDING = r"""
list: _OPEN (STRING | quiet)* _CLOSE
quiet: '<' STRING '>'
STRING: /"[^"]*"/
_OPEN: '('
_CLOSE: ')' | /"#"\)/
NESTED: '(*' (NESTED | ANY)* '*)'
%atomic quiet
%ignore /#.*/ | NESTED | A_WHITE
"""
LAYOUT = r"""
start: (NAME _NL [_INDENT start _DEDENT])+
NAME: /\w+/
_NL: (/\n */ | COMMENT)+
COMMENT: /#.*/
%declare _INDENT _DEDENT
%ignore " "
%ignore COMMENT
"""
MODES = r"""
lexer grammar L;
OPEN: '<' -> pushMode(IN); TEXT: ~'<'+;
mode IN;
CLOSE: '>' -> popMode; NOTE: '#' ~[>]* -> channel(HIDDEN); ID: [a-z]+; S: ' ' -> skip;
"""


def texts(nodes):
    return [node.text for node in nodes]


@pytest.fixture(scope="module")
def python():
    return trail.load("python")


def test_pythons_comments_are_those_of_its_tokenizer(python):
    text = Path(tokenize.__file__).read_text("utf-8") + "x = \\\n  f'#{1}'  # end"
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    wanted = [("COMMENT", t.string, *t.start) for t in tokens if t.type == tokenize.COMMENT]
    found = [(c.kind, c.text, c.line, c.column) for c in python.parse(text).comments()]
    assert found == wanted


def test_hidden_text_is_no_comment():
    tree = trail.compile(HIDING).parse('( (* a (* b *) *) <"#x" # in\n> "#") # out')
    assert texts(tree.comments()) == ["(* a (* b *) *)", "# in", "# out"]
    assert texts(tree[0].comments()) == ["# in"]


def test_comments_in_larks_newlines_are_found():
    layout = trail.Layout("_NL", "_INDENT", "_DEDENT", None)
    parser, text = trail.compile(LAYOUT, notation="lark", layout=layout), "a # x\n  # y\n  b\nc\n"
    assert texts(parser.parse(text).comments()) == ["# x", "# y"]
    assert "".join(texts(parser.tokenize(text, ignored=True))) == text


def test_hidden_channels_are_comments_in_their_own_mode(tmp_path):
    (tmp_path / "L.g4").write_text(MODES)
    rules = "parser grammar P; options { tokenVocab=L; } s: (TEXT | OPEN ID CLOSE)* EOF;"
    (tmp_path / "P.g4").write_text(rules)
    parser = trail.load(tmp_path / "P.g4")
    assert texts(parser.parse("#a <b #c>").comments()) == ["#c"]
    kinds = [token.kind for token in parser.tokenize("#a <b #c>", ignored=True)]
    assert kinds == ["TEXT", "OPEN", "ID", "S", "NOTE", "CLOSE", "EOF"]


def test_comments_belong_to_the_nodes_beside_them(python):
    tree = python.parse("# 0\nif a:  # 1\n  # 2\n  f(b,  # 3\n    # 4\n    c)  # 5\n# 6\nd\n# 7")
    near = {
        node.text.strip(): (texts(node.comments_before()), texts(node.comments_after()))
        for node in tree.find_all("NAME", "call")
    }
    assert near["b"] == ([], ["# 3"])
    assert near["c"] == (["# 4"], [])
    assert near["d"] == (["# 6"], [])
    assert near[next(tree.find_all("call")).text] == (["# 2"], ["# 5"])
    assert texts(tree[0].comments_before() + tree[0].comments_after()) == ["# 0", "# 5"]


def test_a_stored_tree_says_why_it_has_no_comments(python):
    with pytest.raises(trail.TreeError, match="source again"):
        trail.Node.from_json(python.parse("x # c").to_json()).comments()
    assert pickle.loads(pickle.dumps(python.parse("x # c").comments()[0])).column == 2


@pytest.mark.parametrize("grammar", ['%extend "python"', HIDING])
def test_the_tokens_cover_any_text(grammar):
    parser = trail.compile(grammar)

    @settings(max_examples=40, derandomize=True, deadline=None)
    @given(st.lists(st.sampled_from([*'()<>"#*$x \n\\:', "if ", "\n  ", "'''"])).map("".join))
    def covers(text):
        tokens = parser.tokenize(text, recover=True, ignored=True)
        assert "".join(texts(tokens)) == text
        assert all(text[token.start : token.end] == token.text for token in tokens)

    covers()
