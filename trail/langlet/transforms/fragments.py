"""Translated text before it has a place: nested fragments, and their layout as lines."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

from trail.errors import ParseError
from trail.langlet.positions import Piece
from trail.langlet.syntax.binding import PRIMARY, binding, breaks_line
from trail.langlet.syntax.grammars import python_parser

INDENT = "    "

Span: TypeAlias = tuple[int, int]
_Result = TypeVar("_Result")
# A step yields each step whose result it needs, so that nesting takes no Python stack.
Step: TypeAlias = Generator[Any, Any, _Result]


class Role(Enum):
    """What a fragment is to the code around it."""

    SUITE = auto()  # statements that need lines of their own
    PRIMARY = auto()  # an expression that is safe anywhere
    STRING = auto()  # the same, and may stand beside another
    NUMBER = auto()  # safe except before a dot
    OPERATION = auto()  # an expression that may need brackets
    COMMENTED = auto()  # an expression whose comment would swallow what follows
    COMMAS = auto()  # a tuple without brackets, or arguments
    ASSIGNMENT = auto()  # or a keyword argument
    OTHER = auto()

    __hash__ = object.__hash__  # an Enum's own is written in Python


_SUITE = Role.SUITE
_STAND_INS = {Role.PRIMARY: "_", Role.STRING: "' '", Role.NUMBER: "0", Role.SUITE: ""}


class Break:
    """A line break, and the next line's indentation beyond that of its fragment's first line."""

    __slots__ = ("indent",)

    def __init__(self, indent: str = "") -> None:
        self.indent = indent


class Fragment:
    """Text that can be moved to any indentation. Its role is found out, unless it is given.

    Its `shape` is its text with a stand-in for each expression inside, which is enough to tell
    its role and keeps that work linear however deep transforms nest.
    """

    __slots__ = ("items", "role", "shape")

    def __init__(self, items: list[Item], role: Role | None = None) -> None:
        self.items = items
        shape = "" if role in _STAND_INS else _shape(items)
        self.role: Role = _SUITE if shape is None else role or _role(shape)
        self.shape: str = _STAND_INS.get(self.role, shape or "")

    @property
    def is_expression(self) -> bool:
        return self.role in (Role.PRIMARY, Role.STRING, Role.NUMBER, Role.OPERATION)


Item: TypeAlias = "Piece | Break | Fragment"


def result_of(step: Step[_Result]) -> _Result:
    steps: list[Step[Any]] = [step]
    result: Any = None
    while steps:
        try:
            steps.append(steps[len(steps) - 1].send(result))
            result = None
        except StopIteration as finished:
            steps.pop()
            result = finished.value
    return result  # type: ignore[no-any-return]


def bracketed(fragment: Fragment, span: Span, *, optional: bool = True) -> Fragment:
    """The fragment in brackets; `optional` ones go again if they prove to be needless."""
    opening, closing = Piece("(", *span, False, optional), Piece(")", *span, False, optional)
    if fragment.role is Role.COMMENTED:
        return Fragment([opening, fragment, Break(), closing], Role.PRIMARY)
    return Fragment([opening, fragment, closing], Role.PRIMARY)


def separated(fragments: Iterable[Fragment], separator: Item) -> list[Item]:
    items = [item for fragment in fragments for item in (separator, fragment)]
    return items[1:]


def suite(statements: Iterable[Fragment]) -> Fragment:
    """One to a line."""
    return Fragment(separated((each for each in statements if each.items), Break()), Role.SUITE)


def lay_out(root: Fragment, indent: str = "") -> list[Piece]:
    """The fragment as a flat run of pieces that ends with a line break.

    `indent` is that of its first line, and is not written there.
    """
    pieces: list[Piece] = []
    line_is_empty, owed = True, ""  # an empty line gets no indentation
    last = Piece("", 0, 0)
    at_edge = False
    stack: list[tuple[Iterator[Item], str]] = [(iter(root.items), indent)]
    while stack:
        items, margin = stack[len(stack) - 1]
        for item in items:
            if isinstance(item, Piece):
                if owed:
                    pieces.append(Piece(owed, item.start, item.start))
                elif (
                    at_edge
                    and not line_is_empty
                    and item.text[0] == "{"
                    and _opens_field(last.text)
                ):
                    pieces.append(Piece(" ", item.start, item.start))  # or an f-string reads {{
                last = item
                pieces.append(item)
                line_is_empty, owed, at_edge = False, "", False
            elif isinstance(item, Break):
                pieces.append(Piece("\n", last.end, last.end))
                owed = indent = margin + item.indent
                line_is_empty = True
            else:
                inner, at_edge = item.items, True
                if item.role is _SUITE and not line_is_empty and last.text.rstrip().endswith(":"):
                    pieces.append(pieces.pop().with_text(last.text.rstrip()))
                    inner, indent = [Break(), *inner], indent + INDENT
                stack.append((iter(inner), indent))
                break
        else:
            stack.pop()
    if not line_is_empty:
        pieces.append(Piece("\n", last.end, last.end))
    return pieces


def _opens_field(text: str) -> bool:
    """Whether it ends with a brace that is not one of a doubled pair."""
    return (len(text) - len(text.rstrip("{"))) % 2 == 1


def _shape(items: list[Item]) -> str | None:
    """None if there are statements among them."""
    shapes = []
    for item in items:
        if isinstance(item, Piece):
            shapes.append(item.text)
        elif isinstance(item, Break):
            shapes.append("\n")
        elif item.role is _SUITE:
            return None
        else:
            shapes.append(item.shape)
    return "".join(shapes)


@lru_cache(maxsize=4096)
def _role(shape: str) -> Role:
    try:
        outer = python_parser().parse(f"({shape}\n)", start="eval")["body"]
    except ParseError:
        return _role_of_statement(shape)
    if outer.kind == "tuple" and outer["items"]:
        return Role.COMMAS
    if outer.kind != "group":
        return Role.OTHER
    if "#" in outer[len(outer) - 1].prefix:
        return Role.COMMENTED
    if (kind := outer["value"].kind) == "NUMBER":
        return Role.NUMBER
    if binding(outer["value"]) < PRIMARY or breaks_line(outer):
        return Role.OPERATION
    return Role.STRING if kind in ("STRING", "fstring", "tstring", "strings") else Role.PRIMARY


def _role_of_statement(shape: str) -> Role:
    try:
        lines = python_parser().parse(shape)["body"]
    except ParseError:
        return Role.OTHER
    if len(lines) != 1:
        return Role.OTHER
    line = lines[0]
    if line.kind != "simple_stmts" or len(line) > 2 or "#" in line[len(line) - 1].prefix:
        return Role.SUITE
    return Role.ASSIGNMENT if line[0].kind in ("assignment", "augmented_assignment") else Role.OTHER
