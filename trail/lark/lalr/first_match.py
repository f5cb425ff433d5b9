"""The lexer's fast automaton with Lark's policy: the first terminal that matches, not the longest.

It answers only where it is sure to agree with `trail.lark.lexing`. Everything else is SLOW and left
to that: characters beyond ASCII, callbacks, forms such as a back-reference, a lexeme that turns out
to have ended earlier, errors, and the end of the text.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from trail.grammar.expressions import Chars, Expression, Pattern, Sequence, rewrite
from trail.lark.bnf.plain import PlainTerminal
from trail.lark.bnf.terminal_order import read_pattern
from trail.lark.lalr.rows import terminal_tables
from trail.lark.lexing import Context, Contexts
from trail.lowering.core import Declared, Irregular, Matcher, Regular
from trail.lowering.patterns.irregular import irregular
from trail.notations.lark.first_characters import ascii_in
from trail.support.bits import members
from trail.tables.lexer.alphabet import WIDE, CharClass
from trail.tables.lexer.dfa import Dfa
from trail.tables.lexer.fronts import Selection
from trail.tables.lexer.token_dfa import FIRST_COLUMN, SKIP, SLOW


class _Race(NamedTuple):
    """`rivals` can still win. The other terminals of the selection may turn out to be keywords."""

    selection: Selection
    rivals: int


class FirstMatch(Dfa):
    """Fills in the lexer's cells of its tables, in place of their own `token_dfa`."""

    def __init__(self, contexts: Contexts, module: Any, flags: int) -> None:
        self._terminals = contexts.terminals
        matchers = {each.name: _matcher(each.plain, module, flags) for each in self._terminals[1:]}
        self.tables = tables = terminal_tables(matchers)
        super().__init__(tables.lexicon, tables.arena, tables.limits, SLOW)
        tables.lexer_rows = self

    def start(self, context: Context) -> int:
        return self.row(_Race(self._lexicon.start(context.expected), context.tried))

    def move(self, row: int, code: int, char: str) -> int:
        if code != WIDE:
            return super().move(row, code, char)
        self._arena.cells[row + code] = SLOW
        return SLOW

    def _selection(self, key: _Race) -> Selection:
        return key.selection

    def successor(self, key: _Race, char: CharClass | None) -> _Race | int:
        if char is None:
            return SLOW
        lexicon = self._lexicon
        matched, refuted = lexicon.fronts.settled(lexicon.fronts.of(key.selection), char)
        ended = lexicon.ending(key.selection)[0] & ~refuted
        first = _lowest(ended & key.rivals)
        if first & lexicon.foreign & ~matched:
            return SLOW
        onward = lexicon.advance(key.selection, char)
        running = lexicon.fronts.running(onward)
        if rivals := running & key.rivals & (2 * first - 1):  # with no `first`, all of them
            return _Race(onward, rivals)
        if not first:
            return SLOW
        winner = self._terminals[first.bit_length() - 1]
        if winner.callback is not None:
            return SLOW
        if winner.ignored:
            return SKIP
        kind = _lowest(ended & winner.plain.keywords) or first
        return -FIRST_COLUMN - (kind.bit_length() - 1)


def _lowest(mask: int) -> int:
    return mask & -mask


def _matcher(terminal: PlainTerminal, module: Any, flags: int) -> Matcher:
    def spelled_out(part: Expression) -> Expression:
        """`re` and `regex` differ on classes such as white space, so the one in use is asked."""
        if not isinstance(part, Pattern):
            return part
        return Chars(tuple((code, code) for code in members(ascii_in(part, module))))

    if not terminal.regexp:
        return Declared(terminal.name)
    pattern = read_pattern(terminal.regexp, flags)
    if not pattern.source:
        return Irregular(terminal.regexp, Sequence())  # it has a chance everywhere
    if terminal.is_string:
        return Regular(rewrite(pattern.item, spelled_out))
    read = irregular(pattern)
    ordered = read.ordered and rewrite(read.ordered, spelled_out)
    return Irregular(read.source, rewrite(read.outline, spelled_out), ordered)
