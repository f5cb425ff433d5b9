"""What part each terminal plays, learnt from the rules: bracket, operator, separator, keyword.

Worked out at a grammar's first syntax error, and no further than that error needs.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Container
from functools import cached_property

from trail.support.bits import bits, members
from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.labels import END, Labels
from trail.tables.tables import Tables

_OPERATOR_SIGNS = frozenset("+-*/%^&|<>=!~@?.")
_SEPARATORS = (",", ";", ":")


class Roles:
    def __init__(self, tables: Tables) -> None:
        self.corners, self.lexicon = tables.corners, tables.lexicon
        self.labels = labels = tables.labels
        self.texts = [each.literal.text if each.literal else "" for each in labels.terminals]
        self.uses: list[list[int]] = [[] for _ in range(labels.symbol_count)]  # labels, by symbol
        for label, symbol in enumerate(labels.symbol):
            if symbol >= 0 and labels.rule[label] != labels.root:
                self.uses[symbol].append(label)
        layout, ids = tables.core.layout, labels.terminal_ids
        self.newline, self.indent, self.dedent, marker = (
            [
                ids.get(key or "", -1)
                for key in (layout.newline, layout.indent, layout.dedent, layout.end)
            ]
            if layout
            else [-1] * 4
        )
        self.layout = {self.newline, self.indent, self.dedent} - {-1}
        self.endings = {END, marker, tables.end_token} - {-1}  # all of them mean the end of input
        self.openers = self._mirrored_pairs() | self._keyword_pairs()  # by closer; as texts
        self.brackets = {
            spelling: text
            for text in {*self.openers, *(o for each in self.openers.values() for o in each)}
            for spelling in self._spellings(text)
        }
        self.insertions = Memo(self._insertions)

    def nesting(self, text: str) -> int:
        """1 for an opener, -1 for a closer, and 0 for any other token."""
        bracket = self.brackets.get(text)
        return 0 if bracket is None else -1 if bracket in self.openers else 1

    def _spellings(self, text: str) -> set[str]:
        literal = self.labels.terminals[self.texts.index(text)].literal
        any_case = literal is not None and literal.ignore_case
        return {text, text.lower(), text.upper(), text.title()} if any_case else {text}

    def _rules_using(self, symbol: int) -> set[int]:
        return {self.labels.rule[label] for label in self.uses[symbol]}

    def _mirrored_pairs(self) -> dict[str, set[str]]:
        """Such as '(' and ')', or '${' and '}', if some rule has both."""
        sides = [(n, _unmatched(text)) for n, text in enumerate(self.texts) if not text.isalnum()]
        pairs: dict[str, set[str]] = {}
        for closer, right in sides:
            for opener, left in sides if right and unicodedata.category(right) == "Pe" else ():
                mirrored = left and 0 < ord(right) - ord(left) <= 2
                if mirrored and self._rules_using(opener) & self._rules_using(closer):
                    pairs.setdefault(self.texts[closer], set()).add(self.texts[opener])
        return pairs

    def _keyword_pairs(self) -> dict[str, set[str]]:
        """Such as 'if' and 'end': a word that only ever ends a rule, and those that start one and
        are always followed by it."""
        labels, entries = self.labels, self.corners.entries
        words = [n for n, text in enumerate(self.texts) if text.isidentifier() and self.uses[n]]
        pairs: dict[str, set[str]] = {}
        for closer in words:
            if entries[closer] or any(labels.follow[at] != (EXIT,) for at in self.uses[closer]):
                continue
            rules = self._rules_using(closer)
            ends = {closer, *(r for r in rules if _leads_to(labels, labels.start[r], {closer}))}
            rules = rules.union(*map(self._rules_using, ends))
            found = {
                word
                for word in words
                if entries[word]
                and all(labels.rule[at] in rules for at in self.uses[word])
                and all(_leads_to(labels, at, ends) for at in self.uses[word])
                and any(self._before_rule(at) for at in self.uses[word])
            }
            # Of `while ... do ... end`, it is the `do`, if that can also stand alone.
            for word in found:
                if not all(_leads_to(labels, at, found) for at in self.uses[word]):
                    pairs.setdefault(self.texts[closer], set()).add(self.texts[word])
        return pairs

    def _before_rule(self, label: int) -> bool:
        labels = self.labels
        return any(at != EXIT and labels.symbol[at] in labels.rules for at in labels.follow[label])

    @cached_property
    def operators(self) -> set[int]:
        """Signs, and the words that stand where those do, such as `and`."""
        labels = self.labels
        signs = {
            n for n, text in enumerate(self.texts) if text and _OPERATOR_SIGNS.issuperset(text)
        }
        beside = {labels.follow[at] for n in signs for at in self.uses[n] if self._before_rule(at)}
        first = self.corners.reach
        infix = {
            labels.symbol[at]
            for operand, symbol in enumerate(labels.symbol)
            if symbol in labels.rules
            for at in labels.follow[operand]
            if at != EXIT and labels.is_terminal(labels.symbol[at])
            for after in labels.follow[at]
            if after != EXIT
            and (labels.symbol[after] == symbol or labels.follow[at] in beside)
            and first[labels.rule[at]] >> symbol & 1
        }
        signs |= {n for n in infix if self.texts[n].isidentifier()}
        # And the rest of a rule that is mostly a choice of those.
        firsts = [first[rule] & self.corners.all_terminals for rule in labels.rules]
        mask = bits(signs)
        mostly = [each for each in firsts if 3 * (each & mask).bit_count() >= 2 * each.bit_count()]
        return signs | {n for each in mostly for n in members(each) if self.texts[n].isalpha()}

    def _insertions(self, expected: int) -> list[int]:
        """What is worth putting in where these are expected, the likeliest first. Of terminals
        that stand in the same places in the rules, one will do for all."""
        labels = self.labels
        chosen: dict[object, int] = {}
        for terminal in sorted(self.lexicon.real(expected), key=self.likelihood):
            if terminal not in (self.indent, self.dedent, *self.endings) and not self._quotes(
                terminal
            ):
                places = frozenset(
                    (labels.rule[at], labels.follow[at]) for at in self.uses[terminal]
                )
                chosen.setdefault(places, terminal)
        return list(chosen.values())

    def _quotes(self, terminal: int) -> bool:
        """Whether it starts the likes of an f-string, whose text would swallow any error."""
        labels, corners = self.labels, self.corners
        if self._tight >> terminal & 1 or self.texts[terminal] in self.openers:
            return False
        return all(
            any(at != EXIT and corners.reach[labels.symbol[at]] & self._tight for at in follow)
            for follow in map(labels.follow.__getitem__, self.uses[terminal])
        )

    @cached_property
    def _tight(self) -> int:
        """The patterns before which nothing is ignored, in a grammar that ignores something."""
        lexicon = self.lexicon
        tight = bits(n for n, skips in enumerate(lexicon.skips) if not (skips or self.texts[n]))
        return tight & ~lexicon.injected & ~lexicon.synthetic if lexicon.ignored else 0

    def likelihood(self, terminal: int) -> tuple[int, int, int]:
        text = self.texts[terminal]
        if text in self.openers or text in _SEPARATORS:
            group = 0 if text in self.openers else 1
        else:
            group = 2 if text in self.brackets or text in ("=", ".") else 4 if text else 3
        return group + 2 * (terminal == self.newline), -len(self.uses[terminal]), terminal

    def is_punctuation(self, terminal: int) -> bool:
        return self.likelihood(terminal)[0] < 2


def _unmatched(text: str) -> str:
    """The bracket that a literal leaves open, or closes without having opened it; or nothing."""
    opening, closing = (
        [c for c in text if unicodedata.category(c) == side] for side in ("Ps", "Pe")
    )
    return "" if len(opening) == len(closing) else max(opening, closing, key=len)[0]


def _leads_to(labels: Labels, label: int, symbols: Container[int]) -> bool:
    """Whether every way from this label to the end of its rule has one of the symbols."""
    pending, seen = [label], set()
    while pending:
        for at in labels.follow[pending.pop()]:
            if at == EXIT:
                return False
            if at not in seen and labels.symbol[at] not in symbols:
                seen.add(at)
                pending.append(at)
    return True
