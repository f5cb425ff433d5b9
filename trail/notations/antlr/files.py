"""A .g4 file's parts, with those of the grammars that it imports; and the file of its lexer."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from trail.errors import GrammarError, Place
from trail.grammar.model import DEFAULT_MODE
from trail.notations.antlr.syntax import parse
from trail.notations.context import Context
from trail.notations.places import Places
from trail.support.decoding import universal_newlines
from trail.tree.node import Node


class Written(NamedTuple):
    """A rule as it stands in some file."""

    name: str
    node: Node
    places: Places
    mode: str

    @property
    def place(self) -> Place:
        return self.places.at(self.node.start)


class File:
    """`sort` is "lexer", "parser" or "combined". An imported rule counts unless one that came
    before has its name; an imported grammar's options do not count."""

    def __init__(self, text: str, context: Context, read: set[str] | None = None) -> None:
        """`read` names the grammars that have been imported, for they may import each other."""
        self.context = context
        self.places = Places(universal_newlines(text.removeprefix("\ufeff")), context.filename)
        header, *parts = tree = parse(self.places)
        self.sort = header[0].text if header[0].kind in ("LEXER", "PARSER") else "combined"
        self.name = header[-1].text
        self.place = self.at(header)
        self.options: dict[str, Node] = {}
        self.rules: dict[str, Written] = {}
        self.tokens: dict[str, Written] = {}  # the lexer's rules
        self.declared: dict[str, Place] = {}
        self.channels: list[str] = []
        self.modes = [DEFAULT_MODE]
        self.actions = [self.at(each) for each in _actions(tree)]
        self._imports: list[Node] = []
        self._mode = DEFAULT_MODE
        for part in parts:
            self._add(part)
        read = read or {self.name, Path(context.filename).stem}
        for name in self._imports:
            if name.text not in read:
                read.add(name.text)
                self._merge(self.beside(name.text, self.at(name), read), name)

    def at(self, node: Node) -> Place:
        return self.places.at(node.start)

    def _add(self, part: Node) -> None:
        match part.kind:
            case "rule":
                self._define(self.rules, part[0], part, "lexer")
            case "token":
                self._define(self.tokens, part[part[0].kind == "FRAGMENT"], part, "parser")
            case "mode":
                if self.sort != "lexer":
                    raise GrammarError("only a lexer grammar can have modes", self.at(part))
                self._mode = part[1].text
                self.modes += [self._mode] * (self._mode not in self.modes)
            case "options":
                self.options |= options_in(part)
            case "imports":
                self._imports += [each[-1] for each in part]
            case "tokens":
                self.declared |= {each.text: self.at(each) for each in part}
            case "channels":
                self.channels += [each.text for each in part]

    def _define(self, known: dict[str, Written], name: Node, part: Node, misfit: str) -> None:
        if self.sort == misfit:
            what = "lexer rule" if misfit == "parser" else "parser rule"
            message = f"a {misfit} grammar cannot have the {what} {name.text!r}"
            raise GrammarError(message, self.at(name))
        if first := known.get(name.text):
            message = f"{name.text!r} is defined twice, first on line {first.place.line}"
            raise GrammarError(message, self.at(name))
        known[name.text] = Written(name.text, part, self.places, self._mode)

    def _merge(self, other: File, name: Node) -> None:
        if self.sort not in (other.sort, "combined"):
            message = f"a {self.sort} grammar cannot import the {other.sort} grammar {other.name}"
            raise GrammarError(message, self.at(name))
        for own, more in ((self.rules, other.rules), (self.tokens, other.tokens)):
            own.update({key: each for key, each in more.items() if key not in own})
        self.declared |= other.declared
        self.channels += other.channels
        self.modes += [each for each in other.modes if each not in self.modes]
        self.actions += other.actions

    def beside(self, name: str, place: Place, read: set[str] | None = None) -> File:
        """The grammar of that name, from this file's folder."""
        path = self.context.folder / f"{name}.g4"
        if not self.context.exists(path):
            raise GrammarError(f"cannot find the grammar {name}: there is no {path}", place)
        return File(*self.context.open(path, place), read)

    def lexer(self) -> File:
        """The grammar that makes this one's tokens."""
        named = self.options.get("tokenVocab")
        if self.sort != "parser" and (self.tokens or not named):
            return self
        if named:
            return self.beside(named.text.strip("'"), self.at(named))
        stems = dict.fromkeys((self.name, Path(self.context.filename).stem))
        names = [f"{stem.removesuffix('Parser')}Lexer" for stem in stems]
        for name in names:
            if self.context.exists(self.context.folder / f"{name}.g4"):
                return self.beside(name, self.place)
        message = (
            f"a parser grammar needs a lexer: put {names[0]}.g4 beside it, "
            "or name another in options { tokenVocab = ...; }"
        )
        raise GrammarError(message, self.place)


def options_in(options: Node) -> dict[str, Node]:
    return {each[0].text: each[1] for each in options}


def _actions(tree: Node) -> Iterator[Node]:
    """The embedded code that does something, but for the predicates."""
    for action in tree.find_all("action"):
        owner = action.parent
        if owner and owner.kind not in ("predicate", "setting") and action.text[1:-1].strip():
            yield action
