"""All the tables of one grammar, wired together. Most are filled in as texts need them."""

from __future__ import annotations

from functools import cached_property

from trail.automata.arena import Arena
from trail.automata.core import CoreGrammar
from trail.automata.corners import Corners
from trail.automata.crossings import Crossings
from trail.automata.dfa import Matches, Runs
from trail.automata.expansion import Expansion
from trail.automata.labels import Labels
from trail.automata.lexicon import Lexicon
from trail.automata.outlooks import Outlooks
from trail.automata.policy import Policy
from trail.automata.programs import Programs
from trail.automata.steps import Steps
from trail.automata.verdicts import Verdicts
from trail.limits import Limits


class Tables:
    def __init__(
        self, core: CoreGrammar, limits: Limits, functions: set[str], own_selector: bool
    ) -> None:
        """`functions` names the declared terminals that have one. With `own_selector`, tokens
        are selected by a function, and no table may decide for it."""
        self.core = core
        self.limits = limits
        self.arena = arena = Arena()
        self.labels = labels = Labels(core, limits)
        self.corners = corners = Corners(labels)
        self.line_break = labels.terminal_ids[core.layout.line_break] if core.layout else 0
        self.lexicon = lexicon = Lexicon(corners, functions, limits)
        self.policy = policy = Policy(labels)
        self.matches = Matches(lexicon, arena, limits)
        self.runs = Runs(lexicon, arena, limits)
        self.verdicts = Verdicts(lexicon, policy, self.line_break, not own_selector, arena, limits)
        self.programs = Programs(core, corners, arena, limits)
        self.expansion = Expansion(corners, limits)
        self.steps = Steps(corners, self.expansion, self.programs, self.verdicts, arena)
        self.crossings = Crossings(self.steps, corners)

    @cached_property
    def outlooks(self) -> Outlooks:
        return Outlooks(self.corners)
