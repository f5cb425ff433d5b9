"""A parser keeps a session for its next text, and nothing of one text shows in another."""

import pickle
import sys
from random import Random

import pytest

import trail

LAYOUT = """
    s: (NAME NEWLINE | NAME ':' NEWLINE INDENT s DEDENT)*
    NAME: /\\w+/
    %layout
    %ignore ' '
"""
MODES = """
    lexer grammar L;
    OPEN: '<' -> pushMode(TAG);
    TEXT: ~'<'+;
    mode TAG;
    CLOSE: '>' -> popMode;
    NAME: [a-z]+;
"""
CASES = {
    "json": (lambda _: trail.load("json"), ["1", "[]", '["é?", {"a": [1, 2]}]', "[1,", "", "[1] "]),
    "layout": (lambda _: trail.compile(LAYOUT), ["a:\n b\n", "", "a:\n  b:\n   c", "a:\nb", "é\n"]),
    "peg": (
        lambda _: trail.compile("s: (N 'x' || N)*+\nN: '(' N? ')'"),
        ["()x", "(())", "(()", "", "()()x"],
    ),
    "fallback": (lambda _: trail.compile("s: 'a' s 'a' | 'a'"), ["a" * 41, "aa", "a", "a" * 43]),
    "modes": (lambda folder: with_modes(folder), ["a<b>c", "a<", "", "<b>", "text", "a<b c"]),
}


def with_modes(folder):
    (folder / "L.g4").write_text(MODES)
    parser = "parser grammar P; options { tokenVocab=L; } s: (TEXT | OPEN NAME CLOSE)* OPEN?;"
    (folder / "P.g4").write_text(parser)
    return trail.load(folder / "P.g4")


def outcome(parser, text):
    try:
        return parser.parse(text)
    except trail.ParseError as error:
        return error.position, error.expected


def spelt_out(found):
    return found if isinstance(found, tuple) else pickle.loads(pickle.dumps(found)).to_json()


@pytest.mark.parametrize("case", CASES)
def test_each_text_is_read_as_by_a_new_parser(case, tmp_path):
    make, texts = CASES[case]
    texts = texts + [text * 300 for text in texts[:2] if case != "fallback"]
    wanted = {text: spelt_out(outcome(make(tmp_path), text)) for text in texts}
    parser, order = make(tmp_path), Random(0).choices(texts, k=100)
    kept = [outcome(parser, text) for text in order]
    assert [spelt_out(found) for found in kept] == [wanted[text] for text in order]


def test_the_parser_lets_go_of_the_text():
    parser, text = trail.compile(LAYOUT), "".join(["a:\n", " b\n"])
    before = sys.getrefcount(text)
    assert len(parser.parse(text)) > 0
    assert sys.getrefcount(text) == before


def test_a_function_may_use_the_parser_that_calls_it():
    def quoted(text, position):
        if text[position : position + 1] != "'":
            return None
        end = text.index("'", position + 1)
        inner.append(parser.parse(text[position + 1 : end]).text)
        return end + 1

    inner = []
    parser = trail.compile("s: (A_CHAR | QUOTED)*\n%declare QUOTED", terminals={"QUOTED": quoted})
    assert parser.parse("x").text == "x"
    assert [token.text for token in parser.parse("a'bc'd")] == ["a", "'bc'", "d"]
    assert inner == ["bc"]
