"""Builds Lark's tree from the bottom up, on a stack of values. Knows nothing of who parsed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lark.lexer import Token
from lark.tree import Tree

from trail.lark.bnf.plain import INLINE, KEEP, PLACEHOLDER
from trail.tree.to_lark import new_meta, new_tree

_KEEP = ord(KEEP)
_INLINE = ord(INLINE)
_PLACEHOLDER = ord(PLACEHOLDER)
_UNSET = object()  # a position may be None


class Shape:
    """What a production makes of its symbols' values. With no `make`, that is a plain Tree."""

    def __init__(
        self,
        kind: str,
        slots: str,
        collapses: bool,
        unseen: bool,
        make: Callable[[list[Any]], Any] | None,
    ) -> None:
        """The node of an `unseen` one is inlined before anybody can look at it."""
        self.unseen = unseen
        self.kind = kind
        self.slots = slots.encode()
        self.size = len(slots) - slots.count(PLACEHOLDER)
        self.collapses = collapses
        self.passes_on = collapses and slots == KEEP
        self.make = make


class Inlined:
    """In place of an unseen node: its children, and the tokens or `meta`s that it lies between."""

    children: list[Any]
    first: Any
    last: Any


class Builder:
    def __init__(self, shapes: list[Shape], positions: Any) -> None:
        """`positions` is Lark's `propagate_positions`: true, false, or a filter of children."""
        self.shapes = shapes
        self.positions = bool(positions)
        self.counts = positions if callable(positions) else None
        self.values: list[Any] = []
        self.shared = False  # whether a value may be a child of several nodes

    def reduce(self, production: int) -> None:
        """Replace the values of the production's symbols with its own."""
        shape, values = self.shapes[production], self.values
        if shape.passes_on:
            return
        base = len(values) - shape.size
        children = self._children(shape, base)
        value: Any
        if shape.unseen:
            value = self._inlined(children, base)
        elif shape.collapses and len(children) == 1:
            value = children[0]
        elif shape.make is None:
            value = new_tree(shape.kind, children, None)
        else:
            value = shape.make(children)
        if self.positions and not shape.unseen and isinstance(value, Tree):
            self._place(value, base)
        if shape.size == 0:
            values.append(value)
        else:
            values[base] = value
            for _ in range(shape.size - 1):
                values.pop()

    def _children(self, shape: Shape, index: int) -> list[Any]:
        children: list[Any] = []
        for slot in shape.slots:
            if slot == _PLACEHOLDER:
                children.append(None)
                continue
            if slot == _KEEP:
                children.append(self.values[index])
            elif slot == _INLINE:
                value = self.values[index]
                inlined = value if isinstance(value, Inlined) else None
                inner = value.children if inlined is None else inlined.children
                if children or self.shared or type(inner) is not list:
                    children.extend(inner)
                else:
                    children = inner  # so that a long repeat is not copied at every turn
            index += 1
        return children

    def _inlined(self, children: list[Any], base: int) -> Inlined:
        inlined, top = Inlined.__new__(Inlined), len(self.values)
        inlined.children = children
        if self.positions:
            inlined.first = self._outermost(base, top, 1)
            inlined.last = self._outermost(top - 1, base - 1, -1)
        return inlined

    def _place(self, tree: Any, base: int) -> None:
        """A node reaches from the first of its symbols to the last, dropped tokens included. One
        that stands in for a collapsed rule keeps its own place, and gets that as its container."""
        top = len(self.values)
        first = self._outermost(base, top, 1)
        if first is None:
            return
        last = self._outermost(top - 1, base - 1, -1)
        fresh = type(tree) is Tree and tree._meta is None
        if fresh:
            meta = tree._meta = new_meta()
        else:
            meta = tree.meta
            meta.empty = False

        line = _UNSET if type(first) is Token else getattr(first, "container_line", _UNSET)
        if line is not _UNSET:
            column, position = first.container_column, first.container_start_pos
        else:
            line, column, position = first.line, first.column, first.start_pos
        if fresh or not hasattr(meta, "line"):
            meta.line, meta.column, meta.start_pos = line, column, position
        meta.container_line, meta.container_column = line, column
        meta.container_start_pos = position

        line = _UNSET if type(last) is Token else getattr(last, "container_end_line", _UNSET)
        if line is not _UNSET:
            column, position = last.container_end_column, last.container_end_pos
        else:
            line, column, position = last.end_line, last.end_column, last.end_pos
        if fresh or not hasattr(meta, "end_line"):
            meta.end_line, meta.end_column, meta.end_pos = line, column, position
        meta.container_end_line, meta.container_end_column = line, column
        meta.container_end_pos = position

    def _outermost(self, index: int, stop: int, step: int) -> Any:
        """The first token or `meta` with a place, going from `index` towards `stop`."""
        while index != stop:
            value = self.values[index]
            index += step
            if self.counts is not None and not self.counts(value):
                continue
            if type(value) is Token:
                return value
            if isinstance(value, Inlined):
                inlined = value
                if inlined.first is not None:
                    return inlined.first if step > 0 else inlined.last
            elif isinstance(value, Tree):
                meta = value._meta if type(value) is Tree else value.meta
                if meta is not None and not meta.empty:
                    return meta
            elif isinstance(value, Token):
                return value
            elif hasattr(value, "__lark_meta__"):
                return value.__lark_meta__()
        return None
