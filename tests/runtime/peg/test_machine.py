"""Which PEGs the machine runs, that its work is linear, and what it leaves to the other engines."""

from pathlib import Path

import pytest

import trail
from trail.runtime.errors.report import parse_error
from trail.runtime.peg.engine import PegEngine

ROOT = Path(__file__).parents[3]
UNDECIDED = "s: ('if' N ';' || N N?+ ';')*+\nN: /[a-z]+/\n"


@pytest.fixture
def samples(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from tools.bench import pegs

    return pegs


def nodes(tree):
    return [(node.kind, node.start, node.end) for node in tree.walk()]


def verdict(parser, text):
    return parser._entrance(None).session(text, "").parse_as_peg()


def failure(parser, text):
    with pytest.raises(trail.ParseError) as caught:
        parser.parse(text)
    return caught.value.position, sorted(caught.value.expected)


def plain_failure(parser, text):
    """With no search for a repair."""
    session = parser._entrance(None).session(text, "")
    assert session.parse_as_peg() is False or not session.parse(True, True)
    error = parse_error(session)
    return error.position, error.expected


@pytest.mark.parametrize(
    "name", ["lox_peg", "config_pest", "query_parsimonious", "script_pegjs", "blocks_pegen"]
)
def test_the_habits_of_other_tools(name, samples):
    parser, text = samples.sample(name, 1)
    earley = trail.Parser(parser.grammar, engine="earley")
    assert verdict(parser, text) is True
    assert nodes(parser.parse(text)) == nodes(earley.parse(text))

    cut = text.rindex("(") + 1
    broken = f"{text[:cut]}@{text[cut:]}"
    assert verdict(parser, broken) is False
    assert plain_failure(parser, broken) == plain_failure(earley, broken)


def test_errors_are_mended_as_without_the_machine():
    text = "if a; b c; " * 30 + "if b c; d e; @ f;"
    auto, earley = (
        trail.compile(f"{UNDECIDED}%ignore ' '", engine=each).parse(text, recover=True)
        for each in ("auto", "earley")
    )
    assert [error.position for error in auto.errors] == [335, 343]
    assert nodes(auto) == nodes(earley)


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("s: <'(' s> 'a' || '(' s 'b' || 'x'", lambda n: "(" * n + "x" + "b" * n),
        ("s: (n '!' || ANY)*+\nn: '(' n ')' || 'x'", lambda n: "(" * n),
        ("s: ('a'*+ 'b' || 'a')*+", lambda n: "a" * n),
        ("s: t '<' s || t\nt: u '<<' t || u\nu: 'n' '+' u || 'n'", lambda n: "n" + "+n" * n),
        (
            "s: a || t\na: t '=' s\nt: '(' s ')' || 'n'",
            lambda n: "(" * n + "n" + ")" * n,
        ),
    ],
    ids=["backtracking", "recursion read again", "loop read again", "ladder", "nested choices"],
)
def test_calls_are_linear_and_need_no_python_stack(grammar, text, monkeypatch):
    machines, whole = [], PegEngine._whole
    monkeypatch.setattr(
        PegEngine, "_whole", lambda self, *each: machines.append(each[0]) or whole(self, *each)
    )
    parser = trail.compile(f"{grammar}\n%keyword_guard off")
    for size in 300, 1200:
        assert parser.parse(text(size)).end == len(text(size))
    short, long = (each.calls for each in machines)
    assert long < 4.5 * short


def test_a_long_token_is_not_read_again_at_every_position():
    parser = trail.compile("s: (/a+/ 'b' || /a+(?=c)/ || 'a')*+ 'd'\n%keyword_guard off")
    assert len(parser.parse("a" * 4000 + "d")) == 4001
    tokens = parser.tokenize("a" * 2000 + "b" + "a" * 2000 + "d")
    assert [len(each.text) for each in tokens[:3]] == [2000, 1, 1]


