"""A node's own text as a fragment, with other fragments in place of some nodes inside it."""

from __future__ import annotations

import re
from collections.abc import Iterable

from trail.langlet.positions import Piece
from trail.langlet.syntax.source import Source, is_suite
from trail.langlet.transforms.fragments import Break, Fragment, Item, Role, Span, bracketed
from trail.tree.node import Node

Patch = tuple[Node, Fragment]

_BREAK = re.compile(r"\n(?:[ \t]*\f)*([ \t]*)")
_TEXTS = ("fstring", "tstring", "fstring_full_format_spec")  # where a space would be printed


def patched(
    source: Source,
    node: Node,
    patches: Iterable[Patch] = (),
    role: Role | None = None,
    *,
    movable: bool = True,
) -> Fragment:
    """The patches are in the order of the text. Only a `movable` fragment can be re-indented."""
    text = source.text
    first, last = source.extent(node)
    margin = source.indentation(first)
    items: list[Item] = []
    position = first
    for inner, fragment in patches:
        start, end = source.extent(inner)
        _copy(source, position, start, margin, movable, items)
        if inner.kind == "genexp" and _is_in(inner, ("call",)) and not _is_first(inner):
            fragment = bracketed(fragment, (start, end), optional=False)  # the call's too
        elif start > first and text[start - 1].isalnum() and not _is_in(inner, _TEXTS):
            items.append(Piece(" ", start, start))
        items.append(before(text[end : end + 1], fragment, (start, end)))
        if end < last and text[end].isalnum() and not _is_in(inner, _TEXTS):
            items.append(Piece(" ", end, end))
        position = end
    _copy(source, position, last, margin, movable, items)
    return Fragment(items, Role.SUITE if is_suite(node) else role)


def before(following: object, fragment: Fragment, span: Span) -> Fragment:
    """The fragment, such that a dot after it is not a decimal point."""
    if isinstance(following, str) and following.startswith(".") and fragment.role is Role.NUMBER:
        return bracketed(fragment, span)
    return fragment


def _copy(
    source: Source, start: int, end: int, margin: str, movable: bool, items: list[Item]
) -> None:
    text = source.text
    # Text that stays where it is needs only its last break, which sets the margin of a patch.
    first_break = text.find("\n", start, end) if movable else text.rfind("\n", start, end)
    while not movable and first_break >= 0 and source.token_at(first_break):
        first_break = text.rfind("\n", start, first_break)
    if first_break >= 0:
        for match in _BREAK.finditer(text, first_break, end):
            position = match.start()
            if (position == first_break and not movable) or source.token_at(position) is None:
                if start < position:
                    items.append(Piece(text[start:position], start, position, True))
                items.append(Break(match[1][len(margin) :]))
                start = match.end()
    if start < end:
        items.append(Piece(text[start:end], start, end, True))


def _is_in(node: Node, kinds: tuple[str, ...]) -> bool:
    return node.parent is not None and node.parent.kind in kinds


def _is_first(node: Node) -> bool:
    return node.parent is not None and node.parent.start == node.start
