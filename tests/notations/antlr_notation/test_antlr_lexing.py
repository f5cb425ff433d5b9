"""ANTLR's lexing. The expected tokens are those of ANTLR 4.13."""

import pytest

import trail


def lexer(rules, **options):
    return trail.compile(f"lexer grammar L; {rules}", "antlr", **options)


def tokens(parser, text):
    return " ".join(f"{each.kind}:{each.text}" for each in parser.parse(text)[:-1])


NESTED = "C: '(*' (C | .)*? '*)'; X: .;"
STRINGS = """
    OPEN: '"' -> pushMode(S); CLOSE: '}' -> popMode; ID: [a-z]+; W: ' ' -> skip;
    mode S; END: '"' -> popMode; HOLE: '{' -> pushMode(DEFAULT_MODE); TEXT: ~["{]+;
"""
CASES = [
    ("IF: 'if'; ID: [a-z]+; W: ' ' -> skip;", "if iffy", "IF:if ID:iffy"),
    ("ID: [a-z]+; IF: 'if';", "if", "ID:if"),
    ("A: 'a'; B: 'aaab';", "aaaaab", "A:a A:a B:aaab"),
    ("S: '<' .*? '>'; X: .;", "<a>b>", "S:<a> X:b X:>"),
    ("S: '<' .+? '>'; X: .;", "<>>>", "S:<>> X:>"),
    ("S: 'a' 'b'??; X: .;", "ab", "S:a X:b"),
    ("S: '<' ('!>' | .)*? '>'; X: .;", "<!>>>", "S:<!>> X:>"),
    ("S: '<' (. | '!>')*? '>'; X: .;", "<!>>", "S:<!> X:>"),
    ("S: '<' .*? '>' [0-9]*; X: .;", "<a>12>", "S:<a>12 X:>"),
    ("S: '<' .*? '>'; T: '<' ~'!'* '!'; X: .;", "<>a!", "T:<>a!"),
    (NESTED, "(*(*a*)*)*)", "C:(*(*a*)*) X:* X:)"),
    (NESTED, "(*(*a*)", "C:(*(*a*)"),
    ("A: F F; fragment F: 'a' | 'bc'; X: .;", "abca", "A:abc X:a"),
    ("A: B B; B: 'b' -> skip;", "bbb", "A:bb"),
    ("L: '#' ~'\\n'* ('\\n' | EOF); X: .;", "#a\n#b", "L:#a\n L:#b"),
    ("A: 'a'; B: 'a' EOF;", "aa", "A:a B:a"),
    (
        STRINGS,
        'a "b {c "d"} "',
        'ID:a OPEN:" TEXT:b  HOLE:{ ID:c OPEN:" TEXT:d END:" CLOSE:} TEXT:  END:"',
    ),
    (
        "Q: '<' -> more, mode(M); mode M; S: '>' -> mode(DEFAULT_MODE); I: . -> more;",
        "<a><>",
        "S:<a> S:<>",
    ),
    ("A: 'a' -> pushMode(M); mode M; B: 'b'; E: -> popMode, skip;", "aba", "A:a B:b A:a"),
    ("tokens { T } A: 'a' -> type(T); B: 'b' -> type(C); C: 'c';", "abc", "T:a C:b C:c"),
    ("channels { X } A: 'a'; B: 'b' -> channel(X); C: 'c' -> channel(0);", "abc", "A:a C:c"),
    ("A: 'a' -> more, channel(HIDDEN); B: 'b';", "abb", "B:b"),
    (
        "options { caseInsensitive = true; } A: 'ab' [c-e] ~[x]; X: .;",
        "AbDyabcX",
        "A:AbDy X:a X:b X:c X:X",
    ),
    ("A options { caseInsensitive = true; }: 'a'; B: 'b'; X: .;", "AB", "A:A X:B"),
    (r"U: [\p{Lu}]; G: [\p{Script=Greek}0-9]; X: ~[\p{L}];", "Éλ7?", "U:É G:λ G:7 X:?"),
    (r"A: '\u{1F600}' | '\u00e9'..'\u00eb'; X: [\]\-\\];", "😀ê]-\\", "A:😀 A:ê X:] X:- X:\\"),
    ("Q: '?'; S: ~'?'+;", "é?é?", "S:é Q:? S:é Q:?"),
]


@pytest.mark.parametrize(("rules", "text", "wanted"), CASES)
def test_tokens(rules, text, wanted, engine):
    assert tokens(lexer(rules, engine=engine), text) == wanted


@pytest.mark.parametrize(("rules", "text", "wanted"), CASES)
def test_trails_notation_and_json_say_the_same(rules, text, wanted):
    grammar = lexer(rules).grammar
    again = trail.compile(trail.notations.write_grammar(grammar))
    assert again.grammar == grammar == trail.Grammar.from_json(grammar.to_json())
    assert tokens(again, text) == wanted


def test_the_parser_has_no_say():
    parser = trail.compile("grammar G; s: ID '>' '>' | '>>' 'if'; ID: [a-z]+;", "antlr")
    for text in ("a>>", "if>"):
        with pytest.raises(trail.ParseError):
            parser.parse(text)


