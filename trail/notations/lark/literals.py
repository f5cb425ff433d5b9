"""Lark's strings, patterns and ranges, with its own reading of backslashes."""

from __future__ import annotations

import re
import sys
from dataclasses import replace

from trail.errors import GrammarError, Place
from trail.grammar.expressions import Chars, Literal, Pattern

_CHARACTER = re.compile(r"\\.|[^ -~]", re.DOTALL)
_ESCAPE = re.compile(r'\\(?:\\"|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)', re.DOTALL)

# Lark reads `\\"` as `\"`, and published patterns double their backslashes to make up for it.
_REPLACEMENTS = {r"\n": "\n", r"\f": "\f", r"\t": "\t", r"\r": "\r", r"\"": '"', r'\\"': r"\""}


def string(spelling: str, place: Place) -> Literal:
    """`"text"` or `"text"i`."""
    text = _unescaped(spelling[1 : spelling.rindex('"')], place).replace("\\\\", "\\")
    if not text:
        raise GrammarError("Lark's notation has no empty string", place)
    return Literal(text, spelling.endswith("i"), place=place)


def pattern(spelling: str, place: Place) -> Pattern:
    """`/source/flags`. The flag `u` says nothing, as patterns are always Unicode."""
    source, _, flags = spelling[1:].rpartition("/")
    if "l" in flags:
        raise GrammarError("the locale flag l is not supported", place)
    if "\n" in source and "x" not in flags:
        raise GrammarError("a pattern may go on over lines only with the flag x", place)
    kept = "".join(flag for flag in "imsx" if flag in flags)
    return Pattern(_unescaped(source, place), kept, place=place)


def character_range(first: Literal, last: Literal) -> Chars:
    """`"a".."z"`."""
    for end in (first, last):
        if len(end.text) != 1 or end.ignore_case:
            raise GrammarError("each end of a range is one character, with no flag", end.place)
    if first.text > last.text:
        raise GrammarError("this range runs backwards", first.place)
    return Chars(((ord(first.text), ord(last.text)),), place=first.place)


def legible(pattern: Pattern) -> Pattern:
    """The same pattern with its control characters escaped again, unless they may be layout."""
    if "x" in pattern.flags or re.search(r"\(\?[a-z]*x", pattern.source):
        return pattern
    return replace(pattern, source=_CHARACTER.sub(_escaped_if_unprintable, pattern.source))


def _escaped_if_unprintable(match: re.Match[str]) -> str:
    character = match[0][-1]
    return match[0] if character.isprintable() else ascii(character)[1:-1]


def _unescaped(text: str, place: Place) -> str:
    """Evaluate the few escapes that Lark does; the rest keep their backslash."""

    def replacement(match: re.Match[str]) -> str:
        escape = match[0]
        if escape[1] not in "xuU":
            return _REPLACEMENTS.get(escape, escape)
        if len(escape) == 2 or int(escape[2:], 16) > sys.maxunicode:
            raise GrammarError(f"the escape {escape} does not name a character", place)
        return chr(int(escape[2:], 16))

    return _ESCAPE.sub(replacement, text)
