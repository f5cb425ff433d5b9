"""Patterns read as expressions mean what they mean to `regex`."""

import random

import pytest
import regex

from trail.errors import GrammarError, LimitError
from trail.grammar.expressions import Chars, Choice, Literal, Pattern, Ref, Repeat, Sequence
from trail.grammar.litsets import complement, difference, intersection, ranges_of, union
from trail.grammar.model import Grammar, Rule, Terminal
from trail.limits import Limits
from trail.lowering.core import Irregular, Regular
from trail.lowering.passes import lower

SYNTAX = r"""
a a b A k é 1 _ - , : . . | | * + ? ( ( ) ) ) (?: (?i) (?i: (?-i: (?s) (?x) (?x: (?a) (?a: (?u)
(?P<n> (?<m> (?#c) (?= (?! (?<= (?> (?P=n) \1 \b ^ $ [ [^ ] ] [a-c] [^a] [\w-] [A-Z] [] [:alpha:]
{2} {1,2} {,2} {2,} {,} {} {4-8} {2,1} { } {e<=1} {s} \w \W \d \s \S \p{Lu} \pL \p{No_such} \n
\x41 \u00e9 \101 \0 \. \\ \- \] \q \X \h \ # *? ++
"""
PIECES = [*SYNTAX.split(), " ", "\n", r"\N{DIGIT ONE}"]
TEXTS = ["", *"abAkK\u212aéÉ1_-,:.{}[]\\ \n#"]
TEXTS += ["aa", "ab", "aA", "ba", "a1", "a ", "a\n", "aaa", "aab", "a{}", "a{4-8}", "a]", "a-"]


def matcher_of(*bodies):
    terminal = Terminal("T", Sequence(bodies) if len(bodies) > 1 else bodies[0])
    return lower(Grammar((Rule("s", Ref("T")), terminal)), Limits()).terminals["T"].matcher


def ends(expression, text, starts):
    match expression:
        case Literal(word):
            return {at + len(word) for at in starts if text.startswith(word, at)}
        case Chars(ranges):
            inside = [any(low <= ord(each) <= high for low, high in ranges) for each in text]
            return {at + 1 for at in starts if at < len(text) and inside[at]}
        case Pattern(source, flags):
            single = regex.compile(f"(?{flags}:{source})")
            return {at + 1 for at in starts if single.fullmatch(text[at : at + 1])}
        case Choice(items):
            return {end for item in items for end in ends(item, text, starts)}
        case Sequence(items):
            for item in items:
                starts = ends(item, text, starts)
            return starts
        case Repeat(item, least, most, False):
            found = set()
            for count in range(1 + (least + len(text) if most is None else most)):
                found |= starts if count >= least else set()
                starts = ends(item, text, starts)
            return found
    raise AssertionError(f"not regular: {expression}")


@pytest.mark.parametrize("seed", range(4))
def test_random_patterns_agree_with_regex(seed):
    draw = random.Random(seed)
    regular = 0
    for _ in range(700):
        source = "".join(draw.choices(PIECES, k=draw.randint(1, 5)))
        source += ")" * (source.count("(") - source.count(")"))
        pattern = Pattern(source, draw.choice(["", "", "i", "s", "x"]))
        try:
            oracle = regex.compile(source, sum(regex.RegexFlag[f.upper()] for f in pattern.flags))
        except (regex.error, ValueError):
            with pytest.raises(GrammarError, match="bad pattern"):
                matcher_of(pattern)
            continue
        matcher = matcher_of(pattern)
        regular += isinstance(matcher, Regular)
        for text in TEXTS:
            wanted = bool(oracle.fullmatch(text))
            if isinstance(matcher, Regular):
                assert (len(text) in ends(matcher.body, text, {0})) == wanted, (pattern, text)
            else:
                assert bool(regex.fullmatch(matcher.source, text)) == wanted, (pattern, text)
                assert not wanted or ends(matcher.outline, text, {0}), (pattern, text)
    assert regular > 100


@pytest.mark.parametrize("source", ["a(?=b)", r"(a)\1", "^a", "a*?", "a++", "(?>a)", r"\X"])
def test_irregular_forms(source):
    assert isinstance(matcher_of(Pattern(source)), Irregular)


def test_an_outline_stops_at_a_lazy_repeat():
    assert matcher_of(Pattern(r'".*?(?<!\\)"')).outline == Literal('"')


def test_joined_patterns_keep_their_own_groups_and_bars():
    twice = [Pattern(r"(.)\1|-"), Pattern(r"(.)\1"), *[Pattern(r"(?P<c>[(\\1x])(?P=c)")] * 2]
    source = matcher_of(*twice, Choice((Literal("<"), Literal("<=")))).source
    assert regex.match(source, "aabbxx11<=")[0] == "aabbxx11<="
    assert regex.match(source, "-bb((xx<")
    assert not regex.match(source, "aabaxx11<")


@pytest.mark.parametrize(
    ("source", "limit"),
    [
        ("a{99999}", "repeat_count"),
        ("((a{999}){999}){999}", "automaton_size"),
        (r"((a{999}){999}){999}\X", "automaton_size"),
        ("(" * 5000 + ")" * 5000, "grammar_nesting"),
    ],
    ids=["count", "nested", "unread", "deep"],
)
def test_limits_hold_inside_patterns(source, limit):
    with pytest.raises(LimitError) as caught:
        matcher_of(Pattern(source))
    assert caught.value.limit == limit


def test_range_algebra():
    assert union([(5, 9), (0, 2), (3, 3), (7, 8)]) == ((0, 3), (5, 9))
    assert complement(complement(((0, 3), (5, 9)))) == ((0, 3), (5, 9))
    assert difference(((0, 9),), ((3, 4),)) == ((0, 2), (5, 9))
    assert intersection(((0, 5),), ((3, 9),)) == ((3, 5),)
    assert ranges_of(Literal("k", True)) == ((75, 75), (107, 107), (0x212A, 0x212A))
