"""Takes the common start out of ordered alternatives: `a b || a c` becomes `a (b || c)`.

The next token can then often decide what no bounded look at `a` could.
"""

from __future__ import annotations

from functools import cache
from itertools import groupby

from trail.grammar.analysis import flattened, sequence
from trail.grammar.expressions import Expression, Ordered, rewrite
from trail.lowering.draft import Draft
from trail.lowering.paths import ANYTHING
from trail.lowering.pyramid.decisions import Decisions

_DEEPEST = 8  # factors within factors


def factor(draft: Draft) -> None:
    decisions = cache(lambda: Decisions(draft))

    def has_one_match(item: Expression) -> bool:
        return decisions().is_settled(item, ANYTHING, isolated=True)

    def factored(part: Expression, depth: int = 0) -> Expression:
        if not isinstance(part, Ordered) or depth == _DEEPEST:
            return part
        ways: list[Expression] = []
        for _, group in groupby(map(flattened, part.items), key=lambda row: row[:1]):
            rows = list(group)
            shared = 0
            for first, *others in zip(*rows, strict=False):
                if set(others) != {first} or not has_one_match(first):
                    break
                shared += 1
            if shared:
                rests = Ordered(tuple(sequence(row[shared:]) for row in rows), place=part.place)
                rows = [(*rows[0][:shared], factored(rests, depth + 1))]
            ways += map(sequence, rows)
        return ways[0] if len(ways) == 1 and shared else Ordered(tuple(ways), place=part.place)

    for key, rule in list(draft.rules.items()):
        draft.add_variant(key, key, [rewrite(each.body, factored) for each in rule.alternatives])
