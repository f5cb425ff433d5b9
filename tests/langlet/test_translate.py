"""Transforms and templates: what the translation says, and that it means the same."""

import ast
import collections
import http
import itertools
import math
import sys
from textwrap import dedent

import pytest

import trail
from langlets import gallery, pipe, zero
from trail import Langlet, fresh, quote

toy = Langlet(
    "toy",
    grammar="""
    simple_stmt: ... | 'swap' left=single_target ',' right=single_target -> swap
        | 'skip' NAME -> skip
    compound_stmt: ... | 'unless' test=expression ':' body=block [orelse=else_block] -> unless
    atom: ... | '«' value=(star_expressions | assignment_expression) '»' -> bare
        | 'twice' '!' '(' value=star_expressions ')' -> twice
        | '?' NAME -> untransformed
    """,
)


@toy.transform
def swap(node):
    return quote("$t = $a\n$a = $b\n$b = $t", t=fresh("old"), a=node["left"], b=node["right"])


@toy.transform
def skip(node):
    return []


@toy.transform
def unless(node):
    parts = {label: node[label] for label in ("test", "body", "orelse")}
    return quote("if not $test: $body\n$orelse", **parts)


@toy.transform
def bare(node):
    return node["value"]


@toy.transform
def twice(node):
    return quote("$value * 2", value=node["value"])


def run(langlet, source):
    namespace = {}
    exec(langlet.compile(dedent(source)), namespace)
    return namespace


def replacing(kind, transform):
    langlet = Langlet("test")
    langlet.transform(kind)(transform)
    return langlet


def test_the_repeat_example():
    repeat = Langlet(
        "repeat",
        suffix=".rpy",
        grammar="""
        compound_stmt: ... | repeat_stmt
        repeat_stmt: 'repeat' ':' body=block 'until' test=expression NEWLINE
    """,
    )

    @repeat.transform
    def repeat_stmt(node):
        return quote(
            """
            while True:
                $body
                if $test:
                    break
        """,
            body=node["body"],
            test=node["test"],
        )

    source = "repeat = until = 0\nrepeat:\n  repeat += 1\nuntil repeat > 2"
    assert repeat.translate(source) == (
        "repeat = until = 0\nwhile True:\n    repeat += 1\n    if repeat > 2:\n        break\n"
    )
    assert run(repeat, source)["repeat"] == 3


@pytest.mark.parametrize("langlet", [zero, gallery, toy])
def test_plain_python_is_left_alone(langlet):
    source = '# a\n\ndef f(x):\n\t"""b\n c"""\n\treturn (x +  # d\n  1) \\\n + 2\n\n# e\n'
    assert langlet.translate(source) == source
    assert langlet.translate("") == ""


