"""The arguments that several commands share: a grammar, an input and an output."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from trail import notations
from trail.cli.failures import UsageError
from trail.errors import Error
from trail.grammar.model import LEXING_POLICIES, PREFERENCES, Grammar
from trail.limits import Limits
from trail.runtime.options import ENGINES
from trail.runtime.parser import Parser
from trail.support.decoding import decode, universal_newlines

_WIDEST_CHARACTER = 4  # bytes, in any encoding that has a byte-order mark
_BLOCK = 1 << 20


def add_grammar(parser: argparse.ArgumentParser, *, metavar: str = "GRAMMAR") -> None:
    """The grammar, and the options that make a parser of it."""
    parser.add_argument("grammar", metavar=metavar, help="a file, or a shipped name such as json")
    group = parser.add_argument_group("parser options")
    group.add_argument("--start", metavar="RULE", help="the rule to start from")
    group.add_argument(
        "--engine",
        choices=ENGINES,
        default="auto",
        help="trace refuses a grammar that may need the fallback; earley forces the fallback",
    )
    group.add_argument("--lexing", choices=LEXING_POLICIES, help="replace the grammar's policy")
    group.add_argument("--prefer", choices=PREFERENCES, help="which of several readings to take")
    group.add_argument("--encoding", help="of files with no byte-order mark (default: UTF-8)")
    group.add_argument(
        "--limit",
        metavar="NAME=VALUE",
        type=_limit,
        action="append",
        default=[],
        help=f"change one of {', '.join(Limits._fields)}",
    )


class _Text(argparse.Action):
    """Before Python 3.13, argparse makes an empty list of the text `--`."""

    def __call__(
        self, parser: object, arguments: object, text: object, flag: object = None
    ) -> None:
        setattr(arguments, self.dest, "--" if text == [] else text)


def add_recover(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--recover", action="store_true", help="go on after a syntax error, and report them all"
    )


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="FILE", nargs="?", help="the input; - is standard input")
    parser.add_argument("--text", action=_Text, help="the input itself, in place of a file")


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="default: standard output")


def natural(word: str) -> int:
    """An argument type: 0, 1, 2 and so on."""
    if not word.isdecimal():
        raise argparse.ArgumentTypeError(f"{word!r} is not a whole number")
    return int(word)


def _limit(word: str) -> tuple[str, float]:
    name, _, value = word.partition("=")
    name = name.replace("-", "_")
    if name not in Limits._fields:
        raise argparse.ArgumentTypeError(f"{name!r} is none of {', '.join(Limits._fields)}")
    try:
        number = type(Limits._field_defaults[name])(float(value.replace(",", "")))
    except (ValueError, OverflowError):
        number = 0
    if not number > 0:
        raise argparse.ArgumentTypeError(f"{name} must be a positive number, as in {name}=1000")
    return name, number


def limits_of(arguments: argparse.Namespace) -> Limits:
    return Limits(**dict(arguments.limit))


def load_parser(arguments: argparse.Namespace) -> Parser:
    """The parser that `add_grammar`'s arguments describe."""
    return _parser_of(_read_grammar(arguments), arguments)


def load_grammar(arguments: argparse.Namespace) -> Grammar:
    """That parser's grammar, or a library of terminals, of which no parser can be made."""
    grammar = _read_grammar(arguments)
    return _parser_of(grammar, arguments).grammar if grammar.rules else grammar


def _read_grammar(arguments: argparse.Namespace) -> Grammar:
    with _as_usage_error():
        if arguments.encoding is not None:
            decode(b"", filename="", encoding=arguments.encoding)  # refuses an unknown one
        limits = limits_of(arguments)
        return notations.load_grammar(arguments.grammar, encoding=arguments.encoding, limits=limits)


def _parser_of(grammar: Grammar, arguments: argparse.Namespace) -> Parser:
    with _as_usage_error():
        return Parser(
            grammar,
            start=arguments.start,
            engine=arguments.engine,
            lexing=arguments.lexing,
            prefer=arguments.prefer,
            limits=limits_of(arguments),
        )


@contextmanager
def _as_usage_error() -> Iterator[None]:
    """A grammar that is over a limit is a bad grammar, not a bad input."""
    try:
        yield
    except Error as error:
        raise UsageError(error.message, error.place) from error


def read_input(arguments: argparse.Namespace, parser: Parser) -> tuple[str, str]:
    """The text that `add_input`'s arguments give, and its name. A pipe needs no `-`."""
    if (path := input_path(arguments)) is None:
        return arguments.text, "<text>"
    return read_file(path, parser, arguments.encoding, limits_of(arguments)), name_of(path)


def input_path(arguments: argparse.Namespace) -> str | None:
    """The file that `add_input`'s arguments name, or None for `--text`."""
    if arguments.text is not None:
        if arguments.input is not None:
            raise UsageError("give a file or --text, not both")
        return None
    if arguments.input is None and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("no input: give a file, - for standard input, or --text")
    return "-" if arguments.input is None else str(arguments.input)


def name_of(path: str) -> str:
    return "<stdin>" if path == "-" else path


def read_file(path: str, parser: Parser, encoding: str | None, limits: Limits) -> str:
    """A file's text with universal newlines."""
    data, cookie = read_bytes(path, limits), parser.grammar.encoding_cookie
    return universal_newlines(
        decode(data, filename=name_of(path), encoding=encoding, cookie=cookie)
    )


def read_bytes(path: str, limits: Limits) -> bytes:
    """A file that must be over the limit is not read whole."""
    most = (limits.input_size + 1) * _WIDEST_CHARACTER
    with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
        size = os.fstat(file.fileno()).st_size
        data = bytearray()
        while max(size, len(data)) <= most and (block := file.read1(_BLOCK)):
            data += block
    if max(size, len(data)) > most:
        raise limits.exceeded("input_size", f"{name_of(path)} has more than {most:,} bytes")
    return bytes(data)


def write_document(pieces: Iterable[str], path: str | None = None) -> None:
    """Write what another program will read: in UTF-8, whatever the terminal's encoding is."""
    if path is not None and path != "-":
        text = "".join(pieces)  # first, so that a failure leaves an old file as it was
        with open(path, "w", encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)
    elif sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        sys.stdout.writelines(pieces)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(piece.encode("utf-8", "backslashreplace") for piece in pieces)
