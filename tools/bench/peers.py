"""The other parsers, each set up the way its own manual advises."""

from __future__ import annotations

import json
from importlib import import_module
from typing import Any

import lark
import tree_sitter
from lark.indenter import PythonIndenter

from tools.bench.row import Work, over

LARK_JSON = r"""
?value: object | array | STRING | NUMBER | "true" -> true | "false" -> false | "null" -> null
object: "{" (member ("," member)*)? "}"
member: STRING ":" value
array: "[" (value ("," value)*)? "]"
STRING: /"(?:[^"\\\x00-\x1f]+|\\["\\\/bfnrt]|\\u[0-9a-fA-F]{4})*"/
NUMBER: /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?/
%ignore /[ \t\r\n]+/
"""


def tree_sitter_parser(language: str) -> tree_sitter.Parser:
    grammar = import_module(f"tree_sitter_{language}").language()
    return tree_sitter.Parser(tree_sitter.Language(grammar))


def tree_sitter_over(texts: list[str], language: str) -> Work:
    """It reads bytes; encoding them is not counted against it."""
    return over([text.encode() for text in texts], tree_sitter_parser(language).parse)


def lark_json(parser: str = "lalr", **options: Any) -> lark.Lark:
    return lark.Lark(LARK_JSON, start="value", parser=parser, **options)


def lark_python() -> lark.Lark:
    return lark.Lark.open_from_package(
        "lark",
        "python.lark",
        ["grammars"],
        parser="lalr",
        postlex=PythonIndenter(),
        start="file_input",
    )


def accepts(parser: lark.Lark, text: str) -> bool:
    try:
        parser.parse(text)
    except lark.LarkError:
        return False
    return True


def string_value(text: str) -> Any:
    return json.loads(text) if "\\" in text else text[1:-1]


def number_value(text: str) -> float:
    return int(text) if text.lstrip("-").isdigit() else float(text)


class LarkValues(lark.Transformer[lark.Token, Any]):
    STRING = staticmethod(string_value)
    NUMBER = staticmethod(number_value)
    object = dict
    member = tuple
    array = list

    def true(self, _: Any) -> bool:
        return True

    def false(self, _: Any) -> bool:
        return False

    def null(self, _: Any) -> None:
        return None
