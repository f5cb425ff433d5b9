"""`rewrite` changes the nodes that it is told to, and nothing else."""

import pytest

import trail

SOURCE = "def f():\r\n\tif a:  # why\r\n\t\tb = '''\r\n\t\t'''\r\n\r\n\t\tc\r\n\td\r\ne\r\n"


@pytest.fixture(scope="module")
def tree():
    return trail.load("python").parse(SOURCE)


def test_a_node_put_in_its_own_place_changes_nothing(tree):
    for node in tree.walk():
        assert tree.rewrite([(node, node.text)]) == tree.rewrite([(node, node)]) == SOURCE


def test_edits_may_come_in_any_order(tree):
    names = list(tree.find_all("NAME"))
    new = tree.rewrite((name, name.text.upper()) for name in reversed(names))
    assert new == SOURCE.translate(str.maketrans("abce", "ABCE")).replace("dEf f", "def F").replace(
        "\td", "\tD"
    )


def test_a_moved_block_is_indented_anew(tree):
    block, last = next(tree.find_all("if_stmt")), tree[1]
    wanted = "def f():\r\n\te\r\n\td\r\nif a:  # why\r\n\tb = '''\r\n\t\t'''\r\n\r\n\tc\r\n"
    assert tree.rewrite([(block, last), (last, block)]) == wanted


def test_bad_edits_are_refused(tree):
    with pytest.raises(trail.TreeError, match="1:5: the edits overlap"):
        tree.rewrite([(tree[0]["name"], "g"), (tree[0], "")])
    with pytest.raises(trail.TreeError, match="overlap"):
        tree.rewrite([(tree[1], "x"), (tree[1], "y")])
    with pytest.raises(trail.TreeError, match="not a node of the tree"):
        tree.rewrite([(trail.load("json").parse("1"), "2")])
    with pytest.raises(TypeError, match="int"):
        tree.rewrite([(tree[1], 1)])
