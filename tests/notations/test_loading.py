"""Finding grammar files, and reading them as people save them."""

from pathlib import Path

import pytest

import trail
from trail.notations import load_grammar, read_grammar

TEXT = "s: 'caf\u00e9'\n  | T\nT: 'b'+\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(encoding, newline):
    write("a.g", TEXT.rstrip().replace("\n", newline), encoding)
    assert load_grammar("a.g") == read_grammar(TEXT)


def test_a_legacy_encoding_must_be_named():
    write("old.g", TEXT, "cp1252")
    write("new.g", "%extend 'old.g'\nT: '\u00e4'")
    with pytest.raises(trail.GrammarError, match=r"old.g:1:8: byte 0xE9 on line 1.*--encoding"):
        trail.load("new.g")
    parser = trail.load("new.g", encoding="cp1252")
    assert [parser.parse(text).kind for text in ("caf\u00e9", "\u00e4")] == ["s", "s"]


def test_shipped_names_are_not_shadowed():
    for name in ("grammars/json.g", "json.g", "json"):
        write(name, "mine: 'a'")
    assert trail.load("json").parse("[]").kind == "array"
    for name in ("json.g", "./json", Path("json"), Path("grammars/json.g")):
        assert trail.load(name).parse("a").kind == "mine"


def test_the_suffix_gives_the_notation():
    write("a.json", read_grammar(TEXT).to_json())
    write("b.LARK", 'start: "a" -> x\n')
    write("Grammar", TEXT)
    assert load_grammar("a.json") == load_grammar("Grammar") == read_grammar(TEXT)
    assert trail.load("b.LARK").parse("a").kind == "x"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("missing.g", "no such grammar file: 'missing.g'"),
        ("jsno", "shipped grammars are .*json"),
        (".", "is a folder"),
        ("a\0b", "no such grammar"),
        ("s: 'a'\nt: 'b'", "trail.compile"),
        pytest.param("a" * 5000, "no such grammar", id="long"),
        (None, "a str or a path"),
    ],
)
def test_names_that_lead_nowhere(name, words):
    with pytest.raises(trail.GrammarError, match=words):
        trail.load(name)


def test_bad_calls():
    with pytest.raises(trail.GrammarError, match="unknown notation 'yacc'"):
        trail.compile("s: 'a'", notation="yacc")
    with pytest.raises(trail.GrammarError, match="must be a str"):
        trail.compile(b"s: 'a'")


def test_options_reach_the_parser():
    write("a.g", "s: 'a'\nt: T\n%declare T")
    options = {"start": "t", "terminals": {"T": lambda text, position: len(text)}}
    assert trail.load("a.g", **options).parse("xyz").kind == "t"
    assert trail.compile(Path("a.g").read_text(), **options).parse("xyz").kind == "t"


def test_imports_are_relative_to_the_importing_file():
    write("top/a.g", "s: b\n%import 'sub/b.g' (b)")
    write("top/sub/b.g", "b: c\n%import '../c' (start -> c)")
    write("top/c.lark", 'start: "c"\n')
    assert trail.load("top/a.g").parse("c").to_list() == ["s", ["b", ["b__c"]]]
    assert trail.compile("%import 'top/a.g' (s)").parse("c").kind == "s"


def test_an_error_points_into_the_imported_file():
    write("b.g", "\nb: missing")
    with pytest.raises(trail.GrammarError, match=r"b.g:2:4: undefined name"):
        trail.compile("s: b\n%import 'b.g' (b)")
    with pytest.raises(trail.GrammarError, match=r"<grammar>:2:9: no such grammar"):
        trail.compile("s: b\n%import 'c.g' (b)")


def test_a_cycle_is_shown():
    write("a.g", "a: b\n%import 'b.g' (b)")
    write("b.g", "%extend './a.g'")
    with pytest.raises(trail.GrammarError, match=r"b.g:1:9: a cycle.*a.g -> b.g -> a.g"):
        trail.load("a.g")


def test_a_long_chain_is_refused():
    for number in range(200):
        write(f"{number}.g", f"%extend '{number + 1}.g'")
    with pytest.raises(trail.GrammarError, match="nested more than"):
        trail.load("0.g")


@pytest.mark.parametrize(
    "text",
    ["%extend '{0}'\ns: ... ...", "s: a b\n%import '{0}' (s -> a)\n%import './{0}' (s -> b)"],
)
def test_a_chain_that_doubles_the_grammar_is_refused(text):
    write("25.g", "s: 'a'")
    for number in range(25):
        write(f"{number}.g", text.format(number + 1))
    with pytest.raises(trail.LimitError, match="automaton_size"):
        trail.load("0.g", limits=trail.Limits(automaton_size=200))


def test_a_chain_that_nests_deeply_is_refused():
    write("20.g", "s: 'a'")
    for number in range(20):
        write(f"{number}.g", f"%extend '{number + 1}'\ns: {'[' * 90}...{']' * 90}")
    with pytest.raises(trail.LimitError, match="grammar_nesting"):
        trail.compile("%import '0.g' (s)")


def test_a_huge_file_is_refused():
    write("a.g", "#" * 1000)
    with pytest.raises(trail.LimitError, match="too large"):
        trail.load("a.g", limits=trail.Limits(grammar_size=100))
