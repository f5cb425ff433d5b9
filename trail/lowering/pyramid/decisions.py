"""What the tokens decide by themselves in a draft's rules, and so needs no sub-parse."""

from __future__ import annotations

from collections.abc import Set
from functools import cached_property

from trail.grammar.analysis import (
    is_pyramid_form,
    leading_names,
    reachable,
    recursive_names,
)
from trail.grammar.expressions import Expression, Ref, Required, walk
from trail.lowering.core import SubParse
from trail.lowering.draft import INSIDE, Draft
from trail.lowering.paths import ANYTHING, LONGEST, Paths, Rest
from trail.lowering.pyramid.rivalry import Rivalry


class Decisions:
    def __init__(self, draft: Draft) -> None:
        self._terminals = draft.terminals
        self._rivalry = Rivalry(draft)
        self._bodies = bodies = draft.bodies()
        self._starts = {rule: self._rivalry.starts[rule] for rule in bodies}
        self.paths = Paths(
            self._rivalry.meet, bodies, recursive_names(self._starts), self._rivalry.empty
        )
        self._outer = [rule for rule in bodies if draft.languages[rule] != INSIDE]
        self._follows = {rule: Rest() for rule in self._outer}
        for rule in self._outer:
            for part, after in self.paths.walk(bodies[rule], self._follows[rule]):
                if isinstance(part, Ref) and part.name in self._follows:
                    self._follows[part.name].options.append(after)
        matchers = (terminal.matcher for terminal in draft.terminals.values())
        self._follows |= {each.rule: LONGEST for each in matchers if isinstance(each, SubParse)}

        calls = draft.calls()
        callers: dict[str, list[str]] = {}
        for rule, names in calls.items():
            for name in names:
                callers.setdefault(name, []).append(rule)
        self._recursive = recursive_names(calls)
        self._with_forms = reachable(
            callers,
            (rule for rule, body in bodies.items() if any(map(is_pyramid_form, walk(body)))),
        )
        self._callees: dict[tuple[str, bool], list[str] | None] = {}

    def after(self, rule: str, isolated: bool) -> Rest:
        """What may follow the rule."""
        follow = self._follows.get(rule, ANYTHING)
        return ANYTHING if isolated and follow is not LONGEST else follow

    def is_token(self, key: str) -> bool:
        """Whether it is a terminal that gives the same alone as among others."""
        return key in self._terminals and self._rivalry.is_steady(key)

    def reaches_forms(self, rule: str) -> bool:
        return rule in self._with_forms

    def is_memoised(self, rule: str) -> bool:
        """Whether, inside a sub-parse, it is a recursive part of a PEG."""
        recursive = rule in self._recursive and self.reaches_forms(rule)
        return recursive and self.is_settled(Ref(rule), ANYTHING, isolated=True)

    def first_tokens(self, expression: Expression) -> list[str]:
        keys = reachable(self._starts, leading_names(expression, self._rivalry.tokenless))
        return [key for key in keys if key not in self._starts]

    def colliding(self, form: Expression, after: Rest, insisted: Set[Required] | None) -> set[int]:
        """The ways of an ordered choice or a greedy repeat that the text does not decide on."""
        pairs = self.paths.collisions(form, after, None if self.commits_matter else insisted)
        return {way for pair in pairs for way in pair}

    def never_precedes(self, expression: Expression, after: Rest) -> bool:
        return not self.paths.overlap(expression, after)

    def is_settled(self, expression: Expression, after: Rest, isolated: bool) -> bool:
        """Whether only its longest match can lead on, so that isolating it changes nothing."""
        pending = self._open_calls(expression, after)
        seen = set(pending or ())
        while pending:
            rule = pending.pop()
            if (rule, isolated) not in self._callees:
                found = self._open_calls(self._bodies[rule], self.after(rule, isolated))
                self._callees[rule, isolated] = found
            if (callees := self._callees[rule, isolated]) is None:
                return False
            pending += set(callees) - seen
            seen.update(callees)
        return pending is not None

    def _open_calls(self, expression: Expression, after: Rest) -> list[str] | None:
        """The rules named outside Pyramid forms; None if anything else there is undecided."""
        rules = []
        for part, rest in self.paths.walk(expression, after, into_forms=False):
            if not isinstance(part, Ref):
                if not is_pyramid_form(part) and any(self.paths.collisions(part, rest)):
                    return None
            elif part.name in self._bodies:
                rules.append(part.name)
            elif not self.is_token(part.name):
                return None
        return rules

    @cached_property
    def commits_matter(self) -> bool:
        """Whether, outside sub-parses, another reading may live on where a Required fails."""
        bodies = [self._bodies[rule] for rule in self._outer]
        if not any(isinstance(part, Required) for body in bodies for part in walk(body)):
            return False
        return any(
            self._open_calls(self._bodies[rule], self._follows[rule]) is None
            for rule in self._outer
        )
