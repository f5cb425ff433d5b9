"""The kinds of token of an ANTLR grammar: what a name or a literal in a parser rule stands for."""

from __future__ import annotations

from collections.abc import Iterable

from trail.errors import GrammarError, Place
from trail.grammar.expressions import Expression, Literal, Ref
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
        self.made: list[str] = []  # the names under which tokens can reach the parser
        self.uses_end = False
        self._names: dict[str, list[str]] = {}  # of the rules that are just that literal
        for name, rule in lexer.tokens.items():
            if name not in self.fragments and (quoted := _lone_literal(rule)):
                self._names.setdefault(quoted, []).append(name)
        self._unnamed: dict[str, Literal] = {}
        self._rules = main.rules

    def named(self, name: str, place: Place) -> Ref:
        if name == EOF:
            self.uses_end = True
        elif name not in self._lexer.tokens and name not in self.declared:
            self.undefined.setdefault(name, place)
        return Ref(name, place=place)

    def called(self, name: str, place: Place) -> Ref:
        """A name in a lexer rule."""
        if name != EOF and name not in self._lexer.tokens:
            raise unknown(f"undefined lexer rule {name!r}", name, self._lexer.tokens, place)
        return self.named(name, place)

    def literal(self, quoted: str, place: Place) -> Expression:
        names = self._names.get(quoted, ())
        if len(names) == 1 or (names and self._is_combined):
            return Ref(names[0], place=place)
        if not self._is_combined:
            rules = f"{' and '.join(names)} are each" if names else "no rule is"
            message = f"in {self._lexer.name}, {rules} just {quoted}: write the token's name"
            raise GrammarError(message, place)
        text = unquote(quoted, place)
        ignore_case = self._ignore_case and text.lower() != text.upper()
        return self._unnamed.setdefault(quoted, Literal(text, ignore_case, place=place))

    def all_but(self, excluded: Iterable[Expression], place: Place) -> list[Expression]:
        """What `~` or `.` stands for in a parser rule."""
        every: list[Expression] = [
            self.literal(each.text, rule.places.at(each.start))
            for rule in (self._rules.values() if self._is_combined else ())
            for each in rule.node.find_all("STRING")
            if each.text not in self._names and each.parent and each.parent.kind != "setting"
        ]
        every += [Ref(name, place=place) for name in (*self.made, *self.declared)]
        unwanted = set(excluded)
        return [each for each in dict.fromkeys(every) if each not in unwanted]


def is_fragment(rule: Written) -> bool:
    return bool(rule.node[0].kind == "FRAGMENT")


def _lone_literal(rule: Written) -> str | None:
    """The literal, as it is written, if the rule is just that before any code or commands."""
    first, *others = rule.node[-1]
    kinds = [each.kind for each in first if each.kind != "command"]
    alone = kinds in (["STRING"], ["STRING", "action"], ["STRING", "predicate"])
    return first[0].text if alone and not others else None
