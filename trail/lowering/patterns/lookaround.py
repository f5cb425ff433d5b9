"""Reads an irregular pattern for the lexer's automaton, which can run lazy repeats and lookaround.
The order of its alternatives then counts, as it does for `regex`."""

from __future__ import annotations

from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Literal,
    Lookahead,
    Pattern,
    Repeat,
    Sequence,
    parts,
)
from trail.grammar.litsets import EVERYTHING, complement, ranges_in
from trail.grammar.patterns import Reader, Unreadable
from trail.lowering.core import Behind, Lazy, Unknown

_MOST_LABELS = 2000

_UNSURE = Lookahead(Unknown())
"""Takes no text, and is never settled: `regex` is asked, but only if the rest matches too."""

# For each anchor, the ways in which it holds: whether a word character is before it, and after it.
_WORD_SIDES = {
    "b": ((True, False), (False, True)),
    "B": ((True, True), (False, False)),
    "m": ((False, True),),
    "M": ((True, False),),
}


def ordered(source: str) -> Expression | None:
    try:
        body = _OrderedReader(source, frozenset()).whole()
    except (Unreadable, RecursionError):
        return None
    return body if is_small(body) else None


def is_small(body: Expression) -> bool:
    return _labels(body) <= _MOST_LABELS


class _OrderedReader(Reader):
    def repeat(self, repeat: Repeat, lazy: bool) -> Expression:
        if repeat.most != 1 and _can_be_empty(repeat.item):
            # `regex` has its own rule for a turn that takes nothing.
            return Sequence((_UNSURE, repeat))
        return Lazy(repeat) if lazy else repeat

    def atomic(self, body: Expression) -> Expression:
        if isinstance(body, Sequence) and body.items:
            *fixed, last = body.items
            if all(isinstance(each, Literal | Chars | Pattern) for each in fixed):
                return Sequence((*fixed, self.atomic(last)))
        if isinstance(body, Literal | Chars | Pattern):
            return body
        if isinstance(body, Repeat) and _is_one_character(body.item):
            exhausted = Sequence((body, Lookahead(body.item, True)))
            if body.most is None:
                return exhausted
            return Choice((Repeat(body.item, body.most, body.most), exhausted))
        return Sequence((_UNSURE, body))

    def look_around(self, body: Expression, behind: bool, negated: bool) -> Expression:
        if behind and not _is_one_character(body):
            return _UNSURE
        return Behind(body, negated) if behind else Lookahead(body, negated)

    def anchor(self, spelling: str) -> Expression:
        anything, in_line = Chars(EVERYTHING), Chars(complement(ranges_in("\n")))
        if spelling == "Z":
            return Lookahead(anything, True)
        if spelling == "$":
            more = () if "m" in self.flags else (Sequence((Literal("\n"), anything)),)
            return Lookahead(Choice((in_line, *more)), True)
        if spelling in "A^":
            return Behind(in_line if spelling == "^" and "m" in self.flags else anything, True)
        if spelling == "G":
            return _UNSURE
        word = self.single(r"\w")
        sides = (
            Sequence((Behind(word, not before), Lookahead(word, not after)))
            for before, after in _WORD_SIDES[spelling]
        )
        return Choice(tuple(sides))

    def irregular(self, stand_in: Expression) -> Expression:
        return Unknown()


def _is_one_character(body: Expression) -> bool:
    return isinstance(body, Chars | Pattern) or (isinstance(body, Literal) and len(body.text) == 1)


def _can_be_empty(body: Expression) -> bool:
    match body:
        case Literal() | Chars() | Pattern():
            return False
        case Lookahead() | Behind() | Repeat(least=0):
            return True
    return (any if isinstance(body, Choice) else all)(map(_can_be_empty, parts(body)))


def _labels(body: Expression) -> int:
    own = len(body.text) if isinstance(body, Literal) else 1
    copies = max(body.least, body.most or 1) if isinstance(body, Repeat) else 1
    return own + copies * sum(map(_labels, parts(body)))
