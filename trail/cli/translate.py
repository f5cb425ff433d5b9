"""`trail translate`: a langlet's program as plain Python."""

from __future__ import annotations

import argparse
import re

from trail.cli import shared_arguments
from trail.cli.failures import UsageError
from trail.cli.run import add_langlet, langlet_faults
from trail.langlet.hosts.finding import find_langlet, langlet_for

_COOKIE = re.compile(r"\A((?:[ \t\f]*(?:#.*)?\n)??[ \t\f]*#.*?coding[:=][ \t]*)[-\w.]+")


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_input(parser)
    add_langlet(parser)
    shared_arguments.add_output(parser)
    parser.set_defaults(limit=[])


@langlet_faults()
def run(arguments: argparse.Namespace) -> int:
    if arguments.langlet:
        langlet = find_langlet(arguments.langlet)
    elif arguments.input in (None, "-"):
        raise UsageError("give a file whose suffix names a langlet, or --langlet")
    else:
        langlet = langlet_for(arguments.input)
    text = langlet.translate(*shared_arguments.read_input(arguments, langlet.parser))
    shared_arguments.write_document([_COOKIE.sub(r"\1utf-8", text)], arguments.output)
    return 0
