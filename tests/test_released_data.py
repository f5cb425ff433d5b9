"""What release 0.1.0 stored still opens. The files in released/ were written by commit 97f00f3."""

import pickle
from pathlib import Path

import pytest

import trail

FOLDER = Path(__file__).parent / "released"
TREE = (FOLDER / "tree.json").read_text("utf-8").rstrip("\n")
TEXT = "[1 + -2 + 3, [x], # note\n []]"


def unpickled(name):
    return pickle.loads((FOLDER / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize(
    "make",
    [
        lambda: trail.load(FOLDER / "lists.g"),
        lambda: trail.load(FOLDER / "grammar.json"),
        lambda: unpickled("parser"),
        lambda: unpickled("parser_with_options"),
    ],
)
def test_a_stored_grammar_or_parser_gives_the_same_tree(make):
    assert make().parse(TEXT, filename="sample.txt").to_json() == TREE


def test_a_grammar_that_uses_nothing_new_is_written_as_it_was():
    assert unpickled("parser").grammar.to_json() == (FOLDER / "grammar.json").read_text("utf-8")


def test_a_pickled_parser_keeps_its_limits():
    with pytest.raises(trail.LimitError, match="fallback_work=12,345"):
        unpickled("parser_with_options").parse_all("[" + "1," * 50_000 + "1]").count()


@pytest.mark.parametrize("make", [lambda: trail.Node.from_json(TREE), lambda: unpickled("tree")])
def test_a_stored_tree_is_whole(make):
    tree = make()
    assert tree.to_json() == TREE
    assert [each.text for each in tree["items"]] == ["1 + -2 + 3", "[x]", "[]"]
    assert tree.errors == []


def test_a_stored_error_is_whole():
    error = unpickled("error")
    assert (error.position, error.expected) == (3, {"','", "']'", "'+'"})
    assert str(error).startswith("bad.txt:1:4: unexpected '2'")
