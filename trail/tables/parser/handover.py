"""What the fallback asks of the trace parser's states when it takes over and hands back."""

from __future__ import annotations

from trail.support.memo import Memo
from trail.tables.nfa.corners import Corners
from trail.tables.parser.expansion.routes import Thread
from trail.tables.parser.step_building import Steps


class Handover:
    """Each table is a method of the same name, worked out once."""

    def __init__(self, steps: Steps, corners: Corners) -> None:
        self._steps = steps
        self._corners = corners
        self.lone_thread = Memo(self._lone_thread)
        self.lone_caller = Memo(self._lone_caller)
        self.level = Memo(self._level)
        order = steps.expansion.order
        self._needs_opening = Memo[tuple[int, int], bool](lambda key: order.needs_opening(*key))
        self.beside = Memo[tuple[int, Thread], int](lambda key: steps.beside(*key))
        self.above = Memo[tuple[int, Thread], int](lambda key: steps.above(*key))

    def _lone_thread(self, state: int) -> Thread | None:
        """The state's thread, if it has just one and the fallback can start from it."""
        threads = self._steps.states[state].selection.threads
        return threads[0] if len(threads) == 1 and self._settled(threads[0]) else None

    def _lone_caller(self, key: tuple[int, int]) -> tuple[int, Thread] | None:
        """The same for the threads of a state that wait for a rule, with the thread's index."""
        state, goal = key
        index, *others = self._steps.callers(state, goal)
        thread = self._steps.states[state].selection.threads[index]
        return (index, thread) if not others and self._settled(thread) else None

    def _level(self, key: tuple[int, Thread]) -> tuple[int, int]:
        """The rule that a state's thread is in, and the terminals that can follow it there."""
        state, thread = key
        closure, follow_set = (
            self._steps.expansion.closure,
            self._steps.states[state].following(thread[0]),
        )
        return closure.goal_at(thread, len(thread) - 1), closure.expected(thread[:-1], follow_set)

    def _settled(self, thread: Thread) -> bool:
        """Whether the fallback can take over from this thread, knowing none of its past.

        Left recursion can set a reading that extends a node against one that wraps it. To rank
        the two it must be plain where the node's first child ended. And an empty node may be
        set against the one that is open, which takes knowing how that began.
        """
        corners, rule = self._corners, self._corners.labels.rule
        top = thread[-1]
        if (
            top in corners.prefix
            and top in corners.inner
            and corners.left_recursive >> rule[top] & 1
        ):
            return False
        expansion = self._steps.expansion
        levels = zip(expansion.closure.goals(thread), thread[1:], strict=True)
        if any(self._needs_opening[goal, rule[label]] for goal, label in levels):
            return False
        return not any(corners.hidden_left_recursive >> rule[label] & 1 for label in thread[1:])
