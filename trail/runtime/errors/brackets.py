"""Which brackets are open at an error, and what the indentation says about them.

People indent by what they mean. So a bracket should have closed before the first line that is no
deeper than its own, and a closer that stands deeper than its opener belongs to another one.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from trail.errors import LineIndex
from trail.runtime.errors.knowledge.roles import Roles
from trail.runtime.errors.patches import Patch, Site
from trail.runtime.errors.spans import among
from trail.runtime.errors.survey import Survey

_MOST_SUSPECTS = 3  # of each kind
_MOST_LINES = 2000  # that are searched for where a bracket belongs
_TAB_SIZE = 8


class Bracket(NamedTuple):
    """An opener, and the stack of those around it. `start` is -1 if it was itself put in."""

    text: str
    start: int
    outer: Bracket | None


class Clue(NamedTuple):
    """Put in the bracket `text` before the token of this index; or, with no text, drop that."""

    token: int
    text: str


class Brackets:
    """Follows one text from error to error."""

    def __init__(self, roles: Roles, lines: LineIndex, text: str) -> None:
        self._roles, self._lines, self._text = roles, lines, text
        self._settled: Bracket | None = None  # those that are open after the last patch
        self._starts: list[int] = []
        self._ends: list[int] = []
        self._positions: list[int] = []  # of each bracket since
        self._stacks: list[Bracket | None] = []  # and those that are open after it
        self._pairs: list[tuple[Bracket, int]] = []  # with the index of the closer's token

    def read(self, survey: Survey) -> None:
        self._starts, self._ends = starts, ends = survey.starts, survey.ends
        self._positions, self._stacks, self._pairs = [], [], []
        words, stack = self._roles.brackets, self._settled
        for index in among(self._text, starts, ends, words):
            text = words[self._text[starts[index] : ends[index]]]
            before, stack = stack, self._after(stack, text, starts[index])
            if before is not None and stack is before.outer:
                self._pairs.append((before, index))
            self._positions.append(starts[index])
            self._stacks.append(stack)

    def _after(self, stack: Bracket | None, text: str, start: int) -> Bracket | None:
        if text not in self._roles.openers:
            return Bracket(text, start, stack)
        return stack.outer if stack and stack.text in self._roles.openers[text] else stack

    def open_at(self, position: int) -> Bracket | None:
        count = bisect_left(self._positions, position)
        return self._stacks[count - 1] if count else self._settled

    def settle(self, patch: Patch) -> None:
        stack = self.open_at(patch.site.position)
        for terminal in patch.inserted:
            if (text := self._roles.texts[terminal]) in self._roles.brackets:
                stack = self._after(stack, text, -1)
        self._settled = stack

    def closers(self, opener: Bracket) -> list[str]:
        return [text for text, openers in self._roles.openers.items() if opener.text in openers]

    def clues(self, error: Site) -> Iterator[Clue]:
        """The likeliest first."""
        lines, starts = self._lines, self._starts
        unclosed, strays = [], []
        for opener, closer in reversed(self._pairs):
            if self._text.find("\n", opener.start, starts[closer]) < 0 or opener.start < 0:
                continue
            own = self._indentation(lines.line(opener.start))
            shift = self._indentation(lines.line(starts[closer])) - own
            if shift < 0:
                unclosed.append(opener)
            elif shift > 0 and self._leads_line(starts[closer]):
                strays.append(closer)
        # One bracket too few shifts all the pairs around it: the first to close is the culprit.
        unclosed = unclosed[::-1][:1] + unclosed[:-1][: _MOST_SUSPECTS - 1]
        still_open = self.open_at(error.start)
        for _ in range(_MOST_SUSPECTS):
            if still_open is not None:
                unclosed.append(still_open)
                still_open = still_open.outer
        for opener in unclosed:
            yield from self._where_to_close(opener, error)
        for closer in strays[::-1][:1] + strays[:-1][: _MOST_SUSPECTS - 1]:
            yield from self._where_to_open(closer)
            yield Clue(closer, "")
        for _, closer in self._pairs[: -_MOST_SUSPECTS - 1 : -1]:
            if not self._leads_line(starts[closer]) and self._text[starts[closer]] not in ")]":
                yield Clue(closer, "")

    def _where_to_close(self, opener: Bracket, error: Site) -> Iterator[Clue]:
        if opener.start < 0:
            return
        lines, starts = self._lines, [*self._starts, error.start]
        line = lines.line(opener.start)
        own = self._indentation(line)
        for _ in range(_MOST_LINES):
            token = bisect_left(starts, lines.start(line + 1))
            if token == len(starts) or starts[token] == len(self._text):
                return
            line = lines.line(starts[token])
            if not self._leads_line(starts[token]) or self._indentation(line) > own:
                continue
            # At its own depth may stand an `else`, a label, or the closer of a bracket inside it.
            if token and self.open_at(starts[token]) is opener:
                yield from (Clue(token, text) for text in self.closers(opener))
                if self._indentation(line) < own or self._indentation(line + 1) <= own:
                    return

    def _where_to_open(self, closer: int) -> Iterator[Clue]:
        lines, starts = self._lines, self._starts
        text = self._roles.brackets[self._text[starts[closer] : self._ends[closer]]]
        line = lines.line(starts[closer])
        own = self._indentation(line)
        for _ in range(_MOST_LINES):
            token = bisect_left(starts, lines.start(line)) - 1
            if token < 0:
                return
            line = lines.line(starts[token])
            if self._indentation(line) <= own:
                after = bisect_right(starts, lines.start(line + 1) - 1)
                yield from (Clue(after, each) for each in sorted(self._roles.openers[text]))
                return

    def _indentation(self, line: int) -> int:
        text = self._lines.text(line)
        return len(text[: len(text) - len(text.lstrip())].expandtabs(_TAB_SIZE))

    def _leads_line(self, position: int) -> bool:
        start = self._lines.start(self._lines.line(position))
        return position == start or self._text[start:position].isspace()
