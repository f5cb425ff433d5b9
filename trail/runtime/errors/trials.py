"""Runs the parser on with a patch, to see how far it gets, and keeps count of the work.

Work is counted in units that depend on the text and the grammar alone, so the same text always
gets the same repairs. Each character earns some more, and the search stays within what has been
earned: so recovery is linear in the text, whatever a trial costs in the engine at hand.
"""

from __future__ import annotations

from collections.abc import Hashable

from trail.errors import LimitError
from trail.runtime.errors.patches import PROBE, Patch, Patches, Site
from trail.runtime.lexer.queue_cells import NEXT, START, STOP
from trail.runtime.session import Session

AT_FIRST = 1_500_000  # units of work; one is of the order of a microsecond
PER_CHARACTER = 3
_PER_TRIAL = 30
_PER_SITE = 8
_CHARACTERS_PER_UNIT = 12
_FALLBACK_WORK_PER_UNIT = 4
_NEAR = 300  # characters that are sooner read by way of the scanner than parsed up to the error

_EMPTY_TOKENS = 64  # at one position, that a reach tells apart


def reach_of(position: int) -> int:
    """A *reach* says how far a parse has come. This one has taken every token before `position`,
    and the empty ones at it."""
    return position * _EMPTY_TOKENS


class Trials:
    def __init__(self, session: Session, prelexed: bool) -> None:
        self.session = session
        self.scanner = session.scanner
        self.trace = session.trace
        self.patches = Patches(self.scanner, prelexed)
        if session.peg is not None:
            session.peg.next_patch = self.patches.next_site
        self.accepted = reach_of(self.scanner.size + 1)
        self.spent = 0
        self.latest: Patch | None = None  # the trace is that of its trial
        self._sub_parses = 0  # so many, from the survey, have seen no site that was patched since
        self._error = self.scanner.furthest  # of the last survey
        if not self.trace.count:  # another engine has met the error
            self._parse(None if session.peg else self._error)
        self._reach = self._reached()

    def credit(self, position: int) -> int:
        return AT_FIRST + PER_CHARACTER * position - self.spent

    def survey(self, position: int) -> list[Site]:
        """Parse from this position up to the error again. Gives every site, those in gaps too."""
        scanner, error = self.scanner, self.scanner.furthest
        if self.patches.is_misindented(record := scanner.furthest_injected):
            error = scanner.queue.cells[record + STOP]  # a line break may have the margin in it
        self._error = scanner.furthest
        self._rewind(position, False)
        self.patches.apply(None, error)
        visits: dict[Hashable, Site] = {}
        self.patches.visits = visits
        self._sub_parses = 0
        self._parse(self._error)
        self._sub_parses = len(scanner.sub_parses)
        self.patches.visits = None
        self.spent += _PER_SITE * len(visits)
        sites = [site for site in visits.values() if site.position <= error]
        return sorted(sites, key=lambda site: site.position)

    def run(self, patch: Patch) -> int:
        """The reach of the parse with this patch."""
        site = patch.site
        if patch == self.latest:
            return self._reach
        self._withdraw()
        if site.position - self.trace.position() > _NEAR and not self.scanner.lexicon.synthetic:
            self._parse(self._error)
        self._rewind_to(site)
        self._sub_parses = min(self._sub_parses, site.sub_parses)
        self.patches.apply(patch)
        self.latest = patch
        try:
            self._reach = self.accepted if self._parse(None) else self._reached()
        except LimitError:  # on a text that nobody wrote
            self._reach = -1
            self.spent += self.session.work() // _FALLBACK_WORK_PER_UNIT
        return self._reach

    def expected_after(self, site: Site, inserted: tuple[int, ...]) -> int:
        self.run(Patch(site, (*inserted, PROBE)))
        return self.patches.probed

    def keep(self, patch: Patch) -> bool:
        """Parse on with this patch for good. True if no error is left."""
        reach = self.run(patch)
        self.patches.keep()
        self.latest = None
        return reach == self.accepted

    def give_up(self) -> None:
        """Close the trace at the error, as it is."""
        self._withdraw()
        self._parse(self._error)
        self.session.abandon()

    def _withdraw(self) -> None:
        """Take back the latest trial, and all that came of it."""
        if self.latest is not None:
            self._rewind_to(self.latest.site)
            self.patches.apply(None)
            self.latest = None

    def _rewind_to(self, site: Site) -> None:
        self._rewind(site.position, bool(site.queued) and not self.patches.prelexed)

    def _rewind(self, position: int, further: bool) -> None:
        """Undo up to the end of a token at this position or before; or, `further`, before it."""
        trace, inserted = self.trace, self.patches.inserted
        while trace.count:
            at = trace.position()
            if at < position:
                break
            empty = trace.last in inserted or trace.ends_in_empty(position)
            if at == position and not (further or empty or trace.after_segment(trace.count)):
                break
            trace.undo()
        trace.undo_to(trace.lexing_count())

    def _parse(self, known_error: int | None) -> bool:
        """With a `known_error` it stops there, and takes back no guess for it."""
        session, start = self.session, self.trace.position()
        session.retry(self._sub_parses, known_error)
        parsed = session.parse(False, True)
        self.spent += _PER_TRIAL + max(self.scanner.furthest - start, 0) // _CHARACTERS_PER_UNIT
        self.spent += session.work() // _FALLBACK_WORK_PER_UNIT
        return parsed

    def _reached(self) -> int:
        """That of the parse which has just failed."""
        scanner, cells = self.scanner, self.scanner.queue.cells
        record, untaken = scanner.furthest_injected, 0
        if record in self.patches.inserted:
            return -1
        while record and cells[record + START] == scanner.furthest and untaken < _EMPTY_TOKENS - 1:
            record, untaken = cells[record + NEXT], untaken + 1
        return reach_of(scanner.furthest) - untaken

    def error_reach(self) -> int:
        return self._reach
