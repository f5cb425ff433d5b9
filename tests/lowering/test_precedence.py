"""Declared precedence leaves the one reading that an operator-precedence parser finds."""

import random

import pytest

import trail
from trail.lowering.passes import lower
from trail.notations import read_grammar


def shape(node):
    return node.text if node.is_token else f"({' '.join(map(shape, node.children))})"


def shift_reduce(text, levels, prefixes, postfixes):
    """What yacc does: None where `%nonassoc` makes it an error."""
    operands, waiting = [], []

    def reduce():
        operator, right = waiting.pop(), operands.pop()
        left = "" if operator in prefixes else f"{operands.pop()} "
        operands.append(f"({left}{operator} {right})")

    for token in text:
        while token not in f"n{prefixes}" and waiting:
            (before, _), (level, associativity) = levels[waiting[-1]], levels[token]
            if before == level and associativity == "nonassoc":
                return None
            if before < level or (before == level and associativity == "right"):
                break
            reduce()
        if token in postfixes:
            operands.append(f"({operands.pop()} {token})")
        else:
            (operands if token == "n" else waiting).append(token)
    while waiting:
        reduce()
    return operands[0]


SHAPES = [
    "?e: e '+' e | e '*' e | e '^' e | '-' e | '~' e | e '!' | e '?' | 'n'",
    "?e: l=e op=('+' | '*' | '^') r=e -> binary | ('-' | '~') e | e ('!' | '?') | 'n'",
    """?e: binary | unary | 'n'
?binary: add | e ('*' e | '^' e)
add: e '+' e
unary: '-' e | '~' e | e '!' | e '?'""",
    """?e: e op=binop e | _unop e | e postfix | 'n'
?binop: sum | '*' | '^'
?sum: '+'
_unop: '-' | '~'
?postfix: '!' | '?'""",
]


@pytest.mark.parametrize("rules", SHAPES, ids=["flat", "grouped", "through units", "through rules"])
def test_random_tables_of_operators(rules):
    for seed in range(12):
        draw = random.Random(seed)
        kinds = draw.choices(["left", "left", "right", "right", "nonassoc"], k=4)
        levels = {each: draw.choice(list(enumerate(kinds))) for each in "+*^-~!?"}
        lines = [
            f"%{line[1]} " + " ".join(f"'{each}'" for each in levels if levels[each] == line)
            for line in sorted(set(levels.values()))
        ]
        parser = trail.compile("\n".join([rules, *lines]), engine="trace")
        for _ in range(25):
            operands = (
                "".join([*draw.choices("-~", k=draw.choice([0, 0, 1, 2])), "n"])
                + "".join(draw.choices("!?", k=draw.choice([0, 0, 1, 2])))
                + draw.choice("+*^")
                for _ in range(draw.randint(1, 4))
            )
            text = "".join(operands)[:-1]
            if wanted := shift_reduce(text, levels, "-~", "!?"):
                assert shape(parser.parse(text)) == wanted, (lines, text)
                assert parser.parse_all(text).count() == 1
            else:
                with pytest.raises(trail.ParseError):
                    parser.parse(text)


def test_a_rule_of_operators_keeps_its_node_and_may_state_levels():
    parser = trail.compile("""
        ?e: e op=binop e | unop e | A_DIGIT
        binop: '-' | '*' -> times | '<' | '!' ['!'] '<'
        unop: '-' %prec UNARY
        %nonassoc '<'
        %left '-'
        %left '*'
        %right UNARY
    """)
    tree = parser.parse("1!<2--3*4")
    assert shape(tree) == "(1 (! <) (2 (-) (((-) 3) (*) 4)))"
    assert (tree["op"].kind, tree[2][2]["op"].kind) == ("binop", "times")
    parser.check(tree)
    with pytest.raises(trail.ParseError):
        parser.parse("1<2!!<3")


@pytest.mark.parametrize("rules", ["e '.' star\nstar: '*'", "e '.' | e star\nstar: '*' A_CHAR"])
def test_a_rule_lends_no_level_to_an_operator_that_has_one_or_as_an_operand(rules):
    parser = trail.compile(f"?e: e '+' e | e '*' e | A_DIGIT | {rules}\n%left '.' '+'\n%left '*'")
    text = "1+2.*" if rules.endswith("'*'") else "1+2*a"
    assert parser.parse(text)[0].text == "1+2"


