"""Sets of characters as sorted, disjoint ranges of code points, and the built-in ones."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Iterable
from functools import cache, lru_cache

from trail.grammar.expressions import Chars, Expression, Literal, Pattern

Ranges = tuple[tuple[int, int], ...]

EVERYTHING: Ranges = ((0, sys.maxunicode),)
ANY = "ANY"

# The dotted and dotless i, the Kelvin sign and the long s.
_WIDE_CASES = dict(zip("iIkKsS", "\u0130\u0131\u212a\u212a\u017f\u017f", strict=True))


def union(ranges: Iterable[tuple[int, int]]) -> Ranges:
    """The same characters, sorted, with ranges that touch or overlap joined."""
    joined: list[tuple[int, int]] = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1] + 1:
            joined[-1] = (joined[-1][0], max(high, joined[-1][1]))
        else:
            joined.append((low, high))
    return tuple(joined)


def complement(ranges: Iterable[tuple[int, int]]) -> Ranges:
    gaps = []
    start = 0
    for low, high in (*union(ranges), (sys.maxunicode + 1, sys.maxunicode + 1)):
        if start < low:
            gaps.append((start, low - 1))
        start = high + 1
    return tuple(gaps)


def difference(ranges: Ranges, removed: Ranges) -> Ranges:
    return complement(complement(ranges) + removed)


def intersection(first: Ranges, second: Ranges) -> Ranges:
    return complement(complement(first) + complement(second))


def ranges_in(characters: Iterable[str]) -> Ranges:
    return union((ord(character), ord(character)) for character in characters)


def spans(*ends: str) -> Ranges:
    """From the first character of each string to its last."""
    return union((ord(pair[0]), ord(pair[-1])) for pair in ends)


LITSETS: dict[str, Chars] = {
    "A_LINE_END": Chars(spans("\n", "\r")),
    "A_CHAR": Chars(spans("az", "AZ", "_")),
    "A_WHITE": Chars(spans("\t\r", " ")),
    "A_HEX_DIGIT": Chars(spans("09", "af", "AF")),
    "A_OCT_DIGIT": Chars(spans("07")),
    "A_NON_NULL_DIGIT": Chars(spans("19")),
    "A_DIGIT": Chars(spans("09")),
    "A_BACKSLASH": Chars(spans("\\")),
}

BUILT_IN = frozenset((*LITSETS, ANY))
"""The names that need no definition. A grammar's own definition of one wins."""


def ranges_of(single: Expression) -> Ranges | None:
    """What a Chars, or a Literal or Pattern of one character, matches; otherwise None."""
    match single:
        case Chars(ranges):
            return union(ranges)
        case Literal(text, ignore_case) if len(text) == 1:
            return cases_of(text) if ignore_case else ranges_in(text)
        case Pattern(source, flags):
            return _scan(source, flags)
    return None


def cases_of(character: str) -> Ranges:
    """What it matches in a pattern with the flag `i`."""
    if character.isascii():  # known without `regex`, which is slow to import
        return ranges_in(character + character.swapcase() + _WIDE_CASES.get(character, ""))
    return _scan(f"\\U{ord(character):08x}", "i")


def with_flags(source: str, flags: str) -> str:
    """A pattern as one string for `regex`, with its flags inline."""
    return f"(?{flags}){source}" if flags else source


@lru_cache(maxsize=1024)
def _scan(source: str, flags: str) -> Ranges:
    import regex

    runs = regex.finditer(with_flags(f"(?:{source})+", flags), _all_characters())
    return tuple((run.start(), run.end() - 1) for run in runs)


@cache
def _all_characters() -> str:
    codes = array("I", range(sys.maxunicode + 1))
    return codes.tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
