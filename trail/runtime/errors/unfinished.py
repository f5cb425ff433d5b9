"""Finds a string or a comment that begins before an error, or at it, and never ends."""

from __future__ import annotations

from typing import NamedTuple

from trail.runtime.errors.patches import Site
from trail.runtime.errors.survey import Survey, longest
from trail.runtime.lexer.queue_cells import COLUMN, STOP
from trail.support.bits import members
from trail.tables.lexer.dfa import Dfa
from trail.tables.lexer.matches import DEAD

_CHARACTERS_PER_UNIT = 4  # of work


class Unfinished(NamedTuple):
    terminal: int  # -1 if it is a classic lexer's rule that makes no token
    known: str
    ignored: bool
    site: Site
    stop: int  # where it turned out not to match


def unfinished_token(survey: Survey) -> Unfinished | None:
    """Shorter tokens may have been read in its place, as `/` and `*` are for `/*`."""
    scanner = survey.scanner
    if scanner.tables.classic_dfa:
        return _of_classic_lexer(survey)
    lexicon = scanner.lexicon
    for site, read_to in zip(survey.sites, [*survey.stops, -1], strict=False):
        if (site.queued and not survey.trials.patches.prelexed) or site.start == scanner.size:
            continue
        tried = lexicon.tried[site.expected] & ~lexicon.synthetic
        row, stop = _run(
            survey, scanner.tables.matches, scanner.tables.matches.starts[tried], site.start
        )
        if read_to < 0:
            other = longest(survey.trials.session, survey.loose, site.start)
            read_to = other.end if other else site.start
        if stop <= read_to or not _accounts_for(survey, site, stop):
            continue
        for terminal in members(lexicon.fronts.running(scanner.tables.matches.keys[row]) & tried):
            known = scanner.terminals[terminal]
            if not (known.literal or known.kind in ("line break", "line continuation")):
                found = longest(survey.trials.session, 1 << terminal, site.start)
                if found is None or found.end < stop:
                    return Unfinished(terminal, known.kind, known.ignored, site, stop)
    return None


def _of_classic_lexer(survey: Survey) -> Unfinished | None:
    """Its mode at a token is not kept. So where there are several, only text that is no token is
    looked at, and as if the mode were the first."""
    scanner, tables = survey.scanner, survey.scanner.tables
    dfa, lexer = tables.classic_dfa, tables.core.lexer
    assert dfa is not None
    assert lexer is not None
    has_modes = any(rule.switches for rule in lexer.rules)
    for site in survey.sites:
        column, read_to = (scanner.queue.cells[site.queued + each] for each in (COLUMN, STOP))
        if column and has_modes:
            continue
        row, stop = _run(survey, dfa, dfa.start, site.start)
        if stop > read_to - (not column) and _accounts_for(survey, site, stop):
            rule = lexer.rules[dfa.keys[row][0][0]]
            terminal = tables.labels.terminal_ids.get(rule.terminal, -1)
            if rule.ignored or not scanner.terminals[terminal].literal:
                return Unfinished(
                    -1 if rule.ignored else terminal, rule.name, rule.ignored, site, stop
                )
    return None


def _accounts_for(survey: Survey, site: Site, stop: int) -> bool:
    """Whether a token that fails at `stop` is likely to be what the error is about."""
    ends_line = survey.scanner.text[stop : stop + 1] in "\r\n"
    return site.start >= survey.position or (ends_line and stop > survey.position)


def _run(survey: Survey, dfa: Dfa, row: int, start: int) -> tuple[int, int]:
    """The state and the position at which the automaton fails; `start` if a token ends there."""
    scanner, position = survey.scanner, start
    arena, codes, text = scanner.arena, scanner.matcher.codes, scanner.text
    while True:
        code = codes[position]
        onward = arena.cells[row + code] or dfa.move(row, code, text[position : position + 1])
        if onward < 0:
            break
        row, position = onward, position + 1
    survey.trials.spent += (position - start) // _CHARACTERS_PER_UNIT
    return row, start if arena.cells[row] or onward != DEAD else position
