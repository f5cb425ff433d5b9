"""The root of a tree, where the start rule leaves no node of its own."""

import pytest

import trail


@pytest.mark.parametrize(
    ("grammar", "text", "tree"),
    [
        ("?s: %placeholder", "", ["s", None]),
        ("?s: 'a'", "a", ["'a'", "a"]),
    ],
)
def test_the_root(grammar, text, tree):
    assert trail.compile(grammar).parse(text).to_list() == tree
