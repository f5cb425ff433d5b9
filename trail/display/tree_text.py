"""Trees and tokens as lines of text: an outline, the paper's listing, and S-expressions."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from trail.display.outline import caption, rows
from trail.display.terminal import Line, counted, quoted, segments
from trail.excerpt import printable
from trail.tree.node import Node

if TYPE_CHECKING:
    from rich.console import Console, ConsoleOptions, RenderResult

# Indentation starts again at each multiple of this, or the output would be quadratic in the depth.
_DEEPEST_INDENT = 32


def tree_lines(tree: Node, depth: int | None = None, fold: bool = True) -> Iterator[Line]:
    guides: list[str] = []  # what continues each open row but the root
    for row in rows(tree, depth, fold):
        if row.level == 0:
            yield caption(row)
            continue
        del guides[row.level - 1 :]
        skipped = _skipped(len(guides))
        branch = "└── " if row.is_last else "├── "
        yield [(_margin(skipped) + "".join(guides[skipped:]) + branch, "guide"), *caption(row)]
        guides.append("    " if row.is_last else "│   ")


def _skipped(level: int) -> int:
    return level - level % _DEEPEST_INDENT


def _margin(skipped: int) -> str:
    return f"[+{skipped}] " if skipped else ""


def numbered_lines(tree: Node, depth: int | None = None) -> Iterator[Line]:
    """The listing of the Trail paper: S or T and the kind's number, and a token's line and text."""
    for row in rows(tree, depth):
        skipped = _skipped(row.level)
        indent = (_margin(skipped) + "  " * (row.level - skipped), "guide")
        node = row.chain[0][1]
        if node is None:
            yield [indent, ("None", "note")]
            continue
        kind, number = printable(node.kind), tree.store.kinds[node.index]
        if node.is_token:
            yield [indent, (kind, "token"), (f"  -- T`{number}     L`{node.line}", "note")]
            is_plain = node.text.isprintable() and node.text.strip() == node.text != ""
            yield [indent, ("  " + (node.text if is_plain else repr(node.text)), "text")]
        else:
            hidden = f" ... {counted(row.hidden, 'node')}" if row.hidden else ""
            yield [indent, (kind, "rule"), (f"  -- S`{number}{hidden}", "note")]


def token_lines(tokens: Sequence[Node]) -> Iterator[Line]:
    """A table of places, kinds and texts. Columns count from 1, as they do in errors."""
    places = [f"{token.line}:{token.column + 1}" for token in tokens]
    place_width = max(map(len, places), default=0) + 2
    kind_width = max((len(printable(token.kind)) for token in tokens), default=0) + 2
    for place, token in zip(places, tokens, strict=True):
        yield [
            (place.ljust(place_width), "note"),
            (printable(token.kind).ljust(kind_width), "token"),
            (quoted(token.text, None), "text"),
        ]


def sexpr(tree: Node, depth: int | None = None) -> Iterator[str]:
    """The pieces of one line, `(kind child ...)`. A token is its text, and a placeholder `()`."""
    level = 0
    for row in rows(tree, depth):
        yield ")" * (level - row.level) + (" " if row.level else "")
        level = row.level + row.is_open
        node = row.chain[0][1]
        if node is None:
            yield "()"
        elif node.is_token:
            yield _atom(node.text)
        elif node.start < node.end and not len(node):
            yield f"({_atom(node.kind)} {_atom(node.text)})"
        else:
            yield f"({_atom(node.kind)}{'' if row.is_open else ' ...)' if row.hidden else ')'}"
    yield ")" * level + "\n"


def _atom(text: str) -> str:
    if text.isprintable() and text != "..." and re.fullmatch(r'[^\s()"\\;]+', text):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable()).replace("\x7f", "\\u007f")


class TreeText:
    """A tree for `rich.print`."""

    def __init__(self, tree: Node) -> None:
        self.tree = tree

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        return segments(tree_lines(self.tree), options.encoding)
