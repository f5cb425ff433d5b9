"""ANTLR's literals and sets of characters: their escapes, Unicode properties and letter case."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trail.errors import GrammarError, Place
from trail.grammar.expressions import Chars, Expression, Pattern
from trail.grammar.litsets import Ranges, complement, union

_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f", "\\": "\\"}
_CODE_POINT = r"\\u(?:[0-9a-fA-F]{4}|\{[0-9a-fA-F]+\})"
_IN_A_SET = rf"(?s){_CODE_POINT}|\\[pP]\{{[^}}]*\}}|\\.|."

# The properties that ANTLR adds to Unicode's, in the syntax of `regex`.
_OWN_PROPERTIES = {
    "emojipresentation=emojidefault": r"\p{Emoji_Presentation}",
    "emojipresentation=textdefault": r"[\p{Emoji}--\p{Emoji_Presentation}]",
    "emojipresentation=text": r"\P{Emoji}",
    "emojirk": r"[\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]",
    "emojinrk": r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9\xa9\xae\u2122\u3030\u303d]]",
    "ep": r"\p{Extended_Pictographic}",
}


class CharSet(NamedTuple):
    """Ranges, and Unicode properties as `regex` writes them. Those stay names, since the lexer
    asks about a character only when it meets one."""

    ranges: Ranges = ()
    properties: tuple[str, ...] = ()

    def expression(self, negated: bool, place: Place) -> Expression:
        if not self.properties:
            ranges = complement(self.ranges) if negated else self.ranges
            return Chars(ranges, place=place)
        spans = (f"{_escaped(low)}-{_escaped(high)}" for low, high in self.ranges)
        return Pattern(f"[{'^' * negated}{''.join((*self.properties, *spans))}]", place=place)


def joined(sets: list[CharSet]) -> CharSet:
    ranges = union(span for each in sets for span in each.ranges)
    return CharSet(ranges, tuple(name for each in sets for name in each.properties))


def unquote(quoted: str, place: Place) -> str:
    """The text of a literal."""
    if quoted == "''":
        raise GrammarError("a literal cannot be empty", place)
    if "\\" not in quoted:
        return quoted[1:-1]
    text = re.sub(rf"{_CODE_POINT}|\\.", lambda m: _unescaped(m[0], "'", place), quoted[1:-1])
    # Two escapes may be the halves of one character, as in Java.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def read_set(written: str, ignore_case: bool, place: Place) -> CharSet:
    """`[a-z_]`. A dash is itself at either end, and else makes a range."""
    items = re.findall(_IN_A_SET, written[1:-1])[::-1]
    if not items:
        raise GrammarError("a set of characters cannot be empty", place)
    sets = []
    while items:
        low = high = items.pop()
        if len(items) > 1 and items[-1] == "-":
            high = items[-2]
            del items[-2:]
        if low is high and low.startswith(("\\p{", "\\P{")):
            sets.append(_property(low, place))
        else:
            ends = (_unescaped(end, "]-", place) for end in (low, high))
            sets.append(read_range(*ends, ignore_case=ignore_case, place=place))
    return joined(sets)


def read_range(low: str, high: str, *, ignore_case: bool, place: Place) -> CharSet:
    if len(low) != 1 or len(high) != 1:
        longer = max(low, high, key=len)
        raise GrammarError(f"{longer!r} cannot stand in a set: it is not one character", place)
    if low > high:
        raise GrammarError(f"the range from {low!r} to {high!r} runs backwards", place)
    spans = _in_both_cases(low, high) if ignore_case else [(low, high)]
    return CharSet(union((ord(first), ord(last)) for first, last in spans))


def _in_both_cases(low: str, high: str) -> Iterable[tuple[str, str]]:
    """ANTLR goes by the ends of a range alone, and only if they are in one case."""
    lower, upper = tuple(_cased((low, high), False)), tuple(_cased((low, high), True))
    widths = {ord(last) - ord(first) for first, last in (lower, upper)}
    if (lower[0] == low) != (lower[1] == high) or len(widths) > 1:
        return [(low, high)]
    return [(lower[0], lower[1]), (upper[0], upper[1])]


def _cased(chars: Iterable[str], upper: bool) -> Iterator[str]:
    for char in chars:
        other = char.upper() if upper else char.lower()
        yield other if len(other) == 1 else char


def _unescaped(item: str, also: str, place: Place) -> str:
    """One character as it is written, where those in `also` may have a backslash too."""
    if len(item) == 1:
        return item
    if item[1] == "u" and len(item) > 2:
        if (code := int(item[2:].strip("{}"), 16)) <= sys.maxunicode:
            return chr(code)
    elif item[1] in _ESCAPES or item[1] in also:
        return _ESCAPES.get(item[1], item[1])
    raise GrammarError(f"ANTLR has no escape {item} here; write \\\\ for a backslash", place)


def _property(written: str, place: Place) -> CharSet:
    import regex

    own = _OWN_PROPERTIES.get(written[3:-1].lower().replace("-", "_"))
    if own is None:
        try:
            regex.compile(written)
        except regex.error:
            raise GrammarError(f"there is no Unicode property {written}", place) from None
        return CharSet((), (written,))
    runs = regex.finditer(f"(?V1){own}+", "".join(map(chr, range(sys.maxunicode + 1))))
    ranges = tuple((run.start(), run.end() - 1) for run in runs)
    return CharSet(complement(ranges) if written[1] == "P" else ranges)


def _escaped(code: int) -> str:
    return chr(code) if code < 128 and chr(code).isalnum() else f"\\U{code:08x}"
