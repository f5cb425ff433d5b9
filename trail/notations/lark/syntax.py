"""One Lark file's text to its statements. Knows nothing of other files.

Expressions keep every level of Lark's own syntax tree, since the names that Lark gives to
unnamed tokens depend on how deep they lie.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache

from trail.errors import GrammarError, ParseError, Place
from trail.grammar.expressions import Alternative, Choice, Expression, Ref, Repeat, Sequence
from trail.notations.context import Context
from trail.notations.lark import literals
from trail.notations.lark.forms import (
    Call,
    Definition,
    Extend,
    Ignore,
    Import,
    Maybe,
    Override,
    Statement,
    TerminalName,
)
from trail.notations.places import Places
from trail.runtime.parser import Parser
from trail.support.decoding import universal_newlines
from trail.tree.node import Node

_NOTATION = r"""
file: ([_statement] LINE_END)*
_statement: rule | terminal | override | extend | ignore | declare | import

rule: [modifiers=MODIFIERS] name=RULE_NAME
    ['{' parameters=RULE_NAME (',' parameters=RULE_NAME)* '}']
    ['.' priority=NUMBER] ':' body=choice
terminal: name=TERMINAL_NAME ['.' priority=NUMBER] ':' body=choice
override: '%override' (rule | terminal)
extend: '%extend' (rule | terminal)
ignore: '%ignore' choice
declare: '%declare' name+
import: '%import' [relative='.'] path=name ('.' path=name)*
    ['->' alias=name | '(' names=name (',' names=name)* ')']
?name: RULE_NAME | TERMINAL_NAME

choice: alternative (BAR alternative)*
?alternative: sequence | sequence '->' RULE_NAME -> aliased
sequence: item*
?item: atom | atom ('?' | '*' | '+') -> repeat | atom '~' NUMBER ['..' NUMBER] -> counted
?atom: value | '(' choice ')' -> group | '[' choice ']' -> maybe
?value: name | STRING | PATTERN | STRING '..' STRING -> range
    | RULE_NAME '{' value (',' value)* '}' -> call

MODIFIERS: '!' ['?'] | '?' ['!']
RULE_NAME: /_?[a-z][_a-z0-9]*/
TERMINAL_NAME: /_?[A-Z][_A-Z0-9]*/
NUMBER: /[+-]?[0-9]+/
STRING: /"([^"\\\n]|\\.)*"i?/
PATTERN: /\/([^\/\\]|\\.)+\/[imslux]*/s
LINE_END: '\n' (/\s/ | COMMENT '\n')*
BAR: [LINE_END] '|'
COMMENT: ('//' | '#') /[^\n]*/

