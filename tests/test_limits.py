"""Each stated limit refuses what passes it, says how to raise it, and can be raised."""

import pickle
import re
from pathlib import Path

import pytest

import trail

DOUBLING = "s: T0\n" + "".join(f"T{n}: T{n + 1} T{n + 1}\n" for n in range(40)) + "T40: 'a'"
RUNAWAY = "s: s 'a' s s | 'a' | 'a' 'a'"
BACKTRACKING = r"s: /(a|aa)+\1b/ | 'a'+ '!' 'b'"

# A value of each limit, and a grammar and a text that pass it but not the default.
LOWERED = {
    "input_size": (10, "s: 'a'+", "a" * 11),
    "grammar_size": (30, "s: " + "'a' " * 40, "a" * 40),
    "grammar_nesting": (5, "s: " + "('a' " * 10 + ")?" * 10, "aaa"),
    "repeat_count": (10, "s: 'a'{11}", "a" * 11),
    "automaton_size": (50, "s: ('a'{10}){10}", "a" * 100),
    "fallback_work": (1000, RUNAWAY, "a" * 40),
    "fallback_memory": (5000, RUNAWAY, "a" * 40),
    "pattern_seconds": (0.001, BACKTRACKING, "a" * 24 + "!b"),
}


@pytest.mark.parametrize("name", [name for name in trail.Limits._fields if name != "record_size"])
def test_a_limit_refuses_and_can_be_raised(name):
    value, grammar, text = LOWERED[name]
    with pytest.raises(trail.LimitError, match=rf"Limits\({name}=") as refusal:
        trail.compile(grammar, limits=trail.Limits(**{name: value})).parse(text)
    assert refusal.value.limit == pickle.loads(pickle.dumps(refusal.value)).limit == name
    assert trail.compile(grammar).parse(text).text == text


@pytest.mark.parametrize(
    ("grammar", "names"),
    [
        pytest.param("s: 'a'\n#" + " " * 5_000_000, {"grammar_size"}, id="long"),
        pytest.param(DOUBLING, {"grammar_size", "automaton_size"}, id="doubling"),
        pytest.param("s: " + "('a' " * 5000 + ")?" * 5000, {"grammar_nesting"}, id="deep"),
        pytest.param(
            "s: /" + "(" * 5000 + "a" + ")" * 5000 + "/", {"grammar_nesting"}, id="deep-re"
        ),
        ("s: 'a'{1000000000}", {"repeat_count"}),
        ("s: /a{1000000000}/", {"repeat_count"}),
        ("s: (('a'{9999}){9999}){9999}", {"automaton_size"}),
        ("s: ['a']{2500}", {"automaton_size"}),
        ("s: /((a{9999}){9999}){9999}/", {"automaton_size"}),
    ],
)
def test_the_defaults_refuse_a_runaway_grammar(grammar, names):
    with pytest.raises(trail.LimitError) as refusal:
        trail.compile(grammar).parse("a")
    assert refusal.value.limit in names


@pytest.mark.parametrize("method", ["parse", "parse_all", "tokenize", "expected"])
def test_every_way_in_minds_the_input_size(method):
    parser = trail.compile("s: 'a'+", limits=trail.Limits(input_size=3))
    with pytest.raises(trail.LimitError, match="input_size"):
        getattr(parser, method)("aaaa")


def test_a_refusal_names_the_ambiguous_rule_and_leaves_the_parser_whole():
    grammar = "top: 'x' tangle\ntangle: tangle 'a' tangle tangle | 'a' | 'a' 'a'"
    parser = trail.compile(grammar, limits=trail.Limits(fallback_work=5000))
    with pytest.raises(trail.LimitError) as refusal:
        parser.parse("x" + "a" * 500)
    assert "tangle" in refusal.value.message
    assert parser.parse("xaaaa").text == "xaaaa"


def test_the_manual_states_every_default():
    page = (Path(__file__).resolve().parent.parent / "docs" / "limits.md").read_text("utf-8")
    stated = dict(re.findall(r"^\| `(\w+)` \| (\S+) \|", page, re.MULTILINE))
    assert stated == {name: f"{value:,}" for name, value in trail.Limits()._asdict().items()}
