"""The class that stands in for Lark's. It inherits only what neither reads nor parses: the two
ways to open a file, `get_terminal` and `repr`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import cached_property, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NoReturn

from lark import Token, logger
from lark.common import LexerConf
from lark.exceptions import ConfigurationError, UnexpectedInput
from lark.lark import Lark as LarkItself
from lark.lexer import LexerState

from trail.lark.bnf.cached_grammar import plain_grammar
from trail.lark.bnf.plain import PlainGrammar, Settings
from trail.lark.bnf.sources import Sources
from trail.lark.configuring import checked_options, is_dynamic, settings_of
from trail.lark.describing import rule_definitions, terminal_definitions
from trail.lark.lexing import Contexts, Lexer, lines_of
from trail.lark.shaping import Shapes
from trail.support.packing import no_collection

if TYPE_CHECKING:
    from trail.lark.lalr.interactive import InteractiveParser


class SourceGrammar:
    """A parser's `grammar`: it can be given to another parser, or compiled for other starts."""

    def __init__(self, text: str, path: Any, options: Any) -> None:
        self.text = text
        self.path = path
        self.options = options

    def plain(self, settings: Settings) -> PlainGrammar:
        sources = Sources(self.path, self.options.import_paths)
        return plain_grammar(self.text, settings, sources, self.options.edit_terminals)

    def compile(self, start: Collection[str], terminals_to_keep: Collection[str]) -> Any:
        """The terminals, the rules and the names of the ignored terminals, in Lark's classes."""
        needed = None if terminals_to_keep == "*" else tuple(sorted(terminals_to_keep))
        starts = (start,) if isinstance(start, str) else tuple(start)
        plain = self.plain(
            settings_of(self.options)._replace(starts=starts, needed=needed, lalr=False)
        )
        ignored = list(map(plain.name, plain.ignored))
        return terminal_definitions(plain), rule_definitions(plain), ignored


