"""Earley's algorithm with local lexing (Obua, Scott and Fleuriot 2017; Obua 2021).

A *site* is a position at which some reading wants its next token. Sites are taken from left to
right. The sets that reach one, directly or over ignored text, are its *sources*; their expectations
together decide what is lexed there. An ignored lexeme carries a source on as it is, so the ways to
cut up ignored text add no readings.
"""

from __future__ import annotations

from collections.abc import Callable

from trail.lowering.core import Standing
from trail.runtime.earley.chart import Chart
from trail.runtime.earley.chart_cells import ORIGIN, PAST, PENDING, POSITION, RETURNING
from trail.runtime.lexer.scanner import Lexeme, Scanner, new_lexeme
from trail.runtime.trace.guesses import Guesses
from trail.tables.nfa.labels import END

# Why `advance` has stopped.
FINISHED = 0  # no site is left; `accepted` is the root's item, or 0
WANTING = 1  # the scanner wants a sub-parse
ALONE = 2  # one reading is left, and `spine` is its stack
BLOCKED = 3  # a caller cannot be loaded: several threads wait there
CROWDED = 4  # it has run for long: time to see if there is a quicker way

Cut = tuple[Standing, ...]


class Source:
    """`allowed` is the terminals that may stand after the ignored text since the set, and `cut`
    the best way to cut that text up, as far as there was a choice."""

    set: int
    allowed: int
    cut: Cut
    also: int  # more terminals to lex for, though the set has no use for them


class Site:
    position: int
    depth: int
    last: int
    arrivals: list[tuple[int, int, int]]  # source set, terminal, token
    sources: list[Source]
    own: Source | None  # the set after the tokens that end here
    after_empties: Source | None
    empties: list[Lexeme] | None


def new_source(earley_set: int, allowed: int, cut: Cut, also: int) -> Source:
    source = Source.__new__(Source)
    source.set, source.allowed, source.cut, source.also = earley_set, allowed, cut, also
    return source


def new_site(position: int, depth: int, last: int) -> Site:
    site = Site.__new__(Site)
    site.position, site.depth, site.last = position, depth, last
    site.arrivals, site.sources = [], []
    site.own = site.after_empties = site.empties = None
    return site


