"""Labels as a dict, as a method's parameters, and as the fields of dataclasses."""

from __future__ import annotations

import enum
import json
import sys
from dataclasses import dataclass, field, make_dataclass
from decimal import Decimal
from typing import Annotated, Any, Literal

import pytest

import trail

GRAMMAR = r"""
program: body=statement*
?statement: let_binding | when
let_binding: [public='pub'] 'let' name=NAME [':' type=NAME] '=' value=expression ';'
when: 'if' test=expression then=block ['else' else=block]
block: '{' statement* '}'
?expression: term | left=expression op=('+' | '-') right=term -> binary
?term: NUMBER | NAME | STRING | '(' expression ')' | '-' term -> negation
NAME: /[a-z]+/
NUMBER: /[0-9]+/
STRING: /"[^"]*"/
%ignore A_WHITE+
"""


class Op(enum.Enum):
    ADD = "+"
    SUBTRACT = "-"


@dataclass
class Number:
    value: int


@dataclass
class Binary:
    left: Expression
    op: Op
    right: Expression


Expression = Binary | Number | str


@dataclass(frozen=True, kw_only=True)
class LetBinding:
    name: str
    value: Expression
    public: bool
    type: Literal["int", "text"] | None
    node: trail.Node = field(compare=False, default=None)
    notes: list[str] = field(default_factory=list)


@dataclass
class When:
    test: Any
    then: list[LetBinding | When]
    else_: tuple[LetBinding, ...]


@dataclass
class Program:
    body: list[LetBinding | When]


@pytest.fixture(scope="module")
def parser():
    return trail.compile(GRAMMAR)


def test_labels_are_a_dict(parser):
    tree = parser.parse("let a = 1;")
    assert tree.labels == {"body": [tree[0]]}
    assert {label: node.text for label, node in tree[0].labels.items()} == {
        "name": "a",
        "value": "1",
    }
    assert tree[0][0].labels == {}


def test_a_method_takes_values_by_label(parser):
    class Summary(trail.Transformer):
        def NAME(self, token):
            return token.text

        @trail.Transformer.with_labels
        def let_binding(self, name, public, type="any"):
            return name, bool(public), type

        @trail.Transformer.with_labels
        def when(self, else_, **others):
            return else_, sorted(others)

        @trail.Transformer.with_labels
        def program(self, body):
            return body

        @trail.Transformer.with_labels
        def binary(self, lefty):
            return lefty

    values = Summary().transform(parser.parse("let a = 1; pub let b: int = 2; if a {}"))
    assert values == [("a", False, "any"), ("b", True, "int"), (None, ["test", "then"])]
    with pytest.raises(trail.TreeError, match="takes lefty, but binary has no such label"):
        Summary().transform(parser.parse("let a = 1 + 2;"))


def test_a_module_of_dataclasses_is_filled(parser):
    text = "pub let a: int = (1 - (b)); if a { let c = 02; } else { }"
    program = trail.build(parser.parse(text), sys.modules[__name__])
    first = LetBinding(name="a", value=Binary(Number(1), Op.SUBTRACT, "b"), public=True, type="int")
    inner = LetBinding(name="c", value=Number(2), public=False, type=None)
    assert program == Program([first, When("a", [inner], ())])
    assert program.body[0].node.text.startswith("pub let")


def test_a_root_with_no_class_is_a_list(parser):
    built = trail.build(parser.parse("let a = b;"), [LetBinding])
    assert [binding.value for binding in built] == ["b"]


@pytest.mark.parametrize(
    ("annotation", "text", "wanted"),
    [
        (float, "1", 1.0),
        (str | int, "1", 1),
        (int | str, "a", "a"),
        (str, "a + 1", "a + 1"),
        (Decimal, "7", Decimal(7)),
        (bool, "false", False),
        (Annotated[str, json.loads], '"a b"', "a b"),
        (list[int], "1", [1]),
    ],
)
def test_an_annotation_converts_the_text(parser, annotation, text, wanted):
    binding = make_dataclass("Anything", [("value", annotation)])
    (built,) = trail.build(parser.parse(f"let a = {text};"), {"let_binding": binding})
    assert (built.value, type(built.value)) == (wanted, type(wanted))


def test_a_kind_may_be_given_a_function_and_a_field_may_name_a_kind():
    parser = trail.compile(
        'start: NAME "=" NUMBER+\nNAME: /[a-z]/\nNUMBER: /[0-9]/', notation="lark"
    )
    start = make_dataclass("Start", [("name", str), ("number", list[int])])
    built = trail.build(parser.parse("a=12"), {"start": start, "NAME": str.upper})
    assert built == start("A", [1, 2])


@pytest.mark.parametrize(
    ("fields", "text", "message"),
    [
        ([("nme", str)], "", r"field LetBinding\.nme: .* did you mean 'name'"),
        ([("type", str)], "let a = 1;", r"1:1: .* LetBinding\.type: this let_binding has no type"),
        ([("value", int)], "let a = b;", r"1:9: .* LetBinding\.value: 'b' does not fit"),
        (
            [("value", Number)],
            "let a = -1;",
            r"LetBinding\.value: .* no class for the kind negation",
        ),
        ([("value", Number)], "let a = 1 + 1;", "a Binary is not Number"),
        ([("name", Op)], "let a = 1;", "it is none of"),
    ],
)
def test_what_does_not_fit_is_named(parser, fields, text, message):
    with pytest.raises(trail.TreeError, match=message):
        trail.build(parser.parse(text), [make_dataclass("LetBinding", fields), Number, Binary])


def test_a_tree_with_errors_is_not_built(parser):
    with pytest.raises(trail.ParseError):
        trail.build(parser.parse("let a = ;", recover=True), [LetBinding])


def test_depth_is_no_limit(parser):
    tree = parser.parse("let a = 0" + " + 1" * 3000 + ";")
    value, depth = trail.build(tree, [LetBinding, Binary, Number])[0].value, 0
    while isinstance(value, Binary):
        value, depth = value.left, depth + 1
    assert depth == 3000
