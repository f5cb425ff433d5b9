"""Which terminals Lark's LALR parser looks for at each point, and which action wins a conflict.

Both show in what Lark accepts: its lexer tries just those terminals, and it never comes back to a
choice. The lookaheads are DeRemer and Pennello's ("Efficient Computation of LALR(1) Look-Ahead
Sets", 1982), with one widening of Lark's that is marked below.

An *item* is a production with a dot in it. Items are numbered so that moving the dot adds one.
"""

from __future__ import annotations

from lark import GrammarError

from trail.lark.bnf.plain import LalrState, PlainGrammar
from trail.support.bits import bits, gather, members
from trail.support.memo import Memo

_END = 0
_COMPLETE = -1  # in place of the symbol after the dot


def with_lalr_states(grammar: PlainGrammar, starts: tuple[str, ...]) -> PlainGrammar:
    automaton = _Automaton(grammar, [grammar.rule_number(name) for name in starts])
    collisions: list[str] = []
    for moves, lookaheads in zip(automaton.moves, automaton.lookaheads(), strict=True):
        if len(lookaheads) > 1:
            collisions += _settle_by_priority(grammar, lookaheads)
        shifted = bits(moves) if lookaheads else 0
        for number, mask in lookaheads.items():
            grammar.conflicts.extend((terminal, number) for terminal in members(mask & shifted))
        masks = [mask & ~shifted for mask in lookaheads.values()]
        grammar.states.append(LalrState([*moves], [*moves.values()], [*lookaheads], masks))
    if collisions:
        raise GrammarError("\n\n".join(dict.fromkeys(collisions)))
    return grammar


def _settle_by_priority(grammar: PlainGrammar, lookaheads: dict[int, int]) -> list[str]:
    """Leave each terminal to the production with the greatest priority; report those that tie."""
    seen = contested = 0
    for mask in lookaheads.values():
        contested |= seen & mask
        seen |= mask
    collisions = []
    for terminal in members(contested):
        rivals = [number for number, mask in lookaheads.items() if mask >> terminal & 1]
        rivals.sort(key=lambda number: -grammar.productions[number].priority)
        productions = [grammar.productions[number] for number in rivals]
        if productions[0].priority == productions[1].priority:
            collisions.append(
                f"Reduce/Reduce collision in Terminal({grammar.name(terminal)!r}) between the "
                f"following rules: " + "".join(f"\n\t- {grammar.describe(p)}" for p in productions)
            )
        for number in rivals[1:]:
            lookaheads[number] &= ~(1 << terminal)
    return collisions


class _Automaton:
    """The LR(0) states, each known by its kernel: the items that it has not merely predicted."""

    def __init__(self, grammar: PlainGrammar, starts: list[int]) -> None:
        self.grammar = grammar
        self.starts = starts
        self.first_rule = len(grammar.terminals)
        symbols = range(self.first_rule + len(grammar.rules))
        self.nullable = _nullable(grammar)
        self.awaited: list[int] = []  # by item, as are the next two
        self.production: list[int] = []
        self.at_tail: list[bool] = []  # nothing need follow the awaited symbol
        self.first_items: list[list[int]] = [[] for _ in symbols]
        for number, each in enumerate(grammar.productions):
            self.first_items[each.rule].append(self._add_items(number, each.symbols))
        corners = [{self.awaited[i] for i in items} - {_COMPLETE} for items in self.first_items]
        self.predicts = gather([(s >= self.first_rule) << s for s in symbols], corners)
        self.kernels: list[tuple[int, ...]] = [(self._add_items(-1, [rule]),) for rule in starts]
        self.moves: list[dict[int, int]] = []
        self._explore()

    def _add_items(self, production: int, symbols: list[int]) -> int:
        needed = [index for index, symbol in enumerate(symbols) if symbol not in self.nullable]
        self.awaited += (*symbols, _COMPLETE)
        self.production += [production] * (len(symbols) + 1)
        self.at_tail += [index >= max(needed, default=0) for index in range(len(symbols) + 1)]
        return len(self.awaited) - len(symbols) - 1

    def _explore(self) -> None:
        numbers = {kernel: number for number, kernel in enumerate(self.kernels)}
        predicted_moves = Memo[int, dict[int, tuple[int, ...]]](
            lambda rules: self._moved(
                [i for rule in members(rules) for i in self.first_items[rule]]
            )
        )
        for kernel in self.kernels:
            own, rules = self._moved(list(kernel)), 0
            for symbol in own:
                rules |= self.predicts[symbol]
            targets = predicted_moves[rules].copy()
            for symbol, items in own.items():
                targets[symbol] = tuple(sorted(items + targets.get(symbol, ())))
            for target in targets.values():
                if target not in numbers:
                    numbers[target] = len(self.kernels)
                    self.kernels.append(target)
            self.moves.append({symbol: numbers[target] for symbol, target in targets.items()})

    def _moved(self, items: list[int]) -> dict[int, tuple[int, ...]]:
        moved: dict[int, list[int]] = {}
        for item in sorted(items):
            if self.awaited[item] != _COMPLETE:
                moved.setdefault(self.awaited[item], []).append(item + 1)
        return {symbol: tuple(each) for symbol, each in moved.items()}

    def lookaheads(self) -> list[dict[int, int]]:
        """For each state, the terminals on which each complete production may be reduced."""
        moves, first_rule = self.moves, self.first_rule
        calls: list[dict[int, int]] = []  # a number for each move on a rule
        own: list[int] = []
        direct = [bits(symbol for symbol in each if symbol < first_rule) for each in moves]
        over_empty = [{each[rule] for rule in self.nullable & each.keys()} for each in moves]
        reads = gather(direct, over_empty)
        for each in moves:
            rules = [symbol for symbol in each if symbol >= first_rule]
            calls.append({rule: number for number, rule in enumerate(rules, len(own))})
            own += [reads[each[rule]] for rule in rules]
        for state, rule in enumerate(self.starts):
            own[calls[state][rule]] |= 1 << _END

        includes: list[set[int]] = [set() for _ in own]
        endings: list[tuple[int, int, int]] = []
        for state, called in enumerate(calls):
            for rule, call in called.items():
                for item in self.first_items[rule]:
                    last = self._follow(state, item, call, calls, includes)
                    endings.append((last, self.production[item], call))
            # Lark's widening: a rule that is under way counts as called here, if it is called too.
            for item in self.kernels[state] if state >= len(self.starts) else ():
                number = self.production[item]
                if number >= 0 and (rule := self.grammar.productions[number].rule) in called:
                    self._follow(state, item, called[rule], calls, includes)

        follows = gather(own, includes)
        lookaheads: list[dict[int, int]] = [{} for _ in moves]
        for state, number, call in endings:
            lookaheads[state][number] = lookaheads[state].get(number, 0) | follows[call]
        return lookaheads

    def _follow(
        self,
        state: int,
        item: int,
        call: int,
        calls: list[dict[int, int]],
        includes: list[set[int]],
    ) -> int:
        """The state in which the item is complete. What can follow `call` can follow the calls
        that the item may end with."""
        while (symbol := self.awaited[item]) != _COMPLETE:
            if symbol >= self.first_rule and self.at_tail[item]:
                includes[calls[state][symbol]].add(call)
            state = self.moves[state][symbol]
            item += 1
        return state


def _nullable(grammar: PlainGrammar) -> set[int]:
    nullable: set[int] = set()
    while True:
        found = {each.rule for each in grammar.productions if nullable.issuperset(each.symbols)}
        if found == nullable:
            return nullable
        nullable = found
