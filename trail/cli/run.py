"""`trail run`: a langlet's file as the main program."""

from __future__ import annotations

import argparse
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from linecache import getline
from sys import stdlib_module_names

from trail.cli.failures import BAD_INPUT, INTERRUPTED, UsageError
from trail.errors import Error, Place
from trail.langlet.hosts.running import Module, Script, become_main, print_uncaught


def add_langlet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-l", "--langlet", help="a name, a module or a .py file (default: by the file's suffix)"
    )
    parser.add_argument("--encoding", help="of a file with no byte-order mark (default: UTF-8)")


@contextmanager
def langlet_faults() -> Iterator[None]:
    """Places an exception from a langlet's module or transforms in that code."""
    try:
        yield
    except Exception as error:
        theirs = [
            (frame.f_code.co_filename, line)
            for frame, line in traceback.walk_tb(error.__traceback__)
            if str(frame.f_globals.get("__name__")).partition(".")[0]
            not in ("trail", *stdlib_module_names)
        ]
        if not theirs or isinstance(error, SyntaxError) or getattr(error, "place", None):
            raise
        text = getline(*theirs[-1]).rstrip()
        cause = str(error) if isinstance(error, Error) else f"{type(error).__name__}: {error}"
        message = ", ".join([cause, *getattr(error, "__notes__", ())])
        place = Place(*theirs[-1], len(text) - len(text.lstrip()), text)
        raise UsageError(message, place) from error


def configure(parser: argparse.ArgumentParser) -> None:
    add_langlet(parser)
    parser.usage = "%(prog)s [-h] [-l LANGLET] [--encoding ENCODING] FILE|-m MODULE [ARGUMENT ...]"
    parser.add_argument("-m", action="store_true", help="run a module or package, as python does")
    # One list, so that argparse takes nothing from the program's arguments, not even `--`.
    parser.add_argument(
        "command", metavar="FILE", nargs=argparse.REMAINDER, help="the program, and its arguments"
    )


def run(arguments: argparse.Namespace) -> int:
    command = arguments.command[arguments.command[:1] == ["--"] :]
    if not command:
        raise UsageError(f"give the {'module' if arguments.m else 'file'} to run")
    program: Script | Module = Script(command[0], arguments.langlet, arguments.encoding)
    if arguments.m:
        if arguments.encoding or not all(map(str.isidentifier, command[0].split("."))):
            raise UsageError("-m takes a module's name, such as package.module, and no --encoding")
        program = Module(command[0], arguments.langlet)
    with langlet_faults():
        code, namespace = become_main(program, command[1:])
    try:
        exec(code, namespace)
    except SystemExit:
        raise
    except BaseException as error:
        print_uncaught(error)
        return INTERRUPTED if isinstance(error, KeyboardInterrupt) else BAD_INPUT
    return 0
