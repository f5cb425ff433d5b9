"""Makes Lark's own objects, for code written against them. Importing this imports Lark.

They are filled in directly: their constructors take longer than Trail takes to parse.
"""

from __future__ import annotations

from array import array
from bisect import bisect_right
from typing import Any

from lark.lexer import Token
from lark.tree import Meta, Tree

from trail.support.packing import no_collection
from trail.tree.store import PLACEHOLDER, Store

_new_string = str.__new__
_new_object = object.__new__


class Lines:
    """Finds the line and the column of a position, both counted from 1. It is quickest when the
    positions come in order."""

    def __init__(self, starts: array[int]) -> None:
        self.starts = starts
        self.count = len(starts)
        self.line = self.column = 1
        self.number = 1  # the line as an object, which its tokens share

    def seek(self, position: int) -> None:
        line = self.line
        if line < self.count and position >= self.starts[line]:
            line += 1
        if position < self.starts[line - 1] or (
            line < self.count and position >= self.starts[line]
        ):
            line = bisect_right(self.starts, position)
        if line != self.line:
            self.line = line
            self.number = line
        self.column = position - self.starts[line - 1] + 1

    def place(self, target: Any, start: int, end: int) -> None:
        """Give a token, or a tree's `meta`, its six positions."""
        self.seek(start)
        target.line, target.column, target.start_pos = self.number, self.column, start
        self.seek(end)
        target.end_line, target.end_column, target.end_pos = self.number, self.column, end

    def token(self, kind: str, text: str, start: int, end: int) -> Any:
        token = _new_string(Token, text)
        token.type, token.value = kind, text
        self.place(token, start, end)
        return token


def new_tree(kind: Any, children: list[Any], meta: Any) -> Any:
    tree = _new_object(Tree)
    tree.data, tree.children, tree._meta = kind, children, meta
    return tree


def new_meta() -> Any:
    """One that is about to be given positions."""
    meta = _new_object(Meta)
    meta.empty = False
    return meta


def to_lark(store: Store, root: int) -> Any:
    """A `lark.Tree`, or a `lark.Token` for a token."""
    with no_collection():
        return _converted(store, root)


def _converted(store: Store, root: int) -> Any:
    names, tokens = store.vocabulary.names, store.vocabulary.tokens
    lines = Lines(store.line_starts())
    siblings: list[Any] = []
    outermost, stop = siblings, root + store.sizes[root]
    enclosing: list[tuple[list[Any], int]] = []
    for index in range(root, stop):
        while index == stop:
            siblings, stop = enclosing.pop()
        kind, start, end = store.kinds[index], store.starts[index], store.ends[index]
        if kind == PLACEHOLDER:
            siblings.append(None)
        elif tokens[kind]:
            siblings.append(lines.token(names[kind], store.text(index), start, end))
        else:
            meta = None
            if start < end:
                meta = new_meta()
                lines.place(meta, start, end)
            children: list[Any] = []
            siblings.append(new_tree(names[kind], children, meta))
            enclosing.append((siblings, stop))
            siblings, stop = children, index + store.sizes[index]
    return outermost[0]
