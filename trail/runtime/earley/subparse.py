"""Terminals that are matched by parsing (Pyramid Grammars): each at most once at each position.

A sub-parse that wants another is suspended, so their nesting takes no Python stack, and they share
one chart, each on top of the one that wanted it.
"""

from __future__ import annotations

from collections.abc import Generator
from contextlib import nullcontext
from typing import TYPE_CHECKING

from trail.lowering.core import FirstOf, Insist, SubParse, Unless
from trail.runtime.earley.chart import Chart
from trail.runtime.earley.chart_cells import SEED
from trail.runtime.earley.derivation import Deriver, Reading, push_lexeme
from trail.runtime.earley.recognizer import FINISHED, WANTING, Earley, Site, new_site
from trail.runtime.lexer.scanner import Lexeme, Scanner, Spot
from trail.tables.parser.events import BARE
from trail.tables.peg.instructions import DOUBTFUL, REFUSED

if TYPE_CHECKING:
    from trail.runtime.peg.engine import PegEngine

Task = Generator[None, None, Lexeme | None]

_BETWEEN_NOTES = 15  # characters; all ones, so that `|` rounds up to the same places in every run


class Mismatch(Exception):
    """What the grammar insists on is not there: the parse ends at the scanner's furthest point."""


def resolve(scanner: Scanner, chart: Chart, peg: PegEngine | None) -> None:
    """Do the sub-parse that the scanner wants, and all that it needs."""
    with scanner.hanging.paused() if scanner.hanging else nullcontext():
        _resolve(scanner, chart, peg)


def _resolve(scanner: Scanner, chart: Chart, peg: PegEngine | None) -> None:
    tasks: list[tuple[Spot, Task, tuple[int, int, int]]] = []
    while tasks or scanner.wanted is not None:
        if scanner.wanted is not None:
            outside = scanner.furthest, scanner.furthest_expected, scanner.furthest_injected
            tasks.append((scanner.wanted, _match(scanner, chart, peg, scanner.wanted), outside))
            scanner.wanted, scanner.furthest = None, -1
        spot, task, outside = tasks[-1]
        try:
            next(task)
        except StopIteration as stop:
            tasks.pop()
            known = scanner.terminals[spot[0]]
            # A failure inside a named terminal or a lookahead is no reading's furthest point,
            # unless that is why an `&a` fails.
            shows = known.synthetic and (
                not isinstance(known.matcher, Unless)
                or (stop.value is None and _confirmed(scanner, spot[0]) is not None)
            )
            furthest = scanner.furthest if shows else -1
            scanner.sub_parses[spot] = (
                stop.value,
                furthest,
                scanner.furthest_expected if shows else 0,
            )
            scanner.furthest, scanner.furthest_expected, scanner.furthest_injected = outside


def _confirmed(scanner: Scanner, terminal: int) -> int | None:
    """The terminal of `a`, if this is that of `&a`."""
    for _ in range(2):
        matcher = scanner.terminals[terminal].matcher
        if not isinstance(matcher, Unless):
            return None
        terminal = scanner.tables.labels.terminal_ids[matcher.terminal]
    return terminal


def _match(scanner: Scanner, chart: Chart, peg: PegEngine | None, spot: Spot) -> Task:
    """The PEG machine does what it can, and Earley the rest."""
    outcome, lexeme = (yield from peg.match(spot)) if peg else (DOUBTFUL, None)
    if outcome == REFUSED:
        raise Mismatch
    if outcome == DOUBTFUL:
        lexeme = yield from _match_in_general(scanner, chart, spot)
    reserving = lexeme and scanner.terminals[lexeme.terminal].reserved
    if (
        lexeme
        and reserving
        and scanner.lexicon.reserves(spot[0], scanner.text[spot[1] : lexeme.end])
    ):
        return None
    return lexeme