def test_a_token_inside_ignored_text_is_left_to_earley():
    grammar = "s: (':' /[ a]+/ || ':' || ';')*+\n%ignore ' '"
    parser = trail.compile(grammar)
    assert [verdict(parser, text) for text in (":a;", ": a;")] == [True, None]
    assert nodes(parser.parse(": a;")) == nodes(
        trail.compile(grammar, engine="earley").parse(": a;")
    )


def test_lookaheads_alone_call_for_the_machine():
    parser = trail.compile("s: ('a' !'b' || 'b' &'a')*+\n%keyword_guard off")
    assert [verdict(parser, text) for text in ("baa", "ab")] == [True, False]


def test_a_token_that_starts_as_a_comment_does():
    parser = trail.compile("s: (N '/' N || N)*+\nN: /[a-z]+/\n%ignore ' ' | /\\/\\/.*/")
    assert verdict(parser, "a / b c // d / e") is True
    assert [each.text for each in parser.tokenize("a / b c // d / e")] == ["a", "/", "b", "c"]


def test_operands_go_to_the_machine_inside_a_context_free_grammar(monkeypatch):
    monkeypatch.delattr("trail.runtime.earley.subparse._parse")
    parser = trail.compile(f"top: top top | '<' s '>'\n{UNDECIDED}%ignore ' '")
    session = parser._entrance(None).session("<if a; if;>" * 3, "")
    assert session.parse_as_peg() is None
    assert session.parse(False, True)
    assert list(parser._tables.core.peg.obstacles) == ["top"]


def test_an_error_far_into_a_text_is_that_of_one_near_its_start(monkeypatch):
    parser, text = trail.compile(f"{UNDECIDED}%ignore ' '"), "if a; b c; if b c;"
    near = failure(parser, text)
    monkeypatch.setattr("trail.runtime.entrance._MOST_PARSED_AGAIN", 0)
    assert failure(parser, text) == near == (16, ["';'"])


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_a_lookahead_that_fails_tells_how_far_it_came(engine):
    parser = trail.compile(
        "s: &(ab !'b') 'a'+ bc\nab: 'a' [ab] 'b'\nbc: 'b' [bc] 'c'", engine=engine
    )
    assert [failure(parser, text) for text in ("", "aabc")] == [(0, ["'a'"]), (3, ["'b'"])]


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_a_counted_repeat_takes_empty_tokens_as_often_as_it_can(engine):
    assert len(trail.compile("s: /a*/{2,3}+", engine=engine).parse("")) == 3


def test_a_function_is_a_terminal_like_any_other():
    def digits(text, position):
        return position + 1 if text[position : position + 1].isdigit() else None

    parser = trail.compile("s: (D D '!' || D)*+\n%declare D", terminals={"D": digits})
    assert verdict(parser, "12!3") is True
    assert [each.text for each in parser.parse("12!3")] == ["1", "2", "!", "3"]


@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")
@pytest.mark.parametrize("depth", [2, 50])
def test_a_remembered_result_tells_how_far_it_came(depth):
    """The lookahead reads `t` first, and what it tries does not count. Then the memo answers."""
    parser = trail.compile("""
        s: !((t '!' || t ':' || '(' '!') pairs) (t '.' || t || '(')
        pairs: pairs pairs | 'x'
        t: '(' t ')' || '(' t ']' || '(' || 'x'
    """)
    assert failure(parser, "(" * depth + "x)?") == (depth + 2, ["')'", "']'"])


@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")
@pytest.mark.parametrize(
    ("rule", "text", "first"),
    [
        ("N &'1' || '2' || N &'1' || 'a'..'c'", "b", "'a'..'c'"),
        ("!(!'a' N) 'b' || !(!'a' N) N || 'a'..'c'", "a", "N"),
    ],
)
def test_a_lookahead_holds_in_each_copy_of_an_operand(rule, text, first):
    parser = trail.compile(f"s: {rule}\nN: /[a-c]+/\n%keyword_guard off")
    assert verdict(parser, text) is True
    assert parser.parse(text)[0].kind == first
