"""`trail rewrite`: replace a pattern of code in files; shows a diff, or with `--write` does it."""

from __future__ import annotations

import argparse
import difflib
import os
import re
import shutil
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass

from trail.cli import batch, searching, shared_arguments
from trail.cli.failures import UsageError
from trail.display.terminal import Line, counted, write_lines
from trail.errors import Error
from trail.excerpt import printable
from trail.runtime.search.template import Template
from trail.support.decoding import detect, universal_newlines

_ROLES = {"+": "text", "-": "warning", "@": "token"}


def configure(parser: argparse.ArgumentParser) -> None:
    searching.add_pattern(parser)
    parser.add_argument("template", metavar="TEMPLATE", help="the new code, with the same holes")
    searching.add_paths(parser)
    parser.add_argument(
        "--write",
        action="store_true",
        help="change the files; standard input is written to standard output",
    )


def run(arguments: argparse.Namespace) -> int:
    search = searching.Search.of(arguments)
    try:
        Template(arguments.template, search.pattern._snippet)
    except Error as error:
        raise UsageError(error.message, error.place) from error
    found = files = failed = 0
    for outcome in searching.outcomes(
        _Rewrite(search, arguments.template, arguments.write), arguments
    ):
        found, files = found + outcome.found, files + bool(outcome.found)
        failed += outcome.fault is not None
        if sys.stdout.isatty():
            write_lines([(_shown(text), role) for text, role in line] for line in outcome.lines)
        else:  # exactly as it is, for `patch`
            shared_arguments.write_document(f"{line[0][0]}\n" for line in outcome.lines)
    summary = f"{counted(found, 'replacement')} in {counted(files, 'file')}"
    advice = "; --write makes them" if found and not arguments.write else ""
    with suppress(OSError):
        sys.stdout.flush()
        print(summary + advice, file=sys.stderr)
    return searching.TROUBLE if failed else searching.FOUND if found else searching.NOT_FOUND


def _shown(text: str) -> str:
    return "\t".join(map(printable, text.removesuffix("\r").split("\t")))


@dataclass
class _Rewrite:
    search: searching.Search
    template: str
    writes: bool

    def __call__(self, path: str) -> batch.Outcome:
        search, name = self.search, shared_arguments.name_of(path)
        data, old = search.read(path)
        mark, encoding = detect(data, name, search.encoding, search.parser.grammar.encoding_cookie)
        new = old
        # A grammar may know only LF. A file that mixes its line breaks has to be read as it is.
        newline, *others = set(re.findall(r"\r\n?|\n", old)) if "\r" in old else ["\n"]
        tree, count = search.tree(old if others else universal_newlines(old), path), 0
        if tree is not None:
            new, count = search.pattern._replaced(tree, self.template)
            new = new if others else new.replace("\n", newline)
        count *= new != old

        lines: list[Line] = []
        if not self.writes:
            lines = _diff(old, new, name) if count else []
        elif count or path == "-":
            if mark + _encoded(old, encoding) != data:
                raise Error(f"writing it in {encoding} would change bytes that no match has")
            _write(path, mark + _encoded(new, encoding))
        return batch.Outcome(None, search.warning(tree) if tree else None, lines, count)


def _encoded(text: str, encoding: str) -> bytes:
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        raise Error(f"its encoding, {encoding}, has no {text[error.start]!r}") from None


def _diff(old: str, new: str, name: str) -> list[Line]:
    before, after = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (old, new))
    lines: list[Line] = []
    for line in difflib.unified_diff(before, after, name, name):
        role = "heading" if len(lines) < 2 else _ROLES.get(line[0], "plain")
        lines.append([(line.removesuffix("\n"), role)])
        if not line.endswith("\n"):
            lines.append([("\\ No newline at end of file", "note")])
    return lines


def _write(path: str, data: bytes) -> None:
    """All at once or not at all. A link stays a link, and the file keeps its mode and owner."""
    if path == "-":
        sys.stdout.buffer.write(data)
        return
    target = os.path.realpath(path)
    if not (os.path.isfile(target) and os.access(target, os.W_OK)):
        raise Error("it is read-only, or not an ordinary file")
    handle, temporary = tempfile.mkstemp(prefix=".trail-", dir=os.path.dirname(target))
    try:
        with open(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(handle)
        if hasattr(os, "chown"):
            with suppress(PermissionError):
                os.chown(temporary, (owner := os.stat(target)).st_uid, owner.st_gid)
        shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
