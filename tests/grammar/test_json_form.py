"""Grammars built in Python or read from JSON hold only what their types say."""

import json

import pytest

import trail
from trail.grammar import Chars, Grammar, Literal, Ref, Repeat, Rule, Sequence

GRAMMAR = Grammar(
    [Rule("s", Sequence([Repeat(Chars([[97, 98]]), 1, 3), Literal("!")]), weight=1)],
    ignore=[Literal(" ")],
)


def test_lists_stand_for_tuples():
    assert {Sequence([Chars([[1, 2]])])} == {Sequence((Chars(((1, 2),)),))}
    assert trail.Parser(GRAMMAR).parse("a b !").kind == "s"


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Rule("s", "a"), r"Rule 's', field body: .* Literal\(text\) or Ref\(name\)"),
        (lambda: Sequence(Ref("a")), "list or tuple, not Ref"),
        (lambda: Repeat(Ref("a"), True), "expected int, not True"),
        (lambda: Chars([(1, 2, 3)]), "list or tuple of 2"),
        (lambda: Grammar([Ref("a")]), "Rule or Terminal, not Ref"),
        (lambda: trail.Layout(opening="(["), "list or tuple"),
    ],
)
def test_wrong_types(build, words):
    with pytest.raises(trail.GrammarError, match=words):
        build()


def test_the_document():
    assert json.loads(Grammar([Rule("s", Literal("a"), atomic=True)]).to_json()) == {
        "format": "trail-grammar",
        "version": 1,
        "grammar": {
            "type": "Grammar",
            "definitions": [
                {
                    "type": "Rule",
                    "name": "s",
                    "atomic": True,
                    "body": {"type": "Literal", "text": "a"},
                }
            ],
        },
    }


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 7', "unknown version 7"),
        ('"version": 1', '"version": true', "unknown version True"),
        ('"version": 1', '"version": 1, "extra": 1', "just the keys"),
        ("trail-grammar", "trail-tree", "not a grammar"),
        ('"Repeat"', '"Wrapper"', "unknown type 'Wrapper'"),
        ('"least"', '"place"', "no field 'place'"),
        ('"least"', '"most"', "twice"),
        ('"name": "s",', "", "lacks its field 'name'"),
        ('"least": 1', '"least": 1.0', "expected int"),
        ('"least": 1', '"least": ', r"<json>:\d+:\d+: not valid JSON"),
        pytest.param('"least": 1', '"least": ' + "1" * 5000, "digits", id="huge"),
        pytest.param('"least": 1', '"least": ' + "[" * 100_000, "nested too deeply", id="deep"),
        ("97", "-1", "range"),
        ("97", "99", "range"),
        ('"least": 1', '"least": 4', 'Repeat cannot have "least": 4'),
        ('"type": "Grammar"', '"type": "Grammar", "lexing": "most"', "most"),
    ],
)
def test_damage_is_named(old, new, words):
    with pytest.raises(trail.GrammarError, match=words):
        Grammar.from_json(GRAMMAR.to_json().replace(old, new))


def damaged(value):
    """Copies of a JSON value, each with one part removed or replaced."""
    yield from (None, -1, "x", [], {}, [[]], {"type": []}, {"type": "Placeholder"}, {"format": 1})
    if isinstance(value, dict):
        for key, member in value.items():
            yield {other: value[other] for other in value if other != key}
            yield from (value | {key: each} for each in damaged(member))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from ([*value[:index], each, *value[index + 1 :]] for each in damaged(item))


def test_any_damage_gives_a_grammar_error_or_a_sound_grammar():
    refused = 0
    for document in damaged(json.loads(GRAMMAR.to_json())):
        try:
            grammar = Grammar.from_json(json.dumps(document))
            trail.Parser(grammar)
        except trail.GrammarError:
            refused += 1
        else:
            assert Grammar.from_json(grammar.to_json()) == grammar
    assert refused > 200
