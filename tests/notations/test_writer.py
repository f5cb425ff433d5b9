"""Whatever a grammar holds, its text and its JSON read back equal."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trail import grammar as g
from trail.notations import load_grammar, read_grammar, write_grammar
from trail.notations.context import shipped_grammars

texts = st.text("a'\"`\\/[]\n\r #\u00e9\u2019\ud800", max_size=4)
names = st.sampled_from(["a", "B", "_c", "_D", "i", "x", "start", "\u00e9", "1"]) | texts
points = st.integers(0, 0x10FFFF)
literals = st.builds(g.Literal, texts, st.booleans())
references = st.builds(g.Ref, names)
symbols = literals | references
some_symbols = st.lists(symbols, min_size=1, max_size=2)
languages = st.sampled_from(["", "one", "t w o"])
policies = st.sampled_from(["all", "each", "longest"])


def compounds(item):
    items = st.lists(item, min_size=2, max_size=3)
    counts = st.sampled_from([(0, None), (1, None), (0, 1), (2, 2), (2, None), (0, 3)])
    return st.one_of(
        *(st.builds(form, items) for form in (g.Sequence, g.Choice, g.Ordered)),
        *(st.builds(form, item) for form in (g.Isolated, g.Required, g.Hidden)),
        st.builds(lambda x, n, greedy: g.Repeat(x, *n, greedy), item, counts, st.booleans()),
        st.builds(g.Lookahead, item, st.booleans()),
        st.builds(g.Labelled, item, names),
    )


expressions = st.recursive(
    symbols
    | st.builds(g.Chars, st.lists(st.tuples(points, points).map(sorted), max_size=2))
    | st.builds(g.Pattern, texts, st.sampled_from(["", "i", "xs"]))
    | st.sampled_from([g.Sequence(), g.Placeholder(), g.Inherited()]),
    compounds,
    max_leaves=5,
)
marked = st.builds(g.Alternative, expressions, names, st.none() | symbols)
bodies = expressions | marked | st.builds(g.Choice, st.tuples(marked, expressions))
shape = {"visible": st.booleans(), "atomic": st.booleans(), "weight": st.integers(-1, 1)}
definitions = st.builds(
    g.Rule, names, bodies, collapses=st.booleans(), language=languages, **shape
) | st.builds(g.Terminal, names, st.none() | expressions, language=languages, **shape)
habits = {
    "ignore": st.lists(expressions, max_size=1),
    "tight": st.lists(symbols, max_size=2),
    "lexing": policies,
    "keyword_guard": st.booleans(),
}
grammars = st.builds(
    g.Grammar,
    st.lists(definitions, max_size=4, unique_by=lambda each: each.name),
    priorities=st.lists(
        st.builds(g.Priority, some_symbols, some_symbols, st.booleans(), languages), max_size=2
    ),
    precedence=st.lists(
        st.builds(g.Precedence, st.just("left"), some_symbols, languages), max_size=2
    ),
    reserved=st.lists(st.builds(g.Reserved, references, st.tuples(literals)), max_size=1),
    layout=st.none()
    | st.builds(g.Layout, names, end=st.none() | names, opening=st.lists(texts, max_size=2)),
    encoding_cookie=st.booleans(),
    embedded=st.permutations(["one", "t w o"]).flatmap(
        lambda order: st.tuples(*(st.builds(g.Language, st.just(n), **habits) for n in order))
    ),
    **habits,
)


@settings(max_examples=60)
@given(grammars)
def test_any_grammar_round_trips(grammar):
    assert read_grammar(write_grammar(grammar).encode().decode()) == grammar
    assert g.Grammar.from_json(grammar.to_json()) == grammar


@pytest.mark.parametrize("name", shipped_grammars())
def test_shipped_grammars_round_trip(name):
    grammar = load_grammar(name)
    assert read_grammar(write_grammar(grammar)) == grammar
    assert g.Grammar.from_json(grammar.to_json()) == grammar


def test_plain_text_is_written_as_it_was():
    text = "?s: x=(a | 'b'i)* [c] -> y | /d/\nT: 'a'..'z'+\n\n%ignore ' '\n%start s\n"
    assert write_grammar(read_grammar(text)) == text
