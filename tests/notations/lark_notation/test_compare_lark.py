"""The comparison with Lark, on the grammars that come with Lark itself."""

import pytest
from lark import Token, Tree

from tools.compare_lark.__main__ import main
from tools.compare_lark.comparison import difference, parsers
from tools.compare_lark.published import CASES


def test_the_command_prints_a_ratio(capsys):
    assert main(["lark", "--seconds", "0"]) == 0
    row = capsys.readouterr().out.splitlines()[-1].split()
    assert row[:2] == ["lark", "lalr"] and row[3] == "equal" and row[-1].endswith("x")


def test_python_lark_gives_larks_tree():
    case = CASES["python"]()
    theirs, ours = parsers(case)
    smallest = min(case.inputs, key=lambda each: len(each.text))
    tree = ours.parse(smallest.text, smallest.start).to_lark()
    assert difference(theirs.parse(smallest.text, smallest.start), tree) is None


@pytest.mark.parametrize("other", [None, Token("B", "a"), Token("A", "b"), Tree("A", [])])
def test_a_difference_is_found(other):
    assert "Lark has A 'a'" in difference(Tree("s", [Token("A", "a")]), Tree("s", [other]))
