"""A parse that its caller drives, with the methods of Lark's `InteractiveParser`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from lark import Token
from lark.exceptions import UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from trail.lark.bnf.plain import END_NAME
from trail.lark.lalr.state import ParserState
from trail.support.bits import members

TokenSource = Callable[[ParserState], Iterator[Token]]


class InteractiveParser:
    """Its tokens are the lexer's, unless there is a `source`: a postlex, or a custom lexer."""

    def __init__(self, parser_state: ParserState, source: TokenSource | None) -> None:
        self.parser_state = parser_state
        self.result: Any = None
        self._source = source

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"trail.lark's interactive parser does not support {name!r}")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, InteractiveParser):
            return NotImplemented
        mine, theirs = self.parser_state, other.parser_state
        return mine == theirs and mine.lexer.position == theirs.lexer.position

    def feed_token(self, token: Token) -> Any:
        """Take one token, as if the lexer had made it."""
        return self.parser_state.feed_token(token)

    def feed_eof(self, last_token: Token | None = None) -> Any:
        """End the input at the place of `last_token`, and give the result."""
        if last_token is None:
            return self.feed_token(Token(END_NAME, "", 0, 1, 1))
        return self.feed_token(Token.new_borrow_pos(END_NAME, "", last_token))

    def iter_parse(self) -> Iterator[Token]:
        """The rest of the tokens. Each is taken after the caller has seen it, and may change it."""
        state = self.parser_state
        for token in self._source(state) if self._source else state.tokens():
            yield token
            self.result = state.feed_token(token)

    def exhaust_lexer(self) -> Any:
        """Take the rest of the tokens, but not the end of the input."""
        return list(self.iter_parse())

    def resume_parse(self) -> Any:
        """Parse to the end, and give the result."""
        state = self.parser_state
        try:
            if self._source is None:
                state.read_on()
                last = state.lexer.last_token
            else:
                last = state.feed_all(self._source(state), state.lexer.last_token)
            return self.feed_eof(last or None)
        except UnexpectedInput as error:
            error.interactive_parser = self  # type: ignore[assignment]
            raise

    def parse_past_errors(self, on_error: Callable[[UnexpectedInput], bool]) -> Any:
        """Go on after each error for which the function says so; a bad character is skipped."""
        lexer, has_ended = self.parser_state.lexer, False
        while True:
            try:
                return self.resume_parse()
            except UnexpectedInput as error:
                if isinstance(error, UnexpectedToken) and error.token.type == END_NAME:
                    if has_ended:  # the function has had its chance
                        raise
                    has_ended = True
                position = lexer.position
                if not on_error(error):
                    raise
                if isinstance(error, UnexpectedCharacters) and lexer.position == position:
                    lexer.position += 1

    def accepts(self) -> set[str]:
        """The types of the tokens that can come next."""
        rows, states = self.parser_state.rows, self.parser_state.state_stack
        taken = [each for each in members(rows.expected(states[-1])) if rows.accepts(states, each)]
        return set(filter(str.isupper, map(rows.grammar.name, taken)))

    def choices(self) -> dict[str, tuple[str, object]]:
        """What the present state does on each symbol: shift to a state, or reduce a production."""
        grammar = self.parser_state.rows.grammar
        state = grammar.states[self.parser_state.position]
        choices: dict[str, tuple[str, object]] = {}
        for symbol, target in zip(state.symbols, state.targets, strict=True):
            choices[grammar.name(symbol)] = "Shift", target
        for number, mask in zip(state.reductions, state.lookaheads, strict=True):
            action = "Reduce", grammar.describe(grammar.productions[number])
            choices.update(dict.fromkeys(map(grammar.name, members(mask)), action))
        return choices

    def pretty(self) -> str:
        lines = [f"\t- {name} -> {action}" for name, action in self.choices().items()]
        depth = len(self.parser_state.state_stack)
        return "\n".join(["Parser choices:", *lines, f"stack size: {depth}"])

    def copy(self, deepcopy_values: bool = True) -> InteractiveParser:
        return type(self)(self.parser_state.copy(deepcopy_values), self._source)

    __copy__ = copy

    def as_immutable(self) -> ImmutableInteractiveParser:
        return ImmutableInteractiveParser(self.parser_state.copy(), self._source)


class ImmutableInteractiveParser(InteractiveParser):
    """Feeding it gives a new one, and leaves this as it is."""

    def feed_token(self, token: Token) -> ImmutableInteractiveParser:
        fed = self.as_immutable()
        fed.result = fed.parser_state.feed_token(token)
        return fed

    def exhaust_lexer(self) -> ImmutableInteractiveParser:
        parser = self.as_mutable()
        parser.exhaust_lexer()
        return parser.as_immutable()

    def resume_parse(self) -> Any:
        return self.as_mutable().resume_parse()

    def as_mutable(self) -> InteractiveParser:
        return InteractiveParser(self.parser_state.copy(), self._source)
