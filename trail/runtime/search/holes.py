"""The holes in the text of a pattern or a template. Knows nothing of grammars."""

from __future__ import annotations

import re
from textwrap import dedent
from typing import NamedTuple

from trail.errors import ParseError, Place
from trail.support.decoding import universal_newlines

_WORD = re.compile(r"\w+|\S")
_DOLLARS = re.compile(r"\$\$\$(?!\$)(?P<run>[^\W\d]\w*|)|\$\$|\$(?P<one>[^\W\d]\w*)")


class Hole(NamedTuple):
    name: str  # "" if it binds nothing
    is_run: bool
    start: int
    end: int


class Snippet:
    """`text` is as written, but for its margin and with `$` for each `$$`."""

    def __init__(self, written: str, what: str) -> None:
        if not isinstance(written, str):
            raise TypeError(f"a {what} is a str, not {type(written).__name__}")
        written = universal_newlines(written)
        written = (dedent(written) if written.startswith("\n") else written).strip()
        self.what = what
        self.text = ""
        self.holes: dict[int, Hole] = {}  # by their starts
        position = 0
        for found in _DOLLARS.finditer(written):
            self.text += written[position : found.start()]
            position, start = found.end(), len(self.text)
            self.text += "$" if found[0] == "$$" else found[0]
            if found[0] != "$$":
                name = found["one"] or found["run"]
                is_run = found["one"] is None
                self.holes[start] = Hole("" if name == "_" else name, is_run, start, len(self.text))
        self.text += written[position:]

    def pieces(self) -> list[tuple[int, int]]:
        """The spans of the text before, between and after the holes."""
        edges = [edge for hole in self.holes.values() for edge in (hole.start, hole.end)]
        return list(zip([0, *edges[1::2]], [*edges[::2], len(self.text)], strict=True))

    def words(self) -> list[tuple[int, int]]:
        """The spans of the words, and of the single signs, outside the holes."""
        return [word.span() for span in self.pieces() for word in _WORD.finditer(self.text, *span)]

    def error(self, message: str, position: int) -> ParseError:
        return ParseError(message, Place.at(self.text, position, f"<{self.what}>"), position)
