"""Finds the slips in a grammar that only its lexemes show. Each has a text that proves it."""

from __future__ import annotations

from collections.abc import Iterator

from trail.grammar.expressions import Literal
from trail.lowering.core import CoreGrammar, Regular, Slip
from trail.support.bits import members
from trail.tables.lexer.lexicon import Lexicon, usual_cases
from trail.tables.nfa.labels import Labels

_BLANKS = ("\n", "\r\n", "\n\n", "\n ", "\n\t", "\r", "\t", "\f")  # that a token may consist of
_VISIBLE = "".join(map(chr, range(0x21, 0x7F)))
_MOST_SIGNS = 4  # that a separator also takes, such as `;`; with more it is a terminal for any text


def lexical_slips(core: CoreGrammar, labels: Labels, lexicon: Lexicon) -> Iterator[Slip]:
    if core.lexer:
        return
    for ignored, following in lexicon.after.items():
        known = lexicon.terminals[ignored]
        if not known.language and known.lexing != "all" and not known.reserved:
            following &= lexicon.classic & ~lexicon.injected & ~lexicon.ignored
            yield from _swallowed_blanks(lexicon, ignored, following)
            yield from _swallowed_literals(lexicon, ignored, following)
    yield from _words_never_matched(lexicon)
    for lower, higher, place in core.contests:
        ids = labels.terminal_ids
        if all(key in ids for key in lower + higher):  # or else a Pyramid form has taken them in
            sides = [[ids[key] for key in side] for side in (lower, higher)]
            if not any(_begin_alike(lexicon, a, b) for a in sides[0] for b in sides[1]):
                kinds = [lexicon.terminals[side[0]].kind for side in sides]
                message = (
                    "%priority has no effect: {} and {} never start with the same character. It "
                    "chooses among tokens at one place; to rank operators, use %left or %right"
                )
                yield message.format(*kinds), place


def _swallowed_blanks(lexicon: Lexicon, ignored: int, following: int) -> Iterator[Slip]:
    """Ignored text that starts at a space runs on over a line break that the rules need."""
    if not lexicon.matching(" ", 1 << ignored):
        return
    for blank in _BLANKS:
        if lexicon.matching(f" {blank}", 1 << ignored):
            for number in members(lexicon.matching(blank, following)):
                following ^= 1 << number
                if lexicon.can_begin(number, " ") or (
                    sum(lexicon.can_begin(number, char) for char in _VISIBLE) > _MOST_SIGNS
                ):
                    continue
                known, kind = lexicon.terminals[ignored], lexicon.terminals[number].kind
                narrower = r"/ +/" if blank == "\t" else r"/[ \t]+/"
                message = (
                    f"the ignored {known.kind} can swallow {kind}, which the rules need: it skips "
                    f"all of {' ' + blank!r}. Ignore less, such as {narrower}"
                )
                yield message, known.place


def _swallowed_literals(lexicon: Lexicon, ignored: int, following: int) -> Iterator[Slip]:
    """A comment starts with a literal of the rules, and takes whatever comes after it."""
    known = lexicon.terminals[ignored]
    if lexicon.foreign >> ignored & 1:
        return
    starters = {char for char in _VISIBLE if lexicon.can_begin(ignored, char)}
    for number in members(following if starters else 0):
        terminal = lexicon.terminals[number]
        text = terminal.literal.text if terminal.literal else ""
        if text[:1] not in starters or terminal.weight > known.weight or not terminal.comment_guard:
            continue
        if all(lexicon.matching(text + rest, 1 << ignored) for rest in ("", " ", "a")):
            message = (
                f"the ignored {known.kind} can swallow {terminal.kind}, which the rules need: it "
                f"skips that and what follows. Start one of the two differently, or rule the "
                f"literal out of the ignored text with !{text!r}"
            )
            yield message, known.place


def _words_never_matched(lexicon: Lexicon) -> Iterator[Slip]:
    seen: set[tuple[str, Literal]] = set()  # copies of a terminal share its words
    for number, terminal in enumerate(lexicon.terminals):
        if terminal.language or not isinstance(terminal.matcher, Regular):
            continue
        for word in (each for each in terminal.reserved if isinstance(each, Literal)):
            text = word.text
            forms = usual_cases(word) | {text.title() if word.ignore_case else text}
            if (terminal.kind, word) not in seen and not any(
                lexicon.matching(form, 1 << number, reserved=False) for form in forms
            ):
                seen.add((terminal.kind, word))
                message = (
                    f"%reserved has no effect on {text!r}: {terminal.kind} never matches it; "
                    "check its spelling and case, or take it out"
                )
                yield message, word.place


def _begin_alike(lexicon: Lexicon, one: int, other: int) -> bool:
    first, second, alphabet = lexicon.opening(one), lexicon.opening(other), lexicon.alphabet
    if first is None or second is None:
        return True
    held = [alphabet.some_wide, *(each.litsets for each in alphabet.classes.values())]
    return any(each & first and each & second for each in held)
