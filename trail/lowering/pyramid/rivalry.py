"""Which tokens can stand at one position, as far as the grammar alone can tell."""

from __future__ import annotations

from trail.grammar.analysis import can_be_empty, choice, leading_names, reachable, solve
from trail.grammar.expressions import Chars, Expression, Ref, Sequence
from trail.lowering.core import Irregular, Matcher, Regular, SubParse
from trail.lowering.draft import Draft
from trail.lowering.paths import ANYTHING, Meeting, Paths
from trail.lowering.patterns.regular import in_characters


class Rivalry:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._characters = Paths()
        self._outlines: dict[str, Expression] = {}
        self._overlaps: dict[tuple[str, str], bool] = {}
        self._meetings: dict[tuple[str, str], Meeting] = {}
        self._weighed = {
            draft.originals.get(name, name)
            for key, each in draft.terminals.items()
            if each.below or each.below_longest
            for name in (key, *each.below, *each.below_longest)
        }
        bodies = draft.bodies()
        for key, terminal in draft.terminals.items():
            if isinstance(terminal.matcher, SubParse):
                bodies[key] = Ref(terminal.matcher.rule)
        self.tokenless = solve(bodies, can_be_empty)
        self.starts = {key: leading_names(body, self.tokenless) for key, body in bodies.items()}
        """The keys that each rule, and each terminal with a sub-parse, may begin with."""
        self.empty = {
            key
            for key, each in draft.terminals.items()
            if key not in draft.injected and key not in bodies
            if can_be_empty(_written_outline(each.matcher))
        }
        """The terminals whose token may be empty, as far as their outlines tell."""

    def is_steady(self, key: str) -> bool:
        """Whether the terminal has one lexeme at most, whatever else is expected beside it."""
        if key in self._draft.injected:
            return True
        return not (self.is_weighed(key) or self._begins_like_a_gap(key, key))

    def is_weighed(self, key: str) -> bool:
        """Whether other terminals have a say in which of its lexemes are kept."""
        terminal = self._draft.terminals[key]
        return (
            terminal.weakest
            or self._draft.originals.get(key, key) in self._weighed
            or terminal.lexing not in ("each", "all" if terminal.literal else "each")
        )

    def begins(self, key: str, characters: Chars) -> bool:
        """Whether the terminal may match at one of these."""
        return self._characters.overlap(
            characters, self._characters.then(self._outline(key), ANYTHING)
        )

    def meet(self, first: Expression, second: Expression) -> Meeting:
        assert isinstance(first, Ref) and isinstance(second, Ref)
        pair = first.name, second.name
        if pair not in self._meetings:
            self._meetings[pair] = self._meeting(*pair)
        return self._meetings[pair]

    def _meeting(self, first: str, second: str) -> Meeting:
        if not (self.is_steady(first) and self.is_steady(second)):
            return Meeting.UNKNOWN
        if first == second:
            return Meeting.TOGETHER
        if first in self._draft.injected or second in self._draft.injected:
            return Meeting.APART
        gap = self._begins_like_a_gap(first, second) or self._begins_like_a_gap(second, first)
        return Meeting.UNKNOWN if gap or self.overlap(first, second) else Meeting.APART

    def _begins_like_a_gap(self, key: str, other: str) -> bool:
        """Whether the terminal may stand at the ignored text before the other."""
        return any(self.overlap(key, ignored) for ignored in self._draft.terminals[other].skips)

    def overlap(self, *pair: str) -> bool:
        """Whether both terminals may match at one position."""
        first, second = sorted(pair)
        if (first, second) not in self._overlaps:
            rival = self._characters.then(self._outline(second), ANYTHING)
            self._overlaps[first, second] = self._characters.overlap(self._outline(first), rival)
        return self._overlaps[first, second]

    def _outline(self, key: str) -> Expression:
        """Matches a prefix of each lexeme."""
        if key not in self._outlines:
            matchers = [self._draft.terminals[each].matcher for each in self._openers(key)]
            self._outlines[key] = choice(map(_own_outline, matchers)) if matchers else Sequence()
        return self._outlines[key]

    def _openers(self, key: str) -> list[str]:
        """The terminals without a sub-parse of which one begins each lexeme; none if in doubt."""
        if key in self.tokenless:
            return []
        return [each for each in reachable(self.starts, [key]) if each not in self.starts]


def _own_outline(matcher: Matcher) -> Expression:
    return in_characters(_written_outline(matcher))


def _written_outline(matcher: Matcher) -> Expression:
    match matcher:
        case Regular(body) | Irregular(outline=body):
            return body
    return Sequence()
