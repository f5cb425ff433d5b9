"""Makes a grammar's terminals fit the offside rule. The rule itself is the runtime's."""

from __future__ import annotations

from dataclasses import replace

from trail.grammar.analysis import can_finish, choice, sequence
from trail.grammar.checks import layout_names
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Literal,
    Repeat,
    map_parts,
    parts,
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
        text = _only_lexeme(terminal) or terminal.kind
        if not terminal.ignored and (nesting := nestings.get(key) or nestings.get(text)):
            draft.terminals[key] = replace(terminal, nesting=nesting)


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


def _only_lexeme(terminal: CoreTerminal) -> str | None:
    match terminal.matcher:
        case Regular(Literal(text)):
            return text
        case Regular(Chars(((low, high),))) if low == high:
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
