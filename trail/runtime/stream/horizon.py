"""How much of a parse stands, whatever text follows the end of what was parsed."""

from __future__ import annotations

from trail.runtime.habits import Habits
from trail.runtime.session import Session
from trail.tables.parser.steps import PUSH, SOURCE

# Threads that run side by side are told apart within a few tokens, or else by the fallback.
_MOST_STEPS = 256


def lexed_for_good(session: Session) -> int:
    """The tokens that start before this position were chosen with no look at the end."""
    scanner = session.scanner
    position = scanner.matcher.unfinished
    for (_, start, _, _), (_, furthest, _) in scanner.sub_parses.items():
        if furthest >= scanner.matcher.unfinished:
            position = min(position, start)
    return position


def may_mend(session: Session) -> bool:
    """Whether more text could undo the syntax error at which the parse stopped."""
    scanner = session.scanner
    if not session.tables.classic_dfa:  # the fast automaton keeps no note of how far it got
        scanner.matcher.find(scanner.lexicon.tried[scanner.furthest_expected], scanner.furthest)
    return scanner.furthest >= lexed_for_good(session)


def rewind(session: Session, habits: Habits) -> int:
    """Undo all of the trace that is in doubt. Gives the end of the last token that is left."""
    trace, tables, text = session.trace, session.tables, session.scanner.text
    doubtful = lexed_for_good(session)
    while True:
        trace.undo_to(trace.lexing_count())
        if not trace.count:
            break
        if trace.after_segment(trace.count):
            if trace.segments[-1].stop < doubtful:
                break
        elif (trace.end <= doubtful and trace.end < len(text)) or (
            trace.cells[trace.count - 2] <= doubtful and _is_whole(session, habits)
        ):
            break
        trace.undo()
    for _ in range(_MOST_STEPS):
        if not trace.count or len(tables.steps.states[trace.state].selection.threads) == 1:
            break
        trace.undo()
    return trace.end


def _is_whole(session: Session, habits: Habits) -> bool:
    """Whether the last token ends the text, and yet nothing longer can take its place."""
    trace, text = session.trace, session.scanner.text
    start = trace.cells[trace.count - 2]
    # A CR is left for its LF, so that the lines of the next window are counted right.
    if not start < trace.end == len(text) or text.endswith("\r"):
        return False
    # The state before the token is the source of the first step that was taken for it.
    cells, first = trace.arena.cells, trace.count - 3
    step = trace.cells[first + 2]
    while first and not trace.after_segment(first) and cells[trace.cells[first - 1]] > PUSH:
        first -= 1
        step = trace.cells[first]
    expected = session.tables.steps.states[cells[step + SOURCE]].expected
    return not habits.can_grow(text[start:], expected)
