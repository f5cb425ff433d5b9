"""Lazy repeats and lookaround in the lexer's automaton match what `regex` matches."""

import os
import random

import pytest
import regex

import trail
from trail.grammar import Grammar, Pattern, Ref, Repeat, Rule, Sequence, Terminal
from trail.grammar.litsets import cases_of, ranges_in

PATTERNS = int(os.environ.get("TRAIL_GRAMMARS", "120")) * 2
CHARACTERS = ["a", "a", "b", "b", "ab", ".", "[^a]", r"\w", r"\p{Lu}", r"\n", "(?i:é)", " "]
UNKNOWN = ["(?<=ab)", r"(?:(.)\1)", "(?>a|ab)", "(?:a|ab)++"]
ANCHORS = [*(f"\\{each}" for each in "bBmMAZ"), "^", "(?m:^)", "$", "(?m:$)", "(?<!a)", r"(?<=\w)"]
REPEATS = ["*", "+", "?", "{1,2}", "*?", "*?", "+?", "??", "{1,3}?", "*+", "?+", "{1,2}+"]


def draw_pattern(draw, depth=0):
    def item():
        roll = draw.random()
        if roll < 0.2 and depth < 2:
            return f"(?{draw.choice('=!')}{draw_pattern(draw, depth + 1)})"
        if roll < 0.3:
            return draw.choice([*ANCHORS, *UNKNOWN])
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
        source = f"{draw.choice(['a', '.', '', '', *ANCHORS[::3]])}(?:{draw_pattern(draw)})(?!;)"
        rule = Rule("s", Sequence((Ref("LEAD"), Ref("T"), Repeat(Ref("REST")))))
        lead = draw.randint(0, 1)
        terminals = Terminal("LEAD", Pattern(f".{{{lead}}}", "s")), Terminal("T", Pattern(source))
        parser = trail.Parser(Grammar((rule, *terminals, rest)))
        calls = asked(parser)
        for _ in range(25):
            text = "".join(draw.choices("aaabb \néÉ;", k=draw.randint(lead, 7)))
            wanted = regex.match(source, text, pos=lead)
            calls.clear()
            try:
                end = parser.parse(text)[1].end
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
        (r"\b[a-z]++\b", "word"),
        (r"(?>[a-z]\w*)", "a1"),
        (r"(?<![a-z])a|\A#!.*", "a"),
        (r"a|(?>bc|b)c|(?<=xy)z", "a"),
        (r"a|(\((?:[^()]|(?1))*\))", "a"),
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


def test_anchors_are_in_the_automaton(asked):
    parser = trail.compile(
        "s: (TITLE | HASH | WORD)*\nTITLE: /^#.*/m\nHASH: /#/\nWORD: /[a-z!]+/\n"
        "%ignore /\\s+/ | /\\A#!.*/"
    )
    calls = asked(parser)
    tokens = parser.tokenize("#!shell\n# one\na #! b\n#two")
    assert [each.text for each in tokens if each.kind == "TITLE"][-2:] == ["# one", "#two"]
    assert [each.text for each in tokens if each.kind != "TITLE"] == ["a", "#", "!", "b"]
    assert not calls


@pytest.mark.parametrize(
    ("source", "texts"),
    [
        ("(?a)[[:alpha:]]", ["a", "é"]),
        (r"(?a)[^\w]", ["a", "é"]),
        ("(?x)a\xa0b", ["a\xa0b", "ab"]),
        ("(?x)a\x0cb", ["a\x0cb", "ab"]),
    ],
)
def test_flags_mean_what_they_do_to_regex(source, texts):
    parser = trail.Parser(Grammar((Rule("s", Pattern(source)),)))
    for text in texts:
        if regex.fullmatch(source, text):
            assert parser.parse(text).text == text
        else:
            with pytest.raises(trail.ParseError):
                parser.parse(text)


def test_a_literal_folds_case_as_a_pattern_does():
    characters = "".join(map(chr, range(0x20000)))
    for char in [*map(chr, range(128)), *"Σςσßİıǅ"]:
        wanted = regex.findall(f"(?i){regex.escape(char)}", characters)
        assert cases_of(char) == ranges_in(wanted), char
    for word, text in ("ΤΕΛΟΣ", "τελος"), ("için", "İÇİN"), ("größe", "GRÖẞE"):
        assert trail.compile(f"s: '{word}'i").parse(text).text == text
        reserving = trail.compile(f"s: N\nN: /\\w+(?!;)/\n%reserved N: '{word}'i")
        with pytest.raises(trail.ParseError, match="a reserved word"):
            reserving.parse(text)


@pytest.mark.parametrize(
    "name",
    [
        "NAME: /[a-z]+\\b/\n%reserved NAME: 'if' 'iffy2'",
        "NAME: !KEYWORD /[a-z]+/\nKEYWORD: /if\\b/ || '!'",
    ],
)
def test_keywords_are_kept_from_names_by_the_automaton(name, asked):
    parser = trail.compile(f"s: (NAME | 'if' '!')*\n{name}\n%ignore ' '")
    calls = asked(parser)
    session = parser._entrance(None).session("i iffy if! ifs", "")
    assert session.parse(False, True) and not (calls or session.scanner.sub_parses)
    with pytest.raises(trail.ParseError):
        parser.parse("a if b")
