"""The rules of a core grammar as one numbered table of labels.

Symbols are numbered too: the end of the input, the terminals, then the rules. Two rules are added:
the empty one that a placeholder stands for, and the root, which is any rule and then the end.
"""

from __future__ import annotations

from collections.abc import Iterable

from trail.grammar.expressions import Expression, Ref, Sequence
from trail.limits import Limits
from trail.lowering.core import (
    CoreAlternative,
    CoreGrammar,
    CoreRule,
    CoreTerminal,
    Declared,
    FirstOf,
    Insist,
    SubParse,
)
from trail.tables.nfa.construction import EXIT, Nfa

END = 0
"""The symbol of the end of the input, or of a sub-parse."""

END_NAME = "end of input"


class Labels:
    """`symbol`, `follow`, `annotation`, `rule`, `alias` and `position` are indexed by label."""

    def __init__(self, core: CoreGrammar, limits: Limits) -> None:
        end = CoreTerminal(END_NAME, Declared(END_NAME), 0, core.trailing, visible=False)
        self.terminals = [end, *core.terminals.values()]
        self.traits = [(each.nesting, each.ignored) for each in self.terminals]  # for hot loops
        self.terminal_ids = {key: index for index, key in enumerate(core.terminals, 1)}
        count = len(self.terminals)
        self.rule_ids = {key: index for index, key in enumerate(core.rules, count)}
        self.rules = dict(enumerate(core.rules.values(), count))
        self.placeholder = count + len(self.rules)
        self.rules[self.placeholder] = CoreRule("", (CoreAlternative(Sequence()),))
        self.root = self.placeholder + 1
        self.symbol_count = self.root + 1

        nfa = Nfa(self._spell, limits)
        self.symbol, self.follow, self.annotation = nfa.symbol, nfa.follow, nfa.annotation
        self.rule: list[int] = []
        self.alias: list[str | None] = []
        self.position: list[int] = []  # of the label's alternative
        self.as_written = core.prefer == "written"
        self.start = {symbol: self._add_rule(nfa, symbol) for symbol in self.rules}

        self.accept = nfa.label(END, (EXIT,))
        self.entrance = {
            symbol: nfa.label(-1, (nfa.label(symbol, (self.accept,)),)) for symbol in self.rules
        }
        self._claim(self.root, None)
        self.has_fields = any(annotation.names for annotation in self.annotation)

    def _spell(self, leaf: Expression) -> tuple[int]:
        if not isinstance(leaf, Ref):
            return (self.placeholder,)
        return (self.rule_ids.get(leaf.name) or self.terminal_ids[leaf.name],)

    def _add_rule(self, nfa: Nfa, symbol: int) -> int:
        rule = self.rules[symbol]
        first: tuple[int, ...] = ()
        empty_alias = None
        for alternative in reversed(rule.alternatives):
            entries = nfa.table(alternative.body, rule.kind, rule.place)
            self._claim(symbol, alternative.alias, alternative.position)
            first = entries + first
            if EXIT in entries:
                empty_alias = alternative.alias
        start = nfa.label(-1, tuple(dict.fromkeys(first)))
        self._claim(symbol, empty_alias)
        return start

    def _claim(self, rule: int, alias: str | None, position: int = 0) -> None:
        count = len(self.symbol) - len(self.rule)
        self.rule += [rule] * count
        self.alias += [alias] * count
        self.position += [position] * count

    def is_terminal(self, symbol: int) -> bool:
        return symbol < len(self.terminals)

    def inside(self, terminal: int) -> list[int]:
        """The symbols that can make up the lexeme of a sub-parsed terminal."""
        match self.terminals[terminal].matcher:
            case SubParse(key):
                return [self.rule_ids[key]]
            case FirstOf(keys):
                return [self.terminal_ids[key] for key in keys]
            case Insist(key):
                return [self.terminal_ids[key]]
        return []

    def name(self, symbol: int) -> str:
        if self.is_terminal(symbol):
            return self.terminals[symbol].kind
        return self.rules[symbol].kind if symbol != self.root else "<root>"

    def rule_names(self, labels: Iterable[int]) -> tuple[str, ...]:
        rules = {self.rule[label] for label in labels} - {self.root, self.placeholder}
        return tuple(dict.fromkeys(self.name(rule) for rule in sorted(rules)))

    def triple(self, label: int) -> tuple[str, int, str]:
        """The paper's `(symbol, index, rule)`; a rule's start label has the index 0."""
        rule, symbol = self.rule[label], self.symbol[label]
        index = self.start.get(rule, label) - label
        return self.name(rule if symbol < 0 else symbol), index, self.name(rule)
