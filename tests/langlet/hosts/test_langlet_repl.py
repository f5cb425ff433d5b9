"""`trail repl LANGLET`, on a pipe and in a terminal."""

import os
import subprocess
import sys

import pexpect
import pyte
import pytest

from langlets import gallery, markup
from trail.langlet.hosts.console import Console

COMMAND = [sys.executable, "-m", "trail", "repl", "gallery"]


@pytest.mark.parametrize(
    ("entry", "complete"),
    [
        ("", True),
        ("# note", True),
        ("x = 1", True),
        ("x = 1 +", True),
        ("x = 'a", True),
        ("x = 1 + \\", False),
        ("x = [1,\n", False),
        ("x = '''a\n", False),
        ('x = f"""a {b}', False),
        ("x = <p>\n", False),
        ("@decorator", False),
        ("if x: y", False),
        ("def f():\n  pass", False),
        ("def f():\n  pass\n  ", True),
        ("repeat:\n  x\n", False),
        ("repeat:\n  x\nuntil y", True),
    ],
)
def test_the_grammar_says_when_an_entry_is_finished(entry, complete, console):
    assert console.is_complete(entry) is complete


@pytest.fixture(scope="module")
def console():
    main = sys.modules["__main__"]
    console = Console(gallery + markup)
    sys.modules["__main__"] = main
    return console


def test_piped_input(tmp_path):
    script = """\
x = 0
repeat:
    x += 1
until x == 3
x
x = = 1
1.2.3.4 + 1 / 0
[token.kind for token in tokenize("1.2.3.4")][0], parse("1").kind
translate("if a as b: c")
pprint(parse("pass"))
for n in 1, 2:
    print(n)"""
    done = subprocess.run(COMMAND, input=script, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.startswith("3\n('IPV4', 'file')\nif b := a: c\n")
    assert "pass_stmt" in done.stdout
    assert done.stdout.endswith("1\n2\n")
    assert "<gallery-4>:1:5: " in done.stderr
    assert "    1.2.3.4 + 1 / 0\n              ~~^~~\nZeroDivisionError" in done.stderr
    assert "console.py" not in done.stderr


class Terminal:
    def __init__(self, folder):
        environment = os.environ | {
            "TERM": "xterm",
            "TRAIL_HISTORY_DIR": str(folder),
            "PROMPT_TOOLKIT_NO_CPR": "1",
        }
        environment.pop("NO_COLOR", None)
        self.screen = pyte.Screen(80, 40)
        self.stream = pyte.ByteStream(self.screen)
        self.child = pexpect.spawn(
            COMMAND[0], COMMAND[1:], cwd=folder, env=environment, dimensions=(40, 80)
        )
        self.press("", ">>>")

    def press(self, keys, ending):
        """Send the keys, and wait until the screen ends thus."""
        self.child.send(keys)
        while not (shown := "\n".join(map(str.rstrip, self.screen.display)).rstrip()).endswith(
            ending
        ):
            try:
                self.stream.feed(self.child.read_nonblocking(4096, timeout=30))
            except (pexpect.TIMEOUT, pexpect.EOF):
                pytest.fail(f"waited for {ending!r}, but the screen is:\n{shown}")

    def colour_of(self, text):
        row = next(row for row, line in enumerate(self.screen.display) if text in line)
        return self.screen.buffer[row][self.screen.display[row].index(text)].fg

    def leave(self):
        self.child.sendeof()
        self.child.expect(pexpect.EOF)
        self.child.close()
        return self.child.exitstatus


def test_in_a_terminal(tmp_path):
    terminal = Terminal(tmp_path)
    terminal.press("counter = repeat = 0\r", "= 0\n>>>")
    terminal.press("rep", ">>> rep")
    terminal.press("e\t", ">>> repeat")
    terminal.press(":\rcount\t", ">>> repeat:\n...     counter")
    terminal.press(" += 1\r\x7funt\t", "+= 1\n... until")
    terminal.press(" counter == 3\r", "... until counter == 3\n>>>")
    assert terminal.colour_of("until") == terminal.colour_of("repeat:") == "magenta"
    assert terminal.colour_of("repeat = 0") == "default"
    terminal.press("dropped\x03", ">>> dropped\n>>>")
    terminal.press("counter * 14\r", "42\n>>>")
    assert terminal.leave() == 0

    terminal = Terminal(tmp_path)
    terminal.press("1\r", "1\n>>>")
    terminal.press("\x1b[A\x1b[A", ">>> counter * 14")
    terminal.press("\x03", "14\n>>>")
    assert terminal.leave() == 0
