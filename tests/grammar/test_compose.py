"""Extension, union, renaming and reshaping."""

import pytest

import trail
from trail.grammar import extend, rename, replaced, reshape, union
from trail.notations import load_grammar
from trail.notations import read_grammar as read


def accepted(grammar, *texts):
    parser, taken = trail.Parser(grammar), []
    for text in texts:
        try:
            parser.parse(text)
        except trail.ParseError:
            continue
        taken.append(text)
    return taken


BASE = read("s: e\n?e: N -> number | e '+' e\nN: /[0-9]/\n%left '+'\n%ignore ' '\n%atomic s")


def test_dots_keep_the_old_definition_and_its_shape():
    extended = extend(BASE, read("new: '!'\ne: e '*' e | ...\nN: ... | 'x'\n%left '*'"))
    assert extended == read("""
        s: e
        ?e: e '*' e | N -> number | e '+' e
        N: /[0-9]/ | 'x'
        new: '!'
        %start s
        %left '+'
        %left '*'
        %ignore ' '
        %atomic s
    """)


def test_a_replacement_keeps_directives_but_not_the_question_mark():
    fragment = read("s: e e\ne: N\nN: ... 'x'")
    extended = extend(BASE, fragment)
    assert extended.rules["s"].atomic and not extended.rules["e"].collapses
    assert accepted(extended, "1x 2x", "1 2") == ["1x 2x"]
    assert replaced(fragment) == {"s", "e"}


def test_an_operator_can_move_to_a_new_level():
    assert extend(BASE, read("%right '+'")).precedence == read("%right '+'").precedence


def test_the_extend_directive():
    parser = trail.compile("%extend 'json'\nvalue: ... | NAN\nNAN: 'NaN'\n%auxiliary pair")
    assert [child.text for child in parser.parse('{"a": NaN}')] == ["{", '"a"', ":", "NaN", "}"]
    assert read("%extend 'trail'\n%lexing each\n%start choice").lexing == "each"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("%extend 'json'\nvaleu: ... | 'x'", "no old definition of 'valeu'.*'value'"),
        ("%extend 'json'\npair: 'a'\npair: 'b'", "twice"),
        ("%extend 'json'\n%extend 'calc'", "only one"),
        ("%extend 'calc'\natom: ... '!'", "whole alternative"),
        ("s: ... | 'a'", "no earlier definition"),
    ],
)
def test_bad_extensions(text, words):
    with pytest.raises(trail.GrammarError, match=words):
        trail.compile(text)


# The examples of "Pyramid Grammars", in which a character is a terminal with no definition.
Z1 = read("t: A\nA: B\n%declare B")
Z2 = read("t: B\nB: A\n%declare A")
Z3 = read("t: B\nB: C\nC: 'C'")


def test_z12_is_refused():
    with pytest.raises(trail.GrammarError, match="A -> B -> A"):
        trail.Parser(union(Z1, Z2))


def test_z13_accepts_only_c():
    assert accepted(union(Z1, Z3), "", "A", "B", "C", "CC") == ["C"]


def test_union_merges_definitions_of_one_name():
    joined = union(read("s: 'a' | X\nX: 'x'\n%ignore ' '"), read("s: 'a' | 'b' s\nX: 'y'"))
    assert accepted(joined, "a", "b y", "bx", "b") == ["a", "b y", "bx"]
    assert trail.Parser(joined).parse_all("a").count() == 1


def test_union_fills_declared_terminals():
    host, library = read("start: N+\n%declare N\n%ignore ' '"), read("N: A_DIGIT+")
    for joined in (union(host, library), union(library, host)):
        assert accepted(joined, "1 23", "x") == ["1 23"]


def test_strangers_keep_their_own_ignored_text():
    joined = union(read("s: 'a'+\n%ignore ' '"), read("t: 'b'+\n%ignore '-'"))
    good = [" a a ", "-b-b-"]
    assert accepted(joined, *good, "a-a", "b b", "-a", "b ", "ab") == good


def test_union_refuses_a_rule_and_a_terminal_of_one_name():
    with pytest.raises(trail.GrammarError, match="a rule in one"):
        union(read("a: 'a'"), read("a: 'a'\n%terminal a"))


def test_rename_reaches_every_mention():
    text = """
        {s}: x={T} {s} %prec {P} -> {alias} | {OPEN} {NL} 'T'
        {T}: 'a'
        {OPEN}: '<'
        %start {s}
        %ignore {T}
        %tight {T}
        %priority {T} < {OPEN}
        %reserved {T}: 'T'
        %left {P}
        %layout newline={NL} opening=({OPEN} '[')
    """
    names = {"s": "alias", "alias": "s", "T": "U", "P": "Q", "OPEN": "LT", "NL": "EOL"}
    original = read(text.format(**{name: name for name in names}))
    assert rename(original, names) == read(text.format(**names))


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ({"pairs": "p"}, "did you mean 'pair'"),
        ({"pair": "array"}, "both"),
        ({"pair": "p", "array": "p"}, "both"),
    ],
)
def test_bad_renamings(names, words):
    with pytest.raises(trail.GrammarError, match=words):
        rename(load_grammar("json"), names)


def test_reshape():
    grammar = read("s: a _b T\na: 'a'\n_b: 'b'\nT: U U\nU: 't'")
    changed = reshape(grammar, auxiliary=["a"], visible="_b", nested=["T"])
    tree = trail.Parser(changed).parse("abtt")
    assert [(child.kind, len(child)) for child in tree] == [("'a'", 0), ("_b", 1), ("T", 2)]
    hidden = reshape(grammar, auxiliary=["a"], atomic=["a"])
    assert [child.text for child in trail.Parser(hidden).parse("abtt")] == ["b", "tt"]
    with pytest.raises(trail.GrammarError, match="undefined name 'c'"):
        reshape(grammar, atomic=["c"])


@pytest.mark.parametrize(("wrong", "way"), [("s: 'a'", "read_grammar"), (None, "parser.grammar")])
def test_only_grammars_are_composed(wrong, way):
    parser = trail.compile("s: 'a'")
    wrong, right = wrong or parser, parser.grammar
    for call in (
        lambda: union(wrong, right),
        lambda: extend(right, wrong),
        lambda: rename(wrong, {}),
        lambda: reshape(wrong),
    ):
        with pytest.raises(trail.GrammarError, match=way):
            call()
