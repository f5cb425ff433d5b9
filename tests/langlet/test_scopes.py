"""`scope`: the names of a function, class or module, and statements added at its start."""

import inspect
import symtable
import textwrap

import pytest

import trail
from trail import Langlet, quote, scope

SOURCE = """\
import a.b, c.d as e
from f.g import h, i as j
@decorate
def outer(p, /, q: T = default, *r, s, **t):
    global shared
    shared = [k + (w := m) for k in ks for m in k]
    u, (v, *x) = y.z = call(key=value)
    with p as cm, q: pass
    try: pass
    except E as error: del gone
    match p:
        case [first, *others] | {"a": first, **others} | C(attr=first, b=_) as others: pass
    class Inner(Base):
        u = 1
        def method(self): return u + lambda_ + (lambda n, o=self: n + o)(MARK)
    def closure():
        nonlocal v
        v += 1
"""


def scope_at(text):
    tree = trail.load("python").parse(SOURCE)
    return scope(next(token for token in tree.tokens() if token.text == text))


@pytest.mark.parametrize(
    ("text", "kind", "bound", "free"),
    [
        ("MARK", "function", "self", "u lambda_ MARK"),
        ("nonlocal", "function", "", "v"),
        (
            "ks",
            "function",
            "p q r s t w u v x cm error gone first others Inner closure",
            "shared ks y call value E C Base lambda_ MARK",
        ),
        (
            "default",
            "module",
            "a e h j outer shared",
            "decorate T default ks y call value E C Base lambda_ MARK",
        ),
    ],
)
def test_names(text, kind, bound, free):
    found = scope_at(text)
    assert (found.kind, found.bound, found.free) == (kind, {*bound.split()}, {*free.split()})


def test_parents():
    method = scope_at("MARK")
    assert method.parent.kind == "class" and method.parent.bound == {"u", "method"}
    assert "u" in method.parent.free  # its method does not see the class's own
    assert method.parent.parent.node["name"].text == "outer"
    assert method.parent.parent.parent.parent is None
    assert {method: 1}[scope(method.node["body"])] == 1 and scope(method.node) == method.parent


@pytest.mark.parametrize(
    ("source", "bound"),
    [
        ("def f(a, b=>c): b, ...", "ab"),
        ("lambda a, b=>c: (b, ...)", "ab"),
        ("lambda b=>c: ...", "b"),
    ],
)
def test_a_new_kind_of_parameter_is_bound(source, bound):
    grammar = """
        param_with_default: ... | name=NAME '=>' default=expression -> late
        lambda_param_with_default: ... | name=NAME '=>' default=expression -> late
    """
    found = scope(next(Langlet("late", grammar=grammar).parse(source).find_all("'...'")))
    assert (found.bound, found.free) == (set(bound), set())


def test_bound_names_are_those_that_cpython_finds():
    source = inspect.getsource(textwrap) + inspect.getsource(symtable)
    tables, wanted = [symtable.symtable(source, "modules", "exec")], {}
    for table in tables:
        tables += table.get_children()
        if isinstance(table, symtable.Function):
            wanted[table.get_name(), table.get_lineno()] = set(table.get_locals())
    for node in trail.load("python").parse(source).find_all("function_def"):
        inlined = {name.text for each in node.find_all("for_if_clause") for name in each.tokens()}
        difference = scope(node["body"]).bound ^ wanted[node["name"].text, node.line]
        assert difference <= inlined  # from Python 3.12 these count as the function's


def prepending(statements):
    langlet = Langlet("prepending")
    langlet.transform("'...'")(lambda token: scope(token).prepend(statements))
    return langlet


@pytest.mark.parametrize(
    ("source", "translation"),
    [
        ("def f():\n  a\n  if ...: b", "def f():\n  first()\n  a\n  if ...: b"),
        ("def f():\n\t('a' 'b')\n\t...", "def f():\n\t('a' 'b')\n\tfirst()\n\t..."),
        ("def f(): 'a'; ...", "def f():\n    'a'; \n    first()\n    ..."),
        ("def f():\n  f'{...}'", "def f():\n  first()\n  f'{...}'"),
        ("class A:\n  'a'\n  def f(x=...): 1", "class A:\n  'a'\n  first()\n  def f(x=...): 1"),
        ("def f():\n  def g(): 1\n  ...", "def f():\n  first()\n  def g(): 1\n  ..."),
        ("def f():\n  [... for a in b]", "def f():\n  first()\n  [... for a in b]"),
        (
            "'a'\nfrom __future__ import annotations\n...; ...",
            "'a'\nfrom __future__ import annotations\nfirst()\nfirst()\n...; ...",
        ),
    ],
)
def test_prepended_statements_leave_the_docstring_first(source, translation):
    assert prepending("first()").translate(source) == translation + "\n"


def test_prepending_to_a_lambda_or_a_lone_docstring():
    langlet, names = Langlet("counting"), {"calls": []}
    counted = quote("for _ in 'ab':\n    calls.append($m.__name__)", m=textwrap)
    langlet.transform("function_def", "lambdef")(lambda node: scope(node["body"]).prepend(counted))
    exec(langlet.compile("def f(): 'Doc.'\ndef g():\n  'Doc.'\nf(), g(), (lambda: 1)()"), names)
    assert names["calls"] == ["textwrap"] * 6 and names["f"].__doc__ == names["g"].__doc__ == "Doc."


def test_prepending_to_a_function_that_another_transform_rebuilds():
    wrapping = Langlet("wrapping")

    @wrapping.transform
    def function_def(node):
        template = "def $name():\n    try: $body\n    finally: last()"
        return quote(template, name=node["name"], body=node["body"])

    translation = (wrapping + prepending("first()")).translate("def f():\n    ...")
    assert translation.startswith("def f():\n    first()\n    try:\n")


def test_misuse():
    with pytest.raises(trail.Error, match="only inside a transform"):
        scope_at("MARK").prepend("pass")
    with pytest.raises(trail.Error, match="takes a node"):
        scope("f")
