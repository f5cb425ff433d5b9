"""The core grammar: what is left when every convenience has been lowered away.

Rules are plain EBNF over names, and each terminal says how it is matched and selected. The
tables are built from this alone.
"""

from __future__ import annotations

from trail.errors import Place
from trail.grammar.expressions import Expression, Literal, Pattern, Wrapper
from trail.grammar.record import field, record


@record
class Regular:
    """Matched by the lexer's automaton.

    `body` holds only Literal, Chars, a Pattern of exactly one character, `Ref("ANY")`, Sequence,
    Choice and Repeat (never greedy).
    """

    body: Expression


@record
class Lazy(Wrapper):
    """Its item is a Repeat, to be left as early as can be."""


@record
class Behind(Wrapper):
    """A lookbehind at one character."""

    negated: bool = False


@record
class Unknown(Expression):
    """A part of a pattern that only `regex` can match."""


@record
class Irregular:
    """Matched by `regex`, with all flags inline.

    `outline` is regular, as above, and matches some prefix of every lexeme, so that the pattern
    is tried only where it has a chance. `ordered` is the whole pattern, if the lexer's automaton
    can run it: regular but for Lazy, Behind, Lookahead and Unknown, with its choices in order.
    """

    source: str
    outline: Expression
    ordered: Expression | None = None


@record
class Declared:
    """Matched by the function of this name in `terminals=`, or injected by a layout or postlex."""

    name: str


@record
class SubParse:
    """The longest text that the rule of this name matches from here. No trailing ignored text."""

    rule: str


@record
class FirstOf:
    """The lexeme of the first of these terminals that matches here; the rest are not tried."""

    terminals: tuple[str, ...]


@record
class Unless:
    """The empty lexeme, if this terminal does not match here."""

    terminal: str


@record
class Insist:
    """The lexeme of this terminal; where it has none, that is the syntax error."""

    terminal: str


Matcher = Regular | Irregular | Declared | SubParse | FirstOf | Unless | Insist
Standing = tuple[int, int, int]
Slip = tuple[str, Place | None]  # what a GrammarWarning is to say, and where
Contest = tuple[tuple[str, ...], tuple[str, ...], Place | None]  # the two sides of a %priority


@record
class CoreTerminal:
    """A terminal, under a key of its own; copies of one terminal share `kind` and `rank`.

    In the tree, an `atomic` one is a token if it is `visible` and nothing if not. One that is not
    atomic has the children of its sub-parse: under a node if it is visible, else in its place.
    """

    kind: str  # in the grammar's spelling: NAME, '+', /[a-z]+/
    matcher: Matcher
    rank: int  # 0 is the highest
    skips: frozenset[str] = frozenset()  # the ignored terminals that may stand right before it
    ignored: bool = False  # a terminal that rules name too has a second copy for that
    visible: bool = True
    atomic: bool = True
    weight: int = 0
    language: str = ""  # `ranked` and `longest` compare only within one language
    lexing: str = "each"
    literal: Literal | None = None  # set when it is just that literal
    comment_guard: bool = True  # whether a longer comment removes it
    keyword_guard: bool = True  # whether it may be a keyword, and make others keywords
    reserved: tuple[Literal | Pattern, ...] = ()
    reserved_by: tuple[str, ...] = ()  # this literal does not match where one of these is longer
    below: frozenset[str] = frozenset()  # self < each of these
    below_longest: frozenset[str] = frozenset()  # self <. each of these
    weakest: bool = False  # ANY in a sub-parse: yields to every other lexeme, and to the end
    nesting: int = 0  # 1 opens a layout's bracket and -1 closes one
    offered: bool = False  # by the layout, beside what the lexer finds, wherever it is expected
    synthetic: bool = False  # stands for a Pyramid form: no policy or guard weighs it
    place: Place | None = field(default=None, compare=False)

    def standing(self, length: int) -> Standing:
        """Of the lexemes at one position, the greatest makes the first reading."""
        return self.weight, length, -self.rank


@record
class CoreAlternative:
    """`body` holds only Ref (a key), Placeholder, Sequence, Choice, Repeat (never greedy),
    Labelled and Hidden. An alternative with an `alias` always has a node, of that kind.

    Where variants of a rule keep different alternatives, `position` orders those of them all.
    """

    body: Expression
    alias: str | None = None
    position: int = 0


@record
class CoreRule:
    """A rule, under a key of its own; variants of one rule share `kind`."""

    kind: str
    alternatives: tuple[CoreAlternative, ...]
    visible: bool = True
    atomic: bool = False
    collapses: bool = False
    weight: int = 0
    place: Place | None = field(default=None, compare=False)


@record
class CoreLayout:
    """The keys of the terminals that the offside rule supplies; each is Declared.

    `line_break` is an ignored terminal, in the `skips` of every terminal that is not tight, and
    the only ignored one that can take a line break as white space.
    """

    newline: str
    indent: str
    dedent: str
    end: str | None
    line_break: str
    tab_size: int
    written_newline: bool  # the grammar defines it, as for Lark's Indenter, whose habits then hold
    block_break: str | None = None  # the NEWLINE that opens a block in brackets, if one can


@record
class LexerRule:
    """A terminal as a classic lexer has it. With no `mode` it is only ever called by others.

    `body` holds only Literal, Chars, a Pattern of exactly one character, Ref (a rule's name),
    Sequence, Choice, Repeat (never greedy), Predicate and END_OF_TEXT.
    """

    name: str
    body: Expression
    mode: str | None
    terminal: str  # the key of the token that it makes
    ignored: bool = False
    more: bool = False
    switches: tuple[tuple[str, str], ...] = ()  # "push", "pop" or "mode", and the mode
    place: Place | None = field(default=None, compare=False)


@record
class CoreLexer:
    """Of rules that match the same text the first wins. Every terminal is then Declared, and
    `end` is the key of the one that stands for the end of the text."""

    rules: tuple[LexerRule, ...]
    end: str | None
    end_repeats: bool  # whether the rules may ask for that more than once


def predicate_key(text: str) -> str:
    """What a predicate is called among the terminals that have functions."""
    return f"{{{text}}}?"


@record
class Peg:
    """What the PEG machine can run: rules with their Pyramid forms still in, all of whose choices
    may be taken as ordered and all of whose repeats as greedy."""

    rules: dict[str, CoreRule]
    tails: dict[str, tuple[CoreAlternative, ...]]  # the alternatives that start with their own rule
    operands: dict[str, Expression]  # what sub-parsed terminals match
    wholes: frozenset[str]  # the rules that it is to parse whole texts as
    obstacles: dict[str, str]  # by kind: why it cannot run a rule, nor so those that lead to it


@record
class CoreGrammar:
    """Every rule can finish. A rule of the grammar as written has its own name as its key."""

    rules: dict[str, CoreRule]
    terminals: dict[str, CoreTerminal]
    start: str
    trailing: frozenset[str]  # the ignored terminals that may stand before the end of the input
    layout: CoreLayout | None = None
    prefer: str = "spans"
    lexer: CoreLexer | None = None
    peg: Peg | None = None
    descriptions: tuple[tuple[str, str], ...] = ()  # what error messages call these names
    slips: tuple[Slip, ...] = ()
    contests: tuple[Contest, ...] = ()  # only the lexer's tables can tell if these are slips
