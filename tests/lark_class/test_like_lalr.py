"""`parser="lalr"`, with Lark as the oracle."""

import re

import lark
import pytest
from lark import Token, Transformer, Tree, v_args
from lark.indenter import Indenter

from tools.compare_lark.comparison import answer, difference
from tools.compare_lark.random_cases import OPTIONS, answers
from trail.lark import Lark

pytestmark = pytest.mark.usefixtures("either_lexer")

NAMES = '\nNAME: /[a-z]+/\n%ignore " "'
LIST = 'start: "[" (NAME ("," NAME)*)? "]"' + NAMES


class Blocks(Indenter):
    NL_type, INDENT_type, DEDENT_type, tab_len = "_NL", "INDENT", "_DEDENT", 4
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LPAR",), ("RPAR",)


class OneBehind:
    """Holds each token back until the next is lexed, which is then done in an earlier state."""

    always_accept = ()

    def process(self, tokens):
        held = []
        for token in tokens:
            yield from held
            held = [token]
        yield from held


@pytest.mark.parametrize(
    ("grammar", "texts"),
    [
        ('?start: e\n?e: NAME | e "-" e' + NAMES, ["a-b-c"]),
        ('start: a "x"\na: "x"+', ["xx"]),  # the shift is never taken back
        ('start: a | b\na: "x"\nb.2: "x"', ["x"]),
        ('start: (A | B)+\nA: /a|ab/\nB: "b"', ["ab", "ba"]),
        ("start: (A | B)+\nA.2: /a/\nB: /a+b/", ["aab", "aa"]),
        ('!start: ("if" | "IN"i | NAME)+' + NAMES, ["if iffy in In i", "é"]),
        ('start: NAME "=" VALUE\nVALUE: /[^ ]+/' + NAMES, ["a = b=c", "a b", "a =", ""]),
        ('start: (F | I | ".")+\nF: /\\d+\\.\\d+/\nI: /\\d+/', ["1.2.3.", "12..4"]),
        (
            "start: (Q | W)+\nQ: /(?P<q>['|]).*?(?P=q)/\nW: /\\b\\w+(?!!)/\n%ignore /\\s/",
            ["'a|'é\x1c b"],
        ),
        ('start: "\\"" TEXT* "\\""\nTEXT: /[^"]+/\n%ignore /#.*/', ['"#fff"']),
        ('start: [NAME "=" NAME] ";" v\n?v: "?" w\nw: NAME' + NAMES, ["; ? x", "a=b;?c"]),
        ('start: l{NAME}\nl{x}: x ("," x)*' + NAMES, ["a, b"]),
        (
            "start: (N | S)+\n%import common.NUMBER -> N\n%import common.ESCAPED_STRING -> S",
            ['1e3"\\""'],
        ),
    ],
)
@pytest.mark.parametrize("lexer", ["contextual", "basic"])
def test_trees_and_errors(same, grammar, texts, lexer):
    same(grammar, *texts, parser="lalr", lexer=lexer, propagate_positions=True)


@pytest.mark.parametrize(
    "options",
    [
        {"keep_all_tokens": True},
        {"maybe_placeholders": False},
        {"g_regex_flags": re.IGNORECASE},
        {"regex": True},
        {"priority": "invert"},
        {"priority": None},
        {"propagate_positions": lambda child: child != "("},
        {"lexer_callbacks": {"NAME": lambda token: token.update(value=token.upper())}},
        {"edit_terminals": lambda terminal: setattr(terminal, "priority", len(terminal.name))},
    ],
)
def test_options(same, options):
    grammar = 'start: "(" [X] ["k"] NAME* ")"\nX.2: "x"' + NAMES
    same(grammar, "(xy k)", "(k a)", "(K A)", "()", parser="lalr", **options)


