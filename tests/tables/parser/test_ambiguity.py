"""Harmless ambiguity is settled in the tables: no fallback, few states, and Earley's tree."""

import pytest

import trail
from trail.runtime.inspection import Inspector

WORDS = "\nW: /[a-z]+/\nN: /[0-9]+/\n%ignore ' '\n"
SHAPES = {
    "lists of lists": ("s: m+\nm: p+\np: W ':' W" + WORDS, lambda n: "a: b " * n),
    "left-recursive lists": ("s: s m | m\nm: m W | W" + WORDS, lambda n: "a " * n),
    "right-recursive lists": ("s: m s | ()\nm: W [m]" + WORDS, lambda n: "a " * n),
    "sections in sections": (
        "file: section+\nsection: ['^'] members\nmembers: (W '=' N | '^' [members])+" + WORDS,
        lambda n: "^ a=1 b=2 " * n,
    ),
    "blanks on both sides": (
        "t: ws v ws\nv: ws '[' ws [v (ws ',' ws v)*] ws ']' ws | A_DIGIT\nws: ' '*",
        lambda n: " [ " + " [ 1 , [  ] ] , " * n + "1 ] ",
    ),
    "one name in two ways": (
        "s: (v ';')*\nv: column | variable\ncolumn: W ['.' W]\nvariable: W" + WORDS,
        lambda n: "a; b.c;" * n,
    ),
    "an optional else": (
        "s: 'i' s ['e' s] | 'w' s | 'g'",
        lambda n: "iw" * n + "g" + "eg" * (n // 2),
    ),
    "an else of its own": (
        "s: 'i' s | 'i' s 'e' s | 'g'",
        lambda n: "i" * n + "g" + "eg" * (n // 2),
    ),
    "an else that is also a name": (
        "p: s*\ns: W '=' N | 'if' N s ['else' s]" + WORDS,
        lambda n: "if 1 " * n + "a=1 " + "else if 2 a=1 " * n + "a=1 if 1 a=1 else=2",
    ),
    "operators": (
        "?e: e '+' e | e '*' e | '-' e | e '.' W | '(' e ')' | N" + WORDS,
        lambda n: "1" + "+2*-3.a+(4*5+6)" * n,
    ),
    "operators in rules": (
        "e: add | mul | N\nadd: e '+' e\nmul: e '*' e" + WORDS,
        lambda n: "1" + "+2*3" * n,
    ),
    "a minus in two roles": ("e: e '-' e | '-' e | e e | 'a'", lambda n: "a-a" * n),
    "application": ("e: e e | W | '^' W '.' e" + WORDS, lambda n: "^x. a b " * n),
    "a trailing comma": (
        "s: '[' all=list [','] ']'\nlist: N [',' rest=list]" + WORDS,
        lambda n: "[" + "1," * n + "]",
    ),
    "a trailing comma, in two rules": (
        "s: '[' list [','] ']'\nlist: N _more\n_more: ',' list | ()" + WORDS,
        lambda n: "[" + "1," * n + "]",
    ),
    "keywords that are names": (
        "s: 'begin' s* 'end' | W W" + WORDS,
        lambda n: "begin " + "begin a end b begin end " * n + "end",
    ),
    "keywords beside a priority": (
        "s: 'begin' s* 'end' | W (W | N)\nN: /[0-9]+/\nW: /[a-z0-9]+/\n"
        "%priority W <. N\n%ignore ' '",
        lambda n: "begin " + "begin a 1 end " * n + "end",
    ),
    "lists with a weight": ("s: m+\nm: W+\n%weight m 1" + WORDS, lambda n: "a " * n),
    "operators on both sides": ("e: '-' e | e '!' | 'n'", lambda n: "-" * n + "n" + "!" * n),
    "a weight": ("s: (a | b)*\na: W\nb: W\n%weight b 2" + WORDS, lambda n: "x " * n),
}


def profile(parser, text):
    inspector = Inspector(parser)
    return inspector.profile(text).fallback_tokens, len(inspector._tables.steps.states)


@pytest.mark.parametrize("prefer", ["spans", "written"])
@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_stays_in_the_tables(name, prefer):
    grammar, make = SHAPES[name]
    auto, earley = (trail.compile(grammar, engine=e, prefer=prefer) for e in ("auto", "earley"))
    for repeats in (1, 2, 5):
        assert auto.parse(make(repeats)).to_json() == earley.parse(make(repeats)).to_json()
    fallback, states = profile(auto, make(30))
    assert fallback == 0
    assert profile(auto, make(120)) == (0, states)


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("s: s s | '(' s ')' | ()", "()(())" * 30),
        ("s: (t ';')*\nt: u | 'a'\nu: t | 'a'", "a;" * 30),
        ("e: ws e ws '+' ws t | t\nt: ws A_DIGIT\nws: ' '*", " 1 +" * 30 + "1"),
    ],
    ids=["empty", "cyclic", "blanks before left recursion"],
)
def test_rules_that_can_start_with_themselves_over_nothing(grammar, text):
    parser = trail.compile(grammar)
    assert (
        parser.parse(text).to_json()
        == trail.compile(grammar, engine="earley").parse(text).to_json()
    )
    assert profile(parser, text)[0] == 0


def test_a_middle_operand_with_the_same_word():
    grammar = "?e: W | e '&' e | e '~' e '&' e %prec '~'\n%left '&'\n%nonassoc '~'" + WORDS
    parser = trail.compile(grammar)
    assert [each.text for each in parser.parse("a~b&c&d~e&f")] == ["a~b&c", "&", "d~e&f"]
    assert profile(parser, "&".join(["a~b&c"] * 50))[0] == 0


