"""Everything a person sees: trees, forests, grammars and tables, as text, HTML and DOT."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from trail.tree.forest import Forest
    from trail.tree.node import Node


def pprint(
    tree: Node | Forest | Iterable[Node],
    *,
    depth: int | None = None,
    fold: bool = True,
    numbered: bool = False,
    file: TextIO | None = None,
) -> None:
    """Print a tree, a list of tokens, or the places where a forest's readings part.

    `depth` hides the nodes below that level; `fold` puts a chain of only children on one line;
    `numbered` gives the listing of the Trail paper, with each kind's number and each token's line.

    It goes to `file`, or else to standard output. Anything else as the `tree` is a TypeError.

    >>> trail.pprint(trail.compile("pair: key=A_CHAR '=' value=A_DIGIT").parse("a=1"))
    pair
    ├── key: A_CHAR 'a'
    ├── '='
    └── value: A_DIGIT '1'
    """
    from trail.display.forest_text import forest_lines
    from trail.display.terminal import write_lines
    from trail.display.tree_text import numbered_lines, token_lines, tree_lines
    from trail.tree.forest import Forest
    from trail.tree.node import Node

    if isinstance(tree, Forest):
        write_lines(forest_lines(tree), file)
        return
    nodes = [tree] if isinstance(tree, Node) else list(tree)
    if not all(isinstance(node, Node) for node in nodes):
        raise TypeError(f"pprint() takes a Node, a Forest or nodes, not this {type(tree).__name__}")
    if not isinstance(tree, Node) and all(node.is_token for node in nodes):
        write_lines(token_lines(nodes), file)
        return
    for node in nodes:
        write_lines(
            numbered_lines(node, depth) if numbered else tree_lines(node, depth, fold), file
        )