@pytest.mark.parametrize("name", ["lalr", "lalr, basic lexer"])
def test_random_grammars(name):
    cases = [case for seed in range(25) for case in answers(seed, OPTIONS[name], 3)]
    assert sum(isinstance(theirs, Tree) for _, _, theirs, _ in cases) > 20
    assert [case[:2] for case in cases if difference(*case[2:])] == []


def test_a_postlex_gets_tokens_one_at_a_time_and_in_context(same):
    grammar = 'start: NAME "=" (TEXT | NAME)\nTEXT: /[a-z=]+/' + NAMES
    assert same(grammar, "a=b=c", parser="lalr", postlex=OneBehind())
    grammar = 'start: line+\nline: NAME ["(" NAME ")"] _NL [INDENT line+ _DEDENT]\n_NL: /\\n */'
    grammar += "\n%declare INDENT _DEDENT" + NAMES
    tree, error = same(grammar, "a(\nb)\n  c\nd\n", "a\n  b\n c\n", parser="lalr", postlex=Blocks())
    assert len(tree.children) == 2 and isinstance(error, lark.indenter.DedentError)


def test_a_transformer_is_called_in_larks_order_even_before_an_error():
    class Noting(Transformer):
        def __init__(self):
            self.calls = []

        def NAME(self, token):
            self.calls.append(str(token))
            return token

        @v_args(inline=True)
        def pair(self, left, right):
            self.calls.append(left + right)

    ours, theirs = Noting(), Noting()
    for lark_class, noting in (Lark, ours), (lark.Lark, theirs):
        parser = lark_class(
            "start: pair+\npair: NAME NAME" + NAMES, parser="lalr", transformer=noting
        )
        with pytest.raises(lark.UnexpectedCharacters):
            parser.parse("a b c d e !")
    assert ours.calls == theirs.calls == ["a", "b", "ab", "c", "d", "cd", "e"]


def test_an_error_has_its_context_and_matches_examples():
    parser = Lark(LIST, parser="lalr")
    with pytest.raises(lark.UnexpectedToken) as caught:
        parser.parse("[a, b,]")
    assert caught.value.get_context("[a, b,]") == "[a, b,]\n      ^\n"
    assert caught.value.accepts == {"NAME"}
    examples = {"open": ["[a"], "comma": ["[a, b, c,]"]}
    assert caught.value.match_examples(parser.parse, examples) == "comma"


def test_on_error_goes_on():
    def supply_comma(error):
        if isinstance(error, lark.UnexpectedToken) and error.token.type == "NAME":
            error.interactive_parser.feed_token(Token("COMMA", ","))
            error.interactive_parser.feed_token(error.token)
        return True

    parser = Lark(LIST, parser="lalr")
    assert parser.parse("[a b,! c]", on_error=supply_comma).children == ["a", "b", "c"]
    with pytest.raises(lark.UnexpectedToken, match="END"):
        parser.parse("[a", on_error=supply_comma)


def test_an_interactive_parse_can_be_changed_and_copied():
    parser = Lark(LIST, parser="lalr").parse_interactive("[a, b")
    for token in parser.iter_parse():
        token.value = token.upper()
    assert parser.accepts() == {"COMMA", "RSQB"} and parser.parser_state.value_stack[-1] == "b"
    closed = parser.as_immutable().feed_token(Token("RSQB", "]"))
    assert [each.value for each in closed.feed_eof().result.children] == ["A", "B"]
    assert parser.accepts() == {"COMMA", "RSQB"}


def test_deep_nesting():
    tree = Lark('start: "(" start? ")"', parser="lalr").parse("(" * 5000 + ")" * 5000)
    assert sum(1 for _ in tree.iter_subtrees_topdown()) == 5000


def test_a_long_repeat_takes_just_its_counts():
    """Its helper rules are not Lark's, so an error's fields may differ."""
    parser = Lark('start: "a"~51..70 "b"', parser="lalr")
    taken = [n for n in range(80) if isinstance(answer(parser, "a" * n + "b"), Tree)]
    assert taken == list(range(51, 71))
