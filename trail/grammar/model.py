"""A grammar as immutable data: definitions and directives. Knows nothing of tables or text."""

from __future__ import annotations

from trail.errors import Place
from trail.grammar.expressions import Expression, Literal, Pattern, Predicate, Ref, walk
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

    `name` and `body` are the two sides of its definition, and `description` is what error messages
    call it. `language` names the embedded language that it belongs to, and `place` is for messages.

    >>> from trail.grammar import Grammar, Literal, Rule
    >>> trail.Parser(Grammar([Rule("greeting", Literal("hello"))])).parse("hello").kind
    'greeting'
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
        """Whether the argument is of the sort that the verb takes.

        >>> trail.grammar.Command("push").is_sound()
        False
        """
        if isinstance(self.argument, Ref):
            return self.verb == "type"
        return self.verb in (("push", "mode") if self.argument else ("pop", "more"))


@record
class Terminal(Checked):
    """A kind of token; with no `body` it is declared, and matched by a function or a layout.

    Where readings first differ in a token, a greater `weight` comes before length and rank.
    With no `comment_guard`, a longer comment at the same place does not remove its lexeme.
    Under classic lexing a terminal is tried only in its `mode`, and a `fragment` in none.

    Its tokens have the kind `name`. They are left out of the tree unless it is `visible`, and keep
    their children unless it is `atomic`. `commands` are a classic lexer's. `description`,
    `language` and `place` are as for a `Rule`.

    >>> from trail.grammar import Grammar, Pattern, Ref, Rule, Terminal
    >>> grammar = Grammar([Rule("s", Ref("WORD")), Terminal("WORD", Pattern("[a-z]+"))])
    >>> trail.Parser(grammar).parse("hello")[0]
    <Node WORD 0:5 'hello'>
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
    """`%priority lower < higher`, or `<.` when a `longest` match comes first.

    Both sides are tuples of terminals, in the embedded `language` if one is named.

    >>> from trail.grammar import Literal, Priority, Ref
    >>> written = trail.notations.read_grammar("%priority NAME <. 'if'")
    >>> written.priorities == (Priority([Ref("NAME")], [Literal("if")], longest=True),)
    True
    """

    lower: tuple[Symbol, ...]
    higher: tuple[Symbol, ...]
    longest: bool = False
    language: str = ""


@record
class Reserved(Checked):
    """`%reserved terminal: words`: the `terminal` never matches one of the `words`. A Pattern
    among them stands for every text that it matches.

    >>> from trail.grammar import Literal, Ref, Reserved
    >>> written = trail.notations.read_grammar("%reserved NAME: 'if'")
    >>> written.reserved == (Reserved(Ref("NAME"), [Literal("if")]),)
    True
    """

    terminal: Ref
    words: tuple[Literal | Pattern, ...]


@record
class Precedence(Checked):
    """One level of operators; `associativity` is "left", "right" or "nonassoc".

    `symbols` are the operators, in the embedded `language` if one is named.

    >>> from trail.grammar import Literal, Precedence
    >>> written = trail.notations.read_grammar("%left '+'")
    >>> written.precedence == (Precedence("left", [Literal("+")]),)
    True
    """

    associativity: str
    symbols: tuple[Symbol, ...]
    language: str = ""

    def is_sound(self) -> bool:
        """Whether the associativity is one that Trail knows.

        >>> trail.grammar.Precedence("middle", []).is_sound()
        False
        """
        return self.associativity in ("left", "right", "nonassoc")


@record
class Layout(Checked):
    """The offside rule, for `layout=`: indentation opens and closes blocks, as in Python.

    `newline`, `indent`, `dedent` and `end` name the terminals that it supplies; with no `end` there
    is no end marker. Line breaks are ignored between the brackets `opening` and `closing`, each of
    which is a literal's text or a terminal's name. A tab goes to the next multiple of `tab_size`.
    A field of the wrong type is a GrammarError.

    >>> layout = trail.Layout(newline="NL", end=None)
    >>> parser = trail.compile("entry: A_CHAR NL [INDENT entry+ DEDENT]", layout=layout)
    >>> [child.kind for child in parser.parse("a\\n  b\\n")]
    ['A_CHAR', 'NL', 'INDENT', 'entry', 'DEDENT']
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
    """The lexical habits of an imported grammar, kept by the definitions that carry its `name`.

    `ignore`, `tight`, `lexing` and `keyword_guard` are the directives of those names.

    >>> grammar = trail.notations.read_grammar("s: value\\n%import 'json' (value)")
    >>> [(language.name, language.lexing) for language in grammar.embedded]
    [('json', 'each')]
    """

    name: str
    _: KW_ONLY
    ignore: tuple[Expression, ...] = ()
    tight: tuple[Symbol, ...] = ()
    lexing: str = "each"
    keyword_guard: bool = True

    def is_sound(self) -> bool:
        """Whether the lexing policy is one that Trail knows.

        >>> trail.grammar.Language("guest", lexing="shortest").is_sound()
        False
        """
        return self.lexing in LEXING_POLICIES


