"""The passes over a draft's Pyramid forms, in their order."""

from __future__ import annotations

from trail.lowering.core import Peg
from trail.lowering.draft import Draft
from trail.lowering.pyramid.determinism import ordered_rules, peg_of
from trail.lowering.pyramid.factoring import factor
from trail.lowering.pyramid.folding import fold_lookaheads
from trail.lowering.pyramid.fusion import fuse
from trail.lowering.pyramid.removal import remove_forms


def lower_forms(draft: Draft) -> tuple[Draft, Peg | None]:
    """The draft with no forms, for the tables; and what of it the PEG machine can run instead."""
    ordered = ordered_rules(draft)
    factor(draft)
    fuse(draft)
    removal = remove_forms(draft)
    peg = peg_of(draft, ordered, removal)
    if peg and draft.start not in peg.rules and (folded := fold_lookaheads(draft, removal)):
        return folded.draft, peg_of(draft, ordered, folded)
    return removal.draft, peg
