import codecs
import json
import signal
import subprocess
import sys

import pytest

import trail

AMBIGUOUS = "e: e '+' e | N\nN: /[0-9]/"
PARSE = [sys.executable, "-m", "trail", "parse"]


def test_a_file_standard_input_and_text(cli, tmp_path):
    (tmp_path / "data.json").write_text("[1]")
    results = [
        cli("parse", "json", "data.json"),
        cli("parse", "json", "--format", "tree", "-", stdin="[1]"),
        cli("parse", "json", "--text", "[1]"),
    ]
    for result in results:
        assert (result.returncode, result.stderr) == (0, "")
        assert result.stdout == "array\n├── '['\n├── NUMBER '1'\n└── ']'\n"


def test_a_text_may_look_like_an_option(cli):
    assert cli("parse", "calc", "--text", "-x", "--format", "sexpr").stdout == "(negation - x)\n"


def test_formats(cli):
    def shown(*words):
        return cli("parse", "calc", "--text", "1+2*x", *words).stdout

    assert shown("--format", "sexpr") == "(sum 1 + (product 2 * x))\n"
    assert shown("--format", "sexpr", "--depth", "1") == "(sum 1 + (product ...))\n"
    assert trail.Node.from_json(shown("--format", "json")) == trail.load("calc").parse("1+2*x")
    assert shown("--format", "dot").count("->") == 6


def test_all_readings(cli, tmp_path):
    (tmp_path / "e.g").write_text(AMBIGUOUS)

    def shown(*words):
        return cli("parse", "e.g", "--all", "--text", "1+2+3", *words).stdout

    assert shown() == (
        "2 readings\n\n1:1: e '1+2+3' can be read as\n"
        "  1.  e '1+2'  '+'  e '3'\n  2.  e '1'  '+'  e '2+3'\n"
    )
    assert len(set(shown("--format", "sexpr").splitlines())) == 3
    document = json.loads(shown("--format", "json"))
    assert (document["count"], len(document["forks"][0]["readings"])) == (2, 2)


def test_tokenize(cli):
    assert cli("tokenize", "calc", "--text", "1\n +").stdout == (
        "1:1  NUMBER  '1'\n2:2  '+'     '+'\n"
    )
    assert json.loads(cli("tokenize", "calc", "--text", " x", "--format", "json").stdout) == [
        {"kind": "NAME", "text": "x", "start": 1, "end": 2, "line": 1, "column": 1}
    ]


def test_a_syntax_error(cli, tmp_path):
    (tmp_path / "bad.json").write_text('[1,\n\t"日本" \x1b]', encoding="utf-8")
    result = cli("parse", "json", "bad.json")
    assert (result.returncode, result.stdout) == (1, "")
    message, line, caret, note, *_ = result.stderr.splitlines()
    assert message.startswith("bad.json:2:7: ") and note.startswith("bad.json:1:1: ")
    assert (line, caret) == ('        "日本" \\x1b]', " " * 15 + "^")


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ([], 2, "commands:"),
        (["prase"], 2, "invalid choice"),
        (["parse", "nothing.g", "--text", "1"], 2, "no such grammar"),
        (["parse", "broken.g", "--text", "1"], 2, "broken.g:1:4: "),
        (["parse", "json", "nothing.json"], 2, "nothing.json: No such file"),
        (["parse", "json", "e.g", "--text", "1"], 2, "not both"),
        (["parse", "json", "--text", "1", "--start", "aray"], 2, "did you mean 'array'"),
        (["parse", "json", "--text", "1", "--encoding", "none"], 2, "unknown text encoding"),
        (["parse", "json", "--text", "1", "--limit", "size=1"], 2, "none of input_size"),
        (["parse", "json", "--text", "1", "--limit", "input_size=x"], 2, "positive number"),
        (["parse", "json", "--text", "1", "--limit", "grammar_size=9"], 2, "grammar_size=9"),
        (["parse", "json", "e.g", "--limit", "input_size=2"], 1, "input_size=2"),
        (["parse", "python", "--text", "1", "--engine", "trace"], 2, "fallback"),
    ],
)
def test_failures(cli, tmp_path, words, code, message):
    (tmp_path / "e.g").write_text(AMBIGUOUS)
    (tmp_path / "broken.g").write_text("s: missing")
    result = cli(*words)
    assert (result.returncode, result.stdout) == (code, "")
    assert message in result.stderr


def test_the_lexing_option(cli, tmp_path):
    (tmp_path / "g.g").write_text("s: '>' '>' | '>>' '!'")
    assert cli("parse", "g.g", "--text", ">>").returncode == 0
    assert cli("parse", "g.g", "--text", ">>", "--lexing", "longest").returncode == 1


def test_files_as_people_save_them(cli, tmp_path):
    (tmp_path / "g.g").write_bytes("s: 'é' '\\n'\r\n".encode("latin-1"))
    (tmp_path / "marked").write_bytes(codecs.BOM_UTF16_BE + "é\r\n".encode("utf-16-be"))
    (tmp_path / "latin").write_bytes("é\r".encode("latin-1"))
    refused = cli("parse", "g.g", "marked")
    assert refused.returncode == 2
    assert "--encoding" in refused.stderr
    for name in "marked", "latin":
        result = cli("parse", "g.g", name, "--encoding", "latin-1", "--format", "sexpr")
        assert result.stdout == '(s é "\\n")\n'


def test_an_output_that_cannot_encode(cli):
    result = cli("parse", "json", "--text", '["é"]', PYTHONIOENCODING="ascii")
    assert result.stdout == "array\n|-- '['\n|-- STRING '\"\\xe9\"'\n`-- ']'\n"


def test_colours(terminal):
    coloured = terminal("parse", "json", "--text", "[1]")
    plain = terminal("parse", "json", "--text", "[1]", NO_COLOR="1")
    assert coloured.exit_code() == plain.exit_code() == 0
    assert coloured.text == plain.text
    assert coloured.screen.buffer[0][0].fg == "blue"
    assert b"\x1b" not in plain.received


@pytest.mark.parametrize("ending", ["closed pipe", "interrupt"])
def test_a_quiet_exit(tmp_path, ending):
    (tmp_path / "long.json").write_text(str([1] * 20_000))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*PARSE, "json", "long.json"], cwd=tmp_path, **pipes) as child:
        assert child.stdout.readline() == b"array\n"
        if ending == "interrupt":
            child.send_signal(signal.SIGINT)
            child.stdout.read()
        child.stdout.close()
        assert child.stderr.read() == b""
        assert child.wait() == (130 if ending == "interrupt" else 0)
