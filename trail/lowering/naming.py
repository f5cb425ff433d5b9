"""Gives each terminal, named or not, a key, a kind, a rank and a matcher, and writes the rules
over those keys."""

from __future__ import annotations

from collections import deque
from dataclasses import replace

from trail.grammar.expressions import (
    Alternative,
    Chars,
    Choice,
    Expression,
    Literal,
    Lookahead,
    Pattern,
    Ref,
    Repeat,
    alternatives,
    map_parts,
    parts,
    walk,
)
from trail.grammar.guests import guest_key
from trail.grammar.litsets import ANY, EVERYTHING
from trail.grammar.model import CLASSIC, Grammar, Rule, Terminal
from trail.grammar.patterns import Opaque, escape
from trail.lowering.core import (
    Behind,
    CoreAlternative,
    CoreRule,
    CoreTerminal,
    Declared,
    Irregular,
    Matcher,
    Regular,
    SubParse,
    Unknown,
)
from trail.lowering.draft import INSIDE, Draft
from trail.lowering.patterns.inlining import Inliner, direct_matcher, with_plain_any

_LEAVES = (Ref, Literal, Chars, Pattern, Opaque)


def spell(expression: Expression) -> str:
    """The kind of a terminal that has no name."""
    match expression:
        case Ref(name):
            return name
        case Literal(text, ignore_case):
            return repr(text) + "i" * ignore_case
        case Pattern(source, flags):
            return f"/{source}/{flags}"
        case Opaque(source=source):
            return f"/{source}/"
        case Chars(ranges) if ranges == EVERYTHING:
            return ANY
        case Chars(((low, high),)):
            return f"{chr(low)!r}..{chr(high)!r}"
        case Chars(ranges):
            spans = ("-".join(escape(chr(end)) for end in sorted({*each})) for each in ranges)
            return f"/[{''.join(spans)}]/"
    return next((spell(part) for part in walk(expression) if isinstance(part, _LEAVES)), "''")


