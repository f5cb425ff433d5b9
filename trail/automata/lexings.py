"""What the lexer can make of any text at all: for analyses, not for parsing."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from trail.automata.alphabet import CharClass
from trail.automata.bits import bits, members
from trail.automata.labels import END
from trail.automata.tables import Tables
from trail.automata.verdicts import Reading
from trail.grammar.litsets import ranges_of

_MOST_STATES = 20_000  # that are searched from one start
_PLEASANT = "xa1 "


class Clash(NamedTuple):
    """At the start of `text`, the lexer cannot hand the parser just one token."""

    terminals: tuple[int, ...]
    text: str
    reason: str


class Lexings:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._lexicon = tables.lexicon
        self._known: dict[int, tuple[set[tuple[int, ...]], Clash | None]] = {}
        self._examples: dict[int, str | None] = {}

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

    def tokens(self, expected: int) -> tuple[set[tuple[int, ...]], Clash | None]:
        """The sets of terminals that one selected lexeme can be, and a clash if there is one."""
        if expected not in self._known:
            classes: set[tuple[int, ...]] = {(terminal,) for terminal in members(expected)}
            masks, clash = [expected], None
            for mask in masks:
                clash = clash or self._search(mask, classes)
                narrower = {mask & allowed for allowed in self._lexicon.after.values()}
                masks += narrower - {0, *masks}
            self._known[expected] = classes, clash
        return self._known[expected]

    def _search(self, expected: int, classes: set[tuple[int, ...]]) -> Clash | None:
        lexicon, verdicts = self._lexicon, self._tables.verdicts
        tried = lexicon.tried(expected)
        start = Reading(lexicon.start(tried & ~lexicon.foreign))
        if parsed := lexicon.sub_parsed.intersection(members(tried)):
            return Clash((min(parsed),), "", "is matched by a sub-parse")
        if empty := lexicon.ending(start.selection)[0] & ~lexicon.ignored:
            return Clash(tuple(members(empty)[:1]), "", "can be empty")
        running = [lexicon.terminals[n] for n in members(tried & ~lexicon.supplied)]
        if len({each.language for each in running}) == 1 and running[0].lexing == "longest":
            return None
        for foreign in members(tried & lexicon.foreign):
            if clash := self._first_characters(foreign, tried & ~(1 << foreign)):
                return clash

        texts = {start: ""}
        pending = [start]
        for state in pending:
            for char_class, char in (*self.characters.items(), (None, "")):
                onward = verdicts.successor(state, char_class)
                text = texts[state] + char
                if isinstance(onward, int):
                    if clash := self._judge(state, char_class, text, classes):
                        return clash
                elif onward not in texts and self._contested(onward):
                    texts[onward] = text
                    pending.append(onward)
            if len(pending) > _MOST_STATES:
                rivals = tuple(members(lexicon.running(state.selection) & tried))
                return Clash(rivals, texts[state], "overlap in too many ways to tell")
        return None

    def _contested(self, state: Reading) -> bool:
        running = self._lexicon.running(state.selection) & self._tables.corners.all_terminals
        terminals = members(running)
        every = any(self._lexicon.terminals[each].lexing == "all" for each in terminals)
        return bool(state.shorter) or len(terminals) > 1 or every

    def _judge(
        self, state: Reading, char: CharClass | None, text: str, classes: set[tuple[int, ...]]
    ) -> Clash | None:
        kept = self._tables.verdicts.kept(state, char)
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
                rivals = lexicon.running(lexicon.advance(rest, char_class)) & others
                if rivals:
                    return Clash((foreign, members(rivals)[0]), char, "can begin alike")
        return None

    def common_lexeme(self, *terminals: int, then: int = 0) -> str | None:
        """A shortest lexeme of all the terminals, from which those in `then` can go on or end."""
        lexicon, wanted = self._lexicon, bits(terminals)
        start = lexicon.start(wanted | then)
        texts = {start: ""}
        pending = [start]
        for selection in pending:
            ended, reserved = lexicon.ending(selection)
            if ended & ~reserved & wanted == wanted:
                return texts[selection]
            for char_class, char in self.characters.items() if len(texts) < _MOST_STATES else ():
                onward = lexicon.advance(selection, char_class)
                if (
                    onward not in texts
                    and lexicon.running(onward) & (wanted | then) == wanted | then
                ):
                    texts[onward] = texts[selection] + char
                    pending.append(onward)
        return None

    def spell(self, tokens: tuple[int, ...], rest: str = "") -> str:
        """A text with these tokens, as nearly as can be had; the supplied ones go by name."""
        lexicon = self._lexicon
        text = ""
        for terminal in tokens:
            if terminal not in self._examples:
                literal = lexicon.terminals[terminal].literal
                self._examples[terminal] = literal.text if literal else self.common_lexeme(terminal)
            word = self._examples[terminal]
            if terminal != END:
                spaced = text and lexicon.matching(" ", lexicon.skips[terminal])
                text += " " * bool(spaced) + (
                    f"<{lexicon.terminals[terminal].kind}>" if word is None else word
                )
        spaced = text and rest and lexicon.matching(" ", lexicon.ignored)
        return text + " " * bool(spaced) + rest
