"""A translation that knows where each piece came from, and compiles to code that points there."""

from __future__ import annotations

import ast
import re
import warnings
from bisect import bisect_right
from contextlib import suppress
from functools import cached_property
from itertools import accumulate
from types import CodeType
from typing import Any, NamedTuple

from trail.errors import ParseError, Place


class Piece(NamedTuple):
    """Text `copied` from `start` to `end` of the source, or else written in place of that."""

    text: str
    start: int
    end: int
    copied: bool = False
    optional: bool = False  # a bracket that may prove needless


def error_at(source: str, filename: str, start: int, end: int, message: str) -> ParseError:
    """A syntax error whose carets run from `start` to `end`, or to the end of that line."""
    place = Place.at(source, start, filename)
    error = ParseError(message, place, start)
    error.end_lineno = place.line
    error.end_offset = min(place.column + end - start, len(place.text)) + 1
    return error


class Translation:
    """Plain Python `text` made from `source`."""

    def __init__(self, source: str, filename: str, pieces: list[Piece]) -> None:
        self.source = source
        self.filename = filename
        self.text = "".join(piece.text for piece in pieces)
        self._pieces = pieces
        self._offsets = list(accumulate((len(piece.text) for piece in pieces[:-1]), initial=0))

    def origin(self, start: int, end: int) -> tuple[int, int]:
        """The stretch of the source that this stretch of the text stands for."""
        first, last = self._origin_of(start), self._origin_of(max(start, end - 1))
        if first[0] < last[1] and self.source.find("\n", last[0], first[0]) >= 0:
            return first[0], last[1]  # one stage of a long chain: its own line says the most
        return min(first[0], last[0]), max(first[1], last[1])

    def copies(self, position: int) -> bool:
        """Whether the text holds the source's character at this position."""
        return any(piece.copied and piece.start <= position < piece.end for piece in self._pieces)

    def error(self, start: int, end: int, message: str) -> ParseError:
        """A syntax error at the origin of this stretch of the text."""
        return error_at(self.source, self.filename, *self.origin(start, end), message)

    def code(self) -> CodeType:
        if self.text == self.source:
            with suppress(SyntaxError):  # the long way round gives the error its place
                return compile(self.text, self.filename, "exec", dont_inherit=True)
        return self.compiled(self.syntax_tree())

    def syntax_tree(self) -> ast.Module:
        """CPython's tree of the text, with positions in the source."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                tree = ast.parse(self.text, "<translation>")
            except SyntaxError as error:
                start = self._text_lines.offset(error.lineno or 1, (error.offset or 1) - 1)
                raise self.error(start, start + 1, error.msg) from None
        for warning in caught:
            line = self._source_line(warning.lineno)
            warnings.warn_explicit(warning.message, warning.category, self.filename, line)
        for node in ast.walk(tree):
            if hasattr(node, "end_col_offset"):
                self._move(node)
        return tree

    def compiled(self, tree: ast.Module | ast.Interactive, flags: int = 0) -> CodeType:
        """The code of `syntax_tree()`, perhaps changed since."""
        mode = "exec" if isinstance(tree, ast.Module) else "single"
        try:
            code: CodeType = compile(tree, self.filename, mode, flags, dont_inherit=True)
        except SyntaxError as error:
            lines = self._source_lines
            start = end = lines.offset_of_byte(error.lineno or 1, (error.offset or 1) - 1)
            if error.end_lineno and error.end_offset:
                end = lines.offset_of_byte(error.end_lineno, error.end_offset - 1)
            raise error_at(self.source, self.filename, start, end, error.msg) from None
        return code

    def _origin_of(self, offset: int) -> tuple[int, int]:
        index = bisect_right(self._offsets, offset) - 1
        piece = self._pieces[index]
        if not piece.copied:
            return piece.start, piece.end
        start = min(piece.start + offset - self._offsets[index], piece.end)
        return start, min(start + 1, piece.end)

    def _source_line(self, text_line: int) -> int:
        offset = self._text_lines.offset(text_line, 0)
        return self._source_lines.line_and_byte(self._origin_of(offset)[0])[0]

    def _move(self, node: Any) -> None:
        start, end = self.origin(
            self._text_lines.offset_of_byte(node.lineno, node.col_offset),
            self._text_lines.offset_of_byte(node.end_lineno, node.end_col_offset),
        )
        node.lineno, node.col_offset = self._source_lines.line_and_byte(start)
        node.end_lineno, node.end_col_offset = self._source_lines.line_and_byte(end)

    @cached_property
    def _text_lines(self) -> _Lines:
        return _Lines(self.text)

    @cached_property
    def _source_lines(self) -> _Lines:
        return _Lines(self.source)


class _Lines:
    """Between offsets and CPython's positions: lines from 1, columns in bytes of UTF-8."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._starts = [0, *(match.end() for match in re.finditer("\n", text))]

    def offset(self, line: int, column: int) -> int:
        return self._starts[min(line, len(self._starts)) - 1] + max(column, 0)

    def offset_of_byte(self, line: int, byte: int) -> int:
        text = self._lines[min(line, len(self._lines)) - 1]
        if not text.isascii():
            byte = len(text.encode()[:byte].decode(errors="ignore"))
        return self.offset(line, byte)

    def line_and_byte(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self._starts, offset)
        text, column = self._lines[line - 1], offset - self._starts[line - 1]
        return line, column if text.isascii() else len(text[:column].encode())
