"""Bad Lark grammars get an error that names the place and the cause."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import trail


@pytest.mark.parametrize(
    ("grammar", "line", "column", "cause"),
    [
        ('start: "a"\n  "b"', 2, 2, "expected"),
        ("start: \u201ca\u201d", 1, 7, "curly quote"),
        ('start: nmae\nname: "a"', 1, 7, "did you mean 'name'"),
        ("start: ANY", 1, 7, "undefined name 'ANY'"),
        ('start: "a"\nstart: "b"', 2, 0, "already defined"),
        ('start: INT\nINT: "1"\n%import common.INT', 2, 0, "already defined"),
        ('start: ""', 1, 7, "empty string"),
        ("start: A\nA:", 2, 0, "cannot be empty"),
        (r'start: "\x4"', 1, 7, "escape"),
        (r'start: "\U00110000"', 1, 7, "escape"),
        ("start: /a/l", 1, 7, "flag l"),
        ("start: /a\nb/", 1, 7, "flag x"),
        ("start: /(a/", 1, 7, "bad pattern"),
        ('start: "a".."yz"', 1, 12, "one character"),
        ('start: "z".."a"', 1, 7, "backwards"),
        ('start: "a"~3..2', 1, 7, "3..2"),
        ('start.12345678901: "a"', 1, 6, "digits"),
        ('start: _a\n?_a: "a"', 2, 1, "marked with ?"),
        ('start: _a\n_a: "a" -> b', 2, 8, "alias"),
        ('start: ("a" -> b)', 1, 12, "alias"),
        ('start: A\nA: "a" -> b', 2, 7, "alias"),
        ("start: A\nA: start", 2, 3, "a rule"),
        ("start: A\nA: B\n%declare B", 2, 3, "only declared"),
        ('start: A\nA: "a" A?', 2, 0, "A -> A"),
        ("start: a\n%declare a", 1, 7, "declared"),
        ('start: "a"\n%ignore B', 2, 8, "undefined name 'B'"),
        ('%override start: "a"', 1, 10, "earlier definition"),
        ('%extend start: "a"', 1, 8, "earlier definition"),
        ('start: "a"\n%extend start{x}: x', 2, 8, "parameters"),
        ("start: t\nt{x}: x", 1, 7, "needs arguments"),
        ('start: t{"a", "b"}\nt{x}: x', 1, 7, "takes 1"),
        ('start: t{"a"}\nt: "b"', 1, 7, "not a template"),
        ("t{x, x}: x", 1, 0, "two parameters"),
        ("%import common", 1, 0, "common.NAME"),
        ("%import .nowhere.A", 1, 0, "cannot find nowhere.lark"),
        ("start: NUMBRE\n%import common.NUMBRE", 2, 0, "common defines no NUMBRE"),
        ("start: N\n%import common.NUMBRE -> N", 2, 0, "common defines no NUMBRE"),
        ("start: 'a'", 1, 7, "double quotes"),
        ('start: "a', 1, 7, "never closed"),
        ('Start: "a"', 1, 1, "all lower case"),
        ('start: a\n?myRule: "a"', 2, 3, "all lower case"),
    ],
)
def test_a_mistake_is_named(grammar, line, column, cause):
    with pytest.raises(trail.GrammarError) as caught:
        trail.compile(grammar, "lark")
    assert cause in caught.value.message
    assert (caught.value.place.line, caught.value.place.column) == (line, column)


DOUBLING = "".join(f"T{n}: T{n + 1} T{n + 1}\n" for n in range(60))
RUNAWAYS = {
    "brackets": ("start: " + "[" * 2000 + '"a"' + "]" * 2000, "grammar_nesting"),
    "a pattern's groups": ("start: /" + "(" * 2000 + "a" + ")" * 2000 + "/", "grammar_nesting"),
    "a template": ('start: t{"a"}\nt{x}: x | t{u{x}}\nu{x}: x', "grammar_nesting"),
    "a template's name": ('start: t{"a"}\nt{x}: x | t{u{x, x}}\nu{x, y}: x y', "grammar_size"),
    "terminals": (f'start: T0\n{DOUBLING}T60: "a"', "grammar_size"),
    "placeholders": ('start: ["b" ' + "(" * 9 + "/a/" + ")~40" * 9 + "]", "grammar_size"),
    "a count": ('start: "a"~999999999', "repeat_count"),
}


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_grammar_meets_a_limit(name):
    grammar, limit = RUNAWAYS[name]
    with pytest.raises(trail.LimitError) as caught:
        trail.compile(grammar, "lark")
    assert caught.value.limit == limit


def test_a_long_chain_of_terminals_needs_no_stack():
    chain = "".join(f'T{n}: "a" T{n + 1}\n' for n in range(1100))
    parser = trail.compile(f'start: T0\n{chain}T1100: "b"', "lark")
    assert parser.parse("a" * 1100 + "b")[0].kind == "T0"


PIECES = [
    *["\nstart:", "\na:", "\n?b.2:", "\n!_c:", "\nt{x}:", "\nA:", "\n_B.-1:", "\n%ignore"],
    *["\n%declare", "\n%extend a:", "\n%override A:", "\n%import common.INT"],
    *["a", "b", "_c", "x", "A", "_B", "INT", "t{a}", "t{t}", 'x{"a"}', '"a"', "/b*?/", '"a".."c"'],
    *["[a]", "(A |)", "[]", "|", "?", "*", "~2", "-> a"],
]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=10))
def test_any_text_gives_a_parser_or_trails_own_error(pieces):
    with contextlib.suppress(trail.Error):
        parser = trail.compile("start: " + " ".join(pieces), "lark")
        assert parser.parse("a").source == "a"
