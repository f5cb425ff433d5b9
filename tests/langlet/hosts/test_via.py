"""`trail via`, with the real tools."""

import json
import shutil
from importlib.util import find_spec

import pytest

PROGRAM = """
    from .plain import double

    def f(n: int) -> int:
        repeat:
            n = n + 1
        until double("é😀") + missing
        return n
"""
FILES = {
    "pyproject.toml": "[tool.ruff.lint]\nselect = ['F']",
    "src/my kit/notes.txt": "",
    "src/kit/__init__.py": "",
    "src/kit/loop.gallery": PROGRAM,
    "src/kit/plain.py": "import os\ndef double(n: int) -> int:\n    return n * 2\n",
    "docs/page.markup": "= Not a program =",
}


def needs(tool):
    return pytest.mark.skipif(not (find_spec(tool) or shutil.which(tool)), reason=f"needs {tool}")


@pytest.fixture
def kit(project):
    project.write(FILES)
    return project


def test_mypy(kit):
    # mypy's two parsers disagree about the columns of a line that is not ASCII.
    kit.write({"src/kit/loop.gallery": PROGRAM.replace("é😀", "sixsix")})
    first, second, _ = kit.trail("via", "mypy", "--show-error-end", "src/kit", code=1).splitlines()
    assert first.startswith('src/kit/loop.gallery:6:18:6:25: error: Argument 1 to "double"')
    assert second.startswith('src/kit/loop.gallery:6:30:6:36: error: Name "missing"')
    output = kit.trail("via", "mypy", "--output=json", "src/kit/loop.gallery", code=1)
    first = json.loads(output.splitlines()[0])
    assert (first["file"], first["line"], first["column"]) == ("src/kit/loop.gallery", 6, 17)


@needs("ruff")
def test_ruff(kit):
    lines = kit.trail("via", "ruff", "check", "src", code=1).splitlines()
    assert lines[0].startswith("src/kit/loop.gallery:6:26: ") and "missing" in lines[0]
    assert lines[1].startswith("src/kit/plain.py:1:8: ")
    output = kit.trail("via", "ruff", "check", "--output-format=json", "src", code=1)
    first = json.loads(output)[0]
    assert first["filename"] == str(kit.folder / "src/kit/loop.gallery")
    assert (first["location"], first["end_location"]["column"]) == ({"row": 6, "column": 26}, 33)


@needs("ruff")
def test_a_fix_is_refused_and_changes_nothing(kit):
    assert "cannot fix" in kit.trail("via", "ruff", "check", "--fix", "src", code=2)
    assert (kit.folder / "src/kit/plain.py").read_text() == FILES["src/kit/plain.py"]


@needs("pyright")
def test_pyright(kit):
    path = kit.folder / "src/kit/loop.gallery"
    output = kit.trail("via", "pyright", "src", code=1)
    assert f"{path}\n  {path}:6:18 - error" in output
    assert f'{path}:6:27 - error: "missing"' in output
    report = json.loads(kit.trail("via", "pyright", "--outputjson", "src", code=1))
    assert report["generalDiagnostics"][0]["range"]["start"] == {"line": 5, "character": 17}


def test_any_tool_that_names_a_file_and_line(kit):
    tool = "print('src/my kit/a.py:2: see line 1; defined on line 2'); exit(5)"
    kit.write({"tool.py": tool, "src/my kit/a.gallery": "x = 1.2.3.4"})
    output = kit.trail("via", "python", "tool.py", code=5)
    assert output == "src/my kit/a.gallery:1: see line 1; defined on line 1\n"


def test_paths_from_elsewhere_and_paths_in_options(kit, tmp_path_factory):
    other = tmp_path_factory.mktemp("other")
    (other / "empty.pipe").touch()
    kit.write({"tool.py": "import sys; print(sys.argv[2], sys.argv[3] + ':1:1: hm')"})
    words = "--cache-dir", str(other.parent), str(other / "empty.pipe")
    assert kit.trail("via", "python", "tool.py", *words) == f"{words[1]} {words[2]}:1:1: hm\n"


def test_bad_input_and_bad_calls(kit):
    assert "docs/page.markup:1:1: " in kit.trail("via", "mypy", "docs", code=1)
    assert "no tool 'no-such-tool'" in kit.trail("via", "no-such-tool", code=2)
