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


def ordered(source: str) -> Expression | None:
    try:
        body = _OrderedReader(source, frozenset()).whole()
    except (Unreadable, RecursionError):
        return None
    return None if _starts_blind(body) or not is_small(body) else body


def is_small(body: Expression) -> bool:
    return _labels(body) <= _MOST_LABELS


class _OrderedReader(Reader):
    def repeat(self, repeat: Repeat, lazy: bool) -> Expression:
        if repeat.most != 1 and _can_be_empty(repeat.item):
            return Unknown()  # `regex` has its own rule for a turn that takes nothing
        return Lazy(repeat) if lazy else repeat

    def look_around(self, body: Expression, behind: bool, negated: bool) -> Expression:
        if behind and not _is_one_character(body):
            return Unknown()
        return Behind(body, negated) if behind else Lookahead(body, negated)

    def anchor(self, spelling: str) -> Expression:
        anything, in_line = Chars(EVERYTHING), Chars(complement(ranges_in("\n")))
        if spelling == "Z":
            return Lookahead(anything, True)
        if spelling == "$":
            more = () if "m" in self.flags else (Sequence((Literal("\n"), anything)),)
            return Lookahead(Choice((in_line, *more)), True)
        if spelling != "b":
            return Unknown()
        word = self.single(r"\w")
        sides = (
            Sequence((Behind(word, side), Lookahead(word, not side))) for side in (False, True)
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


def _starts_blind(body: Expression) -> bool:
    """Whether, before it has taken a character, it can come to what the automaton cannot know.
    Its outline is then the better guide."""
    for part in parts(body):
        if _starts_blind(part):
            return True
        if isinstance(body, Sequence) and not _can_be_empty(part):
            break
    return isinstance(body, Behind | Unknown)


def _labels(body: Expression) -> int:
    own = len(body.text) if isinstance(body, Literal) else 1
    copies = max(body.least, body.most or 1) if isinstance(body, Repeat) else 1
    return own + copies * sum(map(_labels, parts(body)))
