"""From the tree of a rule's right-hand side to its expression, for both kinds of rule."""

from __future__ import annotations

from collections.abc import Iterable

from trail.errors import GrammarError, Place
from trail.grammar.expressions import (
    Alternative,
    Chars,
    Choice,
    Expression,
    Labelled,
    Literal,
    Predicate,
    Ref,
    Repeat,
    Sequence,
)
from trail.grammar.litsets import EVERYTHING
from trail.notations.antlr.characters import CharSet, joined, read_range, read_set, unquote
from trail.notations.antlr.files import Written
from trail.notations.antlr.vocabulary import Vocabulary
from trail.tree.node import Node

_COUNTS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_NO_ELEMENTS = frozenset(
    ("action", "arguments", "settings", "alias", "command", "options", "named_action")
)


class _Body:
    """What the two kinds of rule have in common."""

    def __init__(self, rule: Written, vocabulary: Vocabulary) -> None:
        self.rule = rule
        self.vocabulary = vocabulary
        self.places = rule.places

    def at(self, node: Node) -> Place:
        return self.places.at(node.start)

    def choice(self, node: Node) -> Expression:
        return one_of(map(self.sequence, node))

    def sequence(self, nodes: Iterable[Node]) -> Expression:
        items = self.elements(nodes)
        return items[0] if len(items) == 1 else Sequence(items)

    def elements(self, nodes: Iterable[Node]) -> tuple[Expression, ...]:
        return tuple([self.element(each) for each in nodes if each.kind not in _NO_ELEMENTS])

    def element(self, node: Node) -> Expression:
        match node.kind:
            case "choice" | "token_choice":
                return self.choice(node)
            case "repeat" | "token_repeat":
                *parts, quantifier = node
                (item,), sign = self.elements(parts), quantifier.text
                least, most = _COUNTS[sign[0]]
                return Repeat(item, least, most, lazy=len(sign) > 1)
            case "predicate":
                return Predicate(node[0].text[1:-1].strip(), place=self.at(node))
        return self.atom(node)

    def atom(self, node: Node) -> Expression:
        raise NotImplementedError


class RuleBody(_Body):
    """A parser rule's. `operators` says afterwards whether it is left-recursive."""

    def read(self) -> Expression:
        choice = next(each for each in self.rule.node if each.kind == "choice")
        self.operators = False
        return one_of(map(self._outermost, choice))

    def _outermost(self, node: Node) -> Expression:
        parts = list(node)
        if len(parts) == 1 and parts[0].kind == "UPPER":  # there are lists of thousands of keywords
            return self.atom(parts[0])
        body = self.sequence(parts)
        items = body.items if isinstance(body, Sequence) else ()
        if [each.kind for each in parts if each.kind not in _NO_ELEMENTS] == ["choice"]:
            body = _bracketed(body) if any(map(self._is_own_name, items)) else body
        elif items and self._is_own_name(items[0]):
            self.operators = True
        alias = parts[-1].text if parts and parts[-1].kind == "alias" else None
        settings = parts[0] if parts and parts[0].kind == "settings" else ()
        right = any(self._leans_right(each) for each in settings)
        return Alternative(body, alias, right=right) if alias or right else body

    def _leans_right(self, setting: Node) -> bool:
        if setting[0].text != "assoc":
            return False
        side: str = setting[-1].text
        if side not in ("left", "right"):
            raise GrammarError("assoc is either left or right", self.at(setting))
        return side == "right"

    def _is_own_name(self, item: Expression) -> bool:
        item = item.item if isinstance(item, Labelled) else item
        return isinstance(item, Ref) and item.name == self.rule.name

    def choice(self, node: Node) -> Expression:
        group = super().choice(node)
        return _bracketed(group) if self._is_own_name(group) else group

    def atom(self, node: Node) -> Expression:
        kind, text, vocabulary = node.kind, node.text, self.vocabulary
        if kind == "LOWER" and text != self.rule.name:
            vocabulary.used.add(text)
        if text in vocabulary.fragments:
            vocabulary.wanted_fragments.append(text)
        if known := vocabulary.known.get(text):
            return known
        place = self.at(node)
        if kind == "LOWER":
            return vocabulary.rule(text, place)
        if kind == "UPPER":
            return vocabulary.named(text, place)
        if kind == "STRING":
            return vocabulary.literal(text, place)
        if kind == "labelled":
            label, *parts = node
            return Labelled(self.elements(parts)[0], label.text)
        if kind in ("DOT", "not"):
            return one_of(vocabulary.all_but(self.elements(node)))
        raise GrammarError("a range or set of characters can stand only in a lexer rule", place)


class TokenBody(_Body):
    """A lexer rule's."""

    def __init__(self, rule: Written, vocabulary: Vocabulary, ignore_case: bool) -> None:
        super().__init__(rule, vocabulary)
        self.ignore_case = ignore_case

    def atom(self, node: Node) -> Expression:
        kind, place = node.kind, self.at(node)
        if kind == "STRING":
            text = unquote(node.text, place)
            return Literal(text, self.ignore_case and text.lower() != text.upper())
        if kind == "UPPER":
            return self.vocabulary.called(node.text, place)
        if kind == "DOT":
            return Chars(EVERYTHING)
        if kind == "LOWER":
            message = f"a lexer rule cannot use the parser rule {node.text!r}"
            raise GrammarError(message, place)
        members = [each for each in node if each.kind != "settings"] if kind == "not" else [node]
        return joined([self._set(each) for each in members]).expression(kind == "not", place)

    def _set(self, node: Node) -> CharSet:
        place = self.at(node)
        if node.kind == "SET":
            return read_set(node.text, self.ignore_case, place)
        if node.kind == "UPPER":
            message = f"'~' takes characters, ranges and sets, and not the rule {node.text!r}"
            raise GrammarError(message, place)
        ends = (node[0], node[2]) if node.kind == "range" else (node, node)
        low, high = (unquote(each.text, place) for each in ends)
        return read_range(low, high, ignore_case=self.ignore_case, place=place)


def _bracketed(group: Expression) -> Expression:
    """In brackets, a rule's own name is no operand but a whole new phrase. This keeps them."""
    return Sequence((group, Sequence()))


def one_of(options: Iterable[Expression]) -> Expression:
    items = tuple(options)
    return items[0] if len(items) == 1 else Choice(items)
