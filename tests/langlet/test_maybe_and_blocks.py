"""What `maybe` and `blocks` mean."""

import asyncio
import traceback
from textwrap import dedent
from types import SimpleNamespace

import pytest

from langlets import blocks, maybe, pipe

CONTEXTS = [
    "result = @",
    "def f(x=@): return x\nresult = f()",
    "result = (lambda: @)()",
    "result = [@ for _ in 'a'][0]",
    "result = next(x for x in [@])",
    "result = [x for _ in 'a' for x in [@] if (@) == x][0]",
    "class A:\n  x = [@ for _ in 'a']\n  y = @\nresult = A.x[0] if A.x == [A.y] else ...",
    "if 0: pass\nelif (result := @) == 1: pass",
    "while [result := @]: break",
    "result = ex() if 0 else @",
    "async def f(): return @\nresult = asyncio.run(f())",
]


def run(langlet, source, **names):
    exec(langlet.compile(dedent(source), "example"), names)
    return names


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("none ?? 2 ** none ?? 3", 8),
        ("3 * none ?? 4 // 2", 6),
        ("none ?? True and none ?? False", False),
        ("c() ?? c() ?? True", True),
        ("0 ?? ex()", 0),
        ("(c ?? ex)()", None),
        ("-none ?? -1", 1),
        ("none?.b(ex()).d?[ex()]", None),
        ("a?.b(1).d?['e']", 1),
        ("a?.nothing?[ex()].f ?? 'default'", "default"),
        ("'abc'?[1:]?.upper()", "BC"),
        ("''?.join(x for x in none ?? 'ab')", "ab"),
    ],
)
def test_maybe_in_every_context(expression, value):
    a = SimpleNamespace(b=lambda e: SimpleNamespace(d={"e": e}), nothing=None)
    given = {"none": None, "a": a, "c": lambda: None, "ex": pytest.fail, "asyncio": asyncio}
    for context in CONTEXTS:
        names = run(maybe, context.replace("@", expression), **given)
        assert names["result"] == value, context
        assert not [name for name in names if "_trail_" in name]


def test_coalescing_assignment_evaluates_its_target_once():
    source = """
        def f(value): calls.append(value); return value
        a, b, table = None, 0, {1: None, (1, 2): None}
        a ??= f("a"); b ??= f("b")
        f(table)[f(1)] ??= 3
        table[1, *[2]] ??= 4
        (box ?? table).x ??= 5
        box.x ??= 6
        items = [1, 2]
        items[f(0):] ??= f("items")
    """
    names = run(maybe, source, calls=[], box=SimpleNamespace(x=None))
    assert names["calls"] == ["a", {1: 3, (1, 2): 4}, 1, 0]
    assert (names["a"], names["b"], names["box"].x) == ("a", 0, 5)
    assert not [name for name in names if "_trail_" in name]


def test_await_and_super_in_a_chain():
    source = """
        class A(dict):
            async def f(self, key): return super().get(key)?.upper()
        async def main(a): return await a?.f(1), await a?.f(2) ?? "none"
    """
    names = run(maybe, source)
    assert asyncio.run(names["main"](names["A"]({1: "a"}))) == ("A", "none")


def test_brackets_end_a_chain():
    with pytest.raises(AttributeError):
        run(maybe, "(None?.a).b")


@pytest.mark.parametrize("source", ["a?.b = 1", "a?[b] = 1", "del a?[0]", "a?.b ??= 1"])
def test_a_target_cannot_end_with_a_maybe(source):
    with pytest.raises(SyntaxError):
        maybe.translate(source)


@pytest.mark.parametrize(
    ("source", "after"),
    [
        ("a?.b.c = 1", {"c": 1}),
        ("x = a?.b.c = 1", {"c": 1}),
        ("x, [*a?.b.c] = 1, [2]", {"c": [2]}),
        ("a?.b.c += 1", {"c": 6}),
        ("a?.b.c: int = 1", {"c": 1}),
        ("(a?.b.c) ??= 1", {"c": 5}),
        ("a?.b.__dict__['d'] = a?.b.c", {"c": 5, "d": 5}),
        ("for a?.b.c in 1, 2: pass", {"c": 2}),
        ("with memoryview(b'') as a?.b.c: a.b.c = len(a.b.c)", {"c": 0}),
        ("del a?.b.c", {}),
    ],
)
def test_a_target_may_begin_with_a_maybe(source, after):
    b = SimpleNamespace(c=5)
    run(maybe, source, a=SimpleNamespace(b=b))
    assert vars(b) == after
    with pytest.raises((AttributeError, TypeError), match="NoneType"):
        run(maybe, source, a=None)


@pytest.mark.parametrize("link", ["?.missing", "?.real.missing()", "?.conjugate(1)"])
def test_a_traceback_shows_the_line_of_the_link(link):
    with pytest.raises((AttributeError, TypeError)) as caught:
        run(maybe, f"x = (1\n  ?.real\n  {link}\n  .c\n  .d)")
    assert traceback.extract_tb(caught.tb)[-1].lineno == 3


def test_blocks_anywhere():
    source = '''
        double = def(x: int = 1) -> int:
            """Twice."""
            return 2 * x  # kept
        (a, b) = 1, 2
        ordered = sorted([1, 2, 3], key=def(x):
            if x == 2:
                return 0
            return x
        )
        table = {
            "curried": def(x):
                return def(y):
                    return x + y
            ,
            "lazy": def():
                yield from map(def(x):
                    return -x
                , [1,
            2])
        }
        adders = [def(x, n=n):
            return x + n
        for n in (1, 2)]
        class A:
            method = staticmethod(async def():
                return 7)
    '''
    names = run(blocks, source)
    assert (names["double"](), names["double"].__doc__, names["b"]) == (2, "Twice.", 2)
    assert names["ordered"] == [2, 1, 3] and names["adders"][1](1) == 3
    assert names["table"]["curried"](1)(2) == 3 and list(names["table"]["lazy"]()) == [-1, -2]
    assert asyncio.run(names["A"].method()) == 7
    assert not [name for name in (*names, *vars(names["A"])) if "_trail_" in name]
    assert blocks.translate(dedent(source)).count("# kept") == 1


@pytest.mark.parametrize(
    "source",
    [
        "f = def():\n    pass\n, 2",
        "f = def():\n    pass  # no more\n; g = 2",
        "if def():\n    pass\n: pass",
        "with def():\n    pass\nas f: pass",
    ],
)
def test_only_brackets_let_a_line_go_on_after_a_block(source):
    with pytest.raises(SyntaxError, match="put brackets around") as caught:
        blocks.translate(source)
    assert (caught.value.lineno, caught.value.offset) == (3, 1)


def test_a_block_reads_as_if_written():
    assert blocks.translate("run(1, def():\n    pass\n)\n") == dedent("""\
        def _trail_anonymous_1():
            pass
        run(1, _trail_anonymous_1
        )
        del _trail_anonymous_1
        """)


def test_the_three_together():
    source = "result = None ?? [1] |> (def(xs):\n    return xs?[0] |> str\n)"
    assert run(maybe + blocks + pipe, source)["result"] == "1"
