"""The mutation tool makes the faults that it says it does."""

import ast

from tools import mutate


def test_the_faults_of_a_function():
    source = "LIMIT = 3\ndef f(a, b):\n    'Words.'\n    if a < 1 and b:\n        b.pop()\n"
    found = {
        f"{ast.unparse(old)} -> {words}"
        for statement in mutate.statements(ast.parse(source))
        for old, _, words in mutate.faults(statement)
    }
    assert found == {
        "a < 1 and b -> True",
        "a < 1 and b -> False",
        "a < 1 and b -> a < 1 or b",
        "a < 1 -> True",
        "b -> True",
        "a < 1 -> a <= 1",
        "1 -> 2",
        "b.pop() -> pass",
    }
