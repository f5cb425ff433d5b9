"""The search for a patch at one error: the cheapest that lets the parse run furthest.

After Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR Parsers" (2020). Their
repairs start at the error; these may also start some tokens before it, or where the indentation
points. Single edits are tried from the likeliest on, and one that reaches the end of the text ends
the search. Failing those, text is skipped and open rules are closed until something can go on.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import islice

from trail.runtime.errors.brackets import Bracket, Brackets
from trail.runtime.errors.knowledge import Knowledge
from trail.runtime.errors.patches import Patch, Site
from trail.runtime.errors.spans import among, token_spans
from trail.runtime.errors.survey import Span, Survey
from trail.runtime.errors.trials import AT_FIRST, PER_CHARACTER, reach_of
from trail.runtime.errors.unfinished import Unfinished
from trail.runtime.lexer.queue_cells import LEVEL, NEXT, OUTER, RESUME, START, WIDTH
from trail.support.bits import bits
from trail.tables.nfa.labels import END

_MOST_WORK = 50_000  # on the single edits at one error
_LEAST_WORK = 600
_RESERVE = 2 * AT_FIRST // 3  # with less credit, a search is as short as can be
_TOKENS_TO_PASS = 3  # for a patch to count as a repair
_TOKENS_TO_CONVINCE = 6
_SITES_IN_FULL = 6  # further back, only brackets and keywords are put in
_LONGEST_CLOSER = 5  # tokens
_MOST_CLOSED = 12  # tokens put in at once
_MOST_CLOSED_AT_END = 100
_NEAR_ENOUGH = 0.74  # for one word to be a slip for another, by difflib's ratio
_LINE = re.compile(r"[\r\n]+([ \t\f]*)(?=[^ \t\f\r\n])")
_BREAK = re.compile(r"[\r\n]")


class Search:
    def __init__(
        self,
        survey: Survey,
        knowledge: Knowledge,
        brackets: Brackets,
        unfinished: Unfinished | None,
    ) -> None:
        self.survey = survey
        self.trials = survey.trials
        self.scanner = survey.scanner
        self.knowledge = knowledge
        self.roles = knowledge.roles
        self.brackets = brackets
        self.unfinished = unfinished
        self.site = survey.sites[-1]  # of the error
        self._upcoming = survey.following(self.site)
        self._tokens: list[Span] = []
        self.best: Patch | None = None
        self.reach = survey.reach  # with the best patch
        self._steps = 0  # of the trace, with the best patch
        self.closer: int | None = None  # of a bracket that it opens
        self.slips: set[Patch] = set()  # the patches that respell a token

    def token(self, index: int) -> Span:
        """Counted from the error's; past the end of the text, END."""
        self._tokens += islice(self._upcoming, max(0, index + 1 - len(self._tokens)))
        return self._tokens[min(index, len(self._tokens) - 1)]

    @property
    def is_convincing(self) -> bool:
        return self.reach > reach_of(self.token(_TOKENS_TO_CONVINCE).start)

    @property
    def fails_at_end(self) -> bool:
        """If so, the best patch has more likely left something open than met another error."""
        return reach_of(self.scanner.size - 1) < self.reach < self.trials.accepted

    def culprit(self) -> Bracket | None:
        """The opener that the best patch closes, if that is what it does."""
        patch = self.best
        if patch is None or not patch.inserted or not self.is_convincing:
            return None
        opener = self.brackets.open_at(patch.site.position)
        closes = opener and self.roles.texts[patch.inserted[0]] in self.brackets.closers(opener)
        return opener if closes else None

    def _is_further(self, reach: int) -> bool:
        """Than with the best patch. To take all the rest for a string's text is not."""
        swallows = reach_of(self.scanner.size - 1) < reach < self.trials.accepted
        return reach > self.reach and not (swallows and self.trials.trace.count < self._steps)

    def _take(self, patch: Patch, reach: int, closer: int | None) -> None:
        self.best, self.reach, self.closer = patch, reach, closer
        self._steps = self.trials.trace.count

    def _passes(self, reach: int, skipped: int) -> bool:
        """Whether the parse has taken enough tokens after so many skipped ones. A second error
        is likelier on another line, so there the first token is enough."""
        first = self.token(skipped)
        for index in range(skipped + 1, skipped + _TOKENS_TO_PASS):
            token = self.token(index)
            crossed = _BREAK.search(self.scanner.text, first.start, token.start)
            if crossed and reach > reach_of(token.start):
                return True
        return reach > reach_of(self.token(skipped + _TOKENS_TO_PASS - 1).start)

    def try_single_edits(self) -> None:
        trials = self.trials
        spare = (trials.credit(self.survey.position) - _RESERVE) // 8
        limit = trials.spent + max(_LEAST_WORK, min(_MOST_WORK, spare))
        for patch in self._single_edits():
            reach = trials.run(patch)
            skipped = int(patch.stop > self.site.start)
            if self._is_further(reach) and (patch.lines or self._passes(reach, skipped)):
                # A bracket that is left open only puts off the error, and in a layout for long.
                closer = self._closer_of(patch) if self._opens(patch) else None
                if closer != -1 or reach == trials.accepted:
                    self._take(patch, reach, closer)
                    if reach == trials.accepted or spare < _LEAST_WORK:
                        return
            if trials.spent > limit:
                return

    def _opens(self, patch: Patch) -> bool:
        """Whether there is one more open bracket with this patch than without."""
        roles = self.roles
        dropped = self.scanner.text[patch.site.start : patch.stop] if patch.skips else ""
        if dropped in roles.openers and patch.site is self.site:
            dropped = ""  # it closed nothing
        return sum(roles.nesting(roles.texts[n]) for n in patch.inserted) > roles.nesting(dropped)

    def _closer_of(self, patch: Patch) -> int:
        """Where the trial that has just run closed the bracket that the patch left open; or -1."""
        text, depth = self.scanner.text, 1
        starts, ends = token_spans(self.trials.trace, patch.end)
        self.trials.spent += len(starts) // 8
        for index in among(text, starts, ends, self.roles.brackets):
            depth += self.roles.nesting(text[starts[index] : ends[index]])
            if not depth:
                return starts[index]
        return -1

    def _single_edits(self) -> Iterator[Patch]:
        if self.unfinished:
            return
        sites = self.survey.sites
        if self.is_misindented:
            yield from self._reindentations()
        nearest = [
            (site, self._dropping(index)) for index, site in reversed(list(enumerate(sites)))
        ]
        yield from self._respellings(nearest)
        yield from self._by_indentation()
        for distance in range(len(nearest) + 2):
            if distance < len(nearest):
                site, deletion = nearest[distance]
                terminals = self._insertions(site, distance)
                sure = sum(map(self.roles.is_punctuation, terminals))
                if deletion and self.scanner.text[site.start : deletion.stop].isspace():
                    sure = len(terminals)  # to join two lines is the last resort
                yield from (Patch(site, (each,)) for each in terminals[:sure])
                yield from [deletion] if deletion else []
                yield from (Patch(site, (each,)) for each in terminals[sure:])
            # To replace a token is to make two edits, so it comes later.
            if distance >= 2 and (deletion := nearest[distance - 2][1]):
                for terminal in self._insertions(deletion.site, distance - 2):
                    yield deletion._replace(inserted=(terminal,))
        # A closer may be several tokens, as `</a>` is.
        for index, (_, last) in enumerate(nearest[1:_SITES_IN_FULL], 1):
            for _, first in nearest[index + 1 : index + _LONGEST_CLOSER]:
                if last is None or first is None:
                    break
                yield last._replace(site=first.site)

    def _insertions(self, site: Site, distance: int) -> list[int]:
        roles = self.roles
        terminals = roles.insertions[site.expected]
        if distance > 1 and self.survey.position == self.scanner.size:
            return [each for each in terminals if roles.texts[each] in roles.openers]
        if distance < _SITES_IN_FULL:
            return terminals
        starts_line = self._starts_line(site)
        return [
            each
            for each in terminals
            if roles.texts[each] in roles.brackets or (starts_line and roles.texts[each].isalpha())
        ]

    def _starts_line(self, site: Site) -> bool:
        before = self.scanner.text[max(0, site.start - 80) : site.start].rstrip(" \t")
        return not before or before[-1] in "\r\n"

    def _dropping(self, index: int) -> Patch | None:
        """The patch that skips the token at this site, if it can be skipped."""
        sites, prelexed = self.survey.sites, self.trials.patches.prelexed
        site = sites[index]
        if site.queued and not prelexed:
            return None
        if self.survey.position == self.scanner.size:
            return None  # a text that just stops too soon is more likely half written than wrong
        if site is self.site:
            token = self.token(0)
            return None if token.terminal == END else Patch(site, (), token.stop, token.onward)
        if self.scanner.text[site.start : self.survey.stops[index]].isspace() and self.roles.layout:
            return None
        return Patch(site, (), self.survey.stops[index], sites[index + 1].queued * prelexed)

    def _respellings(self, nearest: list[tuple[Site, Patch | None]]) -> Iterator[Patch]:
        """A keyword for a word that is nearly it, or `==` for `=`."""
        texts = self.roles.texts
        for distance, (site, deletion) in enumerate(nearest):
            if deletion is None or not (distance < 3 or self._starts_line(site)):
                continue
            written = self.scanner.text[site.start : deletion.stop]
            is_word = written.isidentifier() and len(written) > 1
            if not (is_word or (written == "=" and not distance)):
                continue
            matcher = SequenceMatcher(b=written.lower())
            alike = []
            for terminal in self.scanner.lexicon.real(site.expected):
                text = texts[terminal].lower()
                if texts[terminal] != written and abs(len(text) - len(written)) <= 2:
                    matcher.set_seq1(text)
                    swapped = len(text) > 2 and sorted(text) == sorted(written.lower())
                    if swapped or text == 2 * written:
                        alike.append((-0.9, terminal))
                    elif matcher.quick_ratio() >= _NEAR_ENOUGH <= matcher.ratio():
                        alike.append((-matcher.ratio(), terminal))
            for _, terminal in sorted(alike):
                self.slips.add(patch := deletion._replace(inserted=(terminal,)))
                yield patch

    def _by_indentation(self) -> Iterator[Patch]:
        for clue in self.brackets.clues(self.site):
            site = self.survey.site_before(clue.token)
            if site is None:
                continue
            if not clue.text:
                stop = self.survey.ends[clue.token]
                yield Patch(
                    site, (), stop, site.queued and self.scanner.queue.cells[site.queued + NEXT]
                )
            for terminal, text in enumerate(self.roles.texts):
                if clue.text and text == clue.text:
                    yield Patch(site, (terminal,))

    @property
    def is_misindented(self) -> bool:
        return bool(self.site.queued) and self.trials.patches.is_misindented(self.site.queued)

    def _margin(self) -> str:
        """The white space before a misindented line."""
        text = self.scanner.text
        begin = first = self.scanner.queue.cells[self.site.queued + RESUME]
        while begin and text[begin - 1] in " \t\f":
            begin -= 1
        return text[begin:first]

    def _blocks_around(self, width: int) -> list[int]:
        """The open blocks that are just deeper than this, if any, and just not."""
        cells, record = self.scanner.queue.cells, self.site.queued
        level = cells[record + LEVEL]
        levels = [cells[level + OUTER] if level == record else level]
        while levels[-1] and cells[levels[-1] + WIDTH] > width:
            levels.append(cells[levels[-1] + OUTER])
        return levels[-2:]

    def block_fallen_out_of(self) -> int:
        """Where the block begins that a misindented line is a little to the left of; or -1."""
        if not self.is_misindented:
            return -1
        inner, *outer = self._blocks_around(len(self._margin().expandtabs(self._tab_size)))
        return self.scanner.queue.cells[inner + START] if outer else -1

    @property
    def _tab_size(self) -> int:
        layout = self.scanner.tables.core.layout
        return layout.tab_size if layout else 0

    def _reindentations(self) -> Iterator[Patch]:
        """The line, with those after it that are indented alike or else alone, in an open block."""
        text, cells, record = self.scanner.text, self.scanner.queue.cells, self.site.queued
        first = cells[record + RESUME]
        margin = self._margin()
        run = [first]
        for line in _LINE.finditer(text, first):
            if line[1] == margin:
                run.append(line.end())
            elif not line[1].startswith(margin):
                break
            self.trials.spent += 1
        own = len(margin.expandtabs(self._tab_size))
        widths = [cells[level + WIDTH] for level in self._blocks_around(own)]
        nearest = sorted(widths, key=lambda width: abs(width - own))
        for lines in dict.fromkeys([tuple(run), (first,)]):
            for width in nearest:
                yield Patch(self.site, lines=lines, width=width)

    def skip_and_close(self) -> None:
        """Try to skip more and more tokens, each time with the open rules closed as far as it takes
        for the next token to be expected. A single edit that passes is given up only for a patch
        that skips next to nothing."""
        trials, site, skipped = self.trials, self.site, 0
        if self.unfinished:
            site, own = self.unfinished.site, self.unfinished.terminal
            stop, onward = self._skip_to(site, self.end_of(self.unfinished))
            fits = not self.unfinished.ignored and own in self.scanner.lexicon.real(site.expected)
            closings = self._closings(site, (own,) if fits else ())
        else:
            closings, stop, onward = self._closings(site, ()), -1, 0
        anchors = bits(n for _, expected in closings for n in self.scanner.lexicon.real(expected))
        can_skip = trials.patches.prelexed or not site.queued
        last = -1 if self.best is None else _MOST_CLOSED if self.fails_at_end else 2
        while True:
            token = self.token(skipped)
            if token.terminal == END and len(closings) > _MOST_CLOSED:
                closings = (
                    self._closings(site, closings[-1][0], _MOST_CLOSED_AT_END)[::-1][:4] + closings
                )
            starting = self._terminals_at(token, anchors) if can_skip else -1
            for inserted, expected in closings:
                if not (inserted or stop >= 0 or onward):
                    continue
                if starting == -1 or starting & bits(self.scanner.lexicon.real(expected)):
                    patch = Patch(site, inserted, stop, onward)
                    reach = trials.run(patch)
                    if self._is_further(reach) and (not can_skip or self._passes(reach, skipped)):
                        last = skipped + _TOKENS_TO_PASS if self.best is None else last
                        self._take(patch, reach, None)
                        if reach == trials.accepted:
                            return
            if token.terminal == END or skipped == last or not can_skip:
                return
            if self.best is not None and reach_of(token.stop) >= self.reach:
                return
            stop, onward, skipped = token.stop, token.onward, skipped + 1
            if (debt := -trials.credit(stop)) > 0:
                if self.best is not None:
                    return
                stop, onward = self._leap(site, stop + (debt + _MOST_WORK // 10) // PER_CHARACTER)
                skipped = 0

    def _restart(self, site: Site, position: int) -> None:
        self._upcoming, self._tokens = self.survey.following(site, position), []

    def _leap(self, site: Site, position: int) -> tuple[int, int]:
        """Skip as much text as pays for the work so far, up to the end of a line if one is near."""
        text = self.scanner.text
        line_end = _BREAK.search(text, position, position + 200)
        return self._skip_to(site, line_end.start() if line_end else min(position, len(text)))

    def _skip_to(self, site: Site, position: int) -> tuple[int, int]:
        """Count tokens from this position on. Gives the `stop` and `onward` of a patch up to it."""
        if not self.trials.patches.prelexed:
            self._restart(site, position)
            return position, 0
        stop, onward = -1, 0
        for token in self.survey.following(site):
            if token.terminal == END or (token.start >= position and onward):
                break
            stop, onward = token.stop, token.onward
        self._restart(site._replace(queued=onward), -1)
        return max(stop, min(position, token.start)), onward

    def end_of(self, unfinished: Unfinished) -> int:
        """A string that goes wrong in the middle, as at a bad escape, ends at its next quote."""
        text, start, stop = self.scanner.text, unfinished.site.start, unfinished.stop
        line_end = _BREAK.search(text, stop)
        quote = re.search(r"['\"`]", text[start : min(stop, start + 4)])
        closing = text.find(quote[0], stop, line_end.start() if line_end else None) if quote else -1
        return closing + 1 if closing >= 0 else stop

    def _terminals_at(self, token: Span, anchors: int) -> int:
        """Those of the anchors that the token may be; -1 if only a trial can tell."""
        scanner = self.scanner
        if token.terminal == END:
            return -1
        if self.trials.patches.prelexed:
            return (
                -1 if scanner.lexicon.synthetic else (token.terminal >= 0) << max(token.terminal, 0)
            )
        if token.terminal == scanner.line_break:
            return 1 << self.roles.newline
        found, hopeful = scanner.matcher.find(anchors, token.start)
        return bits(terminal for terminal, end in found if end >= token.stop) | bits(hopeful)

    def _closings(
        self, site: Site, inserted: tuple[int, ...], most: int = _MOST_CLOSED
    ) -> list[tuple[tuple[int, ...], int]]:
        """More and more tokens that close the rules open at a site, each with what is expected
        after them. It ends where the text could, or a block of a layout."""
        roles, trials = self.roles, self.trials
        expected = trials.expected_after(site, inserted) if inserted else site.expected
        closings = [(inserted, expected)]
        taken: set[tuple[int, int]] = set()  # so as not to go round in a loop
        outermost = bits({*roles.endings, roles.dedent} - {-1})
        while len(closings) <= most:
            if expected & outermost and inserted.count(roles.indent) <= inserted.count(
                roles.dedent
            ):
                break
            trials.expected_after(site, inserted)
            options = self.knowledge.closing.options(trials.trace, expected)
            for terminal in options[:4]:
                if (expected, terminal) in taken:
                    continue
                after = trials.expected_after(site, (*inserted, terminal))
                if after and (
                    roles.indent < 0 or after != 1 << roles.indent or len(set(options)) == 1
                ):
                    break
            else:
                break
            if roles.texts[terminal] in roles.openers:
                taken.clear()
            else:
                taken.add((expected, terminal))
            inserted, expected = (*inserted, terminal), after
            closings.append((inserted, expected))
        return closings
