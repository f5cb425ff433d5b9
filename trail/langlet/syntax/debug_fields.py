"""The `{value=}` of an f-string prints its own text, which has to stay the user's."""

from __future__ import annotations

from trail.tree.node import Node


def is_debug_field(node: Node) -> bool:
    return node.kind == "fstring_replacement_field" and node["debug"] is not None


def caption(field: Node) -> str:
    """F-string text that prints what the field prints before its value."""
    after = next(child for child in field.children if child.start >= field["debug"].end)
    text = field.source[field.start + 1 : after.start]
    string = field.parent
    if string and string.kind in ("fstring", "tstring"):
        quotes = string[-1].text
        if "\\" not in text and quotes not in text and (len(quotes) == 3 or "\n" not in text):
            return text.replace("{", "{{").replace("}", "}}")
    return f"{{{text!r}}}"  # such a field needs Python 3.12 as it is


def conversion(field: Node) -> str:
    """The conversion that the `=` implies, or else the one that is written."""
    if field["conversion"] is not None:
        return f"!{field['conversion'].text}"
    return "!r" if field["spec"] is None else ""
