"""A grammar with no meaning is refused, with the place and the cause."""

import pytest

import trail
from trail.grammar.expressions import Chars, Choice, Isolated, Literal, Pattern, Ref, Repeat
from trail.grammar.model import Grammar, Rule

MISTAKES = [
    ("s: 'a' nmber\nnumber: '1'", (1, 7), "undefined name 'nmber'; did you mean 'number'?"),
    ("s: A_DIGT", (1, 3), "did you mean 'A_DIGIT'?"),
    ("s: 'a'\ns: 'b'", (2, 0), "twice"),
    ("s: 'a' /(b/", (1, 7), "bad pattern: missing )"),
    (r"s: /\p{Nope}/", (1, 3), "bad pattern"),
    ("s: 'z'..'a'", (1, 3), "range"),
    ("s: t\nt: '(' t ')'", (2, 0), "rule 't' can never finish"),
    ("s: T\nT: 'a' T", (2, 0), "terminal 'T' can never finish"),
    ("s: A\nA: B 'a' | 'a'\nB: ['b'] A", (2, 0), "terminal 'A' is left-recursive: A -> B -> A"),
    ("s: T | 'a'\nT: s 'b'", (2, 0), "T -> s -> T"),
    ("e: e '+' 'n' || 'n'", (1, 3), "rule 'e' is left-recursive inside an ordered choice"),
    ("s: !s 'a'", (1, 3), "s -> s"),
    ("s: ('a'?)*+", (1, None), "would never end"),
    ("T: 'a'", (1, 0), "no rules"),
    ("s: 'a'\n%ignore s", (2, 8), "%ignore takes terminals, and 's' is a rule"),
    ("s: 'a'\n%ignore ''", (2, 8), "matches no text"),
    ("s: 'a'\nE: /(?=a)/\n%ignore E", (3, 8), "matches no text"),
    ("s: 'a'\n%tight s", (2, 7), "%tight takes terminals"),
    ("s: 'a'\n%priority 'a' < B", (2, 16), "undefined name 'B'"),
    ("s: 'a'\n%reserved s: 'a'", (2, 10), "%reserved takes terminals"),
    ("s: s PLUS s | 'a'\nPLUS: '+'\n%left PLSU", (3, 6), "did you mean 'PLUS'?"),
    ("s: '-' s %prec NEG | 'a'", (1, 15), "%prec NEG is on no %left"),
    ("s: s '+' s | 'a'\n%left '+'\n%right '+'", (3, 7), "two precedences"),
    ("s: s '+' s | 'a'\n%left s", (2, 6), "%left takes terminals"),
]


@pytest.mark.parametrize(("text", "place", "message"), MISTAKES)
def test_mistakes(text, place, message):
    with pytest.raises(trail.GrammarError) as caught:
        trail.compile(text)
    assert message in caught.value.message
    assert caught.value.place.line == place[0]
    assert place[1] in (caught.value.place.column, None)


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        (Repeat(Literal("a"), 3, 2), {}, "bad repeat"),
        (Chars(((5, 0x110000),)), {}, "bad range"),
        (Chars(()), {}, "bad range"),
        (Choice(()), {}, "no alternatives"),
        (Pattern("a", "q"), {}, "unknown flag 'q'"),
        (Pattern("(?r)a"), {}, "forwards"),
        (Literal("a"), {"start": "ss"}, "did you mean 's'?"),
        (Literal("a"), {"lexing": "best"}, "all, each, ranked, longest"),
    ],
)
def test_mistakes_in_data(body, options, message):
    with pytest.raises(trail.GrammarError, match=message):
        trail.Parser(Grammar((Rule("s", body),), **options))


def chain(line, count, last):
    return "s: T0\n" + "".join(line.format(n, n + 1) for n in range(count)) + f"T{count}: {last}"


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("s: 'a'{20000}", "repeat_count"),
        ("s: (('a'{999}){999}){999}", "automaton_size"),
        (chain("T{0}: T{1} T{1}\n", 60, "'a'"), "automaton_size"),
        (chain("T{0}: T{1} T{1}\n", 60, "()"), "automaton_size"),
        (chain("T{0}: 'a' [T{1}]\n", 400, "'a'"), "grammar_nesting"),
    ],
    ids=["count", "nested repeats", "doubling", "doubling nothing", "deep inlining"],
)
def test_limits(text, limit):
    with pytest.raises(trail.LimitError) as caught:
        trail.compile(text)
    assert caught.value.limit == limit
    assert caught.value.place


@pytest.mark.parametrize("allowed", [100, 10**6])
def test_deep_data_is_never_a_recursion_error(allowed):
    body = Literal("a")
    for _ in range(5000):
        body = Isolated(body)
    with pytest.raises(trail.LimitError) as caught:
        trail.Parser(Grammar((Rule("s", body),)), limits=trail.Limits(grammar_nesting=allowed))
    assert caught.value.limit == "grammar_nesting"


def test_long_chains_need_no_stack():
    rules = [Rule(f"r{n}", Ref(f"r{n + 1}")) for n in range(1200)]
    last = Rule("r1200", Repeat(Literal("a"), greedy=True))
    assert trail.Parser(Grammar((*rules, last))).parse("aa").text == "aa"
    assert trail.compile(chain("T{0}: T{1}\n", 1200, "'a'")).parse("a").text == "a"
