"""The Parser's interface: shapes, errors, tokenize, expected and check."""

import pickle

import pytest

import trail
from trail.runtime.inspection import Inspector

SUMS = """
    sum: left=sum op=('+' | '-') right=term | term
    ?term: NUMBER | '(' sum ')' | '-' term -> negation
    NUMBER: A_DIGIT+
    %ignore A_WHITE
"""


@pytest.fixture(params=["auto", "earley"])
def engine(request):
    return request.param


def test_labels(engine):
    tree = trail.compile(SUMS, engine=engine).parse("1 - -2")
    assert (tree["left"].text, tree["op"].text, tree["right"].kind) == ("1", "-", "negation")
    assert tree["left"]["op"] is None


def test_labels_reach_through_rules_with_no_node(engine):
    grammar = "s: all=_two last=one\n_two: first='a' 'b'\n?one: inner='c'"
    tree = trail.compile(grammar, engine=engine).parse("abc")
    assert [child.text for child in tree["all"]] == ["a", "b"]
    assert (tree["first"].text, tree["last"].text, tree["inner"]) == ("a", "c", None)


def test_atomic_and_hidden_rules(engine):
    grammar = "s: a _b 'z'\na: 'x' 'x'\n_b: 'y' 'y'\n%atomic a _b"
    tree = trail.compile(grammar, engine=engine).parse("xxyyz")
    assert [(child.text, len(child.children)) for child in tree.children] == [("xx", 0), ("z", 0)]


def test_a_hidden_start_rule_still_has_a_root(engine):
    tree = trail.compile("_s: 'a' 'b'", engine=engine).parse("ab")
    assert (tree.kind, tree.text) == ("_s", "ab")


def test_empty_nodes_lie_inside_their_parents(engine):
    grammar = "s: 'x' t\nt: n 'y' n\nn: ['n']\n%ignore ' '"
    inner = trail.compile(grammar, engine=engine).parse(" x  y ").children[1]
    assert [(node.start, node.end) for node in inner.walk()] == [(4, 5), (4, 4), (4, 5), (5, 5)]


def test_an_error_says_where_what_and_what_else(engine):
    with pytest.raises(trail.ParseError) as caught:
        trail.compile(SUMS, engine=engine).parse("1 +\n (23 45", filename="a.txt")
    error = caught.value
    assert (error.filename, error.lineno, error.offset, error.position) == ("a.txt", 2, 6, 9)
    assert error.expected == {"'+'", "'-'", "')'"}
    assert str(error).splitlines() == [
        "a.txt:2:6: unexpected '45'; expected '+', '-' or ')' to close the '(' on line 2",
        "     (23 45",
        "         ^",
    ]
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.position, copy.expected) == (str(error), 9, error.expected)


def test_expected_is_exact(engine):
    parser = trail.compile(SUMS, engine=engine)
    assert parser.expected("1") == {"'+'", "'-'", "end of input"}
    assert parser.expected("(1 ") == {"'+'", "'-'", "')'"}
    assert parser.expected("") == {"NUMBER", "'('", "'-'"}
    with pytest.raises(trail.ParseError):
        parser.expected("1 1")


def test_expected_leaves_out_tight_terminals_after_a_gap(engine):
    parser = trail.compile("s: 'a' ['b'] ['c']\n%tight 'b'\n%ignore ' '", engine=engine)
    assert parser.expected("a") == {"'b'", "'c'", "end of input"}
    assert parser.expected("a ") == {"'c'", "end of input"}


def test_tokenize_goes_on_past_an_error(engine):
    grammar = "s: ('go' N ';' | N '=' e ';')*\ne: e '-' e | N\nN: /[a-z]+/\n%ignore ' '"
    tokens = trail.compile(grammar, engine=engine).tokenize("go = a - go - - go x")
    kinds = ["N", "'='", "N", "'-'", "N", "'-'", "'-'", "'go'", "N"]
    assert [token.kind for token in tokens] == kinds
    assert "".join(token.prefix + token.text for token in tokens) == "go = a - go - - go x"


def test_tokenize_names_a_character_that_starts_no_token():
    with pytest.raises(trail.ParseError, match=r"1:5: no token starts with '\$'"):
        trail.compile(SUMS).tokenize("1 1 $")


def test_check_accepts_its_own_trees_and_no_others():
    parser = trail.compile(SUMS)
    parser.check(parser.parse("1 + (2 - -3)"))
    foreign = [
        ("sum: NUMBER NUMBER\nNUMBER: /[0-9]/", "12", r"sum to have the children \(NUMBER NUMBER"),
        ("sum: NUMBER\nNUMBER: 'x'", "x", "'x' is no token of the kind NUMBER"),
        ("sum: term\nterm: NUMBER\nNUMBER: '1'", "1", "does not allow term"),
        ("other: ()", "", "no node of the kind other"),
    ]
    for grammar, text, message in foreign:
        with pytest.raises(trail.TreeError, match=message):
            parser.check(trail.compile(grammar).parse(text))


def test_check_knows_precedence():
    rule = "e: e '+' e | e '*' e | 'n'\n"
    usual, reverse = (trail.compile(rule + f"%left '{a}'\n%left '{b}'") for a, b in ("+*", "*+"))
    usual.check(usual.parse("n+n*n"))
    with pytest.raises(trail.TreeError):
        usual.check(reverse.parse("n+n*n"))


def test_a_million_brackets():
    depth = 1_000_000 if trail.compiled else 50_000
    tree = trail.compile("s: '[' [s] ']'").parse("[" * depth + "]" * depth)
    assert sum(1 for _ in tree.walk()) == 3 * depth
    assert pickle.loads(pickle.dumps(tree)) == tree


def test_a_parser_pickles_with_its_options():
    parser = pickle.loads(pickle.dumps(trail.compile(SUMS, start="term", engine="earley")))
    assert parser.parse("-1").kind == "negation"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"engine": "lalr"}, "auto, trace, earley"),
        ({"start": "summ"}, "sum"),
        ({"terminals": {"X": len}}, "no declared terminal 'X'"),
        ({"layout": "yes"}, "layout="),
        ({"selector": 1}, "must be given a function"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(trail.GrammarError, match=message):
        trail.compile(SUMS, **options)


def test_steps_show_the_stack():
    steps, error = Inspector(trail.compile("s: '(' [s] ')'")).steps("(())")
    assert error is None
    taken = [(step.action, step.height) for step in steps]
    assert taken[:3] == [("push", 1), ("push", 2), ("shift", 2)]
    assert taken[-1] == ("accept", 0)


def test_check_takes_the_node_that_a_hidden_start_rule_is_given():
    parser = trail.compile("_s: 'a' -> x | 'b'")
    parser.check(parser.parse("a"))
    with pytest.raises(trail.TreeError):
        parser.check(trail.compile("_s: 'b' -> x").parse("b"))


def test_tokenize_past_an_error_names_the_limit_that_it_reaches():
    grammar = "s: s{0,2} t | 'b'+ s\nt: s{0,2} B\nB: /a*/\n%lexing all"
    parser = trail.compile(grammar, limits=trail.Limits(fallback_work=20_000))
    with pytest.raises(trail.ParseError):
        parser.parse("aaaaab!")
    with pytest.raises(trail.LimitError):
        parser.tokenize("aaaaab!")