%ignore /[ \t]+|\\ *\n/
%ignore COMMENT
%lexing longest
"""

_REPEATS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
MAX_DIGITS = 9  # Trail's tables keep priorities and counts as 32-bit integers
_MAX_PRIORITY_DIGITS = 99  # `trail.lark` has no use for those tables


def parse_statements(text: str, context: Context, rename: Callable[[str], str]) -> list[Statement]:
    """The statements of a file, with `rename` applied to the names that it defines and uses."""
    text = universal_newlines(text)
    places = Places(text, context.filename)
    try:
        tree = _parser().parse(text if text.endswith("\n") else text + "\n")
    except ParseError as error:
        raise _advice(places, error.position) or places.syntax_error(error) from None
    return list(_Reader(places, context, rename).statements(tree))


def too_many_digits(digits: int, place: Place | None) -> GrammarError:
    return GrammarError(f"numbers of more than {digits} digits are not supported", place)


def _advice(places: Places, position: int) -> GrammarError | None:
    """The cause of a common slip, where the list of what was expected would not show it."""
    place = places.at(position)
    before, rest = place.text[: place.column], place.text[place.column :]
    if rest.startswith("'"):
        return GrammarError("a string takes double quotes in Lark's notation", place)
    if rest.startswith('"') and not re.match(r'"([^"\\]|\\.)*"', rest):
        return GrammarError("this string is never closed", place)
    if re.fullmatch(r"\s*[?!]*\w+", before) and rest[:1].isascii() and rest[:1].isalpha():
        return GrammarError("a name is all lower case (a rule) or all capitals (a terminal)", place)
    return None


@cache
def _parser() -> Parser:
    return Parser(Context("<Lark's notation>").read(_NOTATION, "trail"))


class _Reader:
    def __init__(self, places: Places, context: Context, rename: Callable[[str], str]) -> None:
        self.places = places
        self.limits = context.limits
        self.rename = rename

    def statements(self, file: Node) -> Iterator[Statement]:
        for node in file:
            match node.kind:
                case "rule" | "terminal":
                    yield self.definition(node)
                case "override":
                    yield Override(self.definition(node[1]))
                case "extend":
                    yield Extend(self.definition(node[1]))
                case "ignore":
                    yield Ignore(self.expression(node[1], 0), self.place(node))
                case "declare":
                    for name in node[1:]:
                        is_terminal = name.kind == "TERMINAL_NAME"
                        yield Definition(
                            self.rename(name.text), None, self.place(name), is_terminal
                        )
                case "import":
                    yield self.import_(node)

    def definition(self, node: Node) -> Definition:
        name, place = node["name"].text, self.place(node["name"])
        modifiers = node["modifiers"].text if node["modifiers"] else ""
        priority = node["priority"]
        parameters = [parameter.text for parameter in node["parameters"] or ()]
        if "?" in modifiers and name.startswith("_"):
            raise GrammarError(f"{name} never has a node, so it cannot be marked with ?", place)
        if len(set(parameters)) < len(parameters):
            raise GrammarError(f"the template {name} has two parameters of one name", place)
        return Definition(
            self.rename(name),
            self.expression(node["body"], 0),
            place,
            is_terminal=node.kind == "terminal",
            kind=name,
            parameters=tuple(map(self.rename, parameters)),
            priority=self.number(priority, _MAX_PRIORITY_DIGITS) if priority else 0,
            priority_place=self.place(priority) if priority else None,
            collapses="?" in modifiers,
            keeps_tokens="!" in modifiers,
        )

    def import_(self, node: Node) -> Import:
        path = [name.text for name in node["path"]]
        names = {name.text: name.text for name in node["names"]}
        if not names:
            name = path.pop()
            names[name] = node["alias"].text if node["alias"] else name
            if not path:
                message = f"%import names what it takes: {name}.NAME or {name} (ONE, other)"
                raise GrammarError(message, self.place(node))
        return Import(tuple(path), bool(node["relative"]), names, self.place(node))

    def expression(self, node: Node, depth: int) -> Expression:
        place = self.place(node)
        if depth > self.limits.grammar_nesting:
            raise self.limits.exceeded("grammar_nesting", "this is nested too deeply", place)

        def inner(*nodes: Node) -> tuple[Expression, ...]:
            return tuple(self.expression(each, depth + 1) for each in nodes)

        match node.kind:
            case "choice":
                return Choice(inner(*node[::2]), place=place)
            case "sequence":
                return Sequence(inner(*node), place=place)
            case "aliased":
                alias = self.rename(node[2].text)
                return Alternative(inner(node[0])[0], alias, place=self.place(node[1]))
            case "repeat":
                return Repeat(inner(node[0])[0], *_REPEATS[node[1].text], place=place)
            case "counted":
                least, most = self.number(node[2]), self.number(node[-1])
                if not 0 <= least <= most:
                    raise GrammarError(f"nothing can repeat {least}..{most} times", place)
                return Repeat(inner(node[0])[0], least, most, place=place)
            case "group":
                return self.expression(node[1], depth)
            case "maybe":
                return Maybe(inner(node[1])[0], place=place)
            case "call":
                return Call(inner(*node[:-1:2]), place=place)
            case "range":
                first, last = (literals.string(end.text, self.place(end)) for end in node[::2])
                return literals.character_range(first, last)
            case "STRING":
                return literals.string(node.text, place)
            case "PATTERN":
                return literals.pattern(node.text, place)
            case "TERMINAL_NAME":
                return TerminalName(self.rename(node.text), node.text[0] == "_", place=place)
            case _:
                return Ref(self.rename(node.text), place=place)

    def number(self, node: Node, digits: int = MAX_DIGITS) -> int:
        if len(node.text.lstrip("+-")) > digits:
            raise too_many_digits(digits, self.place(node))
        return int(node.text)

    def place(self, node: Node) -> Place:
        return self.places.at(node.start)
