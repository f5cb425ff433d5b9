"""The right-hand sides of definitions, as immutable data. Knows nothing of any notation."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator

from trail.errors import Place
from trail.grammar.record import field, record
from trail.grammar.schema import Checked


@record
class Expression(Checked):
    """The base of every form. `place` is for error messages and takes no part in equality."""

    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


@record
class Literal(Expression):
    """Exactly this text; `''` is an empty token."""

    text: str
    ignore_case: bool = False


@record
class Chars(Expression):
    """One character in any of the inclusive ranges of code points."""

    ranges: tuple[tuple[int, int], ...]


@record
class Pattern(Expression):
    """A regular expression in the syntax of the `regex` package, with flags from `imsx`."""

    source: str
    flags: str = ""


@record
class Ref(Expression):
    """A rule, a terminal, a built-in litset or `ANY`, by name."""

    name: str


@record
class Placeholder(Expression):
    """Matches nothing, and leaves a `None` among the children."""


@record
class Predicate(Expression):
    """Takes no text, and fails if the function that `predicates=` has for it says no.

    `text` is what ANTLR has between `{` and `}?`. A parser refuses it unless lexing is classic.

    >>> from trail.notations import read_grammar
    >>> read_grammar("grammar G; s: {isType()}?;", "antlr").rules["s"].body
    Predicate(text='isType()')
    """

    text: str


@record
class Inherited(Expression):
    """`...`: the definition that this one extends. Gone once the grammars are joined."""


@record
class Group(Expression):
    """The base of the forms with several parts."""

    items: tuple[Expression, ...] = ()


@record
class Sequence(Group):
    """`a b`; with no items, `()`."""


@record
class Choice(Group):
    """`a | b`."""


@record
class Ordered(Group):
    """`a || b`: the first that matches, and no other."""


@record
class Wrapper(Expression):
    """The base of the forms with one part."""

    item: Expression


@record
class Repeat(Wrapper):
    """`a*`, `a+`, `a?` and `a{2,4}`; a `greedy` one gives nothing back. No `most` is no bound.

    A `lazy` one is ANTLR's `a*?`: it would rather stop than go on.
    """

    least: int = 0
    most: int | None = None
    greedy: bool = False
    lazy: bool = False


@record
class Lookahead(Wrapper):
    """`&a`, or `!a` when `negated`."""

    negated: bool = False


@record
class Isolated(Wrapper):
    """`<a>`: the longest match of `a`, whatever follows."""


@record
class Required(Wrapper):
    """Like `<a>`, but where it is tried and fails, that is the syntax error."""


@record
class Hidden(Wrapper):
    """Matches as its item does, and leaves nothing in the tree."""


@record
class Labelled(Wrapper):
    """`label=a`."""

    label: str


@record
class Alternative(Wrapper):
    """A top-level alternative of a rule with `-> alias`, `%prec symbol` or `%right`."""

    alias: str | None = None
    precedence: Ref | Literal | None = None
    right: bool = False


END_OF_TEXT = Lookahead(Chars(((0, sys.maxunicode),)), negated=True)
"""No character comes next: ANTLR's EOF."""


def parts(expression: Expression) -> tuple[Expression, ...]:
    """The expressions directly inside this one."""
    if isinstance(expression, Group):
        return expression.items
    return (expression.item,) if isinstance(expression, Wrapper) else ()


def walk(expression: Expression) -> Iterator[Expression]:
    """The expression and everything inside it, parents first, from the left."""
    pending = [expression]
    while pending:
        current = pending.pop()
        yield current
        if type(current) is Ref:  # most are, and every pass over a grammar comes through here
            continue
        if isinstance(current, Group):
            pending += current.items[::-1]
        elif isinstance(current, Wrapper):
            pending.append(current.item)


def map_parts(expression: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """A copy with `change` applied to each direct part."""
    if isinstance(expression, Group):
        return _with(expression, "items", tuple(map(change, expression.items)))
    if isinstance(expression, Wrapper):
        return _with(expression, "item", change(expression.item))
    return expression


def _with(expression: Expression, name: str, value: object) -> Expression:
    """As `dataclasses.replace`, without checking the other fields again."""
    changed = object.__new__(type(expression))
    changed.__dict__.update(expression.__dict__)
    changed.__dict__[name] = value
    return changed


def rewrite(expression: Expression, change: Callable[[Expression], Expression]) -> Expression:
    """A copy with `change` applied everywhere, innermost first."""
    return change(map_parts(expression, lambda part: rewrite(part, change)))


def alternatives(expression: Expression) -> tuple[Expression, ...]:
    """The top-level alternatives of a definition's body."""
    return expression.items if isinstance(expression, Choice) else (expression,)
