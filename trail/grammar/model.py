"""A grammar as immutable data: definitions and directives. Knows nothing of tables or text."""

from __future__ import annotations

from dataclasses import KW_ONLY, field
from functools import cached_property

from trail.errors import Place
from trail.grammar.expressions import Expression, Literal, Ref
from trail.grammar.record import record
from trail.grammar.schema import Checked

Symbol = Ref | Literal
"""How a directive names a terminal."""

LEXING_POLICIES = ("all", "each", "ranked", "longest")
PREFERENCES = ("spans", "written")
"""The orders of readings that `%prefer` can name."""


@record
class Rule(Checked):
    """A nonterminal.

    Unless it is `visible` it has no node of its own; if it is `atomic` its children are dropped;
    if it `collapses` it has no node when it has one child. Of several readings, the one whose
    nodes have the greatest total `weight` comes first.
    """

    name: str
    body: Expression
    _: KW_ONLY
    visible: bool = True
    atomic: bool = False
    collapses: bool = False
    weight: int = 0
    language: str = ""
    place: Place | None = field(default=None, compare=False, repr=False)


@record
class Terminal(Checked):
    """A kind of token; with no `body` it is declared, and matched by a function or a layout.

    Where readings first differ in a token, a greater `weight` comes before length and rank.
    """

    name: str
    body: Expression | None = None
    _: KW_ONLY
    visible: bool = True
    atomic: bool = True
    weight: int = 0
    language: str = ""
    place: Place | None = field(default=None, compare=False, repr=False)


Definition = Rule | Terminal


@record
class Priority(Checked):
    """`%priority lower < higher`, or `<.` when a `longest` match comes first."""

    lower: tuple[Symbol, ...]
    higher: tuple[Symbol, ...]
    longest: bool = False
    language: str = ""


@record
class Reserved(Checked):
    """`%reserved terminal: words`."""

    terminal: Ref
    words: tuple[Literal, ...]


@record
class Precedence(Checked):
    """One level of operators; `associativity` is "left", "right" or "nonassoc"."""

    associativity: str
    symbols: tuple[Symbol, ...]
    language: str = ""

    def is_sound(self) -> bool:
        return self.associativity in ("left", "right", "nonassoc")


@record
class Layout(Checked):
    """The offside rule: the terminals it supplies, and the brackets that suspend it.

    A bracket is a literal's text or a terminal's name. With no `end` there is no end marker.
    """

    newline: str = "NEWLINE"
    indent: str = "INDENT"
    dedent: str = "DEDENT"
    end: str | None = "ENDMARKER"
    opening: tuple[str, ...] = ("(", "[", "{")
    closing: tuple[str, ...] = (")", "]", "}")
    tab_size: int = 8


@record
class Language(Checked):
    """The lexical habits of an imported grammar, kept by the definitions that carry its name."""

    name: str
    _: KW_ONLY
    ignore: tuple[Expression, ...] = ()
    tight: tuple[Symbol, ...] = ()
    lexing: str = "each"
    keyword_guard: bool = True

    def is_sound(self) -> bool:
        return self.lexing in LEXING_POLICIES


@record
class Grammar(Checked):
    """Definitions in their order, and directives. With no `start`, the first rule is the start."""

    definitions: tuple[Definition, ...]
    _: KW_ONLY
    start: str | None = None
    ignore: tuple[Expression, ...] = ()
    tight: tuple[Symbol, ...] = ()
    lexing: str = "each"
    keyword_guard: bool = True
    priorities: tuple[Priority, ...] = ()
    reserved: tuple[Reserved, ...] = ()
    precedence: tuple[Precedence, ...] = ()
    layout: Layout | None = None
    encoding_cookie: bool = False
    embedded: tuple[Language, ...] = ()
    prefer: str = "spans"

    def is_sound(self) -> bool:
        return self.lexing in LEXING_POLICIES and self.prefer in PREFERENCES

    @cached_property
    def rules(self) -> dict[str, Rule]:
        return {each.name: each for each in self.definitions if isinstance(each, Rule)}

    @cached_property
    def terminals(self) -> dict[str, Terminal]:
        return {each.name: each for each in self.definitions if isinstance(each, Terminal)}

    @property
    def languages(self) -> tuple[Language, ...]:
        """The grammar's own language, named "", and then the embedded ones."""
        own = Language(
            "",
            ignore=self.ignore,
            tight=self.tight,
            lexing=self.lexing,
            keyword_guard=self.keyword_guard,
        )
        return (own, *self.embedded)

    def to_json(self) -> str:
        """A versioned JSON document that holds all but the places."""
        from trail.grammar.json_form import write_json

        return write_json(self)

    @staticmethod
    def from_json(document: str) -> Grammar:
        """The grammar that `to_json` wrote; anything else is a GrammarError."""
        from trail.grammar.json_form import read_json

        return read_json(document, Grammar)
