"""`hoist`: a program does the same whichever of its expressions are computed by statements."""

import doctest
import importlib
import inspect
import random
import re
import sys
import traceback
from pathlib import Path
from textwrap import dedent
from types import ModuleType

import pytest

from trail import Langlet, fresh, hoist, quote
from trail.langlet.syntax.binding import OPERATIONS
from trail.langlet.syntax.name_uses import COMPREHENSIONS, Use, is_target, labels_of, use_of

PROGRAM = Path(__file__).with_name("hoisted_program.txt").read_text()
LOGIC = ("conjunction", "disjunction", "inversion", "comparison", "conditional_expression", "group")
EXPRESSIONS = [
    *OPERATIONS,
    *COMPREHENSIONS,
    *("NAME", "NUMBER", "STRING", "fstring", "strings", "star_expressions"),
    *("call", "attributeref", "subscription", "group", "tuple", "list", "set", "dict"),
]


def can_be_hoisted(node):
    """Whether `t = node` and then `t` means the same, and stands where `hoist` is allowed."""
    parent = node.parent
    if is_target(node) or parent.kind in ("strings", "import_from", "dotted_name"):
        return False
    if node.kind == "NAME" and (use_of(node) is not Use.READ or node.text == "super"):
        return False
    if parent.kind == "expression_stmt" and node.kind in ("STRING", "strings"):
        return False
    is_tested = labels_of(node) & {"test", "tests", "guard"} or parent.kind in LOGIC
    if is_tested and node.kind in LOGIC and "Spy" in node.text:
        return False  # `t = a or b; if t:` asks for the truth of `a` twice
    while node.kind != "block" and node.parent:
        if labels_of(node) & {"annotation", "returns", "pattern"}:
            return False
        node = node.parent
    return True


def hoisting(share, seed):
    langlet, chance = Langlet("hoisting"), random.Random(seed)

    @langlet.transform(*EXPRESSIONS)
    def some(node):
        if chance.random() < share and can_be_hoisted(node):
            t = fresh()
            return hoist(quote("$t = $node", t=t, node=node), t)

    return langlet


def observed(code):
    events = []
    module = sys.modules["program"] = ModuleType("program")
    module.log = lambda *values: events.append(re.sub(" at 0x\\w+", "", repr(values)))
    try:
        exec(code, vars(module))
    finally:
        del sys.modules["program"]
    return events, sorted(vars(module))


@pytest.mark.parametrize(("share", "seed"), [(1, 0), (0.5, 1), *((0.12, n) for n in range(6))])
def test_every_context(share, seed):
    code = hoisting(share, seed).compile(PROGRAM)
    assert observed(code) == observed(compile(PROGRAM, "program", "exec", dont_inherit=True))


@pytest.mark.parametrize("name", ["difflib", "statistics"])
def test_the_standard_library_passes_its_doctests(name, monkeypatch):
    original = importlib.import_module(name)
    monkeypatch.setitem(sys.modules, name, module := ModuleType(name))
    translation = hoisting(0.1, 0).translation(inspect.getsource(original), original.__file__)
    assert translation.text.count("del _trail_") > 100
    exec(translation.code(), vars(module))
    failed, attempted = doctest.testmod(module)
    assert not failed and attempted > 50
    assert not [each for each in vars(module) if "_trail_" in each]


do = Langlet(
    "do",
    grammar="atom: ... | 'do' '(' INDENT body=statement+ DEDENT 'then' value=expression ')' -> do",
)
do.transform("do")(lambda node: hoist(node["body"], node["value"]))


def run(source, langlet=do):
    namespace = {}
    exec(langlet.compile(dedent(source), "example"), namespace)
    return namespace


def test_statements_can_leave_their_function_or_loop():
    source = """
        def first(items):
            for item in items:
                found = [do(if not item: continue
                            if item < 0: break
                         then item), do(return item then 0)]
            return (lambda: do(return "none" then 0))()
    """
    first = run(source)["first"]
    assert (first([0, 2]), first([0, -1, 2])) == (2, "none")


def test_statements_in_a_comprehension_bind_as_the_walrus_does():
    source = """
        def f():
            count = 0
            return [do(count += 1; k *= 2 then k) for k in (1, 2)], count, "k" in locals()
        both = [do(last = k then k) for k in (1, 2)]
    """
    namespace = run(source)
    assert namespace["f"]() == ([2, 4], 2, False) and namespace["last"] == 2


