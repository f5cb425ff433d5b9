"""How tightly Python's expressions bind, and so which brackets a translation can do without."""

from __future__ import annotations

import re

from trail.tree.node import Node

_LEVELS = {
    kind: level
    for level, kinds in enumerate(
        [
            "assignment_expression",
            "yield_expr",
            "star_expressions",
            "conditional_expression lambdef",
            "disjunction",
            "conjunction",
            "inversion",
            "comparison",
            "bitwise_or",
            "bitwise_xor",
            "bitwise_and",
            "shift_expr",
            "sum",
            "term",
            "factor",
            "power",
            "await_primary NUMBER",
        ]
    )
    for kind in kinds.split()
}
PRIMARY = max(_LEVELS.values()) + 1
OPERATIONS = _LEVELS.keys() - {"star_expressions", "NUMBER"}

_LEFT_ASSOCIATIVE = {"bitwise_or", "bitwise_xor", "bitwise_and", "shift_expr", "sum", "term"}
_CONDITIONS = {"if_stmt", "elif_stmt", "while_stmt"}
_OPENS_TWO_BRACES = re.compile(r"\{\(+\{")  # which an f-string would read as one, doubled
_POSTFIX = {"attributeref", "subscription", "call"}
# The loosest expression that may stand directly in these; elsewhere it is a lambda.
_LOOSEST = {
    "group": "assignment_expression",
    "expression_stmt": "yield_expr",
    "assignment": "yield_expr",
    "return_stmt": "star_expressions",
    "for_stmt": "star_expressions",
    "for_if_clause": "disjunction",
    "fstring_replacement_field": "disjunction",  # where a lambda's colon would end the field
    "yield_expr": "disjunction",  # these two may be in such a field
    "star_expressions": "disjunction",
    "starred_expression": "bitwise_or",
    "double_starred_expression": "bitwise_or",
}


def binding(expression: Node) -> int:
    """Higher binds tighter."""
    return _LEVELS.get(expression.kind, PRIMARY)


def needs_brackets(brackets: Node, parent: Node, *, first: bool) -> bool:
    """Whether this group or tuple, perhaps the `first` child of `parent`, must keep them."""
    if _OPENS_TWO_BRACES.match(brackets.source, max(brackets.start - 1, 0)):
        return True
    level = binding(brackets["value"]) if brackets.kind == "group" else _LEVELS["star_expressions"]
    if level == _LEVELS["assignment_expression"] and parent.kind in _CONDITIONS:
        return breaks_line(brackets)
    return level < _loosest(parent.kind, first=first) or breaks_line(brackets)


def _loosest(kind: str, *, first: bool) -> int:
    if kind in _POSTFIX and first:
        return PRIMARY
    if kind in _LOOSEST or kind not in _LEVELS or _LEVELS[kind] < _LEVELS["lambdef"]:
        return _LEVELS[_LOOSEST.get(kind, "lambdef")]
    return _LEVELS[kind] + (0 if first and kind in _LEFT_ASSOCIATIVE else 1)


def breaks_line(brackets: Node) -> bool:
    """Whether it holds a comment or line break that needs brackets, and has only these."""
    if "\n" not in brackets.text:
        return False
    depth = 0
    for token in brackets.tokens():
        if (
            depth == 1
            and "\n" in token.prefix
            and (token.end < brackets.end or "#" in token.prefix)
        ):
            return True
        depth += token.kind in ("'('", "'['", "'{'", "FSTRING_OPEN")
        depth -= token.kind in ("')'", "']'", "'}'")
    return False
