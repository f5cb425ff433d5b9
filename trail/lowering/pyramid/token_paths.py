"""Whether tokens decide a plain form, as the PEG machine reads them: after all ignored text.

It may therefore be bolder than `Rivalry`, since the machine notices a token inside ignored text.
"""

from __future__ import annotations

from collections.abc import Container, Mapping

from trail.grammar.expressions import Chars, Expression, Ref, walk
from trail.grammar.litsets import ranges_in, union
from trail.lowering.core import Regular
from trail.lowering.draft import Draft
from trail.lowering.paths import ANYTHING, LONGEST, Meeting, Moves, Paths, Rest, Step
from trail.lowering.patterns.regular import in_characters
from trail.lowering.pyramid.rivalry import Rivalry


class TokenPaths(Paths):
    def __init__(
        self,
        draft: Draft,
        rivalry: Rivalry,
        bodies: Mapping[str, Expression],
        left_recursive: Container[str],
    ) -> None:
        super().__init__(bodies=bodies, left_recursive=left_recursive, empty=rivalry.empty)
        self._draft = draft
        self._rivalry = rivalry

    def decides(self, form: Expression, after: Rest) -> bool:
        """Whether the first way that matches is the only one that can lead on, or the longest.

        `after` joins the rule's many contexts. In one where its operand may simply end, a way that
        stops short loses; so only the tokens that can follow count.
        """
        onward = self.moves(after)
        if not (onward.commits or ANYTHING in onward.ends or self._may_fail_to_end(after)):
            after = Rest(options=[self.then(*step) for step in onward.steps])
        return not any(self.collisions(form, after))

    def needs_longest(self, key: str, after: Rest) -> bool:
        """Whether nothing can follow the terminal's shorter lexemes."""
        terminal, onward = self._draft.terminals[key], self.moves(after)
        if terminal.literal:
            return True
        if not isinstance(terminal.matcher, Regular) or onward.may_fail:
            return False
        spelt = (part for part in walk(in_characters(terminal.matcher.body)))
        inside = union(span for part in spelt if isinstance(part, Chars) for span in part.ranges)
        return not self._can_begin(onward, Chars(inside))

    def meeting(self, one: Step, other: Step) -> Meeting:
        first, second = _key(one), _key(other)
        terminals, injected = self._draft.terminals, self._draft.injected
        if first == second:
            return Meeting.TOGETHER
        if first in injected or second in injected:
            return Meeting.APART
        if not self._rivalry.overlap(first, second):
            return Meeting.APART
        # `'<'` stands where `'<<'` does, but leads nowhere unless a `<` can come after it.
        for (short, rest), long in ((first, one[1]), second), ((second, other[1]), first):
            part, whole = terminals[short].literal, terminals[long].literal
            if not (part and whole) or part.ignore_case or whole.ignore_case:
                break
            if len(part.text) < len(whole.text) and not any(
                map(self._rivalry.is_weighed, (short, long))
            ):
                onward, following = self.moves(rest), Chars(ranges_in(whole.text[len(part.text)]))
                if not (onward.ends or self._can_begin(onward, following)):
                    return Meeting.APART
        return Meeting.UNKNOWN

    def _can_begin(self, moves: Moves, characters: Chars) -> bool:
        keys = {_key(step) for step in moves.steps} - self._draft.injected
        keys.update(*self._draft.skips.values())
        return ANYTHING in moves.ends or any(self._rivalry.begins(key, characters) for key in keys)

    def _may_fail_to_end(self, start: Rest) -> bool:
        """Whether the operand can end with no more tokens, but only if a lookahead agrees."""
        if not self.moves(start).may_fail:
            return False
        pending, seen = [start], {start, LONGEST, ANYTHING}
        entered: set[str] = set()
        while pending:
            rest, passed = pending.pop(), Moves()
            fresh = set(self.unfold(rest, passed, entered))
            if passed.may_fail and any(self.moves(each).ends for each in fresh):
                return True
            pending += fresh - seen
            seen |= fresh
        return False


def _key(step: Step) -> str:
    assert isinstance(step[0], Ref)
    return step[0].name
