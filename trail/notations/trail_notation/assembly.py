"""From a grammar's statements to the Grammar: what each directive means."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import fields, replace
from itertools import islice
from pathlib import PurePath
from typing import Any

from trail.errors import GrammarError, Place
from trail.grammar.compose import amend, by_name, overlay, require_complete
from trail.grammar.expressions import Literal, Pattern, Ref
from trail.grammar.importing import import_symbols
from trail.grammar.model import (
    DEFAULT_MODE,
    LEXING_POLICIES,
    PREFERENCES,
    Definition,
    Grammar,
    Language,
    Layout,
    Precedence,
    Priority,
    Reserved,
    Rule,
    Terminal,
)
from trail.grammar.names import mentions, unknown
from trail.limits import Limits
from trail.notations.context import Context
from trail.notations.trail_notation.spelling import spelled_as_terminal, spelled_as_visible
from trail.notations.trail_notation.statements import Statement

_SHAPES = {
    "visible": {"visible": True},
    "auxiliary": {"visible": False},
    "atomic": {"atomic": True},
    "nested": {"atomic": False},
    "no_comment_guard": {"comment_guard": False},
    "fragment": {"fragment": True},
    "operators": {"operators": True},
}
_NAME_LISTS = ("declare", "rule", "terminal", *_SHAPES)


def assemble(statements: list[Statement], context: Context) -> Grammar:
    assembly = _Assembly(statements)
    for statement in statements:
        assembly.add(statement)
    return assembly.finish(context)


class _Assembly:
    """What the statements so far have said."""

    def __init__(self, statements: list[Statement]) -> None:
        self.is_terminal = {
            symbol.name: statement.keyword == "terminal"
            for statement in statements
            if statement.keyword in ("rule", "terminal")
            for symbol in statement.arguments
        }
        self.language = ""
        self.definitions: list[Definition] = []
        self.lists: dict[str, list[Any]] = defaultdict(list)  # fields of the Grammar
        self.habits: dict[str, dict[str, list[Any]]] = {"": defaultdict(list)}  # of each Language
        self.settings: dict[str, dict[str, Any]] = defaultdict(dict)  # said once, by language
        self.amendments: list[tuple[Ref, dict[str, Any]]] = []
        self.base: Literal | None = None
        self.imports: dict[Literal, dict[str, str]] = {}

    def add(self, statement: Statement) -> None:
        keyword, arguments, place = statement
        if keyword in _NAME_LISTS and not arguments:
            raise GrammarError(f"%{keyword} needs one or more names", place)
        match keyword, arguments:
            case ":" | "?", [symbol, body]:
                self.define(symbol, body, collapses=keyword == "?")
            case "declare", _:
                for symbol in arguments:
                    self.definitions.append(Terminal(symbol.name, **self.spelled(symbol)))
            case _ if keyword in _SHAPES:
                self.amendments += [(symbol, _SHAPES[keyword]) for symbol in arguments]
            case "rule" | "terminal", _:
                self.amendments += [(symbol, {}) for symbol in arguments]
            case "mode", [mode, *symbols]:
                name = "" if mode.name == DEFAULT_MODE else mode.name
                self.amendments += [(symbol, {"mode": name}) for symbol in symbols]
            case "after", [symbol, *commands]:
                self.amendments.append((symbol, {"commands": tuple(commands)}))
            case "weight", [symbol, weight]:
                self.amendments.append((symbol, {"weight": weight}))
            case "describe", [symbol, description]:
                self.amendments.append((symbol, {"description": description.text}))
            case "ignore", [expression]:
                self.habits[self.language]["ignore"].append(expression)
            case "tight", [symbols]:
                self.habits[self.language]["tight"] += symbols
            case "priority", [lower, sign, higher]:
                self.lists["priorities"].append(
                    Priority(lower, higher, sign == "<.", self.language)
                )
            case "left" | "right" | "nonassoc", [symbols]:
                self.lists["precedence"].append(Precedence(keyword, symbols, self.language))
            case "reserved", [symbol, *words]:
                if not all(isinstance(word, Literal | Pattern) for word in words):
                    raise GrammarError("%reserved takes literals and patterns, not ranges", place)
                self.lists["reserved"].append(Reserved(symbol, tuple(words)))
            case "language", [] | [_]:
                self.language = arguments[0].name if arguments else ""
                self.habits.setdefault(self.language, defaultdict(list))
            case "extend", [name]:
                if self.base is not None:
                    raise GrammarError("a grammar can %extend only one other; use %import", place)
                self.base = name
            case "import", [name, *pairs]:
                self.add_import(name, pairs)
            case _:
                self.add_setting(statement)

    def add_setting(self, statement: Statement) -> None:
        keyword, arguments, place = statement
        language, field = "", keyword
        value: object
        match keyword, arguments:
            case "start", [symbol]:
                value = symbol.name
                self.amendments.append((symbol, {}))
            case "lexing", _:
                language, value = self.language, _one_of(LEXING_POLICIES, statement)
            case "prefer", _:
                value = _one_of(PREFERENCES, statement)
            case "keyword_guard", _:
                language, value = self.language, _one_of(("on", "off"), statement) == "on"
            case "encoding", _:
                field, value = "encoding_cookie", bool(_one_of(("cookie",), statement))
            case "layout", _:
                value = _layout(arguments)
            case _:
                raise GrammarError(f"%{keyword} takes one name", place)
        if self.settings[language].setdefault(field, value) != value:
            raise GrammarError(f"this %{keyword} contradicts an earlier one", place)

    def add_import(self, name: Literal, pairs: list[tuple[Ref, Ref]]) -> None:
        names = self.imports.setdefault(name, {})
        for old, new in pairs:
            if names.setdefault(old.name, new.name) != new.name:
                message = f"{old.name!r} is already imported, as {names[old.name]!r}"
                raise GrammarError(message, old.place)

    def define(self, symbol: Ref, body: Any, *, collapses: bool) -> None:
        name = symbol.name
        if not self.is_terminal.get(name, spelled_as_terminal(name)):
            self.definitions.append(Rule(name, body, collapses=collapses, **self.spelled(symbol)))
        elif collapses:
            raise GrammarError(f"only a rule can have a ?; {name!r} is a terminal", symbol.place)
        else:
            self.definitions.append(Terminal(name, body, **self.spelled(symbol)))

    def spelled(self, symbol: Ref) -> dict[str, Any]:
        visible = spelled_as_visible(symbol.name)
        return {"visible": visible, "language": self.language, "place": symbol.place}

    def finish(self, context: Context) -> Grammar:
        habits: dict[str, dict[str, Any]] = self.habits
        embedded = [
            Language(name, **habits[name], **self.settings[name]) for name in habits if name
        ]
        lists: dict[str, Any] = self.lists | habits[""]
        grammar = Grammar(tuple(self.definitions), embedded=tuple(embedded), **lists)
        if self.base is not None:
            grammar = overlay(context.load(self.base.text, self.base.place), grammar)
            _check_size(grammar, context.limits, self.base.place)
        grammar = replace(grammar, **self.settings[""])
        for name, names in self.imports.items():
            source = context.load(name.text, name.place)
            language = re.sub(r"\W|^(?=\d)", "_", PurePath(name.text).stem)
            grammar = import_symbols(grammar, source, names, language=language, place=name.place)
            _check_size(grammar, context.limits, name.place)
        if self.imports:  # what the text itself says holds over what an import brings
            grammar = replace(grammar, **self.settings[""])
        if self.base is not None:
            require_complete(grammar)
        definitions = by_name(grammar)
        for symbol, changes in self.amendments:
            amend(definitions, symbol, **changes)
        return replace(grammar, definitions=tuple(definitions.values()))


def _check_size(grammar: Grammar, limits: Limits, place: Place | None) -> None:
    """Each level of a chain of files can double a grammar."""
    parts = (part for each in grammar.definitions for part in mentions(each.body))
    if next(islice(parts, limits.automaton_size, None), None):
        raise limits.exceeded("automaton_size", "this makes the grammar too large", place)


def _one_of(words: Iterable[str], statement: Statement) -> str:
    keyword, arguments, place = statement
    message = f"%{keyword} takes one word: {' or '.join(words)}"
    if len(arguments) != 1:
        raise GrammarError(message, place)
    word: str = arguments[0].name
    if word not in words:
        raise unknown(message, word, words, arguments[0].place)
    return word


def _layout(settings: list[tuple[Ref, list[Any]]]) -> Layout:
    known = [field.name for field in fields(Layout)]
    values: dict[str, Any] = {}
    for label, given in settings:
        if label.name not in known:
            message = f"%layout has no setting {label.name!r}, only {', '.join(known)}"
            raise unknown(message, label.name, known, label.place)
        values[label.name] = _layout_value(label.name, given, label.place)
    return Layout(**values)


def _layout_value(setting: str, given: list[Any], place: Place | None) -> object:
    match setting, given:
        case "opening" | "closing", _:
            if not any(isinstance(each, int) for each in given):
                return tuple(each.name if isinstance(each, Ref) else each.text for each in given)
            wanted = "literals or names of terminals"
        case "tab_size", [int(size)] if size > 0:
            return size
        case "tab_size", _:
            wanted = "a number above 0"
        case "end", []:
            return None
        case _, [Ref(name)]:
            return name
        case _:
            wanted = "the name of a terminal"
    raise GrammarError(f"{setting}= takes {wanted}", place)
