"""Tokens that are queued, by a layout or a classic lexer, at the edges of a line or a text."""

import pytest
from lark.indenter import Indenter

import trail
from trail.runtime.lexer.matcher import Matcher
from trail.runtime.lexer.token_queue import TokenQueue
from trail.runtime.lexer.tokenizer import Tokenizer

OUTLINE = r"""
    file: item* ENDMARKER
    item: /[a-z]/ NEWLINE [INDENT item+ DEDENT]
    %ignore /[ \t]+/ | /<[^>]*>/
    %layout
"""
LARK_TERMINALS = "\nNAME: /[a-z]/\n_NL: /\\n */\n%declare _IN _OUT"

pytestmark = pytest.mark.parametrize("engine", ["auto", "earley"])


class Blocks(Indenter):
    NL_type, INDENT_type, DEDENT_type, tab_len = "_NL", "_IN", "_OUT", 4
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LPAR",), ("RPAR",)


@pytest.mark.parametrize("before", ["< >  ", "  \f"], ids=["a comment", "a form feed"])
def test_what_is_no_indentation(engine, before):
    tree = trail.compile(OUTLINE, engine=engine).parse(f"a\n{before}b\n")
    assert [child.kind for child in tree] == ["item", "item", "ENDMARKER"]


def test_a_tab_is_not_deeper_than_one_space(engine):
    with pytest.raises(trail.ParseError, match="3:2: this line's indentation mixes tabs"):
        trail.compile(OUTLINE, engine=engine).parse("a\n b\n\tc\n")


def with_indenter(body, engine):
    return trail.compile(f"start: {body}{LARK_TERMINALS}", "lark", layout=Blocks(), engine=engine)


@pytest.mark.parametrize("last", ["NAME", "NAME _NL"])
def test_an_indenter_closes_its_blocks_with_or_without_a_last_newline(engine, last):
    tree = with_indenter(f"NAME _NL _IN {last} _OUT", engine).parse("a\n b")
    assert [child.text for child in tree] == ["a", "b"]


def test_an_indenter_supplies_no_newline_after_a_block(engine):
    with pytest.raises(trail.ParseError, match="3:1"):
        with_indenter("NAME _NL _IN NAME _NL _OUT _NL NAME", engine).parse("a\n b\nc")


def test_text_that_is_no_token_is_not_the_end(engine):
    parser = trail.compile("grammar G; s: 'a' EOF;", "antlr", engine=engine)
    with pytest.raises(trail.ParseError, match="1:2") as caught:
        parser.parse("a?")
    assert caught.value.expected == {"EOF"}


def test_one_token_may_go_on_in_another_mode(engine):
    rules = "OPEN: '<' -> more, pushMode(M); mode M; TAG: '>' -> popMode; REST: . -> more;"
    tables = trail.compile(f"lexer grammar L; {rules}", "antlr", engine=engine)._tables
    tokenizer = Tokenizer(Matcher(tables, {}, "<ab>c", ""), TokenQueue())
    outcome = tokenizer.one(tables.classic_dfa.start, 0)
    assert (tables.classic_dfa.rules[outcome].name, tokenizer.stop) == ("TAG", 4)


def test_a_predicate_sees_the_end_however_far_it_looks(engine):
    seen = set()

    def look(around):
        seen.add(tuple(around.ahead(n).kind for n in range(1, 6)))
        return True

    grammar = "grammar G; s: A {look}? A; A: 'a';"
    trail.compile(grammar, "antlr", predicates={"look": look}, engine=engine).parse("aa")
    assert seen == {("A", "EOF", "EOF", "EOF", "EOF")}
