"""Refuses a grammar that has no meaning, naming the place and the cause. Changes nothing."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace

from trail.errors import GrammarError, Place
from trail.grammar.analysis import (
    can_be_empty,
    can_finish,
    components,
    is_pyramid_form,
    leading,
    leading_names,
    names_in,
    reachable,
    recursive_names,
    solve,
)
from trail.grammar.classic_checks import check_classic
from trail.grammar.expressions import (
    END_OF_TEXT,
    Alternative,
    Chars,
    Choice,
    Expression,
    Inherited,
    Literal,
    Lookahead,
    Pattern,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    parts,
    rewrite,
    walk,
)
from trail.grammar.litsets import BUILT_IN, EVERYTHING
from trail.grammar.model import (
    CLASSIC,
    LEXING_POLICIES,
    PREFERENCES,
    Definition,
    Grammar,
    Rule,
    Symbol,
)
from trail.grammar.patterns import Opaque, translate
from trail.grammar.sizes import Size, check_nesting, measure
from trail.limits import Limits

MORE_TEXT = Lookahead(Chars(EVERYTHING))
"""After this, what is empty only at the end of the input may be repeated greedily."""

_ADVICE = {
    "EOF": "; leave it out, since the start rule always has to reach the end of the input",
    **dict.fromkeys(("NEWLINE", "INDENT", "DEDENT", "ENDMARKER"), "; define it, or add %layout"),
}


def check(grammar: Grammar, limits: Limits) -> None:
    """Raises a GrammarError, or a LimitError, at the first thing wrong with the grammar."""
    checker = _Checker(grammar, limits)
    checker.check_sizes()
    checker.check_bodies()
    checker.check_start()
    checker.check_directives()
    check_classic(grammar)
    checker.check_precedence()
    checker.check_layout()
    checker.check_left_recursion()
    checker.check_finishing()
    checker.check_ignored()


def layout_names(grammar: Grammar) -> list[str]:
    """The terminals that the grammar's layout supplies."""
    layout = grammar.layout
    names = (layout.newline, layout.indent, layout.dedent, layout.end) if layout else ()
    return [name for name in names if name is not None]


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, if any is near."""
    from difflib import get_close_matches

    by_lower_case = {each.lower(): each for each in sorted(known)}
    near = get_close_matches(name.lower(), by_lower_case, n=1)
    return f"; did you mean {by_lower_case[near[0]]!r}?" if near else ""


class _Checker:
    def __init__(self, grammar: Grammar, limits: Limits) -> None:
        self.grammar = grammar
        self.limits = limits
        self.definitions: dict[str, Definition] = {}
        for definition in grammar.definitions:
            if first := self.definitions.get(definition.name):
                where = f", first on line {first.place.line}" if first.place else ""
                raise GrammarError(f"{first.name!r} is defined twice{where}", definition.place)
            self.definitions[definition.name] = definition
        self.known = {*self.definitions, *BUILT_IN, *layout_names(grammar)}
        self.bodies = {each.name: each.body for each in grammar.definitions if each.body}
        self.local = {each.name: each for each in grammar.languages if each.lexing != CLASSIC}
        self.ignored = [body for language in grammar.languages for body in language.ignore]

    def _all_bodies(self) -> Iterator[tuple[Expression, str, Place | None]]:
        for name, body in self.bodies.items():
            yield body, repr(name), self.definitions[name].place
        for body in self.ignored:
            yield body, "%ignore", body.place

    def check_sizes(self) -> None:
        limits = self.limits
        total = 0
        for body, what, place in self._all_bodies():
            total += check_nesting(body, what, place, limits)
            if total > limits.grammar_size:
                raise limits.exceeded("grammar_size", "the grammar is too large", place)
        terminals = self.grammar.terminals
        graph = {name: names_in(body) for name, body in self.bodies.items() if name in terminals}
        sizes: dict[str, Size] = {}
        for component in components(graph):
            for name in component:
                size = measure(self.bodies[name], repr(name), terminals[name].place, sizes, limits)
                if len(component) == 1 and name not in graph[name]:
                    sizes[name] = size
        total = sum(measure(body, "%ignore", None, sizes, limits).labels for body in self.ignored)
        unseen = dict(sizes)
        for rule in self.grammar.rules.values():
            total += measure(rule.body, repr(rule.name), rule.place, {}, limits).labels
            total += sum(unseen.pop(name).labels for name in unseen.keys() & names_in(rule.body))
            if total > limits.automaton_size:
                raise limits.exceeded("automaton_size", "the grammar unrolls too far", rule.place)

    def check_bodies(self) -> None:
        rules = self.grammar.rules.values()
        outermost = {id(each) for rule in rules for each in alternatives(rule.body)}
        for terminal in self.grammar.terminals.values():
            match terminal.body:
                case Alternative(_, str(), None):
                    outermost.add(id(terminal.body))
        for body, what, place in self._all_bodies():
            for part in walk(body):
                if isinstance(part, Ref) and part.name in self.known:
                    continue
                if isinstance(part, Alternative) and id(part) not in outermost:
                    mistake = "'->' and %prec end a rule's alternative; '->' also a whole terminal"
                    raise GrammarError(mistake, part.place or place)
                if mistake := self._mistake_in(part, what):
                    raise GrammarError(mistake, part.place or place)

    def _mistake_in(self, part: Expression, what: str) -> str:
        match part:
            case Ref(name) if name not in self.known:
                return f"undefined name {name!r}{_ADVICE.get(name) or suggestion(name, self.known)}"
            case Pattern():
                return _mistake_in_pattern(part)
            case Chars(ranges):
                return _mistake_in_ranges(ranges)
            case Repeat(least=least, most=most) if least < 0 or (most is not None and most < least):
                return f"bad repeat in {what}: at least {least} and at most {most} times"
            case Inherited():
                return f"'...' in {what} has no earlier definition to stand for"
        return ""

    def check_start(self) -> None:
        rules, start = self.grammar.rules, self.grammar.start
        if not rules:
            places = (each.place for each in self.grammar.definitions)
            hint = " (a name that starts with a capital is a terminal)" if self.definitions else ""
            raise GrammarError(f"the grammar has no rules{hint}", next(places, None))
        if start is not None and start not in rules:
            if start in self.definitions:
                message = f"the start must be a rule, and {start!r} is a terminal"
                raise GrammarError(message, self.definitions[start].place)
            raise GrammarError(f"undefined start rule {start!r}{suggestion(start, rules)}")

    def check_directives(self) -> None:
        grammar = self.grammar
        if grammar.prefer not in PREFERENCES:
            orders = " or ".join(PREFERENCES)
            raise GrammarError(f"unknown order of readings {grammar.prefer!r}; prefer {orders}")
        for language in grammar.languages:
            if language.lexing not in LEXING_POLICIES:
                policies = ", ".join(LEXING_POLICIES)
                raise GrammarError(f"unknown lexing policy {language.lexing!r}; use {policies}")
            self._need_terminals("%tight", language.tight)
        self._need_terminals("%ignore", (each for each in self.ignored if isinstance(each, Ref)))
        self._need_terminals("%reserved", (each.terminal for each in grammar.reserved))
        for word in (word for each in grammar.reserved for word in each.words):
            if isinstance(word, Pattern) and (mistake := _mistake_in_reserved(word)):
                raise GrammarError(mistake, word.place)
        for priority in grammar.priorities:
            self._need_terminals("%priority", priority.lower + priority.higher)
        languages = {language.name for language in grammar.languages}
        for each in grammar.definitions:
            if each.language not in languages:
                message = f"{each.name!r} is in an undefined language, {each.language!r}"
                raise GrammarError(message, each.place)

    def _need_terminals(self, directive: str, symbols: Iterable[Symbol]) -> None:
        for symbol in symbols:
            if isinstance(symbol, Ref) and symbol.name in self.grammar.rules:
                message = f"{directive} takes terminals, and {symbol.name!r} is a rule"
                raise GrammarError(message, symbol.place)
            if mistake := self._mistake_in(symbol, directive):
                raise GrammarError(mistake, symbol.place)

    def check_precedence(self) -> None:
        marks = [
            (rule.language, each.precedence)
            for rule in self.grammar.rules.values()
            for each in alternatives(rule.body)
            if isinstance(each, Alternative) and each.precedence
        ]
        levelled: set[tuple[str, Symbol]] = set()
        for level in self.grammar.precedence:
            if level.associativity not in ("left", "right", "nonassoc"):
                raise GrammarError(f"unknown associativity {level.associativity!r}")
            for symbol in level.symbols:
                if (level.language, symbol) in levelled:
                    raise GrammarError(f"{_spell(symbol)} has two precedences", symbol.place)
                levelled.add((level.language, symbol))
                # A name may be there for %prec alone, even one that an extension no longer uses.
                if (
                    isinstance(symbol, Ref)
                    and (level.language, symbol) not in marks
                    and suggestion(symbol.name, self.definitions)
                ):
                    self._need_terminals(f"%{level.associativity}", [symbol])
        for language, symbol in marks:
            if levelled.isdisjoint((language, each) for each in self._spellings(symbol)):
                message = f"%prec {_spell(symbol)} is on no %left, %right or %nonassoc line"
                raise GrammarError(message, symbol.place)

    def _spellings(self, symbol: Symbol) -> Iterator[Symbol]:
        yield symbol
        for name, terminal in self.grammar.terminals.items():
            if isinstance(terminal.body, Literal) and symbol in (terminal.body, Ref(name)):
                yield from (terminal.body, Ref(name))

    def check_layout(self) -> None:
        names = layout_names(self.grammar)
        for name in names:
            if rule := self.grammar.rules.get(name):
                raise GrammarError(f"the layout supplies {name!r}, which is a rule", rule.place)
        if len(set(names)) < len(names):
            raise GrammarError(f"the layout's terminals need different names: {', '.join(names)}")
        if self.grammar.layout and self.grammar.layout.tab_size < 1:
            raise GrammarError("the layout's tab size must be at least 1")

    def check_left_recursion(self) -> None:
        """A sub-parse must take some text before it needs itself again."""
        terminals = self.grammar.terminals
        # Under classic lexing no rule has a form, and no terminal may name a rule.
        classic = self.grammar.lexing == CLASSIC
        written = {n: body for n, body in self.bodies.items() if n in terminals or not classic}
        every_part = (part for body in (*written.values(), *self.ignored) for part in walk(body))
        forms = [part for part in every_part if is_pyramid_form(part)]
        named = {name: names_in(each.body) for name, each in terminals.items() if each.body}
        inlinable = all(self.grammar.rules.keys().isdisjoint(each) for each in named.values())
        if all(form is END_OF_TEXT for form in forms) and inlinable and not recursive_names(named):
            return
        bodies = {name: rewrite(body, _read_pattern) for name, body in written.items()}
        empty = solve(bodies, can_be_empty)
        _check_greedy_repeats(forms, bodies, empty)
        graph = {name: leading_names(body, empty) for name, body in bodies.items()}
        for cycle in map(set, components(graph)):
            for name in sorted(cycle, key=lambda name: (name not in terminals, name)):
                forms = list(filter(is_pyramid_form, leading(bodies[name], empty)))
                for form in [bodies[name]] if name in terminals else forms:
                    for callee in filter(cycle.__contains__, leading_names(form, empty)):
                        raise self._left_recursion(name, reachable(graph, [callee]), form)

    def _left_recursion(self, name: str, callers: dict[str, str], form: Expression) -> GrammarError:
        cycle = [name]
        while callers[cycle[-1]] != cycle[-1]:
            cycle.append(callers[cycle[-1]])
        shown = " -> ".join([name, *reversed(cycle)])
        definition = self.definitions[name]
        if isinstance(definition, Rule):
            where = "an ordered choice, greedy repeat, lookahead or isolation"
            message = f"rule {name!r} is left-recursive inside {where}: {shown}"
            return GrammarError(message, form.place or definition.place)
        return GrammarError(f"terminal {name!r} is left-recursive: {shown}", definition.place)

    def check_finishing(self) -> None:
        """ANTLR takes definitions that never finish, and so classic lexing does."""
        bodies = {
            n: body for n, body in self.bodies.items() if self.definitions[n].language in self.local
        }
        finishing = solve(bodies, can_finish, self.known - bodies.keys())
        stuck = {name: names_in(each) for name, each in bodies.items() if name not in finishing}
        for cause in components(stuck):
            definition = self.definitions[cause[0]]
            needs = " or ".join(map(repr, cause[:5]))
            reason = f"each way through it needs {needs} again"
            if stuck.keys().isdisjoint(stuck[cause[0]]):
                reason = "it has a choice with no alternatives"
            what = "rule" if isinstance(definition, Rule) else "terminal"
            raise GrammarError(f"{what} {cause[0]!r} can never finish: {reason}", definition.place)

    def check_ignored(self) -> None:
        """Only a classic lexer has a reason to skip nothing at all: to change its mode."""
        ignored = [body for language in self.local.values() for body in language.ignore]
        if not ignored:
            return
        graph = {name: names_in(body) for name, body in self.bodies.items()}
        used = reachable(graph, (name for body in ignored for name in names_in(body)))
        bodies = {name: self.bodies[name] for name in used if name in self.bodies}
        taking = solve(bodies, _takes_text, used.keys() - bodies.keys())
        for body in ignored:
            if not _takes_text(body, taking):
                raise GrammarError("%ignore is given something that matches no text", body.place)


def _check_greedy_repeats(
    forms: list[Expression], bodies: dict[str, Expression], empty: set[str]
) -> None:
    def before_the_end(part: Expression) -> Expression:
        return Choice() if part == replace(MORE_TEXT, negated=True) else _read_pattern(part)

    for form in forms:
        if not isinstance(form, Repeat) or form.most is not None:
            continue
        endless = can_be_empty(rewrite(form.item, _read_pattern), empty)
        if endless and isinstance(form.item, Sequence) and form.item.items[:1] == (MORE_TEXT,):
            midway = {name: rewrite(bodies[name], before_the_end) for name in empty}
            endless = can_be_empty(rewrite(form.item, before_the_end), solve(midway, can_be_empty))
        if endless:
            message = "a greedy repeat of something that can be empty would never end"
            raise GrammarError(message, form.place)


def _spell(symbol: Symbol) -> str:
    return symbol.name if isinstance(symbol, Ref) else repr(symbol.text)


def _read_pattern(part: Expression) -> Expression:
    return translate(part) if isinstance(part, Pattern) else part


def _takes_text(expression: Expression, taking: set[str]) -> bool:
    match _read_pattern(expression):
        case Ref(name):
            return name in taking
        case Literal(text):
            return bool(text)
        case Chars() | Pattern():
            return True
        case Lookahead() | Repeat(most=0):
            return False
        case other:
            return any(_takes_text(part, taking) for part in parts(other))


def _mistake_in_ranges(ranges: tuple[tuple[int, int], ...]) -> str:
    for low, high in ranges:
        if not (0 <= low <= sys.maxunicode and 0 <= high <= sys.maxunicode):
            return "bad range: code points run from 0 to 0x10FFFF"
        if low > high:
            return f"bad range: {chr(low)!r} comes after {chr(high)!r}"
    return "" if ranges else "bad range: it has no characters"


def _mistake_in_reserved(pattern: Pattern) -> str:
    if mistake := _mistake_in_pattern(pattern):
        return mistake
    if isinstance(translate(pattern), Opaque):
        return "%reserved takes no pattern with lookaround, anchors, lazy repeats or references"
    return ""


def _mistake_in_pattern(pattern: Pattern) -> str:
    if unknown := set(pattern.flags) - set("imsx"):
        return f"bad pattern: unknown flag {min(unknown)!r}; the flags are i, m, s and x"
    body = translate(pattern)
    classes = [part.source for part in walk(body) if isinstance(part, Pattern)]
    named = any(mark in source for source in classes for mark in ("\\p", "\\P", "[:"))
    if not named and not isinstance(body, Opaque):
        return ""
    import regex

    try:
        flags = sum(regex.RegexFlag[each.upper()] for each in set(pattern.flags))
        if regex.compile(pattern.source, flags).flags & regex.REVERSE:
            return "bad pattern: it must match forwards"
    except regex.error as error:
        return f"bad pattern: {error}"
    except (ValueError, TypeError, LookupError, OverflowError, AttributeError, RecursionError):
        return "bad pattern: the regex package cannot compile it"
    return ""
