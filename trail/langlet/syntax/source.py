"""A parsed text seen as lines: logical lines, comments, and the line breaks that may be moved."""

from __future__ import annotations

import re
from bisect import bisect_left
from typing import NamedTuple

from trail.tree.node import Node

LAYOUT = ("NEWLINE", "INDENT", "DEDENT", "ENDMARKER")
_IGNORED_BY_PYTHON = re.compile(r"(?:\s|\\\n|#.*)*+")
_HOLDS_STATEMENTS = re.compile(
    r"file|hoisted|decorated|(function|class)_def|(\w+_)?block|(if|elif|while|for|with|try|match)_stmt"
)


class LogicalLine(NamedTuple):
    """From its first token to its last, and where its NEWLINE is: after any comment."""

    start: int
    end: int
    newline: int


class Source:
    """`text` is the tree's source. If its grammar ignores `foreign` text, that is made spaces."""

    def __init__(self, tree: Node, *, foreign: bool = False) -> None:
        self.tree = tree
        self.text = _without_foreign_text(tree) if foreign else tree.source
        self._lines: list[LogicalLine] | None = None

    @property
    def lines(self) -> list[LogicalLine]:
        if self._lines is None:
            self._lines = self._logical_lines()
        return self._lines

    def _logical_lines(self) -> list[LogicalLine]:
        store, lines, first = self.tree.store, [], 0
        for newline in self.tree.find_all("NEWLINE"):
            while first < newline.index and not _is_text(Node(store, first)):
                first += 1
            if first < newline.index:
                end = store.prefix_start(newline.index)
                lines.append(LogicalLine(store.starts[first], end, newline.start))
            first = newline.index + 1
        return lines

    def comments(self) -> list[tuple[int, int]]:
        comments, position, pattern = [], 0, re.compile("#.*")
        while match := pattern.search(self.text, position):
            if token := self.token_at(match.start()):
                position = token.end
            else:
                comments.append(match.span())
                position = match.end()
        return comments

    def token_at(self, position: int) -> Node | None:
        """The token that holds the character at this position, unless that is the layout's."""
        store = self.tree.store
        low, high = 0, len(store.starts)
        while high - low > 1:  # for the last node that starts no later
            middle = (low + high) // 2
            if store.starts[middle] <= position:
                low = middle
            else:
                high = middle
        node = Node(store, low)
        return node if node.start <= position < node.end and _is_text(node) else None

    def line_at(self, position: int) -> LogicalLine:
        """The logical line that holds this position, or else the next one, or else the last."""
        index = bisect_left(self.lines, position, key=lambda line: line.newline)
        return self.lines[min(index, len(self.lines) - 1)]

    def extent(self, node: Node) -> tuple[int, int]:
        """The node's own text: for statements, with their last comment and no layout around."""
        if node.index == 0:
            return 0, len(self.text)
        if _last_kind(node) not in LAYOUT:
            return node.start, node.end
        last = Node(node.store, node.index + node.store.sizes[node.index] - 1)
        for first in node.tokens():
            if first.kind not in LAYOUT:
                break
        else:
            return node.start, node.start
        while not _is_text(before := Node(node.store, last.index - 1)):
            last = before
        has_break = last.kind == "NEWLINE" and (last.text or "#" in last.prefix)
        return first.start, last.start if has_break else before.end

    def indentation(self, position: int) -> str:
        """Of the physical line that holds this position."""
        before = self.text[self.text.rfind("\n", 0, position) + 1 : position]
        return before[: len(before) - len(before.lstrip(" \t\f"))].rpartition("\f")[2]


def is_suite(node: Node) -> bool:
    """Whether the node is whole lines. An expression is not, though it may end with a block."""
    last = _last_kind(node)
    if last != "DEDENT" or _HOLDS_STATEMENTS.fullmatch(node.kind):
        return last in LAYOUT
    parent = node.parent
    while parent and not _HOLDS_STATEMENTS.fullmatch(parent.kind):
        if parent.kind in ("simple_stmts", "decorator") or _last_kind(parent) not in LAYOUT:
            return False
        parent = parent.parent
    return True


def line_filled_by(node: Node) -> Node | None:
    """The `simple_stmts` of which the node is one whole statement, if there is such a one."""
    start, end, parent = node.start, node.end, node.parent
    while parent is not None:
        if parent.kind == "simple_stmts":
            return parent
        if parent.start != start or parent.end != end:
            break
        parent = parent.parent
    return None


def _last_kind(node: Node) -> str:
    store = node.store
    return store.vocabulary.names[store.kinds[node.index + store.sizes[node.index] - 1]]


def _is_text(node: Node) -> bool:
    return node.is_token and node.kind not in LAYOUT


def _without_foreign_text(tree: Node) -> str:
    source = tree.source
    stretches: list[str] = []
    done = position = 0
    in_line = False
    for token in tree.tokens():
        if position < token.start and not _IGNORED_BY_PYTHON.fullmatch(
            source, position, token.start
        ):
            blanks = re.sub("(?s)." if in_line else ".", " ", source[position : token.start])
            stretches += source[done:position], blanks
            done = token.start
        in_line = token.kind not in LAYOUT
        position = max(position, token.end)
    return "".join(stretches) + source[done:]
