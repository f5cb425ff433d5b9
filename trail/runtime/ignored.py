"""The text that a tree leaves out: ignored tokens, and those that the grammar hides.

A parse keeps no note of either, so that it pays nothing for them. When they are asked for, the text
is parsed again by a grammar that hides nothing, if this one does hide something. What then lies
between the tokens can only be ignored text, and is lexed as that.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from trail.grammar.expressions import Expression, Hidden, rewrite
from trail.grammar.model import Definition, Grammar, Rule
from trail.grammar.record import replace
from trail.runtime.lexer.matcher import Matcher
from trail.runtime.lexer.predicates import Judge
from trail.runtime.lexer.scanner import Scanner
from trail.runtime.session import Session
from trail.tree.leaves import Leaves
from trail.tree.node import Node
from trail.tree.store import Row, Store, store_of_tokens

if TYPE_CHECKING:
    from trail.runtime.inner_parser import InnerParser

_UNKNOWN = "<ignored>"  # the kind of skipped text that no ignored terminal matches by itself


def hiding_nothing(grammar: Grammar) -> Grammar:
    def shown(expression: Expression) -> Expression:
        return expression.item if isinstance(expression, Hidden) else expression

    def opened(definition: Definition) -> Definition:
        if isinstance(definition, Rule):
            return replace(definition, body=rewrite(definition.body, shown), atomic=False)
        return replace(definition, visible=definition.visible or definition.atomic)

    return replace(grammar, definitions=tuple(map(opened, grammar.definitions)))


class Maker:
    """What a tree keeps of the parse that made it. It holds no reference back to the tree."""

    __slots__ = ("_comments", "_revealed", "length", "parser", "start")

    def __init__(self, parser: InnerParser, start: str | None, length: int | None = None) -> None:
        """With `length`, the tree counts only for so much of its source."""
        self.parser = parser
        self.start = start
        self.length = length
        self._revealed: Store | None = None
        self._comments: Store | None = None

    @property
    def line_kinds(self) -> frozenset[str]:
        return self.parser._habits.line_kinds

    def check_label(self, label: str) -> None:
        if label not in self.parser._spellings.labels:
            self.parser._spellings.doubt_label(label)

    def check_kind(self, kind: str) -> None:
        if kind not in self.parser._spellings.kinds:
            self.parser._spellings.doubt_kind(kind)

    def afresh(self) -> Maker:
        return Maker(self.parser, self.start)

    def parse(self, text: str, filename: str, recover: bool) -> Leaves:
        """Another text, read as the tree's was, with nothing hidden."""
        parser = self.parser._revealing(text)
        tree = parser.parse(text, self.start, filename=filename, recover=recover)
        return Leaves(tree.store, self.line_kinds)

    def revealed(self, store: Store) -> Store:
        if self._revealed is None:
            if self.parser._revealing(store.source) is self.parser:
                return store
            self._revealed = self.parse(store.source[: self.length], store.filename, True).store
            self._revealed.base = store.base
        return self._revealed

    def comments(self, store: Store) -> Store:
        if self._comments is None:
            leaves = Leaves(self.revealed(store), self.line_kinds)
            source = store.source[: self.length]
            lexer = GapLexer(self.parser, source, store.filename)
            rows = [
                row
                for start, stop in _gaps(leaves, len(source))
                if not source[start:stop].isspace()
                for row in lexer.tokens(start, stop, line_breaks=False)
                if row[0] != _UNKNOWN and _is_comment(source[row[1] : row[2]])
            ]
            self._comments = store_of_tokens(rows, store.source, store.filename)
            self._comments.base = store.base
        return self._comments


def _gaps(leaves: Leaves, size: int) -> Iterator[tuple[int, int]]:
    """What lies between solid leaves. Line tokens are part of it: Lark's can hold comments."""
    starts, ends, end = leaves.store.starts, leaves.store.ends, 0
    leaf = leaves.next(0, leaves.count)
    while leaf < leaves.count and starts[leaf] < size:  # a stream's window may go on past that
        if end < starts[leaf]:
            yield end, starts[leaf]
        end = ends[leaf]
        leaf = leaves.next(leaf + 1, leaves.count)
    yield end, size


def _is_comment(text: str) -> bool:
    return not text.isspace() and text.rstrip("\r\n") != "\\"  # the layout's line continuation


class GapLexer:
    """Finds the ignored tokens of one text."""

    def __init__(self, parser: InnerParser, text: str, filename: str) -> None:
        self.matcher = Matcher(parser._tables, parser._options.functions_for(text), text, filename)
        self._session = Session(scanner := Scanner(self.matcher, None, False), 0)
        self._classic: dict[int, Row] | None = None  # by their starts
        if tokenizer := self._session.tokenizer:
            tokenizer.begin(Judge(scanner, parser._options.predicates))
            found = tokenizer.ignored = []
            tokenizer.run()
            terminals = scanner.terminals
            self._classic = {start: (terminals[n].kind, start, end) for n, start, end in found}

    def token(self, position: int, line_breaks: bool = True) -> Row | None:
        """The longest that starts here. `line_breaks` are those of a layout."""
        if self._classic is not None:
            return self._classic.get(position)
        scanner = self._session.scanner
        tried = scanner.lexicon.ignored & ~(0 if line_breaks else 1 << scanner.line_break)
        while (found := scanner.longest(tried, position, 0, 0)) is None:
            self._session.sub_parse()
        return (
            (scanner.terminals[found[0].terminal].kind, position, found[0].end) if found else None
        )

    def tokens(self, position: int, stop: int, line_breaks: bool = True) -> Iterator[Row]:
        while position < stop:
            kind, _, end = self.token(position, line_breaks) or (_UNKNOWN, 0, 0)
            end = min(max(end, position + 1), stop)
            yield kind, position, end
            position = end

    def around(self, tokens: Iterable[Node]) -> list[Node]:
        """The text's other tokens with the ignored ones between them, covering it exactly."""
        rows: list[Row] = []
        missing, position = [], 0
        for token in tokens:
            rows += self.tokens(position, token.start)
            if token.is_missing:
                missing.append(len(rows))
            start = max(position, token.start)  # Lark's INDENT is text that its NEWLINE has too
            position = max(position, token.end)
            rows.append((token.kind, start, position))
        rows += self.tokens(position, len(self.matcher.text))
        store = store_of_tokens(rows, self.matcher.text, self.matcher.filename)
        store.missing = frozenset(missing)
        return [Node(store, row) for row in range(len(rows))]
