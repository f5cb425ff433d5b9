"""The small shipped grammars."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import trail
from trail.notations.context import shipped_grammars


def shape(node):
    return node.text if node.is_token else f"({' '.join([node.kind, *map(shape, node.children)])})"


def accepts(parser, text):
    try:
        parser.parse(text)
    except trail.ParseError:
        return False
    return True


JSON = trail.load("json")
CALC = trail.load("calc")
TEMPLATE = trail.load("template")
C = trail.load("c_expression")


@pytest.mark.parametrize("name", ["json", "calc", "template", "c_expression", "trail"])
def test_sample(name):
    (sample,) = (shipped_grammars()[name].parent / "samples").glob(f"{name}.*")
    assert accepts(trail.load(name), sample.read_bytes())


@pytest.mark.parametrize("name", ["json", "calc"])
def test_no_fallback_is_needed(name):
    assert accepts(trail.load(name, engine="trace"), "-1")


PIECES = [*'[]{},:"\\-+.01eu/ \n\t\f\x1f', '"a"', '"\\u00e9"', "true", "null", '"k":']


@given(
    st.lists(st.sampled_from(PIECES), max_size=6).map("".join),
    st.sampled_from(["%s", "[%s]", '"%s"', '{"k":1%s}']),
)
def test_json_agrees_with_the_standard_library(text, frame):
    try:
        json.loads(frame % text)
    except ValueError:
        assert not accepts(JSON, frame % text)
    else:
        assert accepts(JSON, frame % text)


def test_json_tree():
    assert shape(JSON.parse('{"a": [1, null]}')) == '(object { (pair "a" : (array [ 1 , null ])) })'


def test_calc_tree():
    expected = "(sum (sum 1 - 2) - (product (negation - (power x ^ (power 2 ^ 3))) * 4))"
    assert shape(CALC.parse("1 - 2 - -x^2^3 * 4")) == expected


def test_template_text_keeps_its_spaces_and_braces():
    text = " a { b} {% if not x %} {{ y|f:1 }}\n{% else %}{# {{ #}{% endif %} "
    tree = TEMPLATE.parse(text)
    assert [each.text for each in tree.find_all("TEXT")] == [" a { b} ", " ", "\n", " "]
    assert TEMPLATE.parse_all(text).count() == 1


@pytest.mark.parametrize("text", ["{% for a in b %}{% endif %}", "{% if a %}", "{{ }}", "{# a"])
def test_template_refusals(text):
    assert not accepts(TEMPLATE, text)


def test_c_offers_both_readings():
    assert {tree.kind for tree in C.parse_all("(a)*b").trees()} == {"product", "cast"}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("(int)*b", "cast"),
        ("a+++b", "sum"),
        ("a&&b", "logical_and"),
        ("a = b ? c : d", "assignment"),
        ('p->x[0x1Fu](1.5e3f, L\'\\n\', "a" "b")', "call"),
        ("sizeof(const char *(*)[3])", "size_of"),
        ("(struct p){.x = 1, [2] = {3},}", "compound_literal"),
        ("(void (*)(int n, ...))f // call", "cast"),
    ],
)
def test_c_has_one_reading(text, kind):
    assert [tree.kind for tree in C.parse_all(text).trees()] == [kind]


@pytest.mark.parametrize("text", ["a + b = c", "int", "a ++ b", "08", "(int)"])
def test_c_refusals(text):
    assert not accepts(C, text)