@record
class Grammar(Checked):
    """A grammar as immutable data: its `definitions`, in order, and its directives.

    With no `start`, the first rule is the start. `ignore`, `tight`, `lexing`, `keyword_guard`,
    `reserved`, `layout` and `prefer` are the directives of those names. `priorities` holds each
    `%priority`, `precedence` the levels from the loosest, `encoding_cookie` is `%encoding cookie`,
    and `embedded` has the languages that were imported. `left_out` describes the code that the
    grammar was written with, for a warning.

    A field of the wrong type is a GrammarError. All else is checked when a `Parser` is made of it.

    >>> from dataclasses import replace
    >>> grammar = trail.load("json").grammar
    >>> trail.Parser(replace(grammar, start="array")).parse("[1]").kind
    'array'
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
        """Whether `lexing` and `prefer` have values that Trail knows.

        >>> trail.Grammar([], lexing="shortest").is_sound()
        False
        """
        return self.lexing in LEXING_POLICIES and self.prefer in PREFERENCES

    @cached_property
    def rules(self) -> dict[str, Rule]:
        """The rules by name, in order.

        >>> list(trail.compile("s: item+\\nitem: WORD\\nWORD: A_CHAR+").grammar.rules)
        ['s', 'item']
        """
        return {each.name: each for each in self.definitions if isinstance(each, Rule)}

    @cached_property
    def terminals(self) -> dict[str, Terminal]:
        """The named terminals by name, in order.

        >>> list(trail.compile("s: WORD '!'\\nWORD: A_CHAR+").grammar.terminals)
        ['WORD']
        """
        return {each.name: each for each in self.definitions if isinstance(each, Terminal)}

    @cached_property
    def predicates(self) -> tuple[str, ...]:
        """The texts of ANTLR's predicates, for `predicates=`. Only classic lexing has any.

        >>> trail.notations.read_grammar("grammar G; s: {isType()}? 'x';", "antlr").predicates
        ('isType()',)
        """
        if all(language.lexing != CLASSIC for language in self.languages):
            return ()
        parts = (part for each in self.definitions if each.body for part in walk(each.body))
        return tuple(dict.fromkeys(part.text for part in parts if isinstance(part, Predicate)))

    @property
    def languages(self) -> tuple[Language, ...]:
        """The grammar's own language, named "", and then the embedded ones.

        >>> grammar = trail.notations.read_grammar("s: value\\n%import 'json' (value)")
        >>> [language.name for language in grammar.languages]
        ['', 'json']
        """
        own = Language(
            "",
            ignore=self.ignore,
            tight=self.tight,
            lexing=self.lexing,
            keyword_guard=self.keyword_guard,
        )
        return (own, *self.embedded)

    def to_json(self) -> str:
        """A versioned JSON document that holds all but the places.

        >>> import json
        >>> json.loads(trail.load("json").grammar.to_json())["version"]
        1
        """
        from trail.grammar.json_form import write_json

        return write_json(self)

    @staticmethod
    def from_json(document: str) -> Grammar:
        """The grammar in a `document` that `to_json` wrote; anything else is a GrammarError.

        >>> grammar = trail.load("json").grammar
        >>> trail.Grammar.from_json(grammar.to_json()) == grammar
        True
        """
        from trail.grammar.json_form import read_json

        return read_json(document, Grammar)
