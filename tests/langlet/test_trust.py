"""Translations that could be silently wrong, and are right or refused instead."""

import enum
import json
import tomllib
import traceback

import pytest

from langlets import gallery
from trail import Langlet, fresh, hoist, quote, scope

UNLESS = "compound_stmt: ... | 'unless' test=expression ':' body=block -> new"
TWICE = "atom: ... | 'twice' '!' value=atom -> new"


def langlet_of(grammar, transform):
    langlet = Langlet("test", grammar=grammar)
    langlet.transform("new")(transform)
    return langlet


def templated(grammar, template):
    return langlet_of(
        grammar,
        lambda node: quote(template, **{key: node[key] for key in ("test", "body", "value")}),
    )


def run(langlet, source, **names):
    exec(langlet.compile(source, "example"), names)
    return names


@pytest.mark.parametrize("template", ["t = $value\nt + t", "t = $value; t + t", "t = $value"])
@pytest.mark.parametrize("source", ["x = twice!3", "x = 1, twice!3", "twice!3 .real"])
def test_statements_are_not_pasted_into_an_expression(template, source):
    with pytest.raises(SyntaxError, match="hoist") as caught:
        templated(TWICE, template).translate(source)
    assert caught.value.offset == source.index("twice") + 1


def test_a_keyword_argument_is_no_statement():
    assert templated(TWICE, "key=$value").translate("f(twice!1)") == "f(key=1)\n"


@pytest.mark.parametrize(
    ("template", "translation"),
    [
        ("if not $test: $body; z", "if not t:\n    if a: b\n    c\n    z\n"),
        ("if not $test: y; $body", "if not t:\n    y\n    if a: b\n    c\n"),
        ("y; $body; z  # why", "y\nif a: b\nc\nz  # why\n"),
        ("y\nfor k in {1:\n  2}: $body;z", "y\nfor k in {1:\n  2}:\n    if a: b\n    c\n    z\n"),
        ("if lambda: ';': y; $body", "if lambda: ';':\n    y\n    if a: b\n    c\n"),
    ],
)
def test_text_beside_a_block_stays_out_of_it(template, translation):
    assert templated(UNLESS, template).translate("unless t:\n  if a: b\n  c") == translation


def test_text_after_a_quoted_compound_statement_stays_out_of_it():
    for inner in ("if 0: pass", "pass  # nothing"):
        langlet = langlet_of(UNLESS, lambda node, inner=inner: quote("$a; done = 1", a=inner))
        assert run(langlet, "unless 0: pass")["done"]


@pytest.mark.parametrize("template", ["x = $body", "f($body)", "$body.real"])
def test_a_block_is_no_expression(template):
    with pytest.raises(SyntaxError, match="hoist"):
        templated(UNLESS, template).translate("unless t:\n  a\n  (b)")


def test_a_statement_can_be_given_a_prefix():
    langlet = Langlet("eager")
    langlet.transform("function_def")(lambda node: quote("async $node", node=node))
    assert langlet.translate("def f():\n  a\n  b") == "async def f():\n  a\n  b\n"


def test_translations_can_share_a_namespace():
    def loaded(node):
        table, load = fresh("table"), {"json": json.loads, "toml": tomllib.loads}[node[0].text]
        scope(node).parent.prepend(quote("$t = $f($v)", t=table, f=load, v=node["value"]))
        return quote("$t, $f($v)", t=table, f=load, v=node["value"])

    langlet = langlet_of("atom: ... | ('json' | 'toml') value=STRING -> new", loaded)
    names = run(langlet, "def f(): return json '[1]'")
    exec(langlet.compile("def g(): return toml 'a = 1'"), names)
    assert (names["f"](), names["g"]()) == (([1], [1]), ({"a": 1}, {"a": 1}))


@pytest.mark.parametrize("form", [quote, lambda *a, **k: hoist(quote(*a, **k), k["t"])])
def test_a_temporary_is_no_member_of_an_enum(form):
    langlet = langlet_of(TWICE, lambda node: form("($t := $v)", t=fresh(), v=node["value"]))
    names = run(langlet, "class Port(Enum):\n  WEB = twice!80\n  MAIL = twice!25", Enum=enum.Enum)
    assert list(names["Port"].__members__) == ["WEB", "MAIL"]


@pytest.mark.parametrize(
    ("first", "doc"), [("('a' 'b')", "ab"), ("(('a'))", "a"), ('"a" f"{1.2.3.4}"', None)]
)
def test_imports_go_after_the_docstring_and_before_their_use(first, doc):
    assert run(gallery, f"{first}\nx = 1.2.3.4", __doc__=None)["__doc__"] == doc


def test_a_terminal_with_an_alias_can_be_extended():
    tree = Langlet("x", grammar='FSTRING_START_DQ: ... | /g"/').parse('g"{a}" f"{b}"')
    assert [each[0].kind for each in tree.find_all("fstring")] == ["FSTRING_START"] * 2


def block_wrapper(name):
    """Takes each block apart, to put a call before each of its statements."""
    langlet = Langlet(name, grammar=f"atom: ... | '{name}!' -> {name}")
    langlet.transform(name)(lambda node: hoist("pass", repr(name)))
    langlet.transform("block")(lambda node: [[f"log('{name}')", each] for each in node["body"]])
    return langlet


def test_both_sides_of_a_sum_transform_a_block_that_one_rebuilds():
    events = []
    run(block_wrapper("a") + block_wrapper("b"), "if a!:\n  log(b! * 2)", log=events.append)
    assert events == ["b", "a", "b", "bb"]


@pytest.mark.parametrize("order", [1, -1])
def test_a_side_sees_a_block_whose_statements_another_has_moved(order):
    moving, events = Langlet("moving"), []
    moving.transform("if_stmt")(lambda node: quote("if 1: $body", body=node["body"]["body"][::-1]))
    first, second = [moving, block_wrapper("b")][::order]
    source = "if 1:\n  log(1)\n  log(2)\n1 / 0"
    with pytest.raises(ZeroDivisionError) as caught:
        run(first + second, source, log=events.append)
    assert sorted(map(str, events)) == ["1", "2", "b", "b"]
    assert traceback.extract_tb(caught.tb)[-1].lineno == 4


def test_an_error_from_the_second_side_points_into_the_source():
    strict = Langlet("strict")

    @strict.transform
    def block(node):
        raise strict.error(node["body"][-1], "not this")

    with pytest.raises(SyntaxError, match="3:3: not this"):
        (block_wrapper("a") + strict).translate("if 1:\n  x\n  y")
