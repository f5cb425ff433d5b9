"""Joins the character-sized tokens of a scannerless grammar into longer ones.

A run is fused when it leaves nothing in the tree, is regular, and cannot fail once its first part
has matched, so that syntax errors stay where they are.
"""

from __future__ import annotations

from dataclasses import replace

from trail.grammar.analysis import (
    branches,
    can_be_empty,
    components,
    flattened,
    leading_names,
    reachable,
    sequence,
)
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Hidden,
    Isolated,
    Labelled,
    Lookahead,
    Ordered,
    Ref,
    Repeat,
    Sequence,
    map_parts,
    parts,
    rewrite,
    walk,
)
from trail.grammar.litsets import ANY, EVERYTHING
from trail.lowering.core import Regular
from trail.lowering.draft import Draft
from trail.lowering.emptiness import NOTHING, with_first
from trail.lowering.patterns.regular import narrowed, one_character, without_forms
from trail.lowering.pyramid.rivalry import Rivalry

_LARGEST_INLINED = 60  # parts of a rule's body; this bounds the depth of a fused token too


def fuse(draft: Draft) -> None:
    fuser = _Fuser(draft)
    calls = draft.calls()
    gapless = {
        key: names for key, names in calls.items() if not draft.skips.get(draft.languages[key])
    }
    for rule, *others in components(gapless):
        if not others and (text := fuser.text(draft.body(rule), hidden=True)):
            fuser.remember(rule, text)
    for key in gapless:
        model = draft.rules[key]
        draft.add_variant(
            key, key, [fuser.fused(each.body, model.atomic) for each in model.alternatives]
        )
    fuser.drop_unused({name for names in calls.values() for name in names})


