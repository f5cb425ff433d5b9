"""`trail grep`, `trail rewrite` and `trail parse --each`."""

import codecs
import json
import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src/a.json").write_text("[\n[1, 1],\n2,\n3,\n4,\n[5,\n 5]\n]\n")
    (tmp_path / "src/broken.json").write_text("[[7, 7], $ 8]")
    (tmp_path / "src/none.json").write_text("[1, 2]")
    (tmp_path / "src/picture").write_bytes(b"\x89\0[1, 1]")


def test_grep_prints_lines_and_goes_past_errors(cli):
    result = cli("grep", "json", "[$x, $x]", "src", "-A1", "-j2")
    assert result.returncode == 0
    assert result.stdout.splitlines() == [
        "src/a.json:2:[1, 1],",
        "src/a.json-3-2,",
        "--",
        "src/a.json:6:[5,",
        "src/a.json:7: 5]",
        "src/a.json-8-]",
        "src/broken.json:1:[[7, 7], $ 8]",
    ]
    assert result.stderr.startswith("src/broken.json:1:10: warning: searched past a syntax error")


@pytest.mark.parametrize(
    ("words", "code", "printed"),
    [
        (["-l", "src"], 0, "src/a.json\nsrc/broken.json\n"),
        (["-c", "src/a.json", "src/none.json"], 0, "src/a.json:2\nsrc/none.json:0\n"),
        (["-om1"], 0, "<stdin>:1:[0, 0]\n"),
        (["src/none.json"], 1, ""),
        (["-L", "src/none.json", "missing"], 2, "src/none.json\n"),
        (["-q", "missing", "src"], 0, ""),
        (["--kind", "x=STRING", "src"], 1, ""),
        (["--kind", "y=STRING", "src"], 2, ""),
    ],
)
def test_grep_has_greps_habits(cli, words, code, printed):
    result = cli("grep", "json", "[$x, $x]", *words, stdin="[[0, 0], [1, 1]]")
    assert (result.returncode, result.stdout) == (code, printed)


def test_grep_gives_json(cli):
    match = json.loads(cli("grep", "json", "[1, $$$rest]", "src/none.json", "--json").stdout)
    assert (match["file"], match["line"], match["text"]) == ("src/none.json", 1, "[1, 2]")
    assert [node["column"] for node in match["holes"]["rest"]] == [4]


def test_rewrite_shows_a_diff_and_changes_nothing(cli, tmp_path):
    result = cli("rewrite", "json", "[1, $x]", "$x", "src/none.json")
    assert result.returncode == 0
    assert result.stdout.splitlines()[3::2] == ["-[1, 2]", "+2"]
    assert (tmp_path / "src/none.json").read_text() == "[1, 2]"


def test_rewrite_keeps_all_else_about_a_file(cli, tmp_path):
    texts = {
        "latin.py": (b"", "latin-1", "# coding: latin-1\r\nf('é')\r\n"),
        "wide.py": (codecs.BOM_UTF16_BE, "utf-16-be", "f('é')\r"),
        "mixed.py": (codecs.BOM_UTF8, "utf-8", "x\r\nf(1)\ny\r"),
    }
    for name, (mark, encoding, text) in texts.items():
        (tmp_path / name).write_bytes(mark + text.encode(encoding))
    (tmp_path / "latin.py").chmod(0o751)
    (tmp_path / "link.py").symlink_to("wide.py")
    (tmp_path / "refused.py").write_text("f(1).x = 2\nwith f(1) as f(2).y: f(3)\nf(*a)\n")
    paths = ["latin.py", "refused.py", "link.py", "mixed.py"]
    result = cli("rewrite", "python", "f($x)", "g[0] + $x", *paths, "--write")
    assert result.returncode == 2
    assert "refused.py:3:1: after the replacement" in result.stderr
    assert (tmp_path / "refused.py").read_text().startswith("f(1).x")
    for name, (mark, encoding, text) in texts.items():
        wanted = text.replace("f(", "g[0] + ").replace(")", "")
        assert (tmp_path / name).read_bytes() == mark + wanted.encode(encoding)
    assert (tmp_path / "latin.py").stat().st_mode & 0o777 == 0o751
    assert (tmp_path / "link.py").is_symlink()
    assert not list(tmp_path.glob(".trail-*"))


def test_rewrite_is_a_filter_of_a_pipe(cli):
    result = cli("rewrite", "json", "1", "2", "--write", stdin="[3]")
    assert (result.returncode, result.stdout) == (1, "[3]")


def test_each_record_is_printed_as_it_arrives(environment):
    words = [sys.executable, "-m", "trail", "parse", "json", "--each", "value", "--format", "json"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*words, "--recover"], env=environment, **pipes) as process:
        for offset in (0, 3):
            process.stdin.write(b"[1]\r\n")
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["origin"]["offset"] == offset
        _, errors = process.communicate(b"[1 2]\n[]\n", timeout=60)
    assert process.returncode == 1
    assert errors.startswith(b"<stdin>:3:4: ")
