"""The command line: finds the command, and turns every failure into a message and an exit code.

Each command is a module of this package, imported only when it is called. It has
`configure(argument_parser)` and `run(arguments) -> int`.
"""

from __future__ import annotations

import argparse
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module

import trail
from trail.cli.failures import BAD_CALL, INTERRUPTED, exit_code, is_closed_pipe, report

_COMMANDS = {
    "parse": "print the tree of an input",
    "tokenize": "print the tokens of an input",
    "check": "parse files and folders, and report those that fail",
    "grep": "find a pattern of code in files",
    "rewrite": "replace a pattern of code in files",
    "explain": "show a grammar's tables, conflicts and costs",
    "diagram": "draw a grammar",
    "convert": "write a grammar as JSON, in Trail's notation or as typed node classes",
    "repl": "try a grammar or a langlet interactively",
    "run": "run a program written in a langlet",
    "translate": "turn a langlet's program, or a folder of them, into plain Python",
    "via": "run mypy, ruff or pyright on a langlet's programs",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    if sys.stdout is None:
        sys.stdout = io.StringIO()
    if sys.stderr is None:  # `print` would take that to mean standard output
        sys.stderr = io.StringIO()
    if isinstance(sys.stdout, io.TextIOWrapper) and words[:1] != ["run"]:
        sys.stdout.reconfigure(errors="backslashreplace")
    code = 0
    try:
        with warnings.catch_warnings():
            warnings.showwarning = partial(_show_warning, warnings.showwarning)
            code = _dispatch(words)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if is_closed_pipe(error):
            _drop_unwritten_output()
            return code
        if os.environ.get("TRAIL_DEBUG"):
            raise
        report(error)
        if isinstance(error, OSError):
            _drop_unwritten_output()
        return exit_code(error)
    return code


def _dispatch(words: list[str]) -> int:
    if not words or words[0] not in _COMMANDS:
        overview = _overview()
        if overview.parse_args(words).version:
            build = "compiled" if trail.compiled else "interpreted"
            print(f"trail {trail.__version__} ({build})")
            return 0
        overview.print_help(sys.stderr)
        return BAD_CALL
    name, rest = words[0], words[1:]
    command = import_module(f"trail.cli.{name}")
    parser = argparse.ArgumentParser(prog=f"trail {name}", description=_COMMANDS[name])
    command.configure(parser)
    if name in ("run", "via"):  # whatever follows the program's name belongs to it
        arguments = parser.parse_args(rest)
    else:
        arguments = parser.parse_intermixed_args(_with_text_attached(rest))
    code: int = command.run(arguments)
    return code


def _show_warning(usual: Callable[..., None], message: object, *where: object) -> None:
    """A grammar's warning names its own place, and Python's would be a line of Trail's."""
    if isinstance(message, trail.GrammarWarning):
        text, place = str(message), message.place
        if place and not place.text:  # it is about a call, in a langlet or a program
            text = f"{place.filename}:{place.line}: {text}"
        print(f"warning: {text}", file=sys.stderr)
    else:
        usual(message, *where)


def _with_text_attached(words: list[str]) -> list[str]:
    """argparse would take the text in `--text -x` for an option."""
    if "--text" not in words[:-1]:
        return words
    at = words.index("--text")
    return [*words[:at], f"--text={words[at + 1]}", *words[at + 2 :]]


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="trail",
        description="A parser toolkit that takes any grammar.",
        epilog="`trail COMMAND --help` describes a command.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _drop_unwritten_output() -> None:
    """Python flushes once more at exit, and would complain of the same failure."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
