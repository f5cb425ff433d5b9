"""The plain grammar, as data that can be packed. Knows nothing of how it is read or parsed with.

Symbols are numbered: the end of the input, the terminals in the order in which Lark's lexer tries
them, the declared terminals, and then the rules. A set of terminals is a bit mask, so its lowest
bit is the one that is tried first.
"""

from __future__ import annotations

from typing import NamedTuple

END_NAME = "$END"

# What becomes of each symbol of a production in the tree; the last stands for no symbol.
KEEP = "k"
DROP = "d"
INLINE = "i"
PLACEHOLDER = "p"


class Settings(NamedTuple):
    """The options that the plain grammar depends on. `needed` are terminals to keep though no
    rule uses them, or None for all; `sign` multiplies every priority."""

    starts: tuple[str, ...]
    needed: tuple[str, ...] | None
    keep_all_tokens: bool
    sign: int
    flags: int
    regex: bool
    lalr: bool


class PlainTerminal(NamedTuple):
    """The first five are what Lark knows of it. A declared terminal has no `regexp`."""

    name: str
    value: str = ""
    flags: str = ""
    spelling: str | None = None
    priority: int = 0
    is_string: bool = False
    regexp: str = ""
    openings: int = 0  # the ASCII characters that it may start with
    keywords: int = 0  # the strings of the same priority that this pattern matches whole
    hides: int = 0  # those of them that need not be tried where this pattern is


class Production(NamedTuple):
    """`order` is its place among its rule's. `kind` is its node's: an alias, or a rule's name."""

    rule: int
    symbols: list[int]
    slots: str
    kind: str
    aliased: bool
    collapses: bool
    keeps_tokens: bool
    priority: int
    order: int


class LalrState(NamedTuple):
    """`targets` runs parallel to `symbols`, and `lookaheads` to `reductions`. No terminal is in
    two lookaheads, or in one and among the symbols."""

    symbols: list[int]
    targets: list[int]
    reductions: list[int]
    lookaheads: list[int]


class PlainGrammar(NamedTuple):
    """With LALR, start rule number `n` begins in state `n`."""

    terminals: list[PlainTerminal]
    rules: list[str]
    productions: list[Production]
    defined: list[int]  # the terminals that have a pattern, in the order of the text
    ignored: list[int]
    imported: list[str]  # the kinds of node that come from another file
    states: list[LalrState]
    conflicts: list[tuple[int, int]]  # terminal and production, wherever a shift has won

    def name(self, symbol: int) -> str:
        count = len(self.terminals)
        return self.terminals[symbol].name if symbol < count else self.rules[symbol - count]

    def rule_number(self, name: str) -> int:
        return len(self.terminals) + self.rules.index(name)

    def describe(self, production: Production) -> str:
        return f"<{self.name(production.rule)} : {' '.join(map(self.name, production.symbols))}>"
