"""The command line where a stream is closed, or there is no home folder."""

import errno
import io
import os
import subprocess
import sys

import pytest
from prompt_toolkit.history import InMemoryHistory

from trail.cli import main, prompt


class ClosedOnWindows(io.StringIO):
    def write(self, text):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.parametrize(("platform", "code"), [("win32", 0), ("linux", 2)])
def test_a_closed_pipe_is_no_error_on_windows(monkeypatch, platform, code):
    words = ["parse", "json", "--text", "[1]"]
    assert main(words) == 0  # so that all is imported for the real platform
    with monkeypatch.context() as patched:
        patched.setattr(sys, "stdout", ClosedOnWindows())
        patched.setattr(sys, "platform", platform)
        result = main(words)
    assert result == code


def test_errors_stay_out_of_the_output_when_standard_error_is_closed():
    script = '"$0" -m trail parse json --text [ 2>&-'
    result = subprocess.run(["sh", "-c", script, sys.executable], capture_output=True)
    assert (result.returncode, result.stdout) == (1, b"")


def test_the_text_may_be_two_dashes(tmp_path, capsys):
    (tmp_path / "dashes.g").write_text("s: '--'\n")
    assert main(["parse", str(tmp_path / "dashes.g"), "--text", "--"]) == 0
    assert "'--'" in capsys.readouterr().out


def test_a_user_with_no_home_has_a_history_in_memory(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for name in ("TRAIL_HISTORY_DIR", "XDG_STATE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(os.path, "expanduser", lambda path: path)  # as it does when it finds none
    assert isinstance(prompt._history("calc"), InMemoryHistory)
    assert list(tmp_path.iterdir()) == []
