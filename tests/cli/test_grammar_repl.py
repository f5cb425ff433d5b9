GRAMMAR = """
command: 'print' item+ ';' | 'pause' ';'
item: NUMBER | item '+' item
NUMBER: /[0-9]+/
%ignore A_WHITE
"""


def started(terminal, tmp_path):
    (tmp_path / "g.g").write_text(GRAMMAR)
    repl = terminal("repl", "g.g")
    repl.expect("command>")
    return repl


def test_trees_errors_and_unfinished_texts(terminal, tmp_path):
    repl = started(terminal, tmp_path)
    repl.type("print 1\r", "...")
    repl.type(";\r", "├── item → NUMBER '1'\n└── ';'\ncommand>")
    repl.type("print ;\r", "    print ;\n          ^\ncommand>")
    repl.type("dropped\x03", "dropped\ncommand>")
    repl.type("\x1b[A", "command> print ;")
    repl.type("\x15:tokens pause;\r", "1:6  ';'      ';'\ncommand>")
    repl.child.sendeof()
    assert repl.exit_code() == 0
    assert "pause;" in (tmp_path / "history/grammar.history").read_text()


def test_tab(terminal, tmp_path):
    repl = started(terminal, tmp_path)
    repl.type("\t", "'pause'  'print'\ncommand>")
    repl.type("pr\t", "command> print")
    repl.type(" 1 \t", "'+'  ';'  NUMBER\ncommand> print 1")
    repl.type("\x15:sta\ti\t", "command> :start item")
    repl.type("\r", "\nitem>")
    repl.type(":all 1+2+3\r", "item '2+3'\nitem>")
    assert "2 readings" in repl.text


def test_tab_finishes_a_keyword_of_any_case_as_it_was_begun(terminal, tmp_path):
    (tmp_path / "g.g").write_text("query: ('select'i | 'FROM'i)+\n%ignore ' '")
    repl = terminal("repl", "g.g")
    repl.expect("query>")
    repl.type("SE\t fr\t Sel\t", "query> SELECT from Select")


def test_the_grammar_reloads_when_it_or_an_import_is_saved(terminal, tmp_path):
    (tmp_path / "base.g").write_text("first: 'a'")
    (tmp_path / "g.g").write_text('%extend "base.g"')
    repl = terminal("repl", "g.g")
    repl.expect("first>")
    repl.type("a\r", "first → 'a'\nfirst>")
    (tmp_path / "base.g").write_text("second: A\nA: 'a'")
    repl.expect("Reloaded g.g\nsecond → A 'a'\nsecond>")
    (tmp_path / "g.g").write_text("third: missing")
    repl.expect("The last good grammar stays in use.\nsecond>")
    repl.type("a\r", "second> a\nsecond → A 'a'\nsecond>")


def test_stepping(terminal, tmp_path):
    repl = started(terminal, tmp_path)
    repl.type(":step pause;\r", "     pause;\n          ^\n     next: ';'\nstep>")
    repl.type("\r", "next: end of input\nstep>")
    repl.type(":trace pause 1\r", "    pause 1\n          ^\ncommand>")
    repl.child.send(":quit\r")
    assert repl.exit_code() == 0


def test_piped_input(cli):
    result = cli("repl", "calc", stdin="1 +\n2\n:tokens\n3\n:tre\n")
    assert result.returncode == 1
    assert result.stdout.startswith("sum\n├── NUMBER '1'\n")
    assert result.stdout.endswith("2:1  NUMBER  '2'\n1:1  NUMBER  '3'\n")
    assert "did you mean 'tree'" in result.stderr


def test_a_name_is_a_grammar_or_a_langlet(cli):
    assert cli("repl", "zero", stdin="6 * 7\n").stdout == "42\n"
    result = cli("repl", "neither")
    assert result.returncode == 2
    assert "no such grammar" in result.stderr
    assert "no langlet" in result.stderr
