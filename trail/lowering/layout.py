"""Makes a grammar's terminals fit the offside rule. The rule itself is the runtime's."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from trail.grammar.analysis import (
    can_be_empty,
    can_finish,
    choice,
    leading_names,
    names_in,
    reachable,
    sequence,
    solve,
)
from trail.grammar.checks import layout_names
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Literal,
    Ref,
    Repeat,
    Sequence,
    alternatives,
    map_parts,
    parts,
    rewrite,
    walk,
)
from trail.grammar.litsets import difference, ranges_in, ranges_of
from trail.grammar.model import Grammar, Layout, Terminal
from trail.lowering.core import CoreLayout, CoreTerminal, Declared, Regular
from trail.lowering.draft import Draft
from trail.lowering.naming import Namer

_LINE_BREAK = choice(map(Literal, ("\r\n", "\n", "\r")))
_CONTINUATION = sequence((Literal("\\"), _LINE_BREAK))


def declare_layout(grammar: Grammar) -> Grammar:
    """The grammar with a definition of each terminal that its layout supplies."""
    missing = [name for name in layout_names(grammar) if name not in grammar.terminals]
    if not missing:
        return grammar
    added = (Terminal(name, visible=not name.startswith("_")) for name in missing)
    return replace(grammar, definitions=(*grammar.definitions, *added))


def apply_layout(namer: Namer, layout: Layout) -> None:
    draft = namer.draft
    written = namer.terminal(layout.newline).matcher
    for name in layout_names(namer.grammar):
        terminal = draft.terminals.get(name) or namer.terminal(name)
        draft.terminals[name] = replace(terminal, matcher=Declared(name), literal=None, atomic=True)
        draft.injected.add(name)
    gaps = {
        "line break": Regular(_LINE_BREAK) if isinstance(written, Declared) else written,
        "line continuation": Regular(_CONTINUATION),
    }
    for key, matcher in gaps.items():
        rank, lexing = draft.next_rank(), namer.grammar.lexing
        draft.terminals[key] = CoreTerminal(key, matcher, rank, ignored=True, lexing=lexing)
    names = layout.newline, layout.indent, layout.dedent, layout.end, "line break"
    draft.layout = CoreLayout(*names, layout.tab_size, not isinstance(written, Declared))
    # An embedded language keeps its own line breaks, unless its rules ask for the layout.
    users = (rule for rule, names in draft.calls().items() if draft.injected.intersection(names))
    for language in {"", *map(draft.languages.__getitem__, users)}:
        kept = (key for key in draft.skips[language] if _give_up_line_breaks(draft, key))
        draft.skips[language] = frozenset((*kept, *gaps))

    nestings = dict.fromkeys(layout.opening, 1) | dict.fromkeys(layout.closing, -1)
    for key, terminal in draft.terminals.items():
        text = _only_lexeme(namer, key) or terminal.kind
        if not terminal.ignored and (nesting := nestings.get(key) or nestings.get(text)):
            draft.terminals[key] = replace(terminal, nesting=nesting)
    if not draft.layout.written_newline:
        indenting = solve(draft.bodies(), _may_begin_with, [layout.indent])
        _allow_blocks_in_mid_line(draft, draft.layout, indenting)
        _allow_blocks_in_brackets(draft, draft.layout, indenting)


def _may_begin_with(body: Expression, names: set[str]) -> bool:
    return not names.isdisjoint(leading_names(body, ()))


def _allow_blocks_in_mid_line(draft: Draft, layout: CoreLayout, indenting: set[str]) -> None:
    """If INDENT may come after something other than NEWLINE, the layout has to offer it there."""
    indent = layout.indent
    for part in (each for body in draft.bodies().values() for each in walk(body)):
        for item, following in pairwise(part.items if isinstance(part, Sequence) else ()):
            is_other = layout.newline not in names_in(item) and not can_be_empty(item)
            if is_other and _may_begin_with(following, indenting):
                draft.terminals[indent] = replace(draft.terminals[indent], offered=True)


def _allow_blocks_in_brackets(draft: Draft, layout: CoreLayout, indenting: set[str]) -> None:
    """Where brackets may hold `NEWLINE INDENT`, a terminal of its own may stand for that NEWLINE.
    By expecting it, the parser tells the lexer which line breaks in brackets can open a block."""
    bodies = draft.bodies()
    enclosed = [name for body in bodies.values() for name in _in_brackets(draft, body)]
    inside = reachable(draft.calls(), enclosed)
    if layout.indent not in inside:
        return
    key, newline = "block break", Ref(layout.newline)
    either = Choice((newline, Ref(key)))

    def marked(part: Expression) -> Expression:
        if not isinstance(part, Sequence):
            return part
        items = list(part.items)
        for index, item in enumerate(items):
            if names_in(item) == [newline.name] and _may_begin_with(
                sequence(items[index + 1 :]), indenting
            ):
                items[index] = rewrite(item, lambda each: either if each == newline else each)
        return replace(part, items=tuple(items))

    for rule, body in bodies.items():
        may_be_inside = rule in inside or newline.name in _in_brackets(draft, body)
        if may_be_inside and rewrite(body, marked) != body:
            marks = [rewrite(each.body, marked) for each in draft.rules[rule].alternatives]
            draft.add_variant(rule, rule, marks)
            draft.injected.add(draft.copy_terminal(newline.name, key, offered=True))
            draft.layout = replace(layout, block_break=key)


def _in_brackets(draft: Draft, body: Expression) -> Iterator[str]:
    """The names that stand after an opening bracket, and before the one that closes it."""
    for part in walk(body):
        depth = 0
        for item in part.items if isinstance(part, Sequence) else ():
            names = names_in(item)
            yield from names if depth > 0 else ()
            depth += sum(draft.terminals[name].nesting for name in names if name in draft.terminals)


def _give_up_line_breaks(draft: Draft, key: str) -> bool:
    """Takes them out of an ignored terminal that is all white space. False if nothing is left."""
    terminal = draft.terminals[key]
    if isinstance(terminal.matcher, Regular) and _is_white(terminal.matcher.body):
        body = _within_a_line(terminal.matcher.body)
        if not can_finish(body, ()):
            del draft.terminals[key]
        elif body != terminal.matcher.body:
            draft.terminals[key] = replace(terminal, matcher=Regular(body), literal=None)
    return key in draft.terminals


def _only_lexeme(namer: Namer, key: str) -> str | None:
    matcher = namer.draft.terminals[key].matcher
    if not isinstance(matcher, Regular):
        return None
    own = (each for each in namer.grammar.reserved if each.terminal.name == key)
    reserved = [namer.inliner.inline(word) for each in own for word in each.words]
    match [each for each in alternatives(matcher.body) if each not in reserved]:
        case [Literal(text)]:
            return text
        case [Chars(((low, high),))] if low == high:
            return chr(low)
    return None


def _is_white(body: Expression) -> bool:
    for part in walk(body):
        if isinstance(part, Literal):
            white = not part.text.strip()
        elif ranges := ranges_of(part):
            white = all(
                chr(code).isspace() for low, high in ranges for code in range(low, high + 1)
            )
        else:
            white = bool(parts(part))
        if not white:
            return False
    return True


def _within_a_line(expression: Expression) -> Expression:
    """The matches that hold no line break; an empty Choice if there are none."""
    if isinstance(expression, Literal):
        return expression if {"\r", "\n"}.isdisjoint(expression.text) else Choice()
    if ranges := ranges_of(expression):
        rest = difference(ranges, ranges_in("\r\n"))
        return Chars(rest) if rest else Choice()
    match map_parts(expression, _within_a_line):
        case Choice(items):
            return choice(item for item in items if can_finish(item, ()))
        case Repeat(item, 0) if not can_finish(item, ()):
            return sequence(())
        case other:
            return other
