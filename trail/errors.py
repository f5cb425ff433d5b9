"""Trail's errors, and the places they point at. Knows nothing of grammars or trees."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable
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


class LineIndex:
    """`Place.at` for many positions of one text. The places of a line share its string."""

    def __init__(self, source: str, filename: str) -> None:
        self._source, self._filename = source, filename
        self._starts = [0, *map(re.Match.end, re.finditer(r"\r\n?|\n", source))]
        self._texts: dict[int, str] = {}

    def line(self, position: int) -> int:
        return bisect_right(self._starts, position)

    def start(self, line: int) -> int:
        """Where the line begins; past the last one, the end of the text."""
        return self._starts[line - 1] if line <= len(self._starts) else len(self._source)

    def text(self, line: int) -> str:
        if line not in self._texts:
            whole = self._source[self.start(line) : self.start(line + 1)]
            self._texts[line] = whole.rstrip("\r\n")
        return self._texts[line]

    def place(self, position: int) -> Place:
        line = self.line(position)
        return Place(self._filename, line, position - self.start(line), self.text(line))


class Error(Exception):
    """The base of every error that Trail raises.

    `message` says what is wrong. `place` says where, or is None: it has a `filename`, a `line` from
    1, a `column` from 0 and the line's `text`. `str(error)` shows both, with a caret.

    >>> try:
    ...     trail.compile("greeting: 'hello' name")
    ... except trail.Error as error:
    ...     print(error.message, error.place.column)
    undefined name 'name' 18
    """

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return shown(self.message, self.place)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.message, self.place), self.__dict__


def shown(message: str, place: Place | None) -> str:
    from trail.excerpt import excerpt

    if place is None:
        return message
    filename, line, column, text = place
    return f"{filename}:{line}:{column + 1}: {message}\n{excerpt(text, column)}"


class GrammarError(Error):
    """The grammar, or an option that changes it, is wrong.

    >>> trail.load("json", start="valeu")
    Traceback (most recent call last):
    trail.errors.GrammarError: undefined start rule 'valeu'; did you mean 'value'?
    """


class TreeError(Error):
    """A tree is not one that the grammar allows, or its stored form is damaged.

    >>> trail.Node.from_json("{}")
    Traceback (most recent call last):
    trail.errors.TreeError: ...
    """


class LimitError(Error):
    """A stated limit was reached; `limit` is its name in `Limits`.

    `message` says how to raise it, and `place` is where it was reached, if that is known.

    >>> try:
    ...     trail.load("json", limits=trail.Limits(input_size=5)).parse("[1, 2, 3]")
    ... except trail.LimitError as error:
    ...     print(error.limit)
    input_size
    """

    def __init__(self, message: str, place: Place | None = None, limit: str = "") -> None:
        super().__init__(message, place)
        self.limit = limit


class ParseError(Error, SyntaxError):
    """The input is not in the language. It is a SyntaxError too, with `lineno` and `offset`.

    `message` and `place` are those of any `Error`. `position` is the offset in the text, and
    `expected` holds the kinds of the terminals that were allowed there. `notes` holds the other
    places that matter, such as a bracket that is still open, as pairs of a message and a place.

    >>> try:
    ...     trail.load("json").parse("[1 2]")
    ... except trail.ParseError as error:
    ...     print(error.position, sorted(error.expected))
    3 ["','", "']'"]
    """

    notes: tuple[tuple[str, Place], ...]
    _wording: Callable[[], ParseError] | None = None  # see `_Worded`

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

    def __str__(self) -> str:
        notes = [shown(f"note: {message}", place) for message, place in self.notes]
        return "\n".join([super().__str__(), *notes])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.args))})"


class _Worded:
    """An attribute of a ParseError that depends on the search for a repair. That takes far longer
    than a short parse, so a parser leaves it in `_wording` until one of these is read or set."""

    def __init__(self, name: str) -> None:
        self._name, self._slot = name, getattr(SyntaxError, name, None)

    def __get__(self, error: ParseError | None, owner: type | None = None) -> Any:
        if error is None:
            return self
        self._settle(error)
        return self._slot.__get__(error) if self._slot else vars(error).get(self._name, ())

    def __set__(self, error: ParseError, value: object) -> None:
        self._settle(error)
        self._put(error, value)

    def _put(self, error: ParseError, value: object) -> None:
        if self._slot:
            self._slot.__set__(error, value)
        else:
            vars(error)[self._name] = value

    @staticmethod
    def _settle(error: ParseError) -> None:
        if (wording := error._wording) is not None:
            worded = wording()
            for each in _WORDED:
                each._put(error, getattr(worded, each._name))
            vars(error).pop("_wording", None)


_WORDED = [
    _Worded(name)
    for name in ("message", "place", "notes", "args", "msg", "lineno", "offset", "text")
]
for _each in _WORDED:
    setattr(ParseError, _each._name, _each)


class LayoutError(ParseError, IndentationError):
    """A line of a grammar with a layout is indented too much or too little."""


class LayoutTabError(LayoutError, TabError):
    """What a line's indentation means depends on the size of a tab."""


class GrammarWarning(UserWarning):
    """This grammar or call surely does not mean what it says, or a part of it was left out.

    The `message` suggests a fix, and `place` is where to make it, or None. Trail goes on as if
    there had been no warning, unless you make it an error:

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", trail.GrammarWarning)
    ...     trail.compile("greeting: 'hello' name=A_CHAR").parse("hellou")["nmae"]
    Traceback (most recent call last):
    trail.errors.GrammarWarning: the grammar has no label 'nmae'; did you mean 'name'?
    """

    def __init__(self, message: str = "", place: Place | None = None) -> None:
        super().__init__(message)
        self.place = place
