"""Lark's terminals to Trail's: their bodies, their rank, and Lark's names for the unnamed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import count

from trail.errors import GrammarError
from trail.grammar.analysis import choice, sequence
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Hidden,
    Literal,
    Pattern,
    Ref,
    Repeat,
    Sequence,
    rewrite,
    walk,
)
from trail.grammar.model import Terminal
from trail.grammar.patterns import translate
from trail.notations.lark.budget import Budget
from trail.notations.lark.first_characters import openings
from trail.notations.lark.forms import Definition, Maybe, Part
from trail.notations.lark.literals import legible
from trail.notations.lark.modules import Module
from trail.notations.lark.regexes import Regex, pasted
from trail.runtime.indenter import name_in_lark
from trail.support.bits import bits

Unnamed = Literal | Pattern | Chars

_WHITE = bits(code for code in range(128) if chr(code).isspace())


class Terminals:
    """A module's terminals, which learn from its rules what else there is and what is kept."""

    def __init__(self, module: Module, budget: Budget) -> None:
        self._ignored = module.ignored
        self._named = {name: each for name, each in module.definitions.items() if each.is_terminal}
        self._all = self._named | {each.name: each for each in module.ignored}
        self._regexes = _regexes(list(self._all.values()), budget)
        self._by_identity = {
            regex.identity: name
            for name, each in self._all.items()
            if (regex := self._regexes.get(each))
        }
        self._numbered_names = (f"__ANON_{number}" for number in count())
        self._used: set[Definition] = set()
        self._kept: set[Definition] = set()

    def __iter__(self) -> Iterator[Definition]:
        return iter(self._all.values())

    def get(self, name: str) -> Definition | None:
        return self._all.get(name)

    def name_of(self, piece: Unnamed) -> str:
        """The terminal that is just this string or pattern; one is made if there is none."""
        regex = pasted(piece, {})
        if regex.identity not in self._by_identity:
            assert piece.place is not None
            name = name_in_lark(piece.text) if isinstance(piece, Literal) else None
            while name is None or name in self._all:
                name = next(self._numbered_names)
            self._all[name] = definition = Definition(name, piece, piece.place, is_terminal=True)
            self._regexes[definition] = regex
            self._by_identity[regex.identity] = name
        return self._by_identity[regex.identity]

    def use(self, terminal: Definition, kept: bool) -> None:
        """Note that some rule has this terminal, and whether it leaves it in the tree."""
        self._used.add(terminal)
        if kept:
            self._kept.add(terminal)

    def spelled(self, expression: Expression) -> Expression:
        """A filtered token in its shortest form, once it is known which are ever kept."""
        match expression:
            case Hidden(item=Ref(name=name) as reference):
                terminal = self._all[name]
                if not self._is_defined(terminal):
                    return Hidden(replace(self._body(terminal), place=reference.place))
                if not self._is_visible(terminal):
                    return reference
        return expression

    def ignored(self) -> tuple[Expression, ...]:
        return tuple(
            Ref(each.name, place=each.place) if self._is_defined(each) else self._body(each)
            for each in dict.fromkeys(self._ignored)
        )

    def definitions(self) -> Iterator[Terminal]:
        """The terminals in the order in which Lark's lexer tries them, and the parts they need."""
        roots = [each for each in self._all.values() if self._is_defined(each)]
        needed = dict.fromkeys(sorted(roots, key=self._rank))
        pending = [*needed, *self._ignored]
        while pending:
            for part in self._named_parts(pending.pop()):
                if part not in needed:
                    needed[part] = None
                    pending.append(part)
        for each in needed:
            yield Terminal(
                self._name(each),
                None if each.body is None else self._body(each),
                visible=self._is_visible(each),
                comment_guard=not self._comes_before_a_comment(each),
                weight=each.priority,
                place=each.place,
            )

    def _comes_before_a_comment(self, terminal: Definition) -> bool:
        """Whether Lark's lexer may take it where a comment could start: the inside of a string."""
        if terminal not in self._used or terminal.body is None:
            return False
        return any(
            comment.priority == terminal.priority
            and self._rank(terminal) < self._rank(comment)
            and comment not in _parts(terminal)
            and (starts := self._openings(comment) & ~_WHITE)
            and starts & self._openings(terminal)
            for comment in self._ignored
        )

    def _openings(self, terminal: Definition) -> int:
        import regex

        return openings(translate(Pattern(self._regexes[terminal].source)), regex)[0]

    def _rank(self, terminal: Definition) -> tuple[int, int, int, str]:
        regex = self._regexes.get(terminal) or Regex("", 0, 0)
        return -terminal.priority, -regex.most, -regex.spelled_length, terminal.name

    def _is_defined(self, terminal: Definition) -> bool:
        """An unnamed token that never shows needs no name, and reads better in a message."""
        return terminal.name in self._named or terminal in self._kept

    def _is_visible(self, terminal: Definition) -> bool:
        return terminal in self._kept or not terminal.name.startswith("_")

    def _piece(self, terminal: Definition) -> Unnamed | None:
        return None if terminal.body is None else self._regexes[terminal].plain

    def _name(self, terminal: Definition) -> str:
        """A private part never shows in a tree, so it may take any free name in capitals."""
        if self._all.get(terminal.name) is not terminal:
            terminal.name = terminal.name.upper()
        while self._all.setdefault(terminal.name, terminal) is not terminal:
            terminal.name += "_"
        return terminal.name

    def _is_named_part(self, part: Definition) -> bool:
        """A private string is copied in, or it would lend its name to the same one in a rule."""
        return self._named.get(part.name) is part or not isinstance(self._piece(part), Literal)

    def _named_parts(self, terminal: Definition) -> Iterator[Definition]:
        if terminal.body and self._regexes[terminal].regular and not self._piece(terminal):
            yield from filter(self._is_named_part, _parts(terminal))

    def _body(self, terminal: Definition) -> Expression:
        assert terminal.body is not None
        regex = self._regexes[terminal]
        if regex.plain:
            return self._translated(regex.plain)
        if not regex.regular:
            return legible(Pattern(regex.source, place=terminal.place))
        return rewrite(terminal.body, self._translated)

    def _translated(self, expression: Expression) -> Expression:
        match expression:
            case Sequence(items=items):
                return sequence(items)
            case Choice(items=items):
                return choice(items)
            case Pattern():
                return legible(expression)
            case Maybe(item=item):
                return Repeat(item, 0, 1, place=expression.place)
            case Part(definition=part) if self._is_named_part(part):
                return Ref(self._name(part), place=expression.place)
            case Part(definition=part):
                return self._body(part)
        return expression


def _parts(terminal: Definition) -> list[Definition]:
    inside = walk(terminal.body) if terminal.body else ()
    return [each.definition for each in inside if isinstance(each, Part)]


def _regexes(terminals: list[Definition], budget: Budget) -> dict[Definition, Regex]:
    """The pasted form of the terminals and of all their parts, private ones too."""
    parts: dict[Definition, list[Definition]] = {}
    while terminals:
        if (terminal := terminals.pop()) not in parts:
            parts[terminal] = _parts(terminal)
            terminals += parts[terminal]
    try:
        order = list(TopologicalSorter(parts).static_order())
    except CycleError as error:
        cycle: list[Definition] = error.args[1][::-1]
        message = f"a Lark terminal cannot contain itself: {' -> '.join(t.name for t in cycle)}"
        raise GrammarError(message, cycle[0].place) from None
    regexes: dict[Definition, Regex] = {}
    for terminal in order:
        if terminal.body is not None:
            size = sum(len(regexes[part].source) for part in parts[terminal])
            budget.spend(size, f"writing out {terminal.name}", terminal.place)
            regexes[terminal] = pasted(terminal.body, regexes)
            if not regexes[terminal].source:
                raise GrammarError("a terminal cannot be empty", terminal.place)
    return regexes
