"""Every example in the manual runs as shown, and every link leads somewhere."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from run_page import FENCED

ROOT = Path(__file__).resolve().parent.parent
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]


def run_page(page, folder):
    command = [sys.executable, Path(__file__).with_name("run_page.py"), page]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_as_shown(page, tmp_path):
    result = run_page(page, tmp_path)
    if result.returncode:
        pytest.fail(result.stdout + result.stderr, pytrace=False)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    ("block", "complaint"),
    [
        ("python\n1 / 0", "ZeroDivisionError"),
        ("pycon\n>>> 6 * 7\n41", "Got:\n    42"),
        ("console\n$ echo one\none\n$ echo two\nthree", "but prints:\ntwo"),
        ("trail\ns: missing", "GrammarError"),
    ],
)
def test_a_wrong_example_is_noticed(block, complaint, tmp_path):
    (tmp_path / "page.md").write_text(f"Some prose.\n\n```{block}\n```\n")
    result = run_page(tmp_path / "page.md", tmp_path)
    assert result.returncode == 1
    assert complaint in result.stdout + result.stderr