@pytest.mark.parametrize("engine", ["auto", "earley", "trace"])
@pytest.mark.parametrize(
    ("grammar", "text", "spans", "written"),
    [
        ("s: [nl] body\nbody: (nl | 'a')*\nnl: '!'", "!a", ["!a"], ["!", "a"]),
        ("s: x 'b'*\nx: 'a' | 'a' 'b'", "ab", ["ab"], ["a", "b"]),
        ("s: s '-' s | 'n'", "n-n-n", ["n-n", "-", "n"], ["n", "-", "n-n"]),
        ("s: x+\nx: y | '(' 'n' ')' -> own\ny: 'n' | '(' 'n' ')'", "(n)", ["(n)"], ["(n)"]),
        ("s: x 'a'*\nx: () | 'a'", "a", ["a"], ["", "a"]),
        ("s: x 'a'*\nx: () | x 'a'", "aa", ["aa"], ["aa"]),
    ],
)
def test_the_two_orders(engine, grammar, text, spans, written):
    for prefer, wanted in ("spans", spans), ("written", written):
        parser = trail.compile(f"{grammar}\n%prefer {prefer}", engine=engine)
        assert [each.text for each in parser.parse(text)] == wanted
        assert next(parser.parse_all(text).trees()) == parser.parse(text)


def test_the_option_replaces_the_directive_and_is_kept():
    parser = trail.compile("s: s '-' s | 'n'\n%prefer spans", prefer="written")
    assert parser.parse("n-n-n")[0].text == "n"
    assert parser.parse_all("n-n-n-n").count() == 5
    assert trail.Grammar.from_json(parser.grammar.to_json()).prefer == "written"
    assert '"version": 2' in parser.grammar.to_json()
    with pytest.raises(trail.GrammarError, match="prefer spans or written"):
        trail.compile("s: 'a'", prefer="longest")


def test_a_guess_is_taken_back_if_a_dropped_reading_would_have_overruled_it():
    grammar = "s: 'ab' T '!' | 'a' 'b' U '!'\nT: 'c'\nU: /c/\n%priority T < U\n%keyword_guard off"
    assert [each.kind for each in trail.compile(grammar).parse("abc!")] == [
        "'a'",
        "'b'",
        "U",
        "'!'",
    ]


def test_explain_is_told_how_each_ambiguity_is_settled():
    inspector = Inspector(trail.compile("s: (a | b)+ | s '+' s\na: 'x'\nb: 'x'"))
    assert inspector.needs() == [] and inspector.complete
    assert {each.reason for each in inspector.settled()} == {
        "the earlier alternative of s wins",
        "the s whose children end later wins",
    }


BLOCKS = """
    s: item+
    item: pair | block
    pair: NAME (NAME | NUMBER)
    block: 'begin' item* 'end'
    NAME: /[a-z]+/
    NUMBER: /[0-9]+/
    %ignore /\\s+/ | /#.*/
    %weight block 1
"""


def test_keywords_are_guessed_if_no_reading_could_weigh_more():
    parser = trail.compile(BLOCKS, limits=trail.Limits(fallback_work=500_000))
    tree = parser.parse("begin a b begin c 1 end end # begin\n" * 2000)
    assert [item[0].kind for item in tree] == ["block"] * 2000


def test_a_guess_gives_way_to_a_heavier_reading():
    grammar = BLOCKS.replace("%weight block 1", "%weight block -1")
    tree = trail.compile(grammar).parse("begin end " * 300)
    assert [item[0].kind for item in tree] == ["pair"] * 300


def test_a_word_that_was_a_keyword_or_a_name_does_not_stop_the_next_guess():
    grammar = """s: (NAME '=' NAME | 'print' number ('.' number)*)+
        number: INT | FLOAT
        NAME: /[a-z]+/
        INT: /[0-9]+/
        FLOAT: /[0-9]+[.][0-9]+/
        %ignore ' '"""
    parser = trail.compile(grammar.replace("\n        ", "\n"))
    assert [token.kind for token in parser.tokenize("print 1.5")] == ["'print'", "FLOAT"]
    assert Inspector(parser).profile("print 1.5 print = a " * 9).fallback_tokens == 0


@pytest.mark.parametrize("weight", ["", "%weight block 1"])
@pytest.mark.parametrize(("ending", "offset"), [("@", 0), ("a 1 2", 4), ("a 1 begin a 1 @", 14)])
def test_an_error_after_many_guesses_takes_little_work(weight, ending, offset):
    grammar = BLOCKS.replace("%weight block 1", weight)
    parser = trail.compile(grammar, limits=trail.Limits(fallback_work=500_000))
    valid = "begin a b begin c 1 end end\n" * 2000
    with pytest.raises(trail.ParseError) as caught:
        parser.parse(valid + ending)
    assert caught.value.position == len(valid) + offset
    assert parser.parse(valid + ending, recover=True).errors[0].position == len(valid) + offset


def test_a_limit_in_the_search_for_another_reading_points_at_the_error():
    parser = trail.compile(
        BLOCKS.replace("%weight block 1", "").replace("item+", "item+ | '(' s ')'"),
        limits=trail.Limits(fallback_work=50_000),
    )
    with pytest.raises(trail.LimitError, match="likeliest reading has a syntax error") as caught:
        parser.parse("begin a b begin c 1 end end\n" * 500 + ")")
    assert caught.value.place.line == 501
