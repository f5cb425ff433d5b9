"""A translation that knows where each piece came from, and compiles to code that points there."""

from __future__ import annotations

import ast
import warnings
from contextlib import suppress
from functools import cached_property
from itertools import accumulate
from types import CodeType
from typing import Any

from trail.errors import ParseError, Place
from trail.langlet.positions import Lines, Origins, Piece, Relocation

__all__ = ["Piece", "Translation", "error_at"]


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
        texts = [piece.text for piece in pieces]
        self.text = "".join(texts)
        self.pieces = pieces
        self.offsets = list(accumulate(map(len, texts[:-1]), initial=0))  # of the pieces
        self._origins = Origins(source, pieces, self.offsets)

    def origin(self, start: int, end: int) -> tuple[int, int]:
        """The stretch of the source that this stretch of the text stands for, both as offsets.

        >>> from langlets import pipe
        >>> pipe.translation("words |> len").origin(0, 3)
        (9, 12)
        """
        return self._origins.of(start, end) if self.pieces else (0, 0)

    def place(self, line: int, column: int = 0) -> Place:
        """Where this spot of the text is in the source. Raises IndexError if there is no such spot.

        Lines count from 1, and columns are characters from 0.

        >>> from langlets import pipe
        >>> pipe.translation("words |> len").place(1, 0)
        Place(filename='<input>', line=1, column=9, text='words |> len')
        """
        lines = self.text.split("\n")
        if not (0 < line <= len(lines) and 0 <= column <= len(lines[line - 1])):
            raise IndexError(f"the translation has no column {column} on line {line}")
        offset = sum(map(len, lines[: line - 1])) + line - 1 + column
        return Place.at(self.source, self.origin(offset, offset)[0], self.filename)

    def copies(self, position: int) -> bool:
        """Whether the text holds the source's character at this position."""
        return any(piece.copied and piece.start <= position < piece.end for piece in self.pieces)

    def error(self, start: int, end: int, message: str) -> ParseError:
        """A syntax error at the origin of this stretch of the text."""
        return error_at(self.source, self.filename, *self.origin(start, end), message)

    def code(self) -> CodeType:
        if self.text == self.source:
            with suppress(SyntaxError):  # the long way round gives the error its place
                return compile(self.text, self.filename, "exec", dont_inherit=True)
        return self._relocated() or self.compiled(self.syntax_tree())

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

    def _relocated(self) -> CodeType | None:
        """The quick way to the code, unless there is a warning or an error to place."""
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                code = compile(self.text, self.filename, "exec", dont_inherit=True)
            except (SyntaxError, Warning):
                return None
        lines = self._text_lines, self._source_lines
        return Relocation(self.text, self._origins, *lines).relocated(code)

    def _source_line(self, text_line: int) -> int:
        offset = self._text_lines.offset(text_line, 0)
        return self._source_lines.line(self.origin(offset, offset)[0])

    def _move(self, node: Any) -> None:
        start, end = self.origin(
            self._text_lines.offset_of_byte(node.lineno, node.col_offset),
            self._text_lines.offset_of_byte(node.end_lineno, node.end_col_offset),
        )
        lines = self._source_lines
        node.lineno, node.end_lineno = lines.line(start), lines.line(end)
        node.col_offset = lines.byte(node.lineno, start)
        node.end_col_offset = lines.byte(node.end_lineno, end)

    @cached_property
    def _text_lines(self) -> Lines:
        return Lines(self.text)

    @cached_property
    def _source_lines(self) -> Lines:
        return Lines(self.source)
