"""Tokens by longest match, with no parser: for a postlex function, and past a syntax error."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator

from trail.errors import GrammarError, ParseError
from trail.runtime.lexer import queue_cells as cell
from trail.runtime.lexer.scanner import Lexeme
from trail.runtime.options import Postlex
from trail.runtime.selector import Token
from trail.runtime.session import Session
from trail.support.bits import bits
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END


def classic_tokens(
    session: Session, position: int, depth: int, last: int, strays: deque[int] | None = None
) -> Iterator[Lexeme]:
    """The tokens from here on. A character that starts none is a ParseError.

    For a postlex function, its position is added to `strays` instead; and terminals such as string
    bodies are tried along with the others, not only when nothing else matches.
    """
    scanner = session.scanner
    lexicon, records = scanner.lexicon, scanner.queue
    every = lexicon.classic
    loose = (
        every & lexicon.ignored | bits(n for n, skips in enumerate(lexicon.skips) if skips) & every
    )
    attempts = [every] if strays is not None or not lexicon.ignored else [loose, every]
    ended = False
    while True:
        while record := records.cells[last + cell.NEXT]:
            column, last = records.cells[record + cell.COLUMN], record
            if column == FIRST_COLUMN + END:
                return
            if column > 0:
                span = records.cells[record + cell.START], records.cells[record + cell.STOP]
                yield scanner.lexeme(scanner.token_dfa.terminals(column)[0], *span, depth, last)
                if column == FIRST_COLUMN + session.tables.end_token:
                    return
            elif column == 0 and records.cells[record + cell.START] < scanner.size:
                _no_token(session, records.cells[record + cell.START], strays)
        position = max(position, records.cells[last + cell.RESUME])
        if ended:
            return

        found = None
        for tried in attempts:
            while (found := scanner.longest(tried, position, depth, last)) is None:
                session.sub_parse()
            if found:
                break
        ended = position == scanner.size
        if not (found or ended):
            _no_token(session, position, strays)
            position += 1
            continue
        stop = found[0].end if found else position
        breaks = not found or found[0].terminal == scanner.line_break
        if scanner.line_break and breaks and depth <= 0 and (found or not scanner.partial):
            while (newline := scanner.line(position, stop, last)) < 0:
                session.sub_parse()
            last = records.add(0, 0, position, position, 0)
            records.cells[last + cell.NEXT] = newline
        elif found and not found[0].ignored:
            depth = found[0].depth
            yield found[0]
        position = stop


def _no_token(session: Session, position: int, strays: deque[int] | None) -> None:
    scanner = session.scanner
    if strays is None:
        place = scanner.matcher.place(position)
        raise ParseError(f"no token starts with {scanner.text[position]!r}", place, position)
    strays.append(position)


def _queue_strays(session: Session, last: int, strays: deque[int], before: int) -> int:
    """With the column 0, which no rule takes: so an earlier syntax error still comes first."""
    while strays and strays[0] < before:
        start = strays.popleft()
        last = session.scanner.queue.add(last, 0, start, start + 1, 0)
    return last


def queue_postlexed(session: Session, postlex: Postlex, after: int) -> tuple[int, int]:
    """Queue what the function makes of the tokens. Gives the token to start after, and the last."""
    scanner = session.scanner
    text, terminals = scanner.text, scanner.terminals
    by_kind: dict[str, tuple[int, ...]] = {}
    for number, terminal in enumerate(terminals):
        if number != END and not (terminal.ignored or terminal.synthetic):
            by_kind[terminal.kind] = (*by_kind.get(terminal.kind, ()), number)
    insides: dict[Token, int] = {}  # a nested terminal keeps its children if it is left as it is

    def token_of(lexeme: Lexeme) -> Token:
        start, end = lexeme.start, lexeme.end
        token = Token(terminals[lexeme.terminal].kind, text[start:end], start, end)
        if lexeme.inner:
            insides[token] = lexeme.inner
        return token

    strays: deque[int] = deque()
    lexed = classic_tokens(session, 0, 0, after, strays)
    first = last = scanner.queue.add(0, 0, 0, 0, 0)
    answer = postlex(token_of(lexeme) for lexeme in lexed)
    if not isinstance(answer, Iterable):
        raise GrammarError(f"postlex gave {answer!r}; it must return or yield tokens")
    for token in list(answer):
        if not (isinstance(token, Token) and 0 <= token.start <= token.end <= len(text)):
            raise GrammarError(
                f"postlex gave {token!r}, which is not a trail.Token within the text"
            )
        if token.kind not in by_kind:
            message = f"postlex gave a token of the kind {token.kind}, which no rule takes"
            raise ParseError(message, scanner.matcher.place(token.start), token.start)
        if token.text != text[token.start : token.end]:
            session.changed[token.kind, token.start, token.end] = token.text
        column = scanner.token_dfa.column(by_kind[token.kind])
        last = _queue_strays(session, last, strays, token.start)
        last = scanner.queue.add(last, column, token.start, token.end, 0)
        scanner.queue.cells[last + cell.INNER] = insides.get(token, 0)
    return first, _queue_strays(session, last, strays, scanner.size)