def _match_in_general(scanner: Scanner, chart: Chart, spot: Spot) -> Task:
    terminal, position, depth, last = spot
    known, ids = scanner.terminals[terminal], scanner.tables.labels.terminal_ids
    inner: Reading | None = None
    match known.matcher:
        case SubParse(rule):
            site, number = new_site(position, depth, last), scanner.tables.labels.rule_ids[rule]
            inner = yield from _parse(scanner, chart, number, site, not known.synthetic)
        case Unless(key):
            inner = None if (yield from _lexeme_of(scanner, ids[key], spot)) else []
            if inner is None and (confirmed := _confirmed(scanner, terminal)) is not None:
                scanner.furthest = -1
                yield from _selected(scanner, confirmed, spot)
        case FirstOf(keys):
            for key in keys:
                if found := (yield from _lexeme_of(scanner, ids[key], spot)):
                    inner = _just(scanner, found)
                    break
        case Insist(key):
            if found := (yield from _lexeme_of(scanner, ids[key], spot)):
                inner = _just(scanner, found)
            elif not (yield from _gap_at(scanner, spot)):
                raise Mismatch
    if inner is None:
        return None

    lexeme = scanner.lexeme(terminal, position, position, depth, last)
    for part in reversed(inner):
        if isinstance(part, Lexeme) and (part.end > part.start or part.last != last):
            lexeme.end, lexeme.resume, lexeme.last = part.end, part.resume, part.last
            lexeme.depth = part.depth if known.synthetic else lexeme.depth
            break
    looks_ahead = known.synthetic and not known.visible and lexeme.end == position
    if looks_ahead or not known.atomic:
        lexeme.inner = len(scanner.readings)
        scanner.readings.append([] if known.atomic else inner)  # a lookahead leaves nothing
    return lexeme


def _parse(
    scanner: Scanner, chart: Chart, rule: int, site: Site, named: bool
) -> Generator[None, None, Reading | None]:
    """A `named` terminal notes its stack now and then, so as never to fail the same way twice: an
    unclosed comment would be read to the end once for each that opens inside it."""
    labels = scanner.tables.labels
    top, sets = chart.top, len(chart.predictions)
    earley = Earley(scanner, chart, site, True)
    earley.seed(labels.entrance[rule], chart.new_set(0, labels.root), SEED, 0)
    if named:
        earley.hand_back_after = site.position | _BETWEEN_NOTES
    passed: list[tuple[tuple[int, ...], int]] = []
    while (outcome := earley.advance()) != FINISHED:
        if outcome == WANTING:
            yield
            continue
        site = earley.latest
        stack = (site.position, site.depth, site.last, *(label for _, label in earley.spine))
        if stack in scanner.dead_ends:
            break
        passed.append((stack, earley.accepted))
        # A deep stack takes long to note, so that is done less often.
        earley.go_on(site.position + len(stack) // _BETWEEN_NOTES * _BETWEEN_NOTES | _BETWEEN_NOTES)
    if passed:
        scanner.dead_ends.update(stack for stack, accepted in passed if accepted == earley.accepted)
    reading = Deriver(earley).derive([(earley.accepted, 0)]) if earley.accepted else None
    chart.release(top, sets)
    return reading


def _selected(scanner: Scanner, terminal: int, spot: Spot) -> Generator[None, None, list[Lexeme]]:
    _, position, depth, last = spot
    while (found := scanner.select(1 << terminal, position, depth, last, None, False)) is None:
        yield
    return found


def _lexeme_of(scanner: Scanner, terminal: int, spot: Spot) -> Task:
    found = yield from _selected(scanner, terminal, spot)
    own = [lexeme for lexeme in found if lexeme.terminal == terminal]
    return max(own, key=lambda lexeme: lexeme.end, default=None)


def _gap_at(scanner: Scanner, spot: Spot) -> Generator[None, None, bool]:
    """Whether the terminal will be tried again, after ignored text."""
    terminal, position, depth, last = spot
    while (
        found := scanner.longest(scanner.lexicon.skips[terminal], position, depth, last)
    ) is None:
        yield
    return bool(found)


def _just(scanner: Scanner, lexeme: Lexeme) -> Reading:
    backwards: Reading = []
    push_lexeme(backwards, scanner.tables.steps, BARE, lexeme)
    return backwards[::-1]