def test_super_in_a_comprehension():
    source = """
        class A(int):
            def f(self):
                return [do(pass then super().__neg__()) for _ in "a"]
    """
    assert run(source)["A"](1).f() == [-1]


def test_unpacking_in_a_comprehension():
    source = """
        a, b = [*do(pass then x) for x in ("ab", "c")], {*do(pass then x) for x in ("ab", "b")}
        c, d = {**do(pass then {x: 1}) for x in "ab"}, list(*do(pass then x) for x in ("ab", "c"))
    """
    namespace = run(source)
    assert [namespace[name] for name in "abcd"] == [[*"abc"], {*"ab"}, {"a": 1, "b": 1}, [*"abc"]]


def test_temporaries_are_gone_before_the_body_is_run():
    source = """
        def f(a):
            if a + 1:
                while a + 1:
                    with open(__import__("os").devnull) as b:
                        c = sorted(locals.__call__())
                        return c
    """
    langlet = Langlet("sums")
    langlet.transform("sum", "STRING")(lambda n: hoist(quote("$t = $n", t=(t := fresh()), n=n), t))
    assert run(source, langlet)["f"](1) == ["a", "b"]


@pytest.mark.parametrize("value", ["[$t for _ in 'a'][0]", "(lambda: $t)()"])
@pytest.mark.parametrize("place", ["x = 1", "class A:\n  x = 1\nx = A.x"])
def test_a_temporary_can_be_read_in_a_scope_inside(value, place):
    langlet = Langlet("ones")
    langlet.transform("NUMBER")(lambda n: hoist(f"{(t := fresh())} = 7", quote(value, t=t)))
    assert run(place, langlet)["x"] == 7


def test_a_temporary_may_be_left_unbound():
    langlet = Langlet("ones")
    langlet.transform("NUMBER")(lambda node: hoist(f"for {fresh()} in (): pass", node))
    assert run("x = 1", langlet).keys() == {"__builtins__", "x"}


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("x: @ = 1", "in an annotation"),
        ("def f(a: [@]): pass", "in an annotation"),
        ("def f() -> @: pass", "in an annotation"),
        ("type A = @", "lazily"),
        ("class A[T](@): pass", "type parameters"),
        ("try: pass\nexcept* @: pass", r"except\*"),
        ("for a in b:\n while do(break then 1): pass", "test of a loop"),
        ("for a in b: [do(continue then 1) for c in a]", "'continue'"),
        ("def f(): [do(return 1 then 1) for c in a]", "'return'"),
        ("def f(): [do(yield 1 then 1) for c in a]", "'yield'"),
    ],
)
def test_what_cannot_be_hoisted_is_refused_at_the_node(source, reason):
    source = source.replace("@", "do(pass then 1)")
    with pytest.raises(SyntaxError, match=reason) as caught:
        do.translate(source, "example")
    error = caught.value
    assert error.filename == "example" and error.text == source.split("\n")[error.lineno - 1]
    assert error.text[error.offset - 1 :].startswith("do(")


def test_a_target_cannot_be_hoisted():
    langlet = Langlet("attributes")
    langlet.transform("attributeref")(lambda node: hoist("pass", node))
    with pytest.raises(SyntaxError, match="1:4: this expression cannot be assigned to"):
        langlet.translate("a, b.c = d")


def test_tracebacks_point_at_the_users_text():
    source = "x = [\n  1,\n  do(y = 0\n     y // y\n   then y) for _ in 'a']".replace(
        "  1,\n", "\n"
    )
    with pytest.raises(ZeroDivisionError) as caught:
        run(source)
    frame = traceback.extract_tb(caught.tb)[-1]
    assert (frame.lineno, frame.colno, frame.end_colno) == (4, 5, 11)


def test_a_translation_reads_as_if_written():
    source = "while f(a, do(b = 1 then b)):  # why\n    c()\n"
    assert do.translate(source) == dedent("""\
        while True:
            _trail_value_1 = f
            _trail_value_2 = a
            b = 1
            if not _trail_value_1(_trail_value_2, b):  # why
                del _trail_value_1, _trail_value_2
                break
            del _trail_value_1, _trail_value_2
            c()
        """)


def test_depth_takes_no_python_stack():
    assert do.translate("x = do(pass then 0)" + " + 1" * 1200).endswith(" + 1\n")
