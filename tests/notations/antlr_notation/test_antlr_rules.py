"""ANTLR's parser rules. The expected trees are those of ANTLR 4.13."""

import random

import pytest

import trail


def grammar(rules, **options):
    return trail.compile(f"grammar G; {rules} W: ' ' -> skip;", "antlr", **options)


def shape(node):
    """The texts of the tokens, with brackets around each node that has several children."""
    if node.is_token:
        return node.text or "$"
    inside = " ".join(map(shape, node))
    return inside if len(node) == 1 else f"({inside})"


OPERATORS = """
    e: e '.' N | <assoc=right> e '^' e | '-' e | e ('*' | '/') e | e ('+' | '-') e | e '!'
     | 'not' e | <assoc=right> e '?' e ':' e | e 'and' e | '[' e ']' | N;
    N: [0-9];
"""
CASES = [
    (OPERATORS, "1+2*3-4", "((1 + (2 * 3)) - 4)"),
    (OPERATORS, "1^2^3", "(1 ^ (2 ^ 3))"),
    (OPERATORS, "-1^2*3", "((- (1 ^ 2)) * 3)"),
    (OPERATORS, "1^-2^3", "(1 ^ (- (2 ^ 3)))"),
    (OPERATORS, "1* not 2+3 and 4", "((1 * (not (2 + 3))) and 4)"),
    (OPERATORS, "1+2!*3", "(((1 + 2) !) * 3)"),
    (OPERATORS, "1?2 and 3:4?5:6", "(1 ? (2 and 3) : (4 ? 5 : 6))"),
    ("e: e '*' (e) | e '+' e | 'x';", "x*x+x", "(x * (x + x))"),
    ("e: ('-' e) | e '+' e | 'x';", "-x+x", "(- (x + x))"),
    ("e: e '-' | e '-' e | '-' e | 'x';", "x--x", "(x - (- x))"),
    ("e: '(' 'x' ')' e | '-' e | e '-' e | '(' e ')' | 'x';", "(x)-x", "(( x ) (- x))"),
    ("e: '(' e ')' | '(' 'x' ')' e | '-' e | e '-' e | 'x';", "(x)-x", "((( x )) - x)"),
    ("s: 'if' s ('else' s)? | 'x';", "if if x else x", "(if (if x else x))"),
    ("s: 'if' s ('else' s)?? | 'x';", "if if x else x", "(if (if x) else x)"),
    ("s: t t?; t: 'a' | 'a' 'a';", "aa", "(a a)"),
    ("s: t+; t: '<' .*? '>';", "<<><>", "((< < >) (< >))"),
    ("s: t+; t: '<' .* '>';", "<<><>", "(< < > < >)"),
    ("s: ~('a' | B)+ 'a' B; B: 'b'; C: 'c'; t: 'd';", "cdab", "(c d a b)"),
    ("s: t+ EOF; t: 'a' (';' | EOF);", "a;a", "((a ;) (a $) $)"),
    ("s: t+ EOF; t: 'a' | 'a' EOF;", "aa", "(a a $)"),
    ("s: t+ EOF; t: 'a' EOF | 'a';", "aa", "(a (a $) $)"),
    ("s: t; t: '(' t? (')' | EOF);", "((", "(( (( $) $)"),
    ("s: 'a'+ (';' EOF)?;", "aa", "(a a)"),
    ("s: 'a' 'a' | never; never: 'b' never;", "aa", "(a a)"),
]


@pytest.mark.parametrize(("rules", "text", "wanted"), CASES)
def test_trees(rules, text, wanted, engine):
    parser = grammar(rules, engine=engine)
    tree = parser.parse(text)
    assert shape(tree) == wanted
    parser.check(tree)
    assert (
        trail.notations.read_grammar(trail.notations.write_grammar(parser.grammar))
        == parser.grammar
    )


