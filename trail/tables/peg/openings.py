"""What the expressions of a PEG can start with: which terminals, and so which characters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from trail.grammar.analysis import can_be_empty, leading, solve
from trail.grammar.expressions import Expression, Lookahead, Ref, Required, Sequence, parts
from trail.support.bits import bits, gather, members
from trail.support.memo import Memo
from trail.tables.lexer.alphabet import WIDE
from trail.tables.lexer.lexicon import Lexicon
from trail.tables.peg.instructions import QUEUED

EVERY_CODE = -1


class Openings:
    """Sets of terminals and of codes are bit masks."""

    def __init__(
        self, bodies: Mapping[str, Expression], ids: Mapping[str, int], lexicon: Lexicon
    ) -> None:
        self._lexicon = lexicon
        self._codes = Memo(self._codes_of)
        self._empty = solve(bodies, can_be_empty)  # a terminal that may be empty has every code
        self._skipping = bits(number for number in ids.values() if lexicon.skips[number])

        # Where a Required comes first, even a failure has to be tried: that is the bit of END.
        index = {key: place for place, key in enumerate((*ids, *bodies))}
        own = [1 << number for number in ids.values()]
        own += [self._insists(body) for body in bodies.values()]

        def spread(starts: Mapping[str, Iterator[Expression]], own: list[int]) -> dict[str, int]:
            edges: list[set[int]] = [set() for _ in ids]
            edges += [
                {index[p.name] for p in each if isinstance(p, Ref)} for each in starts.values()
            ]
            return dict(zip(index, gather(own, edges), strict=True))

        self._taken = spread({key: self._taking(body) for key, body in bodies.items()}, own)
        self._tried = spread({key: leading(body, self._empty) for key, body in bodies.items()}, own)

    def taken(self, expression: Expression) -> int:
        """The terminals that can be its first token."""
        names = (part.name for part in self._taking(expression) if isinstance(part, Ref))
        return _union(self._taken[name] for name in names) & ~1

    def skips(self, expression: Expression) -> bool:
        """Whether it starts after ignored text. Its first tokens all agree on that."""
        return bool(self._tried_in(expression) & self._skipping)

    def viable(self, expression: Expression) -> int:
        """The codes at which it can do anything but fail."""
        if self._tried_in(expression) & 1 or can_be_empty(expression, self._empty):
            return EVERY_CODE
        return self.codes(self.taken(expression))

    def codes(self, terminals: int) -> int:
        return _union(self._codes[terminal] for terminal in members(terminals))

    def _tried_in(self, expression: Expression) -> int:
        names = (part.name for part in leading(expression, self._empty) if isinstance(part, Ref))
        return _union(self._tried[name] for name in names) | self._insists(expression)

    def _insists(self, expression: Expression) -> int:
        return int(any(isinstance(part, Required) for part in leading(expression, self._empty)))

    def _taking(self, expression: Expression) -> Iterator[Expression]:
        """As `leading`, but outside lookaheads."""
        pending = [expression]
        while pending:
            current = pending.pop()
            yield current
            for part in () if isinstance(current, Lookahead) else parts(current):
                pending.append(part)
                if isinstance(current, Sequence) and not can_be_empty(part, self._empty):
                    break

    def _codes_of(self, terminal: int) -> int:
        lexicon, alphabet = self._lexicon, self._lexicon.alphabet
        if lexicon.injected >> terminal & 1:
            return 1 << QUEUED
        litsets = lexicon.opening(terminal)
        if litsets is None:
            return EVERY_CODE
        wide = litsets & (alphabet.some_wide | alphabet.question_mark.litsets)
        narrow = (code for code, each in alphabet.classes.items() if each.litsets & litsets)
        return bits(narrow) | bool(wide) << WIDE


def _union(sets: Iterator[int]) -> int:
    found = 0
    for each in sets:
        found |= each
    return found
