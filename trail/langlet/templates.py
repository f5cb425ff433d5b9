"""What transforms write with: `quote` and `fresh`. Knows nothing of the text being translated."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from contextvars import ContextVar
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from trail.errors import Error, ParseError

_HOLE = re.compile(r"\$(?:\$|([^\W\d]\w*)|\{([^\W\d]\w*)\})")
_NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Hole(NamedTuple):
    name: str


class Line(NamedTuple):
    """A line of a template; a multi-line string does not end it.

    It is `continued` if it goes on with the statement of the line before.
    """

    indent: str
    parts: tuple[str | Hole, ...]
    continued: bool


class Code:
    """Python text with values in its holes: what `quote` returns."""

    def __init__(self, lines: tuple[Line, ...], values: dict[str, object]) -> None:
        self.lines = lines
        self.values = values


def quote(template: str, /, **values: object) -> Code:
    """Python code in which each `$name` or `${name}` stands for that value, and `$$` for `$`.

    A value is a node, other quoted code, a str of code, a number, a list of these, None for
    nothing, or a module, class or function, which the translation will import.
    """
    lines = _lines(template, holes=True)
    for line in lines:
        for part in line.parts:
            if isinstance(part, Hole) and part.name not in values:
                raise Error(f"quote() has no value for ${part.name}; write $$ for a dollar sign")
    return Code(lines, values)


def plain(text: str) -> Code:
    """Python code with no holes."""
    return Code(_lines(text, holes=False), {})


class FreshNames:
    """A supply of names that are neither in a source text nor `taken`."""

    def __init__(self, source: str, taken: Container[str]) -> None:
        self._source = unicodedata.normalize("NFKC", source)  # as Python compares names
        self._taken = taken
        self._numbers = count(1)

    def new(self, hint: str) -> str:
        # One leading underscore: `import *` leaves it out, and a class does not mangle it.
        names = (f"_trail_{hint}_{number}" for number in self._numbers)
        return next(name for name in names if name not in self._source and name not in self._taken)


fresh_names: ContextVar[FreshNames] = ContextVar("fresh_names")


def fresh(hint: str = "value") -> str:
    """A name that the text being translated does not use, and that no other call returns."""
    if (names := fresh_names.get(None)) is None:
        raise Error("fresh() works only inside a transform, where the names in use are known")
    if not f"_{hint}".isidentifier():
        raise Error(f"fresh() needs a hint that can be part of a name, not {hint!r}")
    return names.new(hint)


@lru_cache(maxsize=1024)
def _lines(template: str, *, holes: bool) -> tuple[Line, ...]:
    text = _dedented(template)
    lines = []
    start, continued = 0, False
    for end, continues in (*_line_breaks(text), (len(text), False)):
        content = text[start:end].lstrip(" \t")
        parts = _parts(content) if holes else [content]
        lines.append(Line(text[start : end - len(content)], tuple(filter(None, parts)), continued))
        start, continued = end + 1, continues
    return tuple(lines)


def _dedented(template: str) -> str:
    """The text without blank lines around it, and without the indentation of its first line."""
    text = template.strip()
    margin = template[: len(template) - len(template.lstrip())].rpartition("\n")[2]
    return text.replace("\n" + margin, "\n")


def _line_breaks(text: str) -> list[tuple[int, bool]]:
    """Each line break outside a token, and whether the statement goes on after it."""
    if "\n" not in text:
        return []
    from trail.langlet.syntax.grammars import python_parser

    try:
        tokens = python_parser().tokenize(_HOLE.sub(lambda hole: "_" * len(hole[0]), text))
    except ParseError as error:
        raise Error(f"a template is not Python: {error.message}", error.place) from None
    breaks = []
    depth = position = 0
    for token in tokens:
        if token.kind != "NEWLINE":
            for match in re.finditer(r"(?m)(^[^#\n]*\\)?\n", text[position : token.start]):
                breaks.append((position + match.end() - 1, depth > 0 or bool(match[1])))
            if token.kind in ("FSTRING_OPEN", repr(token.text)):
                depth += _NESTING.get(token.text, 0)
            position = token.end
    return breaks


def _parts(content: str) -> list[str | Hole]:
    parts: list[str | Hole] = []
    position = 0
    for match in _HOLE.finditer(content):
        name = match[1] or match[2]
        parts += content[position : match.start()], Hole(name) if name else "$"
        position = match.end()
    return [*parts, content[position:]]
