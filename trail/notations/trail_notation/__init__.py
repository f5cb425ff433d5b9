"""Trail's own notation, read by a Trail parser."""

from __future__ import annotations

import re
from functools import cache

from trail.errors import ParseError
from trail.grammar.model import Grammar
from trail.notations.context import Context
from trail.notations.places import Places
from trail.notations.trail_notation.assembly import assemble
from trail.notations.trail_notation.diagnosis import diagnose
from trail.notations.trail_notation.statements import StatementReader
from trail.notations.trail_notation.syntax import NOTATION
from trail.runtime.parser import Parser
from trail.support.decoding import universal_newlines


def read(text: str, context: Context) -> Grammar:
    text = universal_newlines(text.removeprefix("\ufeff"))
    places = Places(text, context.filename)
    margin = _margin(text)
    # Moved to the end of the line before, the margin is gone and no token's offset has changed.
    flush = text.replace(f"\n{margin}", f"{margin}\n")
    try:
        tree = _parser().parse(flush, filename=context.filename)
    except ParseError as error:
        raise diagnose(error, _parser(), flush, places) from None
    return assemble(StatementReader(places, margin, context.limits).read(tree), context)


def _margin(text: str) -> str:
    """The indentation common to all lines that hold more than a comment."""
    indents = set(re.findall(r"(?m)^[ \t]*(?=[^ \t\f#\n])", text))
    margin = min(indents, key=len, default="")
    return margin if all(indent.startswith(margin) for indent in indents) else ""


@cache
def _parser() -> Parser:
    return Parser(NOTATION)
