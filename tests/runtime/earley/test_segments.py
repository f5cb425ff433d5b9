"""How much of a text the fallback takes, and how often it goes over it."""

import pytest

import trail
from trail.runtime import shortcuts
from trail.runtime.earley import fallback, survivor
from trail.runtime.inspection import Inspector

# The tables cannot find the middle of a long `t`.
MIDDLE = "\nt: 'a' t 'a' | 'a'"
HARD = "a" * 15


@pytest.fixture(autouse=True)
def no_race(monkeypatch):
    monkeypatch.setattr(shortcuts.Shortcuts, "_can_race", lambda self: False)


def work(parser, text):
    session = parser._entrance(None).session(text, "")
    assert session.parse(False, True)
    return session.work()


@pytest.fixture
def eager_to_prune(monkeypatch):
    for name in ("_COSTLY", "_COSTLY_TOKEN", "_BETWEEN_WEIGHINGS"):
        monkeypatch.setattr(fallback, name, 1)


@pytest.mark.parametrize(
    ("rules", "text", "span"),
    [
        ("s: 'x' 'y' 'z' t '!' 'x' 'y'", f"xyz{HARD}!xy", (3, 19)),
        ("s: 'x' 'y' 'z' t u\nu: '(' 'x' 'y' ')'", f"xyz{HARD}(xy)", (3, 19)),
        ("s: ('--' | '-')* 'z' t '!' 'x'", f"----z{HARD}!x", (5, 21)),
        ("s: 'x' 'y' u\nu: t v\nv: 'x' w\nw: 'y'+", f"xy{HARD}xyy", (2, 18)),
    ],
)
def test_the_fallback_takes_no_more_than_it_must(rules, text, span):
    (segment,) = Inspector(trail.compile(rules + MIDDLE)).profile(text).segments
    assert (segment.start, segment.end) == span


def test_being_blocked_in_frame_after_frame_stays_linear():
    parser = trail.compile("s: 'x' ('(' s '!' | '(' s) | t" + MIDDLE)
    assert work(parser, "x(" * 60 + HARD) < 4.5 * work(parser, "x(" * 20 + HARD)


@pytest.mark.parametrize("prefer", ["spans", "written"])
@pytest.mark.parametrize("lists", ["s: m+\nm: p+", "s: s m | m\nm: m p | p"])
def test_pruning_ends_a_segment_in_an_ambiguous_list(eager_to_prune, lists, prefer):
    grammar = lists + "\np: 'b' | '(' t ')'" + MIDDLE
    parser, earley = (trail.compile(grammar, engine=e, prefer=prefer) for e in ("auto", "earley"))
    text = f"bb({HARD})" + "b" * 20
    assert parser.parse(text) == earley.parse(text)
    assert Inspector(parser).profile(text).fallback_tokens < 30


def test_looks_that_find_no_survivor_get_rarer_and_then_stop(eager_to_prune, monkeypatch):
    looks = []
    monkeypatch.setattr(survivor, "survivor", lambda earley, *_: looks.append(len(earley.tokens)))
    monkeypatch.setattr(fallback, "_LAST_LOOK", 40)
    trail.compile(MIDDLE).parse("a" * 91)
    assert len(looks) < 12 and looks[-2] <= 40 < looks[-1]


def test_a_lone_thread_that_grows_too_deep_is_left_to_the_fallback():
    grammar, text = "s: 'c'* | 'b' q\nq: 'b' s 'a'*", "bb" * 15 + "aaa"
    assert trail.compile(grammar).parse(text) == trail.compile(grammar, engine="earley").parse(text)
