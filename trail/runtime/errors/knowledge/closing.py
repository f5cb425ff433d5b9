"""Which token brings a parse soonest to the end of the rules that are open."""

from __future__ import annotations

from heapq import heappop, heappush

from trail.runtime.errors.knowledge.roles import Roles
from trail.runtime.trace.recording import Trace
from trail.support.memo import Memo
from trail.tables.nfa.construction import EXIT

_FAR = 1 << 20  # tokens
_MOST_FRAMES = 200  # that are searched for one which owes a token
_NOTHING = -1


class Closing:
    def __init__(self, roles: Roles) -> None:
        self._roles = roles
        self._labels = labels = roles.labels
        # The fewest tokens from each label to the end of its rule, and the first of them.
        self._left = [0 if EXIT in follow else _FAR for follow in labels.follow]
        self._next = [_NOTHING] * len(self._left)
        self._find_shortest()
        self._owed = Memo(self._owed_in)

    def _find_shortest(self) -> None:
        labels, left, following = self._labels, self._left, self._next
        owing = [at for at, tokens in enumerate(left) if tokens and labels.rule[at] != labels.root]
        changed = True
        while changed:
            changed = False
            for label in owing:
                for at in labels.follow[label]:
                    start = labels.start.get(labels.symbol[at])
                    tokens = left[at] + (1 if start is None else left[start])
                    if tokens < left[label]:
                        first = labels.symbol[at] if start is None else following[start]
                        following[label] = following[at] if first == _NOTHING else first
                        left[label], changed = tokens, True

    def _owed_in(self, key: tuple[int, int]) -> tuple[int, int]:
        """The same for a whole level: from a label, through the rules around it, to its goal."""
        goal, origin = key
        rules, corners = self._labels.rule, self._roles.corners
        pending, seen = [(self._left[origin], self._next[origin], rules[origin])], set()
        while pending:
            tokens, first, rule = heappop(pending)
            if rule == goal:
                return tokens, first
            if rule not in seen:
                seen.add(rule)
                for at in corners.entries_towards(goal, rule):
                    terminal = first if tokens else self._next[at]
                    heappush(pending, (tokens + self._left[at], terminal, rules[at]))
        return _FAR, _NOTHING

    def options(self, trace: Trace, expected: int) -> list[int]:
        """The terminals to try, the best first. The trace has stopped where these are expected;
        or earlier, if Earley or a sub-parse had taken over, and then its stack is no guide."""
        roles = self._roles
        options = roles.insertions[expected] or roles.lexicon.real(expected)
        options = sorted(options, key=self._finality)
        if trace.steps.states[trace.state].expected == expected:
            owed = self._by_stack(trace)
            if owed >= 0 and expected >> owed & 1:
                return [owed, *options]
        return options

    def _by_stack(self, trace: Trace) -> int:
        steps, goals = trace.steps, None
        for height in range(trace.height, max(trace.height - _MOST_FRAMES, -1), -1):
            state = trace.state if height == trace.height else trace.stack[height]
            ways = []
            for thread in steps.states[state].selection.threads:
                if goals is None or self._labels.symbol[thread[-1]] in goals:
                    levels = range(len(thread) - 1, 0, -1)
                    owed = [
                        self._owed[steps.expansion.closure.goal_at(thread, n), thread[n]]
                        for n in levels
                    ]
                    first = next((first for tokens, first in owed if tokens), _NOTHING)
                    ways.append((sum(tokens for tokens, _ in owed), first, thread[0]))
            if not ways or min(ways)[0]:
                return min(ways)[1] if ways else _NOTHING
            goals = {goal for tokens, _, goal in ways if not tokens}
        return _NOTHING

    def _finality(self, terminal: int) -> tuple[bool, bool, int, bool]:
        roles, text = self._roles, self._roles.texts[terminal]
        fewest = min((self._left[at] for at in roles.uses[terminal]), default=_FAR)
        ends = text in (";", ":") or terminal == roles.newline
        return text not in roles.openers, not ends, fewest, bool(text)
