"""What a parser does about the code in a grammar, none of which it runs."""

from __future__ import annotations

import warnings
from collections.abc import Container, Mapping

from trail.errors import GrammarError, GrammarWarning
from trail.grammar.model import CLASSIC, Grammar
from trail.runtime.lexer.predicates import PredicateFunction
from trail.runtime.options import unknown
from trail.runtime.slips import caller


def bound_predicates(
    grammar: Grammar, given: Mapping[str, PredicateFunction] | None
) -> dict[str, PredicateFunction]:
    """The functions, under the grammar's own spelling of each predicate."""
    if not isinstance(given, Mapping | None):
        raise GrammarError(f"predicates= takes a mapping from texts to functions, not {given!r}")
    bound: dict[str, PredicateFunction] = {}
    for text, function in (given or {}).items():
        spellings = [each for each in grammar.predicates if _squeezed(each) == _squeezed(text)]
        if not spellings:
            raise unknown("predicate", text, list(grammar.predicates))
        if grammar.lexing != CLASSIC:
            raise GrammarError(f"{text!r} came by %import, and so cannot be asked; use %extend")
        if not callable(function):
            raise GrammarError(f"the predicate {text!r} must be given a function, not {function!r}")
        bound |= dict.fromkeys(spellings, function)
    return bound


def _squeezed(text: object) -> str:
    squeezed = "".join(str(text).split())
    return squeezed[1:-2] if squeezed.startswith("{") and squeezed.endswith("}?") else squeezed


def warn_of_code(grammar: Grammar, bound: Container[str]) -> None:
    """One warning for all of it."""
    parts = list(grammar.left_out)
    if unbound := [" ".join(each.split()) for each in grammar.predicates if each not in bound]:
        listed = ", ".join(f"{{{text}}}?" for text in dict.fromkeys(unbound))
        parts.append(
            f"these predicates have no function in predicates=, and count as true: {listed}"
        )
    if parts:
        place = next((each.place for each in grammar.definitions if each.place), None)
        message = f"{place.filename}: " if place else ""
        warnings.warn(message + "; ".join(parts), GrammarWarning, stacklevel=caller(("trail.",))[0])
