"""What a parser can tell about its grammar and about a parse, as plain data for the workbench."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from trail.errors import ParseError
from trail.grammar.expressions import Alternative, Literal, Ref, walk
from trail.runtime.errors.report import parse_error
from trail.runtime.options import unknown
from trail.runtime.parser import Parser
from trail.runtime.session import Session
from trail.runtime.trace.recording import Segment, Trace
from trail.support.bits import members
from trail.support.memo import cached_property
from trail.tables.analysis.conflicts import IGNORED, Need, Survey
from trail.tables.analysis.lexings import FORM_IS_SUB_PARSED, Lexings
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.labels import Labels
from trail.tables.parser import steps as cell
from trail.tables.parser.expansion.routes import Thread
from trail.tree.forest import Label

DottedThread = tuple[Label, ...]
"""The labels of the embedded calls, which the paper dots, and then the label just passed."""

Moves = dict[str, tuple[DottedThread, ...] | str]

_MOST_WORK = 70_000  # a few seconds
_ACTIONS = {
    cell.SHIFT: "shift",
    cell.PUSH: "push",
    cell.POP: "pop",
    cell.JOIN: "join",
    cell.NARROW: "guess",
    cell.ACCEPT: "accept",
}


class Overlap(NamedTuple):
    """Two terminals, and a text that shows how they meet."""

    first: str
    second: str
    example: str


class Costly(NamedTuple):
    """A segment of a text that the fallback parsed."""

    start: int
    end: int
    tokens: int
    rules: tuple[str, ...]
    reason: str


class Profile(NamedTuple):
    tokens: int
    fallback_tokens: int
    segments: list[Costly]  # the costliest first


class TraceStep(NamedTuple):
    """`action` is shift, push, pop, join, guess, accept or fallback. `start` and `end` span the
    text it took; `height`, `selection` and `expected` are those after it."""

    action: str
    start: int
    end: int
    height: int
    selection: tuple[DottedThread, ...]
    expected: tuple[str, ...]


class Inspector:
    def __init__(self, parser: Parser, start: str | None = None) -> None:
        """Searches and parses begin at `start`, or else at the parser's start rule."""
        self._parser = parser
        self._entrance = entrance = parser._entrance(start)
        self._tables = (
            entrance.table_cache.tables.blank()
        )  # so that no finding depends on the cache
        self._labels = self._tables.labels
        self._lexings = Lexings(self._tables)
        lexes_locally = not (entrance.options.postlex or self._tables.core.lexer)
        self._survey = Survey(self._tables, entrance.rule, lexes_locally, _MOST_WORK)
        self._needs: list[Need] | None = None
        self._selections: dict[int, tuple[DottedThread, ...]] = {}

    def starting_at(self, rule: str) -> Inspector:
        return Inspector(self._parser, rule)

    def table(self, rule: str) -> dict[Label, list[Label | None]]:
        """The rule's labels, its start first, and what follows each; None is the exit."""
        rules = self._parser.grammar.rules
        if rule not in rules:
            raise unknown("rule", rule, list(rules))
        labels = self._before_operators if rules[rule].operators else self._labels
        own = [label for label, symbol in enumerate(labels.rule) if symbol == labels.rule_ids[rule]]
        return {
            labels.triple(label): [
                None if each == EXIT else labels.triple(each) for each in labels.follow[label]
            ]
            for label in reversed(own)
        }

    @cached_property
    def _before_operators(self) -> Labels:
        """A rule of operators is lowered to many, which say less to a reader than the one."""
        from trail.lowering.passes import lower

        grammar, limits = self._parser.grammar, self._tables.limits
        plain = {name: replace(rule, operators=False) for name, rule in grammar.rules.items()}
        definitions = tuple(plain.get(each.name, each) for each in grammar.definitions)
        return Labels(lower(replace(grammar, definitions=definitions), limits), limits)

    def needs(self) -> list[Need]:
        """Which rules may need the fallback, why, and a shortest input that gets there."""
        if self._needs is None:
            self._needs = list(self._survey.needs())
        return self._needs

    def settled(self) -> list[Need]:
        """The ambiguities that the tables settle, each with how, and a shortest input."""
        self.needs()
        return self._survey.settled()

    @property
    def complete(self) -> bool:
        """False if the grammar has more states than were searched, for `needs` and `expanded`."""
        self.needs()
        return self._survey.complete

    def expanded(self, rule: str | None = None) -> dict[tuple[DottedThread, ...], Moves]:
        """The table after expansion: each selection in which the rule (or any) takes part, and the
        selection that each terminal leads to; or else "exit" or "fallback"."""
        self.needs()
        steps, token_dfa, labels = self._tables.steps, self._tables.token_dfa, self._labels
        table: dict[tuple[DottedThread, ...], Moves] = {}
        for row in self._survey.states:
            state = steps.states[row]
            threads = state.selection.threads
            names = {labels.name(thread[0]) for thread in threads}
            names.update(
                labels.name(
                    labels.symbol[at]
                    if labels.rule[at] == labels.root and labels.symbol[at] > 0
                    else labels.rule[at]
                )
                for thread in threads
                for at in thread[1:]
            )
            if rule is None or rule in names:
                moves = table.setdefault(self._selection(row), {})
                for terminal in members(state.expected):
                    step = steps.step(row, token_dfa.column((terminal,)))
                    cells = self._tables.arena.cells
                    action, target = cells[step + cell.ACTION], cells[step + cell.TARGET]
                    name = labels.name(terminal)
                    if action == cell.FORK:
                        moves[name] = "fallback"
                    else:
                        moves.setdefault(name, self._selection(target) if target else "exit")
        return table

    def _selection(self, row: int) -> tuple[DottedThread, ...]:
        if row not in self._selections:
            threads = self._tables.steps.states[row].selection.threads
            self._selections[row] = tuple(map(self._dotted, threads))
        return self._selections[row]

    def _dotted(self, thread: Thread) -> DottedThread:
        return tuple(self._labels.triple(label) for label in thread[1:])

    def unused(self) -> list[str]:
        """The rules and terminals that neither the start rule nor `%ignore` leads to, and the
        literals that have a precedence but stand in no rule."""
        grammar = self._parser.grammar
        bodies = {each.name: each.body for each in grammar.definitions}
        used: set[str] = set()
        pending = [
            Ref(self._tables.core.start),
            *(each for language in grammar.languages for each in language.ignore),
        ]
        while pending:
            for part in walk(pending.pop()):
                if isinstance(part, Ref) and part.name not in used:
                    used.add(part.name)
                    pending += filter(None, [bodies.get(part.name)])
        parts = [part for body in bodies.values() if body for part in walk(body)]
        named = {*parts, *(each.precedence for each in parts if isinstance(each, Alternative))}
        operators = [symbol for level in grammar.precedence for symbol in level.symbols]
        idle = [each for each in operators if isinstance(each, Literal) and each not in named]
        return [name for name in bodies if name not in used] + [repr(each.text) for each in idle]

    def _matched_terminals(self) -> list[int]:
        lexicon = self._tables.lexicon
        own = lexicon.classic & ~lexicon.injected & ~lexicon.foreign
        return list(
            {(self._labels.name(n), lexicon.ignored >> n & 1): n for n in members(own)}.values()
        )

    def _name(self, number: int) -> str:
        """An unnamed `%ignore` has the kind of its first part, which may not be the one meant."""
        terminal = self._labels.terminals[number]
        unnamed = terminal.ignored and terminal.kind not in self._parser.grammar.terminals
        return IGNORED if unnamed else terminal.kind

    def overlaps(self) -> list[Overlap]:
        """The pairs of terminals that have a lexeme in common."""
        terminals, lexicon = self._labels.terminals, self._tables.lexicon
        found = []
        for one, other in combinations(self._matched_terminals(), 2):
            if terminals[one].kind == terminals[other].kind:
                continue
            literal = terminals[one].literal or terminals[other].literal
            if literal and not literal.ignore_case:
                both = 1 << one | 1 << other
                example = literal.text if lexicon.matching(literal.text, both) == both else None
            else:
                example = self._lexings.common_lexeme(one, other)
            if example is not None:
                found.append(Overlap(self._name(one), self._name(other), example))
        return found

    def comment_like(self) -> list[Overlap]:
        """Each terminal that can begin like a comment, which would then remove it: the terminal,
        the comment and their common beginning. They may want `%tight`."""
        terminals, lexicon = self._labels.terminals, self._tables.lexicon
        found = []
        for terminal in self._matched_terminals():
            for comment in (
                members(lexicon.skips[terminal]) if not terminals[terminal].ignored else ()
            ):
                start = self._lexings.common_lexeme(comment, then=1 << terminal)
                if start and not start.isspace():
                    found.append(Overlap(self._name(terminal), self._name(comment), start))
        return found

    def profile(self, source: str | bytes, filename: str = "<input>") -> Profile:
        """How many of the source's tokens each engine takes."""
        session, error = self._run(source, filename)
        if error:
            raise error
        segments = [
            Costly(each.end, each.stop, each.tokens, *self._cause(each))
            for each in session.trace.segments
        ]
        slow = sum(each.tokens for each in segments)
        fast = _own_tokens(session.trace)
        return Profile(fast + slow, slow, sorted(segments, key=lambda each: -each.tokens))

    def steps(self, source: str) -> tuple[list[TraceStep], ParseError | None]:
        """The steps that the parser takes, and the error that stops it, if one does."""
        session, error = self._run(source, "<input>")
        trace, found = session.trace, []
        while trace.count:
            after = trace.height, self._selection(trace.state), self._expected(trace.state)
            step = trace.cells[trace.count - 1]
            action = (
                "fallback"
                if trace.after_segment(trace.count)
                else _ACTIONS[trace.arena.cells[step]]
            )
            end, begin = (
                trace.end,
                trace.cells[trace.count - 2] if action in ("shift", "push") else None,
            )
            if action == "accept":
                trace.count -= 1
            else:
                trace.undo()
            found.append(TraceStep(action, trace.end if begin is None else begin, end, *after))
        return found[::-1], error

    def _expected(self, row: int) -> tuple[str, ...]:
        expected = self._tables.lexicon.real(self._tables.steps.states[row].expected)
        return tuple(dict.fromkeys(self._labels.name(terminal) for terminal in expected))

    def _run(self, source: str | bytes, filename: str) -> tuple[Session, ParseError | None]:
        session = self._entrance.session(source, filename, tables=self._tables)
        parsed = session.parse(self._entrance.only_earley, True)
        return session, None if parsed else parse_error(session)

    def _cause(self, segment: Segment) -> tuple[tuple[str, ...], str]:
        if not segment.cause:
            lexicon = self._tables.lexicon
            forms = self._tables.steps.states[segment.state].expected & lexicon.synthetic
            if rules := dict.fromkeys(lexicon.terminals[form].kind for form in members(forms)):
                return tuple(rules), FORM_IS_SUB_PARSED
            return (), "the lexer could not settle on one token"
        return self._survey.of_conflict(self._tables.steps.conflicts[segment.cause])


def _own_tokens(trace: Trace) -> int:
    """How many tokens the trace parser took itself."""
    segments = {each.after: each.before for each in trace.segments if each.before < each.after}
    count, tokens = trace.count, 0
    while count:
        if count in segments:
            count = segments[count]
        elif trace.arena.cells[trace.cells[count - 1]] <= cell.PUSH:
            count, tokens = count - 3, tokens + 1
        else:
            count -= 1
    return tokens
