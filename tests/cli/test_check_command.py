import os
import sys

import pytest

import trail
from trail.cli import batch, check


@pytest.fixture(autouse=True)
def corpus(tmp_path):
    files = {
        "a.json": b"[1]",
        "b.json": b"[1,]",
        "inner/c.json": b'"\xe9"',
        "inner/d.json": b"{}",
        "inner/notes.txt": b"true",
        ".hidden/e.json": b"?",
    }
    for name, data in files.items():
        path = tmp_path / "data" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_bad_files_do_not_stop_the_rest(cli, jobs):
    result = cli("check", "json", "missing.json", "data", "-j", jobs)
    assert result.returncode == 1
    assert result.stdout.startswith("6 files: 3 parsed, 3 failed in ")
    places = [line.split(" ")[0] for line in result.stderr.splitlines() if line[0] != " "]
    assert places == ["missing.json:", "data/b.json:1:4:", "data/inner/c.json:1:2:"]


def test_globs(cli):
    result = cli("check", "json", "data", "--glob", "*.txt", "--glob", "a.*")
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith("2 files: 2 parsed, 0 failed")
    assert cli("check", "json", "data", "--glob", "*.none").returncode == 2


def test_a_limit_names_the_file(cli):
    result = cli("check", "json", "data/a.json", "--limit", "input_size=2")
    assert result.returncode == 1
    assert result.stderr.startswith("data/a.json: ")


def test_the_progress_bar_leaves_only_the_report(terminal, tmp_path):
    (tmp_path / "data/b.json").write_text("[red]x")
    shown = terminal("check", "json", "data", "--glob", "[ab].json")
    assert shown.exit_code() == 1
    assert b"2/2" in shown.received
    assert shown.text.splitlines()[1:3] == ["    [red]x", "     ^"]
    assert shown.text.splitlines()[3].startswith("2 files: 1 parsed, 1 failed")


def test_ctrl_c_ends_the_workers_quietly(terminal, tmp_path):
    waiting = [f"pipe{number}" for number in range(12)]
    for name in waiting:
        os.mkfifo(tmp_path / name)
    shown = terminal("check", "json", "data/a.json", *waiting, "-j", "2")
    shown.expect("1/13 -:--:--")
    shown.child.sendintr()
    assert shown.exit_code() == 130
    assert b"Traceback" not in shown.received


class Doomed(str):
    """A path that ends the process which unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_worker_that_dies_costs_one_file(tmp_path):
    good = str(tmp_path / "data/a.json")
    checker = check._Checker(trail.load("json"), None, trail.Limits(), False)
    faults = [each.fault for each in batch.outcomes(checker, [Doomed("doomed"), good, good], 2)]
    assert faults == ["doomed: the process that was parsing it died", None, None]


def test_jobs_keep_to_the_processors_allowed_and_to_the_cap_of_windows(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(3)), raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 128)
    assert [batch._processes(0), batch._processes(5)] == [3, 5]
    monkeypatch.delattr(os, "sched_getaffinity")
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        counts = [batch._processes(jobs) for jobs in (0, 5, 100)]
    assert counts == [61, 5, 61]
