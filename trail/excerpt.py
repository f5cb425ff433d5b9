"""Users' text made safe to print: control characters shown, and a caret under the right cell."""

from __future__ import annotations

import unicodedata

_CONTEXT = 60  # characters kept on each side of the caret in a very long line


def printable(text: str) -> str:
    """Spell out whatever a terminal would obey or hide instead of showing."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _cells(char: str) -> int:
    if unicodedata.category(char) in ("Mn", "Me"):
        return 0
    return 2 if unicodedata.east_asian_width(char) in "WF" else 1


def excerpt(line: str, column: int) -> str:
    """The line, and below it a caret at `column`."""
    before, after = line[:column], line[column:]
    if len(before) > 2 * _CONTEXT:
        before = "..." + before[-_CONTEXT:]
    if len(after) > 2 * _CONTEXT:
        after = after[:_CONTEXT] + "..."
    before, after = (printable(part.replace("\t", "    ")) for part in (before, after))
    return f"    {before}{after}\n    {' ' * sum(map(_cells, before))}^"
