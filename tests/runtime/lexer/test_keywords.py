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


@pytest.mark.parametrize("rival", ["'a'..'z'", "/[a-z]/", "/[a-z](?!-)/", "'e' | 'f'", "'E'i"])
def test_a_terminal_of_one_character_makes_no_keyword(rival):
    assert accepts(trail.compile(f"s: A_DIGIT 'e' A_DIGIT | K\nK: {rival}"), "1e5")


def test_a_longer_terminal_does():
    assert not accepts(trail.compile("s: A_DIGIT 'e' A_DIGIT | K\nK: /[a-z]{1,2}/"), "1e5")


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize("bar", ["|", "||"])
@pytest.mark.parametrize("look", ["", r"(?!(.)\1\1\1)"], ids=["regular", "left to regex"])
def test_a_reserved_word_does_not_split_a_longer_name(engine, bar, look):
    grammar = f"""
        s: 'var'i NAME {bar} 'set!' NAME {bar} 'return' '-' (NAME | A_DIGIT)
        NAME: /{look}[a-zA-Z$€!]+(-[a-z]+)*/
        %reserved NAME: 'var'i 'set!' 'return'
        %ignore ' '
    """
    parser = trail.compile(grammar, engine=engine)
    whole = ["var $x", "VAR x", "set! x", "return-1", "return -x"]
    split = ["var$x", "Var$x", "var€", "set!x", "return-x"]
    assert [text for text in whole + split + whole if accepts(parser, text)] == whole + whole
    assert accepts(trail.compile(f"{grammar}    %keyword_guard off", engine=engine), "var$x")


PRIVATE = "s: NAME+\nNAME: {}\n%reserved NAME: 'if' /__.*/ /.*_t/\n%ignore ' '"


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize("name", ["/[a-z_]+/", "/[a-z_]+(?!!)/", r"/([a-z_])[a-z_]*\1?/"])
def test_a_pattern_reserves_all_that_it_fits(name, engine):
    parser = trail.compile(PRIVATE.format(name), engine=engine)
    assert [each.text for each in parser.parse("_a a__ t_ty ifs")] == ["_a", "a__", "t_ty", "ifs"]
    for word in ("if", "__a", "size_t"):
        with pytest.raises(trail.ParseError, match=f"unexpected '{word}' .a reserved word"):
            parser.parse(f"a {word} b")


def test_a_reserved_pattern_is_stored_and_written_back():
    grammar = trail.compile(PRIVATE.format("/[a-z_]+/")).grammar
    assert '"version": 2' in grammar.to_json()
    assert trail.Grammar.from_json(grammar.to_json()) == grammar
    assert trail.compile(trail.notations.write_grammar(grammar)).grammar == grammar


@pytest.mark.parametrize(("pattern", "cause"), [("/a(?=b)/", "lookaround"), ("/(/", "bad pattern")])
def test_a_reserved_pattern_must_be_plain(pattern, cause):
    with pytest.raises(trail.GrammarError, match=cause) as raised:
        trail.compile(f"s: NAME\nNAME: /[a-z]+/\n%reserved NAME: {pattern}")
    assert raised.value.place.line == 3
