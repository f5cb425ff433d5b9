"""One text being parsed with LALR rows: runs the trace parser, and builds what its trace says."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from copy import deepcopy
from typing import Any

from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from trail.lark.lalr.rows import NO_WAY, NUMBER, Rows
from trail.lark.lexing import Lexer
from trail.lark.shaping import Shapes
from trail.runtime.lexer.matcher import Matcher
from trail.runtime.lexer.scanner import Scanner
from trail.runtime.trace.loop import run
from trail.runtime.trace.recording import Trace
from trail.tables.lexer.token_dfa import FIRST_COLUMN, SKIP
from trail.tables.parser.steps import ACCEPT, LEXER, PUSH, REDUCE, TARGET


class ParserState:
    """Between calls the trace is empty, and the builder has a value for each state on the stack."""

    def __init__(self, rows: Rows, shapes: Shapes, lexer: Lexer, row: int) -> None:
        self.rows = rows
        self.shapes = shapes
        self.lexer = lexer
        self.builder = shapes.builder()
        self.scanner = Scanner(Matcher(rows.tables, {}, lexer.text * rows.lexes, ""), None, False)
        self.trace = Trace(self.scanner, row, 0)
        self.lexes = rows.lexes
        self.contexts = rows.contexts
        self.terminals, self.numbers = lexer.contexts.terminals, lexer.contexts.numbers
        self.callbacks, self.wanted = shapes.token_callbacks, shapes.wanted
        self.lexing_row = 0  # the state after the last token of a run; 0 if it took none

    @property
    def position(self) -> int:
        return self.rows.states[self.trace.state]

    @property
    def state_stack(self) -> list[int]:
        rows = [self.trace.stack[index] for index in range(self.trace.height)]
        return [*[self.rows.states[row] for row in rows], self.position]

    @property
    def value_stack(self) -> list[Any]:
        return self.builder.values

    def __eq__(self, other: object) -> bool:
        """As `match_examples` needs it: the same place in the grammar, at the same depth."""
        if not isinstance(other, ParserState):
            return NotImplemented
        return len(self.value_stack) == len(other.value_stack) and self.position == other.position

    def copy(self, deepcopy_values: bool = True) -> ParserState:
        twin = ParserState(self.rows, self.shapes, self.lexer.copy(), self.trace.state)
        for index in range(self.trace.height):
            twin.trace.push(self.trace.stack[index])
        twin.builder.values = (deepcopy if deepcopy_values else list)(self.builder.values)
        return twin

    def read_on(self) -> None:
        """Parse the rest of the text. The trace parser lexes as much of it as it can by itself."""
        while (token := self.next_token()) is not None:
            if self._take(token, self.lexer.position if self.lexes else 0) == NO_WAY:
                if self.lexing_row:  # it was a later token, which is yet to be made
                    token = self.lexer.next_token(self.contexts[self.lexing_row], self)
                raise self._unexpected(token)

    def tokens(self) -> Iterator[Any]:
        """The rest of the text, each token lexed in the state that the parser is in by then."""
        while (token := self.next_token()) is not None:
            yield token

    def feed_all(self, tokens: Iterable[Any], last: Any) -> Any:
        """Take these tokens, and give the last of them, or else `last`."""
        for last in tokens:
            self.feed_token(last)
        return last

    def feed_token(self, token: Any) -> Any:
        """Take just this token. After the last, give the value of the whole."""
        action = self._take(token, self.scanner.size)  # at the end of the text, a run stops
        if action == NO_WAY:
            raise self._unexpected(token)
        return self.builder.values[len(self.builder.values) - 1] if action == ACCEPT else None

    def next_token(self) -> Any:
        lexer, scanner = self.lexer, self.scanner
        while self.lexes:
            start = lexer.position
            action = scanner.lex_action(scanner.arena.cells[self.trace.state + LEXER], start)
            if action != SKIP and action > -FIRST_COLUMN:
                break
            lexer.position = scanner.stop
            if action != SKIP:
                lexer.last_token = self._token(-action - FIRST_COLUMN, start, scanner.stop)
                return lexer.last_token
        try:
            return lexer.next_token(self.contexts[self.trace.state], self)
        except UnexpectedCharacters as error:
            raise self._out_of_context(error) from None

    def _token(self, number: int, start: int, end: int) -> Any:
        terminal = self.terminals[number]
        return self.lexer.lines.token(terminal.name, self.lexer.text[start:end], start, end)

    def _take(self, token: Any, position: int) -> int:
        """Run the trace parser with this token, and on from that position."""
        self.lexing_row = 0
        number = self.numbers.get(token.type, -1)
        if number < 0:
            return NO_WAY
        action = run(self.trace, FIRST_COLUMN + number, 0, position, 0)
        self._play(token, self._turn_round())
        return action

    def _turn_round(self) -> int:
        """Empty the trace, and leave its cells fit to be read forwards: a token's three become its
        step, its start and its end. Gives their count."""
        trace, arena = self.trace, self.scanner.arena
        count, end = trace.count, trace.end
        total, trace.count = count, 0
        while count:
            count -= 1
            step = trace.cells[count]
            if arena.cells[step] == PUSH:
                trace.cells[count] = end
                count -= 2
                end = trace.cells[count]
                trace.cells[count] = step
        return total

    def _play(self, first: Any, count: int) -> None:
        """Build what those cells say. The first token is given, and the others are in the text."""
        trace, arena, builder = self.trace, self.scanner.arena, self.builder
        index = latest = 0
        while index < count:
            step = trace.cells[index]
            action, number = arena.cells[step], arena.cells[step + NUMBER]
            if action == REDUCE:
                builder.reduce(number)
            elif action == PUSH:
                token = first
                if token is None:
                    latest = index
                    if self.wanted[number]:
                        token = self._token(number, trace.cells[index + 1], trace.cells[index + 2])
                callback, first = self.callbacks[number], None
                builder.values.append(token if callback is None else callback(token))
                self.lexing_row = arena.cells[step + TARGET]
                index += 2
            index += 1
        if latest:
            number, end = arena.cells[trace.cells[latest] + NUMBER], trace.cells[latest + 2]
            self.lexer.last_token = self._token(number, trace.cells[latest + 1], end)
            self.lexer.position = end

    def _unexpected(self, token: Any) -> Exception:
        names = self.lexer.contexts.names(self.rows.expected(self.position))
        return UnexpectedToken(token, set(filter(str.isupper, names)), state=self)

    def _out_of_context(self, error: UnexpectedCharacters) -> Exception:
        """Text that is a token elsewhere in the grammar is reported as that token."""
        lexer, before = self.lexer, self.lexer.last_token
        try:
            token = lexer.next_token(lexer.contexts.context(-1), self)
        except UnexpectedCharacters:
            return error
        return UnexpectedToken(
            token,
            error.allowed,
            state=self,
            token_history=[before],
            terminals_by_name=lexer.contexts.by_name,
        )
