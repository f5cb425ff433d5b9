"""Three ways out of a fallback that proves costly. Each is tried only once Earley has done about
as much work as it will take.

- A racer may find the first reading sooner.
- If weights have kept the parser from guessing, it starts again with guesses. The result stands if
  no reading could weigh more.
- If the guesses have led to an error, and no other tokens could get past it, the search for other
  readings stops. From then on, recovery from the errors in that text trusts the guesses too.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from trail.runtime.trace.guesses import Guesses
from trail.runtime.trace.recording import Trace
from trail.tree.windows import ROOT

if TYPE_CHECKING:
    from trail.runtime.lexer.lattice import Lattice
    from trail.runtime.racers.track import Racer

_NEVER = 1 << 62

# In units of the fallback's work. A walk of the lattice costs about one for each character.
_WORTH_GUESSING = 20_000
_WORTH_ASKING = 5_000
_LINEAR_WORK = 100  # for each character


class Shortcuts:
    def __init__(
        self, guesses: Guesses, rule: int, start: tuple[int, int], lexes_itself: bool
    ) -> None:
        """The parse began in the state, and after the queued token, of `start`. It `lexes_itself`
        unless a postlex function has made the tokens."""
        self._guesses = guesses
        self._trace: Trace = guesses.trace
        self._scanner = guesses.trace.scanner
        self._rule = rule
        self._start = start
        self._lexes_itself = lexes_itself
        self._racer: Racer | None = None
        self._found: Callable[[int], bool] | None = None
        self._has_guessed = False  # in spite of weights
        self.trusts_guesses = False
        self.restart(None)

    def restart(self, known_error: int | None) -> None:
        """The parser is to go on from the trace's end, and may be known to fail somewhere."""
        self._floor = self._trace.count if self._scanner.divert else 0
        self._known_error = _NEVER if known_error is None else known_error
        self.doubted_error = -1  # the furthest that a guess has failed
        self._ask_at = _NEVER  # so much work

    def doubts(self, work: int) -> bool:
        """A parse with guesses has failed. Whether another reading is still to be looked for."""
        furthest = self._scanner.furthest
        if furthest > self.doubted_error:
            self.doubted_error, self._ask_at = furthest, work + _WORTH_ASKING + furthest
        if self._known_error != _NEVER:
            return furthest < self._known_error
        return not self._proves_error(work)

    def find(self, work: int, position: int, has_run: bool) -> bool:
        """Whether there is a shortcut to `take`, in place of Earley's run past this position."""
        self._found = self._choose(work, position, has_run)
        return self._found is not None

    def take(self, fork: int) -> bool:
        """Whether the trace is then complete. If not, the parser goes on from its end."""
        found, self._found = self._found, None
        assert found is not None
        return found(fork)

    def overrules(self, weigh: Callable[[], object]) -> bool:
        """After a parse, start again without guesses if a reading that they dropped might weigh
        more. To `weigh` is to walk the trace."""
        trace = self._trace
        if not (self._has_guessed and trace.guesses) or self._scanner.divert:
            return False
        weigh()
        if trace.weight == self._lattice().weight_bound():
            return False
        self._start_again(False)
        return True

    def _choose(self, work: int, position: int, has_run: bool) -> Callable[[int], bool] | None:
        scanner = self._scanner
        if scanner.partial:
            return None
        is_doubting = max(position, scanner.furthest) <= self.doubted_error
        if (
            is_doubting
            and self._known_error == _NEVER
            and (self.trusts_guesses or self._proves_error(work))
        ):
            return self._fail_again
        if scanner.divert:
            return None
        if self._trace.weighs_guesses and self._lexes_itself and not self._has_guessed:
            return self._guess if work > _WORTH_GUESSING + scanner.furthest else None
        return self._write if has_run and self._can_race() and self._wins_race(work) else None

    def _proves_error(self, work: int) -> bool:
        if work <= self._ask_at:
            return False
        self._ask_at, is_recovering = _NEVER, bool(self._scanner.divert)
        if is_recovering or (self._lexes_itself and self._lattice().stops_by(self.doubted_error)):
            self.trusts_guesses = True
        return self.trusts_guesses

    def _fail_again(self, fork: int) -> bool:
        """Go over the text with the same guesses, to have the trace up to the error."""
        trace, self._known_error = self._trace, self.doubted_error
        trace.undo_to(self._floor)
        trace.undo_to(trace.lexing_count())
        self._guesses.rewound()
        trace.be_wary_until(-1)
        self._scanner.forget_notes()
        return False

    def _guess(self, fork: int) -> bool:
        self._has_guessed = True
        self._start_again(True)
        return False

    def _start_again(self, may_guess: bool) -> None:
        self._scanner.forget_notes()
        self._trace.begin(*self._start)
        self._trace.may_guess = may_guess
        self._trace.be_wary_until(-1)
        self.restart(None)

    def _can_race(self) -> bool:
        """Whether a racer could see the same tokens as Earley, and rank readings as it does."""
        scanner, tables = self._scanner, self._scanner.tables
        if tables.corners.weighted:
            return False
        # A stream has to undo the trace record by record.
        if scanner.line_break or scanner.lexicon.synthetic or tables.core.start == ROOT:
            return False
        if lexer := tables.core.lexer:
            return not lexer.end_repeats
        return self._lexes_itself and scanner.token_dfa.guessing

    def _wins_race(self, work: int) -> bool:
        """Let the racer catch up with Earley's work. Whether it has found the first reading."""
        scanner = self._scanner
        as_written = scanner.tables.labels.as_written
        if not as_written:  # its racer is slower than an Earley that takes linear time
            work -= _LINEAR_WORK * scanner.furthest
        if self._racer is None:
            if work < scanner.size and not (as_written and self._start[1]):
                return False
            self._racer = self._new_racer()
        return self._racer.search(work)

    def _new_racer(self) -> Racer:
        from trail.runtime.racers.track import queue_only_tokens

        first = self._start[1] or queue_only_tokens(self._scanner, self._lattice())
        if self._scanner.tables.labels.as_written:
            from trail.runtime.racers.backtracking import Backtracker

            return Backtracker(self._trace, self._rule, first)
        from trail.runtime.racers.longest_first import LongestFirst

        return LongestFirst(self._trace, self._rule, first)

    def _write(self, fork: int) -> bool:
        from trail.runtime.racers.track import write_log

        assert self._racer is not None
        write_log(self._racer, self._trace, self._start[0], fork)
        return True

    def _lattice(self) -> Lattice:
        from trail.runtime.lexer.lattice import Lattice

        return Lattice(self._scanner)
