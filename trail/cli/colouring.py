"""Colours for a REPL's entry as it is typed. Knows of a grammar only its tokens' kinds."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples, to_formatted_text
from prompt_toolkit.formatted_text.utils import split_lines
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.styles import Style

from trail.errors import Error
from trail.runtime.parser import Parser
from trail.tree.node import Node

STYLE = Style.from_dict(
    {
        "keyword": "ansimagenta bold",
        "string": "ansigreen",
        "literal": "ansicyan",
        "comment": "ansibrightblack",
        "error": "ansired underline",
    }
)
KEYWORD_KIND = re.compile(r"'(\w+)'i?")

_QUOTED = re.compile(r"\w{0,2}['\"`]")
_NAME_KIND = re.compile(r"(?i).*(name|ident|word).*|id")


class Colours(Lexer):
    """Colours by the parser's own tokens, so a soft keyword shows only where it is one. An entry
    is mostly half typed, so these are the tokens of its recovered tree."""

    def __init__(
        self, parser: Callable[[], Parser], text_start: Callable[[str], int] = lambda _: 0
    ) -> None:
        """`text_start` says where in an entry the text to parse begins."""
        self._parser = parser
        self._text_start = text_start

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        start = self._text_start(document.text)
        runs: StyleAndTextTuples = [("", document.text[:start]), *self._runs(document.text[start:])]
        lines = list(split_lines(to_formatted_text(runs)))
        return lambda number: lines[number] if number < len(lines) else []

    def _runs(self, text: str) -> Iterator[tuple[str, str]]:
        try:
            tokens = self._parser().tokenize(text, recover=True)
        except Error:  # such as a limit; entering the text will report it
            yield "", text
            return
        position = 0
        for token in tokens:
            yield "class:comment", text[position : token.start]
            yield _style_of(token), text[max(position, token.start) : token.end]
            position = max(position, token.end)
        yield "class:comment", text[position:]


def _style_of(token: Node) -> str:
    if token.is_error:
        return "class:string" if _QUOTED.match(token.text) else "class:error"
    if KEYWORD_KIND.fullmatch(token.kind):
        return "class:keyword"
    if "STRING" in token.kind.upper():
        return "class:string"
    is_literal = token.kind.isidentifier() and not _NAME_KIND.fullmatch(token.kind)
    return "class:literal" if is_literal else ""
