"""Where a grammar can need the fallback, found by building every state that some text reaches.

The search is breadth first over the trace parser's own tables, with each frame's summary shared by
its callers, so every conflict comes with a shortest way to it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from trail.automata import steps as cell
from trail.automata.expansion import Conflict
from trail.automata.lexings import Clash, Lexings
from trail.automata.tables import Tables
from trail.errors import GrammarError

Tokens = tuple[int, ...]
Exit = tuple[int, int, Tokens]  # the step that leaves a frame, its column, and the path to it


class Need(NamedTuple):
    """These rules need the fallback for this reason, at the end of the `example`."""

    rules: tuple[str, ...]
    reason: str
    example: str


class Survey:
    """Frames with the same goals and followers count as one. A spot is a frame, a state in it and
    the column of the token in hand (0 for none); its path is the tokens since the frame began."""

    def __init__(self, tables: Tables, rule: int, lexed: bool, most_spots: int) -> None:
        """Unless the tokens are `lexed` locally, only the parser's conflicts count."""
        self.states: dict[int, None] = {}  # in the order in which they were reached
        self.complete = False
        self._tables = tables
        self._rule = rule
        self._lexed = lexed
        self._most_spots = most_spots
        self._lexings = Lexings(tables)
        root = tables.steps.start(rule)
        self._lead: dict[int, Tokens] = {root: ()}
        self._callers: dict[int, dict[tuple[int, int], Tokens]] = {root: {}}
        self._exits: dict[int, dict[Hashable, Exit]] = {root: {}}
        self._frames: dict[Hashable, int] = {}
        self._seen: set[tuple[int, int, int]] = set()
        self._queue: list[tuple[int, int, int, int, Tokens]] = [(0, root, root, 0, ())]
        self._forks: list[tuple[int, Tokens]] = []

    def needs(self) -> Iterator[Need]:
        """One for each set of rules and reason. Sets `complete` if it has seen everything."""
        reported = set()
        while self._queue and len(self._seen) < self._most_spots:
            _, frame, state, column, path = heappop(self._queue)
            if (frame, state, column) in self._seen:
                continue
            self._seen.add((frame, state, column))
            clash = self._visit(frame, state, column, path)
            found = (
                [(self._of_clash(state, clash), self._lead[frame] + path, clash.text)]
                if clash
                else []
            )
            while self._forks:
                step, tokens = self._forks.pop()
                found.append((self.of_conflict(self._tables.steps.conflicts[step]), tokens, ""))
            for cause, tokens, rest in found:
                if (key := cause[1] if clash and cause is found[0][0] else cause) not in reported:
                    reported.add(key)
                    yield Need(*cause, self._lexings.spell(tokens, rest))
        self.complete = not self._queue

    def _visit(self, frame: int, state: int, column: int, path: Tokens) -> Clash | None:
        self.states[state] = None
        if column:
            self._follow(frame, state, column, path)
            return None
        verdicts = self._tables.verdicts
        classes, clash = self._lexings.tokens(self._tables.steps.states[state].expected)
        for terminals in sorted(classes):
            if self._lexed or len(terminals) == 1:
                self._follow(frame, state, verdicts.column(terminals), path)
        return clash if self._lexed else None

    def _follow(self, frame: int, state: int, column: int, path: Tokens) -> None:
        step = self._tables.steps.step(state, column)
        cells = self._tables.arena.cells
        action, target = cells[step + cell.ACTION], cells[step + cell.TARGET]
        taken = (*path, self._tables.verdicts.terminals(column)[0])
        if action == cell.SHIFT:
            self._add(frame, target, 0, taken)
        elif action == cell.FORK:
            self._forks.append((step, self._lead[frame] + taken))
        elif action == cell.PUSH:
            selection, beyond, dress, _ = self._tables.steps.states[target]
            callee = self._frames.setdefault((selection.goals, beyond, dress), target)
            if callee not in self._lead:
                self._lead[callee] = self._lead[frame] + path
                self._callers[callee], self._exits[callee] = {}, {}
            self._add(callee, target, 0, taken[-1:])
            caller = frame, cells[step + cell.FRAME]
            if caller not in self._callers[callee]:
                self._callers[callee][caller] = path
                for leaving in self._exits[callee].values():
                    self._return(caller, path, leaving)
        elif action in (cell.POP, cell.MEET):
            way = column, tuple(route[:2] for route in self._tables.steps.meeting.get(step, ()))
            if way not in self._exits[frame]:
                self._exits[frame][way] = step, column, path
                for caller, before in self._callers[frame].items():
                    self._return(caller, before, (step, column, path))

    def _return(self, caller: tuple[int, int], before: Tokens, leaving: Exit) -> None:
        (frame, below), (step, column, path) = caller, leaving
        state = below
        if self._tables.arena.cells[step + cell.ACTION] == cell.MEET:
            step = self._tables.steps.join(step, below)
            state = self._tables.arena.cells[step + cell.TARGET]
        if state:
            self._add(frame, state, column, before + path)
        else:
            token = self._tables.verdicts.terminals(column)[0]
            self._forks.append((step, (*self._lead[frame], *before, *path, token)))

    def _add(self, frame: int, state: int, column: int, path: Tokens) -> None:
        if (frame, state, column) not in self._seen:
            heappush(self._queue, (len(self._lead[frame]) + len(path), frame, state, column, path))

    def of_conflict(self, conflict: Conflict) -> tuple[tuple[str, ...], str]:
        return self._tables.labels.rule_names(conflict.labels), conflict.reason

    def _of_clash(self, state: int, clash: Clash) -> tuple[tuple[str, ...], str]:
        labels = self._tables.labels
        within = [thread[-1] for thread in self._tables.steps.states[state].selection.threads]
        names = " and ".join(dict.fromkeys(labels.name(each) for each in clash.terminals))
        return labels.rule_names(within) or (labels.name(self._rule),), f"{names} {clash.reason}"


def require_linear(tables: Tables, rule: int, lexed: bool) -> None:
    """Raise a GrammarError unless the trace parser alone can parse every text as this rule."""
    labels = tables.labels
    survey = Survey(tables, rule, lexed, tables.limits.automaton_size)
    for rules, reason, example in survey.needs():
        rules = rules or (labels.name(rule),)
        where = f" in {example!r}" if example else ""
        names = ", ".join(rules)
        message = f"{names} can need the fallback, which engine='trace' forbids: {reason}{where}"
        places = (each.place for each in labels.rules.values() if each.kind == rules[0])
        raise GrammarError(message, next(places, None))
    if not survey.complete:
        cause = f"{labels.name(rule)} has too many states to prove that it never needs the fallback"
        raise tables.limits.exceeded("automaton_size", cause, labels.rules[rule].place)
