"""The Lingukit notation."""

from pathlib import Path

import pytest

import trail
from trail.grammar import Grammar
from trail.notations import load_grammar, read_grammar, write_grammar

ROOT = Path(__file__).parents[2]
FILES = [
    ROOT / "grammars" / "lingukit.grammar",
    ROOT / "grammars" / "samples" / "lingukit.grammar",
    ROOT / "tools" / "bench" / "grammars" / "json.grammar",
]


def lingukit(text):
    return trail.compile(text, notation="lingukit")


def blocks(node):
    return f"{node.kind}({' '.join(map(blocks, node.children)) or node.text})"


def error_at(parser, text):
    try:
        parser.parse(text)
    except trail.ParseError as error:
        return error.position
    return None


FORMS = [
    ("'ab' ''' '\\'", ["ab'\\"], ["ab"]),
    ("9 7 1 # @ Z z $", ["971FqQq\u00e9"], ["981FqQq.", "972FqQq.", "971fqQq.", "971Fqqq."]),
    ("Zz* zx2", [], ["Abc"]),
    ("_ \\s \\t \\n \\r", [" \n\t\n\r"], ["\f \t\n\r"]),
    ("U+0041-U+0043 'x' - 'z' U+{Lu} !U+{L}", ["By\u00c91"], ["Dy\u00c91", "Bye1", "ByEe"]),
    ("{@ '_' !'x'} {!'a' !'b'} !{9 ' '}", ["_c.", "q\nz"], ["xc.", "_b.", "_c1"]),
    ("{vowel 9}+\nvowel: 'a' | {'e' 'i'}", ["a1i"], ["b"]),
    ("'a'x2 'b'x1-2 'c'x2+ 'd'2", ["aabccdd", "aabbcccdd"], ["abccdd", "aabbbccdd", "aabcdd"]),
    ("'a'? ['b' 'c'] 'd'* 'e'+", ["e", "abcddee"], ["abe", "ad"]),
    ("('a' | 'ab') 'c'", ["ac"], ["abc"]),
    ("'a'* 'a'", [], ["a", "aa"]),
    ("'a' , 'b' ~ 'c'", ["ab c", "a\n b\n\tc"], ["abc"]),
    ("'a' >> 'b' ^ 'c'", ["ab c", "a\t b\t c"], ["abc", "a\nb c", "ab\nc"]),
    ("'a' . 'b' .", ["a\nb", "a \r\n\n b \n", "a\nb "], ["a b"]),
    ("(@* .)*", ["", "a\nb", "a\n\nb\n"], ["a b"]),
    ("!~+ !.*", ["ab c"], [" a", "a\n"]),
    ("'/*' .. '*/'", ["/**/", "/* * / **/"], ["/* */ */", "/* *"]),
    ("'a' < 'b' | 'a' 'c' | 'd'", ["ab", "d"], ["ac"]),
    ("('a' < 'b')* 'a'?", ["abab"], ["aba"]),
]


@pytest.mark.parametrize(("body", "good", "bad"), FORMS)
def test_forms(body, good, bad):
    parser = lingukit(f"s: {body}")
    assert [text for text in good + bad if error_at(parser, text) is None] == good
    assert error_at(trail.load("lingukit"), f"s: {body}") is None
    assert read_grammar(write_grammar(parser.grammar)) == parser.grammar


def test_only_captures_leave_nodes():
    parser = lingukit("""
        % Every way to define a rule.
        call = name:callee '(' -arguments ')' ..:rest ';;' (9+):name rest;
        arguments ::= [item (',' item)*]  % no node here
        -item := name
            | (9+):number
        name : @+
    """)
    tree = parser.parse("f(x,12) ; ;;7")
    assert blocks(tree) == "call(callee(f) name(x) number(12) rest( ; ) name(7) rest())"
    assert tree["callee"].text == "f"


def test_a_commit_names_the_place():
    parser = lingukit("s: (let | @ | ' ')*\nlet: 'let' < ^ @+ ^ '=' ^ 9+")
    assert [error_at(parser, text) for text in ("le a", "let a b", "let a = b")] == [None, 6, 8]


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("s: 'a' nmber\nnumber: 9+", (1, 7), "did you mean 'number'?"),
        ("s: ANY", (1, 3), "undefined name"),
        ("s: 'a'\ns: 'b'", (2, 0), "twice"),
        ("s: 'a' ..", (1, 7), "needs something after it"),
        ("s: 'z'-'a'", (1, 3), "runs backwards"),
        ("s: U+110000", (1, 3), "past U"),
        ("s: U+{Nope}", (1, 3), "unknown Unicode category"),
        ("s: {t}\nt: {t}", (2, 4), "not a set"),
        ("s: !$", (1, 3), "no characters"),
        ("s: 'a'x3-2", (1, 6), "bad repeat"),
        ("s: ('a'?)*", (1, 9), "would never end"),
        ("s: s 'a' | 'a'", (1, 3), "left-recursive"),
        ("s: ('a'\nt: 'b'", (2, 0), "expected '\\)'"),
        ("s: 'a' |", (1, 8), "expected an element"),
        ("s 'a'", (1, 2), "expected ':'"),
        ("s: !'ab'", (1, 4), "a single character or a set"),
        ("s: 'ab", (1, 3), "a closing '"),
        ('s: "a"', (1, 3), "single quotes"),
        ("z: 'a'", (1, 0), "a set of letters"),
        ("s: \u2018a\u2019", (1, 3), "curly quote"),
    ],
)
def test_mistakes(text, place, message):
    with pytest.raises(trail.GrammarError, match=message) as caught:
        lingukit(text)
    assert caught.value.place[1:3] == place


@pytest.mark.parametrize("body", ["(" * 999 + "9" + ")" * 999, "9x" + "9" * 9999], ids=len)
def test_limits(body):
    with pytest.raises(trail.LimitError):
        lingukit(f"s: {body}")


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.parent.name)
def test_the_shipped_grammar_finds_the_rules_that_the_reader_does(path):
    tree = trail.load("lingukit").parse(path.read_text())
    names = [rule[0].text.lstrip("-") for rule in tree.find_all("rule")]
    grammar = load_grammar(path)
    assert len(names) > 4
    assert names == list(grammar.rules)[: len(names)]
    assert read_grammar(write_grammar(grammar)) == grammar == Grammar.from_json(grammar.to_json())
