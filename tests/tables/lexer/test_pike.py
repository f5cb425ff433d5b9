"""Lazy repeats and lookaround in the lexer's automaton match what `regex` matches."""

import os
import random

import pytest
import regex

import trail
from trail.grammar import Grammar, Pattern, Ref, Repeat, Rule, Sequence, Terminal

PATTERNS = int(os.environ.get("TRAIL_GRAMMARS", "120")) * 2
CHARACTERS = ["a", "a", "b", "b", "ab", ".", "[^a]", r"\w", r"\p{Lu}", r"\n", "(?i:é)", " "]
UNKNOWN = ["(?<=ab)", r"(?:(.)\1)", "(?>a|ab)"]
REPEATS = ["*", "+", "?", "{1,2}", "*?", "*?", "+?", "??", "{1,3}?"]


def draw_pattern(draw, depth=0):
    def item():
        roll = draw.random()
        if roll < 0.2 and depth < 2:
            return f"(?{draw.choice('=!')}{draw_pattern(draw, depth + 1)})"
        if roll < 0.3:
            return draw.choice([r"\b", "$", "(?m:$)", r"\Z", "(?<!a)", r"(?<=\w)", *UNKNOWN])
        grouped = roll < 0.5 and depth < 2
        text = draw_pattern(draw, depth + 1) if grouped else draw.choice(CHARACTERS)
        return f"(?:{text})" + draw.choice(["", draw.choice(REPEATS)])

    options = range(draw.choice([1, 1, 2, 3]))
    return "|".join("".join(item() for _ in range(draw.randint(1, 3))) for _ in options)


@pytest.fixture
def asked(monkeypatch):
    """The patterns' own matches that the parser has asked for."""
    calls = []
    compile_pattern = regex.compile

    class Spy:
        def __init__(self, source):
            self.pattern = compile_pattern(source)
            self.fullmatch = self.pattern.fullmatch

        def match(self, *arguments, **options):
            calls.append(arguments)
            return self.pattern.match(*arguments, **options)

    def spy_on(parser):
        patterns = parser._tables.lexicon.patterns
        patterns.update({number: Spy(each.pattern) for number, each in patterns.items()})
        return calls

    return spy_on


def test_random_patterns_end_where_regex_ends_them(monkeypatch, asked):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    draw, alone = random.Random(os.environ.get("TRAIL_SEED", "0")), 0
    rest = Terminal("REST", Pattern(".", "s"))
    for _ in range(PATTERNS):
        source = f"{draw.choice(['a', '.', '.', ''])}(?:{draw_pattern(draw)})(?!;)"
        rule = Rule("s", Sequence((Ref("T"), Repeat(Ref("REST")))))
        parser = trail.Parser(Grammar((rule, Terminal("T", Pattern(source)), rest)))
        calls = asked(parser)
        for _ in range(25):
            text = "".join(draw.choices("aaabb \néÉ;", k=draw.randint(0, 7)))
            wanted = regex.match(source, text)
            calls.clear()
            try:
                end = parser.parse(text)[0].end
            except trail.ParseError:
                end = None
            assert end == (wanted and wanted.end()), (source, text)
            alone += bool(wanted) and not calls
    assert alone > 2 * PATTERNS


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        (r'".*?(?<!\\)(\\\\)*?"', r'"a\"b\\"'),
        (r"\/\*(.|\n)*?\*\/", "/* a * / \n **/"),
        (r"=(?![=>])", "="),
        (r"if\b", "if"),
        (r"(?!(if|or)(?!\w))[a-z]+", "iffy"),
        (r"a+|<(.)\1", "aa"),
    ],
)
def test_everyday_patterns_do_not_need_regex(pattern, text, asked):
    parser = trail.compile(f"s: (T ';')+\nT: /{pattern}/")
    calls = asked(parser)
    assert [token.text for token in parser.tokenize(f"{text};{text};")] == [text, ";"] * 2
    assert not calls


def test_a_lazy_pattern_that_fails_again_and_again_is_not_tried_again_and_again(asked):
    parser = trail.compile(r"s: ('/' | '*' | 'x' | COMMENT)*" "\n" r"COMMENT: /\/\*.*?\*\//")
    calls = asked(parser)
    assert len(parser.parse("/*x" * 20_000)) == 60_000
    assert not calls
