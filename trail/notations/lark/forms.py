"""What a Lark file says, before it is translated: its statements and their own expressions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from trail.errors import GrammarError, Place
from trail.grammar.checks import suggestion
from trail.grammar.expressions import Expression, Group, Ref, Wrapper
from trail.grammar.record import record


@record
class TerminalName(Ref):
    """A terminal's name. Whether it is `filtered` out of trees outlasts any renaming."""

    filtered: bool


@record
class Maybe(Wrapper):
    """`[a]`, which leaves placeholders when it is absent."""


@record
class Call(Group):
    """`template{a, b}`: the first item is the template's name."""


@dataclass(eq=False)
class Definition:
    """A rule, template or terminal; with no `body` it is only declared.

    It is mutable, since `%extend` must reach the terminals that already use it.
    """

    name: str
    body: Expression | None
    place: Place
    is_terminal: bool
    kind: str = ""  # a template's name as its own file spells it, which its nodes keep
    parameters: tuple[str, ...] = ()
    priority: int = 0
    priority_place: Place | None = None
    collapses: bool = False
    keeps_tokens: bool = False


@record
class Part(Expression):
    """A terminal used inside another. A later `%override` of its name does not change it."""

    definition: Definition


@record
class Override:
    definition: Definition


@record
class Extend:
    definition: Definition


@record
class Ignore:
    body: Expression
    place: Place


@record
class Import:
    """`names` maps each name in the module at `path` to its name here."""

    path: tuple[str, ...]
    relative: bool
    names: dict[str, str]
    place: Place


Statement = Definition | Override | Extend | Ignore | Import


def undefined(reference: Ref, known: Iterable[str]) -> GrammarError:
    """The error for a name that nothing defines."""
    message = f"undefined name {reference.name!r}{suggestion(reference.name, known)}"
    return GrammarError(message, reference.place)
