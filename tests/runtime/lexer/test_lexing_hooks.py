"""selector=, terminals= and postlex=."""

import pytest

import trail

HYPHENS = """
    s: s PLUS a | s MINUS a | a
    a: a e | e
    e: ID | SYMBOL
    PLUS: '+'
    MINUS: '-'
    ID: /[a-c]+/
    SYMBOL: /[a-c-]+/
"""


def kinds(tokens):
    return [token.kind for token in tokens]


def test_a_selector_by_length_leaves_two_lexings():
    longer = trail.priority_selector(lambda one, other: len(one.text) < len(other.text))
    forest = trail.compile(HYPHENS, selector=longer).parse_all("a-b+c")
    lexings = sorted(kinds(tree.tokens()) for tree in forest.trees())
    assert lexings == [["SYMBOL", "PLUS", "ID"], ["SYMBOL", "PLUS", "SYMBOL"]]


def test_a_selector_replaces_the_policy_and_the_priorities():
    grammar = HYPHENS + "    %priority SYMBOL < ID\n    %lexing longest"
    parser = trail.compile(grammar, selector=lambda chosen, found: found)
    assert parser.parse_all("a-b+c").count() == 8


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_first_in_blocks_lets_an_empty_token_keep_out_its_betters(engine):
    def parse(way):
        selector = trail.priority_selector(lambda one, other: one.kind < other.kind, way)
        return trail.compile("s: E X\nE: ''\nX: 'x'", selector=selector, engine=engine).parse("x")

    assert kinds(parse("PP").tokens()) == ["E", "X"]
    with pytest.raises(trail.ParseError):
        parse("FB")


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        (lambda chosen, found: {trail.Token("X", "", 9, 9)}, "was not offered"),
        (lambda chosen, found: found - chosen, "already chosen"),
        (lambda chosen, found: None, "not a set of tokens"),
    ],
)
def test_a_selectors_bounds_are_checked(selector, message):
    with pytest.raises(trail.GrammarError, match=message):
        trail.compile("s: E X\nE: ''\nX: 'x'", selector=selector).parse("x")


def counted(text, position):
    """A digit, and then that many characters."""
    if text[position : position + 1].isdigit():
        return position + 1 + int(text[position])
    return None


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_a_declared_terminal_is_matched_by_its_function(engine):
    grammar = "s: (FIELD | ',')*\n%declare FIELD"
    parser = trail.compile(grammar, terminals={"FIELD": counted}, engine=engine)
    assert [token.text for token in parser.tokenize("2,1,0")] == ["2,1", ",", "0"]
    with pytest.raises(trail.GrammarError, match="the function for FIELD gave 10"):
        parser.parse("9")


def test_a_declared_terminal_with_no_function_is_pointed_out():
    with pytest.raises(trail.ParseError, match="FIELD is only declared"):
        trail.compile("s: FIELD\n%declare FIELD").parse("x")


WORDS = "s: (WORD STOP)*\nt: '-'\nWORD: /[a-z]+/\n%declare STOP\n%ignore ' '"


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_postlex_can_drop_add_and_change_tokens(engine):
    def postlex(tokens):
        for token in tokens:
            if token.kind == "WORD":
                yield token._replace(text=token.text.upper())
                yield trail.Token("STOP", "", token.end, token.end)

    tree = trail.compile(WORDS, postlex=postlex, engine=engine).parse("ab - c")
    assert [(token.text, token.start) for token in tree.tokens()] == [
        ("AB", 0),
        ("", 2),
        ("C", 5),
        ("", 6),
    ]


def test_with_postlex_lexing_is_classic():
    grammar = "s: '>' '>' | 'x' '>>'"
    assert len(trail.compile(grammar).parse(">>").children) == 2
    with pytest.raises(trail.ParseError, match="unexpected '>>'"):
        trail.compile(grammar, postlex=lambda tokens: tokens).parse(">>")


def test_a_long_token_that_keeps_failing_is_not_scanned_again():
    parser = trail.compile("s: (A | B)*\nA: 'a'\nB: 'a'* 'b'")
    assert len(parser.parse("a" * 20_000).children) == 20_000


NESTED = "s: '!' (V | N)\nV: left='<' (N | V) '>'\nN: /[0-9]/\n%nested V"


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_postlex_keeps_the_children_of_a_nested_terminal(engine):
    tree = trail.compile(NESTED, postlex=list, engine=engine).parse("!<<1>>")
    assert tree == trail.compile(NESTED).parse("!<<1>>") and tree[1]["left"].text == "<"


def test_past_an_error_a_nested_terminal_gives_its_tokens():
    tokens = trail.compile(NESTED).tokenize("<<1>>!")
    assert [token.kind for token in tokens] == ["'<'", "'<'", "N", "'>'", "'>'", "'!'"]


def test_postlex_leaves_ordered_choices_their_turn():
    parser = trail.compile("s: 'c' 'b' | t\nt: 'c'+ || ('c' | 'a')+ 'b'", postlex=list)
    assert parser.parse("c").to_list() == ["s", ["t", ["'c'", "c"]]]


def test_tokenize_past_an_error_takes_what_postlex_gave():
    parser = trail.compile("s: 'a' B\nB: 'x' | 'a' B 'c'", postlex=list)
    assert [token.kind for token in parser.tokenize("xa")] == ["B", "'a'"]
