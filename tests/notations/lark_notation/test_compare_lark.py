"""The comparison with Lark, on the grammars that come with Lark itself."""

import lark
import pytest
from lark import Token, Tree

import trail
import trail.lark
from tools.compare_lark.__main__ import main
from tools.compare_lark.comparison import difference
from tools.compare_lark.published import CASES


def test_the_command_prints_a_ratio(capsys):
    assert main(["lark", "--seconds", "0"]) == 0
    row = capsys.readouterr().out.splitlines()[-1].split()
    assert row[:2] == ["lark", "lalr"] and row[3:5] == ["0", "0"] and row[-1].endswith("x")


def test_python_lark_gives_larks_tree():
    case = CASES["python"]()
    _, text, start = min(case.inputs(), key=lambda each: len(each.text))
    wanted = case.parser(lark.Lark).parse(text)
    assert difference(wanted, case.parser(trail.lark.Lark).parse(text)) is None
    loaded = trail.load(case.grammar, layout=case.options["postlex"])
    assert loaded.parse(text, start).to_lark() == wanted


@pytest.mark.parametrize(
    "other", [None, Token("B", "a"), Token("A", "b"), Token("A", "a", 1), Tree("A", [])]
)
def test_a_difference_is_found(other):
    assert "Lark has ('A', 'a'" in difference(Tree("s", [Token("A", "a")]), Tree("s", [other]))
