"""Reads a pattern, in the syntax of `regex`, as an expression. Knows nothing of matching.

It reports no mistakes: whatever it cannot read is left to `regex`, to match or to refuse.
"""

from __future__ import annotations

import re
import sys
import unicodedata
from functools import lru_cache

from trail.grammar.analysis import choice, sequence
from trail.grammar.expressions import (
    Chars,
    Expression,
    Literal,
    Pattern,
    Repeat,
    Sequence,
    Wrapper,
)
from trail.grammar.litsets import EVERYTHING, complement, ranges_in, ranges_of, union, with_flags
from trail.grammar.record import record


@record
class Opaque(Wrapper):
    """A pattern that only `regex` can match. Its regular `item` matches all that it does, and
    perhaps more; `source` has the flags inline."""

    source: str


@record
class Loose(Wrapper):
    """A part of an Opaque's item that may run far past the end of what the pattern takes."""


UNREAD = Loose(Repeat(Chars(EVERYTHING)))
"""Stands for a part of which nothing is known."""

_COUNTS = re.compile(r"\{(?:([0-9]{1,99})|([0-9]{0,99}),([0-9]{0,99}))\}")
_FUZZY = re.compile(r"\{[0-9<=\s]*[deis][0-9<=+,deis\s]*[:}]|\{[0-9,]{99}")
_SPACED_COUNTS = re.compile(r"\{[0-9,deis<=+]*[\s#]")
_FLAGS = re.compile(r"\?([aimsux]*)(?:-([imsx]+))?([:)])")
_GROUP_NAME = re.compile(r"\?P?<([^\W\d]\w*)>")
_LOOKAROUND = re.compile(r"\?<?[=!]")
_GROUP_MENTION = re.compile(r"\?(?:(?:P[=>]|&)\w+|R|[-+]?[0-9]+)\)")  # its text again, or a call
_COMMENT = re.compile(r"\(\?#[^)\\]*\)")
_SPACE = re.compile(r"\s+|#.*", re.ASCII)
_POSIX_CLASS = re.compile(r"\[:\^?[\w &.=/-]*:\]")
_CLASS_ESCAPE = re.compile(r"[dDsSwWh]|[pP](?:\{[\w &.:=/^-]+\}|[CLMNPSZ])")
_HEX = re.compile(r"x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}")
_OCTAL = re.compile(r"0[0-7]{0,2}|[1-3][0-7]{2}")
_CHARACTER_NAME = re.compile(r"N\{([A-Za-z0-9 -]+)\}")
_REFERENCE = re.compile(r"[1-9][0-9]?(?![0-9])|g<\w+>")
_NO_CHARACTER = r"[^\x00-\U0010ffff]"
_CONTROLS = dict(zip("afnrtv", "\a\f\n\r\t\v", strict=True))
_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


@lru_cache(maxsize=4096)
def translate(pattern: Pattern) -> Expression:
    """The pattern as a regular expression in which each Pattern is one character, or an Opaque."""
    reader = Reader(pattern.source, frozenset(pattern.flags))
    try:
        body = reader.whole()
    except Unreadable:
        body, reader.regular = UNREAD, False
    if reader.regular:
        return body
    return Opaque(body, with_flags(pattern.source, pattern.flags))


class Unreadable(Exception):
    """The pattern is wrong, or uses a form whose reach is not known here."""


