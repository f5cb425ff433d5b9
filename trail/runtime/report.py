"""The ParseError for a parse that has failed: where, what was found, and what was expected."""

from __future__ import annotations

from trail.automata.labels import END, END_NAME
from trail.errors import ParseError
from trail.runtime import supply_cells as cell
from trail.runtime.scanner import Scanner
from trail.runtime.session import Session

_MOST_SHOWN = 12  # of the expected terminals
_LONGEST_SHOWN = 40  # characters of what was found


def expected_terminals(scanner: Scanner) -> list[int]:
    return scanner.lexicon.real(scanner.furthest_expected)


def parse_error(session: Session) -> ParseError:
    scanner = session.scanner
    position, expected = scanner.furthest, expected_terminals(scanner)
    kinds = frozenset(scanner.terminals[terminal].kind for terminal in expected)
    column = scanner.supply.cells[scanner.furthest_supplied + cell.COLUMN]
    if column in cell.COMPLAINTS:
        message = cell.COMPLAINTS[column]
    else:
        message = f"unexpected {_found(session, position, column)}{_wanted(scanner, expected)}"
    return ParseError(message, scanner.matcher.place(position), position, kinds)


def _found(session: Session, position: int, column: int) -> str:
    scanner = session.scanner
    if position == scanner.size:
        return END_NAME
    if column:
        return _spelling(scanner, scanner.verdicts.terminals(column)[0])
    tried = scanner.lexicon.classic & ~scanner.lexicon.foreign
    found, _ = scanner.matcher.find(tried, position)
    words = [
        end
        for terminal, end in found
        if scanner.lexicon.skips[terminal] or not scanner.lexicon.ignored
    ]
    text = scanner.text[position : max([position + 1, *words])]
    return repr(text) if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]!r}..."


def _spelling(scanner: Scanner, terminal: int) -> str:
    known = scanner.terminals[terminal]
    return repr(known.literal.text) if known.literal and known.kind.startswith("__") else known.kind


def _wanted(scanner: Scanner, expected: list[int]) -> str:
    # Named terminals come first: among many, they say more than punctuation does.
    ordered = sorted(expected, key=lambda n: (n == END, bool(scanner.terminals[n].literal)))
    names = list(dict.fromkeys(_spelling(scanner, terminal) for terminal in ordered))
    if len(names) > _MOST_SHOWN:
        names[_MOST_SHOWN - 1 :] = [f"{len(names) - _MOST_SHOWN + 1} more"]
    if not names:
        return ""
    listed = f"{', '.join(names[:-1])} or {names[-1]}" if len(names) > 1 else names[0]
    lexicon = scanner.lexicon
    unmatched = [n for n in expected if lexicon.supplied >> n & 1 and n != END]
    if unmatched and not (scanner.line_break or scanner.furthest_supplied):
        name = scanner.terminals[unmatched[0]].kind
        return (
            f"; expected {listed} ({name} is only declared: pass terminals=, layout= or postlex=)"
        )
    return f"; expected {listed}"
