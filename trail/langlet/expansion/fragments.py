"""Translated text before it has a place: nested fragments, and their layout as lines."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from trail.errors import ParseError
from trail.langlet.source_map import Piece
from trail.langlet.syntax.binding import PRIMARY, binding, breaks_line
from trail.langlet.syntax.grammars import python_parser

_INDENT = "    "


class Role(Enum):
    """What a fragment is to the code around it."""

    SUITE = auto()  # whole statements, on lines of their own
    PRIMARY = auto()  # an expression that is safe anywhere
    STRING = auto()  # the same, and may stand beside another
    NUMBER = auto()  # safe except before a dot
    OPERATION = auto()  # an expression that may need brackets
    COMMENTED = auto()  # an expression whose comment would swallow what follows
    COMMAS = auto()  # a tuple without brackets, or arguments
    OTHER = auto()


_STAND_INS = {Role.PRIMARY: "_", Role.STRING: "' '", Role.NUMBER: "0"}


class Break(NamedTuple):
    """A line break, and the next line's indentation beyond that of its fragment's first line."""

    indent: str = ""


class Fragment:
    """Text that can be moved to any indentation.

    Its `shape` is its text with a stand-in for each expression inside, which is enough to tell
    its role and keeps that work linear however deep transforms nest.
    """

    def __init__(self, items: Iterable[Item], *, suite: bool = False) -> None:
        self.items = list(items)
        self.shape = ""
        self.role = Role.SUITE
        if not suite and not any(_is_suite(item) for item in self.items):
            shape = "".join(map(_shape, self.items))
            self.role = _role(shape)
            self.shape = _STAND_INS.get(self.role, shape)

    @property
    def is_expression(self) -> bool:
        return self.role in _STAND_INS or self.role is Role.OPERATION


Item = Piece | Break | Fragment


def bracketed(fragment: Fragment, start: int, end: int, *, optional: bool = True) -> Fragment:
    """The fragment in brackets; `optional` ones go again if they prove to be needless."""
    opening, closing = (Piece(text, start, end, optional=optional) for text in "()")
    if fragment.role is Role.COMMENTED:
        return Fragment([opening, fragment, Break(), closing])
    return Fragment([opening, fragment, closing])


def separated(fragments: Iterable[Fragment], separator: Item) -> list[Item]:
    items = [item for fragment in fragments for item in (separator, fragment)]
    return items[1:]


def lay_out(root: Fragment) -> list[Piece]:
    """The fragment as a flat run of pieces that ends with a line break."""
    pieces: list[Piece] = []
    indent = ""  # of the current line
    line_is_empty = True
    last = Piece("", 0, 0)
    at_edge = False
    stack: list[tuple[Iterator[Item], str]] = [(iter(root.items), "")]
    while stack:
        items, margin = stack[-1]
        match item := next(items, None):
            case None:
                stack.pop()
            case Break():
                pieces.append(Piece("\n", last.end, last.end))
                indent, line_is_empty = margin + item.indent, True
            case Fragment():
                inner, at_edge = item.items, True
                if _is_suite(item) and not line_is_empty and last.text.rstrip().endswith(":"):
                    pieces[-1] = last._replace(text=last.text.rstrip())
                    inner, indent = [Break(), *inner], indent + _INDENT
                stack.append((iter(inner), indent))
            case Piece():
                if line_is_empty and indent:
                    pieces.append(Piece(indent, item.start, item.start))
                elif at_edge and last.text[-1:] == item.text[0] == "{":
                    pieces.append(Piece(" ", item.start, item.start))  # or an f-string reads {{
                pieces.append(last := item)
                line_is_empty = at_edge = False
    if not line_is_empty:
        pieces.append(Piece("\n", last.end, last.end))
    return pieces


def _is_suite(item: Item) -> bool:
    return isinstance(item, Fragment) and item.role is Role.SUITE


def _shape(item: Item) -> str:
    if isinstance(item, Fragment):
        return item.shape
    return item.text if isinstance(item, Piece) else "\n"


@lru_cache(maxsize=4096)
def _role(shape: str) -> Role:
    try:
        outer = python_parser().parse(f"({shape}\n)", start="eval")["body"]
    except ParseError:
        return Role.OTHER
    if outer.kind == "tuple" and outer["items"]:
        return Role.COMMAS
    if outer.kind != "group":
        return Role.OTHER
    if "#" in outer[-1].prefix:
        return Role.COMMENTED
    if (kind := outer["value"].kind) == "NUMBER":
        return Role.NUMBER
    if binding(outer["value"]) < PRIMARY or breaks_line(outer):
        return Role.OPERATION
    return Role.STRING if kind in ("STRING", "fstring", "strings") else Role.PRIMARY
