"""Copies the rules that terminals name, and all they use, so that these take no ignored text."""

from __future__ import annotations

from trail.grammar.analysis import reachable
from trail.grammar.expressions import Expression, Ref, rewrite
from trail.lowering.draft import INSIDE, Draft


def add_tight_copies(draft: Draft) -> None:
    def tight(part: Expression) -> Expression:
        if not isinstance(part, Ref):
            return part
        if part.name in draft.rules:
            return Ref(draft.tight_key(part.name))
        return Ref(
            draft.copy_terminal(part.name, f"{part.name} tight", skips=frozenset(), nesting=0)
        )

    if not draft.tight_rules:
        return
    for rule in reachable(draft.calls(), sorted(draft.tight_rules)):
        if rule in draft.rules:
            key = draft.tight_key(rule)
            bodies = [rewrite(each.body, tight) for each in draft.rules[rule].alternatives]
            draft.add_variant(key, rule, bodies)
            draft.languages[key] = INSIDE