class Reader:
    """The methods from `repeat` to `irregular` say what stands for the irregular forms."""

    def __init__(self, source: str, flags: frozenset[str]) -> None:
        self.source = source
        self.flags = flags
        self.position = 0
        self.regular = True

    def whole(self) -> Expression:
        body = self._alternatives()
        if self.position < len(self.source):
            raise Unreadable
        return body

    def repeat(self, repeat: Repeat, lazy: bool) -> Expression:
        return self.irregular(Loose(repeat)) if lazy else repeat

    def atomic(self, body: Expression) -> Expression:
        return self.irregular(body)

    def look_around(self, body: Expression, behind: bool, negated: bool) -> Expression:
        return self.irregular(Repeat(body, 0, 0))

    def anchor(self, spelling: str) -> Expression:
        return self.irregular(Sequence())

    def irregular(self, stand_in: Expression) -> Expression:
        self.regular = False
        return stand_in

    def _alternatives(self) -> Expression:
        branches = [self._sequence()]
        while self._take("|"):
            branches.append(self._sequence())
        return choice(branches)

    def _sequence(self) -> Expression:
        items: list[Expression] = []
        while self._skip() not in ("", "|", ")"):
            item = self._repeated(self._atom())
            match items[-1:], item:
                case [Literal(before)], Literal(text):
                    items[-1] = Literal(before + text)
                case _:
                    items.append(item)
        return sequence(items)

    def _repeated(self, item: Expression | None) -> Expression:
        bounds = self._bounds() if item is not None else None
        if item is None or bounds is None:
            return item or Sequence()
        repeat = Repeat(item, *bounds)
        self._skip_space()
        return self.atomic(repeat) if self._take("+") else self.repeat(repeat, self._take("?"))

    def _bounds(self) -> tuple[int, int | None] | None:
        character = self._skip()
        if character in _REPEATS:
            self.position += 1
            return _REPEATS[character]
        if character != "{":
            return None
        if counts := self._match(_COUNTS):
            least, most = counts[1] or counts[2], counts[1] or counts[3]
            if most and int(least or 0) > int(most):
                raise Unreadable
            return int(least or 0), int(most) if most else None
        if self._match(_FUZZY) or ("x" in self.flags and self._match(_SPACED_COUNTS)):
            raise Unreadable
        return None

    def _atom(self) -> Expression | None:
        """The next item; None for a change of flags, which cannot be repeated."""
        if self._bounds():
            raise Unreadable
        start = self.position
        match self._next():
            case "(":
                return self._group()
            case "[":
                return self._class(start)
            case ".":
                return Chars(EVERYTHING if "s" in self.flags else complement(ranges_in("\n")))
            case "^" | "$" as spelling:
                return self.anchor(spelling)
            case "\\":
                return self._escape(start)
            case character:
                return self._character(character)

    def _group(self) -> Expression | None:
        outer = self.flags
        looks, atomic = None, False
        if change := self._match(_FLAGS):
            added, removed = set(change[1]), set(change[2] or "")
            whole_pattern = change.start() == 1 and change[3] == ")"
            encodings = len(added & {"a", "u"})
            if added & removed or encodings > whole_pattern or change[0] == "?)":
                raise Unreadable
            self.flags = (outer | added) - removed
            if change[3] == ")":
                return None
        elif self._match(_GROUP_MENTION):
            return self.irregular(UNREAD)
        elif (looks := self._match(_LOOKAROUND)) or (atomic := self._take("?>")):
            pass
        elif (name := self._match(_GROUP_NAME)) and not name[1].isidentifier():
            raise Unreadable
        body = self._alternatives()
        if not self._take(")"):
            raise Unreadable
        self.flags = outer
        if looks:
            return self.look_around(body, "<" in looks[0], "!" in looks[0])
        return self.atomic(body) if atomic else body

    def _escape(self, start: int) -> Expression:
        if self._match(_CLASS_ESCAPE):
            return self.single(self.source[start : self.position])
        if any(map(self._take, "AbBGmMZ")):
            return self.anchor(self.source[self.position - 1])
        if self._match(_REFERENCE):
            return self.irregular(UNREAD)
        return self._character(self._escaped_character())

    def _escaped_character(self) -> str:
        try:
            if code := self._match(_HEX):
                return chr(int(code[0][1:], 16))
            if code := self._match(_OCTAL):
                return chr(int(code[0], 8))
            if name := self._match(_CHARACTER_NAME):
                return chr(ord(unicodedata.lookup(name[1])))
        except (ValueError, OverflowError, KeyError, TypeError):
            raise Unreadable from None
        character = self._next()
        if character.isascii() and character.isalnum() and character not in _CONTROLS:
            raise Unreadable
        return _CONTROLS.get(character, character)

    def _class(self, start: int) -> Expression:
        negated = self._take("^")
        members = [self._class_range()]
        while not self._take("]"):
            members.append(self._class_range())
        ranges = union(filter(None, members))
        if None in members or any(self._has_case(*each) for each in ranges):
            return self.single(self.source[start : self.position])
        ranges = complement(ranges) if negated else ranges
        return Chars(ranges) if ranges else Pattern(_NO_CHARACTER)

    def _class_range(self) -> tuple[int, int] | None:
        """The next range of a class; None for one that only `regex` knows."""
        low = self._class_member()
        if low is None:
            return None
        if self.source.startswith("-]", self.position) or not self._take("-"):
            return low, low
        high = self._class_member()
        if high is not None and high < low:
            raise Unreadable
        return None if high is None else (low, high)

    def _class_member(self) -> int | None:
        if self._match(_POSIX_CLASS):
            return None
        if not self._take("\\"):
            return ord(self._next())
        if self._match(_CLASS_ESCAPE):
            return None
        return ord("\b" if self._take("b") else self._escaped_character())

    def _character(self, character: str) -> Expression:
        if self._has_case(ord(character), ord(character)):
            return self.single(escape(character))
        return Literal(character)

    def _has_case(self, low: int, high: int) -> bool:
        """Whether the `i` flag is on and may widen this range."""
        cased = ((ord("A"), ord("Z")), (ord("a"), ord("z")), (128, sys.maxunicode))
        return "i" in self.flags and any(low <= last and first <= high for first, last in cased)

    def single(self, source: str) -> Pattern | Chars:
        if {"a", "i"} <= self.flags:
            raise Unreadable  # `regex` folds case in ASCII only for a whole pattern
        if "a" in self.flags:  # which a class such as `[[:alpha:]]` too heeds only for a whole one
            ranges = ranges_of(Pattern(source, "a"))
            return Chars(ranges) if ranges else Pattern(_NO_CHARACTER)
        return Pattern(source, "i" if "i" in self.flags else "")

    def _skip(self) -> str:
        """Passes comments and layout, and shows the character after them."""
        self._skip_space()
        while self._match(_COMMENT):
            self._skip_space()
        return self.source[self.position : self.position + 1]

    def _skip_space(self) -> None:
        while "x" in self.flags and self._match(_SPACE):
            pass

    def _next(self) -> str:
        if self.position == len(self.source):
            raise Unreadable
        self.position += 1
        return self.source[self.position - 1]

    def _take(self, text: str) -> bool:
        found = self.source.startswith(text, self.position)
        self.position += len(text) * found
        return found

    def _match(self, form: re.Pattern[str]) -> re.Match[str] | None:
        if found := form.match(self.source, self.position):
            self.position = found.end()
        return found


def escape(text: str) -> str:
    """Pattern source for exactly this text, inside a class or outside."""
    return "".join(map(_escape_character, text))


def _escape_character(character: str) -> str:
    if character.isalnum() or character == "_":
        return character
    if character.isascii():
        return f"\\{character}" if character.isprintable() else repr(character)[1:-1]
    return f"\\U{ord(character):08x}"
