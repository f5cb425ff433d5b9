"""What Lingukit's short-hands for characters and white space stand for."""

from __future__ import annotations

import re
import sys

from trail.errors import GrammarError, Place
from trail.grammar.expressions import (
    Chars,
    Expression,
    Hidden,
    Literal,
    Lookahead,
    Ordered,
    Pattern,
    Repeat,
    Sequence,
)
from trail.grammar.litsets import EVERYTHING, Ranges, complement, ranges_in, ranges_of, spans

_WHITE = ranges_in(" \t\n\r")
_BLANK = ranges_in(" \t")
_SETS = {
    "$": EVERYTHING,
    "@": spans("az", "AZ"),
    "Z": spans("AZ"),
    "z": spans("az"),
    "9": spans("09"),
    "7": spans("07"),
    "1": spans("01"),
    "#": spans("09", "AF"),
    "_": _WHITE,
    "\\s": _WHITE,
    "\\t": spans("\t"),
    "\\n": spans("\n"),
    "\\r": spans("\r"),
}
_RUNS = {",": (_WHITE, 0), "~": (_WHITE, 1), ">>": (_BLANK, 0), "^": (_BLANK, 1)}

ANY_CHARACTER = Chars(EVERYTHING)

_INDENT = Repeat(Chars(_BLANK), greedy=True)
_LINE_ENDS = Sequence((Repeat(Chars(ranges_in("\n\r")), 1, greedy=True), _INDENT))
_WRAP = Sequence((_INDENT, Ordered((_LINE_ENDS, Lookahead(ANY_CHARACTER, negated=True)))))


def pattern(text: str, counted: bool) -> Expression:
    """A white-space pattern; when it is `counted` by an occurrence, `>>` is one blank."""
    if text == ".":
        return Hidden(_WRAP)
    if text == "!.":
        return Hidden(Sequence((Lookahead(_WRAP, negated=True), ANY_CHARACTER)))
    ranges, least = _RUNS[text.removeprefix("!")]
    if text.startswith("!"):
        return Hidden(Chars(complement(ranges)))
    once = counted and text == ">>"
    return Hidden(Chars(ranges) if once else Repeat(Chars(ranges), least, greedy=True))


def figure(kind: str, text: str, place: Place) -> Ranges:
    """The characters of a SET, CATEGORY or RANGE token."""
    if kind == "SET":
        return _SETS[text]
    if kind == "CATEGORY":
        import regex

        try:
            return ranges_of(Pattern(f"\\p{text[2:]}")) or ()
        except regex.error:
            raise GrammarError(f"unknown Unicode category {text[3:-1]!r}", place) from None
    ends = [ord(one) if one else int(code, 16) for one, code in re.findall(r"'(.)'|U\+(\w+)", text)]
    if ends[0] > min(ends[-1], sys.maxunicode):
        cause = "is past U+10FFFF" if ends[0] > sys.maxunicode else "runs backwards"
        raise GrammarError(f"bad range: {text} {cause}", place)
    return ((ends[0], min(ends[-1], sys.maxunicode)),)


def one_of(ranges: Ranges, place: Place) -> Expression:
    match ranges:
        case ():
            raise GrammarError("this set has no characters", place)
        case ((low, high),) if low == high:
            return Hidden(Literal(chr(low), place=place))
    return Hidden(Chars(ranges, place=place))
