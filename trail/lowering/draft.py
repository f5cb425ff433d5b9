"""A core grammar in the making, which the passes of lowering change in turn."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

from trail.grammar.analysis import choice, names_in
from trail.grammar.expressions import Choice, Expression
from trail.lowering.core import CoreGrammar, CoreLayout, CoreLexer, CoreRule, CoreTerminal

INSIDE = "inside a terminal"
"""The language of a terminal's own body: no policy, guard or priority holds there."""


@dataclass
class Draft:
    """Until their passes have run, bodies may still hold `%prec`, Pyramid forms and the keys of
    copies that are yet to be made."""

    start: str
    rules: dict[str, CoreRule] = field(default_factory=dict)
    terminals: dict[str, CoreTerminal] = field(default_factory=dict)
    languages: dict[str, str] = field(default_factory=dict)  # of each rule
    skips: dict[str, frozenset[str]] = field(default_factory=dict)  # of each language
    originals: dict[str, str] = field(default_factory=dict)  # of each copy of a terminal
    tight_rules: set[str] = field(default_factory=set)  # whose tight copies are asked for
    tight_terminals: set[str] = field(default_factory=set)
    injected: set[str] = field(default_factory=set)  # by the layout
    layout: CoreLayout | None = None
    lexer: CoreLexer | None = None
    lowest_rank: int = -1

    def body(self, rule: str) -> Expression:
        return choice(each.body for each in self.rules[rule].alternatives)

    def bodies(self) -> dict[str, Expression]:
        return {rule: self.body(rule) for rule in self.rules}

    def calls(self) -> dict[str, list[str]]:
        """The keys that each rule names."""
        return {rule: names_in(self.body(rule)) for rule in self.rules}

    def add_variant(self, key: str, rule: str, bodies: list[Expression]) -> None:
        """Adds or replaces `key`: the rule with these bodies for its alternatives."""
        model = self.rules[rule]
        pairs = zip(bodies, model.alternatives, strict=True)
        kept = (replace(old, body=body) for body, old in pairs if body != Choice())
        self.rules[key] = replace(model, alternatives=tuple(kept))
        self.languages[key] = self.languages[rule]

    def copy(self) -> Draft:
        return Draft(**{name: copy(value) for name, value in vars(self).items()})

    def next_rank(self) -> int:
        self.lowest_rank += 1
        return self.lowest_rank

    def tight_key(self, rule: str) -> str:
        """Asks for a copy of the rule that takes no ignored text."""
        self.tight_rules.add(rule)
        return f"{rule} tight"

    def is_tight(self, terminal: str) -> bool:
        return self.originals.get(terminal, terminal) in self.tight_terminals

    def copy_terminal(self, original: str, key: str, **changes: Any) -> str:
        if key not in self.terminals:
            self.terminals[key] = replace(self.terminals[original], **changes)
            self.originals[key] = self.originals.get(original, original)
        return key

    def finish(self, prefer: str) -> CoreGrammar:
        """The core grammar, in which a priority over a terminal holds for all its copies."""
        copies: dict[str, list[str]] = {}
        for key in self.terminals:
            copies.setdefault(self.originals.get(key, key), []).append(key)

        def with_copies(keys: frozenset[str]) -> frozenset[str]:
            return frozenset(copy for key in keys for copy in copies.get(key, ()))

        for key, each in self.terminals.items():
            if each.below or each.below_longest:
                below, longest = with_copies(each.below), with_copies(each.below_longest)
                self.terminals[key] = replace(each, below=below, below_longest=longest)
        trailing = self.skips[self.languages[self.start]]
        if self.layout and self.layout.line_break not in trailing:
            trailing = self.skips[""]
        return CoreGrammar(
            self.rules, self.terminals, self.start, trailing, self.layout, prefer, self.lexer
        )
