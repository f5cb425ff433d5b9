"""grammars/python.g, against CPython."""

import ast
import sys
import sysconfig
from collections import Counter
from pathlib import Path

import pytest

import trail
from langlets import pipe, zero
from tools import check_python

LIBRARY = Path(sysconfig.get_path("stdlib"))

VALID = r'''
x = 1if y else 0xfor z
match = case = type = match(case)[type]
match [x]:\n case [1, *_] | {"a": -1 + 2j, b.c: d, **rest} if d: pass\n case A(b, c=None) as e: pass
match *a, b:\n case (), (c), (d,): pass
match[x]: int = 1
match x:\n case _a | a._ | A(_=_) | [*_] | {**_b} as __: 00or 0o7or t
type X[T: int = str, *U = *V, **P = [int]] = list[T]
async def f[T](a, /, b=1, *c: *Ts, d, e=2, **g) -> T:\n async with a as b, c: await d ** -e
class A[T](*bases, meta=M, **more): ...
with (a as b, c as (d, e),): pass
with (a, b) as c, (d): pass
with (yield): pass
try: pass\nexcept* A as b: pass\nelse: pass\nfinally: pass
(a), [b, *c], d.e, f[g], () = *h, i = yield from j
del (a), [b, (c,)], d.e,
from .... import (a as b,); from .a.b import *; import c.d as e, f
@a if b else c\n@d := e\ndef f(): return *g, h
f(a, *b, c=1, *d, **e, g=2,); f(a for b in c if d if e async for f, g in h)
a[b:c, ::, *d, e := 1]; {**a, b: c}; {a := 1, *b}
lambda a, /, b=1, *, c, **d: lambda *e: 0
a is not b not in c < d
1_0.0_1e-1_0J, 0_0, 0b_1, 0O7, .5, 1., 1..real, 007.5, 09j
ünï_ç0dé, 变量, ℘, a·b
rb'\'' Br"""a""b""" b'\\'
f"{a!r:>{b}.{c}} {{ {d = } }} \N{EN DASH} \{e} #{f:#x}{g:=1}{(h:=1)}{i!=j}"
f"{"a" f"{'b'}"}" rf"\N{a}" F'{ {1: 2}[1] }' f''
f"""a"{b}""c{d # comment\n}\n"""
f'{\na\n}' f'{a: }{b:}{c:{d} }'
'''
# Each of these is new in some version.
NEWER = {
    (3, 14): r"""
t'{a!r:>{b}} {c = }' Rt"\d{e}" tR'{t"{f}"}'
try: pass\nexcept A, B: pass\nexcept C,: pass
try: pass\nexcept* A, B if c else D,: pass
""",
    (3, 15): r"""
lazy import a.b as c, d; lazy from . import e; lazy from f import (g as h); lazy = lazy.lazy
[*a for a in b], {*a | c for a in b}, {**a or c for a in b}, (*a or c for a in b)
f(*a for a in b)
match a:\n case +1 | +1 - 2j | {+1.5: _}: pass
""",
}
INVALID = r'''
f() = 1
a + b = 1
(a, b) += 1
a, b: int
del f()
del *a
for f() in a: pass
with a as b(): pass
f(a=1, b)
f(**a, *b)
f(a for a in b, c)
f(a.b=1)
def f(a=1, b): pass
def f(*): pass
def f(*, **a): pass
def f(/): pass
def f(**a, b): pass
lambda a=1, b: 0
a := 1
{a: b, c}
from a import b,
import a.
try: pass
try: pass\nexcept A: pass\nexcept* B: pass
match a:\n case A(b=1, c): pass
class = 1
iffy x: pass
a notin b
0777
1__0
1.real
'a\nb'
"""a"
f"{}"
f"a}"
f"{a"
f"{a!x}"
f"a\n{b}"
f"""a"
0or 1
with 1as a: pass
raise 1.5from a
[1async for a in b]
match a:\n case 1+1jas b: pass
f"{lambda a:1}"
f"{ lambda:1}"
match a:\n case 1 + 1: pass
match a:\n case b as _: pass
match a:\n case b as if: pass
match a:\n case {**_}: pass
match a:\n case _.b: pass
match a:\n case _(): pass
match a:\n case _if b: pass
t'a' 'b'
f'a' t'b'
ft'a'
try: pass\nexcept A, B as c: pass
try: pass\nexcept *A, *B: pass
[*a or b for a in c]
[**a for a in b]
{*a: b for a in c}
lazy a
if a:\npass
if a:\n  b\n c
'''


