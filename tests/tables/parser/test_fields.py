"""A label gives a list just where it can repeat."""

import pytest

import trail


@pytest.mark.parametrize(
    ("body", "is_list"),
    [("a='x'", False), ("(a='x')?", False), ("(a='x'){1,2}", True), ("a='x' [a='x']", True)],
)
def test_a_label_that_is_there_once(body, is_list):
    assert isinstance(trail.compile(f"s: {body}").parse("x")["a"], list) == is_list
