"""A tree as the rows of an outline, with chains folded and depth cut. Knows no output format."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from trail.display.terminal import Line, counted, quoted
from trail.excerpt import printable
from trail.tree.node import Node
from trail.tree.store import PLACEHOLDER

_LONGEST_CHAIN = 8  # nodes on one row


class Row(NamedTuple):
    """A `chain` of nodes, each the only child of the one before; None is a placeholder."""

    level: int  # how many rows it stands below
    chain: list[tuple[str, Node | None]]  # each with its labels
    is_last: bool  # among its siblings
    is_open: bool  # the next rows are its children
    hidden: int  # how many nodes below it are cut off


def rows(tree: Node, depth: int | None = None, fold: bool = False) -> Iterator[Row]:
    """The rows from the top. No row is deeper than `depth`."""
    store = tree.store
    sizes, kinds, tags = memoryview(store.sizes), memoryview(store.kinds), memoryview(store.tags)

    def entry(index: int) -> tuple[str, Node | None]:
        labels = store.vocabulary.tags[tags[index]] if tags and index != tree.index else ()
        return ",".join(sorted(labels)), None if kinds[index] == PLACEHOLDER else Node(store, index)

    stops = [tree.index + sizes[tree.index]]  # where each open row's subtree ends
    index = tree.index
    while stops:
        stop = index + sizes[index]
        chain = [entry(index)]
        while fold and 1 < sizes[index] == sizes[index + 1] + 1 and len(chain) < _LONGEST_CHAIN:
            index += 1
            chain.append(entry(index))
        level, below = len(stops) - 1, sizes[index] - 1
        is_open = below > 0 and level != depth
        yield Row(level, chain, stop == stops[-1], is_open, 0 if is_open else below)
        if is_open:
            stops.append(stop)
        index = index + 1 if is_open else stop
        while stops and stops[-1] == index:
            stops.pop()


def caption(row: Row) -> Line:
    """What a row says."""
    line: Line = []
    for labels, node in row.chain:
        if line:
            line.append((" → ", "guide"))
        if labels:
            line.append((f"{printable(labels)}: ", "label"))
        line += node_caption(node)
    if row.hidden:
        line.append((f" ... {counted(row.hidden, 'node')}", "note"))
    return line


def node_caption(node: Node | None) -> Line:
    """A node's kind, and a leaf's text where the kind does not tell it."""
    if node is None:
        return [("None", "note")]
    kind = (
        printable(node.kind),
        "warning" if node.is_error else "token" if node.is_token else "rule",
    )
    if node.is_missing:
        return [kind, (" (missing)", "warning")]
    if node.store.sizes[node.index] > 1 or not (node.is_token or node.text):
        return [kind]
    text = quoted(node.text, None)
    return [kind] if text == node.kind else [kind, (" ", "plain"), (text, "text")]
