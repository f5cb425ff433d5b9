"""Symbols taken from another grammar."""

import pytest

import trail
from trail.grammar import extend, import_symbols
from trail.notations import read_grammar as read
from trail.notations import write_grammar


def kinds(grammar, text):
    return [node.kind for node in trail.Parser(grammar).parse(text).walk()]


def refuses(grammar, text):
    parser = trail.Parser(grammar)
    try:
        parser.parse(text)
    except trail.ParseError:
        return True
    return False


def embed(host, guest, names):
    return import_symbols(read(host), read(guest), names, language="g")


def test_what_a_symbol_uses_comes_along_privately():
    grammar = read("%import 'json' (value -> json_value)\ns: object '=' json_value\nobject: 'o'")
    assert kinds(grammar, "o={ }") == ["s", "object", "'o'", "'='", "json__object", "'{'", "'}'"]
    assert read(write_grammar(grammar)) == grammar


def test_what_it_does_not_use_stays_behind():
    guest = "a: 'a' B\nB: 'b'\nc: C 'x'\nC: 'c'\n%priority B C < 'a'\n%left 'x'\n%reserved C: 'c'"
    assert embed("s: a", guest, ["a"]) == read("""
        s: a
        %language g
        a: 'a' g__B
        g__B: 'b'
        %terminal g__B
        %priority g__B < 'a'
    """)


def test_each_language_keeps_its_ignored_text():
    grammar = embed("s: '<' words '>' '!'\n%ignore '-'", "words: 'a'+\n%ignore ' '", ["words"])
    assert not refuses(grammar, "-<-a a->-!-")
    assert refuses(grammar, "<a-a>!") and refuses(grammar, "<a> !")


def test_each_language_keeps_its_keywords():
    host = "s: NAME ':' g\nNAME: /[a-z]+/\n%reserved NAME: 'if'"
    grammar = embed(host, "g: NAME\nNAME: /[a-z]+/\n%reserved NAME: 'do'", ["g"])
    assert not refuses(grammar, "do:if")
    assert refuses(grammar, "if:a") and refuses(grammar, "a:do")


def test_each_language_keeps_its_precedence():
    guest = "g: g '-' g | '~' g %prec NOT | 'b'\n%right '-'\n%right NOT"
    parser = trail.Parser(embed("e: e '-' e | 'a' | '[' g ']'\n%left '-'", guest, ["g"]))
    assert parser.parse("a-a-a")[0].text == "a-a"
    assert parser.parse("[~b-b-b]")[1][0].text == "~b"


@pytest.mark.parametrize(
    ("levels", "text", "left"),
    [
        ("%left '-'", "b*b-b", "b"),
        ("%left '+' '-'\n%left '*'", "b-b*b", "b"),
        ("%left '+' '-'\n%left '*'", "b+b-b", "b+b"),
        ("%left '-'\n%right '^'", "b^b*b", "b"),  # the host's own '^' is not the guest's
    ],
)
def test_an_importers_levels_hold_for_the_operators_that_it_adds(levels, text, left):
    guest = "g: g ('+' | '*' | '^') g | 'b'\n%left '^'\n%left '+'\n%left '*'"
    host = f"s: g | h\nh: h '^' h | 'h'\ng: ... | g '-' g\n{levels}"
    grammar = embed(host, guest, ["g"])
    assert [tree[0][0].text for tree in trail.Parser(grammar).parse_all(text).trees()] == [left]
    assert read(write_grammar(grammar)) == grammar


def test_terminals_alone_join_the_importers_language():
    grammar = read("s: (NUMBER | STRING)+\n%ignore ','\n%import 'json' (NUMBER, STRING)")
    assert not grammar.embedded
    assert not refuses(grammar, '1,"\\n",2') and refuses(grammar, "1 2")


def test_aliases_are_private_unless_asked_for():
    text = "s: sum\n%import 'calc' (sum)\n%import 'calc' (negation -> minus)"
    assert kinds(read(text), "(-1)")[1:4] == ["calc__group", "'('", "minus"]


def test_a_new_name_can_hide_the_node():
    assert kinds(read("s: _a\n%import 'json' (array -> _a)"), "[]") == ["s", "'['", "']'"]


def test_the_importer_fills_holes_and_extends_what_it_took():
    guest = "item: '<' HOLE '>'\n%declare HOLE"
    grammar = embed("s: 'x' | item\nitem: ... | '?'", guest, {"item": "item", "HOLE": "s"})
    assert not refuses(grammar, "<<x>>") and not refuses(grammar, "<?>")


def test_a_base_fills_the_holes_of_a_fragments_import():
    fragment = embed("s: ... | item", "item: '<' H '>'\n%declare H", {"item": "item", "H": "s"})
    assert not refuses(extend(read("s: 'x'"), fragment), "<<x>>")
    with pytest.raises(trail.GrammarError, match="'item' is already defined"):
        extend(read("s: item\nitem: 'x'"), fragment)


def test_a_declared_terminal_keeps_its_name():
    grammar = embed("s: g", "g: REST\n%declare REST", ["g"])
    parser = trail.Parser(grammar, terminals={"REST": lambda text, position: len(text)})
    assert next(parser.parse("abc").tokens()).kind == "REST"


def test_two_grammars_of_one_name_and_imports_of_imports():
    inner = embed("h: x\n%ignore '.'", "x: y y\ny: 'y'\n%ignore ' '", ["x"])
    grammar = import_symbols(embed("s: a h", "a: x\nx: 'x'", ["a"]), inner, ["h"], language="g")
    assert [language.name for language in grammar.embedded] == ["g", "g2", "g2__g"]
    assert not refuses(grammar, "xy y")


def test_a_layout_comes_along_when_it_is_needed():
    guest = "block: 'a' NEWLINE INDENT word NEWLINE DEDENT\nword: 'b'\n%layout\n%ignore ' '"
    assert embed("s: word", guest, ["word"]).layout is None
    assert not refuses(embed("s: block ENDMARKER", guest, ["block"]), "a\n  b\n")
    with pytest.raises(trail.GrammarError, match="%layout"):
        embed("s: block\n%layout tab_size=2", guest, ["block"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("value: 'a'\n%import 'json' (value)", "'value' clashes"),
        ("s: NUMBER\n%import 'json' (NUMBER)\n%import 'calc' (NUMBER)", "3:9: .*'NUMBER' clashes"),
        ("%extend 'calc'\n%import 'json' (NUMBER)", "'NUMBER' clashes"),
        ("%import 'json' (array -> a, pair -> a)", "both imported as 'a'"),
        ("%import 'json' (array -> a, array -> b)", "already imported"),
        ("%import 'json' (valeu)", "did you mean 'value'"),
    ],
)
def test_bad_imports(text, words):
    with pytest.raises(trail.GrammarError, match=words):
        read(text)
