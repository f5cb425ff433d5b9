"""Where a grammar can need the fallback, found by building every state that some text reaches.

The search is breadth first over the trace parser's own tables, with each frame's summary shared by
its callers, so every conflict comes with a shortest way to it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cache
from heapq import heappop, heappush
from typing import NamedTuple

from trail.errors import GrammarError
from trail.tables.analysis.lexings import Clash, Lexings
from trail.tables.parser import steps as cell
from trail.tables.parser.expansion.routes import Conflict
from trail.tables.tables import Tables

IGNORED = "ignored text"
_LONGEST_SHOWN = 100  # characters of an example
_WORK_PER_LABEL = 3  # of `automaton_size`, for a proof


class Tokens:
    """A row of tokens: the one in `column`, or those of the `parts`, so that joining is cheap."""

    __slots__ = ("column", "length", "parts")

    def __init__(self, length: int = 0, column: int = 0, parts: tuple[Tokens, ...] = ()) -> None:
        self.length = length
        self.column = column
        self.parts = parts

    def __add__(self, other: Tokens) -> Tokens:
        return Tokens(self.length + other.length, 0, (self, other))

    def columns(self) -> Iterator[int]:
        pending = [self]
        while pending:
            tokens = pending.pop()
            pending += reversed(tokens.parts)
            if tokens.column:
                yield tokens.column


Exit = tuple[int, int, Tokens]  # the step that leaves a frame, its column, and the path to it


class Need(NamedTuple):
    """These rules need the fallback for this reason, at the end of the `example`. If the lexer
    cannot decide, the reason is said of these `terminals`."""

    rules: tuple[str, ...]
    terminals: tuple[str, ...]
    reason: str
    example: str


class Survey:
    """Frames with the same goals and followers count as one. A spot is a frame, a state in it and
    the column of the token in hand (0 for none); its path is the tokens since the frame began."""

    def __init__(self, tables: Tables, rule: int, lexed: bool, most_work: int) -> None:
        """Unless the tokens are `lexed` locally, only the parser's conflicts count. A unit of
        work is one thread taken through one step."""
        self.states: dict[int, None] = {}  # in the order in which they were reached
        self.complete = False
        self._settled: dict[tuple[tuple[str, ...], str], Tokens] = {}
        self._tables = tables
        self._rule = rule
        self._lexed = lexed
        self._work_left = most_work
        self._lexings = Lexings(tables)
        root = tables.steps.starts[rule]
        self._lead: dict[int, Tokens] = {root: Tokens()}
        self._callers: dict[int, dict[tuple[int, int], Tokens]] = {root: {}}
        self._exits: dict[int, dict[Hashable, Exit]] = {root: {}}
        self._frames: dict[Hashable, int] = {}
        self._shortest = {(root, root, 0): Tokens()}  # the path to each spot
        self._queue = [(0, root, root, 0)]
        self._seen: set[tuple[int, int, int]] = set()
        self._forks: list[tuple[int, Tokens]] = []
        self._expectations: set[int] = set()
        # An example should have few tokens above all, and then short ones.
        word, terminals = self._lexings.word, tables.token_dfa.terminals
        self._token = cache(lambda n: Tokens(10 + min(len(word(terminals(n))), 9), n))

    def needs(self) -> Iterator[Need]:
        """One for each set of rules or terminals and reason. Sets `complete` if it has seen
        everything."""
        reported = set()
        while self._queue and self._work_left > 0:
            _, frame, state, column = heappop(self._queue)
            if (frame, state, column) in self._seen:
                continue
            self._seen.add((frame, state, column))
            path = self._shortest[frame, state, column]
            for clash in self._visit(frame, state, column, path):
                need = self._of_clash(state, clash)
                if (key := (frozenset(need.terminals), need.reason)) not in reported:
                    reported.add(key)
                    yield need._replace(example=self._spell(self._lead[frame] + path, clash.text))
            forks, self._forks = self._forks, []
            for step, tokens in sorted(forks, key=lambda fork: fork[1].length):
                rules, reason = self.of_conflict(self._tables.steps.conflicts[step])
                if (key := (frozenset(rules), reason)) not in reported:
                    reported.add(key)
                    yield Need(rules, (), reason, self._spell(tokens))
        self.complete = not self._queue

    def settled(self) -> list[Need]:
        """The ambiguities that `needs` has passed because the tables settle them, and how."""
        found = self._settled.items()
        return [Need(rules, (), how, self._spell(tokens)) for (rules, how), tokens in found]

    def _spell(self, tokens: Tokens, rest: str = "") -> str:
        return self._lexings.spell(map(self._tables.token_dfa.terminals, tokens.columns()), rest)

    def _visit(self, frame: int, state: int, column: int, path: Tokens) -> list[Clash]:
        self.states[state] = None
        if column:
            self._follow(frame, state, column, path)
            return []
        expected = self._tables.steps.states[state].expected
        classes, clashes = self._lexings.tokens(expected)
        for terminals in sorted(classes):
            if self._lexed or len(terminals) == 1:
                self._follow(frame, state, self._tables.token_dfa.column(terminals), path)
        is_new = expected not in self._expectations
        self._expectations.add(expected)
        return clashes if self._lexed and is_new else []

    def _follow(self, frame: int, state: int, column: int, path: Tokens) -> None:
        step = self._tables.steps.step(state, column)
        cells = self._tables.arena.cells
        action, target = cells[step + cell.ACTION], cells[step + cell.TARGET]
        taken = path + self._token(column)
        self._work_left -= len(self._tables.steps.states[state].selection.threads)
        self._note_tie(step, self._lead[frame] + taken)
        if action == cell.SHIFT:
            self._add(frame, target, 0, taken)
        elif action == cell.FORK:
            self._forks.append((step, self._lead[frame] + taken))
        elif action == cell.PUSH:
            callee = self._callee(state, cells[step + cell.FRAME], target)
            if callee not in self._lead:
                self._lead[callee] = self._lead[frame] + path
                self._callers[callee], self._exits[callee] = {}, {}
            self._add(callee, target, 0, self._token(column))
            caller = frame, cells[step + cell.FRAME]
            if caller not in self._callers[callee]:
                self._callers[callee][caller] = path
                for leaving in self._exits[callee].values():
                    self._return(caller, path, leaving)
        elif action in (cell.POP, cell.MEET):
            routes = self._tables.steps.meeting(step) if action == cell.MEET else []
            way = column, tuple((each.thread, each.rank, each.history) for each in routes)
            if way not in self._exits[frame]:
                self._exits[frame][way] = step, column, path
                for caller, before in self._callers[frame].items():
                    self._return(caller, before, (step, column, path))

    def _note_tie(self, step: int, tokens: Tokens) -> None:
        if tie := self._tables.steps.ties.get(step):
            self._settled.setdefault((self._tables.labels.rule_names(tie.labels), tie.how), tokens)

    def _callee(self, source: int, below: int, target: int) -> int:
        """The frame that a push starts. One that was embedded until now is already under way, so
        it cannot stand for others of its goals."""
        states = self._tables.steps.states
        callers, inside = states[below].selection.threads, states[target]
        if any(len(each) > 2 and each[:2] in callers for each in states[source].selection.threads):
            return -target
        context = inside.context
        known = context.follow_set, context.caller, context.firm, context.enclosing
        return self._frames.setdefault((inside.selection.goals, *known), target)

    def _return(self, caller: tuple[int, int], before: Tokens, leaving: Exit) -> None:
        (frame, below), (step, column, path) = caller, leaving
        state = below
        if self._tables.arena.cells[step + cell.ACTION] == cell.MEET:
            self._work_left -= len(self._tables.steps.meeting(step))
            step = self._tables.steps.join(step, below)
            state = self._tables.arena.cells[step + cell.TARGET]
            self._note_tie(step, self._lead[frame] + before + path + self._token(column))
        if state:
            self._add(frame, state, column, before + path)
        else:
            self._forks.append((step, self._lead[frame] + before + path + self._token(column)))

    def _add(self, frame: int, state: int, column: int, path: Tokens) -> None:
        known = self._shortest.get(spot := (frame, state, column))
        if spot not in self._seen and (known is None or path.length < known.length):
            self._shortest[spot] = path
            heappush(self._queue, (self._lead[frame].length + path.length, *spot))

    def of_conflict(self, conflict: Conflict) -> tuple[tuple[str, ...], str]:
        return self._tables.labels.rule_names(conflict.labels), conflict.reason

    def _of_clash(self, state: int, clash: Clash) -> Need:
        labels = self._tables.labels
        within = [thread[-1] for thread in self._tables.steps.states[state].selection.threads]
        terminals = (labels.terminals[each] for each in clash.terminals)
        names = tuple(dict.fromkeys(IGNORED if each.ignored else each.kind for each in terminals))
        return Need(
            labels.rule_names(within) or (labels.name(self._rule),), names, clash.reason, ""
        )


def require_linear(tables: Tables, rule: int, lexed: bool) -> None:
    """Raise a GrammarError unless the trace parser alone can parse every text as this rule."""
    labels = tables.labels
    survey = Survey(tables, rule, lexed, tables.limits.automaton_size * _WORK_PER_LABEL)
    for rules, terminals, reason, example in survey.needs():
        reason = f"{' and '.join(terminals)} {reason}".lstrip()
        rules = rules or (labels.name(rule),)
        shown = example if len(example) <= _LONGEST_SHOWN else f"...{example[-_LONGEST_SHOWN:]}"
        where = f" in {shown!r}" if example else ""
        names = ", ".join(rules)
        message = f"{names} can need the fallback, which engine='trace' forbids: {reason}{where}"
        places = (each.place for each in labels.rules.values() if each.kind == rules[0])
        raise GrammarError(message, next(places, None))
    if not survey.complete:
        cause = f"{labels.name(rule)} has too many states to prove that it never needs the fallback"
        raise tables.limits.exceeded("automaton_size", cause, labels.rules[rule].place)
