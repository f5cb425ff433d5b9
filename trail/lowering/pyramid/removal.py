"""Removes ordered choices, greedy repeats, lookaheads, isolation and Required from the rules.

Where the text decides a form anyway, it becomes its plain twin. Otherwise it becomes synthetic
terminals, which the runtime matches by memoised sub-parses. Text read inside a sub-parse may be
read again from another start, so there every loop and every recursion stays a memoised terminal:
that keeps a PEG linear. A rule therefore has an *isolated* variant for use inside sub-parses.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from trail.grammar.analysis import can_be_empty, choice, names_in, sequence
from trail.grammar.expressions import (
    Expression,
    Group,
    Hidden,
    Isolated,
    Lookahead,
    Ordered,
    Ref,
    Repeat,
    Required,
    Sequence,
    Wrapper,
    walk,
)
from trail.lowering.core import (
    CoreAlternative,
    CoreRule,
    CoreTerminal,
    FirstOf,
    Insist,
    Matcher,
    Regular,
    SubParse,
    Unless,
)
from trail.lowering.draft import INSIDE, Draft
from trail.lowering.paths import ANYTHING, LONGEST, Rest
from trail.lowering.pyramid.decisions import Decisions


class Removal(NamedTuple):
    draft: Draft  # with no forms
    operands: dict[str, Expression]  # what its sub-parsed terminals stand for
    lookaheads: set[int]  # the ids of those that make a difference


def remove_forms(draft: Draft) -> Removal:
    """A Required that no other reading survives needs no terminal, and may be tried in vain.
    Which those are depends on the forms around it, so the work is redone until it is known."""
    decisions = Decisions(draft)
    insisted: set[Required] = set()
    while True:
        remover = _Remover(draft.copy(), decisions, frozenset(insisted))
        for rule in draft.rules:
            remover.write_rule(rule, rule, isolated=draft.languages[rule] == INSIDE)
        while remover.pending:
            remover.pending.popleft()()
        if remover.insisted <= insisted:
            return Removal(remover.draft, remover.operands, remover.needed_lookaheads())
        insisted |= remover.insisted


class _Remover:
    def __init__(self, draft: Draft, decisions: Decisions, assumed: frozenset[Required]) -> None:
        self.draft = draft
        self.decisions = decisions
        self.assumed = assumed
        self.insisted: set[Required] = set()
        self.written = dict(draft.rules)
        self.pending: deque[Callable[[], None]] = deque()
        self.keys: dict[tuple[str, object], str] = {}
        self.operands: dict[str, Expression] = {}
        self.needed: set[int] = set()
        self.twins: list[tuple[Expression, Expression]] = []  # an operand, and the one it reuses
        self.variants: set[str] = set()
        self.rule = ""  # whose body is being written
        self.isolated = False

    def write_rule(self, key: str, rule: str, isolated: bool) -> None:
        self.rule, self.isolated = rule, isolated
        after = self.decisions.after(rule, isolated)
        bodies = [self._lower(each.body, after) for each in self.written[rule].alternatives]
        self.draft.add_variant(key, rule, bodies)

    def needed_lookaheads(self) -> set[int]:
        """Only the first of equal operands is lowered, so its verdicts go for the others."""
        pairs = [
            (id(own), id(model))
            for twin, first in self.twins
            for own, model in zip(walk(twin), walk(first), strict=True)
            if isinstance(own, Lookahead)
        ]
        needed = set(self.needed)
        while more := {own for own, model in pairs if model in needed} - needed:
            needed |= more
        return needed

    def _lower(self, expression: Expression, after: Rest) -> Expression:
        """A plain expression that means the same wherever `after` follows."""
        decisions = self.decisions
        match expression:
            case Ref(name) if self.isolated and name in self.written:
                return self._call(name)
            case Ordered():
                return self._ordered(expression, after)
            case Repeat(greedy=True):
                return self._greedy(expression, after)
            case Isolated(item):
                return self._isolate(item, after)
            case Required(item) if self.isolated or decisions.commits_matter:
                self.insisted.add(expression)
                return Ref(self._terminal(Insist(self._operand(item)), item))
            case Required(item):
                return self._isolate(item, after)
            case Lookahead(item, negated):
                if negated and decisions.never_precedes(item, after):
                    return Sequence()
                self.needed.add(id(expression))
                unless = self._unless(self._operand(item), item)
                return Ref(unless if negated else self._unless(unless, item))
            case Wrapper():
                return replace(
                    expression, item=self._lower(*decisions.paths.parts(expression, after)[0])
                )
            case Group():
                lowered = (self._lower(*each) for each in decisions.paths.parts(expression, after))
                return replace(expression, items=tuple(lowered))
        return expression

    def _call(self, rule: str) -> Ref:
        """The rule, from inside a sub-parse."""
        if not self.decisions.reaches_forms(rule):
            return Ref(rule)
        key = rule if self.draft.languages[rule] == INSIDE else f"{rule} isolated"
        if key != rule and key not in self.variants:
            self.variants.add(key)
            self.pending.append(lambda: self.write_rule(key, rule, isolated=True))
        if self.decisions.is_memoised(rule):
            return Ref(self._sub_parse(("call", rule), Ref(rule), lambda _: Ref(key)))
        return Ref(key)

    def _isolate(self, item: Expression, after: Rest) -> Expression:
        if self.decisions.is_settled(item, after, self.isolated):
            return self._lower(item, after)
        return Ref(self._longest(item))

    def _colliding(self, form: Expression, after: Rest) -> set[int]:
        return self.decisions.colliding(form, after, None if self.isolated else self.assumed)

    def _ordered(self, ordered: Ordered, after: Rest) -> Expression:
        colliding = self._colliding(ordered, after)
        ways = [
            self._isolate(item, after)
            for index, item in enumerate(ordered.items)
            if index not in colliding
        ]
        if tried := tuple(ordered.items[index] for index in sorted(colliding)):
            ways.append(
                Ref(self._terminal(FirstOf(tuple(map(self._operand, tried))), Ordered(tried)))
            )
        return choice(ways)

    def _greedy(self, repeat: Repeat, after: Rest) -> Expression:
        item, least, most = repeat.item, repeat.least, repeat.most
        if self.isolated and most is None:

            def turn(itself: str) -> Expression:
                once = self._isolate(item, ANYTHING)
                return Repeat(sequence((once, Ref(itself))), 0, 1)

            loop = Ref(self._sub_parse(("loop", item), Repeat(item, greedy=True), turn))
            return (
                sequence((Repeat(self._isolate(item, ANYTHING), least, least), loop))
                if least
                else loop
            )
        if not self._colliding(repeat, after):
            return Repeat(self._isolate(*self.decisions.paths.parts(repeat, after)[0]), least, most)
        if (least, most) == (0, 1) and (token := self._or_empty(item)):
            return token
        once = self._operand(item)
        stop = Ref(self._unless(once, item))
        if most is None:
            return sequence((Repeat(Ref(once), least), stop))
        short = sequence((Repeat(Ref(once), least, most - 1), stop)) if most > 1 else stop
        return choice((Repeat(Ref(once), most, most), short))

    def _operand(self, item: Expression) -> str:
        """A terminal whose lexeme is the longest match of the item."""
        match item:
            case Ref(name) if self.decisions.is_token(name):
                return name
            case Hidden(Ref(name)) if self.decisions.is_token(name):
                return self.draft.copy_terminal(name, f"{name} hidden", visible=False, atomic=True)
            case Ref(name) if self.decisions.is_memoised(name):
                return self._call(name).name
        return self._longest(item)

    def _longest(self, item: Expression) -> str:
        return self._sub_parse(("longest", item), item, lambda _: self._lower(item, LONGEST))

    def _or_empty(self, item: Expression) -> Ref | None:
        """`item?+` as one token that may be empty, if nothing would show the difference."""
        if not isinstance(item, Ref) or not self.decisions.is_token(item.name):
            return None
        match self.draft.terminals[item.name]:
            case (
                CoreTerminal(matcher=Regular(body), visible=False, literal=None, reserved=()) as own
            ):
                if not (own.skips or own.nesting or names_in(body) or can_be_empty(body)):
                    optional = Regular(Repeat(body, 0, 1))
                    return Ref(
                        self.draft.copy_terminal(item.name, f"{item.name}?", matcher=optional)
                    )
        return None

    def _unless(self, terminal: str, item: Expression) -> str:
        return self._terminal(Unless(terminal), item, atomic=True)

    def _sub_parse(
        self, identity: object, item: Expression, body: Callable[[str], Expression]
    ) -> str:
        """A terminal for the rule with the body that is made, later, from the terminal's key."""
        owner = self.rule
        language = self.draft.languages[owner]
        if (language, identity) not in self.keys:
            rule = f"{owner} part #{len(self.keys)}"
            key = self.keys[language, identity] = self._terminal(SubParse(rule), item)

            def write() -> None:
                self.rule, self.isolated = owner, True
                model = self.written[owner]
                only = (CoreAlternative(body(key)),)
                self.draft.rules[rule] = CoreRule(
                    model.kind, only, visible=False, place=model.place
                )
                self.draft.languages[rule] = language

            self.pending.append(write)
        else:
            self.twins.append((item, self.operands[self.keys[language, identity]]))
        return self.keys[language, identity]

    def _terminal(self, matcher: Matcher, item: Expression, atomic: bool = False) -> str:
        """A synthetic terminal, which takes the ignored text that the item's first tokens do."""
        language = self.draft.languages[self.rule]
        if (language, matcher) not in self.keys:
            key = self.keys[language, matcher] = f"{self.rule} form #{len(self.keys)}"
            tight = language == INSIDE or all(
                map(self.draft.is_tight, self.decisions.first_tokens(item))
            )
            self.draft.terminals[key] = CoreTerminal(
                self.written[self.rule].kind,
                matcher,
                self.draft.next_rank(),
                skips=frozenset() if tight else self.draft.skips[language],
                visible=False,
                atomic=atomic,
                language=language,
                keyword_guard=False,
                synthetic=True,
                place=item.place or self.written[self.rule].place,
            )
            if tight:
                self.draft.tight_terminals.add(key)
            if isinstance(matcher, SubParse | FirstOf):
                self.operands[key] = item
        return self.keys[language, matcher]
