"""Patterns find what their text says, in any grammar."""

import ast
import pickle
from pathlib import Path

import pytest

import trail

SAMPLES = Path(__file__).parents[3] / "grammars" / "samples"


def found(parser, pattern, text, **options):
    matches = parser.pattern(pattern, **options).find_all(parser.parse(text))
    return [match.node.text.strip() for match in matches]


@pytest.mark.parametrize(
    ("language", "pattern", "text", "wanted"),
    [
        ("python", "f($x)", "f(a); f(a, b); f(); g(a); f((a, b))", ["f(a)", "f((a, b))"]),
        ("python", "f($x, $y)", "f(a,  # c\n b); f(a, b, c)", ["f(a,  # c\n b)"]),
        ("python", "f($$$)", "f(); f(f(1), 2)(3)", ["f()", "f(f(1), 2)", "f(1)"]),
        ("python", "f($$$, 1, $$$)", "f(0, 1, 2); f(0, 2); f(g(0, 1, 2))", ["f(0, 1, 2)"]),
        ("python", "$a * 2", "x + y * 2; (x + y) * 2", ["y * 2", "(x + y) * 2"]),
        ("python", "$a == $a", "f( x ) == f(x); a == b; 'a b' == 'ab'", ["f( x ) == f(x)"]),
        ("python", "$_ == $_", "a == b", ["a == b"]),
        ("python", "a $op b", "a + b; a is not b; a = b; a + c", ["a + b", "a is not b", "a = b"]),
        ("python", "$a - $b", "def f(): return -1\nx - 1", ["x - 1"]),
        ("python", "$f($x)", "not (a); g(a); True(b)", ["g(a)", "True(b)"]),
        ("python", "$x = None", "x = None; f(y=None)", ["x = None"]),
        ("python", "$a as $b", "import x as y", ["x as y"]),
        ("python", "not $x", "not(a); notx", ["not(a)"]),
        ("python", "notx", "not x; notx", ["notx"]),
        ("python", "return", "def f():\n  return\n  return 1", ["return"]),
        ("python", "return $x", "def f():\n  return\n  x\n  return y", ["return y"]),
        ("python", 'f"{$a} {$b}"', 'f"{x} {y}"; f"{x}{y}"; f"{x}  {y}"', ['f"{x} {y}"']),
        ("python", "'$$x'", "'$x'; 'x'", ["'$x'"]),
        ("python", "f(\n  $x,  # why\n  1\n)", "f(a, 1)", ["f(a, 1)"]),
        ("python", "if $c: $$$b", "if a:\n  b\n  c\nif d: e\nelse: f", ["if a:\n  b\n  c"]),
        ("python", "if $c:\n  return $x", "if a: return b", ["if a: return b"]),
        ("python", "if $c:\n  $x\n  y", "if a:\n x\n y\nif b:\n x\ny", ["if a:\n x\n y"]),
        ("python", "if a:\n if b: $x\nelse: $y", "if a:\n if b: 1\n else: 2", []),
        ("python", "$$$\nf()\n$$$", "x = f()", ["f()"]),
        ("java", "$o.add($x);", "class A { void f() { a.add(1); a.add(1, 2); } }", ["a.add(1);"]),
        ("java", "$t x = $v;", "class A { int x = 1; void f() { B<C> x = 2; } }", 2),
        ("java", "--$x", "class A { int a = - -b, c = --d; }", ["--d"]),
        ("java", "for ($$$) $s", "class A { { for (int i; ; ) f(); for (;;) {} } }", 2),
        ("json", "{$k: [$$$]}", '[{"a": []}, {"b": 1}]', ['{"a": []}']),
        ("calc", "$a $op $a", "(x + x) * (y ^ y)", ["x + x", "y ^ y"]),
        ("markup", "<$t>$$$</$t>", "<a><b>x</b><c/></a>", ["<a><b>x</b><c/></a>", "<b>x</b>"]),
        ("lark", "$a + $b", "x = a - b\ny = a + b\n", ["a + b"]),
        ("lark", "$a * 2", "x = (a + b) * 2\n", ["(a + b) * 2"]),
        ("lark", "$a * $a", "x = (a+b) * (a-b)\nx = (a+b) * (a + b)\n", ["(a+b) * (a + b)"]),
        ("lark", "f($x, $$$)", "x = f(a, b, c)\nx = f(a)\n", ["f(a, b, c)"]),
        ("lark", "f($x, $y)", "x = f(a, b, c)\nx = f(a, b)\n", ["f(a, b)"]),
        ("lark", "print $$x", "PRINT $x\nprint x\n", ["PRINT $x"]),
        ("antlr", "select $$$ from t", "SELECT a, b FROM t; select a from T;", 1),
        ("antlr", "f($x)", "select f(/* c */ 1 + 2), f(1, 2) from t;", ["f(/* c */ 1 + 2)"]),
        ("antlr", "$a * $b + 1", "select a * b + 1, a * (b + 1) from t;", ["a * b + 1"]),
        ("csv", "a,$x", "a,b\r\nb,a\na,b,c\n", ["a,b"]),
    ],
)
def test_what_is_found(parsers, language, pattern, text, wanted):
    texts = found(parsers[language], pattern, text)
    assert (len(texts) if isinstance(wanted, int) else texts) == wanted


