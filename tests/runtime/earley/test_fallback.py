"""Earley: entering and leaving it, its forests, and how its work grows."""

import gc
import math
import re
import signal
from itertools import islice

import pytest

import trail
from trail.runtime import shortcuts
from trail.runtime.inspection import Inspector

DANGLING = """
    file: s*
    s: 'if' C s | 'if' C s 'else' s | 'go' ';'
    C: /[0-9]/
    %ignore ' '
"""
PAIRS = "s: S s | b\nb: T b | ()\nS: 'aa' | 'cc'\nT: ('a' | 'b')+"


@pytest.fixture(autouse=True)
def no_race(monkeypatch):
    monkeypatch.setattr(shortcuts.Shortcuts, "_can_race", lambda self: False)


def work(parser, text):
    session = parser._entrance(None).session(text, "")
    assert session.parse(parser._options.engine == "earley", True)
    return session.work()


def test_ambiguous_text_does_not_slow_the_rest():
    grammar = "file: (s | '(' t ')')*\ns: 'go' ';'\nt: 'a' t 'a' | 'a'\n%ignore ' '"
    profile = Inspector(trail.compile(grammar)).profile(
        "go; " * 100 + f"({'a' * 31})" + "go; " * 100
    )
    assert profile.tokens == 433
    assert 0 < profile.fallback_tokens <= 33
    assert profile.segments[0].rules == ("t",)


@pytest.mark.parametrize("prefer", ["spans", "written"])
@pytest.mark.parametrize(
    ("rules", "item"),
    [
        ("s: m+\nm: p+", "{}"),
        ("s: m s | ()\nm: p [m]", "{}"),
        ("s: s '+' s | p", "{}+"),
        ("s: s m | m\nm: m p | p", "{}"),
    ],
)
def test_a_hard_spot_does_not_keep_the_fallback_in_an_ambiguous_list(rules, item, prefer):
    grammar = f"{rules}\np: 'a' | '(' t ')'\nt: '!' t '!' | '!'"
    hard = "(" + "!" * 31 + ")"
    text = "".join(map(item.format, ["a", "a", hard, *"a" * 30])) + "a"
    parser, earley = (trail.compile(grammar, engine=e, prefer=prefer) for e in ("auto", "earley"))
    assert parser.parse(text) == earley.parse(text)
    longer = text[:-1] + item.format("a") * 500 + "a"
    assert 0 < Inspector(parser).profile(longer).fallback_tokens < 150


def test_the_fallback_hands_back_where_several_pasts_have_one_future():
    grammar = "file: (group | 'a' | 'b')*\ngroup: '[' 'n' ']' ('a' | 'b')* | group\n%prefer written"
    text = "[n]ab" * 10
    assert len(Inspector(trail.compile(grammar)).profile(text).segments) == 10
    assert trail.compile(grammar).parse(text) == trail.compile(grammar, engine="earley").parse(text)


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("s: 'c'* | 'b' q\nq: 'b' s 'a'*", "bb" * 100 + "aaa"),
        ("s: 'c' s | 'b' 'b' 'c'? | s 'b' 'b'", "c" * 100 + "bbbb"),
    ],
    ids=["mutual", "both-sides"],
)
def test_a_lone_thread_is_not_embedded_without_end(grammar, text):
    parser = trail.compile(grammar)
    assert parser.parse(text) == trail.compile(grammar, engine="earley").parse(text)
    states = parser._tables.steps.states.values()
    assert max(len(thread) for state in states for thread in state.selection.threads) < 20


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize(
    ("grammar", "make"),
    [
        ("s: r 'k' '!'\nr: 'k' r | ()", lambda n: "k" * n + "!"),
        ("s: 'k' t | '!'\nt: s", lambda n: "k" * n + "!"),
        (
            "s: a 'x' | b 'y'\na: '(' a ')' | ()\nb: '(' b ')' | ()",
            lambda n: "(" * n + ")" * n + "y",
        ),
        (DANGLING, lambda n: "if 1 if 2 go; else go; " * n),
        (DANGLING.replace("s*", "s file | ()"), lambda n: "if 1 if 2 go; else go; " * n),
        ("s: (A | B)*\nA: 'a'\nB: 'a' | 'aa'", lambda n: "a" * n),
        (
            "s: '(' e s ')' | '(' e s ']' | ()\ne: e '-' e | 'n'",
            lambda n: "(n-n-n" * n + ")" * n,
        ),
    ],
)
def test_work_is_linear(engine, grammar, make):
    parser = trail.compile(grammar, engine=engine)
    assert work(parser, make(1000)) <= 12 * work(parser, make(100)) + 100


