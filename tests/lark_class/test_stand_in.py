"""The class itself: opening, importing, refusing, and what it leaves alone."""

import gc
import pickle
import subprocess
import sys

import lark
import pytest
from lark.exceptions import ConfigurationError
from lark.reconstruct import Reconstructor

import trail.lark
from trail.lark import Lark

WORDS = 'start: WORD ("," WORD)*\n%import common.WORD\n%ignore " "'


@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_larks_loader_and_parsers_are_not_called(monkeypatch, parser):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")
    for name in ("load_grammar", "_construct_parsing_frontend", "BasicLexer"):
        monkeypatch.setattr(sys.modules["lark.lark"], name, None)
    assert Lark(WORDS, parser=parser).parse("a, b").children == ["a", "b"]


def test_install_replaces_the_class(monkeypatch):
    for module in lark, sys.modules["lark.lark"]:
        monkeypatch.setattr(module, "Lark", module.Lark)
    trail.lark.install()
    assert lark.Lark is sys.modules["lark.lark"].Lark is Lark


@pytest.mark.parametrize(
    "options",
    [{"parser": "cyk"}, {"ambiguity": "forest"}, {"use_bytes": True}, {"strict": True}],
    ids=str,
)
def test_what_is_not_supported_is_refused_by_name(options):
    with pytest.raises(ConfigurationError, match=f"not support {next(iter(options))}="):
        Lark(WORDS, **options)


@pytest.mark.parametrize(
    ("grammar", "error", "words"),
    [
        ("start: missing", lark.GrammarError, "missing"),
        ('other: "a"', lark.GrammarError, "start"),
        ('start: a | b\na: "x"\nb: "x"', lark.GrammarError, "Reduce/Reduce"),
        ("start: [A] [A]\nA: /a/", lark.GrammarError, "defined twice"),
        ("start: /a*/", lark.LexError, "zero-width"),
        ("start: A\n%import nowhere.A", FileNotFoundError, "nowhere"),
    ],
)
def test_a_wrong_grammar_raises_what_lark_raises(grammar, error, words):
    with pytest.raises(error):
        lark.Lark(grammar, parser="lalr")
    with pytest.raises(error, match=words):
        Lark(grammar, parser="lalr")


def test_imports_are_looked_up_again_when_the_cache_is_used(tmp_path):
    (tmp_path / "first").mkdir()
    (tmp_path / "main.lark").write_text("start: X\n%import .part.X")

    def pattern():
        parser = Lark.open(str(tmp_path / "main.lark"), import_paths=[tmp_path / "first"])
        return parser.get_terminal("X").pattern.value

    for file, letter in ("part.lark", "a"), ("part.lark", "b"), ("first/part.lark", "c"):
        (tmp_path / file).write_text(f'X: "{letter}"')
        assert pattern() == pattern() == letter


@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_a_cached_grammar_imports_no_notation_and_no_builder_of_steps(parser):
    Lark(WORDS, parser=parser)
    needless = {
        "notations",
        "grammar.compose",
        "tables.parser.expansion",
        "tables.lexer.classic_dfa",
    }
    program = (
        f"import sys, trail.lark; trail.lark.Lark({WORDS!r}, parser={parser!r}).parse('a');"
        f"found = [name for name in {needless} if 'trail.' + name in sys.modules];"
        "assert not found, found"
    )
    subprocess.run([sys.executable, "-P", "-c", program], check=True)


def test_open_from_package_with_several_starts():
    arguments = "lark", "lark.lark", ("grammars",)
    options = {"parser": "lalr", "start": ["start", "expansions"]}
    ours, theirs = (each.open_from_package(*arguments, **options) for each in (Lark, lark.Lark))
    assert ours.parse('a | "b"', "expansions") == theirs.parse('a | "b"', "expansions")
    assert ours.rules == theirs.rules
    assert [t.pattern for t in ours.terminals] == [t.pattern for t in theirs.terminals]
    with pytest.raises(ConfigurationError, match="start="):
        ours.parse("a")


@pytest.mark.parametrize("dont_ignore", [False, True])
def test_lex(dont_ignore):
    ours, theirs = (list(each(WORDS).lex("a, b", dont_ignore)) for each in (Lark, lark.Lark))
    assert ours == theirs and len(ours) == 3 + dont_ignore


def test_a_custom_lexer_may_read_anything():
    class Types(lark.lexer.Lexer):
        def __init__(self, _):
            pass

        def lex(self, values):
            return (lark.Token(type(each).__name__.upper(), each) for each in values)

    parser = Lark("start: STR INT+\n%declare STR INT", parser="lalr", lexer=Types)
    assert [each.value for each in parser.parse(["a", 1, 2]).children] == ["a", 1, 2]
    with pytest.raises(NotImplementedError, match="on_error"):
        parser.parse(["a"], on_error=bool)


def test_tree_class_and_the_reconstructor():
    class Own(lark.Tree):
        pass

    parser = Lark(WORDS, parser="lalr", tree_class=Own, maybe_placeholders=False)
    assert type(tree := parser.parse("a, b")) is Own
    assert Reconstructor(parser).reconstruct(tree) == "a,b"


def test_it_pickles():
    parser = pickle.loads(pickle.dumps(Lark(WORDS, keep_all_tokens=True)))
    assert parser.parse("a,b").children == ["a", ",", "b"]


def test_the_collector_is_left_on_after_an_error():
    with pytest.raises(lark.UnexpectedEOF):
        Lark(WORDS).parse("a,")
    assert gc.isenabled()