@pytest.mark.parametrize("indent", ["  ", "    ", "\t"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_nested_transforms_keep_multi_line_strings(indent, newline):
    source = (
        "def f(n=0):\n>repeat:\n>>repeat:\n>>>n += 1\n>>>s = '''a\n  b\n\n c''' f'''\n {n}'''\n"
        ">>until n % 2 == 0\n>until (n ==\n4)\n>return s\n"
    )
    namespace = {}
    exec(gallery.compile(source.replace(">", indent).replace("\n", newline)), namespace)
    assert namespace["f"]() == "a\n  b\n\n c\n 4"


def test_a_templates_own_multi_line_string_is_not_indented():
    langlet = replacing("pass_stmt", lambda node: quote("x = '''a\n b'''\ny = [\n 1]"))
    assert run(langlet, "if 1:\n    if 2: pass")["x"] == "a\n b"


EXPRESSIONS = (
    "a, b; x := a; a if b else c; lambda: a; a or b; not a; a < b; a | b; a - b; a * b; -a; "
    "a ** b; await a; a.b; 1; {a}; {a} | b"
)
PLACES = (
    "y = @; f(@); @.x; @[0]; z[@]; @ ** y; y ** @; -@; y * @; @ - y; y - @; @ < y; not @; y and @; "
    "@ if y else z; y if @ else z; y if z else @; lambda: @; [*@]; {**@}; {@: y}; await @; "
    "[y for y in @ if @]; f'{@}'; f'{@ | y}'; f'{y, @}'; assert @; y = z, @; if @: pass"
)


def test_precedence_is_kept_wherever_an_expression_lands():
    for expression, place in itertools.product(EXPRESSIONS.split("; "), PLACES.split("; ")):
        wanted = ast.dump(ast.parse(place.replace("@", f"({expression})")))
        as_result = toy.translate(place.replace("@", f"«{expression}»"))
        assert ast.dump(ast.parse(as_result)) == wanted, as_result
        if ":=" not in expression:
            template = place.replace("@", "$x")
            langlet = replacing("return_stmt", lambda node, t=template: quote(t, x=node["value"]))
            in_hole = langlet.translate(f"return {expression}")
            assert ast.dump(ast.parse(in_hole)) == wanted, in_hole


@pytest.mark.parametrize(
    ("source", "translation"),
    [
        ("y = twice!(a + b)", "y = (a + b) * 2"),
        ("y = twice!(twice!(a * b)) + 1", "y = a * b * 2 * 2 + 1"),
        ("y = 1 / twice!(a)", "y = 1 / (a * 2)"),
        ("y = twice!(a\n  .b)", "y = (a\n  .b) * 2"),
        ("y = not«a»or b", "y = not a or b"),
        ("unless a or b: c", "if not (a or b):\n    c"),
        ("unless a:\n  b\nelse:\n  c", "if not a:\n    b\nelse:\n  c"),
        ("if a: skip b", "if a:\n    pass"),
    ],
)
def test_translations_read_as_if_written(source, translation):
    assert toy.translate(source) == translation + "\n"


def test_several_statements_can_replace_one_of_a_line():
    namespace = run(toy, "a, b = 1, 2\nif a: c = a; swap a, b; d = a\nif not a: swap a, b")
    assert [namespace[name] for name in "abcd"] == [2, 1, 1, 2]


def test_fresh_names_avoid_the_source_and_each_other():
    first = toy.translate("swap a, b").split()[0]
    namespace = run(toy, f"{first}, a, b = 0, 1, 2\nswap a, b\nswap a, b")
    assert namespace[first] == 0
    assert len([name for name in namespace if name.startswith("_trail")]) == 3
    with pytest.raises(trail.Error, match="inside a transform"):
        fresh()


def test_every_comment_is_kept_beside_its_code():
    source = """\
        repeat:  # head
            # first
            a()  # call
            # last
        until b  # test
        # after
        y = (x  # value
             # between
             |> f)
        """
    assert (gallery + pipe).translate(dedent(source)) == dedent("""\
        while True:  # head
            # first
            a()  # call
            # last
            if b:  # test
                break
        # after
        # between
        y = (f(x))  # value
        """)


def test_values_of_every_sort():
    def transform(node):
        return quote(
            "x = $make([$items], n=$n)$nothing, '$$', ${name}_b\n$lines",
            make=collections.OrderedDict.fromkeys,
            items=["a + 1", quote("b"), 2],
            n=-1,
            nothing=None,
            name="a",
            lines=[quote("$module.f()", module=collections.abc), "g()"],
        )

    source = '"Doc."\nfrom __future__ import annotations\npass\n'
    assert replacing("pass_stmt", transform).translate(source) == dedent("""\
        "Doc."
        from __future__ import annotations
        from collections import OrderedDict as _trail_collections__OrderedDict
        import collections.abc as _trail_collections__abc
        x = _trail_collections__OrderedDict.fromkeys([a + 1, b, 2], n=-1), '$', a_b
        _trail_collections__abc.f()
        g()
        """)


def test_a_node_can_be_wrapped_or_declined():
    langlet = replacing(
        "call", lambda n: None if n["function"].text == "g" else quote("t($n)", n=n)
    )
    assert langlet.translate("f(g(h(1, 2)))") == "t(f(g(t(h(1, 2)))))\n"


def test_a_whole_statements_value_keeps_its_precedence_when_spliced():
    doubled = replacing("expression_stmt", lambda node: quote("2 * $x", x=node["value"]))
    assert (doubled + toy).translate("twice!(a)") == "2 * (a * 2)\n"


def test_a_generator_that_is_the_only_argument_keeps_the_calls_brackets():
    langlet = replacing("genexp", lambda node: quote("list($node)", node=node))
    assert run(langlet, "n = len(x for x in 'ab')")["n"] == 2


def test_tokens_and_rules_can_be_replaced():
    langlet = Langlet(
        "odd",
        grammar="""
        NUMBER: ... | /[0-9]+k/
        while_stmt: 'whilst' test=expression ':' body=block
        %ignore '/*' ANY* '*/'
        """,
    )
    langlet.transform("NUMBER")(lambda token: token.text.replace("k", "000"))
    langlet.transform("'whilst'")(lambda token: "while")
    assert run(langlet, "/* a */\nx = 2k\nwhilst x > /* b\n */ 1k: x -= 1")["x"] == 1000
    with pytest.raises(SyntaxError):
        langlet.parse("while x: pass")


def test_nesting_takes_no_python_stack():
    assert pipe.translate("x" + " |> f" * 1500) == "f(" * 1500 + "x" + ")" * 1500 + "\n"


def test_a_sum_has_both_syntaxes_and_both_transforms():
    both = gallery + pipe + gallery
    assert run(both, "repeat: x = 10.0.0.1 |> str\nuntil x |> len")["x"] == "10.0.0.1"
    assert both.suffixes == (".gallery", ".pipe")
    first, second = (replacing("NUMBER", lambda n, f=f: quote(f"{f}($n)", n=n)) for f in "fg")
    assert (first + second).translate("1") == "f(g(1))\n"


def test_a_sum_says_when_both_replace_a_rule():
    first = Langlet("first", grammar="pass_stmt: 'nop'")
    second = Langlet("second", grammar="pass_stmt: 'idle'")
    with pytest.raises(trail.GrammarError, match="first and second both replace 'pass_stmt'"):
        first + second
    adding = Langlet("adding", grammar="pass_stmt: ... | 'rest'")
    for both in (first + adding, adding + first):
        assert len(list(both.parse("nop; rest; pass_").find_all("pass_stmt"))) == 2


@pytest.mark.parametrize(
    "source",
    [
        '"Doc."; from __future__ import annotations\npass',
        '"Doc."; from __future__ import annotations; y = 1; pass',
        '# Comment.\n\n"Doc."; pass',
    ],
)
def test_imports_go_after_a_preamble_that_shares_its_line(source):
    langlet, names = replacing("pass_stmt", lambda node: quote("x = $m", m=collections)), {}
    exec(langlet.compile(source), names)
    assert names["__doc__"] == "Doc." and names["x"] is collections


def test_a_mistake_in_the_grammar_is_placed_in_the_module():
    grammar = """
        atom: ... | misspelt
    """
    line = sys._getframe().f_lineno - 2
    with pytest.raises(trail.GrammarError) as caught:
        Langlet("late", grammar=grammar).parse("1")
    assert caught.value.place[:3] == (__file__, line, 20)


def test_defining_a_langlet_reads_nothing():
    langlet = Langlet("late", grammar="atom: ... | missing")
    with pytest.raises(trail.GrammarError, match="missing"):
        langlet.parse("1")


@pytest.mark.parametrize(
    ("kind", "transform", "complaint"),
    [
        ("pas_stmt", lambda node: "", "did you mean 'pass_stmt'"),
        ("pass_stmt", lambda node: quote("$x"), r"no value for \$x"),
        ("pass_stmt", lambda node: quote("if a:\n  $b", b=None), "nothing under 'if a:'"),
        ("pass_stmt", lambda node: object(), "cannot be put into code"),
        ("pass_stmt", lambda node: "a b", "<input>:2:1: the translation is not Python.*'a b'"),
    ],
)
def test_a_faulty_transform_is_explained(kind, transform, complaint):
    with pytest.raises(trail.Error, match=complaint):
        replacing(kind, transform).translate("\npass")


def test_a_missing_transform_is_named():
    with pytest.raises(SyntaxError, match="1:8: no transform turns this untransformed into"):
        toy.translate("unless ?y: pass")
    with pytest.raises(SyntaxError, match="1:1: no transform turns this simple_stmt into"):
        Langlet("bare", grammar="simple_stmt: ... | 'show' expression").translate("show x")


def test_a_multi_line_string_can_replace_one_of_several():
    langlet = replacing("STRING", lambda token: token.text.upper())
    assert run(langlet, "if 1:\n  x = 'a' '''b\n c'''")["x"] == "AB\n C"


def test_replaced_strings_over_several_lines_stay_one_expression():
    strings = replacing("STRING", lambda token: token.text.upper())
    groups = replacing("group", lambda node: node["value"])
    assert run(strings + groups, "x = ('a'\n'b')")["x"] == "AB"


def test_a_templates_comment_swallows_nothing():
    langlet = replacing("'None'", lambda token: quote("abs(-1)  # one"))
    assert run(langlet, "x = None + 1")["x"] == 2
    assert langlet.translate("None; y") == "abs(-1)  # one\ny\n"


def _value(langlet, expression):
    namespace = {}
    exec(langlet.compile(f"value = {expression}"), namespace)
    return namespace["value"]


def _spliced(template, **values):
    langlet = Langlet("dollar", grammar="atom: ... | '$' -> dollar")
    langlet.transform("dollar")(lambda node: quote(template, **values))
    return _value(langlet, "$")


@pytest.mark.parametrize(("opening", "closing"), [("?[", "]"), ("${", "}"), ("[|", "|]"), "⟦⟧"])
def test_new_brackets_suspend_the_layout(opening, closing):
    bars = Langlet("bars", grammar=f"atom: ... | '{opening}' value=expression '{closing}' -> bars")
    bars.transform("bars")(lambda node: quote("abs($value)", value=node["value"]))
    assert _value(bars, f"[{opening}-1{closing},\n 2]") == [1, 2]
    assert _value(bars + pipe, f"{opening}1 -\n 3\n{closing} |> str") == "2"


def test_brackets_around_statements_keep_the_layout():
    braces = Langlet("braces", grammar="compound_stmt: ... | '@{' block '}' NEWLINE")
    assert braces.parse("@{\n    pass\n}\n")


@pytest.mark.parametrize(
    ("string", "printed"),
    [
        ("f'{1 |> str=}'", "1 |> str='1'"),
        ("f'a{ {1} |> len = :>{2 |> abs}}b'", "a {1} |> len =  1b"),
        ("f'{{{1 |> str=!s}'", "{1 |> str=1"),
        ("""f'{"a" |> len, 2=}'""", '"a" |> len, 2=(1, 2)'),
        ("f'''{1\n  |> str=}'''", "1\n  |> str='1'"),
    ],
)
def test_a_debug_field_prints_what_was_written(string, printed):
    assert _value(pipe, string) == printed


def test_a_debug_field_is_not_reindented():
    namespace = {}
    exec(toy.compile("unless 0:\n  value = f'''{1 +\n  2=}'''"), namespace)
    assert namespace["value"] == "1 +\n  2=3"


@pytest.mark.parametrize("nothing", [None, []])
def test_an_absent_item_takes_its_comma_along(nothing):
    assert _spliced("[$a, 1, $a, $a, 2, $a]", a=nothing) == [1, 2]
    assert _spliced("($a,)", a=nothing) == ()
    assert _spliced("[\n    $a,\n    1$a,\n    2\n]", a=nothing) == [1, 2]
    assert _spliced("(lambda $a, x: x)(3)", a=nothing) == 3


def test_every_number_has_a_literal():
    numbers = [math.inf, -math.inf, math.nan, http.HTTPStatus.OK, True, b"inf"]
    assert repr(_spliced("[$a]", a=numbers)) == "[inf, -inf, nan, 200, True, b'inf']"