class Namer:
    """Fills a draft with the rules and the terminals that they use."""

    def __init__(self, grammar: Grammar, draft: Draft) -> None:
        self.grammar = grammar
        self.draft = draft
        self.inliner = Inliner(grammar)
        self.languages = {language.name: language for language in grammar.languages}
        self.classic = {name for name, each in self.languages.items() if each.lexing == CLASSIC}
        self.definitions = {key: _under_its_kind(each) for key, each in grammar.terminals.items()}
        self.keys: dict[tuple[str, Expression], str] = {}
        self.appearance: dict[str, int] = {}
        self.unwritten: deque[tuple[str, Expression, Terminal]] = deque()
        for key, terminal in self.definitions.items():
            if isinstance(terminal.body, Literal) and not terminal.fragment:
                self.keys.setdefault((terminal.language, terminal.body), key)

    def add_rules(self) -> None:
        for definition in self.grammar.definitions:
            if isinstance(definition, Rule):
                self._add_rule(definition)
            else:
                self.appearance[definition.name] = len(self.appearance)
        used = {name for names in self.draft.calls().values() for name in names}
        for key in sorted(self.appearance, key=lambda key: self._literal(key) is None):
            if key in used or self.definitions[key].body is None:
                self.draft.terminals[key] = self.terminal(key)

    def _add_rule(self, rule: Rule) -> None:
        def named(expression: Expression) -> Expression:
            if isinstance(expression, Ref) and expression.name in self.inliner.defined:
                return expression
            if isinstance(expression, _LEAVES):
                return Ref(self.key(expression, rule.language), place=expression.place)
            return map_parts(expression, named)

        def lowered(alternative: Expression) -> CoreAlternative:
            if not isinstance(alternative, Alternative):
                return CoreAlternative(named(alternative))
            body = named(alternative.item)
            if alternative.precedence:
                body = Alternative(body, None, Ref(self.key(alternative.precedence, rule.language)))
            return CoreAlternative(body, alternative.alias)

        self.draft.languages[rule.name] = rule.language
        self.draft.rules[rule.name] = CoreRule(
            rule.name.partition("{")[0] or rule.name,  # a template's instances share its name
            tuple(map(lowered, alternatives(rule.body))),
            visible=rule.visible,
            atomic=rule.atomic,
            collapses=rule.collapses,
            weight=rule.weight,
            place=rule.place,
        )

    def key(self, expression: Expression, language: str) -> str:
        """The key of the rule or terminal that the expression stands for in that language."""
        if isinstance(expression, Ref) and expression.name in self.inliner.defined:
            return expression.name
        if (language, expression) not in self.keys:
            kind = spell(expression)
            key = f"{kind} in {language}" if language else kind
            if key in self.definitions or key in self.grammar.rules:
                key = f"{key} #{len(self.keys)}"
            self.keys[language, expression] = key
            self.definitions[key] = Terminal(
                kind, expression, language=language, place=expression.place
            )
            self.appearance[key] = len(self.appearance)
        return self.keys[language, expression]

    def terminal(self, key: str) -> CoreTerminal:
        """The terminal of that key, ranked after all that the draft has."""
        definition = self.definitions[key]
        language = self.languages[definition.language]
        matcher, literal = self._matcher(key), self._literal(key)
        guarded = language.keyword_guard and language.name not in self.classic
        return CoreTerminal(
            definition.name,
            matcher,
            self.draft.next_rank(),
            visible=definition.visible,
            atomic=definition.atomic or not isinstance(matcher, SubParse),
            weight=definition.weight,
            language=language.name,
            lexing=language.lexing,
            literal=literal,
            comment_guard=definition.comment_guard,
            keyword_guard=guarded and (literal is not None or not _is_one_character(matcher)),
            place=definition.place,
        )

    def _literal(self, key: str) -> Literal | None:
        body = self.definitions[key].body
        return body if isinstance(body, Literal) else None

    def _matcher(self, key: str) -> Matcher:
        definition = self.definitions[key]
        if definition.language in self.classic:  # then a lexer of its own makes the tokens
            return Declared(
                guest_key(definition.name, definition.language) if definition.language else key
            )
        if definition.body is None:
            return Declared(definition.name)
        body = self.inliner.inline(definition.body) if definition.atomic else definition.body
        body = with_plain_any(body, self.inliner.is_weakest)
        if definition.atomic and (matcher := direct_matcher(body)):
            return matcher
        self.unwritten.append((f"{key} body", body, definition))
        return SubParse(f"{key} body")

    def add_sub_parses(self) -> None:
        """Writes a rule for each terminal that needs one, over pieces that skip nothing."""
        while self.unwritten:
            rule, body, owner = self.unwritten.popleft()
            if rule not in self.draft.rules:
                only = (CoreAlternative(self._in_pieces(body, owner)),)
                self.draft.languages[rule] = INSIDE
                self.draft.rules[rule] = CoreRule(
                    owner.name, only, visible=False, atomic=owner.atomic, place=owner.place
                )

    def _in_pieces(self, expression: Expression, owner: Terminal) -> Expression:
        if not isinstance(expression, _LEAVES):
            return map_parts(expression, lambda part: self._in_pieces(part, owner))
        weakest = self.inliner.is_weakest(expression)
        original = self.key(Chars(EVERYTHING) if weakest else expression, owner.language)
        if original in self.grammar.rules:
            return Ref(self.draft.tight_key(original))
        key = f"{original} {'weakest' if weakest else 'piece'}"
        if key not in self.draft.terminals:
            self.draft.terminals[key] = replace(_as_piece(self.terminal(original)), weakest=weakest)
        return Ref(key)


def _is_one_character(matcher: Matcher) -> bool:
    """Such a terminal is no name, so a literal that it matches need not be a whole word."""
    match matcher:
        case Regular(body) | Irregular(ordered=Expression() as body):
            return _longest(body) <= 1
    return False


def _longest(expression: Expression) -> int:
    """The length of its longest text, where 2 stands for any more too."""
    match expression:
        case Literal(text):
            return len(text)
        case Chars() | Pattern() | Ref():
            return 1
        case Lookahead() | Behind():
            return 0
        case Unknown():
            return 2
        case Choice(items):
            return max(map(_longest, items), default=0)
        case Repeat(item, _, most):
            return _longest(item) * (2 if most is None else most)
    return sum(map(_longest, parts(expression)))


def _under_its_kind(terminal: Terminal) -> Terminal:
    match terminal.body:
        case Alternative(item, str(alias)):
            return replace(terminal, name=alias, body=item)
    return terminal


def _as_piece(terminal: CoreTerminal) -> CoreTerminal:
    """Like an inlined terminal, a regular piece may stop short of its longest lexeme."""
    matcher = terminal.matcher
    varies = isinstance(matcher, Regular) and not isinstance(matcher.body, _LEAVES)
    lexing = "all" if varies else "each"
    return replace(terminal, language=INSIDE, lexing=lexing, keyword_guard=False)
