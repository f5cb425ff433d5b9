"""A set of expected terminals in the grammar's larger words: "an expression", "an operator"."""

from __future__ import annotations

import math
import re
from collections import Counter
from functools import cached_property

from trail.runtime.errors.knowledge.roles import Roles
from trail.support.bits import bits, members
from trail.support.memo import Memo
from trail.tables.nfa.labels import END_NAME

_MOST_SHOWN = 8
_FEWEST_IN_A_GROUP = 4  # literals; fewer say more by themselves
_NEARLY_ALL = 0.75  # of the largest rule's first terminals; such a rule wins if it is better known
_BLANK = re.compile(r"(?i)_*(ws|wsp|(white_?)?spaces?)")
_IN_FULL = {
    "exp": "expression",
    "expr": "expression",
    "stat": "statement",
    "stmt": "statement",
    "decl": "declaration",
    "def": "definition",
    "arg": "argument",
    "args": "arguments",
    "param": "parameter",
    "op": "operator",
}


def with_article(noun: str) -> str:
    if re.search(r"[^isu]s$", noun):
        return noun
    return (
        f"an {noun}"
        if re.match(r"(?i)'?([aeio]|u(?!ni|s[ae])|[fhmnrx][bcdfgkmnpstvx])", noun)
        else f"a {noun}"
    )


def either(phrases: list[str]) -> str:
    return " or ".join([", ".join(phrases[:-1]), phrases[-1]] if len(phrases) > 1 else phrases)


