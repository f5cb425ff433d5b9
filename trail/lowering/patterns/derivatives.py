"""Removes the lookaheads from a regular expression, by way of a small deterministic automaton.

A *thread* is what is left to match, with the lookaheads that it has passed but that are not yet
settled; each of those is a set of threads again, none of which may succeed. A state is a set of
threads, and the automaton is written back as an expression by eliminating its states.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from trail.grammar.analysis import choice, sequence
from trail.grammar.expressions import Chars, Expression, Lookahead, Repeat, Sequence, parts
from trail.grammar.litsets import Ranges, union
from trail.lowering.emptiness import NOTHING
from trail.lowering.paths import LONGEST, Paths, Rest

_MOST_STATES = 64
_MOST_WORK = 50_000
_LARGEST_RESULT = 2_000  # labels

Thread = tuple[Rest, frozenset["Threads"]]
Threads = frozenset[Thread]

_SUCCEEDED: Thread = (LONGEST, frozenset())
_START, _END = -1, -2


class _GiveUp(Exception):
    """The automaton is too large, or where a match ends depends on the text after it."""


def without_lookaheads(body: Expression) -> Expression | None:
    """A plain expression with the same longest match, if one is found.

    The body holds only Chars, Sequence, Choice, `a*` and `!a`, and may share its parts.
    """
    try:
        return _eliminate(_Automaton(body).moves())
    except _GiveUp:
        return None


class _Automaton:
    def __init__(self, body: Expression) -> None:
        self._body = body
        self._paths = Paths()
        self._work = 0
        self._start = cache(self._start_of)
        self._step = cache(self._step_of)

    def moves(self) -> dict[int, dict[int, Expression]]:
        """A state is the threads under way, and those that ended the longest match so far."""
        first = self._state(self._start(self._paths.then(self._body, LONGEST)), None)
        moves: dict[int, dict[int, Expression]] = {_START: {0: Sequence()}}
        pending = [first]
        litsets = _litsets(self._body)
        numbers = {first: 0}
        while pending:
            state = live, ended, accepts = pending.pop()
            targets: dict[int, Ranges] = {}
            for litset in litsets:
                code = litset[0][0]
                onward = self._state(self._step(live, code), ended and self._step(ended, code))
                if onward not in numbers:
                    numbers[onward] = len(numbers)
                    pending.append(onward)
                targets[numbers[onward]] = targets.get(numbers[onward], ()) + litset
            if len(numbers) > _MOST_STATES:
                raise _GiveUp
            moves[numbers[state]] = {to: Chars(union(ranges)) for to, ranges in targets.items()}
            if accepts:
                moves[numbers[state]][_END] = Sequence()
        return moves

    def _state(
        self, threads: Threads, ended: Threads | None
    ) -> tuple[Threads, Threads | None, bool]:
        """Each match must hold if the input ends there, and go on holding until a longer one."""
        ending = frozenset(thread for thread in threads if thread[0] is LONGEST)
        ended = ending or ended
        if ended is not None and not any(map(_holds_at_the_end, ended)):
            raise _GiveUp
        return threads - ending, None if ended and _SUCCEEDED in ended else ended, bool(ending)

    def _start_of(self, rest: Rest) -> Threads:
        return self._closure([(rest, frozenset())])

    def _step_of(self, threads: Threads, code: int) -> Threads:
        moved = []
        for rest, doubts in threads:
            taken = rest.expression
            if isinstance(taken, Chars) and not any(
                low <= code <= high for low, high in taken.ranges
            ):
                continue
            moved.append((rest.after or rest, frozenset(self._step(each, code) for each in doubts)))
        return self._closure(moved)

    def _closure(self, threads: Iterable[Thread]) -> Threads:
        """The threads, each moved on to a character or to its end."""
        seen, found, pending = set(), set(), list(threads)
        while pending:
            self._work += 1
            if self._work > _MOST_WORK:
                raise _GiveUp
            rest, doubts = pending.pop()
            thread = rest, doubts = rest, frozenset(filter(None, doubts))
            if thread in seen or any(_SUCCEEDED in each for each in doubts):
                continue
            seen.add(thread)
            if rest.after is None or isinstance(rest.expression, Chars):
                found.add(thread)
            elif isinstance(rest.expression, Lookahead):
                doubt = self._start(self._paths.then(rest.expression.item, LONGEST))
                pending.append((rest.after, doubts | {doubt}))
            else:
                pending += [
                    (each, doubts)
                    for each in self._paths.inside(rest.expression, rest.after, rest.again)
                ]
        return frozenset(found)


def _holds_at_the_end(thread: Thread) -> bool:
    rest, doubts = thread
    return rest is LONGEST and not any(
        _holds_at_the_end(each) for doubt in doubts for each in doubt
    )


def _litsets(body: Expression) -> list[Ranges]:
    """The characters, in the largest groups that no Chars of the body tells apart."""
    seen, pending = {id(body): body}, [body]
    while pending:
        fresh = {id(part): part for part in parts(pending.pop()) if id(part) not in seen}
        seen |= fresh
        pending += fresh.values()
    sets = list(dict.fromkeys(part.ranges for part in seen.values() if isinstance(part, Chars)))
    changes = {0: 0, sys.maxunicode + 1: 0}
    for index, ranges in enumerate(sets):
        for edge in (edge for low, high in ranges for edge in (low, high + 1)):
            changes[edge] = changes.get(edge, 0) ^ 1 << index
    groups: dict[int, list[tuple[int, int]]] = {}
    members = 0
    for low, beyond in pairwise(sorted(changes)):
        members ^= changes[low]
        groups.setdefault(members, []).append((low, beyond - 1))
    return list(map(tuple, groups.values()))


def _eliminate(moves: dict[int, dict[int, Expression]]) -> Expression:
    """Takes out the state with the fewest ways through it, until one move is left."""
    sizes = {(state, target): 1 for state in moves for target in moves[state]}

    def sources(state: int) -> list[int]:
        return [each for each in moves if each != state and state in moves[each]]

    while len(moves) > 1:
        state = min(
            moves.keys() - {_START}, key=lambda n: (len(sources(n)) * len(moves[n].keys() - {n}), n)
        )
        before, after = sources(state), moves.pop(state)
        around = [Repeat(after.pop(state))] if state in after else []
        for source in before:
            lead = moves[source].pop(state)
            for target, onward in after.items():
                way = sequence((lead, *around, onward))
                moves[source][target] = choice((moves[source].get(target, NOTHING), way))
                pairs = ((source, target), (source, state), (state, state), (state, target))
                sizes[source, target] = sum(sizes.get(pair, 0) for pair in pairs)
                if sizes[source, target] > _LARGEST_RESULT:
                    raise _GiveUp
    if _END not in moves[_START]:
        raise _GiveUp
    return moves[_START][_END]
