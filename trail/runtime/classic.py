"""Classic lexing, by longest match and with no parser: where the grammar asks for it, for postlex,
and past a syntax error."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial

from trail.errors import GrammarError, ParseError
from trail.lowering.core import predicate_key
from trail.runtime.lexer import queue_cells as cell
from trail.runtime.lexer.matcher import TerminalFunction
from trail.runtime.lexer.predicates import Judge, PredicateFunction
from trail.runtime.lexer.scanner import Lexeme
from trail.runtime.lexer.tokenizer import Tokenizer
from trail.runtime.selector import Token
from trail.runtime.session import Session
from trail.support.bits import bits
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END

Postlex = Callable[[Iterator[Token]], Iterable[Token]]

_TOKEN_SPACING = 4  # characters from one token to the next, in a dense text


def queue_tokens(
    session: Session,
    postlex: Postlex | None,
    predicates: Mapping[str, PredicateFunction],
    functions: dict[str, TerminalFunction],
) -> int:
    """Queue whatever tokens are known before parsing. Gives the token to start after.

    `functions` are those of the session's terminals, and the predicates are added to them.
    """
    scanner = session.scanner
    if not session.tables.classic_dfa:
        first = session.first_line()
        if postlex is not None:
            first, last = _queue_postlexed(session, postlex, first)
            _queue_end(session, last, scanner.size)
        return first
    scanner.queue.reserve(scanner.size // _TOKEN_SPACING)
    judge = Judge(scanner, predicates)
    tokenizer = Tokenizer(scanner.matcher, scanner.queue, judge.in_lexer)
    judge.follow(first := tokenizer.first)
    tokenizer.run()
    last = tokenizer.last
    if postlex is not None:
        scanner.queue.add(last, FIRST_COLUMN + END, scanner.size, scanner.size, 0)
        first, last = _queue_postlexed(session, postlex, first)
        judge.follow(first)
    _queue_end(session, last, tokenizer.start)
    functions.update({predicate_key(text): partial(judge.in_rule, text) for text in predicates})
    return first


def _queue_end(session: Session, last: int, unfinished: int) -> None:
    """The end of the input, after a classic lexer's token for it. As in ANTLR, that token has any
    text from `unfinished` on, and can be taken again and again; it need not be taken at all."""
    scanner, end_token, lexer = session.scanner, session.tables.end_token, session.tables.core.lexer
    queue, size = scanner.queue, scanner.size
    if scanner.partial or (unfinished < size and not end_token):
        queue.add(last, 0, size if scanner.partial else unfinished, size, 0)
        return
    if end_token:
        last = queue.add(last, FIRST_COLUMN + end_token, unfinished, size, 0)
        queue.cells[last + cell.CLOSING] = unfinished == size
    if lexer and lexer.end_repeats:  # with no column, this leaves the ending to the scanner
        last = queue.add(last, 0, size, size, 0)
        queue.cells[last + cell.CLOSING] = 1
    queue.add(last, FIRST_COLUMN + END, size, size, 0)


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


def _queue_postlexed(session: Session, postlex: Postlex, after: int) -> tuple[int, int]:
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
