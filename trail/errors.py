"""Trail's errors, and the places they point at. Knows nothing of grammars or trees."""

from __future__ import annotations

from typing import Any, NamedTuple


class Place(NamedTuple):
    """A spot in a text: `line` counts from 1, `column` from 0, and `text` is the whole line."""

    filename: str
    line: int
    column: int
    text: str

    @classmethod
    def at(cls, source: str, position: int, filename: str) -> Place:
        before = source[:position]
        if before.endswith("\r") and source.startswith("\n", position):
            before = before[:-1]
        start = max(before.rfind("\n"), before.rfind("\r")) + 1
        ends = [end for end in (source.find("\n", start), source.find("\r", start)) if end >= 0]
        line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
        return cls(filename, line, position - start, source[start : min(ends, default=len(source))])


class Error(Exception):
    """The base of every error that Trail raises."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        if self.place is None:
            return self.message
        from trail.excerpt import excerpt

        filename, line, column, text = self.place
        return f"{filename}:{line}:{column + 1}: {self.message}\n{excerpt(text, column)}"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message, self.place), self.__dict__


class GrammarError(Error):
    """The grammar, or an option that changes it, is wrong."""


class TreeError(Error):
    """A tree is not one that the grammar allows, or its stored form is damaged."""


class LimitError(Error):
    """A stated limit was reached; `limit` is its name in `Limits`."""

    def __init__(self, message: str, place: Place | None = None, limit: str = "") -> None:
        super().__init__(message, place)
        self.limit = limit


class ParseError(Error, SyntaxError):
    """The input is not in the language: `expected` holds the terminals allowed at `position`."""

    def __init__(
        self,
        message: str,
        place: Place | None = None,
        position: int = 0,
        expected: frozenset[str] = frozenset(),
    ) -> None:
        super().__init__(message, place)
        self.position = position
        self.expected = expected
        self.msg = message
        if place is not None:
            self.filename, self.lineno, self.text = place.filename, place.line, place.text
            self.offset = place.column + 1


class GrammarWarning(UserWarning):
    """This grammar or call surely does not mean what it says, or a part of it was left out.

    Trail goes on as if there had been no warning. To make it an error instead:

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", trail.GrammarWarning)
    ...     parser = trail.compile("greeting: 'hello'")
    """
