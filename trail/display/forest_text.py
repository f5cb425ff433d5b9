"""A forest as text: how many readings it has, and the places where they part."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from trail.display.terminal import Line, counted, quoted
from trail.display.tree_text import tree_lines
from trail.errors import Place
from trail.excerpt import printable

if TYPE_CHECKING:
    from trail.tree.forest import Forest, Span

_MOST_CHILDREN = 12
_CHILD_TEXT_LENGTH = 30


def readings(count: int | float) -> str:
    if count == math.inf:
        return "infinitely many readings"
    if count >= 10**18:
        return f"about 10^{round(math.log10(count))} readings"
    return counted(int(count), "reading")


def forest_lines(forest: Forest, most: int = 10) -> Iterator[Line]:
    """At `most` so many forks, and so many readings of each. A single reading is shown whole."""
    count = forest.count()
    yield [(readings(count), "heading")]
    if count == 1:
        yield from tree_lines(next(iter(forest.trees())))
        return
    forks = list(forest.forks())
    for fork in forks[:most]:
        place = Place.at(forest.source, fork.start, "")
        yield []
        yield [
            (f"{place.line}:{place.column + 1}: ", "note"),
            (printable(fork.kind), "rule"),
            (f" {quoted(forest.source[fork.start : fork.end])}", "text"),
            (" can be read as", "plain"),
        ]
        for number, reading in enumerate(fork.readings[:most], 1):
            yield [(f"  {number}.", "note"), *_reading(forest.source, reading, fork.readings)]
        if len(fork.readings) > most:
            yield [("  ... and more", "note")]
    if len(forks) > most:
        yield []
        yield [(f"... and {counted(len(forks) - most, 'more place')}", "note")]


def _reading(source: str, children: tuple[Span, ...], rivals: tuple[tuple[Span, ...], ...]) -> Line:
    """The children; of very many, those from where this reading first differs from another."""
    first = 0
    if len(children) > _MOST_CHILDREN:
        shared = (len(set(column)) == 1 for column in zip(*rivals, strict=False))
        first = next((at for at, same in enumerate(shared) if not same), len(children) - 1)
        first = max(0, min(first - 1, len(children) - _MOST_CHILDREN))
    line: Line = [("  ...", "note")] if first else []
    for child in children[first : first + _MOST_CHILDREN]:
        text = quoted(source[child.start : child.end], _CHILD_TEXT_LENGTH)
        line.append((f"  {printable(child.kind)}", "token" if child.is_token else "rule"))
        if text != child.kind:
            line.append((f" {text}", "text"))
    if first + _MOST_CHILDREN < len(children):
        line.append(("  ...", "note"))
    return line or [("  ()", "note")]
