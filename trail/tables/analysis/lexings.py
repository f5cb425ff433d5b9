"""What the lexer can make of any text at all: for analyses, not for parsing."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from trail.grammar.litsets import ranges_of
from trail.support.bits import bits, members
from trail.tables.lexer.alphabet import CharClass
from trail.tables.lexer.token_dfa import LexState
from trail.tables.nfa.labels import END
from trail.tables.tables import Tables

_MOST_LABELS = 60_000  # in all the states that are searched from one start
_PLEASANT = "xa1 "
FORM_IS_SUB_PARSED = "a lookahead, `||` or the like that needs a sub-parse"


class Clash(NamedTuple):
    """At the start of `text`, the lexer cannot hand the parser just one token."""

    terminals: tuple[int, ...]
    text: str
    reason: str


class Outcomes(NamedTuple):
    """The sets of terminals that one selected lexeme can be, and the clashes."""

    classes: set[tuple[int, ...]]
    clashes: list[Clash]


class Lexings:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._lexicon = tables.lexicon
        self._known: dict[int, Outcomes] = {}
        self._continued: dict[LexState, Outcomes] = {}
        self._words: dict[tuple[int, ...], str] = {}

    @cached_property
    def characters(self) -> dict[CharClass, str]:
        """One character of each class."""
        alphabet = self._lexicon.alphabet
        codes = {0x80, 0xA0, 0xE9}
        for number in members(alphabet.some_wide & ~alphabet.all_wide):
            for low, high in ranges_of(alphabet.litsets[number]) or ():
                codes |= {low, min(high + 1, 0x10FFFF)}
        chars = [*_PLEASANT, *map(chr, (*range(33, 128), *range(33), *sorted(codes)))]
        found: dict[CharClass, str] = {}
        for char in chars:
            found.setdefault(alphabet.classify(char), char)
        return found

    def tokens(self, expected: int) -> Outcomes:
        """What can be selected where these terminals are expected."""
        if expected not in self._known:
            found = Outcomes({(terminal,) for terminal in members(expected)}, [])
            masks = [expected]
            for mask in masks:
                self._search(mask, found)
                narrower = {mask & allowed for allowed in self._lexicon.after.values()}
                masks += narrower - {0, *masks}
            self._known[expected] = found
        return self._known[expected]

    def _search(self, expected: int, found: Outcomes) -> None:
        lexicon = self._lexicon
        tried = lexicon.tried[expected]
        start = LexState(lexicon.start(tried & ~lexicon.foreign))
        if parsed := lexicon.sub_parsed.intersection(members(tried)):
            form = lexicon.terminals[min(parsed)].synthetic
            reason = f"has {FORM_IS_SUB_PARSED}" if form else "is matched by a sub-parse"
            found.clashes.append(Clash((min(parsed),), "", reason))
            return
        if empty := lexicon.ending(start.selection)[0] & ~lexicon.ignored:
            found.clashes.append(Clash(tuple(members(empty)[:1]), "", "can be empty"))
            return
        running = [lexicon.terminals[n] for n in members(tried & ~lexicon.injected)]
        if len({each.language for each in running}) == 1 and running[0].lexing == "longest":
            return
        for foreign in members(tried & lexicon.foreign):
            if clash := self._first_characters(foreign, tried & ~(1 << foreign)):
                found.clashes.append(clash)
        # After one character few terminals are left, so most searches are shared with other sets.
        for char_class, char in self.characters.items():
            onward = self._tables.token_dfa.successor(start, char_class)
            if not isinstance(onward, int) and self._contested(onward):
                if onward not in self._continued:
                    classes: set[tuple[int, ...]] = set()
                    clash = self._go_on(onward, classes)
                    self._continued[onward] = Outcomes(classes, [clash] if clash else [])
                classes, clashes = self._continued[onward]
                found.classes.update(classes)
                found.clashes.extend(each._replace(text=char + each.text) for each in clashes)

    def _go_on(self, start: LexState, classes: set[tuple[int, ...]]) -> Clash | None:
        """Add to `classes` what the run can come to, until the first clash."""
        texts = {start: ""}
        pending, room = [start], _MOST_LABELS
        for state in pending:
            room -= len(state.selection)
            for char_class, char in (*self.characters.items(), (None, "")):
                onward = self._tables.token_dfa.successor(state, char_class)
                text = texts[state] + char
                if isinstance(onward, int):
                    if clash := self._judge(state, char_class, text, classes):
                        return clash
                elif onward not in texts and self._contested(onward):
                    texts[onward] = text
                    pending.append(onward)
            if room < 0:
                rivals = (
                    self._lexicon.fronts.running(state.selection)
                    & self._tables.corners.all_terminals
                )
                return Clash(
                    tuple(members(rivals)), texts[state], "overlap in too many ways to tell"
                )
        return None

    def _contested(self, state: LexState) -> bool:
        running = self._lexicon.fronts.running(state.selection) & self._tables.corners.all_terminals
        terminals = members(running)
        every = any(self._lexicon.terminals[each].lexing == "all" for each in terminals)
        return bool(state.shorter) or len(terminals) > 1 or every

    def _judge(
        self, state: LexState, char: CharClass | None, text: str, classes: set[tuple[int, ...]]
    ) -> Clash | None:
        kept = self._tables.token_dfa.kept(state, char)
        terminals = tuple(dict.fromkeys(each.terminal for each in kept))
        ignored = [self._lexicon.terminals[each].ignored for each in terminals]
        if len({each.length for each in kept}) > 1:
            return Clash(terminals, text, "can be selected with different lengths")
        if len(set(ignored)) > 1:
            return Clash(terminals, text, "can be the same text, as a token or ignored")
        if kept and not ignored[0]:
            classes.add(terminals)
        return None

    def _first_characters(self, foreign: int, others: int) -> Clash | None:
        """What `regex` or a function matches is known only by how it can begin."""
        lexicon = self._lexicon
        own, rest = lexicon.start(1 << foreign), lexicon.start(others)
        for char_class, char in self.characters.items():
            if ~foreign in own or lexicon.advance(own, char_class):
                rivals = lexicon.fronts.running(lexicon.advance(rest, char_class)) & others
                if rivals:
                    return Clash((foreign, members(rivals)[0]), char, "can begin alike")
        return None

    def common_lexeme(self, *terminals: int, then: int = 0) -> str | None:
        """A shortest lexeme of all the terminals, from which those in `then` can go on or end."""
        lexicon, wanted = self._lexicon, bits(terminals)
        start = lexicon.start(wanted | then)
        texts = {start: ""}
        pending, room = [start], _MOST_LABELS
        for selection in pending:
            room -= len(selection)
            ended, reserved = lexicon.ending(selection)
            if ended & ~reserved & wanted == wanted:
                return texts[selection]
            for char_class, char in self.characters.items() if room > 0 else ():
                onward = lexicon.advance(selection, char_class)
                if (
                    onward not in texts
                    and lexicon.fronts.running(onward) & (wanted | then) == wanted | then
                ):
                    texts[onward] = texts[selection] + char
                    pending.append(onward)
        return None

    def word(self, terminals: tuple[int, ...]) -> str:
        """A lexeme of all these terminals, or the first one's name if none is known."""
        if terminals not in self._words:
            first = self._lexicon.terminals[terminals[0]]
            literal = first.literal if len(terminals) == 1 else None
            word = literal.text if literal else self.common_lexeme(*terminals)
            self._words[terminals] = f"<{first.kind}>" if word is None else word
        return self._words[terminals]

    def spell(self, tokens: Iterable[tuple[int, ...]], rest: str = "") -> str:
        """A text with these tokens, as nearly as can be had."""
        lexicon = self._lexicon
        text, classic = "", self._tables.core.lexer
        for terminals in tokens:
            if terminals != (END,):
                spaced = text and (classic or lexicon.matching(" ", lexicon.skips[terminals[0]]))
                text += " " * bool(spaced) + self.word(terminals)
        spaced = text and rest and lexicon.matching(" ", lexicon.ignored)
        return text + " " * bool(spaced) + rest
