"""What each name and literal of an ANTLR grammar stands for.

Every mistake in a name is found here, so its uses need no places and can all be one object.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from trail.errors import GrammarError, Place
from trail.grammar.expressions import Expression, Literal, Ref, Sequence
from trail.grammar.model import Terminal
from trail.grammar.names import unknown
from trail.notations.antlr.characters import unquote
from trail.notations.antlr.files import File, Written

EOF = "EOF"


class Vocabulary:
    def __init__(self, main: File, lexer: File, ignore_case: bool) -> None:
        self._lexer = lexer
        self._ignore_case = ignore_case
        self._is_combined = main is lexer
        self.fragments = {name for name, rule in lexer.tokens.items() if is_fragment(rule)}
        declared = lexer.declared | main.declared
        self.declared = {name: at for name, at in declared.items() if name not in lexer.tokens}
        self.undefined: dict[str, Place] = {}  # ANTLR takes them, for tokens that never come
        self.wanted_fragments: list[str] = []  # those that parser rules name
        self.made: list[str] = []  # the names under which tokens can reach the parser
        self.known: dict[str, Expression] = {}  # by their spelling
        self.used: set[str] = set()  # the parser rules that others name
        self._names: dict[str, list[str]] = {}  # of the rules that are just that literal
        for name, rule in lexer.tokens.items():
            if name not in self.fragments and (quoted := _lone_literal(rule)):
                self._names.setdefault(quoted, []).append(name)
        self._literals: set[Literal] = set()  # with no name
        self._rules = main.rules

    def rule(self, name: str, place: Place) -> Expression:
        if name not in self._rules:
            raise unknown(f"undefined rule {name!r}", name, self._rules, place)
        return self._ref(name)

    def named(self, name: str, place: Place) -> Expression:
        if name != EOF and name not in self._lexer.tokens and name not in self.declared:
            self.undefined.setdefault(name, place)
        return self._ref(name)

    def _ref(self, name: str) -> Expression:
        return self.known.get(name) or self.known.setdefault(name, Ref(name))

    def called(self, name: str, place: Place) -> Expression:
        """A name in a lexer rule."""
        if name != EOF and name not in self._lexer.tokens:
            raise unknown(f"undefined lexer rule {name!r}", name, self._lexer.tokens, place)
        return self.named(name, place)

    def literal(self, quoted: str, place: Place) -> Expression:
        names = self._names.get(quoted, ())
        if len(names) == 1 or (names and self._is_combined):
            return self.known.setdefault(quoted, self._ref(names[0]))
        if not self._is_combined:
            rules = f"{' and '.join(names)} are each" if names else "no rule is"
            message = f"in {self._lexer.name}, {rules} just {quoted}: write the token's name"
            raise GrammarError(message, place)
        text = unquote(quoted, place)
        ignore_case = self._ignore_case and text.lower() != text.upper()
        self._literals.add(literal := Literal(text, ignore_case, place=place))
        return self.known.setdefault(quoted, literal)

    def told_apart(self, terminal: Terminal) -> Terminal:
        """Trail would name a literal after a terminal that is just that, where ANTLR has not."""
        body = terminal.body
        if isinstance(body, Literal) and not terminal.fragment and body in self._literals:
            return replace(terminal, body=Sequence((body, Sequence())))
        return terminal

    def all_but(self, excluded: Iterable[Expression]) -> list[Expression]:
        """What `~` or `.` stands for in a parser rule."""
        every: list[Expression] = [
            self.literal(each.text, rule.places.at(each.start))
            for rule in (self._rules.values() if self._is_combined else ())
            for each in rule.node.find_all("STRING")
            if each.text not in self._names and each.parent and each.parent.kind != "setting"
        ]
        every += map(self._ref, (*self.made, *self.declared))
        unwanted = set(excluded)
        return [each for each in dict.fromkeys(every) if each not in unwanted]


def is_fragment(rule: Written) -> bool:
    return bool(rule.node[0].kind == "FRAGMENT")


def _lone_literal(rule: Written) -> str | None:
    """The literal, as it is written, if the rule has one of the shapes that ANTLR takes for just
    that: alone, or before one piece of code, or before up to two commands and one argument."""
    *head, (first, *others) = rule.node
    kinds = [each.kind for each in first]
    if others or len(head) > 1 or kinds[:1] != ["STRING"]:
        return None
    if kinds[1:] == ["command", "command"]:
        alone = len(first[1]) == 1 or len(first[2]) == 1
    else:
        alone = kinds[1:] in ([], ["action"], ["predicate"], ["command"])
    return str(first[0].text) if alone else None
