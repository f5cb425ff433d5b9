"""Lark is the oracle: where an input has one reading, the trees are the same."""

import itertools
import sys

import lark
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lark.indenter import Indenter

import trail
from tools.compare_lark.comparison import difference
from trail.notations import read_grammar, write_grammar

WORDS = "\nNAME: /[a-z]+/\nNUM: /[0-9]+/\n%ignore / +/\n"

CASES = {
    "punctuation is filtered": ('start: "(" NAME ("," NAME)* ")"' + WORDS, ["(a)", "(a, b,c)"]),
    "a named string stays": ('start: "+" PLUS\nPLUS: "+"', ["++"]),
    "underscore terminals": ('start: _A b\n!b: _A "a"\n_A: "a"', ["aaa"]),
    "a pattern stays, even a hidden terminal's": ("start: _A /a+b/\n_A: /a+b/", ["abaab"]),
    "inlined rules": ('start: _pair+\n_pair: NAME "=" NUM' + WORDS, ["a=1 b=2"]),
    "collapsing": (
        '?start: start "+" atom -> add | atom\n?atom: NUM | "(" start ")" | "-" | NAME -> var'
        + WORDS,
        ["1", "(1)", "a", "1+(2+b)", "-"],
    ),
    "collapsing counts what is inlined": (
        'start: x+\n?x: "<" _y ">"\n_y: NAME*' + WORDS,
        ["<> <a> <a b>"],
    ),
    "collapsing to a placeholder": ('start: x x\n?x: "<" [NAME] ">"' + WORDS, ["<><a>"]),
    "both modifiers": ('start: a b\n?!a: "x"+\n!?b: "y"+', ["xy", "xxyy"]),
    "names of unnamed tokens": (
        '!start: "if" "+" "+=" ("x"i | /y+/ ["größe" "0".."9"]) "\\n" "_" "plus" "9z"',
        ["if++=X\n_plus9z", "if++=yygröße4\n_plus9z"],
    ),
    "a taken name": ('!start: "if" IF "," COMMA\nIF: "x"\nCOMMA: "y"', ["ifx,y"]),
    "filtered tokens are numbered too": ('start: "<<" b /c/\nb: ">>" (/b/)', ["<<>>bc"]),
    "a range is its pattern": ('start: /[0-9]/ "0".."9"\n%import common.DIGIT', ["12"]),
    "placeholders": (
        'start: ["(" NAME NUM ")"] [_x] [a | a "," a] ["!"] ["." [NUM] NAME?]\na: "@"\n_x: "~" NUM'
        + WORDS,
        ["", "(a 1)", "~1 @ !", "@,@ .", ". 1 b"],
    ),
    "placeholders for repeats": (
        'start: ["a" NUM+] ["b" NUM~2..3] ["c" NUM~60] ["d" NUM*]\nNUM: /[0-9]/',
        ["", "a12", "b12", "d"],
    ),
    "placeholders for kept tokens": ('!start: ["a" _B] "c"\n_B: "b"', ["c", "abc"]),
    "a maybe that can be empty": ('start: [A?]\nA: "a"', ["", "a"]),
    "counts": ('start: A~2 B~0..2 C\nA: "a"\nB: "b"\nC: "c"~1..2 "d"~2', ["aacdd", "aabbccdd"]),
    "templates": (
        'start: list{NUM, ","} ";" list{pair{NAME, NUM}, /\\|/}\n'
        'list{item, gap}: item (gap item)*\npair{k, v}: k ":" [v]' + WORDS,
        ["1,2; a:1|b:"],
    ),
    "collapsing and inlined templates": (
        'start: _two{some{NUM}} _two{some{NAME}}\n_two{x}: x x\n?some{x}: "<" x* ">"' + WORDS,
        ["<1><1 2><><a>"],
    ),
    "a template as an argument": (
        'start: apply{twice, "a"}\napply{f, x}: f{x}\n!twice{x}: x x -> both',
        ["aa"],
    ),
    "a recursive template": ('start: nest{NUM}\nnest{x}: x | "(" nest{x} ")"' + WORDS, ["((1))"]),
    "extend and override": (
        'start: a+\na: "x" | B\nB: "b"\n%extend a: "y" -> why\n%extend B: "c"\n'
        "%override start: a a a a",
        ["xybc"],
    ),
    "extending reaches imported terminals": (
        'start: INT\n%import common (INT, DIGIT)\n%extend DIGIT: "x"',
        ["1x2"],
    ),
    "overriding does not": (
        'start: INT DIGIT\n%import common (INT, DIGIT)\n%override DIGIT: "x"',
        ["12x"],
    ),
    "escapes in strings": (r'!start: "\t" "\"" "\\" "\x41\u00e9" "\d" "\'"', ["\t\"\\Aé\\d\\'"]),
    "escapes in patterns": (r'start: /\/\d\\/ /a\x2eb/ /\\"/ /\\\\"/', ['/1\\a-b"\\"']),
    "flags": ("start: /ab/i /c.d/s /e  # why\n f\n/x /\\w/u", ["aBc\ndefé"]),
    "a lazy repeat reaches over parts": (
        'start: C+\nC: "<" _ANY ">"\n_ANY: /.*?/',
        ["<a><b<>"],
    ),
    "a back-reference reaches over parts": (
        "start: S+\nS: /(?P<q>['#])/ /.*?/ /(?P=q)/",
        ["'a#b'#c'd#"],
    ),
    "lookaround": ("start: (A | B)+\nA: /a(?=b)/\nB: /(?<=a)b/", ["abab"]),
    "the longer option of an irregular terminal": ('start: T\nT: ("a" | "ab") /(?!c)/', ["ab"]),
    "terminal priority": ("start: (A | B)+\nA: /a+/\nB.2: /a/", ["aaa"]),
    "negative priority": ('start: A | B\nA.-1: "a"\nB: /[a-z]/', ["a"]),
    "rule priority": ('start: a | b\na: "x"\nb.3: "x"', ["x"]),
    "the wider terminal is tried first": (
        'start: FLAG | NAME\nFLAG: "on" | "off"' + WORDS,
        ["on"],
    ),
    "a string before a pattern": ('!start: NAME | "if"' + WORDS, ["if", "iffy"]),
    "a priority beats a comment": (
        "start: COLOR+\nCOLOR.2: /#[0-9a-f]{3}/\n%ignore /#.*/\n%ignore / /",
        ["#abc #123 # note"],
    ),
    "a terminal named like a built-in": ('start: ANY A_DIGIT\nANY: "x"\nA_DIGIT: "y"', ["xy"]),
    "the layout of the file": (
        '// one\r\n\r\n  start : "a" \\\n "b" # two\n\n  // | three\n\t| "c"\n  |\n#',
        ["ab", "c", ""],
    ),
}


