"""What a grammar's terminals can match, under local and classic lexing alike, with no text at hand
to parse. The answers are for all modes at once, and take no account of predicates."""

from __future__ import annotations

from functools import lru_cache

from trail.runtime.lexer.matcher import Matcher
from trail.support.bits import bits, members
from trail.tables.nfa.labels import END
from trail.tables.tables import Tables


class Habits:
    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        labels, lexicon, core = tables.labels, tables.lexicon, tables.core
        ids, terminals = labels.terminal_ids, labels.terminals
        self.used = lexicon.classic & ~lexicon.ignored & ~(1 << END)
        made = (
            bits(ids[rule.terminal] for rule in core.lexer.rules if rule.mode) if core.lexer else 0
        )
        self.supplied = lexicon.injected & ~made  # by a layout or a postlex function

        self.lines = self.matching("\n") | self.matching("\r\n") | self.matching("\r")
        self.lines &= ~self.matching("x")  # text that may hold a line break is still text
        if layout := core.layout:
            keys = layout.newline, layout.indent, layout.dedent, layout.end
            self.lines |= bits(ids[key] for key in keys if key)
        self.line_kinds = self.kinds(self.lines)

        loose = bits(n for n in members(self.used) if terminals[n].skips or not lexicon.ignored)
        self.tight_kinds = self.kinds(self.used) - self.kinds(loose)
        used = [terminals[each] for each in members(self.used)]
        self.literals = frozenset(each.literal.text for each in used if each.literal)

        self.literal_kinds = frozenset(each.kind for each in used if each.literal)
        skipped = (
            bits(ids[r.terminal] for r in core.lexer.rules if r.mode and r.ignored)
            if core.lexer
            else 0
        )
        self.ignored_kinds = self.kinds(lexicon.ignored | skipped)
        self.caseless_keywords = lru_cache(maxsize=4096)(self._caseless_keywords)

        # Every text with a hidden token in it contains one of these; "" is in all texts.
        self.signs_of_hiding = {
            each.literal.text if each.literal and not each.literal.ignore_case else ""
            for each in used
            if each.atomic and not each.visible
        }
        if any(each.hidden for each in labels.annotation) or any(
            rule.atomic for key, rule in core.rules.items() if key == rule.kind
        ):
            self.signs_of_hiding = {""}

    def kinds(self, terminals: int) -> frozenset[str]:
        return frozenset(self.tables.labels.terminals[each].kind for each in members(terminals))

    def matching(self, text: str, terminals: int = -1) -> int:
        """Those of the terminals in the rules that have the whole text as a lexeme."""
        if not self.tables.classic_dfa:
            return self.tables.lexicon.matching(text, terminals & self.used)
        found = self._classic_lexemes(text, 0)
        return bits(terminal for terminal, end in found if end == len(text)) & terminals & self.used

    def _caseless_keywords(self, word: str) -> frozenset[str]:
        """The kinds of the terminals that match the word in any case, and no longer word."""
        found = self.matching(word.upper()) if word.lower() != word.upper() else 0
        found = found and self.matching(word.lower(), found)
        for other in (word + word, "q" * len(word)):  # a name or a letter is no keyword
            found = found and found & ~self.matching(other, found)
        return self.kinds(found)

    def is_keyword(self, kind: str, word: str) -> bool:
        return kind in self.literal_kinds or kind in self.caseless_keywords(word)

    def lexemes(self, matcher: Matcher, terminals: int, start: int) -> list[tuple[int, int]]:
        """The terminal and the end of each one's lexeme here, in the matcher's text."""
        if not self.tables.classic_dfa:
            return matcher.find(terminals, start)[0]
        found = self._classic_lexemes(matcher.text, start)
        return [(terminal, end) for terminal, end in found if terminals >> terminal & 1]

    def _classic_lexemes(self, text: str, start: int) -> set[tuple[int, int]]:
        dfa, ids = self.tables.classic_dfa, self.tables.labels.terminal_ids
        assert dfa is not None
        found, starts = set(), [start]
        for position in starts:
            for rule, end in dfa.matches(text, position)[0]:
                if not (rule.more or rule.ignored):
                    found.add((ids[rule.terminal], end))
                elif rule.more and end not in starts:
                    starts.append(end)
        return found

    def skips(self, char: str) -> bool:
        """Whether a classic lexer has a mode in which it ignores this character."""
        dfa = self.tables.classic_dfa
        return dfa is not None and any(rule.ignored for rule, _ in dfa.matches(char, 0)[0])

    def can_grow(self, text: str, terminals: int) -> bool:
        """Whether the text may be the beginning of a longer lexeme."""
        lexicon = self.tables.lexicon
        if dfa := self.tables.classic_dfa:
            return dfa.matches(text, 0)[1]
        selection = lexicon.start(lexicon.tried[terminals])
        for char in text:
            selection = lexicon.advance(selection, lexicon.alphabet.classify(char))
        opaque = lexicon.fronts.running(selection) & lexicon.foreign
        return bool(opaque or lexicon.fronts.without(selection, 0))