def programs(text):
    return [line.replace(r"\n", "\n") for line in text.strip().split("\n")]


@pytest.mark.parametrize("source", programs(VALID))
def test_valid_python_has_one_reading(source):
    assert zero.parser.parse_all(source).count() == 1
    assert sys.version_info < (3, 13) or check_python.accepted(source)


@pytest.mark.parametrize("source", programs(INVALID))
def test_invalid_python_is_refused(source):
    assert not check_python.accepted(source)
    with pytest.raises(trail.ParseError):
        zero.parse(source)


@pytest.mark.parametrize(
    ("version", "source"), [(each, source) for each in NEWER for source in programs(NEWER[each])]
)
def test_newer_python_has_one_reading(version, source):
    assert zero.parser.parse_all(source).count() == 1
    assert bool(check_python.accepted(source)) == (sys.version_info >= version)


def test_the_trees_of_newer_python():
    tree = zero.parse("lazy import a\ntry: t'{b}'\nexcept C, D: {**e for e in f}\n")
    assert next(tree.find_all("import_name"))["lazy"].text == "lazy"
    assert [part["value"].text for part in next(tree.find_all("tstring"))["parts"]] == ["b"]
    types = next(tree.find_all("except_block"))["type"]
    assert (types.kind, [item.text for item in types["items"]]) == ("star_expressions", ["C", "D"])
    assert next(tree.find_all("dictcomp"))["element"].kind == "double_starred_expression"


def test_a_t_string_shows_a_debug_field_as_written():
    assert pipe.translate("t'{a |> f = }'\n") == "t'a |> f = {f(a)!r}'\n"


def test_a_comment_cannot_hide_a_null_character():
    with pytest.raises(trail.ParseError):
        zero.parse("#\0\nx")


def test_brackets_after_with_hold_items_and_not_a_tuple():
    statement = zero.parse("with (a, b): pass")[0]
    assert [item.text for item in statement["items"]] == ["a", "b"]


def test_expressions_have_no_single_child_chains():
    value = next(zero.parse("x = f(a)[b] + -1").find_all("assignment"))["value"]
    call = ["call", ["NAME", "f"], ["'('", "("], ["NAME", "a"], ["')'", ")"]]
    assert value.to_list() == [
        "sum",
        ["subscription", call, ["'['", "["], ["NAME", "b"], ["']'", "]"]],
        ["'+'", "+"],
        ["factor", ["'-'", "-"], ["NUMBER", "1"]],
    ]


def test_f_strings_are_subtrees_with_the_tokens_of_tokenize():
    tree = zero.parse('f"a {b + 1!r:>{c}} # d"')
    texts = [
        'f"',
        "a ",
        "{",
        "b",
        "+",
        "1",
        "!",
        "r",
        ":",
        ">",
        "{",
        "c",
        "}",
        "",
        "}",
        " # d",
        '"',
    ]
    assert [token.text for token in tree.tokens()] == [*texts, "", ""]
    fields = tree.find_all("fstring_replacement_field")
    assert [field["value"].text for field in fields] == ["b + 1", "c"]


def test_a_coding_cookie_is_obeyed():
    tree = zero.parse("# coding: latin-1\né = 1\n".encode("latin-1"))
    assert next(tree.tokens()).text == "é"


def test_a_sample_of_the_library_agrees_with_cpython():
    totals = Counter()
    for name in (
        "bisect.py",
        "dataclasses.py",
        "graphlib.py",
        "json/decoder.py",
        "asyncio/locks.py",
    ):
        facts = check_python.facts_about(LIBRARY / name, mutants=40)
        assert list(check_python.check(facts, totals)) == []
    assert totals["mutants"] > 30
    assert totals["mutants parsed"] == 0


def test_the_check_notices_a_difference():
    facts = {"spans": list(check_python.ast_spans(ast.parse("a+b"))), "tokens": [("OP", "-", 1, 0)]}
    failed = check_python.disagreements(zero.parse("a + b"), facts)
    assert [name for name, _ in failed] == ["spans", "tokens"]
