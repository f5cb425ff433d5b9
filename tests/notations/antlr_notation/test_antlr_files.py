"""Whole .g4 files: split and imported grammars, embedded code, mistakes, and the tools on them."""

import pickle
import warnings

import pytest

import trail
from trail.cli import main

LEXER = "lexer grammar SumLexer; PLUS: '+'; N: [0-9]+; W: ' ' -> skip;"
CALC = """grammar Calc;
    file: e EOF;
    e: e '+' e # Sum | 'nil' # Nil | (NAME | STRING) # Atom;
    NAME: [a-z]+; STRING: '"' .*? '"'; C: '(*' (C | .)*? '*)' -> skip; W: ' ' -> skip;
"""


def kinds(tree):
    return [token.kind for token in tree.tokens()]


@pytest.mark.parametrize(
    "head",
    [
        "parser grammar Other; options { tokenVocab = SumLexer; }",
        "parser grammar SumParser;",
        "grammar Sum; options { tokenVocab = SumLexer; }",
    ],
)
def test_a_parser_grammar_finds_its_lexer(g4, head):
    assert kinds(g4(f"{head} s: N '+' N;", LEXER).parse("1 + 2")) == ["N", "PLUS", "N"]


def test_a_change_to_the_lexer_is_seen(g4):
    parser = "parser grammar SumParser; s: N;"
    g4(parser, LEXER)
    assert kinds(g4(parser, LEXER.replace("0-9", "a-z")).parse("x")) == ["N"]


def test_imports_fill_in_what_is_not_defined_and_may_form_a_cycle(g4):
    parser = g4(
        "grammar Main; import A, B; s: a b EOF; X: 'x';",
        "grammar A; import B; a: X; X: 'y'; ID: [a-z];",
        "parser grammar B; a: ID; b: ID;",
    )
    assert kinds(parser.parse("xy")) == ["X", "ID", "EOF"]
    parser = g4(
        "lexer grammar One; import Two; A: 'a' -> pushMode(M);",
        "lexer grammar Two; import One; mode M; B: 'a';",
    )
    assert kinds(parser.parse("aa")) == ["A", "B", "EOF"]


CODE = """grammar Code;
options { superClass = Base; }
@parser::members { int depth = 0; /* } */ String s = "}"; }
s [int a] returns [int[] b] throws E locals [int c] @init { c = '}'; }
    : (t[1] { if (x) { raise_an_error(); } })+ EOF ;
    catch [E e] { } finally { }
t [int n] : {this.isType()}? ID ID # Declaration | ID {$n > 0}?<fail='no'> ID # Call;
ID: [a-zA-Z]+ {notReserved()}?;
OTHER: [a-z]+;
W: ' ' -> skip;
"""


def test_one_warning_says_what_was_left_out_even_from_the_cache(g4):
    for _ in range(2):
        with pytest.warns(trail.GrammarWarning) as caught:
            parser = g4(CODE, predicates={"notReserved()": bool})
        (warning,) = caught
        for part in ("Base", "3 actions", "Code.g4:3", "{this.isType()}?", "{$n > 0}?"):
            assert part in str(warning.message)
        assert "notReserved" not in str(warning.message)
        assert warning.filename.endswith("conftest.py")
    assert parser.parse("a b")[0].kind == "Declaration"


def test_a_grammar_with_no_code_gives_no_warning_but_for_an_undefined_token(g4):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        g4(CALC)
    with pytest.warns(trail.GrammarWarning, match="no lexer rule makes NUMBR"):
        g4("grammar G; s: NUMBR | NUMBER; NUMBER: [0-9];")


def is_type(around):
    return around.ahead().text.istitle()


@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")
def test_predicates_steer_the_parser_and_the_lexer(g4, engine):
    seen = []

    def after_name(around):
        seen.append((around.behind(2).text, around.behind().text, around.ahead(2).kind))
        return around.ahead().text != "z"

    predicates = {
        "this.isType()": is_type,
        "{$n>0}?": after_name,
        "notReserved()": lambda around: around.text != "do" or around.behind().text == "Let",
    }
    parser = g4(CODE, predicates=predicates, engine=engine)
    assert [each.kind for each in parser.parse("Let do f x")] == ["Declaration", "Call", "EOF"]
    assert ("do", "f", "EOF") in seen
    for text in ("f z", "Int do"):
        with pytest.raises(trail.ParseError):
            parser.parse(text)
    again = pickle.loads(pickle.dumps(g4(CODE, predicates={"this.isType()": is_type})))
    assert again.parse("f x")[0].kind == "Call"
    with pytest.raises(trail.GrammarError, match=r"did you mean 'this\.isType\(\)'"):
        g4(CODE, predicates={"isType()": is_type})


