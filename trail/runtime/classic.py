"""Classic lexing, by longest match and with no parser: where the grammar asks for it, for postlex,
and past a syntax error."""

from __future__ import annotations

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
        return first if postlex is None else _queue_postlexed(session, postlex, first)
    judge = Judge(scanner, predicates)
    tokenizer = Tokenizer(scanner.matcher, scanner.queue, judge.in_lexer)
    judge.follow(first := tokenizer.first)
    tokenizer.run(scanner.partial)
    if postlex is not None:
        judge.follow(first := _queue_postlexed(session, postlex, first))
    functions.update({predicate_key(text): partial(judge.in_rule, text) for text in predicates})
    return first


def classic_tokens(
    session: Session, position: int, depth: int, last: int, tight_too: bool
) -> Iterator[Lexeme]:
    """The tokens from here on. A character that starts none is a ParseError.

    Without `tight_too`, terminals such as string bodies are tried only when nothing else matches.
    """
    scanner = session.scanner
    lexicon, records = scanner.lexicon, scanner.queue
    every = lexicon.classic
    loose = (
        every & lexicon.ignored | bits(n for n, skips in enumerate(lexicon.skips) if skips) & every
    )
    attempts = [every] if tight_too or not lexicon.ignored else [loose, every]
    ended = False
    while True:
        while record := records.cells[last + cell.NEXT]:
            column, last = records.cells[record + cell.COLUMN], record
            if column == FIRST_COLUMN + END:
                return
            if column > 0:
                span = records.cells[record + cell.START], records.cells[record + cell.STOP]
                yield scanner.lexeme(scanner.token_dfa.terminals(column)[0], *span, depth, last)
            elif column == 0 and records.cells[record + cell.START] < scanner.size:
                raise _no_token(session, records.cells[record + cell.START])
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
            raise _no_token(session, position)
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


def _no_token(session: Session, position: int) -> ParseError:
    scanner = session.scanner
    place = scanner.matcher.place(position)
    return ParseError(f"no token starts with {scanner.text[position]!r}", place, position)


def _queue_postlexed(session: Session, postlex: Postlex, after: int) -> int:
    """Queue what the function makes of the tokens. Gives the token to start after."""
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

    lexed = classic_tokens(session, 0, 0, after, True)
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
        last = scanner.queue.add(last, column, token.start, token.end, 0)
        scanner.queue.cells[last + cell.INNER] = insides.get(token, 0)
    scanner.queue.add(last, 0 if scanner.partial else FIRST_COLUMN + END, len(text), len(text), 0)
    return first
