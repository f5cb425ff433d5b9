"""A Pygments lexer from a parser. A token's colour is guessed from its kind and its text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar

from pygments.lexer import Lexer
from pygments.token import Token, _TokenType

from trail.runtime.options import unknown
from trail.runtime.parser import Parser
from trail.tree.node import Node

_BY_KIND = [
    (re.compile(r"STRING|(^|_)(STR|CHAR|QUOTED)(_?LIT\w*)?$", re.IGNORECASE), Token.String),
    (re.compile(r"KEYWORD|^(TRUE|FALSE|NULL|NIL)$|^BOOL|^NULL_?LIT", re.IGNORECASE), Token.Keyword),
]
_BY_TEXT = [
    (re.compile(r"""\w{0,3}(["'`]).*\1""", re.DOTALL), Token.String),
    (re.compile(r"[-+]?\.?\d[\w.+-]*"), Token.Number),
    (re.compile(r"[$@]?[^\W\d][\w$-]*"), Token.Name),
    (re.compile(r"[][(){},;:.]"), Token.Punctuation),
    (re.compile(r"[^\w\s]+"), Token.Operator),
]


class GrammarLexer(Lexer):
    """The base of the classes that `pygments_lexer` makes."""

    parser: ClassVar[Parser]
    styles: ClassVar[Mapping[str, _TokenType]]

    def get_tokens_unprocessed(self, text: str) -> Iterator[tuple[int, _TokenType, str]]:
        ignored = self.parser._habits.ignored_kinds
        for token in self.parser.tokenize(text, recover=True, ignored=True):
            if written := text[token.start : token.end]:
                yield token.start, self._style(token, written, token.kind in ignored), written

    def _style(self, token: Node, text: str, is_ignored: bool) -> _TokenType:
        kind, habits = token.kind, self.parser._habits
        if kind in self.styles:
            return self.styles[kind]
        if token.is_error:
            return Token.Error
        if is_ignored or kind in habits.line_kinds:
            return Token.Comment if text.strip("\\ \t\r\n\f") else Token.Text.Whitespace
        if text[0].isidentifier() and habits.is_keyword(kind, text):
            return Token.Keyword
        for pattern, style in _BY_KIND:
            if pattern.search(kind):
                return style
        return next((style for pattern, style in _BY_TEXT if pattern.fullmatch(text)), Token.Text)


def pygments_lexer(
    parser: Any, name: str = "trail", styles: Mapping[str, _TokenType] | None = None
) -> Lexer:
    """A Pygments lexer for the language of the `parser`, which may be a `Langlet`.

    Give it to `pygments.highlight` or `rich.syntax.Syntax`; Sphinx's `add_lexer` takes its `type`.
    `name` is the language's. `styles` gives some kinds of token a Pygments token type, in place of
    the one that Trail would guess; a kind that the grammar lacks is a GrammarError. Text with
    syntax errors is coloured too.

    >>> lexer = trail.pygments_lexer(trail.load("json"))
    >>> [(str(style), text) for style, text in lexer.get_tokens("[true]")][:2]
    [('Token.Punctuation', '['), ('Token.Keyword', 'true')]
    """
    parser = getattr(parser, "parser", parser)
    if not isinstance(parser, Parser):
        raise TypeError(f"a lexer is made of a Parser or a Langlet, not {type(parser).__name__}")
    known = parser._tables.programs.vocabulary.names
    for kind in set(styles or ()).difference(known):
        raise unknown("kind", kind, known)
    members = {"parser": parser, "styles": dict(styles or {}), "name": name, "aliases": [name]}
    lexer: Lexer = type("GrammarLexer", (GrammarLexer,), members)(stripnl=False)
    return lexer
