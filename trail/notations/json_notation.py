"""The JSON form of a grammar, read like any other notation."""

from __future__ import annotations

from trail.grammar.json_form import read_json
from trail.grammar.model import Grammar
from trail.notations.context import Context


def read(text: str, context: Context) -> Grammar:
    return read_json(text, Grammar, context.filename)
