"""How names and strings are spelled in Trail's notation, and what a name's spelling says."""

from __future__ import annotations

import re
import sys
import unicodedata

_SIMPLE_ESCAPES = dict(zip("\\'\"`abfnrtv", "\\'\"`\a\b\f\n\r\t\v", strict=True))
_ESCAPE = r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[0-7]{1,3}|N\{[^}]*\}|.)"
_DIGITS_WANTED = {"x": 2, "u": 4, "U": 8}


class EscapeError(ValueError):
    """A bad escape, `offset` characters into the quoted text."""

    def __init__(self, message: str, offset: int) -> None:
        super().__init__(message)
        self.offset = offset


def spelled_as_terminal(name: str) -> bool:
    return name.lstrip("_")[:1].isupper()


def spelled_as_visible(name: str) -> bool:
    return not name.startswith("_")


def spell_name(name: str) -> str:
    """The name, in backquotes unless it is a plain word."""
    if name.isascii() and name.isidentifier():
        return name
    if name.isidentifier() and all(char.isalnum() or char == "_" for char in name):
        return name
    return quote(name, "`")


def quote(text: str, mark: str = "") -> str:
    mark = mark or ('"' if "'" in text and '"' not in text else "'")
    escaped = ("\\" + char if char == mark else repr(char)[1:-1] for char in text)
    return mark + "".join(escaped) + mark


def unquote(quoted: str) -> str:
    """The text between the quotes, with Python's escapes read."""
    return re.sub(_ESCAPE, _unescape, quoted)[1:-1] if "\\" in quoted else quoted[1:-1]


def _unescape(match: re.Match[str]) -> str:
    escape = match[1]
    letter, rest = escape[0], escape[1:]
    if escape in _SIMPLE_ESCAPES:
        return _SIMPLE_ESCAPES[escape]
    if letter in "01234567":
        return chr(int(escape, 8))
    if letter in _DIGITS_WANTED:
        if rest and int(rest, 16) <= sys.maxunicode:
            return chr(int(rest, 16))
        cause = "is past U+10FFFF" if rest else f"needs {_DIGITS_WANTED[letter]} hexadecimal digits"
    elif letter == "N":
        try:
            return unicodedata.lookup(rest[1:-1])
        except (KeyError, ValueError):
            cause = "needs the name of a Unicode character in braces"
    else:
        cause = "is not one of Python's; write \\\\ for a backslash, or use a /pattern/"
    shown = escape if escape.isprintable() else repr(escape)[1:-1]
    raise EscapeError(f"the escape \\{shown} {cause}", match.start())
