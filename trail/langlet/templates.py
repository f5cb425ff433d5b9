"""What transforms write with: `quote`, `hoist` and `fresh`. Knows nothing of transforms."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Mapping
from contextvars import ContextVar
from functools import lru_cache
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from trail.errors import Error, ParseError

if TYPE_CHECKING:
    from trail.langlet.syntax.source import Source
    from trail.tree.node import Node

_HOLE = re.compile(r"\$(?:\$|([^\W\d]\w*)|\{([^\W\d]\w*)\})")
_FRESH = re.compile(r"_trail_\w+")
_NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Hole(NamedTuple):
    name: str
    following: str = ""  # the text after it


class Line(NamedTuple):
    """A line of a template; a multi-line string does not end it.

    It is `continued` if it goes on with the statement of the line before.
    """

    indent: str
    parts: tuple[str | Hole, ...]
    continued: bool
    holes: tuple[str, ...]


class Code:
    """Python text with values in its holes: what `quote` returns."""

    def __init__(self, lines: tuple[Line, ...], values: dict[str, object]) -> None:
        self.lines = lines
        self.values = values


class Hoisted:
    """Statements to run, and the value that follows: what `hoist` returns."""

    def __init__(self, statements: object, value: object) -> None:
        self.statements = statements
        self.value = value


def quote(template: str, /, **values: object) -> Code:
    """Python code in which each `$name` or `${name}` stands for that value, and `$$` for `$`.

    A value is a node, other quoted code, a str of code, a number, a list of these, None for
    nothing, or a module, class or function, which the translation will import.

    A name in the `template` that is not among the `values` is an Error.

    >>> square = trail.Langlet("square", grammar="atom: ... | 'sq!' value=atom -> square")
    >>> @square.transform("square")
    ... def squared(node):
    ...     return trail.quote("pow($x, 2)", x=node["value"])
    >>> square.translate("area = sq! side\\n")
    'area = pow(side, 2)\\n'
    """
    lines = _lines(template, holes=True)
    for line in lines:
        for name in line.holes:
            if name not in values:
                raise Error(f"quote() has no value for ${name}; write $$ for a dollar sign")
    return Code(lines, values)


def hoist(statements: object, value: object = None) -> Hoisted:
    """An expression that runs `statements`, and then has this `value`.

    Both are whatever `quote` accepts as a value. The statements run exactly when Python comes to
    the expression, and the `fresh` names that they bind are deleted afterwards. Where that cannot
    be arranged, as in an annotation, the translation raises a SyntaxError at the node.

    >>> twice = trail.Langlet("twice", grammar="atom: ... | 'twice!' value=atom -> twice")
    >>> @twice.transform("twice")
    ... def doubled(node):
    ...     t = trail.fresh("t")
    ...     first = trail.quote("$t = $value", t=t, value=node["value"])
    ...     return trail.hoist(first, trail.quote("$t + $t", t=t))
    >>> print(twice.translate("x = twice!(f())"), end="")
    _trail_t_1 = (f())
    x = _trail_t_1 + _trail_t_1
    del _trail_t_1
    """
    return Hoisted(statements, value)


def plain(text: str) -> Code:
    """Python code with no holes."""
    return Code(_lines(text, holes=False), {})


class FreshNames:
    """A supply of names that are neither in a source text nor `taken`."""

    def __init__(self, source: str, taken: Container[str]) -> None:
        normal = unicodedata.normalize("NFKC", source)  # as Python compares names
        self._similar = set(_FRESH.findall(normal))
        self._taken = taken
        self._numbers = count(1)
        self._given: set[str] = set()
        self._aliases: dict[str, str] = {}

    def new(self, hint: str) -> str:
        # One leading underscore: `import *` leaves it out, and a class does not mangle it.
        names = (f"_trail_{hint}_{number}" for number in self._numbers)
        name = next(
            name for name in names if not self._is_in_source(name) and name not in self._taken
        )
        self._given.add(name)
        return name

    def alias(self, path: str) -> str:
        """The name to import this dotted path as. It spells the path, so that translations which
        are run in one namespace agree on its meaning."""
        if path not in self._aliases:
            name = "_trail_" + path.replace(".", "__")
            while self._is_in_source(name) or name in self._aliases.values():
                name += "_"
            self._aliases[path] = name
        return self._aliases[path]

    def tokens_in(self, draft: Source) -> dict[str, list[Node]]:
        """Where a draft has the names that `new` has given."""
        found: dict[str, list[Node]] = {}
        for match in _FRESH.finditer(draft.text) if self._given else ():
            token = draft.token_at(match.start())
            if token is not None and token.kind == "NAME" and token.text in self._given:
                found.setdefault(token.text, []).append(token)
        return found

    def renamed(self, text: str, names: Mapping[str, str]) -> str:
        return _FRESH.sub(lambda match: names.get(match[0], match[0]), text)

    def _is_in_source(self, name: str) -> bool:
        return any(name in word for word in self._similar)


fresh_names: ContextVar[FreshNames] = ContextVar("fresh_names")


def fresh(hint: str = "value") -> str:
    """A name that the text being translated does not use, and that no other call returns.

    The `hint` is a part of it. A call outside a transform, or a hint that cannot be part of a name,
    is an Error.

    >>> twice = trail.Langlet("twice", grammar="atom: ... | 'twice!' value=atom -> twice")
    >>> @twice.transform("twice")
    ... def pair(node):
    ...     return trail.quote("[$x := $value, $x]", x=trail.fresh("x"), value=node["value"])
    >>> exec(twice.compile("print(twice! 3)"), {})
    [3, 3]
    """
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
        names = tuple(part.name for part in parts if isinstance(part, Hole))
        indent = text[start : end - len(content)]
        lines.append(Line(indent, tuple(filter(None, parts)), continued, names))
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
            depth += nesting(token)
            position = token.end
    return breaks


def nesting(token: Node) -> int:
    """1 for a token that opens a bracket, and -1 for one that closes it."""
    return _NESTING.get(token.text, 0) if token.kind in ("FSTRING_OPEN", repr(token.text)) else 0


def _parts(content: str) -> list[str | Hole]:
    parts: list[str | Hole] = []
    position = 0
    for match in _HOLE.finditer(content):
        name = match[1] or match[2]
        parts += (
            content[position : match.start()],
            Hole(name, content[match.end() :]) if name else "$",
        )
        position = match.end()
    return [*parts, content[position:]]
