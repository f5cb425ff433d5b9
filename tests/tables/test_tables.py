"""The label tables, expansion, and the promise of engine="trace"."""

import gc
import sys

import pytest

import trail
from trail.runtime.inspection import Inspector


def shape(node):
    return node.text if node.is_token else f"({' '.join([node.kind, *map(shape, node.children)])})"


def test_the_arglist_table_is_the_papers():
    parser = trail.compile("""
        arglist: (argument ',')* (argument [','] | '*' test [',' '**' test] | '**' test)
        argument: 'a'
        test: 't'
    """)
    table = Inspector(parser).table("arglist")
    by_index = {
        (symbol, index): {follow and follow[1] for follow in follows}
        for (symbol, index, _), follows in table.items()
    }
    assert by_index == {
        ("arglist", 0): {1, 3, 5, 10},
        ("argument", 1): {2},
        ("','", 2): {1, 3, 5, 10},
        ("argument", 3): {4, None},
        ("','", 4): {None},
        ("'*'", 5): {6},
        ("test", 6): {7, None},
        ("','", 7): {8},
        ("'**'", 8): {9},
        ("test", 9): {None},
        ("'**'", 10): {11},
        ("test", 11): {None},
    }


@pytest.mark.parametrize(
    ("grammar", "text", "tree"),
    [
        (
            "s: ones | twos\nones: one* '.'\ntwos: two* ';'\none: 'k'\ntwo: 'k' 'k'",
            "kkkk;",
            "(s (twos (two k k) (two k k) ;))",
        ),
        ("s: '<' h 'z'\nh: 'y' 'y' ['z']", "<yyzz", "(s < (h y y z) z)"),
        ("s: '<' h 'z'\nh: 'y' 'y' ['z']", "<yyz", "(s < (h y y) z)"),
        ("s: a 'x' | b 'y'\na: '(' a ')' | ()\nb: '(' b ')' | ()", "()y", "(s (b ( (b) )) y)"),
        ("a: b 'x' | 'a'\nb: a 'y'", "ayxyx", "(a (b (a (b (a a) y) x) y) x)"),
        ("s: n s 'b' | 'a'\nn: ()", "ab", "(s (n) (s a) b)"),
        (
            "s: '!' r 'x' | '!' r 'y'\nr: a '^' r | 'n'\na: 'n'",
            "!n^ny",
            "(s ! (r (a n) ^ (r n)) y)",
        ),
        (
            "p: b*\nb: '{' 'if' '}' b* '{' 'end' '}' | 't'",
            "{if}{if}t{end}{end}",
            "(p (b { if } (b { if } (b t) { end }) { end }))",
        ),
        ("s: 'go' N | N '=' N\nN: /[a-z]+/\n%ignore ' '", "go = go", "(s go = go)"),
        ("?e: e '+' e | e '*' e | 'n'\n%left '+'\n%left '*'", "n+n*n", "(e n + (e n * n))"),
    ],
)
def test_expansion_keeps_the_tree_as_written(grammar, text, tree):
    parser = trail.compile(grammar, engine="trace")
    assert shape(parser.parse(text)) == tree
    assert Inspector(parser).profile(text).fallback_tokens == 0


def test_a_soft_keyword_gets_the_kind_of_the_reading_that_wins():
    parser = trail.compile("s: 'go' N | N '=' N\nN: /[a-z]+/\n%ignore ' '", engine="trace")
    assert [token.kind for token in parser.tokenize("go = go")] == ["N", "'='", "N"]
    assert [token.kind for token in parser.tokenize("go go")] == ["'go'", "N"]


@pytest.mark.parametrize(
    ("grammar", "named"),
    [
        ("top: sum\nsum: sum 'n' sum sum | 'n' | 'n' 'n'", "sum.*two readings.*n"),
        ("p: 'a' p 'a' | ()", "p.*expansion does not end|p.*two readings"),
        ("s: 'a' 'b' | 'ab' 'c'", "s.*different lengths"),
        ("s: T 'b'\nT: 'a'*", "T can be empty"),
    ],
)
def test_the_trace_engine_refuses_what_could_need_the_fallback(grammar, named):
    with pytest.raises(trail.GrammarError, match=named):
        trail.compile(grammar, engine="trace")


def test_the_promise_covers_other_start_rules_too():
    parser = trail.compile("s: 'a'\nt: 'a' t 'a' | 'a'", engine="trace")
    with pytest.raises(trail.GrammarError, match="t can need the fallback"):
        parser.parse("aaa", start="t")


def test_twenty_optionals_make_a_small_table():
    words = [f"'{letter}'?" for letter in "abcdefghijklmnopqrst"]
    parser = trail.compile(f"s: {' '.join(words)}", engine="trace")
    assert len(parser.parse("adt").children) == 3
    assert len(Inspector(parser).expanded()) < 30


def test_a_pattern_with_a_billion_states_is_built_as_far_as_needed():
    limits = trail.Limits(automaton_size=2000)
    parser = trail.compile("s: /(a|b)*a(a|b){30}/", engine="trace", limits=limits)
    text = "".join("ab"[bin(n * n).count("1") % 2] for n in range(600))
    assert parser.parse(text + "a" + "b" * 30).end == 631
    with pytest.raises(trail.ParseError):
        parser.parse(text + "b" * 31)


def test_characters_beyond_ascii_are_classified_as_they_come():
    parser = trail.compile(r"""
        s: (WORD | QUOTE | '?' | '→')*
        WORD: /\p{L}+/
        QUOTE: /"[^"]*"/
        %ignore ' '
    """)
    tokens = parser.tokenize('día? → "🙂?\ud800" 東京')
    assert [token.kind for token in tokens] == ["WORD", "'?'", "'→'", "QUOTE", "WORD"]
    with pytest.raises(trail.ParseError) as caught:
        parser.parse("é🙂")
    assert caught.value.position == 1


@pytest.mark.parametrize("prefer", ["spans", "written"])
def test_a_dropped_parser_leaves_none_of_its_tables_behind(prefer, monkeypatch):
    """Compiled, the collector could not free a cycle through a state or a route."""
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    levels = [f"e{n}: e{n} 'o{n}' e{n} | 'if' e0 ['else' e0] | e{n + 1}" for n in range(8)]
    grammar = "\n".join([*levels, "e8: 'x' | '(' e0 ')'", "%ignore ' '"])
    text = " ".join(f"(if x o{n} x else x) o{n * 3 % 8}" for n in range(8)) + " x"

    def growth():
        before = sys.getallocatedblocks()
        parser = trail.compile(grammar, prefer=prefer)
        parser.parse(text)
        gc.collect()
        held = sys.getallocatedblocks() - before
        del parser
        gc.collect()
        return held, sys.getallocatedblocks() - before

    held, left = [growth() for _ in range(3)][-1]
    assert left < held / 20
