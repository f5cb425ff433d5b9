"""Any grammar, written in Trail's notation so that it reads back equal."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import fields, replace

from trail.errors import GrammarError
from trail.grammar.expressions import (
    Alternative,
    Chars,
    Choice,
    Expression,
    Group,
    Hidden,
    Inherited,
    Isolated,
    Labelled,
    Literal,
    Lookahead,
    Ordered,
    Pattern,
    Placeholder,
    Predicate,
    Ref,
    Repeat,
    Required,
    Sequence,
)
from trail.grammar.model import Command, Definition, Grammar, Language, Layout, Rule, Terminal
from trail.notations.trail_notation.spelling import (
    quote,
    spell_name,
    spelled_as_terminal,
    spelled_as_visible,
)
from trail.notations.trail_notation.syntax import SLASHED

_WIDTH = 100
# How tightly each form binds.
_CHOICE, _ORDERED, _ALTERNATIVE, _SEQUENCE, _LABEL, _PREFIX, _POSTFIX, _ATOM = range(8)
_QUANTIFIERS = {(0, None): "*", (1, None): "+", (0, 1): "?"}


def write(grammar: Grammar) -> str:
    lines, current = [], ""
    try:
        for language, line in _statements(grammar):
            if language is not None and language != current:
                lines += ["", f"%language {spell_name(language)}" if language else "%language"]
                current = language
            if line is not None:
                lines.append(line)
    except RecursionError:
        raise GrammarError("the grammar is nested too deeply to be written") from None
    return "\n".join(lines).strip("\n").replace("\n\n\n", "\n\n") + "\n"


def write_expression(expression: Expression, context: int = _CHOICE) -> str:
    """The expression, in brackets if it binds less tightly than its `context`."""
    text, binding = _spelled(expression)
    return text if binding >= context else f"({text})"


def _statements(grammar: Grammar) -> Iterator[tuple[str | None, str | None]]:
    """Each line, after the language that it must be in, if that matters."""
    embedded = [language.name for language in grammar.embedded]
    mentioned = dict.fromkeys(each.language for each in grammar.definitions if each.language)
    if list(mentioned) != embedded[: len(mentioned)]:
        yield from ((name, None) for name in embedded)  # the first mentions give their order
    for definition in grammar.definitions:
        yield definition.language, _definition(definition)
    yield None, ""
    for language in grammar.languages:
        if language.name:
            yield language.name, None
        yield from ((language.name, line) for line in _habits(language))
    for priority in grammar.priorities:
        lower, higher = _listed(priority.lower), _listed(priority.higher)
        yield priority.language, f"%priority {lower} {'<.' if priority.longest else '<'} {higher}"
    for level in grammar.precedence:
        yield level.language, f"%{level.associativity} {_listed(level.symbols)}"
    yield from (("", line) for line in _directives(grammar))


def _definition(definition: Definition) -> str:
    name, body = spell_name(definition.name), definition.body
    if body is None:
        return f"%declare {name}"
    head = f"?{name}" if isinstance(definition, Rule) and definition.collapses else name
    line = f"{head}: {write_expression(body)}"
    if len(line) <= _WIDTH or not isinstance(body, Choice) or len(body.items) < 2:
        return line
    return f"{head}: " + "\n    | ".join(write_expression(item, _ORDERED) for item in body.items)


def _habits(language: Language) -> Iterator[str]:
    yield from (f"%ignore {write_expression(each)}" for each in language.ignore)
    if language.tight:
        yield f"%tight {_listed(language.tight)}"
    if language.lexing != Language.lexing:
        yield f"%lexing {language.lexing}"
    if not language.keyword_guard:
        yield "%keyword_guard off"


def _directives(grammar: Grammar) -> Iterator[str]:
    if grammar.start is not None:
        yield f"%start {spell_name(grammar.start)}"
    if grammar.layout is not None:
        yield " ".join(["%layout", *_layout_settings(grammar.layout)])
    if grammar.prefer != Grammar.prefer:
        yield f"%prefer {grammar.prefer}"
    if grammar.encoding_cookie:
        yield "%encoding cookie"
    for reserved in grammar.reserved:
        head = f"%reserved {write_expression(reserved.terminal)}:"
        yield _wrapped(head, map(write_expression, reserved.words))
    exceptions: dict[str, list[str]] = {}
    for each in grammar.definitions:
        for directive in _unlike_its_spelling(each):
            exceptions.setdefault(directive, []).append(spell_name(each.name))
        if each.weight:
            yield f"%weight {spell_name(each.name)} {each.weight}"
        if each.description:
            yield f"%describe {spell_name(each.name)} {write_expression(Literal(each.description))}"
        if isinstance(each, Terminal) and each.commands:
            yield _wrapped(f"%after {spell_name(each.name)}:", map(_command, each.commands))
    yield from (_wrapped(f"%{directive}", names) for directive, names in exceptions.items())


def _unlike_its_spelling(definition: Definition) -> Iterator[str]:
    is_terminal = isinstance(definition, Terminal)
    if is_terminal != spelled_as_terminal(definition.name) and definition.body is not None:
        yield "terminal" if is_terminal else "rule"
    if definition.visible != spelled_as_visible(definition.name):
        yield "visible" if definition.visible else "auxiliary"
    if definition.atomic != is_terminal:
        yield "atomic" if definition.atomic else "nested"
    if isinstance(definition, Rule):
        yield from ["operators"] * definition.operators
    else:
        yield from ["no_comment_guard"] * (not definition.comment_guard)
        yield from ["fragment"] * definition.fragment
        yield from [f"mode {spell_name(definition.mode)}:"] * bool(definition.mode)


def _command(command: Command) -> str:
    argument = command.argument
    name = argument.name if isinstance(argument, Ref) else argument
    return f"{command.verb}({spell_name(name)})" if name else command.verb


def _layout_settings(layout: Layout) -> Iterator[str]:
    for field in fields(layout):
        value = getattr(layout, field.name)
        if value == field.default:
            continue
        if isinstance(value, tuple | None):
            yield f"{field.name}=({' '.join(map(quote, value or ()))})"
        else:
            yield f"{field.name}={spell_name(value) if isinstance(value, str) else value}"


def _wrapped(head: str, words: Iterable[str]) -> str:
    lines = [head]
    for word in words:
        if len(lines[-1]) + len(word) >= _WIDTH:
            lines.append("   ")
        lines[-1] += f" {word}"
    return "\n".join(lines)


def _listed(items: Iterable[Expression], context: int = _ATOM, separator: str = " ") -> str:
    return separator.join([write_expression(item, context) for item in items])


def _spelled(expression: Expression) -> tuple[str, int]:
    match expression:
        case Ref(name):
            return spell_name(name), _ATOM
        case Literal(text, ignore_case):
            return quote(text) + "i" * ignore_case, _ATOM
        case Chars([only]):
            return _range(*only), _ATOM
        case Chars(ranges):
            words = (quote(chr(low)) if low == high else _range(low, high) for low, high in ranges)
            return f"%chars({' '.join(words)})", _ATOM
        case Pattern(source, flags):
            if source.isprintable() and re.fullmatch(SLASHED, f"/{source}/"):
                return f"/{source}/{flags}", _ATOM
            return f"%pattern({quote(source)}{f' {quote(flags)}' if flags else ''})", _ATOM
        case Placeholder():
            return "%placeholder", _ATOM
        case Predicate(text):
            return f"%predicate({quote(text)})", _ATOM
        case Inherited():
            return "...", _ATOM
        case Group([only]):
            return _spelled(only)
        case Group([]):
            return ("()" if isinstance(expression, Sequence) else "%chars()"), _ATOM
        case Sequence(items):
            return _listed(items, _LABEL), _SEQUENCE
        case Choice(items):
            return _listed(items, _ORDERED, " | "), _CHOICE
        case Ordered(items):
            return _listed(items, _ALTERNATIVE, " || "), _ORDERED
        case Repeat(lazy=True):
            return f"%lazy({write_expression(replace(expression, lazy=False))})", _ATOM
        case Repeat(item, 0, 1, False):
            return f"[{write_expression(item)}]", _ATOM
        case Repeat(item, least, most, greedy):
            counts = least if least == most else f"{least},{'' if most is None else most}"
            quantifier = _QUANTIFIERS.get((least, most), f"{{{counts}}}")
            return write_expression(item, _ATOM) + quantifier + "+" * greedy, _POSTFIX
        case Lookahead(item, negated):
            return ("!" if negated else "&") + write_expression(item, _PREFIX), _PREFIX
        case Isolated(item):
            return f"<{write_expression(item)}>", _ATOM
        case Required(item):
            return f"%required({write_expression(item)})", _ATOM
        case Hidden(item):
            return f"%hide({write_expression(item)})", _ATOM
        case Labelled(item, label):
            return f"{spell_name(label)}={write_expression(item, _LABEL)}", _LABEL
        case Alternative(item, alias, precedence, right):
            text = write_expression(item, _SEQUENCE) + " %right" * right
            text += "" if precedence is None else f" %prec {write_expression(precedence)}"
            return text + ("" if alias is None else f" -> {spell_name(alias)}"), _ALTERNATIVE
    raise GrammarError(f"{type(expression).__name__} is not a form of expression")


def _range(low: int, high: int) -> str:
    return f"{quote(chr(low))}..{quote(chr(high))}"
