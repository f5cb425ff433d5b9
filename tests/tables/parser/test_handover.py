"""Wherever the tables give up, the fallback comes to the tree that Earley alone would."""

import pytest

import trail
from trail.tables.parser.steps import FORK


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")


def giving_up_at(kind, grammar):
    """A parser whose tables leave every token of this kind to the fallback."""
    parser = trail.compile(grammar)
    tables = parser._tables
    steps = tables.steps

    class GivingUp:
        def __getattr__(self, name):
            return getattr(steps, name)

        def step(self, row, column):
            if kind in map(tables.labels.name, tables.token_dfa.terminals(column)):
                return tables.arena.add([FORK, 0, 0, 0, 0, row, 0])
            return steps.step(row, column)

    tables.steps = GivingUp()
    return parser


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        # A node that could be extended or wrapped: it matters where its first child ended.
        ("s: 'a'+ ['c'] | s 'c'", "ac"),
        ("s: s 'c' | 'a'+ ['c']", "ac"),
        ("s: s 'c' | 'a'+ ['c']", "aac"),
        ("s: 'a' ['c'] | s 'c'", "ac"),
        ("s: 'a' 'b' ['c'] | s 'c'", "abc"),
        ("s: n s 'c' | n 'a' 'b' ['c']\nn: ()", "abc"),
        ("s: n s 'c' | n n 'a' t ['c']\nn: ()\nt: 'b' 'b' ['c']", "abbc"),
        # Levels under the top one, in frames of their own or embedded.
        ("s: '<' t '>' 'z'\nt: '[' u ']' 'y'\nu: 'p' 'q' 'r'", "<[pqr]y>z"),
        ("s: '<' (a 'x' | 'k' 'j' 'm')\na: 'k' b 'y'\nb: 'j' 'p' 'q'?", "<kjpyx"),
        ("s: n 'a' 'c'\nn: ()", "ac"),
        ("s: a 'x' | b 'y'\na: '(' a ')' | 'p' 'q'\nb: '(' b ')' | 'r'", "(((pq)))x"),
        ("s: '<' t '>'\nt: 'p' | t '+' u\nu: 'q' 'r'", "<p+qr+qr>"),
    ],
)
@pytest.mark.parametrize("prefer", ["spans", "written"])
def test_the_tables_may_give_up_at_any_token(grammar, text, prefer):
    grammar += f"\n%prefer {prefer}"
    wanted = trail.compile(grammar, engine="earley").parse(text).to_list()
    for char in sorted(set(text)):
        assert giving_up_at(repr(char), grammar).parse(text).to_list() == wanted, char
