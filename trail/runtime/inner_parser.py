"""The Parser as patterns, streams and comments see it: it imports them, and not they it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Protocol

from trail.grammar.model import Grammar
from trail.limits import Limits
from trail.runtime.classic import Postlex
from trail.runtime.habits import Habits
from trail.runtime.lexer.matcher import TerminalFunction
from trail.runtime.lexer.predicates import PredicateFunction
from trail.runtime.session import Session
from trail.runtime.slips import Spellings
from trail.tables.caching import TableCache
from trail.tables.tables import Tables
from trail.tree.node import Node


class InnerParser(Protocol):
    grammar: Grammar
    _limits: Limits
    _postlex: Postlex | None

    @property
    def _predicates(self) -> Mapping[str, PredicateFunction]: ...

    @property
    def _tables(self) -> Tables: ...

    @property
    def _habits(self) -> Habits: ...

    @property
    def _spellings(self) -> Spellings: ...

    @property
    def _streams(self) -> dict[str, Any]: ...

    def parse(
        self, source: str, start: str | None = ..., *, filename: str, recover: bool = ...
    ) -> Node: ...

    def expected(self, prefix: str, start: str | None) -> frozenset[str]: ...

    def _revealing(self, text: str) -> InnerParser: ...

    def _variant(self, grammar: Grammar, **changes: Any) -> InnerParser: ...

    def _entrance(self, start: str | None) -> tuple[TableCache, int]: ...

    def _functions_for(self, text: str) -> dict[str, TerminalFunction]: ...

    def _session(self, source: str, start: None, filename: str, encoding: None) -> Session: ...
