"""A parsed text seen as lines: logical lines, comments, and the line breaks that may be moved."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from trail.tree.node import Node

LAYOUT = ("NEWLINE", "INDENT", "DEDENT", "ENDMARKER")
_IGNORED_BY_PYTHON = re.compile(r"(?:\s|\\\n|#.*)*+")


class LogicalLine(NamedTuple):
    """From its first token to its last, and where its NEWLINE is: after any comment."""

    start: int
    end: int
    newline: int


class Source:
    """`text` is the tree's source, with spaces for whatever only a langlet would ignore."""

    def __init__(self, tree: Node) -> None:
        self.text = source = tree.source
        self.lines: list[LogicalLine] = []
        self.comments: list[tuple[int, int]] = []
        self.breaks_in_tokens: set[int] = set()
        blanked: list[str] = []
        blanked_to = position = 0
        start: int | None = None  # of the logical line
        for token in tree.tokens():
            if position < token.start:
                if _IGNORED_BY_PYTHON.fullmatch(source, position, token.start):
                    self.comments += _spans("#.*", source, position, token.start)
                else:
                    blank = "." if start is None else "(?s)."
                    foreign = re.sub(blank, " ", source[position : token.start])
                    blanked += source[blanked_to:position], foreign
                    blanked_to = token.start
            if token.kind == "NEWLINE":
                self.lines.append(LogicalLine(start or 0, position, token.start))
                start = None
            elif token.kind not in LAYOUT:
                start = token.start if start is None else start
                if "\n" in token.text:
                    breaks = _spans("\n", source, token.start, token.end)
                    self.breaks_in_tokens.update(offset for offset, _ in breaks)
            position = max(position, token.end)
        self.text = "".join(blanked) + source[blanked_to:]

    def line_at(self, position: int) -> LogicalLine:
        """The logical line that holds this position, or else the next one, or else the last."""
        index = bisect_left(self.lines, position, key=lambda line: line.newline)
        return self.lines[min(index, len(self.lines) - 1)]

    def extent(self, node: Node) -> tuple[int, int]:
        """The node's own text: for statements, with their last comment and no layout around."""
        if node.index == 0:
            return 0, len(self.text)
        if not is_suite(node):
            return node.start, node.end
        start = next((token.start for token in node.tokens() if token.kind not in LAYOUT), None)
        if start is None:
            return node.start, node.start
        last = bisect_right(self.lines, node.end - 1, key=lambda line: line.start) - 1
        return start, self.lines[last].newline

    def indentation(self, position: int) -> str:
        """Of the physical line that holds this position."""
        before = self.text[self.text.rfind("\n", 0, position) + 1 : position]
        return before[: len(before) - len(before.lstrip(" \t\f"))].rpartition("\f")[2]


def is_suite(node: Node) -> bool:
    """Whether the node ends with the end of a logical line."""
    return Node(node.store, node.index + node.store.sizes[node.index] - 1).kind in LAYOUT


def _spans(pattern: str, text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    return (match.span() for match in re.compile(pattern).finditer(text, start, end))
