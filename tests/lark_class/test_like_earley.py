"""`parser="earley"`, with Lark as the oracle."""

import pytest
from lark import Tree

from tools.compare_lark.comparison import difference
from tools.compare_lark.random_cases import OPTIONS, answers
from trail.lark import Lark

CASES = [
    (
        'start: list\nlist: "[" e ("," e)* "]" | e ("," e)* -> bare\ne: n | list\nn.1: /\\d/',
        ["[[1,2],[3,4],[5,6]]", "[1,2,3]"],
    ),
    ('start: n f+\nn: N ["^"]\nf: ["^"] "." n\nN: /[a-z]/', ["a^.b", "a^.b^.c", "a^.b^.c^.d"]),
    ('start: known | NAME\nknown: "INT"\nNAME: /[A-Z]+/', ["INT", "INTO", "IN!", ""]),
    ('start: e\ne: e "+" e | N\nN: /\\d/\n%ignore " "', ["1 + 2+3 +4 ", "1+"]),
    ('start: (a | b)+\na.1: "x"\nb.3: "x" "x"', ["xxxxx"]),
    ('start: (A | B)+\nA.1: "x"\nB.3: "xx"', ["xxxx"]),
    ('start: a b\na: "x" | "x" "y"\nb: "y"? "z"', ["xyz"]),
    ('start: a "x"\na: | b\nb: c?\nc: "c"', ["x", "cx"]),
    ('start: a\na: a | b\nb: a | "x"', ["x"]),
    ('start: _l\n_l: "x" _l | X |\nX: "y"', ["xxxy", "xxx", ""]),
    ("start: LINE+\nLINE: /.*\\n/", ["a\nb\n"]),
    ('start: "\\"" TEXT "\\""\nTEXT: /[^"]+/\n%ignore /#.*/', ['"#fff"']),
]


@pytest.mark.parametrize(("grammar", "texts"), CASES)
@pytest.mark.parametrize(
    "options",
    [{}, {"lexer": "basic"}, {"priority": "invert"}, {"ambiguity": "explicit"}],
    ids=str,
)
def test_trees_and_errors(same, grammar, texts, options):
    same(grammar, *texts, propagate_positions=True, **options)


def test_the_complete_lexer_takes_shorter_matches(same):
    grammar = 'start: A "a"\nA: /a+/'
    assert isinstance(same(grammar, "aaa", lexer="dynamic_complete")[0], Tree)
    assert isinstance(same(grammar, "aaa")[0], Exception)


@pytest.mark.parametrize("name", ["earley", "earley, basic lexer"])
def test_random_grammars(name):
    cases = [case for seed in range(25) for case in answers(seed, OPTIONS[name], 3)]
    assert sum(isinstance(theirs, Tree) for _, _, theirs, _ in cases) > 20
    assert [case[:2] for case in cases if difference(*case[2:])] == []


@pytest.mark.parametrize("ambiguity", ["resolve", "explicit"])
def test_deep_nesting(ambiguity):
    tree = Lark('start.1: "x" start?', ambiguity=ambiguity).parse("x" * 2000)
    assert sum(1 for _ in tree.iter_subtrees_topdown()) == 2000
