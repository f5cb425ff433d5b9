"""Lark's lexer: of the terminals of a context, the first that matches, as `re` matches it.

A string that a pattern matches too is a *keyword* of it. The pattern is tried, and its token then
gets the keyword's type. Knows nothing of parsing.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from lark.exceptions import LexError, UnexpectedCharacters
from lark.lexer import Token

from trail.lark.bnf.plain import PlainGrammar, PlainTerminal
from trail.support.bits import bits, members
from trail.tree.to_lark import Lines

_WIDE = 128  # stands for every character beyond ASCII
_LINE_BREAK = re.compile("\n")


class Terminal:
    def __init__(self, number: int, plain: PlainTerminal, module: Any, flags: int) -> None:
        self.number = number
        self.name = plain.name
        self.plain = plain
        exact = plain.is_string and not plain.flags and not flags & re.IGNORECASE
        self.literal = plain.value if exact else None
        self.module = module
        self.flags = flags
        self.match: Any = None  # compiled when a text first calls for it
        self.has_keywords = plain.keywords != 0
        self.ignored = False
        self.callback: Any = None

    def end(self, text: str, start: int) -> int:
        """Where its lexeme ends; 0 if it has none here."""
        if self.literal is not None:
            return start + len(self.literal) if text.startswith(self.literal, start) else 0
        if self.match is None:
            self.match = self.module.compile(self.plain.regexp, self.flags).match
        match = self.match(text, start)
        return 0 if match is None else match.end()


class Contexts:
    """A grammar's terminals, and the sets of them that have been tried so far."""

    def __init__(
        self,
        grammar: PlainGrammar,
        module: Any,
        flags: int,
        callbacks: Mapping[str, Callable[[Token], Any]],
        by_name: Mapping[str, Any],
    ) -> None:
        """`by_name` has Lark's definitions of the terminals, for its messages."""
        self.terminals = [Terminal(*each, module, flags) for each in enumerate(grammar.terminals)]
        self.numbers = {each.name: number for number, each in enumerate(grammar.terminals)}
        self.defined = bits(grammar.defined)
        self.ignored = bits(grammar.ignored)
        self.by_name = by_name
        self._known: dict[int, Context] = {}
        for terminal in self.terminals:
            terminal.ignored = terminal.number in grammar.ignored
            terminal.callback = callbacks.get(terminal.name)

    def context(self, terminals: int) -> Context:
        """That of the lexer which takes the first match of these and the ignored terminals."""
        terminals = (terminals | self.ignored) & self.defined
        if terminals not in self._known:
            hidden = 0
            for number in members(terminals):
                hidden |= self.terminals[number].plain.hides
            self._known[terminals] = Context(self, terminals & ~hidden, terminals)
        return self._known[terminals]

    def names(self, terminals: int) -> set[str]:
        return {self.terminals[number].name for number in members(terminals)}


class Context:
    """`tried` are the terminals to match; `expected` has their hidden keywords too."""

    def __init__(self, contexts: Contexts, tried: int, expected: int) -> None:
        self.terminals = contexts.terminals
        self.tried = tried
        self.expected = expected
        self.members = [self.terminals[number] for number in members(tried)]
        self.by_opening: list[Any] = [None] * (_WIDE + 1)
        self.keywords: list[Any] = [None] * len(self.terminals)

    def starting(self, code: int) -> list[Terminal]:
        """Those that may start with the character of this code, in order."""
        code = min(code, _WIDE)
        if self.by_opening[code] is None:
            self.by_opening[code] = [
                each for each in self.members if code == _WIDE or each.plain.openings >> code & 1
            ]
        return self.by_opening[code]  # type: ignore[no-any-return]

    def classified(self, terminal: Terminal, lexeme: str) -> Terminal:
        """The keyword that a lexeme of this terminal is, or else the terminal."""
        keywords = self.keywords[terminal.number]
        if keywords is None:
            keywords = self.keywords[terminal.number] = self._keywords(terminal)
        for keyword in keywords.get(len(lexeme), ()):
            if keyword.end(lexeme, 0):
                return keyword  # type: ignore[no-any-return]
        return terminal

    def _keywords(self, terminal: Terminal) -> dict[int, list[Terminal]]:
        by_length: dict[int, list[Terminal]] = {}
        for number in members(terminal.plain.keywords & self.expected):
            keyword = self.terminals[number]
            by_length.setdefault(len(keyword.plain.value), []).append(keyword)
        return by_length


def lines_of(text: str) -> Lines:
    return Lines(array("i", [0, *map(re.Match.end, _LINE_BREAK.finditer(text))]))


class Lexer:
    """One text being read."""

    def __init__(self, contexts: Contexts, text: str, position: int, lines: Lines) -> None:
        self.contexts = contexts
        self.text = text
        self.position = position
        self.lines = lines
        self.last_token: Any = None
        self.skips_ignored = True

    def copy(self) -> Lexer:
        twin = Lexer(self.contexts, self.text, self.position, self.lines)
        twin.last_token = self.last_token
        return twin

    def tokens(self) -> Iterator[Any]:
        """The rest of the text, with no parser to say what can come next."""
        context = self.contexts.context(-1)
        while (token := self.next_token(context, None)) is not None:
            yield token

    def next_token(self, context: Context, state: object) -> Any:
        """None at the end of the text. `state` is the parser's, for an error."""
        text = self.text
        while self.position < len(text):
            start, end = self.position, 0
            for terminal in context.starting(ord(text[start])):
                end = terminal.end(text, start)
                if end:
                    break
            if not end:
                raise self._stuck(context, state)
            self.position = end
            skipped = terminal.ignored and self.skips_ignored
            if skipped and terminal.callback is None:
                continue
            lexeme = text[start:end]
            kind = context.classified(terminal, lexeme) if terminal.has_keywords else terminal
            token = self.lines.token(kind.name, lexeme, start, end)
            if terminal.callback is not None and kind is terminal:
                token = terminal.callback(token)
                if not (skipped or isinstance(token, Token)):
                    raise LexError(f"Callbacks must return a token (returned {token!r})")
            if not skipped:
                self.last_token = token
                return token
        return None

    def _stuck(self, context: Context, state: object) -> Exception:
        contexts, lines = self.contexts, self.lines
        lines.seek(self.position)
        return UnexpectedCharacters(
            self.text,
            self.position,
            lines.line,
            lines.column,
            allowed=contexts.names(context.tried & ~contexts.ignored) or {"<END-OF-FILE>"},
            token_history=self.last_token and [self.last_token],
            state=state,
            terminals_by_name=contexts.by_name,
        )