@pytest.mark.parametrize(
    ("text", "complaint", "column"),
    [
        ("s: 'a';", "starts with its name", 0),
        ("grammar G; s: 'a' t: 'b';", "lacks its ';'", 19),
        ("grammar G; s: ('a';", r"expected an element or '\|' or '\)'", 18),
        ('grammar G; s: "a";', "single quotes", 14),
        ("grammar G; s: [a-z];", "only in a lexer rule", 14),
        ("grammar G; s: 'a' { ;", "never closed", 21),
        ("grammar G; s: terms; term: 'a';", "did you mean 'term'", 14),
        ("grammar G; s: 'a'; s: 'b';", "defined twice", 19),
        ("grammar G; s: A; A: B;", "undefined lexer rule 'B'", 20),
        ("grammar G; s: A; A: s;", "cannot use the parser rule", 20),
        ("grammar G; s: A; A: A 'a' | 'a';", "left-recursive", 17),
        ("grammar G; s: A; A: '';", "cannot be empty", 20),
        ("grammar G; s: A; A: [z-a];", "runs backwards", 20),
        ("grammar G; s: A; A: ~'ab';", "not one character", 21),
        ("grammar G; s: A; A: '\\d';", "no escape", 20),
        ("grammar G; s: A; A: [\\p{Nope}];", "no Unicode property", 20),
        ("grammar G; s: A; A: 'a' -> skp;", "did you mean 'skip'", 27),
        ("grammar G; s: A; A: 'a' -> pushMode(M);", "no mode 'M'", 27),
        ("grammar G; s: A; A: 'a' | 'b' -> skip;", "end a whole rule", 33),
        ("grammar G; s: A; mode M; A: 'a';", "only a lexer grammar", 17),
        ("grammar G; s: 'a' s;", "never finish", 11),
        ("grammar G; import H; s: 'a';", "cannot find the grammar H", 18),
        ("lexer grammar G; s: 'a';", "cannot have the parser rule", 17),
        ("parser grammar G; s: A;", "needs a lexer", 0),
    ],
)
def test_a_mistake_has_its_place(text, complaint, column):
    with pytest.raises(trail.GrammarError, match=complaint) as caught:
        trail.compile(text, "antlr", filename="G.g4")
    assert caught.value.place[:3] == ("G.g4", 1, column)


def test_a_mistake_in_the_lexer_names_its_file(g4):
    with pytest.raises(trail.GrammarError) as caught:
        g4("parser grammar SumParser; s: N;", "lexer grammar SumLexer;\nN: [0-9]+")
    assert caught.value.place.filename.endswith("SumLexer.g4")
    with pytest.raises(trail.GrammarError, match="no rule is just '-'"):
        g4("parser grammar SumParser; s: '-';", LEXER)


def test_deep_brackets_are_refused():
    with pytest.raises(trail.LimitError):
        trail.compile(f"grammar G; s: {'(' * 5000}'a'{')' * 5000};", "antlr")


def test_an_import_keeps_its_own_lexer(g4, tmp_path, engine):
    g4(CALC)
    text = "s: 'let' NAME '=' e | STRING '!'\n%ignore ' '\n%import 'Calc.g4' (e, NAME, STRING)"
    parser = trail.compile(text, filename=str(tmp_path / "host.g"), engine=engine)
    assert kinds(parser.parse('let x = nil (* (**) *) + "a"')) == [
        *("'let'", "NAME", "'='", "'nil'", "'+'", "STRING")
    ]
    for text in ("let nil = x", '"a"b"!'):
        with pytest.raises(trail.ParseError):
            parser.parse(text)


def test_an_import_ignores_only_what_each_mode_does(g4, tmp_path):
    g4(
        "parser grammar TextParser; t: OPEN TEXT? CLOSE+;",
        "lexer grammar TextLexer; OPEN: '<' -> mode(M); C: '#' .*? '.' -> skip;"
        "mode M; TEXT: ~'>'+; CLOSE: '>';",
    )
    parser = trail.compile("s: t\n%import 'TextParser.g4' (t)", filename=str(tmp_path / "host.g"))
    assert [token.text for token in parser.parse("<#a.>").tokens()] == ["<", "#a.", ">"]
    with pytest.raises(trail.ParseError):
        parser.parse("<#>.")


def test_it_can_be_extended(g4, tmp_path):
    g4(CALC)
    text = "%extend 'Calc.g4'\ne: ... | e 'or' e -> Or"
    parser = trail.compile(text, filename=str(tmp_path / "more.g"))
    assert parser.parse("a or b + order")[0].kind == "Or"


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["parse", "--text", "a + nil"], "Nil"),
        (["tokenize", "--text", "a + nil"], "NAME"),
        (["explain", "e"], "('+', 2, e)"),
        (["diagram"], "lazy"),
        (["convert", "--to", "trail"], "%lexing classic"),
        (["convert", "--to", "json"], '"version": 2'),
        (["convert", "--to", "stubs"], "class Sum"),
    ],
)
def test_the_commands_take_it(tmp_path, capsys, words, shown):
    path = tmp_path / "Calc.g4"
    path.write_text(CALC + "X: '@' { count(); };")
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        assert main([words[0], str(path), *words[1:]]) == 0
    output, complaints = capsys.readouterr()
    assert shown in output
    assert complaints.startswith("warning: ") and "1 action" in complaints
