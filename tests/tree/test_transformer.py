import pickle

import pytest

import trail
from trail import Transformer

parser = trail.compile(r"""
?sum: sum '+' term | term
?term: NUMBER | '[' sum* ']' -> group | '-' term -> not | '~' term -> transform
NUMBER: /[0-9]+/
%ignore A_WHITE
""")


class Evaluate(Transformer):
    def sum(self, values):
        return values[0] + values[2]

    def NUMBER(self, token):
        return int(token.text)

    def not_(self, values):
        return -values[1]

    def transform_(self, values):
        return ~values[1]


@pytest.mark.parametrize(("text", "value"), [("1+2+3", 6), ("7", 7), ("-1+~2", -4)])
def test_values_go_bottom_up(text, value):
    assert Evaluate().transform(parser.parse(text)) == value


def test_a_subtree_is_transformed_alone():
    assert Evaluate().transform(parser.parse("1+2+30")[0]) == 3


def test_methods_are_called_from_the_left():
    calls = []

    class Record(Transformer):
        def __default__(self, node, values):
            calls.append(node.text)

        def __default_token__(self, token):
            calls.append(token.text)

    Record().transform(parser.parse("-1+2"))
    assert calls == ["-", "1", "-1", "+", "2", "-1+2"]


def test_defaults_are_the_list_of_values_and_the_token():
    tree = parser.parse("[1+2]")
    assert Evaluate().transform(tree) == [tree[0], 3, tree[2]]


def test_a_placeholder_is_none():
    tree = trail.compile('start: A [B]\nA: "a"\nB: "b"', notation="lark").parse("a")
    assert Transformer().transform(tree) == [tree[0], None]


def test_any_callable_is_a_method_and_data_is_not():
    class Mixed(Evaluate):
        group = tuple

        def __init__(self):
            self.sum = 0

    assert Mixed().transform(parser.parse("[1+2]"))[1][::2] == [1, 2]
    assert isinstance(Mixed().transform(parser.parse("[]")), tuple)


def test_with_node():
    class Columns(Evaluate):
        @Transformer.with_node
        def group(self, node, values):
            return node.column + len(values)

    assert Columns().transform(parser.parse("100 + [1]")) == 109


@pytest.mark.parametrize("kind", [ZeroDivisionError, StopIteration])
def test_an_error_keeps_its_type_and_learns_its_place(kind):
    class Fail(Evaluate):
        def group(self, values):
            raise kind

    with pytest.raises(kind) as caught:
        Fail().transform(parser.parse("1 +\n  [2]", filename="sums.txt"))
    assert caught.value.__notes__ == ["while transforming group at sums.txt:2:3"]


def test_only_nodes_are_transformed():
    with pytest.raises(TypeError, match="not str"):
        Evaluate().transform("1+2")


def test_a_transformer_pickles():
    assert pickle.loads(pickle.dumps(Evaluate())).transform(parser.parse("1+2")) == 3
