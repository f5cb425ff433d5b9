"""Blocks that open inside brackets, or at the column of a token in mid-line."""

from textwrap import dedent

import pytest

import trail

COMMON = "\nNAME: /[a-z]+/\n%ignore /[ \\t]+/\n%ignore /#.*/\n%layout"
FUNCTIONS = """
    file: (e NEWLINE)* ENDMARKER
    ?e: NAME | NAME '(' e (',' e)* ')' | 'fn' ':' NEWLINE INDENT (e NEWLINE)+ DEDENT
"""
YAML = """
    document: item+ ENDMARKER
    item: '-' (INDENT (pair+ | item+) DEDENT | NAME NEWLINE)
    pair: NAME ':' (NAME NEWLINE | NEWLINE INDENT (pair+ | item+) DEDENT)
"""
HASKELL = """
    file: (binding NEWLINE)* ENDMARKER
    binding: NAME '=' e
    ?e: atom+ | 'let' block 'in' e | 'do' block
    block: INDENT binding (NEWLINE binding)* [NEWLINE] DEDENT
    ?atom: NAME | '(' e ')'
    %reserved NAME: 'let' 'in' 'do'
"""
SIGNS = {"NEWLINE": ";", "INDENT": "{", "DEDENT": "}", "ENDMARKER": "."}


@pytest.fixture(params=["auto", "earley"])
def read(request):
    def signs(grammar, text):
        tree = trail.compile(dedent(grammar) + COMMON, engine=request.param).parse(text)
        assert "".join(token.prefix + token.text for token in tree.tokens()) + tree.tail == text
        return "".join(SIGNS.get(token.kind, token.text) for token in tree.tokens())

    return signs


@pytest.mark.parametrize(
    ("grammar", "text", "signs"),
    [
        (FUNCTIONS, "f(a,\n  b)\n", "f(a,b);."),
        (FUNCTIONS, "f(fn:\n    a\n    b\n)\n", "f(fn:;{a;b;});."),
        (FUNCTIONS, "f(fn: # c\n\n    a\n    b)", "f(fn:;{a;b;});."),
        (FUNCTIONS, "f(fn:\r\n\ta\r\n\t)", "f(fn:;{a;});."),
        (FUNCTIONS, "f(fn:\n    a\n  ,\n b, fn:\n  c, d)", "f(fn:;{a;},b,fn:;{c;},d);."),
        (FUNCTIONS, "f(fn:\n  g(a,\nb)\n  c\n)", "f(fn:;{g(a,b);c;});."),
        (FUNCTIONS, "f(fn:\n  g(fn:\n    a\n  )\n  b\n)", "f(fn:;{g(fn:;{a;});b;});."),
        (FUNCTIONS, "f(fn:\n  fn:\n    a)\nb", "f(fn:;{fn:;{a;};});b;."),
        (FUNCTIONS, "fn:\n  fn:\n    a\nb\nfn:\n c", "fn:;{fn:;{a;};};b;fn:;{c;};."),
        (FUNCTIONS, "fn:\n    f(\nfn:\n a\n)\n    b", "fn:;{f(fn:;{a;});b;};."),
        (YAML, "- a\n- b: x\n- - c\n  - d", "-a;-{b:x;}-{-c;-d;}."),
        (YAML, "- a: x\n  b: y\n", "-{a:x;b:y;}."),
        (YAML, "- a:\n    x: y\n  b: z\n- c: d", "-{a:;{x:y;}b:z;}-{c:d;}."),
        (YAML, "- - a: x\n  -   b: y\n      c: z\n", "-{-{a:x;}-{b:y;c:z;}}."),
        (YAML, "-\n  a: x\n-\tb: y\n\tc: z", "-{a:x;}-{b:y;c:z;}."),
        (HASKELL, "x = let a = b in a", "x=let{a=b}ina;."),
        (HASKELL, "x = let a = b\n        c = d\n  in a\ny = z", "x=let{a=b;c=d;}ina;y=z;."),
        (HASKELL, "x = f (do a = b\n          c = d) e", "x=f(do{a=b;c=d})e;."),
        (HASKELL, "x = do a = do b = c\ny = z", "x=do{a=do{b=c;}};y=z;."),
    ],
)
def test_tokens(read, grammar, text, signs):
    assert read(grammar, text) == signs


@pytest.mark.parametrize(
    ("grammar", "text", "place"),
    [
        (FUNCTIONS, "f(fn:\n  a b\n)", "2:5"),
        (FUNCTIONS, "f(fn:\n  a\n    b\n)", "3:1"),
        (FUNCTIONS, "f(fn:\na\n)", "2:1"),
        (FUNCTIONS, "f(fn:\n  a\n", "3:1"),
        (YAML, "- a: x - b: y", "1:8"),
        (YAML, "- a: x\n b: y", "2:2"),
        (YAML, "- a: x\n  - b: y", "2:3"),
        (YAML, "- a:\nb: y", "2:1"),
        (YAML, "-\na: x", "1:2"),
        (HASKELL, "x = do a = b\n  y = z", "2:3"),
    ],
)
def test_errors(read, grammar, text, place):
    with pytest.raises(trail.ParseError, match=f":{place}: "):
        read(grammar, text)


def test_a_block_can_open_between_two_levels_where_the_grammar_asks_for_it(read):
    grammar = """
        item: '-' pair [INDENT pair+ DEDENT]
        pair: NAME ':' (NAME NEWLINE | NEWLINE INDENT pair+ DEDENT)
    """
    assert read(grammar, "- a:\n    x: y\n  b: z\n") == "-a:;{x:y;}{b:z;}"
    with pytest.raises(trail.ParseError, match="4:4: this line is indented to the level of no"):
        read(grammar, "- a: x\n  b:\n    x: y\n   c: z\n")


def test_a_newline_that_opens_no_block_is_still_not_supplied_in_brackets(read):
    grammar = "s: '[' NEWLINE? NAME* ']' NEWLINE [INDENT s DEDENT]"
    assert read(grammar, "[\n  a\n  b\n]") == "[ab];"


def test_an_error_is_not_blamed_on_a_token_that_the_layout_made_up(read):
    with pytest.raises(trail.ParseError, match="2:5: unexpected 'b'"):
        read(FUNCTIONS, "f(fn:\n  a b\n)")


def test_a_lookahead_sees_no_token_that_was_not_there(read):
    assert read("s: (!INDENT NAME)+ NEWLINE", "a b") == "ab;"
