"""The lexers of imported ANTLR grammars, as functions for the importer's local lexing.

A guest's terminal matches where the guest's own lexer, with all its rules, would make that token.
What the parser expects stands in for the stack of modes.
"""

from __future__ import annotations

from functools import partial

from trail.grammar.guests import first_modes, guest_key, lexer_of
from trail.grammar.model import DEFAULT_MODE, Grammar, Language
from trail.limits import Limits
from trail.runtime.lexer.matcher import Matcher, TerminalFunction
from trail.runtime.lexer.token_queue import TokenQueue
from trail.runtime.lexer.tokenizer import Tokenizer
from trail.tables.caching import tables_of


class GuestLexer:
    def __init__(self, grammar: Grammar, guest: Language, limits: Limits) -> None:
        own = lexer_of(grammar, guest)
        self._tables = tables = tables_of(own, limits, set(), False)
        modes = first_modes(own.terminals.values())
        self.terminals = {
            guest_key(name, guest.name): (name, modes.get(name, {DEFAULT_MODE}))
            for name in (*own.terminals, *tables.core.terminals)
        }

    def functions(self, text: str) -> dict[str, TerminalFunction]:
        """Those of the terminals, for this text alone."""
        lexer, dfa = self._tables.core.lexer, self._tables.classic_dfa
        assert lexer is not None and dfa is not None
        tokenizer = Tokenizer(Matcher(self._tables, {}, text, ""), TokenQueue())
        latest: dict[str, tuple[int, str, int]] = {}  # by mode: a token's start, name and end

        def token(mode: str, position: int) -> tuple[int, str, int]:
            if mode not in latest or latest[mode][0] != position:
                rule = dfa.rules.get(tokenizer.one(dfa.starts[mode], position))
                name = "" if rule is None else rule.name if rule.ignored else rule.terminal
                latest[mode] = position, name, tokenizer.stop
            return latest[mode]

        def ends(name: str, modes: set[str], _: str, position: int) -> list[int]:
            if name == lexer.end:
                return [position] * (position == len(text))
            tokens = [token(mode, position) for mode in modes]
            return [end for _, found, end in tokens if found == name]

        return {key: partial(ends, *known) for key, known in self.terminals.items()}
