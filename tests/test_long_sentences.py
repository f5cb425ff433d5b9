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
from trail.runtime import shortcuts
from trail.runtime.earley import fallback
from trail.runtime.lexer.lattice import Lattice
from trail.runtime.racers import backtracking, longest_first, track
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
    monkeypatch.setattr(shortcuts, "_WORTH_GUESSING", -100)
    bounds, bound = [], Lattice.weight_bound
    monkeypatch.setattr(Lattice, "weight_bound", lambda s: bounds.append(s) or bound(s))
    for number in range(GRAMMARS):
        random = Random(f"{SEED}.weights.{prefer}.{number}")
        plain = write_grammar(replace(draw_habits(random), prefer=prefer))
        body = random.choice(["'a' top 'b'", "'c' A", "A 'd' | 'e'", "'b'+", "'a' ['a'] A"])
        weighted = f"w: {body}\n%weight w {random.choice([-1, 1, 1, 2])}"
        grammar = read_grammar(plain.replace("'n'", "('n' | w | A)") + weighted)
        compare(grammar, [draw_text(random, grammar)[:20] for _ in range(6)])
    assert len(bounds) > GRAMMARS // 10


def test_the_lattice_rules_out_no_reading():
    stopped = unique = 0
    for number in range(3 * GRAMMARS):
        random = Random(f"{SEED}.lattice.{number}")
        grammar = (draw_habits if number % 2 else draw_grammar)(random)
        try:
            parser = trail.Parser(grammar, engine="earley", limits=LIMITS)
        except trail.GrammarError:
            continue
        for _ in range(6 * parser._tables.token_dfa.guessing):
            text = draw_text(random, grammar)[:30]
            lattice = Lattice(parser._entrance(None).session(text, "").scanner)
            case = f"{text!r}\n{write_grammar(grammar)}"
            try:
                tokens = parser.parse(text).tokens()
            except trail.LimitError:
                continue
            except trail.ParseError as error:
                assert not lattice.stops_by(error.position - 1), case
                stopped += lattice.stops_by(error.position)
                continue
            assert not lattice.stops_by(len(text)), case
            if (only := lattice.only_tokens()) is not None:
                assert {(t.start, t.end) for t in tokens} <= {each[1:] for each in only}, case
                unique += 1
    assert min(stopped, unique) > GRAMMARS // 2


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_a_race_changes_no_tree(prefer, monkeypatch):
    monkeypatch.setattr(moves, "MOST_THREADS", 1)
    monkeypatch.setattr(fallback, "_BETWEEN_WEIGHINGS", 1)
    monkeypatch.setattr(backtracking, "_BRANCHES_PER_WORK", 1000)
    monkeypatch.setattr(longest_first, "_WORK_PER_STEP", 0.001)
    monkeypatch.setattr(shortcuts, "_LINEAR_WORK", 0)
    wins, write_log = [], track.write_log
    monkeypatch.setattr(track, "write_log", lambda *each: wins.append(write_log(*each)))
    compared = 0
    for number in range(GRAMMARS):
        random = Random(f"{SEED}.race.{number}")
        grammar = replace((draw_habits if number % 2 else draw_grammar)(random), prefer=prefer)
        compared += compare(grammar, [draw_text(random, grammar)[:30] for _ in range(6)])
    assert compared > 3 * GRAMMARS
    assert len(wins) > GRAMMARS // 10


@pytest.mark.parametrize("prefer", PREFERENCES)
def test_trusting_the_guesses_moves_no_error(prefer, monkeypatch):
    monkeypatch.setattr(moves, "MOST_THREADS", 2)
    monkeypatch.setattr(shortcuts, "_WORTH_ASKING", -100)
    proofs, stops_by = [], Lattice.stops_by
    monkeypatch.setattr(Lattice, "stops_by", lambda *a: proofs.append(stops_by(*a)) or proofs[-1])
    for number in range(GRAMMARS):
        random = Random(f"{SEED}.trust.{prefer}.{number}")
        plain = write_grammar(replace(draw_habits(random), prefer=prefer))
        grammar = read_grammar(plain.replace("'n'", "('n' | A)").replace("%priority", "# "))
        auto, earley = (trail.Parser(grammar, engine=e) for e in ("auto", "earley"))
        for _ in range(12):
            text = draw_text(random, grammar)[:16] + random.choice(["", "", "?", "(", "]"])
            found, wanted = outcome(auto, text), outcome(earley, text)
            case = f"{text!r}\n{write_grammar(grammar)}"
            if isinstance(wanted, tuple):
                assert found[0] == wanted[0] and set(found[1]) <= set(wanted[1]), case
                tree = auto.parse(text, recover=True)
                assert (tree.source, tree.errors[0].position) == (text, wanted[0]), case
            else:
                assert found == wanted, case
    assert sum(proofs) > GRAMMARS // 4
