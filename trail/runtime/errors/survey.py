"""What is known of one syntax error before anything is tried: the sites and tokens around it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from trail.runtime.earley.subparse import Mismatch
from trail.runtime.errors.patches import Site
from trail.runtime.errors.spans import token_spans
from trail.runtime.errors.trials import Trials
from trail.runtime.lexer.queue_cells import COLUMN, NEXT, RESUME, START, STOP
from trail.runtime.lexer.scanner import Lexeme, Scanner
from trail.runtime.session import Session
from trail.support.bits import bits
from trail.tables.nfa.labels import END

_TOKENS_BACK = 24
_PER_TOKEN = 12  # units of work


class Span(NamedTuple):
    """A token as a lexer without context sees it. Text that is no token has the terminal -1."""

    start: int
    stop: int
    terminal: int
    onward: int = 0  # the record after it, if it is queued


class Survey:
    def __init__(self, trials: Trials, loose: int) -> None:
        """The parse has just failed. `loose` is the terminals to try on text with no context."""
        self.trials = trials
        self.scanner = scanner = trials.scanner
        self.loose = loose
        self.position = scanner.furthest
        self.expected = scanner.furthest_expected
        self.offered = scanner.furthest_injected  # the queued token that was refused
        self.reach = trials.error_reach()

        kept = trials.patches.kept
        self.floor = kept[-1].end if kept else 0  # no patch can stand before another
        starts, ends = token_spans(trials.trace, self.floor)
        visited = trials.survey(ends[-_TOKENS_BACK] if len(ends) >= _TOKENS_BACK else self.floor)
        self.sites = self._before_gaps(visited)
        while ends and self.sites and ends[-1] > self.sites[0].position:
            del starts[-1], ends[-1]
        self.stops = [after.position for after in self.sites[1:]]  # of the token at each site
        for site, stop in zip(self.sites, self.stops, strict=False):
            if scanner.text[site.start : stop].strip():
                starts.append(site.start)
                ends.append(stop)
        self.starts, self.ends = starts, ends  # of the tokens since the last patch

    def _before_gaps(self, visited: list[Site]) -> list[Site]:
        """Those that follow a token, each with the start of the next."""
        kept, sites = self.trials.patches.kept, []
        lowest = self.floor + bool(kept and not kept[-1].site.queued)
        wanted = self.scanner.lexicon.classic | self.scanner.lexicon.injected
        gap_end = -1
        for site, after in pairwise([*visited, None]):
            assert site is not None
            if site.position < lowest or not site.expected & wanted:
                continue
            if site.queued:
                sites.append(site)
                continue
            if site.position > gap_end:
                sites.append(site)
            elif sites and not sites[-1].queued:
                sites[-1] = sites[-1]._replace(start=site.position)
            if after is not None and self._is_gap(site, after.position):
                gap_end = after.position
        return sites

    def _is_gap(self, site: Site, stop: int) -> bool:
        scanner = self.scanner
        gaps = scanner.lexicon.tried[site.expected] & scanner.lexicon.ignored
        found = longest(self.trials.session, gaps, site.position) if gaps else None
        if found is None or (found.terminal == scanner.line_break and site.depth <= 0):
            return False
        return found.end >= stop

    def site_before(self, token: int) -> Site | None:
        """By its index in `starts`; one more is the token at the error."""
        patches = self.trials.patches
        if not token:
            return None
        position = self.ends[token - 1]
        if position >= self.sites[0].position:
            return next((site for site in self.sites if site.position == position), None)
        start = self.starts[token]
        record = patches.records.get(start, 0)
        return Site(position, start, ~record if record else position, record)

    def stop_of(self, site: Site) -> int:
        """The end of the token at a site before the error's."""
        index = bisect_left(self.starts, site.start)
        return self.ends[index] if index < len(self.ends) else site.start

    def is_blank(self) -> bool:
        """Whether the parse has taken nothing but line breaks since the last patch."""
        text, spans = self.scanner.text, zip(self.starts[:3], self.ends, strict=False)
        return not any(text[start:end].strip() for start, end in spans)

    def is_in_one_line(self) -> bool:
        """Whether it has taken no line break since then."""
        text, starts = self.scanner.text, [*self.starts, *(site.start for site in self.sites[:-1])]
        return not any(text[start : start + 1] in "\r\n" for start in starts if start > self.floor)

    def following(self, site: Site, position: int = -1) -> Iterator[Span]:
        """The tokens from a site on, or from a later position; and last of all END."""
        scanner, cells = self.scanner, self.scanner.queue.cells
        record = site.queued
        if self.trials.patches.prelexed:
            yield from queued(scanner, record)
        else:
            position = max(position, site.start)
            while record:
                position, record = cells[record + RESUME], cells[record + NEXT]
            tried = self.loose | site.expected & ~scanner.lexicon.synthetic
            after_break = False
            for span in lexed(self.trials.session, tried, position, scanner.size):
                self.trials.spent += _PER_TOKEN
                is_break = span.terminal == scanner.line_break
                if is_break and not after_break:
                    yield span
                if is_break or span.terminal < 0 or not scanner.terminals[span.terminal].ignored:
                    after_break = is_break
                    if not is_break:
                        yield span
        yield Span(scanner.size, scanner.size, END)


def loose_terminals(session: Session) -> int:
    """All that a lexer with no context tries, but for the likes of a string's body."""
    lexicon = session.scanner.lexicon
    spaced = lexicon.ignored | bits(n for n, skips in enumerate(lexicon.skips) if skips)
    return lexicon.classic & ~lexicon.synthetic & (spaced if lexicon.ignored else -1)


def queued(scanner: Scanner, record: int) -> Iterator[Span]:
    """The tokens of a text that was lexed ahead, from this record up to the end of the input."""
    cells, endings = scanner.queue.cells, (END, scanner.tables.end_token)
    while record:
        column, start, stop = cells[record + COLUMN], cells[record + START], cells[record + STOP]
        terminal = scanner.token_dfa.terminals(column)[0] if column > 0 else -1
        if terminal in endings and start == scanner.size:
            return
        record = cells[record + NEXT]
        yield Span(start, stop, -1 if terminal in endings else terminal, record)


def lexed(session: Session, tried: int, position: int, stop: int) -> Iterator[Span]:
    """The text cut up by longest match, ignored text too."""
    stray = position
    while position < stop:
        found = longest(session, tried, position)
        if found is None or found.end > stop:
            position += 1
            continue
        if stray < position:
            yield Span(stray, position, -1)
        yield Span(position, found.end, found.terminal)
        stray = position = found.end
    if stray < position:
        yield Span(stray, position, -1)


def longest(session: Session, tried: int, position: int) -> Lexeme | None:
    try:
        while (found := session.scanner.longest(tried, position, 0, 0)) is None:
            session.sub_parse()
    except Mismatch:
        return None
    return found[0] if found else None
