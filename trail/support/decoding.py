"""Bytes to text: byte-order marks, coding cookies and newlines. Knows nothing of grammars."""

from __future__ import annotations

import codecs
import re
from os import PathLike, fspath

from trail.errors import Error, ParseError, Place

# UTF-32-LE's mark begins with UTF-16-LE's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# How each encoding writes a Latin character.
_UNMARKED = {
    "utf-32-le": rb"[\t-\xff]\0\0\0",
    "utf-32-be": rb"\0\0\0[\t-\xff]",
    "utf-16-le": rb"[\t-\xff]\0",
    "utf-16-be": rb"\0[\t-\xff]",
}
_COOKIE = rb"(?:[ \t\f]*(?:#[^\r\n]*)?(?:\r\n?|\n))??[ \t\f]*#[^\r\n]*?coding[:=][ \t]*([-\w.]+)"
_ADVICE = "save the file as UTF-8, or name its encoding with --encoding (encoding= in Python)"

Source = str | bytes | bytearray | memoryview


def decode(data: bytes, *, filename: str, encoding: str | None = None, cookie: bool = False) -> str:
    """The text that the bytes spell, without its byte-order mark."""
    data = bytes(data)
    mark, encoding = detect(data, filename, encoding, cookie)
    return _decode(data[len(mark) :], encoding, filename)


def detect(data: bytes, filename: str, encoding: str | None, cookie: bool) -> tuple[bytes, str]:
    """The byte-order mark that the bytes start with, if any, and their encoding.

    That is the one that the mark shows, or else `encoding`, or else (if `cookie`) the one named in
    the first two lines as in Python's source files, or else UTF-8.
    """
    if encoding is not None and (encoding := _codec(name := encoding)) is None:
        raise Error(f"unknown text encoding {name!r}")
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    if cookie and encoding is None and mark in (b"", codecs.BOM_UTF8):
        encoding = _cookie(data[len(mark) :], filename, marked=bool(mark))
    encoding = _MARKS.get(mark, encoding)
    if encoding is None:
        _refuse_unmarked(data, filename)
    return mark, encoding or "utf-8"


def can_detect(head: bytes, cookie: bool) -> bool:
    """Whether `detect` can go by these first bytes, whatever follows them."""
    if any(mark != head and mark.startswith(head) for mark in _MARKS):
        return False
    return not cookie or head.count(b"\n") >= 2


def undecodable(byte: int, encoding: str, place: Place, position: int) -> ParseError:
    message = f"byte 0x{byte:02X} on line {place.line} is not valid {encoding.upper()}; {_ADVICE}"
    return ParseError(message, place, position)


def read_text(
    path: str | PathLike[str], *, encoding: str | None = None, cookie: bool = False
) -> str:
    """A file's text, with universal newlines."""
    with open(path, "rb") as file:
        data = file.read()
    return universal_newlines(decode(data, filename=fspath(path), encoding=encoding, cookie=cookie))


def universal_newlines(text: str) -> str:
    """The text with every CRLF and CR made an LF."""
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _codec(name: str) -> str | None:
    """The canonical name of a text encoding, if there is such a one."""
    try:
        b"\xff".decode(name, "replace")  # lookup() would also find such codecs as zlib and idna
        canonical = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    return None if canonical == "punycode" else canonical  # from 3.13 on it passes that test


def _cookie(data: bytes, filename: str, *, marked: bool) -> str | None:
    if (match := re.match(_COOKIE, data)) is None:
        return None
    name = match[1].decode()
    # Python allows Emacs's endings, as in utf-8-unix.
    stem = re.match(r"(?i)(utf[-_]8|latin[-_]1|iso[-_]8859[-_]1)[-_]", name)
    encoding = _codec(stem[1] if stem else name)
    if encoding is None:
        message = f"the coding comment names an unknown encoding, {name!r}"
    elif marked and encoding != "utf-8":
        message = f"the coding comment names {name!r}, but the byte-order mark is UTF-8's"
    elif not b"# coding".decode(encoding, "replace").endswith("coding"):
        message = f"the coding comment names {name!r}, but is not itself written in it"
    else:
        return encoding
    raise _error(message, data.decode("latin-1"), match.start(1), filename)


def _refuse_unmarked(data: bytes, filename: str) -> None:
    """Unmarked UTF-16 is often valid UTF-8, and would fail later with a puzzling message."""
    if b"\0" not in data[:2]:
        return
    for encoding, latin in _UNMARKED.items():
        if sample := re.match(rb"(?:%s){4}|(?:%s){2,}\Z" % (latin, latin), data):
            message = (
                f"byte 0x00 on line 1: this looks like {encoding.upper()} with no byte-order mark; "
                f"save the file as UTF-8, or give --encoding {encoding} (encoding= in Python)"
            )
            raise _error(message, sample[0].decode(encoding), 0, filename)


def _decode(data: bytes, encoding: str, filename: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        start = error.start
    position = len(data[:start].decode(encoding, "replace"))
    place = Place.at(data.decode(encoding, "replace"), position, filename)
    raise undecodable(data[start], encoding, place, position)


def _error(message: str, text: str, position: int, filename: str) -> ParseError:
    return ParseError(message, Place.at(text, position, filename), position)
