"""Gives the gap before an embedded phrase to the language that calls it.

A rule called from another language gets an *entry*: a variant whose first token, whichever that
turns out to be, skips what the caller ignores. The ways through it that take no token go to a
second variant.
"""

from __future__ import annotations

from functools import partial

from trail.grammar.analysis import can_be_empty, choice, solve
from trail.grammar.expressions import Expression, Ref, rewrite
from trail.lowering.core import Unless
from trail.lowering.draft import INSIDE, Draft
from trail.lowering.emptiness import NOTHING, only_empty, with_first


def add_entries(draft: Draft) -> None:
    entries = _Entries(draft)
    for rule, alternatives in entries.written.items():
        if (language := draft.languages[rule]) != INSIDE:
            draft.add_variant(
                rule, rule, [entries.crossed(language, each) for each in alternatives]
            )
    entries.write()


class _Entries:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.written = {
            key: [each.body for each in rule.alternatives] for key, rule in draft.rules.items()
        }
        self.pending: list[tuple[str, str, str, bool]] = []
        self.keys: set[str] = set()
        bodies = draft.bodies()
        lookaheads = {
            key for key, each in draft.terminals.items() if isinstance(each.matcher, Unless)
        }
        self.tokenless = solve(bodies, can_be_empty, lookaheads)
        self.taking = solve(bodies, self._takes_a_token, draft.terminals.keys() - lookaheads)

    def _takes_a_token(self, body: Expression, taking: set[str]) -> bool:
        return with_first(body, partial(_among, taking), partial(_among, self.tokenless)) != NOTHING

    def crossed(self, language: str, body: Expression) -> Expression:
        """A body in that language, with entries for all that it names in others."""
        draft = self.draft

        def cross(part: Expression) -> Expression:
            if not isinstance(part, Ref):
                return part
            if part.name in draft.terminals:
                return self._token(part.name, language)
            if draft.skips.get(draft.languages[part.name]) == draft.skips[language]:
                return part
            return choice(self._entry(language, taking, part) for taking in (True, False))

        return rewrite(body, cross)

    def _entry(self, caller: str, taking: bool, ref: Expression) -> Expression:
        """The ways through the phrase that take a token, or those that do not."""
        if not isinstance(ref, Ref) or ref.name not in (self.taking if taking else self.tokenless):
            return NOTHING
        if ref.name in self.draft.terminals:
            return self._token(ref.name, caller)
        key = _from(ref.name if taking else f"empty {ref.name}", caller)
        if key not in self.keys:
            self.keys.add(key)
            self.pending.append((key, ref.name, caller, taking))
        return Ref(key)

    def _token(self, key: str, caller: str) -> Ref:
        draft = self.draft
        skips = draft.skips[caller]
        if draft.is_tight(key) or key in draft.injected or draft.terminals[key].skips == skips:
            return Ref(key)
        return Ref(draft.copy_terminal(key, _from(key, caller), skips=skips))

    def write(self) -> None:
        while self.pending:
            key, rule, caller, taking = self.pending.pop()
            first, empty = (partial(self._entry, caller, each) for each in (True, False))
            later = partial(self.crossed, self.draft.languages[rule])
            bodies = [
                with_first(body, first, empty, later) if taking else only_empty(body, empty)
                for body in self.written[rule]
            ]
            self.draft.add_variant(key, rule, bodies)


def _among(names: set[str], ref: Expression) -> Expression:
    return ref if isinstance(ref, Ref) and ref.name in names else NOTHING


def _from(key: str, caller: str) -> str:
    return f"{key} from {caller or 'the host'}"
