"""A grammar as immutable data: definitions and directives. Knows nothing of tables or text."""

from __future__ import annotations

from trail.errors import Place
from trail.grammar.expressions import Expression, Literal, Predicate, Ref, walk
from trail.grammar.record import KW_ONLY, field, record
from trail.grammar.schema import Checked
from trail.support.memo import cached_property

Symbol = Ref | Literal
"""How a directive names a terminal."""

CLASSIC = "classic"
"""The policy of lex and ANTLR: the longest match of any terminal, expected or not."""

LEXING_POLICIES = ("all", "each", "ranked", "longest", CLASSIC)

DEFAULT_MODE = "DEFAULT_MODE"
PREFERENCES = ("spans", "written")
"""The orders of readings that `%prefer` can name."""


@record
class Rule(Checked):
    """A nonterminal.

    Unless it is `visible` it has no node of its own; if it is `atomic` its children are dropped;
    if it `collapses` it has no node when it has one child. Of several readings, the one whose
    nodes have the greatest total `weight` comes first. The alternatives of a rule of `operators`
    are levels of precedence, from the tightest to the loosest.
    """

    name: str
    body: Expression
    _: KW_ONLY
    visible: bool = True
    atomic: bool = False
    collapses: bool = False
    operators: bool = False
    weight: int = 0
    description: str = ""  # what error messages call it
    language: str = ""
    place: Place | None = field(default=None, compare=False, repr=False)


@record
class Command(Checked):
    """What a classic lexer does after a match: "push", "pop" or go to a "mode"; take "more" text
    into the token; or give the token another terminal's "type". The `argument` of that is a Ref,
    and otherwise it is a mode's name. A parser refuses any other `verb` with a GrammarError.

    >>> from trail.notations import read_grammar
    >>> lexer = read_grammar("lexer grammar L; A: 'a' -> popMode;", "antlr")
    >>> lexer.terminals["A"].commands
    (Command(verb='pop', argument=''),)
    """

    verb: str
    argument: Ref | str = ""

    def is_sound(self) -> bool:
        if isinstance(self.argument, Ref):
            return self.verb == "type"
        return self.verb in (("push", "mode") if self.argument else ("pop", "more"))


@record
class Terminal(Checked):
    """A kind of token; with no `body` it is declared, and matched by a function or a layout.

    Where readings first differ in a token, a greater `weight` comes before length and rank.
    With no `comment_guard`, a longer comment at the same place does not remove its lexeme.
    Under classic lexing a terminal is tried only in its `mode`, and a `fragment` in none.
    """

    name: str
    body: Expression | None = None
    _: KW_ONLY
    visible: bool = True
    atomic: bool = True
    comment_guard: bool = True
    fragment: bool = False
    mode: str = ""
    commands: tuple[Command, ...] = ()
    weight: int = 0
    description: str = ""  # what error messages call it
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
    """Definitions in their order, and directives. With no `start`, the first rule is the start.

    `left_out` describes the embedded code that the grammar was written with, for a warning.
    """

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
    left_out: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def is_sound(self) -> bool:
        return self.lexing in LEXING_POLICIES and self.prefer in PREFERENCES

    @cached_property
    def rules(self) -> dict[str, Rule]:
        return {each.name: each for each in self.definitions if isinstance(each, Rule)}

    @cached_property
    def terminals(self) -> dict[str, Terminal]:
        return {each.name: each for each in self.definitions if isinstance(each, Terminal)}

    @cached_property
    def predicates(self) -> tuple[str, ...]:
        """Their texts. Only classic lexing has any."""
        if all(language.lexing != CLASSIC for language in self.languages):
            return ()
        parts = (part for each in self.definitions if each.body for part in walk(each.body))
        return tuple(dict.fromkeys(part.text for part in parts if isinstance(part, Predicate)))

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