def test_holes_give_the_trees_own_nodes(parsers):
    for language, text in ("python", "x = f(a + 1, b, c)"), ("lark", "x = f(a + 1, b, c)\n"):
        tree = parsers[language].parse(text)
        (match,) = parsers[language].pattern("f($first, $$$rest)").find_all(tree)
        assert (match.node.kind, match["first"].kind) == ("call", "sum")
        assert match.node.parent.store is tree.store
        assert [node.text for node in match["rest"] if node.text != ","] == ["b", "c"]
        with pytest.raises(KeyError, match="other"):
            match["other"]


def test_a_run_gives_the_items_of_a_list_or_a_block(parsers):
    python = parsers["python"]
    tree = python.parse("def f(a, b):\n    x\n    y\n")
    (match,) = python.pattern("def f($$$p): $$$body").find_all(tree)
    assert [node.text for node in match["p"]] == ["a", ",", "b"]
    assert [node.text for node in match["body"]] == ["x\n", "y\n"]


def test_kinds_and_a_start_rule_narrow_a_pattern(parsers):
    python, text = parsers["python"], "f(a); f(1); f(g(b)); f(1, k=2); k = 3"
    assert found(python, "f($x)", text, kinds={"x": ["NUMBER", "call"]}) == ["f(1)", "f(g(b))"]
    assert found(python, "f($$$x)", text, kinds={"x": "NAME"}) == ["f(a)"]
    assert found(python, "f($x)", text, kinds={"x": "arguments"}) == ["f(1, k=2)"]
    assert found(python, "k=$v", text, start="keyword_argument") == ["k=2"]
    assert found(python, "$x", text, kinds={"x": "NUMBER"}) == ["1", "1", "2", "3"]


def test_a_search_keeps_to_its_node_and_goes_past_errors(parsers):
    for language in "python", "lark":
        parser = parsers[language]
        tree = parser.parse("x = f(1)\ny = = 2\nz = f(3)\n", recover=True)
        pattern = parser.pattern("f($x)")
        assert [match["x"].text for match in pattern.find_all(tree)] == ["1", "3"]
        assert [match["x"].text for match in pattern.find_all(tree[0])] == ["1"]


def test_patterns_and_trees_pickle(parsers):
    lark = parsers["lark"]
    pattern, tree = pickle.loads(pickle.dumps((lark.pattern("$a + $b"), lark.parse("x = 1+2\n"))))
    assert [match["b"].text for match in pattern.find_all(tree)] == ["2"]


@pytest.mark.parametrize(
    ("pattern", "options", "error", "message"),
    [
        ("f($x", {}, trail.ParseError, "only part of"),
        ("f($x))", {}, trail.ParseError, "<pattern>:1:6"),
        ("'$x'", {}, trail.ParseError, r"\$\$"),
        (" ", {}, trail.ParseError, "empty"),
        ("f($x, $$$x)", {}, trail.ParseError, "both"),
        ("f($x)", {"start": "lambdef"}, trail.ParseError, "lambdef"),
        ("f($x)", {"start": "cal"}, trail.GrammarError, "no rule"),
        ("f($x)", {"kinds": {"y": "NAME"}}, trail.GrammarError, "no hole 'y'"),
        ("f($x)", {"kinds": {"x": "NAM"}}, trail.GrammarError, "did you mean 'NAME'"),
    ],
)
def test_a_pattern_that_can_match_nothing_is_refused(parsers, pattern, options, error, message):
    with pytest.raises(error, match=message):
        parsers["python"].pattern(pattern, **options)


@pytest.mark.parametrize("name", ["python.py", "java.java", "json.json", "markup.xml"])
def test_a_node_is_found_by_its_own_text(parsers, name):
    parser = parsers[name.partition(".")[0]]
    tree = parser.parse((SAMPLES / name).read_text("utf-8"))
    nodes = {node.kind: node for node in tree.walk() if len(node) > 1 and "\n" not in node.text}
    for node in nodes.values():
        start = node.kind if node.kind in parser.grammar.rules else None
        matches = parser.pattern(node.text.replace("$", "$$"), start).find_all(tree)
        assert node.start in [match.node.start for match in matches], node


def test_it_agrees_with_pythons_own_tree(parsers):
    text = Path(ast.__file__).read_text("utf-8")
    calls = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)]
    wanted = sorted(call.lineno for call in calls if ast.unparse(call.func) == "isinstance")
    matches = (
        parsers["python"].pattern("isinstance($x, $t)").find_all(parsers["python"].parse(text))
    )
    assert [match.node.line for match in matches] == wanted
