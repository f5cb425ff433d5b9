"""The first reading of small ambiguous texts, each of which needs one part of a thread's past."""

import pytest

import trail


def shape(node):
    return node.text if node.is_token else f"{node.kind}({' '.join(map(shape, node.children))})"


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize(
    ("grammar", "text", "spans", "written"),
    [
        ("s: a | b\na: 'y' | 'x'\nb: 'x'", "x", "s(a(x))", "s(a(x))"),
        ("s: a | b\na: 'x'\nb: /[a-z]/\n%weight b 1", "x", "s(b(x))", "s(b(x))"),
        ("s: b | a\na: 'x'\nb: 'y' | 'x'", "x", "s(b(x))", "s(b(x))"),
        (
            "s: x 'b' 'c' 'd' | x 'c' 'd'\nx: 'a' | 'a' 'b'",
            "abcd",
            "s(x(a b) c d)",
            "s(x(a) b c d)",
        ),
        (
            "s: x y '!'\nx: 'a' | 'a' 'b'\ny: 'b' 'c' 'd' | 'c' 'd'",
            "abcd!",
            "s(x(a b) y(c d) !)",
            "s(x(a) y(b c d) !)",
        ),
        (
            "t: s 'e' 'x' | s\ns: 'i' s ['e' s] | 'g'",
            "iiigex",
            "t(s(i s(i s(i s(g)))) e x)",
            "t(s(i s(i s(i s(g)))) e x)",
        ),
        (
            "s: a 'x' | b 'y'\na: '(' a ')' | 'n'\nb: '(' b ']' | '(' 'm'",
            "((((m]]]y",
            "s(b(( b(( b(( b(( m) ]) ]) ]) y)",
            "s(b(( b(( b(( b(( m) ]) ]) ]) y)",
        ),
        (
            "s: a | b\na: '(' a | '!'\nb: '(' b ')' | '(' '(' '(' '(' '(' '?'",
            "(((((?",
            "s(b(( ( ( ( ( ?))",
            "s(b(( ( ( ( ( ?))",
        ),
    ],
)
def test_the_first_reading(engine, grammar, text, spans, written):
    for prefer, wanted in ("spans", spans), ("written", written):
        assert shape(trail.compile(grammar, engine=engine, prefer=prefer).parse(text)) == wanted