def climb(levels, words, lowest=0):
    """Precedence climbing, as ANTLR generates it. The last level is the tightest."""
    word = words.pop()
    left = word if word == "x" else f"({word} {climb(levels, words, levels[word][0])})"
    while words and levels[words[-1]][0] >= lowest:
        level, form = levels[word := words.pop()]
        right = "" if form == "suffix" else " " + climb(levels, words, level + (form == "left"))
        left = f"({left} {word}{right})"
    return left


@pytest.mark.parametrize("seed", range(25))
def test_operators_have_one_reading_and_it_is_that_of_precedence_climbing(seed):
    pick = random.Random(seed)
    forms = {
        "left": "e '{}' e",
        "right": "<assoc=right> e '{}' e",
        "prefix": "'{}' e",
        "suffix": "e '{}'",
    }
    levels = {word: (n, pick.choice(list(forms))) for n, word in enumerate("abcdef")}
    rules = [forms[form].format(word) for word, (_, form) in reversed(levels.items())]
    parser = grammar(f"e: {' | '.join(rules)} | 'x';", engine="trace")
    for _ in range(20):
        words = ["x"]
        for word in pick.choices(list(levels), k=6):
            form, at = levels[word][1], pick.choice([n for n, w in enumerate(words) if w == "x"])
            words[at : at + 1] = {"prefix": [word, "x"], "suffix": ["x", word]}.get(
                form, ["x", word, "x"]
            )
        assert shape(parser.parse("".join(words))) == climb(levels, words[::-1])
    assert parser.parse_all("".join(words)).count() == 1


def test_a_predicate_after_an_operand_leaves_it_one():
    parser = grammar("e: e '*' e {yes}? | e '+' e | 'x';", predicates={"yes": bool})
    assert shape(parser.parse("x*x*x+x")) == "(((x * x) * x) + x)"


def test_labels_and_aliases():
    parser = grammar("""
        e: left=e op=('+' | '-') right=e # Sum | name=N '(' (args+=e ','?)* ')' # Call | N # Name;
        N: [a-z];
    """)
    tree = parser.parse("f(a, b) - c")
    assert [tree.kind, tree["op"].text, tree["right"].kind] == ["Sum", "-", "Name"]
    assert [each.text for each in tree["left"]["args"]] == ["a", "b"]


def test_a_literal_has_the_name_of_a_rule_that_is_just_that():
    parser = grammar("s: 'a' 'b' 'c' 'd'; A: 'a'; fragment B: 'b'; C: ('c');")
    assert [token.kind for token in parser.parse("abcd")] == ["A", "'b'", "'c'", "'d'"]


@pytest.mark.parametrize(
    ("rules", "start"),
    [
        ("a: 'a'; b: a EOF;", "b"),
        ("line: 'a' EOF; file: line EOF;", "file"),
        ("a: b; b: 'a' EOF;", "a"),
        ("a: 'a'; b: a;", "a"),
    ],
)
def test_the_start_ends_in_eof_and_no_other_rule_uses_it(rules, start):
    assert grammar(rules).parse("a").kind == start


def test_any_rule_can_be_the_start_and_must_take_all_the_text():
    parser = grammar("s: t+ EOF; t: 'a';")
    assert parser.parse(" a ", "t").to_list() == ["t", ["'a'", "a"]]
    assert parser.expected("a") == {"'a'", "end of input"}
    with pytest.raises(trail.ParseError):
        parser.parse("aa", "t")


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("s: a+ EOF EOF;", "((x x) x $ $)"),
        ("s: t EOF; t: a+ e e; e: EOF;", "(((x x) x $ $) $)"),
        ("s: t EOF; t: a+ (e | 'x')* e? EOF; e: EOF;", "(((x x) x $) $)"),
        ("s: t EOF; t: a+ EOF? EOF?;", "(((x x) x) $)"),
    ],
)
def test_empty_tokens_in_a_row_under_spans(rules, expected, engine):
    parser = grammar(f"{rules} a: 'x' | 'x' 'x';", prefer="spans", engine=engine)
    assert shape(parser.parse("xxx")) == expected
