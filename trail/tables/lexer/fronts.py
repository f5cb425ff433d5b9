"""What can be asked of a selection of the terminals' NFA, with its members sorted for that.

A *selection* here is the labels that can take the next character, plus a negative mark for each
terminal that can end, plus the runs of ordered patterns. Its *front* answers the questions.
"""

from __future__ import annotations

from trail.support.bits import bits
from trail.tables.lexer.alphabet import ANY, CharClass
from trail.tables.lexer.pike import OrderedPatterns, Run
from trail.tables.nfa.construction import EXIT, Nfa

Selection = frozenset[int | Run]

_MOST_REMEMBERED = 1024  # fronts, of which the latest are asked about again for each character


class Front:
    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.by_litset: dict[int, list[int]] = {}  # its labels
        self.runs: list[Run] = []
        self.litsets = 0  # those by which one character may lead somewhere else than another
        self.ended = 0  # the terminals that can end here
        self.reserved = 0  # those of them whose lexeme is a reserved word


class Fronts:
    def __init__(self, nfa: Nfa, owner: list[int], count: int, ordered: OrderedPatterns) -> None:
        """The `owner` of a label is one of `count` terminals; or so many more, for a label of its
        reserved words."""
        self._symbol, self._follow, self._owner = nfa.symbol, nfa.follow, owner
        self._count = count
        self._all_terminals = (1 << count) - 1
        self._ordered = ordered
        self._fronts: dict[Selection, Front] = {}
        self._run_moves: dict[
            tuple[Run, CharClass | None], tuple[bool | None, list[int | Run]]
        ] = {}

    def of(self, selection: Selection) -> Front:
        front = self._fronts.get(selection)
        if front is None:
            if len(self._fronts) > _MOST_REMEMBERED:
                self._fronts, self._run_moves = {}, {}
            front = self._fronts[selection] = self._sort(selection)
        return front

    def _sort(self, selection: Selection) -> Front:
        front, marks = Front(selection), []
        for member in selection:
            if not isinstance(member, int):
                front.runs.append(member)
            elif member < 0:
                marks.append(~member)
            else:
                front.by_litset.setdefault(self._symbol[member], []).append(member)
        front.litsets = bits(front.by_litset) | (self._ordered.litsets if front.runs else 0)
        if marks:
            front.ended = bits(marks) & self._all_terminals
            front.reserved = bits(marks) >> self._count & front.ended
        return front

    def advance(self, front: Front, char: CharClass) -> Selection:
        owner, held = self._owner, char.litsets & front.litsets
        taken: list[int] = []
        while held:
            litset = held.bit_length() - 1
            held ^= 1 << litset
            taken += front.by_litset.get(litset, ())
        alive = {owner[label] for label in taken}
        if ANY in front.by_litset:
            unserved = [label for label in front.by_litset[ANY] if owner[label] not in alive]
            taken += [label for label in unserved if ~owner[label] not in front.selection]
            alive = {owner[label] for label in taken}
        onward: list[int | Run] = []
        for run in front.runs:
            alive.add(run.terminal)
            onward += self._run_move(run, char)[1]
        for label in taken:
            # A reserved pattern such as /.*_t/ must stop with its terminal, or it would read on.
            if owner[label] < self._count or owner[label] - self._count in alive:
                for each in self._follow[label]:
                    onward.append(~owner[label] if each == EXIT else each)
        return frozenset(onward)

    def settled(self, front: Front, char: CharClass | None) -> tuple[int, int]:
        """The foreign terminals that are known to end before this character, and known not to."""
        matched = refuted = 0
        for run in front.runs:
            ends = self._run_move(run, char)[0]
            if ends:
                matched |= 1 << run.terminal
            elif ends is not None:
                refuted |= 1 << run.terminal
        return matched, refuted

    def _run_move(self, run: Run, char: CharClass | None) -> tuple[bool | None, list[int | Run]]:
        """Whether the run ends before this character, and what it is after it."""
        move = self._run_moves.get((run, char))
        if move is None:
            onward = marked(self._ordered.advance(run, char)) if char else []
            move = self._run_moves[run, char] = self._ordered.ends_before(run, char), onward
        return move

    def running(self, selection: Selection) -> int:
        """The terminals that can end here or go on."""
        return bits({self._terminal_of(member) for member in selection})

    def without(self, selection: Selection, terminals: int) -> Selection:
        """Its labels and runs, less those of these terminals."""
        going_on = [each for each in selection if not isinstance(each, int) or each >= 0]
        return frozenset(
            [each for each in going_on if not terminals >> self._terminal_of(each) & 1]
        )

    def _terminal_of(self, member: int | Run) -> int:
        if not isinstance(member, int):
            return member.terminal
        return ~member if member < 0 else self._owner[member]


def marked(run: Run) -> list[int | Run]:
    return [run, ~run.terminal] if run.may_end() else [run] if run.threads else []
