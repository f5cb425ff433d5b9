# cython: wraparound=True
"""How rules can begin and end: which are nullable, their left corners, and where they recur.

A rule's *entries* are the labels at which its first non-empty child can stand; the empty children
before it are the entry's *prefix*. Sets of symbols are bit masks.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from trail.lowering.core import SubParse
from trail.support.bits import bits, gather, on_cycles
from trail.support.memo import cached_property
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.labels import Labels


class Corners:
    def __init__(self, labels: Labels) -> None:
        self.labels = labels
        self.all_terminals = bits(range(len(labels.terminals)))
        self.nullable = self.nullable_among(labels.rules)
        self.prefix: dict[int, tuple[int, ...]] = {}
        self.entries: list[list[int]] = [[] for _ in range(labels.symbol_count)]
        for start in labels.start.values():
            self._find_entries(start)
        self._corner_edges = self._edges(self.prefix)
        own = [bits([symbol]) for symbol in range(labels.symbol_count)]
        self.reach = gather(own, self._corner_edges)  # a symbol and all that it can start with

    def nullable_among(self, rules: Iterable[int]) -> set[int]:
        """Those of the rules that match nothing at all, without help from any other."""
        labels = self.labels
        nullable: set[int] = set()
        waiting: dict[int, list[int]] = {}
        pending = [labels.start[rule] for rule in rules]
        seen = set(pending)
        while pending:
            label = pending.pop()
            for target in labels.follow[label]:
                if target == EXIT:
                    nullable.add(labels.rule[label])
                    pending += waiting.pop(labels.rule[label], ())
                elif target not in seen:
                    seen.add(target)
                    symbol = labels.symbol[target]
                    queue = pending if symbol in nullable else waiting.setdefault(symbol, [])
                    queue.append(target)
        return nullable

    def _find_entries(self, start: int) -> None:
        for target, path in self.gaps(start).items():
            if target != EXIT:
                self.prefix[target] = path
                self.entries[self.labels.symbol[target]].append(target)

    def gaps(self, label: int) -> dict[int, tuple[int, ...]]:
        """What can come after this label (EXIT too), each with the empty children that the first
        reading puts between."""
        follow, symbol, nullable = self.labels.follow, self.labels.symbol, self.nullable
        if nullable.isdisjoint([symbol[each] for each in follow[label] if each != EXIT]):
            return dict.fromkeys(follow[label], ())
        found: dict[int, tuple[int, ...]] = {}
        path: tuple[int, ...] = ()
        pending = [(each, path) for each in reversed(follow[label])]
        while pending:
            target, path = pending.pop()
            if target not in found:
                found[target] = path
                if target not in (EXIT, label) and symbol[target] in nullable:
                    pending += [(each, (*path, target)) for each in reversed(follow[target])]
        if self.labels.as_written:
            return found
        # The fewer empty children, the later the next one ends. Those at the end do not count.
        shortest = {EXIT: found[EXIT]} if EXIT in found else {}
        paths: list[tuple[int, ...]] = [()]
        for path in paths:
            for target in follow[path[-1] if path else label]:
                if target not in shortest:
                    shortest[target] = path
                    if target != label and symbol[target] in nullable:
                        paths.append((*path, target))
        return shortest

    def _edges(self, labels: Iterable[int]) -> list[set[int]]:
        edges: list[set[int]] = [set() for _ in range(self.labels.symbol_count)]
        for label in labels:
            if self.labels.symbol[label] >= 0:
                edges[self.labels.rule[label]].add(self.labels.symbol[label])
        return edges

    def entries_towards(self, goal: int, symbol: int) -> tuple[int, ...]:
        """Where `symbol` can stand as the first child of something that `goal` starts with."""
        # In a large grammar a name has thousands of entries, and a shift copies the whole mask.
        reach = self.reach[goal].to_bytes(self.labels.symbol_count // 8 + 1, "little")
        return _within(self.entries[symbol], self.labels.rule, reach)

    def ahead(self, label: int) -> Iterator[int]:
        """The labels (and EXIT) that can come after this one, with only empty rules between."""
        pending = list(self.labels.follow[label])
        seen = set(pending)
        for target in pending:
            yield target
            if target != EXIT and self.labels.symbol[target] in self.nullable:
                further = [each for each in self.labels.follow[target] if each not in seen]
                seen.update(further)
                pending += further

    @cached_property
    def inner(self) -> set[int]:
        """The labels that can come after another child."""
        labels = self.labels
        follows = {id(f): f for f, s in zip(labels.follow, labels.symbol, strict=True) if s >= 0}
        return {target for follow in follows.values() for target in follow}

    @cached_property
    def left_recursive(self) -> int:
        return on_cycles(self._corner_edges)

    @cached_property
    def hidden_left_recursive(self) -> int:
        """The rules that can start with themselves behind an empty child."""
        labels = self.labels
        return bits(
            labels.rule[entry]
            for entry, prefix in self.prefix.items()
            if prefix and self.reach[labels.symbol[entry]] >> labels.rule[entry] & 1
        )

    @cached_property
    def right_recursive(self) -> int:
        follows = enumerate(self.labels.follow)
        return on_cycles(self._edges(label for label, follow in follows if follow == (EXIT,)))

    @cached_property
    def deep(self) -> int:
        """The rules that are recursive, or lead to one that is."""
        edges = self._edges(range(len(self.labels.symbol)))
        recursive = on_cycles(edges)
        found = gather([recursive >> symbol & 1 for symbol in range(len(edges))], edges)
        return bits(symbol for symbol, is_deep in enumerate(found) if is_deep)

    @cached_property
    def cyclic(self) -> int:
        """The rules that can contain themselves over the same text."""
        return on_cycles(self._edges(entry for entry in self.prefix if EXIT in self.ahead(entry)))

    @cached_property
    def weighted(self) -> int:
        """The rules whose weight counts: on a cycle it could be had any number of times."""
        weighted = bits(symbol for symbol, rule in self.labels.rules.items() if rule.weight)
        return weighted and weighted & ~self.cyclic

    @cached_property
    def followers(self) -> list[int]:
        """For each symbol, the terminals that follow it anywhere; -1 if anything may."""
        labels = self.labels
        own = [0] * labels.symbol_count
        edges: list[set[int]] = [set() for _ in own]
        for label, symbol in enumerate(labels.symbol):
            for target in self.ahead(label) if symbol >= 0 else ():
                if target == EXIT:
                    edges[symbol].add(labels.rule[label])
                else:
                    own[symbol] |= self.reach[labels.symbol[target]] & self.all_terminals
        for terminal in labels.terminals:
            if isinstance(terminal.matcher, SubParse):
                own[labels.rule_ids[terminal.matcher.rule]] = -1
        return gather(own, edges)


def _within(labels: list[int], rule_of: list[int], rules: bytes) -> tuple[int, ...]:
    """Those of the labels whose rules have their bits set."""
    found = []
    for label in labels:
        rule = rule_of[label]
        if rules[rule >> 3] >> (rule & 7) & 1:
            found.append(label)
    return tuple(found)
