"""Lowers a grammar under `%lexing classic`, where a lexer that knows nothing of the rules makes the
tokens. To the rules every terminal is then just declared; the bodies become that lexer's rules.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from trail.errors import GrammarError
from trail.grammar.analysis import can_finish, solve
from trail.grammar.expressions import (
    END_OF_TEXT,
    Alternative,
    Chars,
    Choice,
    Expression,
    Hidden,
    Labelled,
    Literal,
    Lookahead,
    Pattern,
    Predicate,
    Ref,
    Repeat,
    Sequence,
    map_parts,
)
from trail.grammar.guests import first_modes, guests
from trail.grammar.litsets import LITSETS, union
from trail.grammar.model import DEFAULT_MODE, Grammar, Terminal
from trail.grammar.patterns import translate
from trail.lowering.core import (
    CoreAlternative,
    CoreLexer,
    CoreTerminal,
    Declared,
    LexerRule,
)
from trail.lowering.draft import Draft
from trail.lowering.naming import Namer

_NEVER = "the end of an endless rule"


def add_lexer(namer: Namer) -> None:
    """Gives the draft its lexer, and a terminal for each kind of token that the lexer can make."""
    grammar, draft = namer.grammar, namer.draft
    ignored = {namer.key(each, "") for each in grammar.ignore}
    bodies = _Bodies(grammar)
    # As in ANTLR, a literal with no name comes before every terminal that has one.
    keys = sorted(namer.definitions, key=grammar.terminals.__contains__)
    rules, end = [], None
    for key in keys:
        terminal = namer.definitions[key]
        if terminal.body is None:
            continue
        rule = _rule(key, terminal, bodies.plain(terminal.body, terminal), key in ignored)
        if rule.body == END_OF_TEXT and not (terminal.fragment or terminal.commands or end):
            end, rule = key, LexerRule(key, rule.body, None, key)
        rules.append(rule)
    _add_terminals(namer, draft, [each.terminal for each in rules if each.mode], end)
    draft.skips[""] = frozenset()
    draft.lexer = CoreLexer(tuple(rules), end, end is not None and _may_repeat(end, draft.calls()))


def skip_by_mode(namer: Namer) -> None:
    """Before a guest's token stands only what is ignored in its mode, or what changes the mode."""
    draft, defined = namer.draft, namer.definitions
    for guest in guests(namer.grammar):
        modes = first_modes(each for each in defined.values() if each.language == guest.name)
        gaps = {key: defined[draft.originals[key]] for key in draft.skips[guest.name]}
        for key, terminal in draft.terminals.items():
            if terminal.language == guest.name and (own := modes.get(terminal.kind)):
                kept = (
                    k for k, gap in gaps.items() if gap.commands or own & modes.get(gap.name, own)
                )
                draft.terminals[key] = replace(terminal, skips=terminal.skips.intersection(kept))


def _may_repeat(end: str, names: dict[str, list[str]]) -> bool:
    """Whether a reading might take the end's token twice: it is not just once in an unused rule."""
    ending = {rule for rule, used in names.items() if end in used}
    return any(used.count(end) > 1 or not ending.isdisjoint(used) for used in names.values())


def let_rules_finish(draft: Draft) -> None:
    """The tables rely on that. A rule that cannot gets a way out by a token that never comes."""
    bodies = draft.bodies()
    finishing = solve(bodies, can_finish, draft.terminals)
    if draft.start not in finishing:
        message = f"rule {draft.start!r} can never finish: each way through it goes on for ever"
        raise GrammarError(message, draft.rules[draft.start].place)
    for key in [key for key in bodies if key not in finishing]:
        if _NEVER not in draft.terminals:
            draft.terminals[_NEVER] = CoreTerminal(_NEVER, Declared(_NEVER), draft.next_rank())
        options = (*draft.rules[key].alternatives, CoreAlternative(Ref(_NEVER)))
        draft.rules[key] = replace(draft.rules[key], alternatives=options)


def _add_terminals(namer: Namer, draft: Draft, made: list[str], end: str | None) -> None:
    for key in [*made, end] if end else made:
        if key not in draft.terminals:
            draft.terminals[key] = namer.terminal(key)


def _rule(key: str, terminal: Terminal, body: Expression, ignored: bool) -> LexerRule:
    made, more, switches = key, False, []
    for command in terminal.commands:
        if isinstance(command.argument, Ref):
            made = command.argument.name
        elif command.verb == "more":
            more = True
        else:
            switches.append((command.verb, command.argument))
    mode = None if terminal.fragment else terminal.mode or DEFAULT_MODE
    return LexerRule(key, body, mode, made, ignored, more, tuple(switches), terminal.place)


class _Bodies:
    """Terminals stay calls of one another, as they may be recursive; only one that is a single
    set of characters is put in the place of its name."""

    def __init__(self, grammar: Grammar) -> None:
        self._terminals = grammar.terminals
        self._rules = grammar.rules
        self._called: dict[str, Expression] = {}

    def plain(self, expression: Expression, owner: Terminal) -> Expression:
        match expression:
            case Literal() | Chars() | Predicate():
                return expression
            case Ref(name):
                return self._call(name, expression, owner)
            case Sequence() | Repeat(greedy=False):
                return map_parts(expression, lambda part: self.plain(part, owner))
            case Choice(items):
                merged = tuple(_merged([self.plain(item, owner) for item in items]))
                return merged[0] if len(merged) == 1 else Choice(merged)
            case Labelled(item) | Hidden(item) | Alternative(item):
                return self.plain(item, owner)
            case Pattern():
                body = translate(expression)
                return body if isinstance(body, Pattern) else self.plain(body, owner)
            case Lookahead() if expression == END_OF_TEXT:
                return END_OF_TEXT
        raise _refusal(owner, "a lookahead, a PEG form or a pattern that is not regular")

    def _call(self, name: str, call: Expression, owner: Terminal) -> Expression:
        if name not in self._called:
            self._called[name] = call
            callee = self._terminals.get(name)
            if name in self._rules or (callee and callee.body is None):
                raise _refusal(owner, f"{name!r}, which is not a terminal with a definition")
            if callee is None and name not in LITSETS:
                raise _refusal(owner, f"{name}; write a set of characters, or a lazy repeat")
            body = self.plain(callee.body, callee) if callee and callee.body else LITSETS[name]
            if _ranges(body) is not None:
                self._called[name] = body
        return self._called[name]


def _refusal(owner: Terminal, what: str) -> GrammarError:
    return GrammarError(f"under classic lexing {owner.name!r} cannot use {what}", owner.place)


def _merged(items: list[Expression]) -> Iterator[Expression]:
    """Neighbours that are sets of characters, as one. The order matters to lazy repeats."""
    for are_sets, run in groupby(items, lambda item: _ranges(item) is not None):
        if are_sets:
            yield Chars(union(each for item in run for each in _ranges(item) or ()))
        else:
            yield from run


def _ranges(expression: Expression) -> tuple[tuple[int, int], ...] | None:
    match expression:
        case Chars(ranges):
            return ranges
        case Literal(text, False) if len(text) == 1:
            return ((ord(text), ord(text)),)
    return None
