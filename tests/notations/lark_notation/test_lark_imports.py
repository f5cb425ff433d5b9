"""`%import`: the built-in library, files and packages."""

import itertools
import re
import subprocess
import sys
from pathlib import Path

import lark
import pytest

import trail
from tools.compare_lark.comparison import difference
from trail.notations import load_grammar, write_grammar

LARKS_OWN = Path(lark.__file__).parent / "grammars"
PIECES = {
    "NUMBER|INT|FLOAT|DECIMAL|EXP": ["1", ".", "e", "-", "+", "E9"],
    "STRING": ['"', "\\", "a", "\n", '\\"'],
    "COMMENT": ["/*", "*", "/", "#", "--", "\n"],
    "": ["a", "F", "g", "_", "7", " ", "\t", "\r", "\n", "\f", "\xa0", "é"],
}
LIBRARY = [
    (module, name)
    for module in ("common", "unicode")
    for name in re.findall(r"^(\w+) ?:", (LARKS_OWN / f"{module}.lark").read_text(), re.MULTILINE)
]


def write(folder, **files):
    for name, text in files.items():
        path = folder / f"{name.replace('__', '/')}.lark"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    return folder / "main.lark"


def assert_like_lark(path, text):
    wanted = lark.Lark.open(str(path), parser="lalr").parse(text)
    for parser in (trail.load(path), trail.compile(write_grammar(load_grammar(path)))):
        assert difference(wanted, parser.parse(text).to_lark(), spans=False) is None


@pytest.mark.parametrize(("module", "name"), LIBRARY)
def test_the_library_matches_what_larks_does(module, name):
    body = f'"\\"" {name} "\\""' if "INNER" in name else name
    grammar = f"start: T [REST]\nT: {body}\nREST: /.+/s\n%import {module}.{name}"
    theirs = re.compile(lark.Lark(grammar).get_terminal("T").pattern.to_regexp())
    parser = trail.compile(grammar, "lark")
    pieces = next(each for names, each in PIECES.items() if re.search(names, name))
    longest = 2 if len(pieces) > 6 else 4
    for length in range(1, longest + 1):
        for text in map("".join, itertools.product(pieces, repeat=length)):
            try:
                got = parser.parse(text)[0].text
            except trail.ParseError:
                got = None
            assert got == ((match := theirs.match(text)) and match[0]), text


def test_what_an_imported_rule_uses_is_named_after_its_module(tmp_path):
    main = write(
        tmp_path,
        main="""
            start: total item
            %import .parts.sums.sum -> total
            %import .parts.sums (item)
            %ignore " "
        """,
        parts__sums="""
            sum: _items | "-" sum -> negated
            _items: joined{item}
            joined{x}: x (_PLUS x)*
            item: INT | word
            _PLUS: "+"
            unused: "?"
            %import common.INT
            %import .words.word
            %ignore "x"
        """,
        parts__words='word: letters "!"\nletters: /[a-z]+/',
    )
    assert_like_lark(main, "- 1 + xa! 2")
    kinds = {node.kind for node in trail.load(main).parse("-1+a! 2").walk()}
    assert {"parts__sums__negated", "joined", "parts__sums__words__letters"} <= kinds


def test_templates_of_one_name_stay_apart(tmp_path):
    main = write(
        tmp_path,
        main='start: t{A} theirs{A}\nt{x}: x "!"\n%import .other.t -> theirs\nA: "a"',
        other='t{x}: x "?"',
    )
    assert_like_lark(main, "a!a?")


def test_an_override_reaches_imported_rules(tmp_path):
    main = write(
        tmp_path,
        main='%import .base (start, item)\n%override item: "b"\n%extend start: "c" -> other',
        base='start: item+\nitem: "a"',
    )
    assert_like_lark(main, "bb")
    assert_like_lark(main, "c")


def test_grammars_are_found_in_packages_that_are_not_run(tmp_path, monkeypatch):
    write(tmp_path, kit__grammars__atoms="ATOM: /[a-z]+/")
    (tmp_path / "kit/__init__.py").write_text("raise SystemExit")
    monkeypatch.syspath_prepend(tmp_path)
    parser = trail.compile("start: ATOM\n%import kit.grammars.atoms.ATOM", "lark")
    assert parser.parse("ab").to_list() == ["start", ["ATOM", "ab"]]


def test_larks_own_grammars_are_found_where_it_is_installed():
    parser = trail.compile("start: HEX_NUMBER\n%import python.HEX_NUMBER", "lark")
    assert parser.parse("0x_f").to_list() == ["start", ["HEX_NUMBER", "0x_f"]]


def test_reading_needs_no_lark(tmp_path):
    program = """if True:
        import sys
        sys.modules["lark"] = None
        import trail
        print(trail.compile("start: INT\\n%import common.INT", "lark").parse("12").to_list())
    """
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert output == "['start', ['INT', '12']]\n"


def test_a_cycle_is_shown(tmp_path):
    main = write(tmp_path, main="start: b\n%import .b.b", b="b: start\n%import .main.start")
    with pytest.raises(trail.GrammarError, match=r"cycle.*main.lark -> .*b.lark -> .*main.lark"):
        trail.load(main)


def test_a_mistake_is_placed_in_its_own_file(tmp_path):
    main = write(tmp_path, main="start: b\n%import .b.b", b='\nb: "x" (')
    with pytest.raises(trail.GrammarError, match=r"b\.lark:2:9"):
        trail.load(main)


def test_a_trail_grammar_imports_from_a_file_of_terminals(tmp_path):
    write(tmp_path, lines=r"LINE: /[^\n]/+")
    (tmp_path / "main.g").write_text('%import "lines.lark" (LINE)\nstart: LINE\n')
    assert trail.load(tmp_path / "main.g").parse("a b")[0].text == "a b"
    assert r"/[^\n]/+" in write_grammar(load_grammar(tmp_path / "lines.lark"))
