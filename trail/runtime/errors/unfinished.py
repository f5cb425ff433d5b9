"""Finds a string or a comment that begins before an error, or at it, and never ends."""

from __future__ import annotations

from typing import NamedTuple

from trail.runtime.errors.patches import Site
from trail.runtime.errors.survey import Survey, longest
from trail.support.bits import members

_CHARACTERS_PER_UNIT = 4  # of work
_LONGEST_FOLLOWED = 1 << 12  # characters; what has not ended or failed by then is asked no more


class Unfinished(NamedTuple):
    terminal: int  # -1 if it is a classic lexer's rule that makes no token
    known: str
    ignored: bool
    site: Site
    stop: int  # where it turned out not to match


def unfinished_token(survey: Survey) -> Unfinished | None:
    """Shorter tokens may have been read in its place, as `/` and `*` are for `/*`."""
    scanner = survey.scanner
    if survey.trials.patches.prelexed:
        return None
    lexicon = scanner.lexicon
    for site, read_to in zip(survey.sites, [*survey.stops, -1], strict=False):
        if site.queued or site.start == scanner.size:
            continue
        tried = lexicon.tried[site.expected] & ~lexicon.synthetic
        stop, running = _run(survey, tried, site.start)
        if read_to < 0:
            other = longest(survey.trials.session, survey.loose, site.start)
            read_to = other.end if other else site.start
        ends_line = scanner.text[stop : stop + 1] in "\r\n"
        if stop <= read_to or (
            site.start < survey.position and not (ends_line and stop >= survey.position)
        ):
            continue
        for terminal in members(running):
            known = scanner.terminals[terminal]
            if not (known.literal or terminal == scanner.line_break):
                found = longest(survey.trials.session, 1 << terminal, site.start)
                if found is None or found.end < stop:
                    return Unfinished(terminal, known.kind, known.ignored, site, stop)
    return None


def _run(survey: Survey, tried: int, start: int) -> tuple[int, int]:
    """How far some of these terminals could still match from here, and which of them."""
    scanner = survey.scanner
    dfa, arena, codes, text = (
        scanner.tables.matches,
        scanner.arena,
        scanner.matcher.codes,
        scanner.text,
    )
    row, position = dfa.starts[tried], start
    while position < start + _LONGEST_FOLLOWED:
        code = codes[position]
        onward = arena.cells[row + code] or dfa.move(row, code, text[position : position + 1])
        if onward < 0:
            break
        row, position = onward, position + 1
    survey.trials.spent += (position - start) // _CHARACTERS_PER_UNIT
    if position == start or (arena.cells[row] and position < start + _LONGEST_FOLLOWED):
        return start, 0
    running = scanner.lexicon.running(dfa.keys[row]) & tried
    return (position if position < start + _LONGEST_FOLLOWED else scanner.size), running