@pytest.mark.parametrize(("lexing", "size"), [("each", 6), ("all", 14)])
def test_the_papers_bsr_sets(lexing, size):
    elements = trail.compile(PAIRS, lexing=lexing).parse_all("aaab").bsr()
    assert len(elements) == size
    assert {(("b", 0, "b"), 4, 4, 4), (("s", 2, "s"), 0, 2, 4)} <= elements


def test_trees_are_all_different_and_start_with_that_of_parse():
    parser = trail.compile("e: e '-' e | 'n'")
    forest = parser.parse_all("n-n-n-n-n")
    trees = list(forest.trees())
    assert forest.count() == len(trees) == len(set(trees)) == 14
    assert trees[0] == parser.parse("n-n-n-n-n")


def test_trees_are_lazy():
    forest = trail.compile("e: e '-' e | 'n'").parse_all("n" + "-n" * 40)
    assert forest.count() == math.comb(80, 40) // 41
    assert len(set(islice(forest.trees(), 5))) == 5


def test_an_endless_forest_gives_ever_more_trees():
    forest = trail.compile("s: t | 'a'\nt: s").parse_all("a")
    assert forest.count() == math.inf
    assert [len(list(tree.walk())) for tree in islice(forest.trees(), 4)] == [2, 4, 6, 8]


def test_forks_are_where_readings_part():
    (fork,) = trail.compile(DANGLING).parse_all("go; if 1 if 2 go; else go; go;").forks()
    assert (fork.kind, fork.start, fork.end) == ("s", 4, 26)
    assert sorted(len(children) for children in fork.readings) == [3, 5]


def test_the_limit_names_the_ambiguous_rule():
    parser = trail.compile(
        "top: s\ns: s 'a' s s | 'a' | 'a' 'a'", limits=trail.Limits(fallback_work=10**5)
    )
    with pytest.raises(trail.LimitError, match=r"rule s is too ambiguous.*fallback_work") as caught:
        parser.parse("a" * 50_000)
    assert re.search(r"'a+' on line 1 has two readings.*%left.*raise it", caught.value.message)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
def test_a_signal_interrupts_the_loops():
    limits = trail.Limits(fallback_work=10**12)
    parser = trail.compile("s: s 'a' s s | 'a' | 'a' 'a'", limits=limits)
    gc.collect()  # an exception in an earlier parser's finalizer would be lost
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
    try:
        with pytest.raises(KeyboardInterrupt):
            parser.parse("a" * 50_000)
    finally:
        signal.signal(signal.SIGVTALRM, before)
    assert parser.parse("aaaa").end == 4


def test_an_empty_token_goes_after_a_longer_one():
    grammar = "x: '=' s ';'\ns: t B\nt: B\nB: /b?/\n%lexing all"
    assert [token.text for token in trail.compile(grammar).tokenize("=b;")] == ["=", "b", "", ";"]


STEPS = """
    file: (e ';')*
    ?e: e '-' u | u
    ?u: '-' u | N '--' | N | '(' e ')'
    N: /[a-z]/
"""


def test_the_longest_lexeme_is_tried_first_without_the_fallback():
    assert Inspector(trail.compile(STEPS)).profile("(a--)-b--;" * 20).fallback_tokens == 0


