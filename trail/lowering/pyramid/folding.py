"""Folds a regular lookahead into the token beside it: `!keyword NAME` and `'=' !'>'` each
become one terminal, which the lexer's automaton runs. It is for rules that the PEG machine cannot
run, where each lookahead would otherwise be a sub-parse and a turn of the fallback.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from trail.grammar.analysis import can_be_empty, flattened, recursive_names, sequence
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Hidden,
    Isolated,
    Labelled,
    Lookahead,
    Ordered,
    Pattern,
    Ref,
    Repeat,
    Sequence,
    map_parts,
    parts,
    walk,
)
from trail.grammar.litsets import ANY, EVERYTHING
from trail.lowering.core import CoreTerminal, Regular
from trail.lowering.draft import INSIDE, Draft
from trail.lowering.patterns.irregular import irregular
from trail.lowering.patterns.regular import without_forms
from trail.lowering.pyramid.fold_safety import keeps_the_order
from trail.lowering.pyramid.removal import Removal, remove_forms
from trail.lowering.pyramid.rivalry import Rivalry

_LARGEST = 400  # parts of a lookahead, with its rules written out
_NO_WORD = Lookahead(Pattern(r"[\p{L}\p{N}\p{XID_Continue}]"), negated=True)  # after a keyword


def fold_lookaheads(draft: Draft, unfolded: Removal) -> Removal | None:
    """Folds them all and removes the forms anew, or changes nothing if that could make another
    reading the first."""
    trial = draft.copy()
    folder = _Folder(trial, unfolded.lookaheads)
    for key, rule in draft.rules.items():
        if draft.languages[key] != INSIDE:
            trial.add_variant(key, key, [folder.folded(each.body) for each in rule.alternatives])
    if not folder.made:
        return None
    removal = remove_forms(trial)
    if not keeps_the_order(removal.draft, folder.ruled_out, _keywords(draft)):
        return None
    vars(draft).update(vars(trial))
    return removal


class _Folder:
    def __init__(self, draft: Draft, needed: Container[int]) -> None:
        self.made: dict[tuple[str, Lookahead, bool], str] = {}
        self.ruled_out: dict[str, set[str]] = {}  # the tokens that never stand where a new one does
        self._draft = draft
        self._needed = needed
        self._bodies = draft.bodies()
        self._recursive = recursive_names(draft.calls())
        self._rivalry = Rivalry(draft)
        self._room = 0

    def folded(self, expression: Expression) -> Expression:
        if isinstance(expression, Lookahead):
            return expression  # it is folded whole, or not at all
        expression = map_parts(expression, self.folded)
        if not isinstance(expression, Sequence):
            return expression
        items: list[Expression] = []
        for item in flattened(expression):
            joined = None
            if items and isinstance(items[-1], Lookahead):
                joined = self._joined(item, items[-1], before=True)
            elif items and isinstance(item, Lookahead):
                joined = self._joined(items[-1], item, before=False)
            items[len(items) - bool(joined) :] = [joined or item]
        return sequence(items) if len(items) < len(flattened(expression)) else expression

    def _joined(self, token: Expression, lookahead: Lookahead, before: bool) -> Expression | None:
        if id(lookahead) not in self._needed:
            return None
        if isinstance(token, Labelled | Hidden):
            item = self._joined(token.item, lookahead, before)
            return item and replace(token, item=item)
        if not isinstance(token, Ref) or not (body := self._lexeme(token.name)):
            return None
        terminal, self._room = self._draft.terminals[token.name], _LARGEST
        if terminal.skips and not before:
            return None  # ignored text may lie between them
        if not (tested := self._text(lookahead.item, terminal)):
            return None
        test = replace(lookahead, item=tested)
        if not (matcher := without_forms(Sequence((test, body) if before else (body, test)))):
            return None
        key = f"{token.name} looking ahead #{len(self._draft.terminals)}"
        key = self.made.setdefault((token.name, lookahead, before), key)
        self.ruled_out[key] = (
            self._choices(lookahead.item) if before and lookahead.negated else set()
        )
        return Ref(self._draft.copy_terminal(token.name, key, matcher=matcher))

    def _choices(self, expression: Expression) -> set[str]:
        """The terminals of which one token is a match."""
        match expression:
            case Ref(name):
                return self._choices(self._bodies[name]) if name in self._bodies else {name}
            case Choice() | Ordered() | Isolated() | Labelled() | Hidden():
                return {key for part in parts(expression) for key in self._choices(part)}
        return set()

    def _lexeme(self, key: str) -> Expression | None:
        """What the terminal takes, if its characters alone decide that, and it takes some."""
        terminal = self._draft.terminals.get(key)
        if terminal is None or terminal.reserved or terminal.reserved_by:
            return None
        if not isinstance(terminal.matcher, Regular) or not self._rivalry.is_steady(key):
            return None
        body = Chars(EVERYTHING) if terminal.matcher.body == Ref(ANY) else terminal.matcher.body
        return None if Ref(ANY) in walk(body) or can_be_empty(body) else Isolated(body)

    def _text(self, expression: Expression, beside: CoreTerminal) -> Expression | None:
        """The expression over characters. With ignored text about, only a choice of tokens is."""
        self._room -= 1
        match expression:
            case _ if self._room < 0:
                return None
            case Ref(name) if name in self._bodies:
                return None if name in self._recursive else self._text(self._bodies[name], beside)
            case Ref(name):
                return self._token_text(name, beside)
            case Labelled(item) | Hidden(item):
                return self._text(item, beside)
            case Choice() | Ordered() | Isolated():
                pass
            case Sequence() | Repeat() | Lookahead() if not beside.skips:
                pass
            case _:
                return None
        found = {id(part): self._text(part, beside) for part in parts(expression)}
        if not all(found.values()):
            return None
        return map_parts(expression, lambda part: found[id(part)] or part)

    def _token_text(self, key: str, beside: CoreTerminal) -> Expression | None:
        terminal, body = self._draft.terminals[key], self._lexeme(key)
        if body is None or terminal.skips != beside.skips:
            return None
        word = terminal.literal.text if terminal.literal and terminal.keyword_guard else ""
        if not word[:1].isidentifier():
            return body
        # Only the tables can tell if it is a keyword, unless the token beside it makes it one.
        return Sequence((body, _NO_WORD)) if _is_rival(beside, terminal, word) else None


def _keywords(draft: Draft) -> set[str]:
    """Literals that are sure to be keywords."""
    called = {name for names in draft.calls().values() for name in names}
    used = {key: each for key, each in draft.terminals.items() if key in called}
    patterns = [each for each in used.values() if isinstance(each.matcher, Regular)]
    return {
        key
        for key, own in used.items()
        if own.literal and len(own.literal.text) > 1 and own.keyword_guard and own.lexing != "all"
        if any(_is_rival(each, own, own.literal.text) for each in patterns)
    }


def _is_rival(terminal: CoreTerminal, own: CoreTerminal, word: str) -> bool:
    import regex

    assert isinstance(terminal.matcher, Regular)
    eligible = terminal.keyword_guard and terminal.language == own.language and word.isidentifier()
    if not eligible or terminal.literal:
        return False
    return bool(regex.fullmatch(irregular(terminal.matcher.body).source, word))
