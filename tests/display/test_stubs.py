"""The written types hold for real trees."""

import sys
import types
import typing

import pytest

import trail
from trail.display.stubs import write_stubs
from trail.lowering.passes import lower
from trail.notations.context import shipped_grammars

SAMPLES = sorted((shipped_grammars()["json"].parent / "samples").glob("*.*"))


def conforms(value, annotation):
    if typing.get_origin(annotation) is list:
        (member,) = typing.get_args(annotation)
        return isinstance(value, list) and all(conforms(each, member) for each in value)
    return isinstance(value, annotation)


def assert_typed(parser, text, monkeypatch):
    module = types.ModuleType("nodes")
    monkeypatch.setitem(sys.modules, "nodes", module)
    typing.clear_overloads()
    exec(write_stubs(lower(parser.grammar, trail.Limits())), vars(module))
    classes = {
        kind: each
        for each in vars(module).values()
        if isinstance(each, type)
        for kind in getattr(each, "_kinds", ())
    }
    for node in module.typed(parser.parse(text)).walk():
        cls = classes[node.kind]
        assert isinstance(node, cls)
        assert conforms(node.children, eval(cls.__annotations__["children"], vars(module)))
        getter = types.SimpleNamespace(
            __module__="nodes", __qualname__=f"{cls.__name__}.__getitem__"
        )
        overloads = typing.get_overloads(getter)
        assert len(overloads) == 2 + len(node.store.vocabulary.labels[node.store.kinds[node.index]])
        for overload in overloads[2:]:
            hints = typing.get_type_hints(overload)
            assert conforms(node[typing.get_args(hints["key"])[0]], hints["return"]), node
    return module


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.stem)
def test_shipped_grammars(sample, monkeypatch):
    assert_typed(trail.load(sample.stem), sample.read_text(encoding="utf-8"), monkeypatch)


@pytest.mark.parametrize(
    ("grammar", "notation", "text"),
    [
        ("_s: x=a a\na: 'a'", "trail", "aa"),
        ("s: none true any_node NONE\nnone: ()\ntrue: ()\nany_node: ()\nNONE: 'n'", "trail", "n"),
        ("s: a_b aB x=_p\na_b: 'a'\naB: 'b'\n_p: y=a_b [_p]", "trail", "abaa"),
        ("s: x=<a+> !a T\na: 'a'\nT: b b\nb: 'b'\n%nested T", "trail", "aabb"),
        ('start: item\n?item: [A]\nA: "a"', "lark", ""),
        ('?start: [A]\nA: "a"', "lark", ""),
    ],
)
def test_awkward_grammars(grammar, notation, text, monkeypatch):
    assert_typed(trail.compile(grammar, notation), text, monkeypatch)


def test_a_tree_of_another_grammar_is_refused(monkeypatch):
    module = assert_typed(trail.load("json"), "[]", monkeypatch)
    with pytest.raises(trail.TreeError, match="sum"):
        module.typed(trail.load("calc").parse("1+2"))
