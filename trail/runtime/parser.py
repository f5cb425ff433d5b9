"""The Parser: a grammar's tables, and all that can be asked of a text with them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import IO, TYPE_CHECKING, Any

from trail.errors import GrammarError, ParseError
from trail.grammar.guests import guests
from trail.grammar.model import CLASSIC, Grammar
from trail.grammar.record import replace
from trail.limits import Limits
from trail.lowering.core import Declared, predicate_key
from trail.runtime.earley.chart import Overworked
from trail.runtime.earley.subparse import Mismatch
from trail.runtime.embedded_code import bound_predicates, warn_of_code
from trail.runtime.entrance import Entrance, plain_error
from trail.runtime.guest_lexers import GuestLexer
from trail.runtime.ignored import GapLexer, Maker, hiding_nothing
from trail.runtime.lexer.matcher import TerminalFunction
from trail.runtime.lexer.predicates import PredicateFunction
from trail.runtime.options import (
    ENGINES,
    Options,
    Postlex,
    is_indenter,
    layout_or_postlex,
    unknown,
    with_options,
)
from trail.runtime.selector import Selector
from trail.runtime.session import Session
from trail.runtime.slips import Spellings, warn_of_slips
from trail.support.decoding import Source
from trail.support.memo import cached_property
from trail.tables.caching import TableCache, tables_of
from trail.tables.nfa.labels import END
from trail.tables.tables import Tables
from trail.tree.node import Node

if TYPE_CHECKING:
    from os import PathLike

    from trail.runtime.errors.recovery import Recovery
    from trail.runtime.habits import Habits
    from trail.runtime.search.pattern import Pattern
    from trail.tree.forest import Forest

_INPUT = "<input>"


class Parser:
    """The parser of a `grammar`, which it keeps under that name.

    `trail.compile` makes one from text, and `trail.load` from a file. A parser is safe to share
    between threads, and pickles if its options do.

    start: the rule to start from, if not the grammar's own.
    engine: "auto"; "trace" refuses a grammar that could need the slower Earley fallback, and
        "earley" always uses that.
    lexing: which tokens to keep where several match, in place of `%lexing`: "all", "each",
        "ranked", "longest" or "classic".
    prefer: which of several readings comes first, in place of `%prefer`: "spans" or "written".
    selector: `f(chosen, found)` picks among sets of `Token`s, in place of policy and priorities.
    terminals: `{"T": f}` for `%declare T`; `f(text, position)` gives the token's end, several
        ends, or None.
    predicates: `{"text": f}` for each of ANTLR's `{text}?`, which fails where `f` gives false.
    layout: True, a `Layout` or a Lark `Indenter`, to make indentation count as in Python.
    postlex: a function from `Token`s to `Token`s, between a longest-match lexer and the parser.
    limits: a `Limits`, to change how large the grammar and the texts may be.

    A wrong grammar or option is a GrammarError, and a grammar that is too large a LimitError. What
    is surely a slip gets a GrammarWarning.

    >>> grammar = trail.notations.read_grammar("sum: N ('+' N)*\\nN: A_DIGIT+")
    >>> trail.Parser(grammar, engine="trace").parse("1+20")
    <Node sum 0:4 '1+20'>
    """

    def __init__(
        self,
        grammar: Grammar,
        *,
        start: str | None = None,
        engine: str = "auto",
        lexing: str | None = None,
        prefer: str | None = None,
        selector: Selector | None = None,
        terminals: Mapping[str, TerminalFunction] | None = None,
        predicates: Mapping[str, PredicateFunction] | None = None,
        layout: object = None,
        postlex: Postlex | None = None,
        limits: Limits | None = None,
    ) -> None:
        if engine not in ENGINES:
            raise GrammarError(f"engine= is one of {', '.join(ENGINES)}, not {engine!r}")
        if not isinstance(limits, Limits | None):
            raise GrammarError(f"limits= takes a trail.Limits, not {limits!r}")
        layout, postlex = layout_or_postlex(layout, postlex)
        self.grammar = with_options(grammar, start, lexing, prefer, layout)
        functions, limits = dict(terminals or {}), limits or Limits()
        predicates = bound_predicates(self.grammar, predicates)
        if self.grammar.lexing == CLASSIC and (selector or terminals):
            raise GrammarError("classic lexing takes no selector= or terminals=; use postlex=")
        lexers = [GuestLexer(self.grammar, each, limits) for each in guests(self.grammar)]
        self._options = Options(engine, selector, functions, predicates, postlex, limits, lexers)
        self._table_cache = self._build(self.grammar)
        matchers = [terminal.matcher for terminal in self._tables.core.terminals.values()]
        declared = [matcher.name for matcher in matchers if isinstance(matcher, Declared)]
        for name in functions.keys() - declared:
            raise unknown("declared terminal", name, declared)
        for option, value in (
            ("selector", selector),
            ("postlex", None if is_indenter(postlex) else postlex),
            *functions.items(),
        ):
            if not (value is None or callable(value)):
                raise GrammarError(f"{option} must be given a function, not {value!r}")
        self._entrances: dict[str | None, Entrance] = {}
        self._main_entrance = self._entrance(None)
        warn_of_code(self.grammar, predicates)
        warn_of_slips(self._tables.slips)

    def __reduce__(self) -> tuple[Any, ...]:
        options = self._options
        remake = partial(
            Parser,
            engine=options.engine,
            selector=options.selector,
            terminals=options.functions,
            predicates=options.predicates,
            postlex=options.postlex,
            limits=options.limits,
        )
        return remake, (self.grammar,)

    def __repr__(self) -> str:
        return f"<trail.Parser of {self._tables.core.start!r}, engine {self._options.engine!r}>"

    def parse(
        self,
        source: Source,
        start: str | None = None,
        *,
        filename: str = _INPUT,
        encoding: str | None = None,
        recover: bool = False,
    ) -> Node:
        """The tree of the `source`, read as the rule `start` or else as the grammar's start rule.

        If there are several readings, it is the first. Bytes are decoded by `encoding`, or else by
        their byte-order mark or as UTF-8. `filename` is the name for error messages.

        A syntax error is a ParseError. With `recover`, parsing goes on instead: the tree has the
        whole text, and its `errors` say what was wrong. An unknown rule is a GrammarError, and a
        text that takes too much a LimitError.

        >>> trail.load("json").parse("[1, 2]")
        <Node array 0:6 '[1, 2]'>
        >>> tree = trail.load("json").parse("[1 2]", recover=True)
        >>> tree.to_list()
        ['array', ["'['", '['], ['NUMBER', '1'], ["','", ''], ['NUMBER', '2'], ["']'", ']']]
        """
        entrance = self._main_entrance if start is None else self._entrance(start)
        session = entrance.session(source, filename, encoding)
        tree = entrance.tree(session, recover)
        if tree is None:
            if not recover:
                raise self._error(session)
            tree = self._recovery(session).tree()
        tree.store.maker = Maker(self, start)
        return tree

    def parse_all(
        self,
        source: Source,
        start: str | None = None,
        *,
        filename: str = _INPUT,
        encoding: str | None = None,
    ) -> Forest:
        """A `Forest` with every reading of the `source`, over every way to make tokens of it.

        `start`, `filename`, `encoding` and the errors are those of `parse`.

        >>> trail.compile("e: e '-' e | A_DIGIT").parse_all("1-2-3").count()
        2
        """
        from trail.runtime.earley.readings import forest_of

        session = self._entrance(start).session(source, filename, encoding)
        if not session.parse(True, False):
            raise self._recovery(session).error()
        assert session.earley is not None
        try:
            return forest_of(session.earley, lambda each: self._own(session.tree(each), start))
        except Overworked as error:
            raise session.overworked(error.args[0]) from None

    def tokenize(
        self,
        source: Source,
        start: str | None = None,
        *,
        filename: str = _INPUT,
        encoding: str | None = None,
        recover: bool = False,
        ignored: bool = False,
    ) -> list[Node]:
        """The tokens of the tree; past a syntax error, those of the longest match.

        Text that is no token is a ParseError. With `recover` it is a token of the kind "<error>",
        and after each syntax error the tokens are the parser's own again.

        With `ignored` there are also the tokens that the grammar ignores or hides, so that together
        they cover the `source` exactly. `start`, `filename` and `encoding` are as for `parse`.

        >>> [token.kind for token in trail.load("json").tokenize("[1 $]", recover=True)]
        ["'['", 'NUMBER', '<error>', "']'"]
        >>> [token.text for token in trail.load("json").tokenize("[1, 2]", ignored=True)]
        ['[', '1', ',', ' ', '2', ']']
        """
        entrance = self._entrance(start)
        if ignored:
            text = entrance.text(source, filename, encoding)
            tokens = self._revealing(text).tokenize(text, start, filename=filename, recover=recover)
            return GapLexer(self, text, filename).around(tokens)
        session = entrance.session(source, filename, encoding)
        if (tree := entrance.tree(session, True)) is not None:
            return list(self._own(tree, start).tokens())
        if recover:
            return list(self._recovery(session).tokens().tokens())
        from trail.runtime.errors.tokens import tokens_past_error

        try:
            return tokens_past_error(session)
        except Mismatch:
            raise plain_error(session) from None

    def stream(
        self,
        source: str | PathLike[str] | IO[Any],
        rule: str,
        *,
        filename: str | None = None,
        encoding: str | None = None,
        recover: bool = False,
    ) -> Iterator[Node]:
        """One phrase of the rule after another, from a path, an open file or a pipe.

        Each comes as soon as it has been read, with its lines and offsets in the whole input, and
        only a little of that input is held at a time. A syntax error is a ParseError, raised after
        the records before it; with `recover` it is in that record's `errors` instead. A record that
        is longer than the limit `record_size` is a LimitError. The `source` is decoded by
        `encoding`, and errors call it `filename`, or else by its own name.

        >>> import io
        >>> records = trail.load("json").stream(io.StringIO('{"a": 1}\\n[2]\\n'), "value")
        >>> [(record.line, record.kind) for record in records]
        [(1, 'object'), (2, 'array')]
        """
        from trail.runtime.stream.opening import stream

        return stream(self, source, rule, filename, encoding, recover)

    def pattern(
        self,
        text: str,
        start: str | None = None,
        *,
        kinds: Mapping[str, str | Iterable[str]] | None = None,
    ) -> Pattern:
        """A `Pattern` to find and replace: some of the language itself, with holes in it.

        `$x` stands for any one node and `$$$x` for a run of them; `$_` and `$$$` bind no name, and
        `$$` is a dollar sign. `start` is the rule to read the text as, if not any. `kinds` limits
        holes to some kinds of node. Text that is a phrase of no rule is a ParseError, and an
        unknown rule, hole or kind is a GrammarError.

        >>> parser = trail.load("calc")
        >>> pattern = parser.pattern("$x * $x", kinds={"x": "NAME"})
        >>> [match["x"].text for match in pattern.find_all(parser.parse("a*a + a*b + 2*2"))]
        ['a']
        """
        from trail.runtime.search.pattern import Pattern

        return Pattern(self, text, start, kinds)

    def expected(self, prefix: Source, start: str | None = None) -> frozenset[str]:
        """The kinds of the terminals that may come after the `prefix`, in a phrase of the rule
        `start`.

        "end of input" is among them if the text may stop here. A prefix that already has a syntax
        error is a ParseError.

        >>> sorted(trail.load("json").expected("[1 "))
        ["','", "']'"]
        """
        entrance = self._entrance(start)
        session = entrance.session(prefix, _INPUT, partial=True)
        scanner = session.scanner
        session.parse(entrance.only_earley, False)
        if scanner.furthest < scanner.size:
            raise plain_error(session)
        expected = scanner.lexicon.real(scanner.furthest_expected)
        end = session.tables.end_token  # a classic lexer's EOF
        return frozenset(scanner.terminals[END if each == end else each].kind for each in expected)

    def check(self, tree: Node) -> None:
        """Raise a TreeError unless the grammar allows this `tree`, which may be another parser's.

        >>> tree = trail.compile("s: 'a'+").parse("aa")
        >>> trail.compile("s: 'a' 'a'").check(tree)
        >>> trail.compile("s: 'a'").check(tree)
        Traceback (most recent call last):
        trail.errors.TreeError: ...
        """
        from trail.runtime.checker import check_tree

        check_tree(self._tables, tree)

    @property
    def _tables(self) -> Tables:
        return self._table_cache.tables

    def _error(self, session: Session) -> ParseError:
        from trail.runtime.errors.recovery import deferred_error

        options = self._options
        if options.selector or options.postlex or options.functions or options.predicates:
            return self._recovery(session).error()  # the user's functions run only within a parse
        return deferred_error(session, bool(session.tables.classic_dfa))

    def _recovery(self, session: Session) -> Recovery:
        from trail.runtime.errors.recovery import Recovery

        return Recovery(session, bool(self._options.postlex or session.tables.classic_dfa))

    @cached_property
    def _habits(self) -> Habits:
        from trail.runtime.habits import Habits

        return Habits(self._tables)

    @cached_property
    def _spellings(self) -> Spellings:
        return Spellings(self.grammar, self._tables)

    @cached_property
    def _hiding_nothing(self) -> Parser:
        return self._variant(hiding_nothing(self.grammar))

    @cached_property
    def _streams(self) -> dict[str, Parser]:
        return {}

    def _revealing(self, text: str) -> Parser:
        """A parser whose tree of this text has every token."""
        hides = any(sign in text for sign in self._habits.signs_of_hiding)
        return self._hiding_nothing if hides else self

    def _variant(self, grammar: Grammar, **changes: Any) -> Parser:
        """One with these `Options` changed. Whatever they call for a warning of has had it."""
        variant = Parser.__new__(Parser)
        own = {name: value for name, value in vars(self).items() if not hasattr(Parser, name)}
        vars(variant).update(own, grammar=grammar, _entrances={})
        variant._options = self._options._replace(**changes)
        variant._table_cache = variant._build(grammar)
        variant._main_entrance = variant._entrance(None)
        return variant

    def _own(self, tree: Node, start: str | None) -> Node:
        tree.store.maker = Maker(self, start)
        return tree

    def _build(self, grammar: Grammar) -> TableCache:
        options = self._options
        functions = {*options.functions, *map(predicate_key, options.predicates)}
        functions.update(*(guest.terminals for guest in options.guests))
        own_selector = options.selector is not None
        return TableCache(tables_of(grammar, options.limits, functions, own_selector))

    def _entrance(self, start: str | None) -> Entrance:
        if not (start is None or isinstance(start, str)):
            raise GrammarError(f"start= takes the name of a rule, not {start!r}")
        return self._entrances.get(start) or self._entrances.setdefault(start, self._open(start))

    def _open(self, start: str | None) -> Entrance:
        table_cache, rules, first = self._table_cache, self.grammar.rules, self._tables.core.start
        name = first if start is None else start
        if name not in rules:
            raise unknown("rule", name, list(rules))
        if rules[name].language != rules[first].language:
            # The ignored text at the end of the input is that of the start rule's language.
            table_cache = self._build(replace(self.grammar, start=name))
        tables, options = table_cache.tables, self._options
        rule = tables.labels.rule_ids[name]
        if options.engine == "trace":
            from trail.tables.analysis.conflicts import require_linear

            require_linear(tables.blank(), rule, lexed=not (options.postlex or tables.core.lexer))
        return Entrance(table_cache, rule, options, self.grammar.encoding_cookie)
