"""The way into a parser for one start rule: from a source to its session, and from that to a tree.

Setting a session up costs more than parsing a line of text. So one whose tree has been made is
emptied and kept, with its arrays, for the next source.
"""

from __future__ import annotations

from functools import partial as bind

from trail.errors import ParseError
from trail.lowering.core import predicate_key
from trail.runtime.earley.subparse import Mismatch
from trail.runtime.lexer.matcher import Matcher
from trail.runtime.lexer.predicates import Judge
from trail.runtime.lexer.queue_cells import CLOSING
from trail.runtime.lexer.scanner import Scanner
from trail.runtime.options import Options, is_indenter
from trail.runtime.session import Session
from trail.support.decoding import Source, decode
from trail.tables.caching import TableCache
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.labels import END
from trail.tables.tables import Tables
from trail.tree.node import Node

_MOST_CHARACTERS = (1 << 31) - 2  # offsets are 32 bits
_MOST_PARSED_AGAIN = 100_000  # characters of a PEG, more slowly, so that an error can have a hint
_MOST_KEPT = 1 << 16  # characters of a text whose session is kept, with arrays of up to 5 MB


class Entrance:
    def __init__(self, table_cache: TableCache, rule: int, options: Options, cookie: bool) -> None:
        """`cookie` is whether a source may name its own encoding."""
        self.table_cache = table_cache
        self.rule = rule
        self.options = options
        self.cookie = cookie
        self.only_earley = options.engine == "earley"
        self._longest = min(options.limits.input_size, _MOST_CHARACTERS)
        self._calls_back = bool(options.functions or options.guests or options.predicates)
        self._postlex = options.postlex
        tables = table_cache.tables
        self._is_peg = bool(tables.core.peg) and options.engine == "auto" and not options.postlex
        self._end_token = tables.end_token
        self._end_repeats = bool(tables.core.lexer and tables.core.lexer.end_repeats)
        self._tables_size = 0
        self._idle: list[Session] = []  # `pop` and `append` are atomic, so OS threads can share it

    def with_options(self, options: Options) -> Entrance:
        return Entrance(self.table_cache, self.rule, options, self.cookie)

    def text(self, source: Source, filename: str, encoding: str | None) -> str:
        if not (type(source) is str or isinstance(source, Source)):
            raise TypeError(f"a source is a str or bytes, not {type(source).__name__}")
        if len(source) > self._longest:
            raise self.options.limits.exceeded("input_size", f"{filename} is {len(source):,} long")
        if not isinstance(source, str):
            return decode(bytes(source), filename=filename, encoding=encoding, cookie=self.cookie)
        return source if type(source) is str else str(source)

    def session(
        self,
        source: Source,
        filename: str,
        encoding: str | None = None,
        partial: bool = False,
        tables: Tables | None = None,
    ) -> Session:
        """Ready to parse. With `partial`, the source is only a prefix of the input."""
        text = self.text(source, filename, encoding)
        if tables is None:
            cache = self.table_cache
            tables = cache.tables_for(len(text)) if cache.until_fetched > 0 else cache.tables
        session = None if partial else self._take_idle(tables)
        if session is None:
            scanner = Scanner(Matcher(tables, {}, "", ""), self.options.selector, partial)
            session = Session(scanner, self.rule)
            session.lexes_itself = self._postlex is None
        session.scanner.read(text, filename)
        judge = self._bind_functions(session) if self._calls_back else None
        if self._is_peg:
            session.use_peg_machine()
        try:
            session.begin(self._queue_tokens(session, judge))
        except Mismatch:
            raise plain_error(session) from None
        return session

    def tree(self, session: Session, goes_on: bool) -> Node | None:
        """Parse the session's text. After a tree, the session is no longer the caller's.

        A syntax error gives None. But one far into a PEG is raised at once, unless the caller
        `goes_on` after it."""
        parsed = session.parse_as_peg()
        if parsed is False and not goes_on and session.scanner.furthest > _MOST_PARSED_AGAIN:
            raise plain_error(session)
        if not (parsed or session.parse(self.only_earley, True)):
            return None
        tree = session.tree(session.trace)
        if session.scanner.arena.top != self._tables_size:
            self._tables_size = session.scanner.arena.top
            self.table_cache.checkpoint()
        if session.scanner.size <= _MOST_KEPT and not self._idle:
            session.empty()
            self._idle.append(session)
        return tree

    def _take_idle(self, tables: Tables) -> Session | None:
        try:
            session = self._idle.pop()
        except IndexError:
            return None
        return session if session.tables is tables else None

    def _bind_functions(self, session: Session) -> Judge | None:
        """Give the terminals their functions for this text. Gives who answers the predicates."""
        scanner, predicates = session.scanner, self.options.predicates
        judge = Judge(scanner, predicates)
        functions = self.options.functions_for(scanner.text)
        for predicate in predicates:
            functions[predicate_key(predicate)] = bind(judge.in_rule, predicate)
        scanner.matcher.functions = functions
        return judge if predicates else None

    def _queue_tokens(self, session: Session, judge: Judge | None) -> int:
        """Queue whatever tokens are known before parsing. Gives the token to start after."""
        scanner, tokenizer = session.scanner, session.tokenizer
        if tokenizer is None:
            first, last, unfinished = session.first_line(), 0, scanner.size
        else:
            first = tokenizer.begin(judge)
            tokenizer.run()
            last, unfinished = tokenizer.last, tokenizer.start
        if self._postlex is not None:
            if last:
                scanner.queue.add(last, FIRST_COLUMN + END, scanner.size, scanner.size, 0)
            first, last = self._postlexed(session, first)
            if judge is not None:
                judge.follow(first)
        if last:
            self._queue_end(scanner, last, unfinished)
        return first

    def _postlexed(self, session: Session, first: int) -> tuple[int, int]:
        from trail.runtime.classic import queue_postlexed

        postlex = self._postlex
        assert postlex is not None
        if is_indenter(postlex):
            from trail.runtime.indenter import IndenterRun

            postlex = IndenterRun(postlex, session)
        return queue_postlexed(session, postlex, first)

    def _queue_end(self, scanner: Scanner, last: int, unfinished: int) -> None:
        """The end of the input, after a classic lexer's token for it. As in ANTLR, that token has
        any text from `unfinished` on, and can be taken again and again, or not at all."""
        queue, size = scanner.queue, scanner.size
        if scanner.partial or (unfinished < size and not self._end_token):
            queue.add(last, 0, size if scanner.partial else unfinished, size, 0)
            return
        if self._end_token:
            last = queue.add(last, FIRST_COLUMN + self._end_token, unfinished, size, 0)
            queue.cells[last + CLOSING] = unfinished == size
        if self._end_repeats:  # with no column, this leaves the ending to the scanner
            last = queue.add(last, 0, size, size, 0)
            queue.cells[last + CLOSING] = 1
        queue.add(last, FIRST_COLUMN + END, size, size, 0)


def plain_error(session: Session) -> ParseError:
    """With no search for a repair."""
    from trail.runtime.errors.report import parse_error

    return parse_error(session)