def assert_same(theirs, ours):
    assert difference(theirs, ours.to_lark(), spans=False) is None


@pytest.mark.parametrize("name", CASES)
def test_the_tree_is_larks(name):
    grammar, texts = CASES[name]
    oracle = lark.Lark(grammar, parser="lalr")
    converted = write_grammar(read_grammar(grammar, "lark"))
    for parser in (
        trail.compile(grammar, notation="lark"),
        trail.compile(grammar, notation="lark", engine="earley"),
        trail.compile(converted),
    ):
        for text in texts:
            assert_same(oracle.parse(text), parser.parse(text))


def test_keywords_need_no_space_after_them():
    grammar = 'start: "let" NAME' + WORDS
    assert_same(lark.Lark(grammar).parse("letx"), trail.compile(grammar, "lark").parse("letx"))


def test_priorities_refuse_no_reading():
    parser = trail.compile('start: A "!" | B "?"\nA.9: /[a-z]+/\nB: /[a-z]+/', "lark")
    assert parser.parse("x?").to_list() == ["start", ["B", "x"]]


def test_a_regular_pattern_takes_its_longest_match():
    assert trail.compile("start: /a|ab/ /b/?", "lark").parse("ab").children[0].text == "ab"


def test_declared_terminals_take_a_function():
    parser = trail.compile(
        'start: "<" TWO _ONE\n%declare TWO _ONE',
        notation="lark",
        terminals={"TWO": lambda text, at: at + 2, "_ONE": lambda text, at: at + 1},
    )
    assert parser.parse("<abc").to_list() == ["start", ["TWO", "ab"]]


def test_without_a_start_rule_the_first_is_the_start():
    assert trail.compile('b: "x"\na: "y"', "lark").parse("x").kind == "b"
    assert trail.compile('b: "x"\nstart: "y"', "lark").parse("y").kind == "start"


class Outline(Indenter):
    NL_type = "_NL"
    OPEN_PAREN_types = ("LPAR",)
    CLOSE_PAREN_types = ("RPAR",)
    INDENT_type = "_IN"
    DEDENT_type = "_OUT"
    tab_len = 4


