"""The productions as the labels that a chart works with. Knows nothing of text.

A rule's productions share the labels of their common beginnings, as in a trie. So a label has just
one way to it, and a label at which the rule can end stands for just one production.
"""

from __future__ import annotations

import sys

from trail.grammar.expressions import Choice, Expression, Ref, Sequence
from trail.lark.bnf.plain import PlainGrammar
from trail.limits import Limits
from trail.lowering.core import CoreAlternative, CoreGrammar, CoreRule, CoreTerminal, Declared
from trail.support.ints import ints
from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners
from trail.tables.nfa.labels import Labels
from trail.tables.parser.predictions import EarleyTables


class Labelling:
    """Symbols have the numbers that they have in the plain grammar."""

    def __init__(self, grammar: PlainGrammar) -> None:
        self.grammar = grammar
        self.by_rule: dict[int, list[int]] = {}
        for number, production in enumerate(grammar.productions):
            self.by_rule.setdefault(production.rule, []).append(number)
        self.labels = labels = Labels(self._core(), Limits(automaton_size=sys.maxsize))
        self.corners = Corners(labels)
        self.tables = EarleyTables(self.corners)

        onward = [{labels.symbol[to]: to for to in each if to != EXIT} for each in labels.follow]
        endings = [0] * len(onward)
        awaited: list[int] = []
        dotted_labels: list[int] = []
        self._undotted: list[int] = []  # by production, its number with the dot at its start
        for number, production in enumerate(grammar.productions):
            self._undotted.append(len(awaited))
            awaited += (*production.symbols, ~production.rule)
            dotted_labels.append(labels.start[production.rule])
            for symbol in production.symbols:
                dotted_labels.append(onward[dotted_labels[-1]][symbol])
            endings[dotted_labels[-1]] = number
        self.endings = ints(endings)  # by label, the production that can end there
        # For the agenda, by dotted production: the symbol after the dot or else the complement of
        # the rule, and the label before the dot.
        self.awaited, self.dotted_labels = ints(awaited), ints(dotted_labels)
        self.predictions = Memo(self._predictions)

    def _predictions(self, top: int) -> list[tuple[int, list[int]]]:
        """The rules that this one can start with, breadth first, and their dotted productions."""
        rules, predictions = [top], []
        for rule in rules:
            firsts = [self._undotted[number] for number in self.by_rule[rule]]
            predictions.append((rule, firsts))
            symbols = dict.fromkeys(self.awaited[first] for first in firsts)
            rules += [each for each in symbols if each in self.by_rule and each not in rules]
        return predictions

    def _core(self) -> CoreGrammar:
        grammar = self.grammar
        refs = [Ref(name) for name in (*(each.name for each in grammar.terminals), *grammar.rules)]
        rules = {}
        for rule, numbers in self.by_rule.items():
            body = _trie([grammar.productions[number].symbols for number in numbers], 0, refs)
            rules[grammar.name(rule)] = CoreRule(grammar.name(rule), (CoreAlternative(body),))
        names = [each.name for each in grammar.terminals[1:]]
        terminals = {name: CoreTerminal(name, Declared(name), 0) for name in names}
        return CoreGrammar(rules, terminals, grammar.rules[0], frozenset())


def _trie(ways: list[list[int]], depth: int, refs: list[Ref]) -> Expression:
    """What follows the first `depth` symbols, which all these ways have in common."""
    if len(ways) == 1:
        return Sequence(tuple([refs[symbol] for symbol in ways[0][depth:]]))
    branches: dict[int, list[list[int]]] = {}
    for way in ways:
        branches.setdefault(way[depth] if depth < len(way) else EXIT, []).append(way)
    return Choice(
        tuple(
            Sequence(() if symbol == EXIT else (refs[symbol], _trie(each, depth + 1, refs)))
            for symbol, each in branches.items()
        )
    )
