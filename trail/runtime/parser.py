"""The Parser: a grammar's tables, and all that can be asked of a text with them."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from trail.automata.cache import lowered
from trail.automata.core import Declared
from trail.automata.tables import Tables
from trail.errors import GrammarError
from trail.grammar.model import Grammar
from trail.limits import Limits
from trail.runtime.chart import Overworked
from trail.runtime.classic import Postlex, Texts, classic_tokens, supply_postlexed
from trail.runtime.decoding import decode
from trail.runtime.matcher import Matcher, TerminalFunction
from trail.runtime.multitrace import build
from trail.runtime.options import ENGINES, is_indenter, unknown, with_options
from trail.runtime.report import expected_terminals, parse_error
from trail.runtime.scanner import Scanner
from trail.runtime.selector import Selector
from trail.runtime.session import Session
from trail.runtime.trace import Trace
from trail.tree.node import Node
from trail.tree.store import Store

if TYPE_CHECKING:
    from trail.tree.forest import Forest

Source = str | bytes | bytearray | memoryview

_INPUT = "<input>"
_MOST_CHARACTERS = (1 << 31) - 2  # offsets are 32 bits


class Parser:
    """Safe to share between threads; pickles as its grammar and options."""

    def __init__(
        self,
        grammar: Grammar,
        *,
        start: str | None = None,
        engine: str = "auto",
        lexing: str | None = None,
        selector: Selector | None = None,
        terminals: Mapping[str, TerminalFunction] | None = None,
        layout: object = None,
        postlex: Postlex | None = None,
        limits: Limits | None = None,
    ) -> None:
        if engine not in ENGINES:
            raise GrammarError(f"engine= is one of {', '.join(ENGINES)}, not {engine!r}")
        if not isinstance(limits, Limits | None):
            raise GrammarError(f"limits= takes a trail.Limits, not {limits!r}")
        if layout is None and is_indenter(postlex):
            layout, postlex = postlex, None
        self.grammar = with_options(grammar, start, lexing, layout)
        self._engine = engine
        self._selector = selector
        self._functions = dict(terminals or {})
        self._postlex = postlex
        self._limits = limits or Limits()

        core = lowered(self.grammar, self._limits)
        matchers = [terminal.matcher for terminal in core.terminals.values()]
        declared = [matcher.name for matcher in matchers if isinstance(matcher, Declared)]
        for name in self._functions.keys() - declared:
            raise unknown("declared terminal", name, declared)
        for option, value in (
            ("selector", selector),
            ("postlex", postlex),
            *self._functions.items(),
        ):
            if not (value is None or callable(value)):
                raise GrammarError(f"{option} must be given a function, not {value!r}")
        self._tables = Tables(core, self._limits, set(self._functions), selector is not None)
        self._linear: set[int] = set()
        self._rule(None)

    def __reduce__(self) -> tuple[Any, ...]:
        remake = partial(
            Parser,
            engine=self._engine,
            selector=self._selector,
            terminals=self._functions,
            postlex=self._postlex,
            limits=self._limits,
        )
        return remake, (self.grammar,)

    def __repr__(self) -> str:
        return f"<trail.Parser of {self._tables.core.start!r}, engine {self._engine!r}>"

    def parse(
        self,
        source: Source,
        start: str | None = None,
        *,
        filename: str = _INPUT,
        encoding: str | None = None,
    ) -> Node:
        """The first reading of the source as the rule `start`."""
        session, changed = self._session(source, start, filename, encoding)
        if not session.parse(self._engine == "earley", True):
            raise parse_error(session)
        return Node(self._store(session.trace, changed, self._rule(start)))

    def parse_all(
        self,
        source: Source,
        start: str | None = None,
        *,
        filename: str = _INPUT,
        encoding: str | None = None,
    ) -> Forest:
        """Every reading of the source, over every way to make tokens of it."""
        from trail.runtime.readings import forest_of

        session, changed = self._session(source, start, filename, encoding)
        if not session.parse(True, False):
            raise parse_error(session)
        assert session.earley is not None
        rule = self._rule(start)
        try:
            return forest_of(session.earley, lambda trace: Node(self._store(trace, changed, rule)))
        except Overworked as error:
            raise session.overworked(error.args[0]) from None

    def tokenize(
        self,
        source: Source,
        start: str | None = None,
        *,
        filename: str = _INPUT,
        encoding: str | None = None,
    ) -> list[Node]:
        """The tokens of the tree; past a syntax error, those of the longest match."""
        session, changed = self._session(source, start, filename, encoding)
        if session.parse(self._engine == "earley", True):
            return list(Node(self._store(session.trace, changed, self._rule(start))).tokens())
        session.abandon()
        store, trace = self._store(session.trace, changed, None), session.trace
        is_token = store.vocabulary.tokens
        rows = [(0, 0, len(store.source))]
        rows += [
            row
            for row in zip(store.kinds, store.starts, store.ends, strict=True)
            if is_token[row[0]]
        ]
        for number, *span in classic_tokens(
            session, trace.position(), trace.depth, trace.last, False
        ):
            terminal = self._tables.labels.terminals[number]
            if terminal.visible:
                rows.append((self._tables.programs.kinds[terminal.kind, True], span[0], span[1]))
        rows[0] = (self._root_kind(self._rule(start)), *rows[0][1:])
        kinds, starts, ends = (array("i", column) for column in zip(*rows, strict=True))
        sizes = array("i", [len(rows)] + [1] * (len(rows) - 1))
        flat = Store(
            store.vocabulary, store.source, filename, kinds, starts, ends, sizes, array("i")
        )
        return list(Node(flat).tokens())

    def expected(self, prefix: Source, start: str | None = None) -> frozenset[str]:
        """The terminals that may come next, and "end of input" if the text may stop here."""
        session, _ = self._session(prefix, start, _INPUT, None, partial=True)
        scanner = session.scanner
        session.parse(self._engine == "earley", False)
        if scanner.furthest < scanner.size:
            raise parse_error(session)
        return frozenset(scanner.terminals[each].kind for each in expected_terminals(scanner))

    def check(self, tree: Node) -> None:
        """Raise a TreeError unless the grammar allows this tree."""
        from trail.runtime.checker import check_tree

        check_tree(self._tables, tree)

    def _rule(self, start: str | None) -> int:
        tables = self._tables
        if start is not None and start not in self.grammar.rules:
            raise unknown("rule", start, list(self.grammar.rules))
        rule = tables.labels.rule_ids[tables.core.start if start is None else start]
        if self._engine == "trace" and rule not in self._linear:
            from trail.automata.conflicts import require_linear

            require_linear(tables, rule, lexed=self._postlex is None)
            self._linear.add(rule)
        return rule

    def _session(
        self,
        source: Source,
        start: str | None,
        filename: str,
        encoding: str | None,
        partial: bool = False,
    ) -> tuple[Session, Texts]:
        if not isinstance(source, Source):
            raise TypeError(f"a source is a str or bytes, not {type(source).__name__}")
        if len(source) > min(self._limits.input_size, _MOST_CHARACTERS):
            raise self._limits.exceeded("input_size", f"{filename} is {len(source):,} long")
        if not isinstance(source, str):
            cookie = self.grammar.encoding_cookie
            source = decode(bytes(source), filename=filename, encoding=encoding, cookie=cookie)
        matcher = Matcher(self._tables, self._functions, str(source), filename)
        session = Session(Scanner(matcher, self._selector, partial))
        changed: Texts = {}
        if self._postlex is None:
            last = session.first_line()
        else:
            last, changed = supply_postlexed(session, self._postlex)
        session.begin(self._rule(start), last)
        return session, changed

    def _root_kind(self, rule: int) -> int:
        return self._tables.programs.kinds[self._tables.labels.name(rule), False]

    def _store(self, trace: Trace, changed: Texts, rule: int | None) -> Store:
        labels = self._tables.labels
        shown = rule is not None and labels.rules[rule].visible
        store = build(trace, self._root_kind(rule or labels.placeholder), not shown)
        names = store.vocabulary.names
        for index in range(len(store.kinds)) if changed else ():
            key = names[store.kinds[index]], store.starts[index], store.ends[index]
            if key in changed:
                store.texts[index] = changed[key]
        return store