class Lark(LarkItself):
    """`lark.Lark`, parsed by Trail: the same arguments, trees and exceptions.

    `grammar` is a text or an open file. One of the `options` that Trail cannot honour is a
    `lark.exceptions.ConfigurationError` that names it, and a wrong grammar a `lark.GrammarError`.

    >>> from trail.lark import Lark
    >>> parser = Lark('start: WORD ("," WORD)*\\n%import common.WORD', parser="lalr")
    >>> parser.parse("salt,pepper").children
    [Token('WORD', 'salt'), Token('WORD', 'pepper')]
    """

    def __init__(self, grammar: Any, **options: Any) -> None:
        self._given = options
        self.options = chosen = checked_options(options)
        self.source_path = chosen.source_path or getattr(grammar, "name", "<string>")
        if isinstance(grammar, SourceGrammar):
            self.source_path, grammar = grammar.path, grammar.text
        text = grammar.read() if hasattr(grammar, "read") else grammar
        if not isinstance(text, str):
            message = f"trail.lark.Lark takes a grammar's text or file, not a {type(text).__name__}"
            raise ConfigurationError(message)
        self.source_grammar = text
        source = SourceGrammar(text, self.source_path, chosen)
        self.grammar = source  # type: ignore[assignment]
        self._plain = plain = source.plain(settings_of(chosen))
        for terminal, production in plain.conflicts if chosen.debug else ():
            message = "Shift/Reduce conflict for terminal %s: (resolving as shift)"
            logger.warning(message, plain.name(terminal))
            logger.warning(" * %s", plain.describe(plain.productions[production]))

        self.terminals = terminal_definitions(plain)
        self.ignore_tokens = list(map(plain.name, plain.ignored))
        self._terminals_dict = {each.name: each for each in self.terminals}
        module, flags = import_module("regex" if chosen.regex else "re"), chosen.g_regex_flags
        callbacks = chosen.lexer_callbacks or {}
        self.lexer_conf = LexerConf(
            self.terminals, module, self.ignore_tokens, chosen.postlex, callbacks, flags
        )
        self._contexts = Contexts(plain, module, flags, callbacks, self._terminals_dict)
        self._own_lexer = chosen.lexer(self.lexer_conf) if isinstance(chosen.lexer, type) else None
        if chosen.parser == "lalr":
            from trail.lark.lalr.lalr_driver import LalrDriver

            self._lalr = LalrDriver(plain, chosen, self._contexts, Shapes(plain, chosen))
        elif chosen.parser == "earley":
            from trail.lark.earley.earley_driver import EarleyDriver

            self._earley = EarleyDriver(plain, chosen, self._contexts, Shapes(plain, chosen))

    def __reduce__(self) -> tuple[Any, ...]:
        options = self._given | {"source_path": self.source_path}
        return partial(type(self), **options), (self.source_grammar,)

    def __getattr__(self, name: str) -> Any:
        internal = name in ("parser", "lexer")
        why = ": Lark's own parsers and lexers are not behind it" if internal else ""
        raise AttributeError(f"trail.lark.Lark has no attribute {name!r}{why}")

    @cached_property
    def rules(self) -> Any:  # type: ignore[override]
        """The grammar's productions, as Lark's `Rule` objects.

        >>> len(trail.lark.Lark('start: "a" | "b"').rules)
        2
        """
        return rule_definitions(self._plain)

    def parse(
        self,
        text: Any,
        start: str | None = None,
        on_error: Callable[[UnexpectedInput], bool] | None = None,
    ) -> Any:
        """The tree of the text, or what the transformer makes of it; else `UnexpectedInput`.

        With LALR, parsing goes on after each error for which `on_error` returns true.

        `start` picks one of several start rules.

        >>> trail.lark.Lark("start: INT\\n%import common.INT").parse("12").children
        [Token('INT', '12')]
        """
        if on_error and self._own_lexer is not None:  # it could not be moved past a bad character
            raise NotImplementedError("on_error= is not supported with a custom lexer")
        if self.options.transformer or on_error:  # these may leave any amount of garbage
            return self._parse(text, start, on_error)
        with no_collection():
            return self._parse(text, start, on_error)

    def _parse(self, text: Any, start: str | None, on_error: Any) -> Any:
        if self.options.parser == "lalr":
            parser = self.parse_interactive(text, start)
            return parser.resume_parse() if on_error is None else parser.parse_past_errors(on_error)
        if on_error is not None:
            raise NotImplementedError("on_error= needs parser='lalr'")
        if self.options.parser is None:
            raise ConfigurationError("with parser=None there is only lex()")
        if is_dynamic(self.options):
            return self._earley.parse(self._lexer(_whole(text)), self._start(start), None)
        lexer = self._lexer(text)
        return self._earley.parse(lexer, self._start(start), self._source(text)(lexer))

    def parse_interactive(  # type: ignore[override]
        self, text: Any = None, start: str | None = None
    ) -> InteractiveParser:
        """A parse of the `text` as the rule `start`, to be driven token by token.

        Without `parser="lalr"` it is a ConfigurationError.

        >>> trail.lark.Lark('start: "a" "b"', parser="lalr").parse_interactive("ab").accepts()
        {'A'}
        """
        if self.options.parser != "lalr":
            raise ConfigurationError("parse_interactive() needs parser='lalr'")
        lexer = self._lexer("" if text is None else text)
        direct = self._own_lexer is None and self.options.postlex is None and text is not None
        return self._lalr.begin(lexer, self._start(start), None if direct else self._source(text))

    def lex(self, text: Any, dont_ignore: bool = False) -> Iterator[Token]:
        """The tokens of the basic lexer, after any postlex; with `dont_ignore`, all of them.

        Some of the `text` that is no token is an `UnexpectedCharacters`.

        >>> [token.value for token in trail.lark.Lark('start: "a" "b"', parser="lalr").lex("ba")]
        ['b', 'a']
        """
        lexer = Lexer(self._contexts, *_span(text))
        lexer.skips_ignored = not dont_ignore
        postlex = self.options.postlex
        return postlex.process(lexer.tokens()) if postlex else lexer.tokens()

    def save(self, f: Any, exclude_options: Collection[str] = ()) -> NoReturn:
        """Raises NotImplementedError, whatever `f` and `exclude_options` are. Pickle the parser:

        >>> import pickle
        >>> stored = pickle.dumps(trail.lark.Lark('start: "a"', parser="lalr"))
        """
        raise NotImplementedError("trail.lark.Lark does not support save(): pickle the parser")

    @classmethod
    def load(cls, f: Any) -> NoReturn:
        """Raises NotImplementedError, whatever the file `f` holds. Unpickle a parser instead:

        >>> import pickle
        >>> stored = pickle.dumps(trail.lark.Lark("start: /a/", parser="lalr"))
        >>> pickle.loads(stored).parse("a").children == ["a"]
        True
        """
        raise NotImplementedError("trail.lark.Lark does not support load(): pickle the parser")

    def _start(self, start: str | None) -> str:
        starts = self.options.start
        if start is None and len(starts) > 1:
            raise ConfigurationError(f"parse() needs start=, one of {starts}")
        if start is not None and start not in starts:
            raise ConfigurationError(f"Unknown start rule {start}. Must be one of {starts}")
        return starts[0] if start is None else start

    def _lexer(self, text: Any) -> Lexer:
        return Lexer(self._contexts, *_span(text if self._own_lexer is None else ""))

    def _source(self, text: Any) -> Callable[[Any], Iterator[Token]]:
        """Gives the rest of the parser's tokens, from a Lexer or the state of an LALR parse."""
        own, postlex = self._own_lexer, self.options.postlex
        own_state = None if own is None or text is None else LexerState(_as_slice(text))

        def tokens(reader: Any) -> Iterator[Token]:
            if text is None:
                raise TypeError("there is no text to lex")
            if own is None:
                stream = reader.tokens()
            elif getattr(own, "__future_interface__", 0):
                stream = own.lex(own_state, reader)
            else:
                stream = own.lex(_whole(text))
            return postlex.process(stream) if postlex else stream

        return tokens


def _whole(text: Any) -> Any:
    """For the lexers that cannot read a part of a `lark.TextSlice`."""
    if not hasattr(text, "is_complete_text"):
        return text
    if not text.is_complete_text():
        raise TypeError("this lexer cannot read a slice of a text")
    return text.text


def _span(text: Any) -> tuple[str, int, Any]:
    """A str or a `lark.TextSlice` as the text up to its end, its start, and its lines."""
    whole, start = (text.text[: text.end], text.start) if hasattr(text, "end") else (text, 0)
    if not isinstance(whole, str):
        raise TypeError(f"trail.lark.Lark parses a str, not {type(whole).__name__}")
    whole = str.__str__(whole)  # it may be of a subclass, such as Token
    return whole, start, lines_of(whole)


def _as_slice(text: Any) -> Any:
    """Lark's lexers take a slice, in the versions that have them."""
    text_slice = getattr(import_module("lark.utils"), "TextSlice", None)
    return text_slice.cast_from(text) if text_slice and isinstance(text, str) else text
