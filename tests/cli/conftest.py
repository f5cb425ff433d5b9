"""The real executable, run through pipes or in a terminal."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pexpect
import pyte
import pytest

EXECUTABLE = str(Path(sys.executable).with_name("trail"))
PATIENCE = 60


@pytest.fixture
def environment(tmp_path):
    inherited = {name: value for name, value in os.environ.items() if "COLOR" not in name}
    return inherited | {
        "TERM": "xterm",
        "PYTHONIOENCODING": "utf-8",
        "TRAIL_HISTORY_DIR": str(tmp_path / "history"),
    }


@pytest.fixture
def cli(tmp_path, environment):
    """Runs `trail` in the test's folder, and insists that it prints no traceback."""

    def run(*words, stdin="", **variables):
        result = subprocess.run(
            [EXECUTABLE, *words],
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            cwd=tmp_path,
            env=environment | variables,
            timeout=PATIENCE,
        )
        assert "Traceback" not in result.stderr
        return result

    return run


class Terminal:
    def __init__(self, words, folder, environment):
        self.screen = pyte.Screen(100, 80)
        self._stream = pyte.ByteStream(self.screen)
        self.child = pexpect.spawn(
            EXECUTABLE, list(words), cwd=folder, env=environment, dimensions=(80, 100)
        )
        self.child.delaybeforesend = None
        self.screen.write_process_input = self.child.send
        self.received = b""

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).rstrip()

    def _read(self):
        try:
            data = self.child.read_nonblocking(65536, timeout=0.1)
        except pexpect.TIMEOUT:
            return True
        except pexpect.EOF:
            return False
        self.received += data
        self._stream.feed(data)
        return True

    def expect(self, ending):
        """Wait until the screen ends with this text."""
        deadline = time.monotonic() + PATIENCE
        while not self.text.endswith(ending):
            assert self._read() and time.monotonic() < deadline, self.text

    def type(self, keys, ending):
        self.child.send(keys)
        self.expect(ending)

    def exit_code(self):
        deadline = time.monotonic() + PATIENCE
        while self._read():
            assert time.monotonic() < deadline, self.text
        return self.child.wait()


@pytest.fixture
def terminal(tmp_path, environment):
    opened = []

    def start(*words, **variables):
        opened.append(Terminal(words, tmp_path, environment | variables))
        return opened[-1]

    yield start
    for each in opened:
        each.child.close(force=True)
