"""Which tokens a node needs to earn its rule's weight. A text has only so many of them.

A rule's *badges* are terminals of which each of its nodes has one as a child, as every block has
its own `begin`. No token is the child of two nodes. So no reading of a text weighs more than all
the badges that could be read in it.
"""

from __future__ import annotations

from collections import Counter

from trail.support.bits import members
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.corners import Corners

_HEAVIEST = 1 << 16  # so that the weight of a step fits in a cell


def badge_weights(corners: Corners, usable: int) -> dict[int, int] | None:
    """The most that a token of each badge can earn; None if some rule can gain weight without one.
    Only the `usable` terminals can be badges."""
    labels = corners.labels
    uses = Counter(labels.symbol)
    weights: dict[int, int] = {}
    for rule in members(corners.weighted):
        weight = labels.rules[rule].weight
        if rule in corners.nullable or abs(weight) > _HEAVIEST:
            return None
        if weight < 0:
            continue
        own = {
            symbol for symbol, each in zip(labels.symbol, labels.rule, strict=True) if each == rule
        }
        badges = {symbol for symbol in own if symbol >= 0 and usable >> symbol & 1}
        if _can_avoid(corners, rule, badges):
            return None
        # The rarer the badges, the closer the bound: give up patterns and common literals first.
        for badge in sorted(
            badges, key=lambda n: (bool(labels.terminals[n].literal), -uses[n], -n)
        ):
            if not _can_avoid(corners, rule, badges - {badge}):
                badges.remove(badge)
        weights.update({badge: max(weight, weights.get(badge, 0)) for badge in badges})
    return weights


def _can_avoid(corners: Corners, rule: int, terminals: set[int]) -> bool:
    follow, symbol = corners.labels.follow, corners.labels.symbol
    reached = [corners.labels.start[rule]]
    seen = set(reached)
    for label in reached:
        if EXIT in follow[label]:
            return True
        onward = {each for each in follow[label] if symbol[each] not in terminals} - seen
        reached += onward
        seen |= onward
    return False
