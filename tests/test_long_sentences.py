"""The engines agree on sentences that are too long for the reference.

For a long run: TRAIL_GRAMMARS=100000 TRAIL_SEED=1 pytest tests/test_long_sentences.py
"""

import os
from dataclasses import replace
from random import Random

import pytest
from random_grammars import draw_grammar, draw_habits, draw_text

import trail
from trail.grammar.model import PREFERENCES
from trail.notations import read_grammar, write_grammar
from trail.runtime import session
from trail.runtime.earley import fallback
from trail.runtime.lexer import weight_bound
from trail.tables.parser.expansion import moves

GRAMMARS = int(os.environ.get("TRAIL_GRAMMARS", "120")) // 3
SEED = os.environ.get("TRAIL_SEED", "0")
LIMITS = trail.Limits(fallback_work=20_000, automaton_size=20_000)

# Random grammars are full of slips.
pytestmark = pytest.mark.filterwarnings("ignore::trail.GrammarWarning")


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")


def outcome(parser, text):
    try:
        return parser.parse(text).to_json()
    except trail.ParseError as error:
        return error.position, error.expected


def compare(grammar, texts):
    """How many of the texts both engines could read."""
    try:
        auto, earley = (trail.Parser(grammar, engine=e, limits=LIMITS) for e in ("auto", "earley"))
    except trail.GrammarError:
        return 0  # such as a priority for a token that no rule has
    compared = 0
    for text in texts:
        try:
            wanted = outcome(earley, text)
            assert outcome(auto, text) == wanted, f"{text!r}\n{write_grammar(grammar)}"
        except trail.LimitError:
            continue
        compared += 1
    return compared


@pytest.mark.parametrize("prefer", PREFERENCES)
@pytest.mark.parametrize(("draw", "scale"), [(draw_habits, 1), (draw_grammar, 4)])
def test_the_engines_agree(draw, scale, prefer):
    compared = 0
    for number in range(GRAMMARS // scale):
        random = Random(f"{SEED}.{prefer}.{number}")
        grammar = replace(draw(random), prefer=prefer)
        compared += compare(grammar, [draw_text(random, grammar, scale) for _ in range(6)])
    assert compared > 3 * (GRAMMARS // scale)


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_pruning_a_chart_changes_no_tree(prefer, monkeypatch):
    monkeypatch.setattr(moves, "MOST_THREADS", 1)
    for name in ("_COSTLY", "_COSTLY_TOKEN", "_BETWEEN_WEIGHINGS", "_FIRST_LOOK"):
        monkeypatch.setattr(fallback, name, 1)
    compared = 0
    for number in range(GRAMMARS // 2):
        random = Random(f"{SEED}.pruning.{prefer}.{number}")
        grammar = replace(draw_habits(random), prefer=prefer)
        compared += compare(grammar, [draw_text(random, grammar)[:30] for _ in range(6)])
    assert compared > GRAMMARS


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_guessing_in_spite_of_weights_changes_no_tree(prefer, monkeypatch):
    monkeypatch.setattr(moves, "MOST_THREADS", 2)
    monkeypatch.setattr(session, "_WORTH_GUESSING", -100)
    bounds, bound = [], weight_bound.weight_bound
    monkeypatch.setattr(weight_bound, "weight_bound", lambda s: bounds.append(s) or bound(s))
    for number in range(GRAMMARS):
        random = Random(f"{SEED}.weights.{prefer}.{number}")
        plain = write_grammar(replace(draw_habits(random), prefer=prefer))
        body = random.choice(["'a' top 'b'", "'c' A", "A 'd' | 'e'", "'b'+", "'a' ['a'] A"])
        weighted = f"w: {body}\n%weight w {random.choice([-1, 1, 1, 2])}"
        grammar = read_grammar(plain.replace("'n'", "('n' | w | A)") + weighted)
        compare(grammar, [draw_text(random, grammar)[:20] for _ in range(6)])
    assert len(bounds) > GRAMMARS // 10
