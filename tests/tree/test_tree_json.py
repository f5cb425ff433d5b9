import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import trail
from trail import Node, TreeError

parser = trail.compile(r"""
list: open='[' (items=_item)* ']' [mark='!']
_item: list | WORD
WORD: /[^][!\s]+/
%ignore A_WHITE
""")


def test_the_format():
    assert json.loads(parser.parse(" [a]", filename="x").to_json()) == {
        "format": "trail-tree",
        "version": 1,
        "filename": "x",
        "source": " [a]",
        "tree": {
            "kind": "list",
            "start": 1,
            "end": 4,
            "labels": {"items": [1], "open": 0},
            "children": [
                {"kind": "'['", "start": 1, "end": 2, "text": "["},
                {"kind": "WORD", "start": 2, "end": 3, "text": "a"},
                {"kind": "']'", "start": 3, "end": 4, "text": "]"},
            ],
        },
    }


def test_a_round_trip_keeps_everything():
    for node in parser.parse('[é"\\ []! \n[b \ud800 c]]').walk():
        back = Node.from_json(node.to_json().encode())
        assert back == node
        assert back.to_json() == node.to_json()
        assert (back.line, back["items"], back["mark"]) == (node.line, node["items"], node["mark"])


def test_placeholders_are_null():
    tree = trail.compile('start: [A] B [A]\nA: "a"\nB: "b"', notation="lark").parse("b")
    assert json.loads(tree.to_json())["tree"]["children"][::2] == [None, None]
    assert Node.from_json(tree.to_json()) == tree


def test_a_tree_too_deep_for_the_json_module():
    tree = parser.parse("[" * 6000 + '{"\\' + "]" * 6000)
    document = tree.to_json()
    assert Node.from_json(document) == tree
    for damaged in document[:-1], document + "]", document.replace('"end": 1,', '"end": NaN,'):
        with pytest.raises(TreeError):
            Node.from_json(damaged)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{", "", "must be JSON"),
        ("trail-tree", "other", "not a stored tree"),
        ('"version": 1', '"version": 2', "version is 2"),
        ('"filename"', '"name"', "exactly the keys"),
        ('"start": 1', '"start": true', "start must be of type int"),
        ('"start": 2', '"start": 1', "node 3 .* between offsets 2 and 3"),
        ('"end": 3', '"end": 4', "node 0 .* between offsets 0 and 3"),
        ('"open": 0', '"open": 3', "names no child"),
        ('"text": "a"', '"text": "a", "children": []', "either text or children"),
    ],
)
def test_damage_is_named(old, new, message):
    with pytest.raises(TreeError, match=message):
        Node.from_json(parser.parse("[a]").to_json().replace(old, new, 1))


@given(st.data())
def test_any_damage_is_refused_or_gives_a_sound_tree(data):
    document = json.loads(parser.parse("[a [b]]").to_json())
    root = document["tree"]
    holder = data.draw(st.sampled_from([document, root, root["labels"], *root["children"]]))
    scalars = st.none() | st.booleans() | st.integers() | st.text(max_size=2)
    holder[data.draw(st.sampled_from(sorted(holder)))] = data.draw(scalars | st.lists(scalars))
    try:
        tree = Node.from_json(json.dumps(document))
    except TreeError:
        return
    assert Node.from_json(tree.to_json()) == tree
