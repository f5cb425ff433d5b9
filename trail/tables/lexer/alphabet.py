"""Overlapping litsets split into disjoint classes: the lexer's pseudo-tokens (paper, 5.2.3).

ASCII is split up front and a text is translated to one code a character. Everything else has the
code WIDE and is classified when it is met, so that `\\p{L}` costs nothing until then.

A pattern that starts with an anchor or a lookbehind depends on the character before it. So the
classes that it can start with have a code for each *context*: each way in which its lookbehinds can
turn out. The automata see a context as litsets that hold nothing of their own, and need no more.
"""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from trail.grammar.expressions import Chars, Expression, Literal, Pattern
from trail.grammar.litsets import cases_of, ranges_in, with_flags
from trail.support.bits import bits, members

ANY = 0
"""The litset that holds nothing of its own."""

STOP = 1  # the code that follows the text
WIDE = 2
_END_OF_CODES = bytes([STOP])
_ASCII = 128
_MOST_CODES = 256


class CharClass(NamedTuple):
    litsets: int
    word: bool
    white: bool


class Alphabet:
    def __init__(self) -> None:
        self.litsets: list[Chars | Pattern] = [Chars(())]
        self._ids: dict[Chars | Pattern, int] = {}
        self._spelt: tuple[dict[str, int], ...] = {}, {}  # in one case, and in any
        self._ascii = [0] * _ASCII
        self._wide: dict[str, CharClass] = {}
        self.all_wide = 0  # the litsets that hold every character beyond ASCII
        self.some_wide = 0  # those that may hold any
        self._after: dict[int, tuple[int, int]] = {}
        self._contexts = self._varying = b""  # translations: see `encode`
        self._first_context = 0

    def spell(self, leaf: Expression) -> list[int]:
        """The litsets, in a row, that a leaf of a regular expression stands for."""
        if isinstance(leaf, Literal):
            spelt = self._spelt[leaf.ignore_case]
            return [spelt.get(char) or self._spell_char(char, leaf) for char in leaf.text]
        return [self._litset(leaf) if isinstance(leaf, Chars | Pattern) else ANY]

    def _spell_char(self, char: str, literal: Literal) -> int:
        litset = self._litset(_cases(char, literal.ignore_case))
        return self._spelt[literal.ignore_case].setdefault(char, litset)

    def _litset(self, litset: Chars | Pattern) -> int:
        if litset in self._ids:
            return self._ids[litset]
        number = self._ids[litset] = len(self.litsets)
        self.litsets.append(litset)
        if isinstance(litset, Pattern):
            held = [code for code in range(_ASCII) if _holds(litset, chr(code))]
            self.some_wide |= 1 << number
        else:
            ranges = litset.ranges
            held = [code for low, high in ranges for code in range(low, min(high + 1, _ASCII))]
            self.some_wide |= any(high >= _ASCII for _, high in ranges) << number
            everything = any(low <= _ASCII and high >= sys.maxunicode for low, high in ranges)
            self.all_wide |= everything << number
        for code in held:
            self._ascii[code] |= 1 << number
        return number

    def after(self, litset: int) -> tuple[int, int]:
        """The litsets of the characters known to follow one in this litset, and known not to."""
        if litset not in self._after:
            self._after[litset] = len(self.litsets), len(self.litsets) + 1
            self.litsets += [Chars(()), Chars(())]
        return self._after[litset]

    def split(self, looking_behind: int = 0) -> None:
        """Number the classes of ASCII, once every litset is known. Those that are in a litset of
        `looking_behind` get a code for each context, as long as there are codes left."""
        classes = [_char_class(chr(code), held) for code, held in enumerate(self._ascii)]
        contexts = [self._context(held) for held in (0, *self._ascii)] if looking_behind else []
        known = list(dict.fromkeys([0, *contexts]))  # in context 0 nothing is known
        distinct = dict.fromkeys(classes)
        spare = (_MOST_CODES - WIDE - 1 - len(distinct)) // max(len(known) - 1, 1)
        varying = [each for each in distinct if each.litsets & looking_behind][:spare]
        variants = (
            each._replace(litsets=each.litsets | context)
            for each in distinct
            for context in (known if each in varying else [0])
        )
        codes = {each: code for code, each in enumerate(variants, WIDE + 1)}
        if varying:
            self._first_context, *numbers = map(known.index, contexts)
            self._contexts = bytes(numbers) + bytes(_ASCII)
            self._varying = bytes(0xFF * (each in varying) for each in classes) + bytes(_ASCII)
        self.has_contexts = bool(varying)
        self.classes = {code: each for each, code in codes.items()}
        self.width = WIDE + 1 + len(codes)
        self.question_mark = classes[ord("?")]
        self.translation = bytes(codes[each] for each in classes) + bytes([WIDE] * _ASCII)
        # Encoding turns each wide character into '?', so in such a text '?' is WIDE too.
        lossy = bytearray(self.translation)
        lossy[ord("?")] = WIDE
        self._lossy_translation = bytes(lossy)

    def _context(self, before: int) -> int:
        return bits(sides[not before >> litset & 1] for litset, sides in self._after.items())

    def encode(self, text: str) -> bytes:
        narrow, exact = text.encode("ascii", "replace"), text.isascii()
        codes = narrow.translate(self.translation if exact else self._lossy_translation)
        if self.has_contexts and text:
            # Add each context to the next code, if that varies. Python has no quicker way to
            # combine bytes than as the digits of a number; no sum carries.
            narrow = narrow if exact else narrow.replace(b"?", b"\xff")
            before = int.from_bytes(narrow.translate(self._contexts), "little") << 8
            varying = int.from_bytes(narrow.translate(self._varying), "little")
            total = int.from_bytes(codes, "little") + ((before | self._first_context) & varying)
            codes = total.to_bytes(len(codes), "little")
        return codes + _END_OF_CODES

    def classify(self, char: str) -> CharClass:
        if char.isascii():
            return self.classes[self.translation[ord(char)]]
        if char not in self._wide:
            held = bits(n for n in members(self.some_wide) if _holds(self.litsets[n], char))
            self._wide[char] = _char_class(char, held)
        return self._wide[char]


def is_word(char: str) -> bool:
    if not char.isascii() and unicodedata.category(char) == "Cn":
        import regex  # its Unicode may be newer than Python's

        return bool(regex.match(r"\w", char))
    return char.isalnum() or (char != "" and f"_{char}".isidentifier())


def _holds(litset: Chars | Pattern, char: str) -> bool:
    if isinstance(litset, Chars):
        return any(low <= ord(char) <= high for low, high in litset.ranges)
    return bool(_matcher(litset.source, litset.flags)(char))


@lru_cache(maxsize=1024)
def _matcher(source: str, flags: str) -> Callable[[str], object]:
    import regex

    return regex.compile(with_flags(source, flags)).fullmatch


def _char_class(char: str, litsets: int) -> CharClass:
    return CharClass(litsets, is_word(char), char.isspace())


@lru_cache(maxsize=1024)
def _cases(char: str, ignore_case: bool) -> Chars:
    return Chars(cases_of(char) if ignore_case else ranges_in(char))


def spells(literal: Literal, text: str) -> bool:
    """Whether the literal matches just this text."""
    if not literal.ignore_case or len(text) != len(literal.text):
        return text == literal.text
    return all(
        _holds(_cases(own, True), char) for own, char in zip(literal.text, text, strict=True)
    )