def test_an_indenter_is_a_layout():
    grammar = r"""
        start: _NL* item+
        item: NAME ["(" NAME* ")"] _NL [_IN item+ _OUT]
        _NL: /(\r?\n[\t ]*)+/
        %declare _IN _OUT
    """
    text = "\na\n  b (c\nd)\n\n  e\n      f\ng\n"
    oracle = lark.Lark(grammar + WORDS, parser="lalr", postlex=Outline())
    parser = trail.compile(grammar + WORDS, notation="lark", layout=Outline())
    assert_same(oracle.parse(text), parser.parse(text))


def test_to_lark_has_positions():
    grammar, text = 'start: pair+\npair: "(" NAME [NUM] ")"\n%ignore "\\n"' + WORDS, "(a)\n (b\n1)"
    theirs = lark.Lark(grammar, parser="lalr", propagate_positions=True).parse(text)
    ours = trail.compile(grammar, "lark").parse(text).to_lark()
    fields = ("start_pos", "line", "column", "end_pos", "end_line", "end_column")

    def positions(tree):
        holders = [each.meta for each in tree.iter_subtrees()] + list(tree.scan_values(bool))
        return [[getattr(holder, field) for field in fields] for holder in holders]

    assert ours == theirs
    assert positions(ours) == positions(theirs)


def test_to_lark_takes_any_depth():
    depth = 5 * sys.getrecursionlimit()
    tree = trail.compile('start: "(" start? ")"', "lark").parse("(" * depth + ")" * depth)
    assert len(list(tree.to_lark().iter_subtrees())) == depth


def test_to_lark_says_what_to_install(monkeypatch):
    tree = trail.compile('start: "a"', "lark").parse("a")
    monkeypatch.delitem(sys.modules, "trail.tree.to_lark", raising=False)
    for name in ("lark", "lark.lexer", "lark.tree"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(trail.Error, match="pip install lark"):
        tree.to_lark()


def bodies(names):
    leaves = st.sampled_from(['"a"', '"b"', "/c/", "A", "_B", *names])
    forms = ["({})?", "[{}]", "({})~2", "({})~0..1", '("b" {})*', "({})+"]

    def wider(inner):
        return st.one_of(
            st.tuples(inner, inner).map(" ".join),
            st.tuples(inner, inner).map(lambda pair: "({} | {})".format(*pair)),
            st.builds(str.format, st.sampled_from(forms), inner),
        )

    return st.recursive(leaves, wider, max_leaves=4)


@st.composite
def grammars(draw):
    marks = st.sampled_from(["", "?", "!", "?!"])
    alias = st.sampled_from(["", " -> other"])
    return f"""
        {draw(marks)}start: {draw(bodies(["x", "_y", "t{x}", "t{A}"]))}
        {draw(marks)}x: {draw(bodies(["_y"]))}{draw(alias)} | "c" "c" x
        {draw(st.sampled_from(["", "!"]))}_y: {draw(bodies([]))}
        {draw(marks)}t{{p}}: p {draw(bodies(["p"]))}
        A: "a"
        _B: "b"
    """


class Unshared(dict):
    """Lark reuses a repeat's helper rule for a repeat that filters its tokens otherwise."""

    def __setitem__(self, key, value):
        pass


@settings(max_examples=40)
@given(grammars())
def test_random_grammars_give_larks_trees(grammar):
    with pytest.MonkeyPatch.context() as patch:
        no_cache = property(lambda self: Unshared(), lambda self, value: None)
        patch.setattr(lark.load_grammar.EBNF_to_BNF, "rules_cache", no_cache, raising=False)
        try:
            oracle = lark.Lark(grammar)
        except lark.GrammarError:  # its expansion of optionals collided
            return
    parser = trail.compile(grammar, "lark")
    for text in ("".join(s) for n in range(4) for s in itertools.product("abc", repeat=n)):
        try:
            wanted = oracle.parse(text)
        except lark.UnexpectedInput:
            with pytest.raises(trail.ParseError):
                parser.parse(text)
        else:
            if parser.parse_all(text).count() == 1 and wanted is not None:
                assert_same(wanted, parser.parse(text))


def test_a_comment_does_not_remove_what_lark_would_lex_first():
    grammar = (
        'start: (NAME "=" "\'" TEXT "\'" | "#")+\nTEXT: /[^\']+/\nNAME: /[a-z]+/\n%ignore /#.*/'
    )
    parser = trail.compile(grammar, "lark")
    converted = trail.compile(write_grammar(parser.grammar))
    for each in parser, converted:
        assert [token.text for token in each.parse("a='#fff'#b='c'")] == ["a", "#fff"]
    assert [t.name for t in parser.grammar.terminals.values() if not t.comment_guard] == ["TEXT"]
