"""Sets a terminal's regular alternatives apart from those that need a sub-parse, so that white
space is not parsed just because it shares an `%ignore` with a nested comment."""

from __future__ import annotations

from collections.abc import Mapping

from trail.grammar.analysis import can_be_empty, choice, leading
from trail.grammar.expressions import Expression, Literal, Ref, alternatives, parts
from trail.grammar.litsets import EVERYTHING, Ranges, intersection, ranges_of, union
from trail.grammar.model import Terminal
from trail.lowering.patterns.inlining import Inliner, direct_matcher


def split(
    body: Expression, inliner: Inliner, terminals: Mapping[str, Terminal]
) -> list[Expression]:
    """The two kinds of alternative, if no character can start both; otherwise nothing. Two
    terminals then have the lexemes that the one would."""
    direct = [each for each in alternatives(body) if direct_matcher(inliner.inline(each))]
    parsed = [each for each in alternatives(body) if each not in direct]
    if not (direct and parsed):
        return []
    halves = [choice(direct), choice(parsed)]
    shared = intersection(*(_openers(each, inliner, terminals) for each in halves))
    return [] if shared else halves


def _openers(body: Expression, inliner: Inliner, terminals: Mapping[str, Terminal]) -> Ranges:
    """The characters that it may start with; all of them if in doubt."""
    found: list[tuple[int, int]] = []
    pending, seen = [inliner.inline(body)], set()
    for current in pending:
        if can_be_empty(current):
            return EVERYTHING
        for part in leading(current, ()):
            if isinstance(part, Ref):
                callee = terminals[part.name].body if part.name in terminals else None
                if callee is None:
                    return EVERYTHING
                if part.name not in seen:
                    seen.add(part.name)
                    pending.append(inliner.inline(callee))
            elif not parts(part):
                first = (
                    Literal(part.text[:1], part.ignore_case) if isinstance(part, Literal) else part
                )
                found += ranges_of(first) or ()
    return union(found)
