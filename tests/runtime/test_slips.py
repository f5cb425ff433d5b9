"""What is surely a slip gets a GrammarWarning with a place and a fix, and nothing else gets one."""

import pickle
import warnings
from pathlib import Path

import pytest

import trail
from trail.cli import main

pytestmark = pytest.mark.filterwarnings("error::trail.GrammarWarning")

SUMS = "?e: e '+' e | A_DIGIT\n%left '+'\n"
WORDS = "s: ('if' | NAME)+\nNAME: /[a-z]+/\n"
LINES = "s: (A_DIGIT NL)*\nNL: '\\n'\n"
SHIPPED = sorted(each.stem for each in (Path(__file__).parents[2] / "grammars").glob("*.g"))


@pytest.mark.parametrize(
    ("grammar", "said"),
    [
        (SUMS + "%left '*'", r"%left has no effect on '\*': no rule uses it"),
        (SUMS + "%right UNARY", "no alternative ends in `%prec UNARY`"),
        ("s: e ';'\n" + SUMS + "%left ';'", "starts or ends with its own rule"),
        (SUMS + "%left X\nsign: '-' A_DIGIT %prec X", "%prec has no effect on X"),
        ("e: e OP e | 'n'\nOP: '+' | '*'\n%left '+'", "part of the terminal OP; .* a rule, op"),
        ("e: e '+' 'n' | 'n'\n%right '+'", "already allow only one way"),
        (WORDS + "%tight NAME", "nothing is ignored; add %ignore"),
        (WORDS + "%priority NAME < 'IF'", "did you mean 'if'"),
        (SUMS + "%priority '+' < A_DIGIT", "never start with the same character"),
        (WORDS + "%reserved NAME: 'if' 'Else'", "'Else': NAME never matches it"),
        (WORDS + "NAMES: /[a-z]+/\n%reserved NAMES: 'if'", "did you mean 'NAME'"),
        (LINES + r"%ignore /\s+/", r"can swallow NL.* such as /\[ \\t\]\+/"),
        ("s: 'a' /(\\r?\\n|;)+/\n%ignore A_WHITE+", "can swallow /"),
        ("s: '#if' A_DIGIT\n%ignore /#.*/", "can swallow '#if'"),
    ],
)
def test_a_slip_on_the_last_line_warns_also_from_the_cache(grammar, said):
    for _ in "built", "cached":
        with pytest.warns(trail.GrammarWarning, match=said) as caught:
            trail.compile(grammar, filename="g.g")
        line = grammar.count("\n") + 1
        assert [each.message.place[:2] for each in caught] == [("g.g", line)]
        assert str(caught[0].message).startswith(f"g.g:{line}:")
        assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "grammar",
    [
        LINES + r"%ignore /[ \t]+/ | /#.*/ | '\\\n' | '/*' /.*?/s '*/'",
        LINES + "%ignore /\\s+/\n%tight NL",
        LINES + "%ignore /\\s+/\n%lexing all",
        "s: /[^ ,]+/+\n%ignore /\\s+/",
        "s: 'a' WS 'b'\nWS: /\\s+/\n%ignore WS",
        "e: e '+' e | op e | 'n'\nop: '-' %prec X\n%left '+'\n%right X",
        "s: '-'+\n%ignore '--' /.*/",
        "s: 'if' s | 'if' s 'else' s | 'x'\n%nonassoc 'if'\n%nonassoc 'else'",
        WORDS + "%reserved NAME: 'IF'i 'goto'\n%priority NAME <. 'if'",
        "s: (A_DIGIT NEWLINE)* ENDMARKER\n%ignore /\\s+/\n%layout",
    ],
)
def test_what_is_meant_does_not_warn(grammar):
    assert trail.compile(grammar)


@pytest.mark.parametrize("name", SHIPPED)
def test_no_shipped_grammar_warns(name):
    assert trail.load(name)


def test_only_the_own_directives_of_an_extension_are_judged(tmp_path):
    (tmp_path / "base.g").write_text("s: e\n?e: e '+' e | n\nn: A_DIGIT\n%left '+'")
    (tmp_path / "own.g").write_text("%extend 'base.g'\n?e: e '*' e | n\n%left '*' '/'")
    with pytest.warns(trail.GrammarWarning, match="own.g:3:.* on '/'") as caught:
        trail.load(tmp_path / "own.g")
    assert len(caught) == 1


@pytest.fixture
def tree():
    grammar = "s: name=NAME [PLUS value=n]\nn: D -> digit\nNAME: L+\nL: /[a-z]/\nD: /1/\nPLUS: '+'"
    return trail.compile(grammar).parse("a")


@pytest.mark.parametrize(
    ("ask", "result", "said"),
    [
        (lambda tree: tree["nmae"], None, "no label 'nmae'; did you mean 'name'"),
        (lambda tree: tree["digit"], None, r"a kind, which find_all\('digit'\)"),
        (lambda tree: len([*tree.find_all("s", "digits")]), 1, "did you mean 'digit'"),
        (lambda tree: [*tree.find_all("+")], [], "has the kind 'PLUS'"),
        (lambda tree: [*tree.find_all("value")], [], "that is a label"),
    ],
)
def test_a_name_that_the_grammar_lacks(tree, ask, result, said):
    with pytest.warns(trail.GrammarWarning, match=said) as caught:
        assert ask(tree) == result
    assert [(each.filename, each.lineno) for each in caught] == [
        (__file__, ask.__code__.co_firstlineno)
    ]
    for stored in pickle.loads(pickle.dumps(tree)), trail.Node.from_json(tree.to_json()):
        assert ask(stored) == result


def test_a_name_that_is_only_not_here(tree):
    assert (tree["value"], tree["name"]["value"]) == (None, None)
    assert [*tree.find_all("digit", "n", "L", "<error>")] == []


def test_workers_do_not_repeat_it(tmp_path, capfd):
    for name, text in ("g.g", SUMS + "%left '*'"), ("a.txt", "1"), ("b.txt", "2"):
        (tmp_path / name).write_text(text)
    with warnings.catch_warnings(action="always"):
        assert main(["check", str(tmp_path / "g.g"), "-j2", "--glob=*.txt", str(tmp_path)]) == 0
    assert capfd.readouterr().err.count("has no effect") == 1


def test_a_command_prints_it_and_goes_on(tmp_path, capsys):
    (tmp_path / "g.g").write_text(SUMS + "%left '*'")
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        assert main(["parse", str(tmp_path / "g.g"), "--text", "1+2"]) == 0
    first, *rest = capsys.readouterr().err.splitlines()
    assert first.startswith(f"warning: {tmp_path / 'g.g'}:3:7: %left has no effect on '*'")
    assert rest == ["    %left '*'", "          ^"]
