"""The ParseError for a parse that has failed: where, what was found, and what was expected."""

from __future__ import annotations

import unicodedata

from trail.errors import ParseError
from trail.runtime.lexer import queue_cells as cell
from trail.runtime.lexer.scanner import Scanner
from trail.runtime.session import Session
from trail.support.bits import bits
from trail.tables.lexer.alphabet import is_word
from trail.tables.nfa.labels import END, END_NAME

_MOST_SHOWN = 12  # of the expected terminals
_LONGEST_SHOWN = 40  # characters of what was found


def expected_terminals(scanner: Scanner) -> list[int]:
    return scanner.lexicon.real(scanner.furthest_expected)


def parse_error(session: Session) -> ParseError:
    scanner = session.scanner
    position, expected = scanner.furthest, expected_terminals(scanner)
    if scanner.lexicon.synthetic and not scanner.furthest_injected:
        expected = _without_overruled(scanner, expected)
    kinds = frozenset(scanner.terminals[terminal].kind for terminal in expected)
    column = scanner.queue.cells[scanner.furthest_injected + cell.COLUMN]
    if column in cell.COMPLAINTS:
        message = cell.COMPLAINTS[column]
    else:
        message = f"unexpected {_found(scanner, column, expected)}{_wanted(scanner, expected)}"
    return ParseError(message, scanner.matcher.place(position), position, kinds)


def _without_overruled(scanner: Scanner, expected: list[int]) -> list[int]:
    """A terminal that does stand at the error was ruled out by an ordered choice or a lookahead."""
    found, _ = scanner.matcher.find(bits(expected) & ~scanner.lexicon.foreign, scanner.furthest)
    standing = {terminal for terminal, end in found if end > scanner.furthest}
    return [terminal for terminal in expected if terminal not in standing]


def _found(scanner: Scanner, column: int, expected: list[int]) -> str:
    """With the reason, where the text looks like something that is expected."""
    position = scanner.furthest
    if position == scanner.size:
        return END_NAME
    if column:
        return _spelling(scanner, scanner.token_dfa.terminals(column)[0])
    tried = scanner.lexicon.classic & ~scanner.lexicon.foreign
    found, _ = scanner.matcher.find(tried, position)
    words = [
        end
        for terminal, end in found
        if scanner.lexicon.skips[terminal] or not scanner.lexicon.ignored
    ]
    text = scanner.text[position : max([position + 1, *words])]
    if word := _reserved_word(scanner, expected, len(text)):
        return f"{word!r} (a reserved word)"
    shown = repr(text) if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]!r}..."
    remark = _remark(scanner, expected, text, bool(words))
    return f"{shown} ({remark})" if remark else shown


def _reserved_word(scanner: Scanner, expected: list[int], shortest: int) -> str:
    lengths = {len(word.text) for each in expected for word in scanner.terminals[each].reserved}
    for length in sorted(lengths, reverse=True):
        text = scanner.text[scanner.furthest : scanner.furthest + length]
        if length >= shortest and any(scanner.lexicon.reserves(n, text) for n in expected):
            return text
    return ""


def _remark(scanner: Scanner, expected: list[int], text: str, is_token: bool) -> str:
    lexicon = scanner.lexicon
    for terminal in expected:
        known = scanner.terminals[terminal]
        if known.literal:
            end = scanner.furthest + len(known.literal.text)
            guarded = terminal in lexicon.keywords and is_word(scanner.text[end : end + 1])
            if guarded and lexicon.matching(scanner.text[scanner.furthest : end], 1 << terminal):
                word = known.literal.text
                return f"the keyword {word!r} cannot run into a letter or digit, as /{word}/ can"
        elif not is_token and lexicon.can_begin(terminal, text):
            return f"an unfinished or malformed {known.kind}"
    odd = len(text) == 1 and not (text.isascii() or text.isalnum())
    return unicodedata.name(text, "").lower() if odd else ""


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
    unmatched = [n for n in expected if lexicon.injected >> n & 1 and n != END]
    if unmatched and not (scanner.line_break or scanner.furthest_injected):
        name = scanner.terminals[unmatched[0]].kind
        return (
            f"; expected {listed} ({name} is only declared: pass terminals=, layout= or postlex=)"
        )
    return f"; expected {listed}"
