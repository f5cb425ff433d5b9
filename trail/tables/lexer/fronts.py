# cython: binding=False, auto_pickle=False
"""What can be asked of a selection of the terminals' NFA, with its members sorted for that.

A *selection* here is the labels that can take the next character, plus a negative mark for each
terminal that can end, plus the runs of ordered patterns. Its *front* answers the questions.
"""

from __future__ import annotations

from trail.support.bits import bits, members
from trail.support.memo import Memo
from trail.tables.lexer.alphabet import ANY, Alphabet, CharClass
from trail.tables.lexer.pike import OrderedPatterns, Run
from trail.tables.nfa.construction import EXIT, Nfa

Selection = frozenset[int | Run]

_SET = ord("1")
_MOST_REMEMBERED = 1024  # fronts, of which the latest are asked about again for each character


class Front:
    def __init__(self, selection: Selection) -> None:
        self.selection = selection
        self.labels: tuple[int, ...] = ()
        self.runs: tuple[Run, ...] = ()
        self.litsets: tuple[int, ...] = ()  # by which two characters may lead to different places
        self.has_any = False
        self.ended = 0  # the terminals that can end here
        self.reserved = 0  # those of them whose lexeme is a reserved word


class Fronts:
    def __init__(
        self, nfa: Nfa, owner: list[int], count: int, ordered: OrderedPatterns, alphabet: Alphabet
    ) -> None:
        """The `owner` of a label is one of `count` terminals; or so many more, for a label of its
        reserved words."""
        self._symbol, self._follow, self._owner = nfa.symbol, nfa.follow, owner
        self._count = count
        self._all_terminals = (1 << count) - 1
        self._ordered = ordered
        self._ordered_litsets = tuple(members(ordered.litsets))
        self._held = Memo(_digits)
        # Sets of the codes of ASCII, as masks: those of each litset, of words and of white space.
        self._codes = [0] * len(alphabet.litsets)
        for code, each in alphabet.classes.items():
            for litset in members(each.litsets):
                self._codes[litset] |= bits([code])
        self.word_codes = bits([code for code, each in alphabet.classes.items() if each.word])
        self._white_codes = bits([code for code, each in alphabet.classes.items() if each.white])
        self._other_codes = bits(alphabet.classes) & ~self.word_codes & ~self._white_codes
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
        front, marks, labels = Front(selection), [], []
        for member in selection:
            if not isinstance(member, int):
                front.runs += (member,)
            elif member < 0:
                marks.append(~member)
            else:
                labels.append(member)
        front.labels = tuple(labels)
        litsets = {self._symbol[label] for label in labels}
        front.has_any = ANY in litsets
        front.litsets = tuple(litsets) + (self._ordered_litsets if front.runs else ())
        if marks:
            front.ended = bits(marks) & self._all_terminals
            front.reserved = bits(marks) >> self._count & front.ended
        return front

    def advance(self, front: Front, char: CharClass) -> Selection:
        owner, symbol, held = self._owner, self._symbol, self._held[char.litsets]
        taken = []
        for label in front.labels:
            litset = symbol[label]
            if litset < len(held) and held[litset] == _SET:
                taken.append(label)
        if front.has_any:
            served = {owner[label] for label in taken}
            unserved = [n for n in front.labels if symbol[n] == ANY and owner[n] not in served]
            taken += [label for label in unserved if ~owner[label] not in front.selection]
        onward: list[int | Run] = []
        for run in front.runs:
            onward += self._run_move(run, char)[1]
        alive = None
        for label in taken:
            terminal = owner[label]
            # A reserved pattern such as /.*_t/ must stop with its terminal, or it would read on.
            if terminal >= self._count:
                alive = alive or {owner[n] for n in taken} | {run.terminal for run in front.runs}
                if terminal - self._count not in alive:
                    continue
            for each in self._follow[label]:
                onward.append(~terminal if each == EXIT else each)
        return frozenset(onward)

    def alike(self, char: CharClass, litsets: tuple[int, ...]) -> int:
        """The codes of ASCII that none of these litsets tells from this character, as a mask."""
        held, others = self._held[char.litsets], 0
        alike = (
            self.word_codes if char.word else self._white_codes if char.white else self._other_codes
        )
        for litset in litsets:
            if litset < len(held) and held[litset] == _SET:
                alike &= self._codes[litset]
            else:
                others |= self._codes[litset]
        return alike & ~others

    def codes_in(self, litsets: int) -> int:
        """Those that any of these litsets holds."""
        codes = 0
        for litset in members(litsets):
            codes |= self._codes[litset]
        return codes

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


def _digits(mask: int) -> bytes:
    """Its bits, lowest first, since a shift would copy the whole of it."""
    return f"{mask:b}"[::-1].encode()


def marked(run: Run) -> list[int | Run]:
    return [run, ~run.terminal] if run.may_end() else [run] if run.threads else []
