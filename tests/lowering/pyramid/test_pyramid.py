"""Which Pyramid forms need no sub-parse, and that the others stay linear and keep their trees."""

import itertools
from pathlib import Path

import pytest

import trail
from trail.lowering.core import Regular
from trail.lowering.passes import lower
from trail.lowering.paths import Paths
from trail.notations import load_grammar, read_grammar

BENCH = Path(__file__).parents[3] / "tools" / "bench" / "grammars"


def is_ordinary(grammar):
    terminals = lower(grammar, trail.Limits()).terminals.values()
    return all(isinstance(each.matcher, Regular) for each in terminals)


def accepts(parser, text):
    try:
        parser.parse(text)
    except trail.ParseError:
        return False
    return True


@pytest.mark.parametrize(
    "text",
    [
        "s: 'true' || 'try' s || '(' s*+ ')'",
        "s: N '=' N || N '(' ')'\nN: /[a-z]+/\n%ignore ' '",
        "s: <'(' list ')'> '!'\nlist: ['a' (',' 'a')*]",
        "s: '\"' (!'\"' ANY)*+ '\"'",
        "s: !'a' 'b'",
        "sum: term '+' sum || term\nterm: '(' sum ')' || 'n'",
        "s: _GAP?+ 'a'*+ _GAP?+ 'b'\n_GAP: ' '+\n%atomic _GAP",
        "s: '(' %required(s) ')' || 'x'",
        "s: T\nT: '<=' || '<' || '\"' ('\\\\' ANY || !'\"' ANY)*+ '\"'",
        "s: T\nT: '/*' (!'*/' ANY)*+ '*/'",
    ],
)
def test_forms_that_the_text_decides(text):
    assert is_ordinary(read_grammar(text))


@pytest.mark.parametrize("name", ["json_peg.g", "json.grammar"])
def test_json_needs_no_sub_parse(name):
    assert is_ordinary(load_grammar(BENCH / name))
    parser, oracle = trail.load(BENCH / name, engine="trace"), trail.load("json")
    good = ' {"a\\"\\u00e9" : [ 1, -0.5e+3 , true,null, [ ] ], "": {}} '
    assert len(list(parser.parse(good).find_all("array"))) == 2
    for cut in range(len(good)):
        text = good[:cut] + good[cut + 1 :]
        assert accepts(parser, text) == accepts(oracle, text), text


@pytest.mark.parametrize("end", ["ab", "aa", "aab", "aba", "abab", "aabaa"])
def test_up_to_a_delimiter(end):
    grammar = read_grammar(f"s: T ANY*\nT: (!'{end}' ANY)*+ '{end}'")
    assert is_ordinary(grammar)
    parser = trail.Parser(grammar)
    for text in map("".join, itertools.product("abc", repeat=4)):
        text += end * 2
        assert parser.parse(text)[0].end == text.index(end) + len(end)


@pytest.mark.parametrize("escaped", ["ANY", "/[bq]/", "/[abq]/", "/[aq]/", "/[ab]/"])
def test_a_string_body_with_escapes(escaped):
    body = f"'q' ('b' {escaped} || !'q' ANY)*+ 'q'"
    as_terminal = trail.compile(f"s: T ANY*\nT: {body}\n%keyword_guard off")
    as_rule = trail.compile(f"s: t ANY*\nt: {body}\n%keyword_guard off")
    for text in map("".join, itertools.product("q", *["abq"] * 4)):
        assert accepts(as_terminal, text) == accepts(as_rule, text), text
        if accepts(as_rule, text):
            assert as_terminal.parse(text)[0].end == as_rule.parse(text)[0].end


def test_aliases_on_ordered_alternatives():
    parser = trail.compile("s: e+\ne: 'a' 'b' -> pair || 'a' || 'a' 'c' -> never || 'c' -> last")
    assert [each.kind for each in parser.parse("abac")] == ["pair", "e", "last"]


def test_a_later_alternative_insists_on_nothing_once_an_earlier_one_matches():
    parser = trail.compile("s: 'a' 'x' || t\nt: <'a'> %required('b') 'c' || 'a' 'b'")
    assert [accepts(parser, text) for text in ("ax", "ab", "abc", "ac")] == [True] * 3 + [False]


def test_labels_and_ignored_text_inside_forms():
    parser = trail.compile("""
        s: (key=N '=' value=N || key=N)*+ &';' last=<';'+>
        N: /[a-z]+/
        %ignore ' '
    """)
    tree = parser.parse(" a = b c  ; ; ")
    assert [[each.text for each in tree[label]] for label in ("key", "value", "last")] == [
        ["a", "c"],
        ["b"],
        [";", ";"],
    ]
    assert tree.text == "a = b c  ; ;"


def test_isolation_keeps_out_the_priorities_of_its_neighbours():
    rules = "s: {} '!' | B '?'\nA: 'x'\nB: /x/\n%priority A < B"
    assert not accepts(trail.compile(rules.format("A")), "x!")
    assert accepts(trail.compile(rules.format("<A>")), "x!")


def test_tight_tokens_inside_and_after_forms():
    parser = trail.compile("s: '.' (T || 'u' || 'u' 'v') !'tt' T\nT: 't'\n%tight T\n%ignore ' '")
    verdicts = [accepts(parser, text) for text in (".tt", ". ut", ". tt", ".u t")]
    assert verdicts == [True, True, False, False]


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("s: <'(' s> 'a' || '(' s 'b' || 'x'", "(" * 1500 + "x" + "b" * 1500),
        ("s: (n '!' || ANY)*+\nn: '(' n ')' || 'x'", "(" * 1500),
        ("s: ('a'*+ 'b' || 'a')*+", "a" * 1500),
    ],
    ids=["backtracking", "recursion read again", "loop read again"],
)
def test_work_is_linear_and_needs_no_python_stack(grammar, text):
    limits = trail.Limits(fallback_work=400 * len(text))
    assert trail.compile(grammar, limits=limits).parse(text).end == len(text)


@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")
@pytest.mark.parametrize(
    "grammar",
    [
        "s: (n e '=' | N ')' | e)*\ne: e | n | ')' e\nn: !'if' N\nN: /[a-z]+/",
        "s: (x ',')* '!' | (x ',' !'b' x ',')* '?'\nx: ((b ';')* ';')*\nb: 'b' | 'b' 'b' b{2}",
    ],
    ids=["ever longer ways to the next token", "ever more next tokens"],
)
def test_a_hopeless_question_about_a_choice_is_given_up(grammar, monkeypatch):
    calls, unfold = itertools.count(), Paths.unfold

    def counted(*arguments):
        if next(calls) > 500_000:
            pytest.fail("it goes on and on", pytrace=False)
        return unfold(*arguments)

    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    monkeypatch.setattr(Paths, "unfold", counted)
    trail.compile(grammar)
    assert next(calls) > 0
