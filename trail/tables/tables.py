"""All the tables of one grammar, wired together. Most are filled in as texts need them."""

from __future__ import annotations

from copy import copy
from typing import TYPE_CHECKING, Any, NamedTuple

from trail.limits import Limits
from trail.lowering.core import CoreGrammar, Slip
from trail.support.arena import Arena
from trail.support.memo import Memo, cached_property
from trail.tables.lexer.alphabet import Alphabet
from trail.tables.lexer.dfa import Dfa
from trail.tables.lexer.lexicon import Lexicon
from trail.tables.lexer.matches import Matches, Runs
from trail.tables.lexer.policy import Policy
from trail.tables.lexer.token_dfa import TokenDfa
from trail.tables.nfa.corners import Corners
from trail.tables.nfa.labels import Labels
from trail.tables.parser.fields import FieldsByKind, fields_by_kind

if TYPE_CHECKING:
    from trail.tables.lexer.classic_dfa import ClassicDfa, LexerNfa
    from trail.tables.parser.branches import Branches
    from trail.tables.parser.predictions import EarleyTables
    from trail.tables.peg.program import Program


class Groundwork(NamedTuple):
    """What is worked out before any text. It is cached whole, so all in it has to be packable."""

    core: CoreGrammar
    corners: Corners
    lexer_nfa: LexerNfa | None
    lexicon: Lexicon
    policy: Policy
    fields: FieldsByKind
    slips: tuple[Slip, ...]


def lay_groundwork(core: CoreGrammar, limits: Limits, functions: set[str]) -> Groundwork:
    """`functions` names the declared terminals that have one."""
    from trail.tables.lexer.lexical_slips import lexical_slips

    labels = Labels(core, limits)
    corners, alphabet = Corners(labels), Alphabet()
    lexer_nfa = None
    if core.lexer:
        from trail.tables.lexer.classic_dfa import LexerNfa

        lexer_nfa = LexerNfa(core.lexer, alphabet, limits)
    lexicon = Lexicon(corners, alphabet, functions, limits)
    fields = fields_by_kind(core) if labels.has_fields else {}
    slips = (*core.slips, *lexical_slips(core, labels, lexicon))
    return Groundwork(core, corners, lexer_nfa, lexicon, Policy(labels), fields, slips)


class Tables:
    def __init__(self, groundwork: Groundwork, limits: Limits, own_selector: bool) -> None:
        """With `own_selector` a function selects the tokens, and no table may decide for it."""
        core, self.corners, self._lexer_nfa, self.lexicon, self.policy = groundwork[:5]
        self.fields, self.slips = groundwork.fields, groundwork.slips
        self.core = core
        self.limits = limits
        self.labels = labels = self.corners.labels
        self.line_break = labels.terminal_ids[core.layout.line_break] if core.layout else 0
        self.end_token = labels.terminal_ids[core.lexer.end] if core.lexer and core.lexer.end else 0
        self.settings = limits, own_selector
        self._own_selector = own_selector
        self._start_building()

    def _start_building(self) -> None:
        lexicon, limits = self.lexicon, self.limits
        self.arena = arena = Arena()
        self.matches = Matches(lexicon, arena, limits)
        self.runs = Runs(lexicon, arena, limits)
        nfa, ids = self._lexer_nfa, self.labels.terminal_ids
        self.classic_dfa: ClassicDfa | None = None
        if nfa:
            from trail.tables.lexer import classic_dfa

            self.classic_dfa = classic_dfa.ClassicDfa(nfa, ids, lexicon, arena, limits)
        decides = not (self._own_selector or nfa)
        self.token_dfa = TokenDfa(lexicon, self.policy, self.line_break, decides, arena, limits)
        self.lexer_rows: Dfa = self.token_dfa  # `trail.lark` fills them in by another policy
        self.weighs_guesses = False
        self.peg_programs = Memo(self._compile_peg)  # by whether they are careful
        budgeted = self.matches, self.runs, self.token_dfa, self.classic_dfa
        self._budgets: list[tuple[Any, int]] = [(each, each.room) for each in budgeted if each]
        self._start_steps()

    def _start_steps(self) -> None:
        """`trail.lark` brings steps of its own, and is not to wait for these imports."""
        from trail.tables.parser.expansion.moves import Expansion
        from trail.tables.parser.handover import Handover
        from trail.tables.parser.programs import Programs
        from trail.tables.parser.step_building import Steps

        corners, lexicon, arena, limits = self.corners, self.lexicon, self.arena, self.limits
        self.weighs_guesses = bool(corners.weighted) and self.token_dfa.guessing
        self.programs = Programs(self.fields, corners, arena, limits, self.weighs_guesses)
        self.expansion = Expansion(corners, limits)
        self.steps = Steps(
            corners, self.expansion, self.programs, self.token_dfa, arena, lexicon.synthetic
        )
        self.handover = Handover(self.steps, corners)
        self._budgets.append((self.expansion, self.expansion.room))

    def _compile_peg(self, careful: bool) -> Program:
        from trail.tables.peg.program import compile_peg

        assert self.core.peg is not None
        return compile_peg(self.core.peg, self, careful)

    def half_full(self) -> bool:
        """Whether any of the automata has used half of its budget."""
        return any(2 * each.room < budget for each, budget in self._budgets)

    def progress(self) -> tuple[int, ...]:
        """Changes when something is built that a later process would not have to build again."""
        lexers = self.matches, self.runs, self.token_dfa, self.classic_dfa
        return self.steps.built, *(each.room for each in lexers if each)

    def blank(self) -> Tables:
        """The same grammar's tables, with nothing filled in."""
        blank = copy(self)
        vars(blank).pop("branches", None)
        blank._start_building()
        return blank

    @cached_property
    def earley(self) -> EarleyTables:
        from trail.tables.parser.predictions import EarleyTables

        return EarleyTables(self.corners, self.expansion.order if self.labels.as_written else None)

    @cached_property
    def branches(self) -> Branches:
        from trail.tables.parser.branches import Branches
        from trail.tables.parser.expansion.written_order import WrittenOrder

        return Branches(self.corners, WrittenOrder(self.corners), self.steps)
