"""Kinds, ranks, inlining, directives, layout and embedded languages."""

import subprocess
import sys

import pytest

import trail
from trail.lowering.core import Declared, Regular
from trail.lowering.passes import lower
from trail.notations import read_grammar


def core(text):
    return lower(read_grammar(text), trail.Limits())


def accepts(parser, text):
    try:
        parser.parse(text)
    except trail.ParseError:
        return False
    return True


def test_kinds_in_order_of_rank():
    terminals = core("""
        s: WORD /[0-9]/i '+' 'select'i 'a'..'z' A_DIGIT '.' SPACE
        WORD: LETTER+
        LETTER: 'a'..'z'
        DOT: '.'
        POINT: '.'
        SPACE: ' '+
        %declare UNUSED
        %ignore SPACE
    """).terminals.values()
    assert [each.kind for each in sorted(terminals, key=lambda each: each.rank)] == [
        *("'+'", "'select'i", "DOT"),
        *("/[0-9]/i", "'a'..'z'", "A_DIGIT", "WORD", "SPACE", "UNUSED", "SPACE"),
    ]


def test_terminals_may_share_a_kind():
    parser = trail.compile("s: A '!' | B C\nA: 'a' -> OPEN\nB: ('b' | 'c') -> OPEN\nC: B A")
    assert [[each.kind for each in parser.parse(text)] for text in ("a!", "bca")] == [
        ["OPEN", "'!'"],
        ["OPEN", "C"],
    ]


def test_an_embedded_start_rule_brings_its_trailing_ignored_text():
    assert trail.compile("%import 'json' (value)").parse(" [1] ").text == "[1]"


def test_own_definitions_of_built_in_names_win():
    parser = trail.compile("s: T\nT: ANY A_DIGIT*\nANY: 'x'\nA_DIGIT: '1'")
    assert [accepts(parser, text) for text in ("x11", "y1", "x2")] == [True, False, False]


def test_plain_patterns_do_not_import_regex(tmp_path):
    program = (
        "import sys, trail; from trail.lowering.passes import lower;"
        "from trail.grammar import Grammar, Pattern, Rule;"
        r"lower(Grammar((Rule('s', Pattern(r'[a-z]\w*|\x41{2}')),)), trail.Limits());"
        "print('regex' in sys.modules)"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path).strip() == b"False"
    )


def test_an_irregular_part_sees_the_rest_of_its_terminal():
    parser = trail.compile(r"""
        s: STRING+
        STRING: '"' INNER '"'
        INNER: /.*?/ /(?<!\\)(\\\\)*?/
    """)
    assert [each.text for each in parser.parse(r'"a\"b""c\\"')] == [r'"a\"b"', r'"c\\"']


def test_no_ignored_text_inside_a_terminal_that_names_a_rule():
    parser = trail.compile("s: LIST list\nLIST: list\nlist: '(' list* ')'\n%ignore ' '")
    assert parser.parse(" (()) ( )").children[0].text == "(())"
    assert not accepts(parser, "( ) ()")


def test_a_nested_terminal_has_children_and_the_same_lexemes():
    parser = trail.compile("s: N\nN: whole=D '0' ['.' D]\nD: A_DIGIT+\n%nested N\n%ignore ' '")
    (number,) = parser.parse("120.5")
    assert [each.text for each in number] == ["12", "0", ".", "5"]
    assert number["whole"].kind == "D"
    assert not accepts(parser, "120 .5")


def test_any_is_weakest_in_a_recursive_terminal():
    parser = trail.compile("s: C+\nC: '(*' (C | ANY)* '*)'")
    assert [each.text for each in parser.parse("(*a*(*b*)*)(**)")] == ["(*a*(*b*)*)", "(**)"]
    assert not accepts(parser, "(*(**)")


def test_layout_takes_line_breaks_from_ignored_white_space():
    lowered = core(r"""
        s: ('(' | /\)/ | NEWLINE | INDENT | DEDENT)* ENDMARKER
        %ignore A_WHITE
        %ignore /\r?\n/
        %layout
    """)
    terminals = lowered.terminals
    assert terminals["NEWLINE"].matcher == Declared("NEWLINE")
    assert (terminals["'('"].nesting, terminals[r"/\)/"].nesting) == (1, -1)
    assert terminals["NEWLINE"].skips == lowered.trailing
    kinds = {terminals[key].kind: terminals[key].matcher for key in lowered.trailing}
    assert kinds.keys() == {"A_WHITE", "line break", "line continuation"}
    assert isinstance(kinds["A_WHITE"], Regular)
    assert kinds["A_WHITE"].body.ranges == ((9, 9), (11, 12), (32, 32))


def test_a_peg_under_layout():
    parser = trail.compile("""
        s: line*+ ENDMARKER
        line: NAME ':' NEWLINE INDENT line++ DEDENT || NAME '!' NEWLINE || NAME NEWLINE
        NAME: /[a-z]+/
        %ignore ' '
        %layout
    """)
    assert len(list(parser.parse("a:\n b!\n c:\n  d\ne\n").find_all("line"))) == 5


@pytest.mark.parametrize(
    "guest",
    [
        "list: signs NUMBER (',' NUMBER)*\nsigns: '-'*",
        "list: signs (NUMBER ',' list || NUMBER)\nsigns: '-'*+",
        "list: list ',' NUMBER | ['-'] ['-'] NUMBER",
    ],
)
def test_the_gap_before_an_embedded_rule_is_the_callers(tmp_path, guest):
    (tmp_path / "guest.g").write_text(f"{guest}\nNUMBER: A_DIGIT+\n%ignore '_'")
    (tmp_path / "host.g").write_text("""
        s: '=' list ';' NUMBER
        %import "guest.g" (list, NUMBER)
        %ignore ' '
    """)
    parser = trail.load(tmp_path / "host.g")
    for text in ("= 1_,_2 ; 3", "= -_-_1; 3", "=1;3"):
        assert accepts(parser, text), text
    for text in ("=_1;3", "=_-1;3", "= - 1;3", "=1 ,2;3", "=1_;3", "=1;_3"):
        assert not accepts(parser, text), text


def test_an_embedded_rule_may_be_empty(tmp_path):
    (tmp_path / "guest.g").write_text("list: item*\nitem: ['-'] A_DIGIT\n%ignore '_'")
    (tmp_path / "host.g").write_text("s: '[' list ']'\n%import 'guest.g' (list)\n%ignore ' '")
    parser = trail.load(tmp_path / "host.g")
    assert [len(parser.parse(text)[1]) for text in ("[ ]", "[ 1_-2 ]")] == [0, 2]
    assert parser.parse_all("[ 1 ]").count() == 1
