"""Gives the gap before an embedded phrase to the language that calls it.

A rule called from another language gets an *entry*: a variant whose first token, whichever that
turns out to be, skips what the caller ignores.
"""

from __future__ import annotations

from dataclasses import replace

from trail.automata.core import CoreTerminal, FirstOf, Insist, Matcher, SubParse, Unless
from trail.automata.lowering.draft import INSIDE, Draft
from trail.automata.lowering.emptiness import NOTHING, only_empty, with_first
from trail.grammar.analysis import can_be_empty, can_finish, choice, solve
from trail.grammar.expressions import Expression, Ref, rewrite


def add_entries(draft: Draft, tight: set[str]) -> None:
    """`tight` has the terminals that take no gap in any language."""
    entries = _Entries(draft, tight)
    for rule in list(draft.rules):
        if draft.languages[rule] != INSIDE:
            entries.cross_borders(rule)
    entries.write()


class _Entries:
    def __init__(self, draft: Draft, tight: set[str]) -> None:
        self.draft = draft
        self.tight = tight
        self.pending: list[tuple[str, str, str | None]] = []  # key, rule, caller
        self.keys: set[str] = set()
        self.bodies = draft.bodies()
        self.tokenless = solve(self.bodies, can_be_empty)
        self.with_tokens = solve(self.bodies, self._has_a_first, draft.terminals)

    def _has_a_first(self, body: Expression, known: set[str]) -> bool:
        first = with_first(body, lambda ref: ref if can_finish(ref, known) else NOTHING, self._same)
        return first != NOTHING

    def _same(self, ref: Expression) -> Expression:
        return ref if can_be_empty(ref, self.tokenless) else NOTHING

    def cross_borders(self, rule: str) -> None:
        draft = self.draft
        caller = draft.languages[rule]

        def crossed(part: Expression) -> Expression:
            if not isinstance(part, Ref):
                return part
            if terminal := draft.terminals.get(part.name):
                return part if terminal.language == caller else Ref(self._token(part.name, caller))
            if draft.skips.get(draft.languages[part.name]) == draft.skips[caller]:
                return part
            return choice((self._entry(part, caller), self._empty(part)))

        bodies = [rewrite(each.body, crossed) for each in draft.rules[rule].alternatives]
        draft.add_variant(rule, rule, bodies)

    def _entry(self, ref: Expression, caller: str) -> Expression:
        """The phrase, if it has a token at all."""
        assert isinstance(ref, Ref)
        if ref.name in self.draft.terminals:
            return Ref(self._token(ref.name, caller))
        return self._variant(ref.name, caller) if ref.name in self.with_tokens else NOTHING

    def _empty(self, ref: Expression) -> Expression:
        """The phrase, if it has no token."""
        assert isinstance(ref, Ref)
        return self._variant(ref.name, None) if ref.name in self.tokenless else NOTHING

    def _variant(self, rule: str, caller: str | None) -> Ref:
        key = f"{rule} empty" if caller is None else _from(rule, caller)
        if key not in self.keys:
            self.keys.add(key)
            self.pending.append((key, rule, caller))
        return Ref(key)

    def _token(self, original: str, caller: str) -> str:
        draft = self.draft
        terminal = draft.terminals[original]
        skips = draft.skips[caller]
        if draft.originals.get(original, original) in self.tight or terminal.skips == skips:
            return original
        key = _from(original, caller)
        if key not in draft.terminals:
            draft.copy_terminal(original, key, skips=skips, matcher=self._matcher(terminal, caller))
        return key

    def _matcher(self, terminal: CoreTerminal, caller: str) -> Matcher:
        """A Pyramid form's first token is inside it."""
        match terminal.matcher:
            case SubParse(rule) if terminal.synthetic:
                key = f"{_from(rule, caller)} or empty"
                either = choice((self._entry(Ref(rule), caller), self._empty(Ref(rule))))
                self.draft.add_variant(key, rule, [either])
                return SubParse(key)
            case FirstOf(keys):
                return FirstOf(tuple(self._token(key, caller) for key in keys))
            case Unless(key) | Insist(key) as matcher:
                return replace(matcher, terminal=self._token(key, caller))
        return terminal.matcher

    def write(self) -> None:
        while self.pending:
            key, rule, caller = self.pending.pop()
            bodies = [self._body(each.body, caller) for each in self.draft.rules[rule].alternatives]
            self.draft.add_variant(key, rule, bodies)

    def _body(self, body: Expression, caller: str | None) -> Expression:
        if caller is None:
            return only_empty(body, self._empty)
        return with_first(body, lambda ref: self._entry(ref, caller), self._empty)


def _from(key: str, caller: str) -> str:
    return f"{key} from {caller or 'the host'}"
