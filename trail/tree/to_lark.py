"""A tree as Lark's own objects, for code written against them. The only module to import Lark."""

from __future__ import annotations

from typing import Any

from trail.errors import Error
from trail.tree.node import Node


def to_lark(node: Node) -> Any:
    """A `lark.Tree`, or a `lark.Token` for a token, with positions as Lark counts them."""
    try:
        from lark import Token, Tree
    except ImportError:
        raise Error("to_lark() needs Lark: pip install lark") from None

    outermost: list[Any] = []
    pending: list[tuple[Node | None, list[Any]]] = [(node, outermost)]
    while pending:
        current, siblings = pending.pop()
        if current is None:
            siblings.append(None)
        elif current.is_token:
            siblings.append(Token(current.kind, current.text, **_positions(current)))
        else:
            tree: Any = Tree(current.kind, [])
            if current.start < current.end:
                vars(tree.meta).update(_positions(current), empty=False)
            siblings.append(tree)
            pending += ((child, tree.children) for child in reversed(current))
    return outermost[0]


def _positions(node: Node) -> dict[str, int]:
    return {
        "start_pos": node.start,
        "line": node.line,
        "column": node.column + 1,
        "end_pos": node.end,
        "end_line": node.end_line,
        "end_column": node.end_column + 1,
    }
