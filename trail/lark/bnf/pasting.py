"""A terminal as the one pattern that Lark pastes together for it.

The text must be Lark's character for character, for its length helps to decide which terminal is
tried first. So it keeps Lark's habits, such as not guarding a `|` inside a pasted part.
"""

from __future__ import annotations

import re

from lark.lexer import Pattern as LarkPattern
from lark.lexer import PatternRE, PatternStr

from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Literal,
    Pattern,
    Repeat,
    parts,
)
from trail.notations.lark.forms import Maybe, Part

_STRING = r'"((?:[^"\\]|\\.)*)"'
_LITERAL = re.compile(rf"{_STRING}i?|/(?:[^/\\]|\\.)+/([imsux]*)")
_RANGE = re.compile(rf"{_STRING}\s*\.\.\s*{_STRING}")
_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}


def pattern_of(body: Expression) -> LarkPattern:
    inside = [pattern_of(part) for part in parts(body)]
    match body:
        case Part(definition=definition) if definition.body is not None:
            return pattern_of(definition.body)
        case Literal(text=text):
            spelled = _spelling(body, _LITERAL)
            return PatternStr(text, "i" * body.ignore_case, spelled and spelled[0])
        case Pattern(source=source):
            spelled = _spelling(body, _LITERAL)
            return PatternRE(source, spelled[2] if spelled else body.flags, spelled and spelled[0])
        case Chars(ranges=((first, last),)):
            ends = _spelling(body, _RANGE) or ["", re.escape(chr(first)), re.escape(chr(last))]
            return PatternRE(f"[{ends[1]}-{ends[2]}]")
        case Maybe():
            return _repeated(inside[0], 0, 1)
        case Repeat():
            return _repeated(inside[0], body.least, body.most)
    if len(inside) < 2:
        return inside[0] if inside else PatternStr("")
    if not isinstance(body, Choice):
        return PatternRE("".join(each.to_regexp() for each in inside))
    inside.sort(key=lambda each: (-each.max_width, -each.min_width, -len(each.value)))
    return PatternRE(f"(?:{'|'.join(each.to_regexp() for each in inside)})")


def _spelling(piece: Expression, form: re.Pattern[str]) -> re.Match[str] | None:
    """How the file has it, unless it goes on over lines."""
    return form.match(piece.place.text, piece.place.column) if piece.place else None


def _repeated(item: LarkPattern, least: int, most: int | None) -> LarkPattern:
    counts = f"{{{least}}}" if least == most else f"{{{least},{most}}}"
    return PatternRE(f"(?:{item.to_regexp()}){_OPERATORS.get((least, most), counts)}", item.flags)
