import copy
import io
import pickle

import pytest
import rich.console

import trail
from trail import Node

GRAMMAR = r"""
call: name=NAME '(' [arguments=_value (',' arguments=_value)*] ')' [mark='!']
_value: call | NUMBER | nothing
nothing: '<' '>'
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore A_WHITE
"""
parser = trail.compile(GRAMMAR)
optional = trail.compile('start: A [B] C\nA: "a"\nB: "b"\nC: "c"', notation="lark")


def test_kinds_texts_and_offsets():
    tree = parser.parse("  f(1, g()) ")
    assert (tree.kind, tree.text, tree.start, tree.end) == ("call", "f(1, g())", 2, 11)
    assert [child.kind for child in tree] == ["NAME", "'('", "NUMBER", "','", "call", "')'"]
    assert [child.is_token for child in tree.children] == [True] * 4 + [False, True]
    assert tree.source == tree[4].source == "  f(1, g()) "


def test_labels():
    tree = parser.parse("f(1, g()!)")
    assert tree["name"].text == "f"
    assert [each.text for each in tree["arguments"]] == ["1", "g()!"]
    assert tree["mark"] is None
    assert tree["arguments"][1]["mark"].text == "!"
    assert tree["arguments"][1]["arguments"] == []
    with pytest.warns(trail.GrammarWarning):
        assert tree["never"] is None
    assert tree["name"]["name"] is None


def test_a_node_is_a_sequence_of_its_children_but_always_true():
    tree = parser.parse("f(1)")
    assert len(tree) == 4
    assert (tree[0].text, tree[-1].text) == ("f", ")")
    assert tree[1:3] == tree.children[1:3]
    assert list(reversed(tree)) == tree.children[::-1]
    assert len(tree[0]) == 0
    assert tree[0]
    for position in 4, -5:
        with pytest.raises(IndexError):
            tree[position]


def test_walks():
    tree = parser.parse("f(g(1), 2)")
    assert [node.text for node in tree.walk()][:5] == ["f(g(1), 2)", "f", "(", "g(1)", "g"]
    assert "".join(token.text for token in tree.tokens()) == "f(g(1),2)"
    assert [node.text for node in tree.find_all("call")] == ["f(g(1), 2)", "g(1)"]
    assert [node.text for node in tree[2].find_all("NUMBER")] == ["1"]
    with pytest.warns(trail.GrammarWarning):
        assert list(tree.find_all("other")) == []


def test_parents():
    tree = parser.parse("f(g(1), 2)")
    assert tree.parent is None
    for node in tree.walk():
        assert all(child.parent.index == node.index for child in node)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_lines_and_columns(newline):
    tree = parser.parse("\nf(\n\n  12\n)".replace("\n", newline))
    spans = [(node.line, node.column, node.end_line, node.end_column) for node in (tree, tree[2])]
    assert spans == [(2, 0, 5, 1), (4, 2, 4, 4)]


def test_prefixes_texts_and_the_tail_rebuild_the_source():
    source = " f ( 1 ,\n g ( ) )\t\n"
    tree = parser.parse(source)
    assert "".join(token.prefix + token.text for token in tree.tokens()) + tree.tail == source
    assert tree[4].prefix == "\n "


def test_hidden_tokens_are_in_prefixes():
    tree = trail.compile("s: _OPEN A _OPEN\n_OPEN: '('\nA: 'a'").parse("(a(")
    assert [(token.prefix, token.text) for token in tree.tokens()] == [("(", "a")]
    assert tree.tail == "("


def test_placeholders():
    tree = optional.parse("ac")
    assert tree.children[1] is None
    assert tree[1] is None
    assert [node.kind for node in tree.walk()] == ["start", "A", "C"]
    assert tree.to_list() == ["start", ["A", "a"], None, ["C", "c"]]
    assert tree != optional.parse("abc")


def test_a_nested_terminal_is_no_token():
    tree = trail.compile("s: PAIR\nPAIR: side side\nside: 'a'\n%nested PAIR").parse("aa")
    assert (tree[0].kind, tree[0].is_token) == ("PAIR", False)
    assert [token.text for token in tree.tokens()] == ["a", "a"]