def test_hidden_tokens_stay_in_the_prefixes():
    tree = lexer("A: 'a'; W: ' ' -> skip; C: '#' -> channel(HIDDEN);").parse(" a# a #")
    assert [token.prefix for token in tree] == [" ", "# ", " #"]


@pytest.mark.parametrize(
    ("rules", "text", "position"),
    [
        ("A: 'a';", "aa?a", 2),
        ("A: 'a' -> popMode;", "a", 0),
        ("A: 'a'; E: 'b'* -> skip;", "a?", 1),
        ("A: 'a' -> more; B: 'b';", "ba?", 1),
    ],
)
def test_text_that_is_no_token_is_a_syntax_error(rules, text, position, engine):
    with pytest.raises(trail.ParseError) as caught:
        lexer(rules, engine=engine).parse(text)
    assert caught.value.position == position


def test_an_earlier_syntax_error_comes_before_a_bad_character():
    with pytest.raises(trail.ParseError) as caught:
        trail.compile("grammar G; s: 'a' 'b' EOF;", "antlr").parse("aa?")
    assert caught.value.position == 1


def test_a_token_that_fails_late_is_not_tried_over_and_over():
    assert len(lexer("C: '<' .*? '>'; X: .;").parse("<" * 20_000)) == 20_001


def test_tokens_nest_deeper_than_there_is_room_for_states():
    parser = lexer("B: '{' (B | 'a')* '}';", limits=trail.Limits(automaton_size=1000))
    text = "{a" * 2000 + "}" * 2000
    assert [token.text for token in parser.parse(text * 2)] == [text, text, ""]


def test_postlex_can_stand_in_for_a_superclass():
    def close_last(given):
        *others, last = given
        return [*others, last, trail.Token("END", "", last.end, last.end)]

    text = "grammar G; tokens { END } s: A+ END EOF; A: 'a'; W: ' ' -> skip;"
    tree = trail.compile(text, "antlr", postlex=close_last).parse("a a ")
    assert [token.kind for token in tree] == ["A", "A", "END", "EOF"]


def test_any_grammar_can_ask_for_classic_lexing():
    parser = trail.compile(
        "s: ('if' | NAME)+\nNAME: /[a-z]/ A_CHAR*\n%ignore ' '", lexing="classic"
    )
    assert [token.kind for token in parser.parse("if iffy")] == ["'if'", "NAME"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("s: A\nA: 'a'\n%after A: more", "needs %lexing classic"),
        ("s: A\nA: %lazy('a'*) 'b'", "needs %lexing classic"),
        ("s: %predicate('x') 'a'", "needs %lexing classic"),
        ("s: 'a' || 'b'\n%lexing classic", "needs local lexing"),
        ("s: 'a'\n%tight 'a'\n%lexing classic", "needs local lexing"),
        ("s: A\nA: 'a' ANY\n%lexing classic", "cannot use ANY"),
        ("s: A\nA: /(a)\\1/\n%lexing classic", "not regular"),
        ("s: A\nA: 'a'\n%after A: push(M)\n%lexing classic", "has no terminals"),
        ("s: A\nA: 'a'\n%after A: type(s)\n%lexing classic", "no terminal"),
        ("s: A\nA: 'a'\n%after A: jump", "a command is"),
        ("s: 'a'\n%fragment s", "is a rule"),
    ],
)
def test_what_does_not_go_together_is_refused(text, complaint):
    with pytest.raises(trail.GrammarError, match=complaint):
        trail.compile(text)


@pytest.mark.parametrize(
    ("rules", "text", "message"),
    [
        (
            "s: IF; ID: [a-z]+; IF: 'if';",
            "if",
            "'if' (the lexer makes it ID, not IF); expected 'if'",
        ),
        ("s: N; X: [0-9.]+; N: [0-9]+;", "12", "'12' (the lexer makes it X, not N); expected N"),
        ("s: N; X: [0-9.]+; N: [0-9]+;", "1.2", "'1.2'; expected N"),
        ("s: ID; t: 'if'; ID: [a-z]+;", "if", "'if' (a reserved word); expected ID"),
        (
            "s: ID W ID; ID: [a-z]+; W: ' ' -> skip;",
            "a b",
            "'b'; expected ' ' (but the lexer hides every W from the rules)",
        ),
    ],
)
def test_an_error_says_why_text_that_looks_right_is_refused(g4, engine, rules, text, message):
    with pytest.raises(trail.ParseError) as caught:
        g4(f"grammar G; {rules}", engine=engine).parse(text)
    assert f"unexpected {message}" in str(caught.value)


def test_a_fragment_in_a_parser_rule_is_warned_of(g4):
    with pytest.warns(trail.GrammarWarning, match="fragment makes no token.* matches DIGIT$"):
        g4("grammar G; s: DIGIT | X; fragment DIGIT: [0-9]; fragment X: 'x'; Y: 'y' -> type(X);")
