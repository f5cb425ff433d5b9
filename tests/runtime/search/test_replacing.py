"""A replacement changes what it says, keeps the rest, and never changes a grouping."""

import pytest

import trail

IF_ELSE = "if $c:\n    $$$a\nelse:\n    $$$b"


def replaced(parser, pattern, template, text):
    return parser.pattern(pattern).replace(parser.parse(text), template)


@pytest.mark.parametrize(
    ("pattern", "template", "text", "wanted"),
    [
        ("f($x, $y)", "g($x, $y)", "f (a,  # c\r\n   b )", "g (a,  # c\r\n   b )"),
        ("f($x, $y)", "f($y, $x)", "f(a,b)  # c", "f(b,a)  # c"),
        ("f($x)", "g($x)", "f(f(f(1)))", "g(g(g(1)))"),
        ("f($x)", "$x + $x", "f(f(1))", "1 + 1 + (1 + 1)"),
        ("$a + $b", "add($a, $b)", "1 + 2 + 3", "add(add(1, 2), 3)"),
        ("$a + $b", "$a or $b", "x+y", "x or y"),
        ("f($x)", "$x * 2", "f(a + b); f(a * b); f(-a)", "(a + b) * 2; a * b * 2; -a * 2"),
        ("f($x)", "2 * $x", "f(not a); f(a * b)", "2 * (not a); 2 * (a * b)"),
        ("f($x)", "$x + 1", "2 * f(a * b); f(a).b", "2 * (a * b + 1); (a + 1).b"),
        ("f($x)", "$x", "f(a < b) < c; not f(a or b)", "(a < b) < c; not (a or b)"),
        ("f($x)", "$x", "y = f(a +\n      b)", "y = (a +\n      b)"),
        ("f($x)", "not $x", "f(a) + f(b)", "(not a) + (not b)"),
        ("f($x)", "type($x) is T", "f(a) == b", "(type(a) is T) == b"),
        ("y = $x", "f($x)", "y = a, b", "f((a, b))"),
        ("f($$$a)", "g(0, $$$a)", "f(); f(1, 2)", "g(0); g(0, 1, 2)"),
        ("f($$$a)", "g($$$a, 0)", "f(); f(1, 2)", "g(0); g(1, 2, 0)"),
        ("f($x)", "g('$x', '$$')", "f(a)", "g('a', '$')"),
        ("f($x)", "g('''a\nb''',\n  $x)", "if a:\n f(1)", "if a:\n g('''a\nb''',\n   1)"),
        ("f($x, $y)", "f('$x, $y')", "f(a,\n  b)", "f('a, b')"),
        ("self.$a", "self.old_$a", "self.x = 1", "self.old_x = 1"),
        ("f($x)", "", "if a:\n    f(1)\n    b\n", "if a:\n    b\n"),
        ("f($x)", "g()\nh($x)", "if a:\r\n\tf(1)\r\n", "if a:\r\n\tg()\r\n\th(1)\r\n"),
        ("f($x, $y)", "$x is $y", "if 1:\n  f(a, # c\n    b)", "if 1:\n  # c\n  a is b"),
        (
            "if True:\n    $$$body",
            "$$$body",
            "def f():\n  if True:\n    # one\n    a = '''\n    '''\n\n    b  # two\n  c\n",
            "def f():\n  # one\n  a = '''\n    '''\n\n  b  # two\n  c\n",
        ),
        (
            "while $c: $body",
            "with lock:\n    while $c:\n        $body",
            "while a:\n    b\n    if c:\n        d\n",
            "with lock:\n    while a:\n        b\n        if c:\n            d\n",
        ),
        (
            IF_ELSE,
            "if not $c:\n    $$$b\nelse:\n    $$$a",
            "if x or y:\n  # first\n  a  # A\nelse:\n  b\n  c  # C\n",
            "if not (x or y):\n  b\n  c  # C\nelse:\n  # first\n  a  # A\n",
        ),
    ],
)
def test_in_python(parsers, pattern, template, text, wanted):
    assert replaced(parsers["python"], pattern, template, text) == wanted


@pytest.mark.parametrize(
    ("language", "pattern", "template", "text", "wanted"),
    [
        ("lark", "f($x)", "$x * 2", "y = f(a + b) # c\n", "y = (a + b) * 2 # c\n"),
        ("lark", "f($$$a)", "g(0, $$$a)", "y = f(a, b)\n", "y = g(0, a, b)\n"),
        ("antlr", "f($x)", "$x * 2", "select f(a + b) from t;", "select (a + b) * 2 from t;"),
        ("java", "f($x)", "-$x", "class A { int a = f(-1); }", "class A { int a = -(-1); }"),
        ("java", "f();", "g(); h();", "class A { { f(); } }", "class A { { g(); h(); } }"),
        ("json", "[$x]", "$x", '{"a": [[1]]}', '{"a": 1}'),
    ],
)
def test_in_other_languages(parsers, language, pattern, template, text, wanted):
    assert replaced(parsers[language], pattern, template, text) == wanted


def test_the_grammars_own_brackets_are_used():
    grammar = "?s: s '+' p | p\n?p: p '*' a | a\n?a: A_CHAR | '@' s '@' -> marked"
    with_brackets = trail.compile(grammar.replace("'@' s '@' -> marked", "'<' s '>' | '!' a"))
    assert replaced(with_brackets, "!<$x>", "$x*c", "!<a+b>") == "<a+b>*c"
    without = trail.compile("t: '!' s\n?s: s '+' p | p\n?p: p '*' A_CHAR | A_CHAR")
    with pytest.raises(trail.TreeError, match=r"'a\+b' would not be read as one phrase"):
        replaced(without, "!$x", "!$x*c", "!a+b")


@pytest.mark.parametrize(
    ("language", "pattern", "template", "text", "message"),
    [
        ("python", "f($x)", "g($x", "\nf(1)", "<input>:2:1: .* would not parse"),
        ("python", "f($x)", "", "if a:\n  f(1)\n", "would not parse"),
        ("python", "f($x)", "$x # c", "f(1); g()", "one phrase"),
        ("python", "f($x)", "g($y)", "nothing", r"binds no \$y"),
        ("json", "1", "1, 2", '{"a": 1}', "would not parse"),
        ("java", "f();", "if (b) g();", "class A { { if (a) f(); else h(); } }", "one phrase"),
    ],
)
def test_a_bad_result_is_refused(parsers, language, pattern, template, text, message):
    with pytest.raises(trail.Error, match=message):
        replaced(parsers[language], pattern, template, text)


def test_a_function_gives_text_or_a_template_or_nothing(parsers):
    def change(match):
        if match["x"].kind == "NUMBER":
            return f"{match['x'].text} + len('$')"
        return None if match["x"].is_token else match.expand("-$x")

    text = "2 * f(1), f(a), f(a + f(b + c))"
    wanted = "2 * (1 + len('$')), f(a), -(a + -(b + c))"
    assert replaced(parsers["python"], "f($x)", change, text) == wanted


def test_a_source_may_keep_its_errors_but_gain_none(parsers):
    python = parsers["python"]
    tree = python.parse("x = = 1\nf(a + b)\n", recover=True)
    assert python.pattern("f($x)").replace(tree, "$x * 2") == "x = = 1\n(a + b) * 2\n"
    with pytest.raises(trail.TreeError):
        python.pattern("f($x)").replace(tree, "$x *")


def test_matches_nest_to_any_depth(parsers):
    text = "[" * 1500 + "1" + "]" * 1500
    wanted = "[0, " * 1500 + "1" + "]" * 1500
    assert replaced(parsers["json"], "[$x]", "[0, $x]", text) == wanted