class _Fuser:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.rivalry = Rivalry(draft)
        self.texts: dict[str, Expression] = {}  # of the rules that are regular
        self.traceless: set[str] = set()  # those of them that leave nothing in the tree
        self.keys: dict[tuple[str, Expression], str] = {}

    def remember(self, key: str, text: Expression) -> None:
        rule = self.draft.rules[key]
        if sum(1 for _ in walk(text)) <= _LARGEST_INLINED and not rule.weight:
            self.texts[key] = text
            nodeless = not rule.visible and not any(each.alias for each in rule.alternatives)
            if nodeless and self.text(self.draft.body(key), rule.atomic):
                self.traceless.add(key)

    def text(self, expression: Expression, hidden: bool) -> Expression | None:
        """The expression over characters, if it is regular and leaves nothing in the tree."""
        match expression:
            case Ref(name) if name in self.draft.rules:
                return self.texts.get(name) if hidden or name in self.traceless else None
            case Ref(name):
                terminal = self.draft.terminals[name]
                bare = not terminal.skips and (hidden or not terminal.visible)
                return self._lexemes(name) if bare else None
            case Hidden(item):
                return self.text(item, hidden=True)
            case Sequence() | Choice() | Ordered() | Repeat() | Isolated() | Lookahead():
                hidden |= isinstance(expression, Lookahead)
                found = {id(part): self.text(part, hidden) for part in parts(expression)}
                if all(found.values()):
                    return map_parts(expression, lambda part: found[id(part)] or part)
        return None

    def _lexemes(self, key: str) -> Expression | None:
        """What the terminal takes, if its characters alone decide that."""
        terminal = self.draft.terminals.get(key)
        if terminal is None or not isinstance(terminal.matcher, Regular):
            return None
        word = terminal.literal and terminal.literal.text[:1].isidentifier()
        if (
            terminal.reserved
            or terminal.reserved_by
            or terminal.nesting
            or terminal.weight
            or (word and terminal.keyword_guard)
        ):
            return None
        body = Chars(EVERYTHING) if terminal.matcher.body == Ref(ANY) else terminal.matcher.body
        if Ref(ANY) in walk(body) or not self.rivalry.is_steady(key):
            return None
        return Isolated(body) if parts(body) else body

    def fused(self, expression: Expression, hidden: bool) -> Expression:
        items = self._narrowed(flattened(expression))
        texts = [self.text(item, hidden) for item in items]
        result = []
        start = 0
        while start < len(items):
            end = start + 1
            if _can_lead(texts[start]):
                end += _is_search(*texts[start : start + 2])
                while end < len(items) and _never_fails(texts[end]):
                    end += 1
            token, end = self._longest_run(items[start:end], texts[start:end], start)
            result.append(token or self._fused_inside(items[start], hidden))
            start = end
        return sequence(result)

    def _fused_inside(self, item: Expression, hidden: bool) -> Expression:
        hidden |= isinstance(item, (Hidden, Lookahead))
        return map_parts(item, lambda part: self.fused(part, hidden))

    def _longest_run(
        self, items: tuple[Expression, ...], texts: list[Expression | None], start: int
    ) -> tuple[Expression | None, int]:
        """One token for as many of the items as can be fused, and the index after them."""
        for count in range(len(items), 0, -1) if _can_lead(texts[0]) else ():
            text = sequence(filter(None, texts[:count]))
            repeats = any(isinstance(part, Repeat) and part.greedy for part in walk(text))
            plain = without_forms(text) if repeats and not branches(text) else None
            if isinstance(plain, Regular):
                return self._token(plain.body, sequence(items[:count])), start + count
        return None, start + 1

    def _token(self, plain: Expression, run: Expression) -> Expression:
        names = reachable(self.rivalry.starts, leading_names(run, self.rivalry.tokenless))
        models = [self.draft.terminals[name] for name in names if name in self.draft.terminals]
        if not models:
            return run
        models.sort(key=lambda each: each.rank)
        model = replace(models[0], kind=" or ".join(dict.fromkeys(each.kind for each in models)))
        taking = with_first(plain, _taking, _not_taking)
        if taking == NOTHING:
            return run
        body = taking if can_be_empty(plain) else plain
        key = self.keys.setdefault((model.language, body), f"{model.kind} fused #{len(self.keys)}")
        self.draft.terminals[key] = replace(
            model,
            matcher=Regular(body),
            visible=False,
            literal=None,
            keyword_guard=False,
            lexing="each",
        )
        if all(self.draft.is_tight(name) for name in names if name in self.draft.terminals):
            self.draft.tight_terminals.add(key)
        return Repeat(Ref(key), 0, 1, greedy=True) if can_be_empty(plain) else Ref(key)

    def _narrowed(self, items: tuple[Expression, ...]) -> tuple[Expression, ...]:
        """With each lookahead at one character folded into the one-character token after it."""
        kept: list[Expression] = []
        for item in reversed(items):
            narrow = self._narrow(kept[-1], item) if kept and isinstance(item, Lookahead) else None
            if narrow:
                kept.pop()
            kept.append(narrow or item)
        return tuple(reversed(kept))

    def _narrow(self, token: Expression, lookahead: Lookahead) -> Expression | None:
        if isinstance(token, (Hidden, Labelled)):
            item = self._narrow(token.item, lookahead)
            return item and replace(token, item=item)
        if not isinstance(token, Ref) or not self.text(token, hidden=True):
            return None
        tested, taken = self.text(lookahead, hidden=True), self._lexemes(token.name)
        if not (body := tested and taken and narrowed(tested, taken)):
            return None
        key = self.keys.setdefault((token.name, body), f"{token.name} narrowed #{len(self.keys)}")
        return Ref(self.draft.copy_terminal(token.name, key, matcher=Regular(body)))

    def drop_unused(self, used_before: set[str]) -> None:
        """Forgets the terminals that were fused away, unless they make others keywords."""
        used = {name for names in self.draft.calls().values() for name in names}
        for key in (used_before - used) & self.draft.terminals.keys():
            if not self.draft.terminals[key].keyword_guard:
                del self.draft.terminals[key]


def _can_lead(text: Expression | None) -> bool:
    """Whether fusing it would hide no place where it could fail part of the way."""
    match text:
        case None:
            return False
        case Repeat(item, least) if least:
            return _can_lead(item)
    return _never_fails(text) or not parts(text) or one_character(text) is not None


def _is_search(text: Expression | None, following: Expression | None = None) -> bool:
    """Whether it runs as far as what follows, and may be regular only together with that."""
    match text:
        case Repeat(Sequence((Lookahead(end, True), _))):
            return end == following and one_character(end) is None
    return False


def _never_fails(text: Expression | None) -> bool:
    def failing(part: Expression) -> Expression:
        return NOTHING if isinstance(part, Lookahead) else part

    return text is not None and can_be_empty(rewrite(text, failing))


def _taking(leaf: Expression) -> Expression:
    return NOTHING if can_be_empty(leaf) else leaf


def _not_taking(leaf: Expression) -> Expression:
    return leaf if can_be_empty(leaf) else NOTHING
