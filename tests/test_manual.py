"""The manual builds as a site, and its reference pages leave nothing out."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import trail
from trail.cli import main

ROOT = Path(__file__).resolve().parent.parent


def build(config, site):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "-f", config, "-d", site]
    return subprocess.run(command, cwd=site.parent, capture_output=True, text=True)


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    site = tmp_path_factory.mktemp("manual") / "site"
    result = build(ROOT / "mkdocs.yml", site)
    assert result.returncode == 0, result.stderr
    return lambda page: (site / f"{page}.html").read_text("utf-8")


def test_fenced_blocks_have_titles_and_colours(shown):
    tutorial = shown("tutorial")
    assert "```" not in tutorial
    assert '<span class="filename">sums.g</span><pre><code><span class="n">sum</span>' in tutorial
    assert '<span class="gp">$ </span>' in tutorial
    assert '<span class="gp">&gt;&gt;&gt; </span>' in tutorial
    assert '<span class="filename">repeat.py</span>' in shown("langlets")


def test_a_bar_in_a_table_has_no_backslash(shown):
    assert "<td><code>a || b</code></td>" in shown("notation")


def test_files_outside_the_manual_get_pages(shown):
    assert 'href="source/grammars/python.g.html"' in shown("python")
    assert "function_def" in shown("source/grammars/python.g")
    assert 'href="codemod.py.html"' in shown("source/examples/README.md")


def test_broken_links_fail_the_build(tmp_path):
    for folder in "docs", "tools":
        (tmp_path / folder).mkdir()
    shutil.copy(ROOT / "tools" / "manual.py", tmp_path / "tools")
    settings = (ROOT / "mkdocs.yml").read_text("utf-8").partition("\nnav:")[0]
    (tmp_path / "mkdocs.yml").write_text(settings)
    (tmp_path / "docs" / "index.md").write_text("[a file](../gone.g), [a section](index.md#gone)")
    result = build(tmp_path / "mkdocs.yml", tmp_path / "site")
    assert "../gone.g" in result.stderr
    assert "#gone" in result.stderr
    assert result.returncode == 1


def unmentioned(names, page):
    """Those of the names that are in no code span of the page."""
    text = re.sub(r"(?ms)^```.*?^```", "", (ROOT / "docs" / page).read_text("utf-8"))
    words = re.findall(r"[%-]*\w[\w-]*", " ".join(re.findall(r"`([^`\n]+)`", text)))
    assert names
    return set(names) - set(words)


def test_every_public_name_is_listed():
    classes = trail.Parser, trail.Node, trail.Forest, trail.Pattern, trail.Match
    members = [
        name
        for each in classes
        for name in dir(each)
        if not name.startswith("_") and getattr(each, name).__doc__  # not a bare slot
    ]
    assert unmentioned([*trail.__all__, *members], "api.md") == set()


def test_every_directive_is_listed():
    directive = trail.load("trail").grammar.rules["directive"].body
    parts = trail.grammar.walk(directive)
    texts = [part.text for part in parts if isinstance(part, trail.grammar.Literal)]
    names = [f"%{text}" for text in texts if text.isidentifier()]
    assert unmentioned(names, "notation.md") == set()


def test_every_command_and_flag_is_listed(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "500")

    def help_of(*command):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
        return capsys.readouterr().out

    commands = re.findall(r"(?m)^    ([a-z]+)\b", help_of())
    flags = re.findall(r"(?<![\w-])--?[a-zA-Z][\w-]*", "".join(map(help_of, commands)))
    assert unmentioned(commands + flags, "cli.md") == set()
