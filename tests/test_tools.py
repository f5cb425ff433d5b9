"""The benchmark and the fuzzer run, and can tell when something is wrong. No time is judged."""

import subprocess
import sys

import pytest

from tools import ROOT, fuzz
from tools.bench.__main__ import verdict
from tools.bench.rows import ROWS


def run_tool(*arguments):
    command = [sys.executable, "-m", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_benchmark_rows_run():
    rows = ["json", "json-values", "json-interpreted", "json-node", "growth-else"]
    result = run_tool("tools.bench", "--quick", *rows)
    assert result.returncode == 0, result.stdout + result.stderr
    assert [line.split()[0] for line in result.stdout.splitlines() if line.endswith(" ran")] == rows


@pytest.mark.parametrize(
    ("row", "value", "wanted"),
    [
        ("python", 2.9, "MISSED, aim missed"),
        ("python", 3, "met, aim missed"),
        ("python-memory", 0.1, "met, aim met"),
        ("json-node", 25, "MISSED"),
    ],
)
def test_a_figure_is_judged_the_right_way_up(row, value, wanted):
    assert verdict(ROWS[row], value) == wanted


@pytest.mark.parametrize("name", ["trail", "lark", "lingukit", "json", "input-json"])
def test_a_short_fuzz_finds_nothing(name, tmp_path):
    assert fuzz.fuzz(fuzz.targets()[name](), 0, 600, 0, tmp_path / "current") > 1


def test_the_fuzzer_reports_a_foreign_error(tmp_path):
    with pytest.raises(ValueError, match="invalid literal"):
        fuzz.fuzz(fuzz.Target(["1 2"], int), 0, 600, 0, tmp_path / "current")
