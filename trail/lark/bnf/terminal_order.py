"""The order in which Lark's lexer tries terminals, and what is known of each before any text."""

from __future__ import annotations

import re
from importlib import import_module
from typing import Any

from lark.exceptions import LexError
from lark.lexer import Pattern as LarkPattern
from lark.lexer import PatternStr, TerminalDef

from trail.grammar.expressions import Pattern
from trail.grammar.litsets import with_flags
from trail.grammar.patterns import UNREAD, Opaque, translate
from trail.lark.bnf.plain import PlainTerminal, Settings
from trail.notations.lark.first_characters import openings
from trail.support.bits import bits

_INLINE_FLAGS = {re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x"}


def in_lexer_order(definitions: list[TerminalDef], settings: Settings) -> list[PlainTerminal]:
    """The first of them is symbol number 1."""
    module = import_module("regex" if settings.regex else "re")
    matchers = {
        each.name: _checked(each, module, settings.flags)
        for each in definitions
        if not isinstance(each.pattern, PatternStr)
    }
    ordered = sorted(
        definitions,
        key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value), t.name),
    )
    strings = [(n, each) for n, each in enumerate(ordered, 1) if each.name not in matchers]
    terminals = []
    for each in ordered:
        pattern, regexp = each.pattern, each.pattern.to_regexp()
        keywords = [
            (number, string.pattern)
            for number, string in (strings if each.name in matchers else ())
            if string.priority == each.priority
            and (match := matchers[each.name](string.pattern.value))
            and match[0] == string.pattern.value
        ]
        terminals.append(
            PlainTerminal(
                each.name,
                pattern.value,
                "".join(sorted(pattern.flags)),
                pattern.raw,
                each.priority,
                each.name not in matchers,
                regexp,
                _openings(pattern, module, settings.flags),
                bits(number for number, _ in keywords),
                bits(number for number, string in keywords if {*string.flags} <= {*pattern.flags}),
            )
        )
    return terminals


def _openings(pattern: LarkPattern, module: Any, flags: int) -> int:
    if not (isinstance(pattern, PatternStr) and pattern.value[0].isascii()):
        return openings(read_pattern(pattern.to_regexp(), flags), module)[0]
    first = pattern.value[0]
    return bits(map(ord, first + first.swapcase() * bool(pattern.flags or flags & re.IGNORECASE)))


def _checked(terminal: TerminalDef, module: Any, flags: int) -> Any:
    try:
        compiled = module.compile(terminal.pattern.to_regexp(), flags)
    except module.error as error:
        raise LexError(f"Cannot compile token {terminal.name}: {error}") from None
    if terminal.pattern.min_width == 0:
        raise LexError(f"Lexer does not allow zero-width terminals. ({terminal.name})")
    return compiled.match


def read_pattern(regexp: str, flags: int) -> Opaque:
    """The pattern under these global flags. Its `source` is empty if Trail cannot read it, or
    might not read it as `re` does."""
    inline = "".join(letter for flag, letter in _INLINE_FLAGS.items() if flags & flag)
    if flags & ~(sum(_INLINE_FLAGS) | re.UNICODE) or "[:" in regexp.replace("[:]", ""):
        return Opaque(UNREAD, "")
    body = translate(Pattern(regexp, inline))
    if isinstance(body, Opaque):
        return body
    return Opaque(body, with_flags(regexp, inline))
