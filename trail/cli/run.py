"""`trail run`: a langlet's file as the main program."""

from __future__ import annotations

import argparse

from trail.cli.failures import BAD_INPUT, INTERRUPTED, UsageError
from trail.langlet.running import Program, become_main, print_uncaught


def add_langlet(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-l", "--langlet", help="a name, a module or a .py file (default: by the file's suffix)"
    )
    parser.add_argument("--encoding", help="of a file with no byte-order mark (default: UTF-8)")


def configure(parser: argparse.ArgumentParser) -> None:
    add_langlet(parser)
    parser.usage = "%(prog)s [-h] [-l LANGLET] [--encoding ENCODING] FILE [ARGUMENT ...]"
    # One list, so that argparse takes nothing from the program's arguments, not even `--`.
    parser.add_argument(
        "command", metavar="FILE", nargs=argparse.REMAINDER, help="the program, and its arguments"
    )


def run(arguments: argparse.Namespace) -> int:
    command = arguments.command[arguments.command[:1] == ["--"] :]
    if not command:
        raise UsageError("give the file to run")
    program = Program(command[0], arguments.langlet, arguments.encoding)
    code, namespace = become_main(program, command[1:])
    try:
        exec(code, namespace)
    except SystemExit:
        raise
    except BaseException as error:
        print_uncaught(error)
        return INTERRUPTED if isinstance(error, KeyboardInterrupt) else BAD_INPUT
    return 0
