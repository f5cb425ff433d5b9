"""Python's grammar, and the grammars that langlets make of it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import combinations

from trail.errors import GrammarError
from trail.grammar import Grammar, extend, replaced
from trail.langlet.syntax.own_brackets import with_new_brackets
from trail.notations import load, read_grammar
from trail.runtime.parser import Parser

_IGNORED = ("SPACE", "COMMENT")
HOIST = "$hoist"
_HOISTED = f"""
atom: ... | hoisted
hoisted: '{HOIST}' '(' INDENT body=statement+ DEDENT value=expression ')'
"""


@cache
def python_parser() -> Parser:
    """The parser of plain Python, which reads templates and translations."""
    return load("python")


@lru_cache(maxsize=8)
def draft_parser(grammar: Grammar) -> Parser:
    """For a draft of a translation, in which an expression may hold statements to run first."""
    return Parser(extend(grammar, read_grammar(_HOISTED)))


def ignores_more(grammar: Grammar) -> bool:
    """Whether it may ignore text that Python would not."""
    python = python_parser().grammar
    changed = (grammar.terminals.get(name) != python.terminals[name] for name in _IGNORED)
    return grammar.ignore != python.ignore or bool(grammar.embedded) or any(changed)


def joined(fragments: Sequence[tuple[str, Grammar]]) -> Grammar:
    """Python's grammar with each named fragment laid over it."""
    grammar = python_parser().grammar
    for _, fragment in _in_order(fragments):
        grammar = extend(grammar, fragment)
    return with_new_brackets(grammar, python_parser().grammar)


def _in_order(fragments: Sequence[tuple[str, Grammar]]) -> list[tuple[str, Grammar]]:
    """One that replaces a rule goes before those that add to it, so no addition is lost."""
    for (first_name, first), (second_name, second) in combinations(fragments, 2):
        definitions = {each.name: each for each in second.definitions}
        for definition in first.definitions:
            name = definition.name
            if name in replaced(first) & replaced(second) and definition != definitions[name]:
                raise GrammarError(
                    f"the langlets {first_name} and {second_name} both replace {name!r}; rename "
                    f"one, or write '{name}: ... | more' to add to a rule without replacing it",
                    definitions[name].place,
                )
    ordered, waiting = [], list(fragments)
    while waiting:
        ready = (each for each in waiting if not any(_adds_to(each[1], o) for _, o in waiting))
        if (following := next(ready, None)) is None:
            names = " and ".join(name for name, _ in waiting)
            raise GrammarError(f"the langlets {names} each replace a rule that another adds to")
        ordered.append(following)
        waiting.remove(following)
    return ordered


def _adds_to(fragment: Grammar, other: Grammar) -> bool:
    additions = {each.name for each in fragment.definitions} - replaced(fragment)
    return not additions.isdisjoint(replaced(other))
