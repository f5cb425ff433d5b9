"""Selectors: a function of the user's in place of the priorities and the `%lexing` policy.

See Obua, "A New Semantics for Local Lexing" (2021), whose Sel(E, T) this is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Literal, NamedTuple

from trail.errors import GrammarError, Place


class Token(NamedTuple):
    """A token before there is a tree: what a selector chooses from, and what postlex works on.

    It has the `kind` of its terminal, its `text`, and the offsets `start` and `end`.

    >>> def shouted(tokens):
    ...     return (trail.Token(kind, text.upper(), *span) for kind, text, *span in tokens)
    >>> trail.compile("s: /[a-z]+/", postlex=shouted).parse("hello")[0].text
    'HELLO'
    """

    kind: str
    text: str
    start: int
    end: int


Selector = Callable[[frozenset[Token], frozenset[Token]], Iterable[Token]]


def priority_selector(
    lower: Callable[[Token, Token], bool], way: Literal["PP", "FB"] = "PP"
) -> Selector:
    """The `selector=` that drops each token for which `lower(token, other)` holds of some other.

    If the `way` is "FB" (first in blocks), an empty token that is already chosen also keeps out
    those above it; under "PP" (priority prevails) it does not. Any other way is a GrammarError.

    >>> shortest = trail.priority_selector(lambda one, other: len(one.text) > len(other.text))
    >>> len(trail.compile("s: ('a' | 'aa')+", selector=shortest).parse("aaa"))
    3
    """
    if way not in ("PP", "FB"):
        raise GrammarError(f"a selector's way is 'PP' or 'FB', not {way!r}")
    return partial(_by_priority, lower, way == "FB")


def _by_priority(
    lower: Callable[[Token, Token], bool],
    first_blocks: bool,
    chosen: frozenset[Token],
    found: frozenset[Token],
) -> frozenset[Token]:
    return chosen | {
        token
        for token in found
        if not any(lower(token, rival) for rival in found)
        and not (first_blocks and any(lower(blocker, token) for blocker in chosen))
    }


def checked_selection(
    selector: Selector,
    chosen: frozenset[Token],
    found: frozenset[Token],
    place: Callable[[], Place],
) -> frozenset[Token]:
    answer = selector(chosen, found)
    if not isinstance(answer, Iterable):
        raise GrammarError(f"the selector gave {answer!r}, not a set of tokens", place())
    selected = frozenset(answer)
    for token in selected - found:
        raise GrammarError(f"the selector chose {token!r}, which it was not offered", place())
    for token in chosen - selected:
        raise GrammarError(f"the selector dropped {token!r}, which was already chosen", place())
    return selected
