"""The right-hand sides of definitions, as immutable data. Knows nothing of any notation."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator

from trail.errors import Place
from trail.grammar.record import field, record
from trail.grammar.schema import Checked


@record
class Expression(Checked):
    """The base of every form. `place` is for error messages and takes no part in equality.

    A form's `item` is the expression inside it, or its `items` if it can have several. A field of
    the wrong type is a GrammarError.

    >>> isinstance(trail.load("json").grammar.rules["array"].body, trail.grammar.Expression)
    True
    """

    place: Place | None = field(default=None, compare=False, repr=False, kw_only=True)


@record
class Literal(Expression):
    """Exactly this `text`, in any case with `ignore_case`; `''` is an empty token.

    >>> trail.notations.read_grammar("s: 'select'i").rules["s"].body
    Literal(text='select', ignore_case=True)
    """

    text: str
    ignore_case: bool = False


@record
class Chars(Expression):
    """One character in any of the inclusive ranges of code points.

    >>> trail.notations.read_grammar("s: 'a'..'z'").rules["s"].body
    Chars(ranges=((97, 122),))
    """

    ranges: tuple[tuple[int, int], ...]


@record
class Pattern(Expression):
    """A regular expression: its `source`, in the syntax of `regex`, and `flags` from `imsx`.

    >>> trail.notations.read_grammar("s: /[a-z]+/i").rules["s"].body
    Pattern(source='[a-z]+', flags='i')
    """

    source: str
    flags: str = ""


@record
class Ref(Expression):
    """A rule, a terminal, a built-in litset or `ANY`, by name.

    >>> trail.notations.read_grammar("s: NUMBER").rules["s"].body
    Ref(name='NUMBER')
    """

    name: str


@record
class Placeholder(Expression):
    """Matches nothing, and leaves a `None` among the children.

    >>> trail.notations.read_grammar("s: %placeholder").rules["s"].body
    Placeholder()
    """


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
    """`...`: the definition that this one extends. Gone once the grammars are joined.

    >>> from trail.grammar import Grammar, Inherited, Repeat, Rule, extend
    >>> more = Grammar([Rule("s", Repeat(Inherited()))])
    >>> len(trail.Parser(extend(trail.compile("s: 'a'").grammar, more)).parse("aaa"))
    3
    """


@record
class Group(Expression):
    """The base of the forms with several parts."""

    items: tuple[Expression, ...] = ()


@record
class Sequence(Group):
    """`a b`; with no items, `()`.

    >>> trail.notations.read_grammar("s: a b").rules["s"].body
    Sequence(items=(Ref(name='a'), Ref(name='b')))
    """


@record
class Choice(Group):
    """`a | b`: any one of the items.

    >>> trail.notations.read_grammar("s: a | b").rules["s"].body
    Choice(items=(Ref(name='a'), Ref(name='b')))
    """


@record
class Ordered(Group):
    """`a || b`: the first that matches, and no other.

    >>> trail.notations.read_grammar("s: a || b").rules["s"].body
    Ordered(items=(Ref(name='a'), Ref(name='b')))
    """


@record
class Wrapper(Expression):
    """The base of the forms with one part."""

    item: Expression


@record
class Repeat(Wrapper):
    """`a*`, `a+`, `a?` and `a{2,4}`: from `least` to `most` times, where None is no bound.

    A `greedy` one gives nothing back. A `lazy` one is ANTLR's `a*?`: it would rather stop than go
    on.

    >>> trail.notations.read_grammar("s: a{2,4}").rules["s"].body
    Repeat(item=Ref(name='a'), least=2, most=4, greedy=False, lazy=False)
    """

    least: int = 0
    most: int | None = None
    greedy: bool = False
    lazy: bool = False


@record
class Lookahead(Wrapper):
    """`&a`, or `!a` when `negated`.

    >>> trail.notations.read_grammar("s: !a").rules["s"].body
    Lookahead(item=Ref(name='a'), negated=True)
    """

    negated: bool = False


@record
class Isolated(Wrapper):
    """`<a>`: the longest match of `a`, whatever follows.

    >>> trail.notations.read_grammar("s: <a>").rules["s"].body
    Isolated(item=Ref(name='a'))
    """


@record
class Required(Wrapper):
    """Like `<a>`, but where it is tried and fails, that is the syntax error.

    >>> trail.notations.read_grammar("s: %required(a)").rules["s"].body
    Required(item=Ref(name='a'))
    """


@record
class Hidden(Wrapper):
    """Matches as its item does, and leaves nothing in the tree.

    >>> trail.notations.read_grammar("s: %hide(a)").rules["s"].body
    Hidden(item=Ref(name='a'))
    """


@record
class Labelled(Wrapper):
    """`label=a`.

    >>> trail.notations.read_grammar("s: left=a").rules["s"].body
    Labelled(item=Ref(name='a'), label='left')
    """

    label: str


@record
class Alternative(Wrapper):
    """A top-level alternative of a rule, with `-> alias`, `%prec precedence` or `%right`.

    >>> trail.notations.read_grammar("s: a -> first").rules["s"].body
    Alternative(item=Ref(name='a'), alias='first', precedence=None, right=False)
    """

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
    """The expression and everything inside it, parents first, from the left.

    >>> body = trail.notations.read_grammar("s: a b*").rules["s"].body
    >>> [type(part).__name__ for part in trail.grammar.walk(body)]
    ['Sequence', 'Ref', 'Repeat', 'Ref']
    """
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
