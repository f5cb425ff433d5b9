"""A terminal as Lark sees it: one regular expression, pasted together from its parts.

In Lark a back-reference may name a group of another part, so a terminal that is not regular is
matched in this form. For the others it just decides the rank, as it does in Lark's lexer.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from trail.errors import GrammarError
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Literal,
    Pattern,
    Repeat,
    Sequence,
    parts,
)
from trail.grammar.patterns import Opaque, translate
from trail.notations.lark.forms import Definition, Maybe, Part

_UNBOUNDED = 2**64
_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}


class Regex(NamedTuple):
    """`least` and `most` bound the length of a match. It is `plain` if it is one piece."""

    source: str
    least: int
    most: int
    regular: bool = True
    plain: Literal | Pattern | Chars | None = None

    @property
    def identity(self) -> tuple[bool, str]:
        """What two spellings of one token share."""
        return isinstance(self.plain, Literal), self.source

    @property
    def spelled_length(self) -> int:
        if isinstance(self.plain, Literal):
            return len(self.plain.text)
        return len(self.plain.source if isinstance(self.plain, Pattern) else self.source)


def pasted(body: Expression, known: Mapping[Definition, Regex]) -> Regex:
    """The expression of a terminal's body; `known` holds those of the terminals inside it."""
    match body:
        case Part(definition=definition):
            return known[definition]
        case Literal(text=text):
            source = f"(?i:{re.escape(text)})" if body.ignore_case else re.escape(text)
            return Regex(source, len(text), len(text), plain=body)
        case Chars(ranges=((first, last),)):
            return Regex(f"[{re.escape(chr(first))}-{re.escape(chr(last))}]", 1, 1, plain=body)
        case Pattern():
            return _pattern(body)
        case Sequence(items=(item,)) | Choice(items=(item,)):
            return pasted(item, known)
        case Sequence(items=items):
            return _concatenation([pasted(item, known) for item in items])
        case Choice(items=items):
            return _alternation([pasted(item, known) for item in items])
        case Maybe(item=item):
            return _repetition(pasted(item, known), 0, 1)
        case Repeat(item=item):
            return _repetition(pasted(item, known), body.least, body.most)
    raise GrammarError("a terminal cannot have an alias", body.place)


def _pattern(pattern: Pattern) -> Regex:
    source = pattern.source
    if pattern.flags:
        ending = "\n" if "x" in pattern.flags else ""  # it may end in a comment
        source = f"(?{pattern.flags}:{source}{ending})"
    try:
        body = translate(pattern)
        return Regex(source, *_widths(body), not isinstance(body, Opaque), pattern)
    except RecursionError:  # the grammar's checks will name the limit
        return Regex(source, 0, _UNBOUNDED, False, pattern)


def _widths(expression: Expression) -> tuple[int, int]:
    """The least and the most characters that a translated pattern can take."""
    inner = [_widths(part) for part in parts(expression)]
    least, most = [width[0] for width in inner], [width[1] for width in inner]
    match expression:
        case Literal(text=text):
            return len(text), len(text)
        case Chars() | Pattern():
            return 1, 1
        case Choice():
            return min(least), max(most)
        case Repeat():
            return _times(least[0], expression.least), _times(most[0], expression.most)
    return _total(least), _total(most)


def _times(width: int, count: int | None) -> int:
    return min(width * (_UNBOUNDED if count is None else count), _UNBOUNDED)


def _total(widths: Iterable[int]) -> int:
    return min(sum(widths), _UNBOUNDED)


def _concatenation(pieces: list[Regex]) -> Regex:
    return Regex(
        "".join(
            f"(?:{piece.source})" if piece.plain and "|" in piece.source else piece.source
            for piece in pieces
        ),
        _total(piece.least for piece in pieces),
        _total(piece.most for piece in pieces),
        all(piece.regular for piece in pieces),
    )


def _alternation(options: list[Regex]) -> Regex:
    """The first option that matches wins, so those that can be longest go first."""
    options.sort(key=lambda option: (-option.most, -option.least, -option.spelled_length))
    return Regex(
        f"(?:{'|'.join(option.source for option in options)})",
        min(option.least for option in options),
        options[0].most,
        all(option.regular for option in options),
    )


def _repetition(item: Regex, least: int, most: int | None) -> Regex:
    counts = f"{{{least}}}" if least == most else f"{{{least},{most}}}"
    source = f"(?:{item.source}){_OPERATORS.get((least, most), counts)}"
    return Regex(source, _times(item.least, least), _times(item.most, most), item.regular)
