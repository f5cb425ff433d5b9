"""Finds the rules and operands that have one match at most, which the PEG machine can run.

Pyramid forms have that by their meaning. A plain choice or repeat has it where the tokens decide
it, for then it means the same as its ordered twin. A rule that starts with itself is such a repeat.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import dropwhile

from trail.grammar.analysis import (
    can_be_empty,
    choice,
    flattened,
    is_pyramid_form,
    leading_names,
    names_in,
    reachable,
    recursive_names,
    sequence,
)
from trail.grammar.expressions import (
    Choice,
    Expression,
    Hidden,
    Isolated,
    Labelled,
    Lookahead,
    Ordered,
    Ref,
    Repeat,
    Sequence,
    map_parts,
    parts,
)
from trail.lowering.core import CoreAlternative, CoreRule, Peg, SubParse
from trail.lowering.draft import Draft
from trail.lowering.paths import LONGEST, Rest
from trail.lowering.pyramid.removal import Removal
from trail.lowering.pyramid.rivalry import Rivalry
from trail.lowering.pyramid.token_paths import TokenPaths


def ordered_rules(draft: Draft) -> set[str]:
    """Those written `<a> | !a <b>`, as `a || b` is when its alternatives have aliases."""

    def is_ordered(rule: CoreRule) -> bool:
        refusals: tuple[Expression, ...] = ()
        for *before, last in (flattened(each.body) or [None] for each in rule.alternatives):
            if tuple(before) != refusals or not isinstance(last, Isolated):
                return False
            refusals += (Lookahead(last.item, negated=True),)
        return len(refusals) > 1

    return {key for key, rule in draft.rules.items() if is_ordered(rule)}


def peg_of(written: Draft, ordered: set[str], removal: Removal) -> Peg | None:
    """`written` is the draft as it was before the removal. None if the machine has no work."""

    def pruned(expression: Expression) -> Expression:
        """Without the lookaheads that the tables do without, so that errors are the same."""
        if isinstance(expression, Lookahead) and id(expression) not in removal.lookaheads:
            return Sequence()
        return map_parts(expression, pruned)

    plain = removal.draft
    operands = {
        key: Ref(each.matcher.rule)
        for key, each in written.terminals.items()
        if isinstance(each.matcher, SubParse)
    } | {key: pruned(operand) for key, operand in removal.operands.items()}
    synthetic = [key for key, terminal in plain.terminals.items() if terminal.synthetic]
    if not (operands or synthetic):
        return None
    if any(terminal.offered for terminal in written.terminals.values()):
        return None  # where a layout may open a block, the machine would not look for one
    draft = written.copy()
    for key, rule in written.rules.items():
        bodies = (each.body for each in rule.alternatives)
        draft.add_variant(
            key, key, [pruned(_unguarded(b) if key in ordered else b) for b in bodies]
        )
    analysis = _Determinism(draft, ordered)
    obstacles = analysis.obstacles()
    blocked = reachable(_callers(analysis.calls), obstacles)
    undecided = reachable(_callers(plain.calls()), synthetic)
    rules = {key: rule for key, rule in analysis.rules.items() if key not in blocked}
    return Peg(
        rules,
        {key: tails for key, tails in analysis.tails.items() if key in rules},
        {
            key: operand
            for key, operand in operands.items()
            if not (blocked.keys() & names_in(operand) or analysis.obstacle(operand, LONGEST))
        },
        frozenset(rules.keys() & undecided & {key for key in rules if key == rules[key].kind}),
        {analysis.kind(key): reason for key, reason in obstacles.items()},
    )


def _callers(calls: Mapping[str, list[str]]) -> dict[str, list[str]]:
    callers: dict[str, list[str]] = {}
    for rule, names in calls.items():
        for name in names:
            callers.setdefault(name, []).append(rule)
    return callers


class _Determinism:
    def __init__(self, draft: Draft, ordered: set[str]) -> None:
        self._draft = draft
        self.rules: dict[str, CoreRule] = {}
        self.tails: dict[str, tuple[CoreAlternative, ...]] = {}
        self._bodies = {key: self._add(key, key in ordered) for key in draft.rules}
        self.calls = {key: names_in(body) for key, body in self._bodies.items()}
        self._follows = {key: Rest() for key in self._bodies}
        for key, terminal in draft.terminals.items():
            if isinstance(terminal.matcher, SubParse):
                self._follows[terminal.matcher.rule].options.append(LONGEST)
                if not terminal.atomic:  # the machine can ask for a token, but not for children
                    self.calls[key] = [terminal.matcher.rule]

        self._rivalry = rivalry = Rivalry(draft)
        starts = {key: leading_names(body, rivalry.tokenless) for key, body in self._bodies.items()}
        self._starts, self._left_recursive = starts, recursive_names(starts)
        self._paths = TokenPaths(draft, rivalry, self._bodies, self._left_recursive)
        self._tightness: dict[str, set[bool]] = {}
        for key, body in self._bodies.items():
            for part, after in self._walk(body, self._follows[key]):
                if isinstance(part, Ref) and part.name in self._follows:
                    self._follows[part.name].options.append(after)

    def _add(self, key: str, ordered: bool) -> Expression:
        """Notes the rule as the machine is to see it, and gives that as one expression."""
        rule = self._draft.rules[key]
        if ordered:
            self.rules[key] = rule
            return Ordered(tuple(each.body for each in rule.alternatives))
        tails = tuple(each for each in rule.alternatives if _head(each.body) == Ref(key))
        seeds = tuple(each for each in rule.alternatives if each not in tails)
        self.rules[key] = replace(rule, alternatives=seeds)
        body = choice(each.body for each in seeds)
        if not tails:
            return body
        self.tails[key] = tails
        return sequence((body, Repeat(choice(sequence(flattened(t.body)[1:]) for t in tails))))

    def kind(self, key: str) -> str:
        return (self._draft.rules.get(key) or self._draft.terminals[key]).kind

    def _walk(self, expression: Expression, after: Rest) -> Iterator[tuple[Expression, Rest]]:
        """Everything in the expression, and what follows it as far as the end of its operand."""
        pending = [(expression, after)]
        while pending:
            part, rest = pending.pop()
            yield part, rest
            if is_pyramid_form(part):
                pending += ((operand, LONGEST) for operand in parts(part))
            else:
                pending += self._paths.parts(part, rest)

    def obstacles(self) -> dict[str, str]:
        """The rules that the machine cannot run for a reason of their own, each with that."""
        found = {key: self.obstacle(body, self._follows[key]) for key, body in self._bodies.items()}
        for key in self.tails:  # the repeat that stands for the recursion is not the user's
            if found[key] and not self._decided(
                flattened(self._bodies[key])[-1], self._follows[key]
            ):
                found[key] = "starts with itself, and the tokens do not decide where it ends"
        found |= dict.fromkeys(sorted(self._left_recursive), "is left-recursive through others")
        return {key: reason for key, reason in found.items() if reason}

    def obstacle(self, expression: Expression, after: Rest) -> str:
        for part, rest in self._walk(expression, after):
            if isinstance(part, Ref):
                if part.name in self._draft.terminals and (reason := self._unfit(part.name, rest)):
                    return reason
            elif is_pyramid_form(part) or isinstance(part, Choice | Repeat):
                if len(self._tight_starts(part)) > 1:
                    return "chooses between tight tokens and others"
                if not is_pyramid_form(part) and not self._decided(part, rest):
                    form = "`|`" if isinstance(part, Choice) else "repeat or option"
                    return f"has a plain {form} that the tokens do not decide"
        return ""

    def _decided(self, form: Expression, after: Rest) -> bool:
        if isinstance(form, Repeat) and can_be_empty(form.item, self._rivalry.tokenless):
            return False
        return self._paths.decides(form, after)

    def _unfit(self, key: str, after: Rest) -> str:
        terminal = self._draft.terminals[key]
        if terminal.weakest:
            return "has an ANY that yields to other tokens"
        if terminal.lexing == "all" and not self._paths.needs_longest(key, after):
            return f"may end {terminal.kind} short of its longest match"
        if terminal.reserved and not terminal.atomic:
            return f"has the nested terminal {terminal.kind}, with reserved words"
        return ""

    def _tight_starts(self, form: Expression) -> set[bool]:
        """Whether its first tokens are tight: one answer, both or neither."""
        names = leading_names(form, self._rivalry.tokenless)
        for name in set(names) - self._tightness.keys():
            first = reachable(self._starts, [name]).keys() - self._starts.keys()
            self._tightness[name] = {not self._draft.terminals[key].skips for key in first}
        return set().union(*(self._tightness[name] for name in names))


def _unguarded(body: Expression) -> Expression:
    return sequence(dropwhile(lambda item: isinstance(item, Lookahead), flattened(body)))


def _head(body: Expression) -> Expression | None:
    head = next(iter(flattened(body)), None)
    while isinstance(head, Labelled | Hidden):
        head = head.item
    return head
