"""An Indenter that overrides a method is run, and lexing stays in context."""

import pickle

import lark
import pytest
from lark.indenter import Indenter

import trail

GRAMMAR = r"""
start: (line | _NL)*
line: NAME [":" HINT | "(" NAME ")"] _NL [_INDENT start _DEDENT END]
NAME: /[a-z]+/
HINT: /[a-z.]+/
_NL: /\n */
%declare _INDENT _DEDENT END
"""


class Ending(Indenter):
    NL_type, INDENT_type, DEDENT_type, tab_len = "_NL", "_INDENT", "_DEDENT", 4
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LPAR",), ("RPAR",)

    def handle_NL(self, token):
        for each in super().handle_NL(token):
            yield each
            if each.type == "_DEDENT":
                yield lark.Token("END", "end")


@pytest.mark.parametrize("option", ["layout", "postlex"])
def test_the_override_is_honoured(option):
    text = "a:b.c\n  d(\ne)\n    f\ng:h\n"
    parser = pickle.loads(pickle.dumps(trail.compile(GRAMMAR, "lark", **{option: Ending()})))
    wanted = lark.Lark(GRAMMAR, parser="lalr", postlex=Ending()).parse(text)
    assert parser.parse(text).to_lark() == wanted
    assert parser.parse(text[:-1]).to_lark() == wanted


@pytest.mark.parametrize(("text", "words"), [("a\n  b\n c\n", "dedent"), ("a\n!", "'!'")])
def test_errors_are_trails(text, words):
    with pytest.raises(trail.ParseError, match=words):
        trail.compile(GRAMMAR, "lark", layout=Ending()).parse(text)
