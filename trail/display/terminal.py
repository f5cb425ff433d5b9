"""Lines of styled text, and writing them to a terminal. Text is never read as markup."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from rich.segment import Segment

Piece = tuple[str, str]
"""Some printable text, and its role: a key of `STYLES`."""
Line = list[Piece]

STYLES = {
    "plain": "none",
    "heading": "bold",
    "rule": "bold blue",
    "token": "cyan",
    "text": "green",
    "label": "yellow",
    "guide": "dim",
    "note": "dim",
    "warning": "bold red",
}
_ASCII_GUIDES = str.maketrans("│├└─→", "||`->")
_EXCERPT_LENGTH = 60


def quoted(text: str, most: int | None = _EXCERPT_LENGTH) -> str:
    """Users' text in quotes, with its control characters spelt out and a long middle left out."""
    if most is None or len(text) <= most:
        return repr(text)
    return f"{text[: most // 2]!r}...{text[-(most // 2) :]!r}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def write_lines(lines: Iterable[Line], file: TextIO | None = None) -> None:
    """Write each line as it comes: rich picks the escape codes, but its layout is far too slow."""
    file = file or sys.stdout
    encoding = getattr(file, "encoding", None) or "utf-8"
    codes = _escape_codes(file)
    for line in lines:
        pieces = _encodable(line, encoding)
        if codes:
            file.write("".join([text.join(codes[role]) for text, role in pieces]) + "\n")
        else:
            file.write("".join([text for text, _ in pieces]) + "\n")


def segments(lines: Iterable[Line], encoding: str) -> Iterator[Segment]:
    """The lines for a rich console."""
    from rich.segment import Segment
    from rich.style import Style

    for line in lines:
        for text, role in _encodable(line, encoding):
            yield Segment(text, Style.parse(STYLES[role]))
        yield Segment.line()


def _encodable(line: Line, encoding: str) -> Line:
    if encoding.lower().startswith("utf"):
        return line
    plain = (
        (text.translate(_ASCII_GUIDES) if role == "guide" else text, role) for text, role in line
    )
    return [
        (text.encode(encoding, "backslashreplace").decode(encoding), role) for text, role in plain
    ]


def _escape_codes(file: TextIO) -> dict[str, list[str]]:
    """What stands before and after the text of each role; nothing where colour is unwanted."""
    if os.environ.get("NO_COLOR") or not (os.environ.get("FORCE_COLOR") or file.isatty()):
        return {}
    from rich.color import ColorSystem
    from rich.console import Console
    from rich.style import Style

    console = Console(file=file, force_jupyter=False)
    if console.color_system is None or console.legacy_windows:
        return {}
    return {
        role: Style.parse(style).render("|", color_system=ColorSystem.STANDARD).split("|")
        for role, style in STYLES.items()
    }
