"""Pointing into a grammar's text, in any notation: places by the thousand, and syntax errors."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right

from trail.errors import GrammarError, ParseError, Place

_CURLY_QUOTES = "\u2018\u2019\u201a\u201b\u201c\u201d\u201e\u201f"
_NO_BREAK_SPACES = "\u00a0\u2007\u202f"


class Places:
    """The places in one text. Unlike `Place.at`, finding one does not read the text again."""

    def __init__(self, text: str, filename: str) -> None:
        self.text = text
        self.filename = filename
        self._lines = re.split(r"\r\n?|\n", text)
        self._starts = [0, *(match.end() for match in re.finditer(r"\r\n?|\n", text))]

    def at(self, position: int) -> Place:
        row = bisect_right(self._starts, position) - 1
        return Place(self.filename, row + 1, position - self._starts[row], self._lines[row])

    def syntax_error(self, error: ParseError) -> GrammarError:
        """The error to raise when the text did not parse as a grammar."""
        cause = look_alike(self.text[error.position : error.position + 1])
        return GrammarError(cause or error.message, self.at(error.position))


def look_alike(char: str) -> str | None:
    """What to say of a character that a word processor or a web page put in place of ASCII."""
    if not char or char.isascii():
        return None
    name = f"U+{ord(char):04X} {unicodedata.name(char, '')}".rstrip()
    if char in _CURLY_QUOTES:
        return f"a curly quote ({name}): write a straight one, ' or \""
    if char in _NO_BREAK_SPACES:
        return f"a no-break space ({name}): write an ordinary space"
    if char.isspace():
        return f"an unusual space ({name}): write an ordinary space"
    if unicodedata.category(char) == "Cf":
        return f"an invisible character ({name}): delete it"
    if unicodedata.category(char) == "Pd":
        return f"a typographic dash ({name}): write -"
    if char == "\u2026":
        return f"an ellipsis ({name}): write three dots"
    return None
