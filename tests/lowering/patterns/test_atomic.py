"""A terminal that mixes PEG forms with patterns needs no sub-parse, and keeps its meaning."""

import os
from random import Random

import pytest

import trail
from trail.lowering.patterns import inlining

GRAMMARS = int(os.environ.get("TRAIL_GRAMMARS", "120"))
SEED = os.environ.get("TRAIL_SEED", "0")
LEAVES = ["'a'", "'b'", "'ab'", "/a+/", "/[ab]+c?/", "/b*a/", "/a|ab/", "/(ab)+/", "/c[ab]*/"]
LEAVES += ["/a.*b/", "/(ab)*a/", "/b{1,3}b/"]
PATTERNS = ["/a.*?c/", "/[ab]+\\b/", "/a+(?!b)/", "/([ab])\\1/", "/b|ba\\b/"]
PATTERNS += ["(/ab+/ | /ac.*?b/)", "(/a.*?b/ | /[ab]b+/)"]
FORMS = ["{} || {}", "{} {}", "{} {}", "{} !{}", "{} &{}", "!{} {}", "{}++", "{} {}*+", "<{}> {}"]
FORMS += ["{} {}?+", "{}{{2,3}}+", "{} | {}"]

pytestmark = pytest.mark.filterwarnings("ignore::trail.GrammarWarning")


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")


def is_sub_parsed(parser):
    return bool(parser._tables.lexicon.sub_parsed)


@pytest.mark.parametrize(
    ("body", "text", "token"),
    [
        (r"/\d+/ !/\w/", "12 ", "12"),
        (r"/[0-9]+/ !A_CHAR", "123a", "12"),
        (r"/[a-z]\w*/ !'$'", "ab_$", "ab"),
        (r"(/\d+/ | /\.\d+/) !'as'", "12as", "1"),
        (r"/\s+/ || /\/\*.*?\*\//s", "/* a */ */", "/* a */"),
        (r"(/\s/ || /#.*?;/)++", " #a; #b;;", " #a; #b;"),
        (r"/\b[a-z]\w*\b/ || /`.*`/", "`a` `b` c", "`a` `b`"),
        (r"/\s+/ || (/\/\/.*/ | /\/\*.*?\*\//s)", "/* a */ */", "/* a */"),
        (r"!/if\b/ /[a-z]+/", "iffy ", "iffy"),
    ],
)
def test_common_mixtures_are_one_pattern(body, text, token):
    parser = trail.compile(f"s: T REST\nT: {body}\nREST: /.*/s")
    assert not is_sub_parsed(parser)
    assert parser.parse(text)[0].text == token


def draw_body(random, depth):
    if not depth or random.random() < 0.25:
        return random.choice(PATTERNS if random.random() < 0.25 else LEAVES)
    return f"({random.choice(FORMS).format(*(draw_body(random, depth - 1) for _ in 'ab'))})"


def first_token(parser, text):
    try:
        return parser.parse(text)[0].text
    except trail.ParseError:
        return None


def test_the_pattern_takes_what_a_sub_parse_would(monkeypatch):
    compared = 0
    for number in range(GRAMMARS):
        random = Random(f"{SEED}.{number}")
        grammar = f"s: T REST\nT: {draw_body(random, 2 + number % 2)}\nREST: /.*;/s"
        direct = trail.compile(grammar)
        with monkeypatch.context() as patch:
            patch.setattr(inlining, "as_one_pattern", lambda *_, **__: None)
            parsed = trail.compile(grammar)
        if is_sub_parsed(parsed) and not is_sub_parsed(direct):
            compared += 1
            for _ in range(30):
                text = "".join(random.choices("aaabbc ", k=random.randint(1, 7))) + ";"
                assert first_token(direct, text) == first_token(parsed, text), (grammar, text)
    assert compared > GRAMMARS // 10
