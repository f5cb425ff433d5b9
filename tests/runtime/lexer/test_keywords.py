"""Which literals the keyword guard holds for."""

import pytest

import trail


def accepts(parser, text):
    try:
        return bool(parser.parse(text))
    except trail.ParseError:
        return False


@pytest.fixture
def guests(tmp_path, monkeypatch):
    (tmp_path / "names.g").write_text("expr: NAME\nNAME: /[a-z]+/")
    (tmp_path / "hex.g").write_text("number: '0' 'x' A_DIGIT+")
    monkeypatch.chdir(tmp_path)


def test_an_imported_name_does_not_run_into_a_keyword(guests):
    parser = trail.compile("s: 'let' expr\n%import 'names.g' (expr)\n%ignore ' '")
    assert (accepts(parser, "let x"), accepts(parser, "letx")) == (True, False)


def test_the_hosts_names_make_no_keywords_inside_a_guest(guests):
    parser = trail.compile("s: NAME '=' number\nNAME: /[a-z]+/\n%import 'hex.g' (number)")
    assert accepts(parser, "x=0x10")


def test_a_name_written_with_a_lookahead_makes_keywords():
    parser = trail.compile("s: 'let' NAME\nNAME: !'if' /[a-z]+/\n%ignore ' '")
    assert [accepts(parser, text) for text in ("let i", "letx", "let if")] == [True, False, False]


def test_any_makes_no_keywords():
    assert accepts(trail.compile("s: 'a'+ !ANY"), "aa")


def test_the_guard_knows_letters_that_are_newer_than_python():
    parser = trail.compile("s: 'if' NAME\nNAME: /\\w+/\n%ignore ' '")
    assert parser.parse("if \U00010d4a")[1].text == "\U00010d4a"
    with pytest.raises(trail.ParseError):
        parser.parse("if\U00010d4a")
