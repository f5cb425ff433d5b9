"""On random PEGs the machine gives what Earley's sub-parses give: trees, and errors."""

import os
from random import Random

import pytest

import trail
from trail.runtime.peg import engine, machine

GRAMMARS = int(os.environ.get("TRAIL_GRAMMARS", "120")) // 5
SEED = os.environ.get("TRAIL_SEED", "0")
TOKENS = ["'a'", "'a'", "'b'", "'ab'", "'c'", "'a'..'c'", "W", "_H"]
COMMON = "W: /[ab]+/\n_H: 'c' 'c'?\n"

# The leaves and directives of each style, and the pieces of its texts.
STYLES = {
    "scannerless": (["/c*/", "/a(?!b)/", "ANY"], "%keyword_guard off", []),
    "keywords": (["R"], "R: /[a-c]+/\n%reserved R: 'ab'\n%ignore ' '", [" "]),
    "hyphens": (["R"], "R: /[a-c][a-c-]*/\n%reserved R: 'ab'\n%ignore ' '", [" ", "-", "é"]),
    "tight": (["T"], "T: 'b' 'c'?\n%tight T\n%ignore ' '", [" "]),
    "comments": (["'#'"], "%ignore / +/\n%ignore /##c?/\n%keyword_guard off", [" ", "#", "##"]),
    "contested": (["/[ a]+/", "/b?/"], "%ignore ' '\n%keyword_guard off", [" "]),
    "ranked": ([], "%lexing longest\n%ignore ' '", [" "]),
    "parsed": (
        ["N", "K"],
        "N: 'a' (N || 'c')*+ 'b'\nK: !N p=('a' || 'b') N?+\n%nested K\n%ignore ' '",
        [" "],
    ),
    "layout": (
        ["NEWLINE", "NEWLINE", "(NEWLINE INDENT t DEDENT)", "('(' t ')')"],
        "%layout\n%ignore ' '",
        ["\n", "\n", "\n ", "(", ")"],
    ),
}


def draw_form(draw, depth, leaves):
    def part():
        return draw_form(draw, depth - 1, leaves)

    if not depth or draw.random() < 0.15:
        return draw.choice(leaves)
    shape = draw.choice(
        ["({} {})", "({} {} {})", "({} || {})", "({} || {} || {})"] * 4
        + ["({})*+", "({})++", "({})?+", "(!{} {})", "({} &{})", "p={}"] * 2
        + ["({0} {1} || {0})", "({0} {1} || {0} {2} || {2})", "({0} {1} {2} || {0} {1} || {0})"]
        + ["({}){{2,3}}+", "<{}>", "({} | {})", "({})?", "({})*", "q={}"]
    )
    return shape.format(*(part() for _ in range(3)))


def draw_rule(draw, name, leaves):
    first, second = (draw_form(draw, draw.randint(1, 2), leaves) for _ in range(2))
    return draw.choice(
        [
            f"{name}: {first} {second}",
            f"{name}: {first} || {second}",
            f"?{name}: {first} || {second}",
            f"{name}: {first} -> one || {second} || 'c' -> three",
            f"{name}: {first} {second} -> one || {first} 'c' || {first} -> three",
            f"?{name}: q={name} 'c' <{first}> -> more | <{second}>",
        ]
    )


def draw_parsers(draw, style):
    extra, directives, _ = STYLES[style]
    leaves = TOKENS + extra * 2 + ["t", "t", "u", "_v"]
    while True:
        rules = [draw_rule(draw, name, leaves).replace("?_", "_") for name in ("t", "u", "_v")]
        start = draw.choice(["s: (t || u || 'a')*+", "s: (t || u)++ !ANY", "s: t | u 'a'*"])
        text = "\n".join([start, *rules, COMMON + directives])
        try:
            return text, trail.compile(text), trail.compile(text, engine="earley")
        except trail.GrammarError:
            continue


def shape(node):
    if node.is_token:
        return node.kind, node.start, node.end
    labelled = [node[label] or [] for label in "pq"]
    places = [[each.index for each in (n if type(n) is list else [n])] for n in labelled]
    span = (node.start, node.end) if node.start < node.end else None
    return node.kind, span, places, [shape(child) for child in node.children]


def outcome(parser, text):
    try:
        return shape(parser.parse(text))
    except trail.ParseError as error:
        return error.position, sorted(error.expected)


def agree(ours, theirs, style):
    """Earley also expects the first tokens of an alternative after one that matches nothing; and
    at a layout's token, only what the last of its sub-parses did."""
    if not (isinstance(ours[0], int) and ours[0] == theirs[0]):
        return ours == theirs
    return ours == theirs or style == "layout" or set() < set(ours[1]) < set(theirs[1])


@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")
@pytest.mark.parametrize("style", STYLES)
def test_the_machine_agrees_with_earley(style, monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    verdicts, parse = [], engine.PegEngine.parse
    monkeypatch.setattr(
        engine.PegEngine, "parse", lambda *each: verdicts.append(parse(*each)) or verdicts[-1]
    )
    pieces = [*"aabbc", *STYLES[style][2]]
    for number in range(GRAMMARS // 2):
        draw = Random(f"{SEED}.{style}.{number}")
        monkeypatch.setattr(machine, "LITTLE_WORK", draw.choice([-1, 0, 2, 16]))
        grammar, auto, earley = draw_parsers(draw, style)
        for _ in range(20):
            text = "".join(draw.choices(pieces, k=draw.randint(0, 7)))
            assert agree(outcome(auto, text), outcome(earley, text), style), f"{text!r}\n{grammar}"
    assert True in verdicts and False in verdicts