class Wording:
    def __init__(self, roles: Roles, descriptions: dict[str, str]) -> None:
        """`descriptions` has what the grammar wants some of its names to be called."""
        self._descriptions = descriptions
        self.roles = roles
        self._labels = roles.labels
        self.phrases = Memo(self._phrases)

    def spelling(self, terminal: int) -> str:
        known, text = self._labels.terminals[terminal], self.roles.texts[terminal]
        if terminal in self.roles.endings:
            return END_NAME
        if known.kind in self._descriptions:
            return self._descriptions[known.kind]
        is_bare = known.kind[0] in "'\"" and known.kind[-1] in "'\""  # no name, and no flag
        return repr(text) if text and not is_bare else _public(known.kind)

    def _wanted(self, terminal: int) -> str:
        roles = self.roles
        if self._labels.terminals[terminal].kind in self._descriptions:
            return self.spelling(terminal)
        if terminal == roles.newline or self._line_breaks >> terminal & 1:
            return "the end of the line"
        if terminal == roles.indent:
            return "an indented block"
        return "the end of the block" if terminal == roles.dedent else self.spelling(terminal)

    def _phrases(self, expected: int) -> list[str]:
        """The most telling first, and few. However many are left out, no closer is."""
        roles = self.roles
        left = expected & ~self._blanks or expected
        phrases = []
        while rule := self._rule_for(left, expected):
            phrases.append(rule[0])
            left &= ~rule[1]
        operators = left & bits(roles.operators)
        if operators.bit_count() >= _FEWEST_IN_A_GROUP:
            phrases.append("an operator")
            left &= ~operators & ~bits(n for n in members(left) if roles.texts[n] in ("(", "["))

        rest, room = members(left), max(_MOST_SHOWN - len(phrases), 3)
        crowded = len(set(map(self._wanted, rest))) > room
        shown = sorted(rest, key=self._urgency)[: room - 1] if crowded else rest
        shown.sort(key=lambda n: (n in roles.endings, n in roles.layout, bool(roles.texts[n]), n))
        phrases += map(self._wanted, shown)
        if others := [each for each in rest if each not in shown]:
            all_words = all(roles.texts[each].isidentifier() for each in others)
            phrases.append("a keyword" if all_words else f"{len(others)} more")
        return list(dict.fromkeys(phrases))

    def _urgency(self, terminal: int) -> tuple[bool, bool, tuple[int, int, int]]:
        roles = self.roles
        is_plain = bool(roles.texts[terminal]) and not roles.is_punctuation(terminal)
        return is_plain, roles.texts[terminal].isidentifier(), roles.likelihood(terminal)

    def _rule_for(self, left: int, expected: int) -> tuple[str, int] | None:
        """A rule that could start here and accounts for many of the terminals that are `left`."""
        options = [
            ((first & left).bit_count(), fame, name, first)
            for name, first, fame in self._rules
            if 2 * (first & left).bit_count() > first.bit_count()
            # After an operator not every expression will do, but that is still the word for it.
            and not (first & ~expected and (name != "an expression" or expected & ~first))
        ]
        if not options:
            return None
        enough = _NEARLY_ALL * max(options)[0]
        _, _, name, first = max(
            (each for each in options if each[0] >= enough),
            key=lambda each: (each[1], each[0], -len(each[2])),
        )
        return name, first

    @cached_property
    def _rules(self) -> list[tuple[str, int, float]]:
        """Those worth naming: the name, the first terminals, and how well known the rule is."""
        roles, labels, corners = self.roles, self._labels, self.roles.corners
        callers: Counter[str] = Counter()
        for symbol, rule in labels.rules.items():
            callers[rule.kind] = max(callers[rule.kind], len(roles.uses[symbol]))
        named = bits(n for n, text in enumerate(roles.texts) if not text)
        operators, found = bits(roles.operators), set()
        for symbol, rule in labels.rules.items():
            first = bits(roles.lexicon.real(corners.reach[symbol] & corners.all_terminals))
            words = re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*", _public(rule.kind))
            name = " ".join(_IN_FULL.get(word, word) for word in map(str.lower, words))
            sums_up = first.bit_count() >= (2 if first & named else _FEWEST_IN_A_GROUP)
            if rule.kind in self._descriptions and first:
                found.add((self._descriptions[rule.kind], first, math.inf))
            elif first & bits(roles.endings):
                continue  # a start rule with an EOF is not what is wanted in the middle of a file
            elif (
                sums_up and len(name) > 2 and symbol not in corners.nullable and first & ~operators
            ):
                fame = callers[rule.kind] / len(words) + 100 * (name in ("expression", "statement"))
                found.add((with_article(name), first, fame))
        return sorted(found)

    @cached_property
    def _line_breaks(self) -> int:
        """The patterns that a rule names for the end of a line, as Lark's `_NL`."""
        roles = self.roles
        found = roles.lexicon.matching("\n", bits(n for n, t in enumerate(roles.texts) if not t))
        for other in " \ta0#(":
            found &= ~roles.lexicon.matching(other, found)
        return found

    @cached_property
    def _blanks(self) -> int:
        """The terminals for white space that rules name, as against those for any text."""
        lexicon = self.roles.lexicon
        every = self.roles.corners.all_terminals
        texts = self.roles.texts
        blanks = lexicon.matching(" ", every) | lexicon.matching("\t", every)
        blanks |= bits(n for n, text in enumerate(texts) if text and not text.strip(" \t"))
        blanks &= ~lexicon.matching("a", blanks) & ~lexicon.matching("0", blanks)
        # A classic lexer's terminals can be told only by their names.
        blanks |= bits(n for n, each in enumerate(lexicon.terminals) if _BLANK.fullmatch(each.kind))
        # And the comments that a small rule for white space allows too.
        corners = self.roles.corners
        firsts = [bits(lexicon.real(corners.reach[rule] & every)) for rule in corners.nullable]
        patterns = bits(n for n, text in enumerate(texts) if not text)
        spacing = [each for each in firsts if each & blanks and each.bit_count() <= 3]
        return blanks | bits(n for each in spacing if not each & ~patterns for n in members(each))


def _public(name: str) -> str:
    """What is imported along with a rule has the name of its language in front."""
    return re.sub(r"^\w*[^\W_]__+(?=\w)", "", name)
