"""How rules begin, end and recur."""

import pytest

import trail
from trail.support.bits import members


@pytest.mark.parametrize(
    ("grammar", "left_recursive", "hidden_left_recursive", "right_recursive", "cyclic"),
    [
        ("s: s '+' 'n' | 'n'", "s", "", "", ""),
        ("s: 'n' '+' s | 'n'", "", "", "s", ""),
        ("s: e s '!' | 'n'\ne: ()", "s", "s", "", ""),
        ("s: s e e | 'n'\ne: ()", "s", "", "", "s"),
        ("s: t | 'n'\nt: s", "st", "", "st", "st"),
    ],
)
def test_recursion(grammar, left_recursive, hidden_left_recursive, right_recursive, cyclic):
    corners = trail.compile(grammar)._tables.corners

    def names(rules):
        return "".join(sorted(map(corners.labels.name, members(rules))))

    assert names(corners.left_recursive) == left_recursive
    assert names(corners.hidden_left_recursive) == hidden_left_recursive
    assert names(corners.right_recursive) == right_recursive
    assert names(corners.cyclic) == cyclic
