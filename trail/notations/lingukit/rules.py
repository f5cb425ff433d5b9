"""Turns the tree of a Lingukit grammar into rules.

Selections are ordered and iterations greedy. Only captures leave anything in the tree, so all text
is Hidden. No Lingukit name starts with `_`, which leaves those names free for helper rules.
"""

from __future__ import annotations

import re
from dataclasses import replace

from trail.errors import GrammarError, Place
from trail.grammar.analysis import can_be_empty, sequence, solve
from trail.grammar.checks import MORE_TEXT, suggestion
from trail.grammar.expressions import (
    Alternative,
    Expression,
    Hidden,
    Labelled,
    Literal,
    Lookahead,
    Ordered,
    Ref,
    Repeat,
    Required,
    Sequence,
    rewrite,
)
from trail.grammar.litsets import EVERYTHING, Ranges, complement, difference, union
from trail.grammar.model import Grammar, Rule
from trail.grammar.sizes import check_nesting, too_deep
from trail.limits import Limits
from trail.notations.lingukit.characters import ANY_CHARACTER, figure, one_of, pattern
from trail.notations.places import Places
from trail.tree.node import Node

_MARKS = {"?": "0-1", "*": "0+", "+": "1+"}


class RuleReader:
    def __init__(self, tree: Node, places: Places, limits: Limits) -> None:
        self._places = places
        self._limits = limits
        self._written: dict[str, Node] = {}
        for rule in tree.children:
            name = rule[0].text.removeprefix("-")
            if first := self._written.get(name):
                message = f"{name!r} is defined twice, first on line {first.line}"
                raise GrammarError(message, self._place(rule))
            self._written[name] = rule
        self._known = {*self._written, *(each.text[1:] for each in tree.find_all("CAPTURE"))}
        self._captures: dict[str, Rule] = {}
        self._without_node: dict[str, None] = {}
        self._sets: dict[str, Ranges | None] = {}
        self._depth = 0

    def grammar(self) -> Grammar:
        rules = {
            name: Rule(
                name,
                self._selection(rule[-1]),
                visible=self._has_node(name),
                place=self._place(rule),
            )
            for name, rule in self._written.items()
        } | self._captures
        for name in self._without_node:
            rules[f"_{name}"] = replace(rules[name], name=f"_{name}", visible=False)
        for rule in rules.values():
            check_nesting(rule.body, repr(rule.name), rule.place, self._limits)
        empty = solve({name: rule.body for name, rule in rules.items()}, can_be_empty)

        def stopping_at_the_end(part: Expression) -> Expression:
            """A wrap matches again and again at the end of the input."""
            if isinstance(part, Repeat) and part.most is None and can_be_empty(part.item, empty):
                return replace(part, item=sequence((MORE_TEXT, part.item)))
            return part

        guarded = (
            replace(each, body=rewrite(each.body, stopping_at_the_end)) for each in rules.values()
        )
        return Grammar(tuple(guarded), keyword_guard=False)

    def _place(self, node: Node) -> Place:
        return self._places.at(node.start)

    def _has_node(self, name: str) -> bool:
        return name not in self._written or not self._written[name].text.startswith("-")

    def _selection(self, selection: Node) -> Expression:
        self._descend(selection)
        ways = tuple(self._sequence(each) for each in selection.children if not each.is_token)
        self._depth -= 1
        return ways[0] if len(ways) == 1 else Ordered(ways, place=self._place(selection))

    def _descend(self, node: Node) -> None:
        self._depth += 1
        if self._depth > self._limits.grammar_nesting:
            raise too_deep("the grammar", self._place(node), self._limits)

    def _sequence(self, node: Node) -> Expression:
        children = node.children
        elements = [each for each in children if not each.is_token]
        commit = next((each.start for each in children if each.is_token), node.end)
        plain = [None if each[0].text == ".." else self._element(each, None) for each in elements]
        items: list[Expression] = []
        following = None
        for element, known in zip(reversed(elements), reversed(plain), strict=True):
            following = item = known or self._element(element, following)
            inner = item.item if isinstance(item, Hidden) else item
            if element.start > commit and not (isinstance(inner, Repeat) and not inner.least):
                item = Required(item, place=self._place(element))
            items.append(item)
        return sequence(reversed(items))

    def _element(self, element: Node, following: Expression | None) -> Expression:
        atom, *marks = element.children
        aliased = bool(marks) and marks[0].kind == "CAPTURE"
        counted = any(mark.kind == "OCCURRENCE" for mark in marks)
        match atom.kind:
            case "NAME":
                item = self._reference(atom, aliased)
            case "STRING":
                item = Hidden(Literal(atom.text[1:-1], place=self._place(atom)))
            case "PATTERN":
                item = pattern(atom.text, counted)
            case "figure" | "figures":
                item = one_of(self._characters(atom), self._place(atom))
            case "group":
                item = self._selection(next(each for each in atom if not each.is_token))
                if atom[0].text == "[":
                    item = Repeat(item, 0, 1, greedy=True, place=self._place(atom))
            case _:
                if following is None or counted:
                    message = "a completion '..' takes no occurrence, and needs something after it"
                    raise GrammarError(message, self._place(atom))
                step = Sequence((Lookahead(following, negated=True), Hidden(ANY_CHARACTER)))
                item = Repeat(step, greedy=True, place=self._place(atom))
        for mark in marks:
            item = self._capture(item, mark) if mark.kind == "CAPTURE" else self._repeat(item, mark)
        return item

    def _name(self, token: Node) -> str:
        name = token.text.removeprefix("-")
        if name not in self._known:
            message = f"undefined name {name!r}{suggestion(name, self._known)}"
            raise GrammarError(message, self._place(token))
        return name

    def _reference(self, token: Node, aliased: bool) -> Expression:
        name = self._name(token)
        if (aliased or token.text.startswith("-")) and self._has_node(name):
            self._without_node[name] = None
            name = f"_{name}"
        return Ref(name, place=self._place(token))

    def _capture(self, item: Expression, mark: Node) -> Expression:
        """The first capture of a name that no rule has defines that name."""
        name = alias = mark.text[1:]
        if alias in self._written or alias in self._captures:
            name, item = f"_{len(self._captures)}_{alias}", Alternative(item, alias)
        self._captures[name] = Rule(name, item, visible=name == alias, place=self._place(mark))
        return Labelled(Ref(name, place=self._place(mark)), alias)

    def _repeat(self, item: Expression, mark: Node) -> Expression:
        place = self._place(mark)
        counts = re.split("[-+]", _MARKS.get(mark.text, mark.text).removeprefix("x"))
        if any(len(count) > 18 for count in counts):
            raise self._limits.exceeded("repeat_count", "a repeat is too long", place)
        most = int(counts[-1]) if counts[-1] else None
        return Repeat(item, int(counts[0]), most, greedy=True, place=place)

    def _characters(self, node: Node) -> Ranges:
        """A set takes what its plain members do, or else anything, less its negated members."""
        negated = node.text.startswith("!")
        if node.kind == "NAME":
            return self._named_set(node)
        if node.kind == "figure":
            ranges = figure(node[-1].kind, node[-1].text, self._place(node))
        else:
            taken, refused = list[tuple[int, int]](), list[tuple[int, int]]()
            for member in node.children:
                if member.kind == "figure" and member.text.startswith("!"):
                    refused += complement(self._characters(member))
                elif member.kind in ("figure", "NAME"):
                    taken += self._characters(member)
            ranges = difference(union(taken) or EVERYTHING, union(refused))
        return complement(ranges) if negated else ranges

    def _named_set(self, token: Node) -> Ranges:
        name = self._name(token)
        if name not in self._sets and name in self._written:
            self._sets[name] = None
            self._descend(token)
            ways = [each for each in self._written[name][-1] if not each.is_token]
            members = [way[0][0] for way in ways if len(way) == len(way[0]) == 1]
            kinds = {member.kind for member in members}
            if len(members) == len(ways) and kinds <= {"figure", "figures", "NAME"}:
                self._sets[name] = union(
                    span for each in members for span in self._characters(each)
                )
            self._depth -= 1
        if (ranges := self._sets.get(name)) is None:
            raise GrammarError(f"{name!r} is not a set of characters", self._place(token))
        return ranges
