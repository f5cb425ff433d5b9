"""The ASCII characters that a translated pattern can start with, as a bit mask."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from trail.grammar.expressions import Chars, Choice, Expression, Literal, Pattern, Repeat, parts
from trail.support.bits import bits

_ASCII = 128


@lru_cache(maxsize=1024)
def ascii_in(litset: Pattern, module: Any) -> int:
    """The ASCII characters of a pattern of one character, as `re` or `regex` has them."""
    try:
        holds = module.compile(litset.source, module.IGNORECASE if litset.flags else 0).match
    except module.error:  # it is reported when the whole pattern is compiled
        return (1 << _ASCII) - 1
    return bits(code for code in range(_ASCII) if holds(chr(code)))


def openings(expression: Expression, module: Any) -> tuple[int, bool]:
    """The ASCII characters that it can start with, and whether it can be empty."""
    match expression:
        case Literal(text=text):
            return (1 << ord(text[0]) if text[0].isascii() else 0), False
        case Chars(ranges=ranges):
            spans = (range(low, min(high + 1, _ASCII)) for low, high in ranges)
            return bits(code for span in spans for code in span), False
        case Pattern():
            return ascii_in(expression, module), False
        case Repeat(most=0):
            return 0, True
    is_choice = isinstance(expression, Choice)
    found, empty = 0, not is_choice
    for part in parts(expression):
        more, may_be_empty = openings(part, module)
        found |= more
        empty = empty or may_be_empty if is_choice else may_be_empty
        if not (empty or is_choice):
            break
    return found, empty or (isinstance(expression, Repeat) and expression.least == 0)
