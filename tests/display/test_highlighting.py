"""Any parser gives a Pygments lexer."""

import io

import pytest
from pygments.token import Token
from rich.console import Console
from rich.syntax import Syntax

import trail
from langlets.pipe import pipe


def styles(lexer, text):
    tokens = list(lexer.get_tokens(text))
    assert "".join(piece for _, piece in tokens) == text
    return {piece: style for style, piece in tokens}


def test_a_langlet_is_coloured_by_its_own_tokens():
    found = styles(trail.pygments_lexer(pipe), "\nif match: 1.5 |> f('a')  # c\n")
    assert [found[text] for text in ("if", "match", "1.5", "|>", "(", "'a'", "# c")] == [
        Token.Keyword,
        Token.Name,
        Token.Number,
        Token.Operator,
        Token.Punctuation,
        Token.String,
        Token.Comment,
    ]


def test_hidden_tokens_and_errors_are_coloured_too():
    parser = trail.compile('start: ("let"i NAME)*\nNAME: /[a-z]+/\n%ignore /\\s/', notation="lark")
    lexer = type(trail.pygments_lexer(parser, styles={"NAME": Token.Name.Variable}))()
    found = styles(lexer, "LET a ? let b\n")
    assert (found["LET"], found["?"], found["b"]) == (
        Token.Keyword,
        Token.Error,
        Token.Name.Variable,
    )
    with pytest.raises(trail.GrammarError, match="no kind 'NAM'"):
        trail.pygments_lexer(parser, styles={"NAM": Token.Name})


def test_rich_takes_it():
    console = Console(file=io.StringIO(), force_terminal=True, color_system="standard")
    console.print(Syntax("[true]", trail.pygments_lexer(trail.load("json")), theme="ansi_dark"))
    assert "\x1b[94mtrue" in console.file.getvalue()
