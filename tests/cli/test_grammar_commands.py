"""convert, diagram and explain."""

import re
import subprocess
import sys

import pytest

import trail

CALLS = """
call: name=NAME '(' [arguments=value (',' arguments=value)*] ')' [mark='!']
?value: call | NUMBER | '-' operand=value -> negation
NAME: /[a-z]+/
NUMBER: /[0-9]+/
"""
READER = """\
from typing import assert_never

import trail
from nodes import NUMBER, Call, Negation, typed


def total(node: Call | Negation | NUMBER) -> int:
    match node:
        case Call():
            return sum(map(total, node["arguments"]))
        case Negation():
            return -total(node["operand"])
        case NUMBER(text=text):
            return int(text)
        case _:
            assert_never(node)


tree = typed(trail.load("calls.g").parse("f(5,g(-2))"))
print(tree["name"].text, total(tree), [each["name"].text for each in tree.find_all("call")])
"""
MISTAKES = """\
from nodes import Call


def read(node: Call) -> None:
    node["nmae"]
    node["mark"].text
    node["arguments"].text
    node["arguments"][0]["name"]
    node.find_all("cal")
    print(node.kind == "negation")
"""
UNTIDY = """
s: (sum ';' | COLOUR)+
sum: sum '+' sum | NAME | 'pi'
spare: NAME
NAME: /[a-z]+/
COLOUR: /#[0-9]+/
%ignore ' ' | /#.*/
"""


@pytest.mark.parametrize(("form", "name"), [("json", "copy.json"), ("trail", "copy.g")])
def test_convert_round_trips(cli, tmp_path, form, name):
    assert cli("convert", "calc", "--to", form, "-o", name).returncode == 0
    assert trail.load(tmp_path / name).grammar == trail.load("calc").grammar
    assert cli("convert", name, "--to", form).stdout == (tmp_path / name).read_text()


def test_stubs_run_and_are_checked_by_mypy(cli, tmp_path):
    for name, text in ("calls.g", CALLS), ("reader.py", READER), ("mistakes.py", MISTAKES):
        (tmp_path / name).write_text(text)
    assert cli("convert", "calls.g", "--to", "stubs", "-o", "nodes.py").returncode == 0

    def python(*words):
        command = [sys.executable, *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    assert python("reader.py") == "f 3 ['f', 'g']\n"
    report = python("-m", "mypy", "--strict", "--follow-imports=silent", "reader.py", "mistakes.py")
    assert set(re.findall(r"^(\S+:\d+): error", report, re.MULTILINE)) == {
        f"mistakes.py:{line}" for line in range(5, 11)
    }, report


def test_diagram(cli, tmp_path):
    assert cli("diagram", "json", "-o", "json.html").returncode == 0
    page = (tmp_path / "json.html").read_text(encoding="utf-8")
    assert page.count("<svg") == len(trail.load("json").grammar.definitions) + 1
    assert cli("diagram", "json", "pair", "array").stdout.count("<svg") == 2
    assert "did you mean 'pair'" in cli("diagram", "json", "pari").stderr


def test_diagram_as_dot(cli, tmp_path):
    cli("diagram", "json", "pair", "-o", "pair.dot")
    assert re.findall(r'label="(.*?)"', (tmp_path / "pair.dot").read_text()) == [
        *("pair", "start", "STRING, 1", "':', 2", "value, 3")
    ]
    (tmp_path / "g.g").write_text("s: a | b\na: 'x'+ 'p'\nb: 'x'+ 'q'")
    assert r"('x', 1, a)\n('x', 1, b)" in cli("diagram", "g.g", "--expanded").stdout


def test_explain_a_grammar(cli, tmp_path):
    (tmp_path / "g.g").write_text(UNTIDY)
    report = cli("explain", "g.g").stdout
    assert report.startswith("Before expansion: 12 labels, ")
    assert re.search(
        r"sum: .*two readings; the sum whose .*\n +shortest input: '.+\+.+\+.*'", report
    )
    assert "Unused:\n  spare\n" in report
    assert "NAME also matches 'pi'" in report
    assert "may want %tight COLOUR" in report
    (tmp_path / "g.g").write_text("e: e '*' e | '-' e %prec '~' | 'x'\n%left '**' '*'\n%right '~'")
    assert "Unused:\n  '**'\n\n" in cli("explain", "g.g").stdout


def test_explain_a_rule(cli):
    report = cli("explain", "json", "pair").stdout
    assert report.startswith("Before expansion: 4 labels, 4 transitions\n")
    assert "(':', 2, pair)    → (value, 3, pair)\n" in report
    assert report.endswith("May need the fallback: never\n")
    assert cli("explain", "json", "pari").returncode == 2


def test_explain_ends_soon_and_its_examples_are_real(cli, tmp_path):
    grammar = """
        block: stmt*
        stmt: NAME '=' expr ';' | 'if' expr stmt ['else' stmt] | '{' stmt* '}'
        expr: expr '/' expr | NAME | '(' expr ')'
        NAME: A_CHAR+
        %ignore ' '
    """
    (tmp_path / "g.g").write_text(grammar)
    report = cli("explain", "g.g").stdout
    assert len(report.splitlines()) < 250 and "settled in the tables" in report
    examples = re.findall(r"shortest input: '(.*)'", report)
    assert len(examples) >= 2
    for example in examples:
        assert trail.compile(grammar).expected(example + " ")


def test_explain_ends_where_one_thread_is_embedded_ever_deeper(cli, tmp_path):
    (tmp_path / "g.g").write_text("s: 'c' s | 'b' 'b' 'c'? | s 'b' 'b'")
    assert "s: the text has two readings; the s whose" in cli("explain", "g.g").stdout


def test_explain_gives_keywords_one_entry(cli, tmp_path):
    (tmp_path / "g.lark").write_text('start: ("if"i | "do"i | N)+\nN: /[a-z]+/\n%ignore " "')
    report = cli("explain", "g.lark").stdout
    assert "N and 'do'i, 'if'i can be selected with different lengths" in report
    assert "N also matches 'if'i, 'do'i\n" in report


def test_explain_does_not_name_a_comment_after_white_space(cli, tmp_path):
    (tmp_path / "g.g").write_text("s: PATH\nPATH: '/'+\n%ignore A_WHITE+ | '//' /.*/")
    report = cli("explain", "g.g").stdout
    assert "PATH and ignored text can both begin with '//'" in report and "A_WHITE" not in report


def test_explain_tells_an_exit_from_the_fallback(cli):
    assert "end of input → exit\n" in cli("explain", "json").stdout
    assert "→ fallback" not in cli("explain", "json").stdout


def test_explain_an_input(cli, tmp_path):
    cyclic = UNTIDY.replace("' '", "A_WHITE").replace("'pi'", "sum")
    (tmp_path / "g.g").write_text(cyclic + "%prefer written")
    (tmp_path / "sums.txt").write_text("a+b;\na+b+c+d;\n" + "a+b+c;\n" * 6)
    report = cli("explain", "g.g", "sums.txt").stdout
    shares = re.findall(r"^  (?:trace parser|fallback) +(\d+) +[\d.]+%", report, re.MULTILINE)
    assert report.startswith("sums.txt: 48 tokens\n")
    assert sum(map(int, shares)) == 48
    assert re.search(r"Costliest spots: 5 of \d+\n  sums.txt:2:", report)
    assert cli("explain", "g.g", "--text", "a+").returncode == 1