class Earley:
    def __init__(self, scanner: Scanner, chart: Chart, site: Site, sub_parse: bool) -> None:
        """A `sub_parse` may end anywhere, and starts with no ignored text."""
        self.scanner = scanner
        self.chart = chart
        self.after = scanner.lexicon.after
        self.sub_parse = sub_parse
        self.first_site = site
        self.site: Site | None = site
        self.ahead: list[Site] = []
        self.tokens: list[tuple[Lexeme, Cut, int]] = []  # and where the token before ended
        self.empty_tokens: dict[tuple[int, int], int] = {}  # at the site, by set and terminal
        self.forked = False  # whether readings may differ in their tokens
        self.took_empties = False
        self.guesses: Guesses | None = None  # if just the first reading is wanted
        self.must_guess = False  # at the first token
        self.accepted = 0
        self.latest = site  # of those that tokens lead to
        self.spine: list[tuple[int, int]] = []
        self.hand_back_after = -1  # the position past which to look for ALONE; -1 for never
        self.crowded_from = -1  # the count of tokens at which to say CROWDED; -1 for never
        self.follow_set: dict[
            int, int
        ] = {}  # the terminals that can follow each virtual set's goal
        self.load_caller: Callable[[int], bool] | None = None

    def seed(self, label: int, level: int, previous: int, also: int) -> None:
        """Start from the one item at this label, whose origin is the virtual set `level`."""
        site, chart = self.first_site, self.chart
        chart.open(chart.new_set(site.position, 0))
        chart.add(label, level, previous, PAST)
        self._close(site).also = also

    def advance(self) -> int:
        while True:
            site = self.site
            if site is None:
                if not self.ahead:
                    return FINISHED
                site = self.site = self.ahead.pop()
                outcome = self._arrive(site) if site.arrivals else FINISHED
                if outcome != FINISHED:
                    return outcome
            lexemes = self._lex(site)
            if lexemes is None:
                return WANTING if self.scanner.wanted is not None else BLOCKED
            if len(lexemes) > 1 and self._may_guess(site):
                assert self.guesses is not None
                lexemes = self.guesses.best(lexemes, site.last)
            if not self._send(site, lexemes):
                return BLOCKED
            self.site = None

    def go_on(self, hand_back_after: int) -> None:
        """Get ready to advance again, after ALONE or CROWDED."""
        self.hand_back_after = hand_back_after
        self._close(self.latest)

    def _may_guess(self, site: Site) -> bool:
        if self.guesses is None or self.forked:
            return False
        return (self.must_guess and not self.tokens) or self.guesses.allowed(site.position)

    def _arrive(self, site: Site) -> int:
        """Scan the tokens that end here. Gives ALONE or CROWDED to stop, and else FINISHED."""
        chart = self.chart
        chart.reach(site.position)
        chart.open(chart.new_set(site.position, 0))
        for earley_set, terminal, token in site.arrivals:
            chart.advance(earley_set, terminal, ~token)
        self.latest = site
        one_item = not chart.cells[chart.pending + PENDING]
        in_step = chart.pending != 0 and not self.ahead and not site.sources
        # A reading at another depth of brackets may have been accepted at this very position.
        rivalled = self.accepted != 0 and not self.sub_parse
        if in_step and not rivalled:
            may_stop = one_item and 0 <= self.hand_back_after < site.position
            spine = chart.spine(chart.pending, False) if may_stop else None
            if spine is not None:
                self.spine = spine
                return ALONE
            if 0 <= self.crowded_from <= len(self.tokens):
                return CROWDED
        self._close(site)
        return FINISHED

    def _close(self, site: Site) -> Source:
        self.chart.close()
        site.own = new_source(self.chart.current, -1, (), 0)
        site.sources.append(site.own)
        return site.own

    def _expected(self, source: Source) -> int:
        chart = self.chart
        expected = chart.prediction(source.set).expected
        returning = chart.cells[source.set + RETURNING]
        if returning:
            expected |= self.follow_set[chart.cells[returning + ORIGIN]]
        return expected & source.allowed

    def _lex(self, site: Site) -> list[Lexeme] | None:
        """Select the site's lexemes, taking the empty ones until they lead to no more."""
        while True:
            expected = 0
            for source in site.sources:
                expected |= self._expected(source) | (source.also & source.allowed)
            may_end = self.sub_parse and bool(expected & 1)
            if may_end:
                expected ^= 1
            lexemes = self.scanner.select(
                expected, site.position, site.depth, site.last, site.empties, may_end
            )
            if lexemes is None:
                return None
            known = site.empties
            for lexeme in lexemes:
                if self._stays(lexeme, site) and not (site.empties and lexeme in site.empties):
                    site.empties = [*(site.empties or ()), lexeme]
            if site.empties is known:
                if may_end:
                    lexemes.append(
                        new_lexeme(END, site.position, site.position, site.depth, site.last)
                    )
                return lexemes
            if not self._take_empties(site):
                return None

    def _fork(self) -> None:
        """A classic lexer gives all readings the same tokens, and predicates rank none."""
        self.forked = self.forked or self.scanner.tables.core.lexer is None

    def _stays(self, lexeme: Lexeme, site: Site) -> bool:
        """A form that took no text leaves the trace where it is, also where a repair skips on."""
        took_nothing = lexeme.inner != 0 and lexeme.start == lexeme.end
        if lexeme.resume != site.position and not took_nothing:
            return False
        return lexeme.last == site.last and lexeme.terminal != END

    def _take_empties(self, site: Site) -> bool:
        """An empty token stands after ignored text, so its set is not carried over any; unless
        it is tight, and then it leads back into the site's own set."""
        chart = self.chart
        self._fork()
        self.took_empties = True
        if site.after_empties is None:
            site.after_empties = new_source(chart.new_set(site.position, 0), 0, (), 0)
            self.empty_tokens = {}
            site.sources.append(site.after_empties)
        sets = site.after_empties.set, (site.own or site.after_empties).set
        top = 0
        while top != chart.top:
            top = chart.top
            for lexeme in site.empties or ():
                for source in site.sources:
                    if self._expected(source) >> lexeme.terminal & 1:
                        if not self._load_callers(source.set, lexeme.terminal):
                            return False
                        self._take_empty(site, source, lexeme, site.after_empties)
            for earley_set in sets:
                chart.revisiting = True
                chart.open(earley_set)
                chart.complete_again(sets[0], sets[1])
                chart.close()
        chart.revisiting = False
        return True

    def _take_empty(self, site: Site, source: Source, lexeme: Lexeme, target: Source) -> None:
        chart, lexicon, terminal = self.chart, self.scanner.lexicon, lexeme.terminal
        key = source.set, terminal
        if key not in self.empty_tokens:
            self.empty_tokens[key] = self._token(lexeme, source)
        if source is site.own and not lexicon.skips[terminal]:
            target = source
        # A lookahead does not stand between a gap and a tight token, as an empty token does.
        target.allowed |= source.allowed if lexicon.synthetic >> terminal & 1 else -1
        chart.revisiting = True
        chart.open(target.set)
        chart.advance(source.set, terminal, ~self.empty_tokens[key])
        chart.close()

    def _load_callers(self, earley_set: int, terminal: int) -> bool:
        chart = self.chart
        while True:
            node = chart.cells[earley_set + RETURNING]
            if not node or not self.follow_set[chart.cells[node + ORIGIN]] >> terminal & 1:
                return True
            assert self.load_caller is not None
            if not self.load_caller(chart.cells[node + ORIGIN]):
                chart.revisiting = False
                return False
            chart.cells[earley_set + RETURNING] = 0
            chart.revisiting = True
            chart.open(earley_set)
            chart.return_to_caller(node)
            chart.close()
            chart.revisiting = False

    def _token(self, lexeme: Lexeme, source: Source) -> int:
        self.tokens.append((lexeme, source.cut, self.chart.cells[source.set + POSITION]))
        return len(self.tokens) - 1

    def _send(self, site: Site, lexemes: list[Lexeme]) -> bool:
        """Pass each lexeme on to the site after it."""
        # Ignored text that every reading has to cross cannot help to rank them.
        choice = len(lexemes) > 1 or len(self.ahead) > 0
        if len(lexemes) > 1:
            self._fork()
        for lexeme in lexemes:
            if lexeme.ignored:
                if not (self.sub_parse and site is self.first_site):
                    self._carry(site, lexeme, choice)
            elif not (self._stays(lexeme, site) or self._deliver(site, lexeme)):
                return False
        return True

    def _deliver(self, site: Site, lexeme: Lexeme) -> bool:
        arrivals = None
        for source in site.sources:
            carried = source is not site.own and source is not site.after_empties
            if lexeme.terminal == END and self.sub_parse and carried:
                continue
            if self._expected(source) >> lexeme.terminal & 1:
                if not self._load_callers(source.set, lexeme.terminal):
                    return False
                if arrivals is None:
                    arrivals = [] if lexeme.terminal == END else self._site_after(lexeme).arrivals
                arrivals.append((source.set, lexeme.terminal, self._token(lexeme, source)))
        if arrivals and lexeme.terminal == END:
            self._accept(site, arrivals)
        return True

    def _accept(self, site: Site, arrivals: list[tuple[int, int, int]]) -> None:
        chart = self.chart
        chart.open(chart.new_set(site.position, 0))
        for earley_set, terminal, token in arrivals:
            chart.advance(earley_set, terminal, ~token)
        self.accepted = chart.take_pending()

    def _carry(self, site: Site, gap: Lexeme, choice: bool) -> None:
        after = self.after[gap.terminal]
        for source in site.sources:
            allowed = source.allowed & after
            if source is site.after_empties or not (self._expected(source) | source.also) & allowed:
                continue
            cut = (*source.cut, self.scanner.standing(gap)) if choice else source.cut
            sources = self._site_after(gap).sources
            for known in sources:
                if known.set == source.set:
                    known.allowed |= allowed
                    known.cut = max(known.cut, cut)
                    break
            else:
                sources.append(new_source(source.set, allowed, cut, source.also))

    def _site_after(self, lexeme: Lexeme) -> Site:
        """`ahead` is kept in descending order, so that the next site is its last."""
        index = len(self.ahead)
        while index:
            site = self.ahead[index - 1]
            if site.position > lexeme.resume or (
                site.position == lexeme.resume and site.last > lexeme.last
            ):
                break
            if (
                site.position == lexeme.resume
                and site.last == lexeme.last
                and site.depth == lexeme.depth
            ):
                return site
            index -= 1
        site = new_site(lexeme.resume, lexeme.depth, lexeme.last)
        self.ahead.insert(index, site)
        return site
