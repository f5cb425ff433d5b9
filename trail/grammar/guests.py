"""An imported language with classic lexing, which keeps its own lexer beside the importer's."""

from __future__ import annotations

from collections.abc import Iterable

from trail.grammar.expressions import Chars, Choice, Literal, Pattern, Ref, Sequence, walk
from trail.grammar.model import CLASSIC, DEFAULT_MODE, Grammar, Language, Rule, Terminal
from trail.grammar.record import replace


def guests(grammar: Grammar) -> list[Language]:
    return [language for language in grammar.embedded if language.lexing == CLASSIC]


def guest_key(terminal: str, language: str) -> str:
    """What a guest's terminal is called among those that have functions."""
    return f"{terminal} in {language}"


def lexer_of(grammar: Grammar, guest: Language) -> Grammar:
    """The guest's terminals as a grammar by themselves. Its one rule has those with no name."""
    own = [each for each in grammar.definitions if each.language == guest.name]
    parts = (part for each in own if isinstance(each, Rule) for part in walk(each.body))
    unnamed = dict.fromkeys(each for each in parts if isinstance(each, Literal | Chars | Pattern))
    terminals = (replace(each, language="") for each in own if isinstance(each, Terminal))
    tokens = Rule(f"the tokens of {guest.name}", Choice((Sequence(), *unnamed)))
    return Grammar((tokens, *terminals), ignore=guest.ignore, lexing=CLASSIC)


def first_modes(terminals: Iterable[Terminal]) -> dict[str, set[str]]:
    """For each kind of token, and each ignored terminal, the modes in which one may begin."""
    found: dict[str, set[str]] = {}
    gathering = set()
    for each in terminals:
        mode = each.mode or DEFAULT_MODE
        types = [c.argument.name for c in each.commands if isinstance(c.argument, Ref)]
        for name in (each.name, *types) if each.body and not each.fragment else ():
            found.setdefault(name, set()).add(mode)
        if any(command.verb == "more" for command in each.commands):
            gathering.add(mode)
    return {name: modes | gathering for name, modes in found.items()}
