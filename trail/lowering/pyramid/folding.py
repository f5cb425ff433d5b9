"""Folds a regular lookahead into the token beside it: `!keyword NAME` and `'if' !letter` each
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
from trail.lowering.draft import Draft
from trail.lowering.patterns.irregular import irregular
from trail.lowering.patterns.regular import without_forms
from trail.lowering.pyramid.rivalry import Rivalry

_LARGEST = 400  # parts of a lookahead, with its rules written out
_NO_WORD = Lookahead(Pattern(r"[\p{L}\p{N}\p{XID_Continue}]"), negated=True)  # after a keyword


def fold_lookaheads(draft: Draft, spared: Container[str]) -> bool:
    """Whether any rule but the spared has changed."""
    folder, count = _Folder(draft), len(draft.terminals)
    for key, rule in list(draft.rules.items()):
        if key not in spared:
            draft.add_variant(key, key, [folder.folded(each.body) for each in rule.alternatives])
    return len(draft.terminals) > count


class _Folder:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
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
        return Ref(self._draft.copy_terminal(token.name, key, matcher=matcher))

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


def _is_rival(terminal: CoreTerminal, own: CoreTerminal, word: str) -> bool:
    import regex

    assert isinstance(terminal.matcher, Regular)
    eligible = terminal.keyword_guard and terminal.language == own.language and word.isidentifier()
    if not eligible or terminal.literal:
        return False
    return bool(regex.fullmatch(irregular(terminal.matcher.body).source, word))