def test_a_wrong_guess_is_taken_back():
    text = "a--;" * 20 + "a--b;" + "a--;" * 20
    assert trail.compile(STEPS).parse(text) == trail.compile(STEPS, engine="earley").parse(text)


@pytest.mark.parametrize(
    "rules",
    [
        "s: '+' '-' '*' | N '-*'",
        "s: '+' '(' a ')' | N '(' b ')'\na: '-' '*'\nb: '-*'",
        "s: '+' '(' a '*' ')' | N '(' a ')'\na: '-' | '-*'",
    ],
)
def test_a_longer_token_does_not_make_up_for_a_lower_rank_before_it(rules):
    text = "+(-*)" if "(" in rules else "+-*"
    assert trail.compile(f"{rules}\nN: /[+]/").tokenize(text)[0].kind == "'+'"


def test_an_error_is_where_the_furthest_reading_fails_whatever_was_guessed():
    parser = trail.compile("s: 'ab' 'c' '!' | 'a' 'b' 'c' 'd' 'e' '?'")
    with pytest.raises(trail.ParseError) as caught:
        parser.parse("abcde!")
    assert (caught.value.position, caught.value.expected) == (5, {"'?'"})


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_the_higher_of_two_neighbouring_ranks_wins(engine):
    parser = trail.compile("s: B | 'aa' | A\nA: /b*a/\nB: /[a ]+/", engine=engine)
    assert parser.parse("a")[0].kind == "A"


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_an_error_after_an_empty_token_expects_that_token_too(engine):
    with pytest.raises(trail.ParseError) as caught:
        trail.compile("s: '(' A B ')'\nA: /a*/\nB: /b*/\n%ignore ' '", engine=engine).parse("( }")
    assert caught.value.expected == {"A", "B", "')'"}


def test_a_form_that_was_never_tried_still_says_what_it_expects():
    parser = trail.compile("s: ('if' N || N N) ';'\nN: /[a-z]+/\n%ignore ' '")
    assert parser.expected("") == {"'if'", "N"}


@pytest.mark.parametrize(
    "comment",
    ["'(*' (COMMENT | ANY)* '*)'", "'(*' body '*)'\nbody: (COMMENT | /[^*]/ | '*' !')')*"],
    ids=["flat", "with-a-rule"],
)
def test_a_recursive_terminal_that_fails_again_and_again_stays_linear(comment):
    parser = trail.compile(f"s: (COMMENT | '(' | '*')*\nCOMMENT: {comment}")
    assert work(parser, "(*" * 800) < 4.5 * work(parser, "(*" * 200)
    tree = parser.parse("(*" * 40 + "x" * 40 + "*)" * 40 + "(*" * 40)
    assert (tree[0].end, len(tree)) == (200, 81)


def test_reading_text_again_earns_no_more_work():
    grammar = "s: (&(r ')') '(' | '(')*\nr: '('+ | '[' r ']'"
    parser = trail.compile(grammar, engine="earley", limits=trail.Limits(fallback_work=100_000))
    assert len(parser.parse("(" * 20)) == 20
    with pytest.raises(trail.LimitError):
        parser.parse("(" * 2000)


def test_a_recursive_terminal_may_succeed_twice_by_one_way():
    parser = trail.compile("s: T '!' | '-' T '?'\nT: '-'+ ('.' | '(' T ')')")
    assert parser.parse("-" * 100 + ".?")[1].text == "-" * 99 + "."


def test_tokenize_past_an_error_that_follows_a_sub_parse():
    grammar = """
        top: '{' outer
        outer: inner
        inner: '<' s
        s: t
        t: B | '#'* | t s*
        B: /(?<!a)b|a/
        GAP: / |  a/
        %ignore GAP
        %nested GAP
        %atomic inner
    """
    tokens = trail.compile(grammar, layout=True).tokenize("{< bb ")
    assert [token.text for token in tokens][:4] == ["{", "<", "b", "b"]
