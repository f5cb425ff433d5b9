"""Finds the directives that can have no effect, as far as the rules alone show that.

Only a grammar's own directives are judged. One that it imports or extends was written for other
rules, and may well have lost its use.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container

from trail.grammar.checks import suggestion
from trail.grammar.expressions import Alternative, Literal, Ref, alternatives, walk
from trail.grammar.model import Precedence, Symbol
from trail.lowering.core import Contest, Slip
from trail.lowering.naming import Namer, spell


class IdleDirectives:
    """To be asked before Pyramid forms are lowered, while rules name terminals as written."""

    def __init__(self, namer: Namer) -> None:
        self._namer = namer
        self._grammar, draft = namer.grammar, namer.draft
        self._used = {name for names in draft.calls().values() for name in names}
        self._used = {draft.originals.get(key, key) for key in self._used}
        self._ignored = {draft.originals.get(key) for each in draft.skips.values() for key in each}
        own = (each for each in self._grammar.definitions if not each.language)
        files = Counter(each.place.filename for each in own if each.place)
        self._base = files.most_common(1)[0][0] if len(files) > 1 else None
        self.found: list[Slip] = []
        self.contests: list[Contest] = []
        if "" not in namer.classic:
            self._check_tight()
            self._check_priorities()
            for each in filter(lambda each: self._is_own(each.terminal), self._grammar.reserved):
                self._need_used("%reserved", each.terminal)

    def _is_own(self, symbol: Symbol) -> bool:
        terminal = self._grammar.terminals.get(symbol.name) if isinstance(symbol, Ref) else None
        inherited = symbol.place and symbol.place.filename == self._base
        return not (inherited or (terminal and terminal.language))

    def _key(self, symbol: Symbol) -> str:
        return self._namer.key(symbol, "")

    def _note(self, directive: str, symbol: Symbol, reason: str) -> None:
        self.found.append((f"{directive} has no effect on {spell(symbol)}: {reason}", symbol.place))

    def _need_used(self, directive: str, symbol: Symbol) -> bool:
        key = self._key(symbol)
        if key in self._used or key in self._ignored:
            return True
        terminals = self._grammar.terminals
        for name, terminal in terminals.items():
            if name in self._used and terminal.body and symbol in walk(terminal.body):
                fix = f"name {name} here, or make it a rule, {name.lower()}"
                self._note(directive, symbol, f"it is only a part of the terminal {name}; {fix}")
                return False
        known = [each.literal for each in self._namer.draft.terminals.values()]
        if isinstance(symbol, Literal):
            near = [each for each in known if each and each.text.lower() == symbol.text.lower()]
            fix = f"; did you mean {spell(near[0])}?" if near else ""
            fix = fix or suggestion(symbol.text, [each.text for each in known if each])
        else:
            fix = suggestion(symbol.name, self._used & terminals.keys())
        self._note(directive, symbol, f"no rule uses it{fix or '; use it, or take it out'}")
        return False

    def _check_tight(self) -> None:
        for symbol in filter(self._is_own, self._grammar.tight):
            if self._need_used("%tight", symbol) and not any(self._namer.draft.skips.values()):
                self._note("%tight", symbol, "nothing is ignored; add %ignore, or take it out")
                return

    def _check_priorities(self) -> None:
        for priority in self._grammar.priorities:
            symbols = priority.lower + priority.higher
            if priority.language or not all(map(self._is_own, symbols)):
                continue
            used = [self._need_used("%priority", each) for each in symbols]
            if all(used):
                sides = (priority.lower, priority.higher)
                lower, higher = (self._with_copies({*map(self._key, each)}) for each in sides)
                self.contests.append((lower, higher, symbols[0].place))

    def _with_copies(self, keys: Container[str]) -> tuple[str, ...]:
        draft = self._namer.draft
        return tuple(key for key in draft.terminals if draft.originals.get(key, key) in keys)

    def check_levels(
        self,
        lines: list[Precedence],
        operators: set[str],
        lost: list[tuple[str, int]],
        any_decides: bool,
    ) -> None:
        """`operators` stand where a level can count. `lost` has the rule and number of each
        alternative whose `%prec` cannot, since it has no operand at either end."""
        before = len(self.found)
        for rule, index in lost:
            match alternatives(self._grammar.rules[rule].body)[index : index + 1]:
                case [Alternative(precedence=Ref() | Literal() as mark)]:
                    operators = operators | {self._key(mark)}  # one warning is enough
                    if self._is_own(mark):
                        self._note("%prec", mark, _NO_OPERATOR)
        own = [(line, each) for line in lines for each in line.symbols if self._is_own(each)]
        for line, symbol in own:
            directive = f"%{line.associativity}"
            if self._key(symbol) in operators:
                continue
            if isinstance(symbol, Ref) and symbol.name not in self._grammar.terminals:
                self._note(directive, symbol, f"no alternative ends in `%prec {symbol.name}`")
            elif self._need_used(directive, symbol):
                self._note(directive, symbol, _NO_OPERATOR)
        if own and not any_decides and len(self.found) == before:
            line, symbol = own[0]
            self._note(f"%{line.associativity}", symbol, _ONE_WAY)


_NO_OPERATOR = (
    "a level counts only in an alternative that starts or ends with its own rule; write one, "
    "such as `e: e op e`, or take the level out"
)
_ONE_WAY = (
    "the rules already allow only one way to group the operators; write them as `e: e op e`, "
    "or take the levels out"
)