def test_match():
    match parser.parse("f(1)"):
        case Node("call", [Node("NAME", text=name), _, Node("NUMBER", text=number), _]):
            assert (name, number) == ("f", "1")
        case _:
            pytest.fail("no match")


def test_equality_is_structural():
    tree = parser.parse("f(1, g(2))")
    twin = trail.compile(GRAMMAR + "unused: 'x'").parse(" f( 1,g(2) )")
    assert tree == twin
    assert hash(tree) == hash(twin)
    assert tree[4] == parser.parse("g(2)")
    assert len({tree, twin, tree[4]}) == 2
    for other in "f(1, g(3))", "f(1, g(2)!)", "f(1, g(2))!", "f(g(2), 1)":
        assert tree != parser.parse(other)
    assert tree != tree.to_list()


def test_the_text_of_an_atomic_rule_counts():
    words = trail.compile("s: word\nword: ('a' | 'b')+\n%atomic word")
    assert words.parse("ab") != words.parse("ba")


def test_pickling_keeps_places_and_labels():
    tree = parser.parse("f(1,\n g(2))", filename="calls.txt")
    for node in tree.walk():
        back = pickle.loads(pickle.dumps(node))
        assert back == node
        assert back.parent is None
        for field in "start", "end", "line", "column", "prefix", "source", "filename":
            assert getattr(back, field) == getattr(node, field)
        assert back["arguments"] == node["arguments"]
    assert copy.deepcopy(tree[4]).parent == tree


def test_pickles_are_compact():
    tree = parser.parse("f(" + "g(1)," * 2000 + "2)")
    count = sum(1 for _ in tree.walk())
    assert len(pickle.dumps(tree)) < 10 * count
    assert len(pickle.dumps(tree[2])) < len(tree.source) + 1500


def test_repr_and_str():
    tree = parser.parse("f(" + "1," * 100 + "1)")
    assert repr(tree[0]) == "<Node NAME 0:1 'f'>"
    assert str(tree[0]) == "f"
    assert len(repr(tree)) < 80


def test_rich_prints_the_tree():
    console = rich.console.Console(file=io.StringIO())
    console.print(trail.compile("s: T\nT: /.+/").parse("[bold]x[/bold] :smile:"))
    assert console.file.getvalue() == "s → T '[bold]x[/bold] :smile:'\n"


@pytest.mark.parametrize(
    "node", [parser.parse("f(g(1), 2)"), parser.parse("f(g(1))")[2], optional.parse("ac")]
)
def test_the_overlay_agrees_with_the_walk(node):
    def level(inner):
        return 0 if inner.index == node.index else 1 + level(inner.parent)

    starts, ends, levels, kinds, names = node.overlay()
    assert list(zip(starts, ends, levels, [names[kind] for kind in kinds], strict=True)) == [
        (each.start, each.end, level(each), each.kind) for each in node.walk()
    ]
    assert len(set(names)) == len(names)
    for column in starts, ends, levels, kinds:
        assert column.format == "i"
        with pytest.raises(TypeError):
            column[0] = 7


def test_depth_needs_no_stack():
    depth = 1_000_000 if trail.compiled else 20_000
    tree = trail.compile("s: '[' [s] ']'").parse("[" * depth + "]" * depth)

    class Depth(trail.Transformer):
        def s(self, values):
            return values[1] + 1 if len(values) == 3 else 1

    assert sum(1 for _ in tree.walk()) == 3 * depth
    assert Depth().transform(tree) == depth
    twin = pickle.loads(pickle.dumps(tree))
    assert twin == tree
    assert hash(twin) == hash(tree)
    assert tree.to_list()[2][2][0] == "s"
    assert tree.to_json().count('"children"') == depth
    assert max(tree.overlay().levels) == depth


@pytest.mark.parametrize("width", [0, 1, 64, 65, 30_000])
def test_positions_in_a_wide_node_take_no_scan(width):
    tree = trail.compile("s: t*\nt: 'a'").parse("a" * width)
    assert [tree[at].start for at in range(-width, width) if len(tree)] == [*range(width)] * 2
    for outside in (width, -width - 1):
        with pytest.raises(IndexError):
            tree[outside]
