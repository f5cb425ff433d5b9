"""The terminals as one labelled NFA over litsets, and what is known of them before any text.

A *foreign* terminal is matched by something else; its labels only outline it, to say where that is
worth a try. An ordered pattern is foreign too, but has a *run* in place of labels, which can mostly
give the answer itself. `fronts.py` takes a selection of labels from one character to the next.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from trail.grammar.expressions import Choice, Expression, Literal, Pattern
from trail.grammar.litsets import with_flags
from trail.limits import Limits
from trail.lowering.core import Declared, FirstOf, Irregular, Regular, SubParse
from trail.support.bits import bits, gather, members, on_cycles
from trail.support.memo import Memo, cached_property
from trail.tables.lexer.alphabet import ANY, Alphabet, CharClass, is_word, spells
from trail.tables.lexer.fronts import Fronts, Selection, marked
from trail.tables.lexer.pike import OrderedPatterns
from trail.tables.nfa.construction import EXIT, Nfa
from trail.tables.nfa.corners import Corners
from trail.tables.nfa.labels import END

if TYPE_CHECKING:
    import regex

_NOTHING_AT_ALL = 1 << ANY  # in an opening: the lexeme may be empty, or start with any character


class Lexicon:
    def __init__(
        self, corners: Corners, alphabet: Alphabet, functions: set[str], limits: Limits
    ) -> None:
        """`functions` names the declared terminals that have one."""
        self._corners = corners
        labels = corners.labels
        self.terminals = terminals = labels.terminals
        self.alphabet = alphabet
        self._nfa = Nfa(self.alphabet.spell, limits)
        self._owner: list[int] = []  # a terminal, or the count of them more for its reserved words
        self._ordered = OrderedPatterns(self.alphabet, limits)
        self._starts: list[Selection] = []
        runs: dict[int, Selection] = {}
        self.foreign = self.injected = 0

        for number, terminal in enumerate(terminals):
            matcher = terminal.matcher
            start: Selection = frozenset()
            if isinstance(matcher, Regular):
                start = self._add(number, matcher.body, number)
                start |= self._add_reserved(number)
            elif isinstance(matcher, Declared) and matcher.name not in functions:
                self.injected |= 1 << number
            else:
                self.foreign |= 1 << number
                if isinstance(matcher, Irregular):
                    start = self._add(number, matcher.outline, number)
                    if matcher.ordered:
                        known = terminal.kind, terminal.place
                        run = self._ordered.add(number, matcher.ordered, *known)
                        runs[number] = frozenset(marked(run)) | self._add_reserved(number)
            self._starts.append(start)
        self.alphabet.split(self._ordered.looking_behind)

        self.ignored = bits(n for n, terminal in enumerate(terminals) if terminal.ignored)
        self.synthetic = bits(n for n, terminal in enumerate(terminals) if terminal.synthetic)
        self.skips = [bits(labels.terminal_ids[key] for key in each.skips) for each in terminals]
        self.after = {
            ignored: bits(n for n, skips in enumerate(self.skips) if skips >> ignored & 1)
            for ignored in members(self.ignored)
        }
        self._openings = self._find_openings()
        for number, start in runs.items():
            self._starts[number] = start
        self.tried = Memo(self._tried)
        matchers = [(n, terminals[n].matcher) for n in members(self.foreign)]
        self.called = {n for n, matcher in matchers if isinstance(matcher, Irregular | Declared)}
        self.sub_parsed = {n for n, _ in matchers} - self.called
        self.keywords = self._find_keywords()
        self.keyword_mask = bits(self.keywords)
        self.reserving = {
            number: bits(labels.terminal_ids[key] for key in each.reserved_by)
            for number, each in enumerate(terminals)
            if each.reserved_by
        }
        self.reserved_mask = bits(self.reserving)
        self._prolonging = self._find_prolonging()

    def __getstate__(self) -> dict[str, Any]:
        return {key: each for key, each in vars(self).items() if key not in ("fronts", "patterns")}

    @cached_property
    def fronts(self) -> Fronts:
        return Fronts(self._nfa, self._owner, len(self.terminals), self._ordered, self.alphabet)

    def _add(self, terminal: int, body: Expression, owner: int) -> Selection:
        known = self.terminals[terminal]
        entries = self._nfa.table(body, known.kind, known.place)
        self._owner += [owner] * (len(self._nfa.symbol) - len(self._owner))
        return frozenset(~owner if label == EXIT else label for label in entries)

    def _add_reserved(self, terminal: int) -> Selection:
        from trail.grammar.patterns import translate  # not needed once the tables are stored

        words, owner = self.terminals[terminal].reserved, terminal + len(self.terminals)
        bodies = tuple(each if isinstance(each, Literal) else translate(each) for each in words)
        return self._add(terminal, Choice(bodies), owner) if words else frozenset()

    def _find_openings(self) -> list[int]:
        """The litsets that each terminal can start with, and outlines for the sub-parsed ones."""
        labels, corners = self._corners.labels, self._corners
        own = [
            bits(ANY if label < 0 else self._nfa.symbol[label] for label in labels_only)
            for labels_only in ([n for n in each if isinstance(n, int)] for each in self._starts)
        ]
        edges: list[set[int]] = [set() for _ in own]
        unknown = [n for n in members(self.foreign) if not self._starts[n]]
        for number in unknown:
            match self.terminals[number].matcher:
                case SubParse(key) if labels.rule_ids[key] not in corners.nullable:
                    reach = corners.reach[labels.rule_ids[key]]
                    edges[number] = set(members(reach & corners.all_terminals))
                    own[number] = _NOTHING_AT_ALL if reach & self.injected else 0
                case FirstOf(keys):
                    edges[number] = {labels.terminal_ids[key] for key in keys}
                    own[number] = _NOTHING_AT_ALL if bits(edges[number]) & self.injected else 0
                case _:
                    own[number] = _NOTHING_AT_ALL
        openings = gather(own, edges)
        for number in unknown:
            if openings[number] & _NOTHING_AT_ALL:
                self._starts[number] = frozenset([~number])
            else:
                litsets = members(openings[number])
                self._starts[number] = frozenset(self._nfa.label(each, (EXIT,)) for each in litsets)
                self._owner += [number] * len(litsets)
        return openings

    def opening(self, terminal: int) -> int | None:
        """The litsets that its lexemes start with; None if that may be anything, or nothing."""
        return None if self._openings[terminal] & _NOTHING_AT_ALL else self._openings[terminal]

    def real(self, expected: int) -> list[int]:
        """The terminals, with each Pyramid form replaced by those that it can start with."""
        corners, seen = self._corners, expected
        pending = members(expected)
        for terminal in pending:
            for symbol in corners.labels.inside(terminal) if self.synthetic >> terminal & 1 else ():
                more = corners.reach[symbol] & corners.all_terminals & ~seen
                seen |= more
                pending += members(more)
        return members(seen & ~self.synthetic)

    def _tried(self, expected: int) -> int:
        """The expected terminals, and the ignored ones that may stand before any of them."""
        return expected | bits(n for n, allowed in self.after.items() if allowed & expected)

    def start(self, tried: int) -> Selection:
        return Selection().union(*[self._starts[terminal] for terminal in members(tried)])

    def advance(self, selection: Selection, char: CharClass) -> Selection:
        return self.fronts.advance(self.fronts.of(selection), char)

    def ending(self, selection: Selection) -> tuple[int, int]:
        """The terminals that can end here, and those of them whose lexeme is a reserved word."""
        front = self.fronts.of(selection)
        return front.ended, front.reserved

    def monotone(self, selection: Selection) -> bool:
        """Whether a wide character in more litsets is sure to lead to more, as it is unless a run
        can be cut short by one."""
        varied = self.alphabet.some_wide & ~self.alphabet.all_wide
        return not (self._ordered.litsets & varied and self.fronts.of(selection).runs)

    def sequels(self, terminal: int) -> int | None:
        """The litsets with which a token or ignored text can start after the terminal; None if
        that may be anything."""
        followers = self._corners.followers[terminal]
        if followers < 0 or self.ignored >> terminal & 1:
            return None
        litsets = 0
        for follower in members(self.tried[followers]):
            litsets |= self._openings[follower]
        return None if litsets & _NOTHING_AT_ALL else litsets

    @cached_property
    def endless(self) -> int:
        """The terminals whose empty token may lead back to itself, over other empty ones."""
        empty = bits(n for n, opening in enumerate(self._openings) if opening & _NOTHING_AT_ALL)
        followers = self._corners.followers
        return on_cycles([set(members(followers[n] & empty)) for n in range(len(self.terminals))])

    @cached_property
    def badges(self) -> dict[int, int] | None:
        from trail.tables.nfa.badges import badge_weights

        return badge_weights(self._corners, self._corners.all_terminals & ~self.injected)

    @cached_property
    def independent(self) -> bool:
        """Whether readings have no empty tokens to count, and no weight that cannot be bounded,
        and affect each other's tokens only by priorities among plain ones."""
        ids = self._corners.labels.terminal_ids
        prioritised = bits(
            number
            for own, each in enumerate(self.terminals)
            for key in each.below | each.below_longest
            for number in (own, ids[key])
        )
        used = members(self.classic & ~self.ignored & ~self.injected)
        return (
            not (self.synthetic or (self._corners.weighted and self.badges is None))
            and all(each.lexing in ("all", "each") for each in self.terminals)
            and not prioritised & (self.ignored | self.foreign | self.injected)
            and all(self.skips[n] == self.skips[END] and ~n not in self._starts[n] for n in used)
        )

    @cached_property
    def patterns(self) -> dict[int, regex.Pattern[str]]:
        import regex

        sources = enumerate(terminal.matcher for terminal in self.terminals)
        return {n: regex.compile(m.source) for n, m in sources if isinstance(m, Irregular)}

    def can_begin(self, terminal: int, char: str) -> bool:
        return bool(char and self.advance(self._starts[terminal], self.alphabet.classify(char)))

    def reserves(self, terminal: int, text: str) -> bool:
        """Whether the text is one of the terminal's reserved words."""
        return any(
            spells(word, text) if isinstance(word, Literal) else _fits(word, text)
            for word in self.terminals[terminal].reserved
        )

    def _after(self, text: str, terminals: int) -> Selection:
        selection = self.start(terminals)
        for char in text:
            selection = self.advance(selection, self.alphabet.classify(char))
        return selection

    def matching(self, text: str, terminals: int, reserved: bool = True) -> int:
        """Those of the regular and irregular terminals that have the whole text as a lexeme."""
        ended, words = self.ending(self._after(text, terminals & ~self.foreign))
        for number in members(terminals & self.foreign):
            irregular = isinstance(self.terminals[number].matcher, Irregular)
            if irregular and (~number in self._starts[number] or self.can_begin(number, text[:1])):
                ended |= bool(self.patterns[number].fullmatch(text)) << number
        return ended & ~words if reserved else ended

    def _find_keywords(self) -> frozenset[int]:
        """The literals that do not match right before a letter, digit or `_`."""
        spellings: dict[str, int] = {}
        patterns = 0
        for number, terminal in enumerate(self.terminals):
            if not terminal.keyword_guard or terminal.lexing == "all" or terminal.ignored:
                continue
            if self.injected >> number & 1:
                continue
            if terminal.literal:
                word = terminal.literal.text.casefold()
                spellings[word] = spellings.get(word, 0) | 1 << number
            else:
                patterns |= 1 << number
        return frozenset(
            number
            for word, literals in spellings.items()
            if word[:1].isidentifier() and is_word(word[-1])
            for number in members(literals)
            if self._is_rivalled(number, patterns if len(word) == 1 else literals | patterns)
        )

    def _is_rivalled(self, number: int, others: int) -> bool:
        """Another language's terminal counts only if it can come right after the literal."""
        own = self.terminals[number]
        assert own.literal is not None
        rivals = bits(
            other
            for other in members(others)
            if (
                self.terminals[other].rank != own.rank
                if self.terminals[other].language == own.language
                else not self.terminals[other].literal
                and self._corners.followers[number] >> other & 1
            )
        )
        return any(self.matching(form, rivals, False) for form in usual_cases(own.literal))

    def _find_prolonging(self) -> dict[int, int]:
        """For each reserved literal, the litsets with which a name can go on after it. ANY is
        among them where that cannot be told."""
        found = {}
        for number, names in self.reserving.items():
            literal = self.terminals[number].literal
            assert literal is not None
            litsets = 1 << ANY if names & self.foreign else 0
            for form in usual_cases(literal):
                litsets |= bits(self.fronts.of(self._after(form, names & ~self.foreign)).litsets)
            found[number] = litsets
        return found

    def may_split(self, terminals: int, char: CharClass) -> bool:
        """Whether one of them is a reserved word that, with this character, may start a name."""
        ended = members(terminals & self.reserved_mask & ~(self.keyword_mask * char.word))
        return any(self._prolonging[each] & (char.litsets | 1 << ANY) for each in ended)

    def splitting_codes(self, word: int) -> int:
        """The codes of ASCII for which `may_split` holds of this reserved word, as a mask."""
        litsets, fronts = self._prolonging[word], self.fronts
        codes = -1 if litsets >> ANY & 1 else fronts.codes_in(litsets)
        return codes & ~fronts.word_codes if word in self.keywords else codes

    @cached_property
    def classic(self) -> int:
        """The terminals that a lexer with no parser tries: all but the insides of named ones."""
        labels = self._corners.labels
        edges: list[set[int]] = [set() for _ in range(labels.symbol_count)]
        for rule, symbol in zip(labels.rule, labels.symbol, strict=True):
            if symbol >= 0:
                edges[rule].add(symbol)
        inside = set()
        for number, terminal in enumerate(self.terminals):
            inside.update(labels.inside(number))
            edges[number].update(labels.inside(number) if terminal.synthetic else ())
        reach = gather([1 << symbol for symbol in range(labels.symbol_count)], edges)
        used = self.ignored
        for key, rule in labels.rule_ids.items():
            if key == labels.rules[rule].kind and rule not in inside:
                used |= reach[rule]
        return used & self._corners.all_terminals & ~self.synthetic


def usual_cases(literal: Literal) -> set[str]:
    """The texts by which to tell what else matches a literal."""
    text = literal.text
    return {text, text.lower(), text.upper()} if literal.ignore_case else {text}


def _fits(pattern: Pattern, text: str) -> bool:
    import regex

    return bool(regex.fullmatch(with_flags(pattern.source, pattern.flags), text))