def test_prec_labels_and_brackets():
    parser = trail.compile("""
        ?e: left=e op=('-' | '*') right=e | '-' e %prec NEG -> minus | '(' e ')' | e '^' e | N
        N: A_DIGIT
        %left '-'
        %left '*'
        %right NEG
        %right '^'
    """)
    assert shape(parser.parse("-1*2^-3-(4-5)")) == "(((- 1) * (2 ^ (- 3))) - (( (4 - 5) )))"
    tree = parser.parse("-1*2")
    assert (tree.kind, tree["left"].kind, tree["op"].text) == ("e", "minus", "*")


def test_an_operator_with_no_level_stays_ambiguous():
    parser = trail.compile("e: e '+' e | e '*' e | 'n'\n%left '+'")
    assert [parser.parse_all(text).count() for text in ("n+n+n", "n*n*n", "n+n*n")] == [1, 2, 2]


def test_the_dangling_else_by_precedence():
    parser = trail.compile(
        """
        ?s: 'i' s %prec THEN | 'i' s 'e' s | 'w' s | 'x'
        %nonassoc THEN
        %nonassoc 'e'
        """,
        engine="trace",
    )
    assert shape(parser.parse("iixex")) == "(i (i x e x))"
    assert [parser.parse_all(text).count() for text in ("iixex", "iwixex", "iixeixex")] == [1] * 3


def test_variants_grow_linearly():
    operators = [f"'o{level}'" for level in range(30)]
    text = f"e: e ({' | '.join(operators)}) e | '-' e | e '!' | 'n'\n"
    text += "".join(f"%left {each}\n" for each in [*operators, "'-'", "'!'"])
    assert len(lower(read_grammar(text), trail.Limits()).rules) <= 34


OPTIONAL_PARTS = {
    "'i' e 't' e ['e' e]": "'i' e 't' e 'e' e | 'i' e 't' e",
    "[e] 't' [e]": "e 't' e | e 't' | 't' e | 't'",
    "e 't' x=e ['e']": "e 't' e 'e' | e 't' e",
    "e 't' ['e'] e": "e 't' 'e' e | e 't' e",
    "['i'] e 't'": "'i' e 't' | e 't'",
    "e 't' (e | 'i')": "e 't' e | e 't' 'i'",
    "'i' e ('t' e){0,2}": "'i' e 't' e 't' e | 'i' e 't' e | 'i' e",
}


def readings(parser, text):
    try:
        return sorted(map(shape, parser.parse_all(text).trees()))
    except trail.ParseError:
        return []


@pytest.mark.parametrize(("short", "long"), OPTIONAL_PARTS.items())
@pytest.mark.parametrize("order", ["te+", "+te", "t+e", "e+t"])
@pytest.mark.filterwarnings("ignore::trail.GrammarWarning")  # not every rule uses every level
def test_optional_parts_mean_what_they_do_written_out(short, long, order):
    levels = "".join(f"%right '{each}'\n" for each in order)
    first, second = (trail.compile(f"?e: e '+' e | {x} | 'n'\n{levels}") for x in (short, long))
    pending = [""]
    while pending:
        text = pending.pop()
        assert readings(first, text) == readings(second, text), text
        if len(text) < 7:
            pending += [text + kind[1] for kind in second.expected(text) - {"end of input"}]


def test_an_optional_else_needs_no_fallback():
    parser = trail.compile(
        """
        ?e: e '+' e | 'i' e 't' e ['e' no=e] -> if | 'n'
        %right 't' 'e'
        %left '+'
        """,
        engine="trace",
    )
    tree = parser.parse("intintnen+n")
    assert shape(tree) == "(i n t (i n t n e (n + n)))"
    assert (tree["no"], tree[3]["no"].text) == (None, "n+n")


def test_a_label_in_a_repeat_at_the_edge_stays_a_list():
    parser = trail.compile("?e: e '+' e | 'f' e (':' x=e)* -> f | 'n'\n%right 'f' ':'\n%left '+'")
    found = [[each.text for each in parser.parse(text)["x"]] for text in ("fn+n", "fn:n:n+n")]
    assert found == [[], ["n", "n+n"]]
