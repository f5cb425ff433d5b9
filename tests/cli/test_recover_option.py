"""`--recover`: the output as far as it goes, then every error, and the exit code 1."""

import pytest
from prompt_toolkit.document import Document

import trail
from trail.cli import main
from trail.cli.colouring import Colours

BROKEN = "[1 2,\n 3, 4, 5 $]"


@pytest.mark.parametrize(
    ("command", "shown"),
    [("parse", "',' (missing)"), ("tokenize", "<error>"), ("check", "1 failed")],
)
def test_every_error_is_reported(command, shown, tmp_path, capsys):
    (path := tmp_path / "a.json").write_text(BROKEN)
    assert main([command, "json", str(path), "--recover"]) == 1
    output, errors = capsys.readouterr()
    assert shown in output
    assert f"{path}:1:4: unexpected '2'" in errors
    assert f"{path}:2:10: unexpected '$'" in errors
    path.write_text("[1, 2]")
    assert main([command, "json", str(path), "--recover"]) == 0


def test_half_typed_text_has_colours():
    line = Colours(lambda: trail.load("python")).lex_document(Document("if $ and f(1, 'ab"))(0)
    styles = {text: style for style, text, *_ in line}
    assert [styles[text] for text in ("if", "$", "and", "1", "'ab")] == [
        f"class:{name}" for name in ("keyword", "error", "keyword", "literal", "string")
    ]
