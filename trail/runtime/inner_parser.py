"""The Parser as patterns, streams and comments see it: it imports them, and not they it."""

from __future__ import annotations

from typing import Any, Protocol

from trail.grammar.model import Grammar
from trail.runtime.entrance import Entrance
from trail.runtime.habits import Habits
from trail.runtime.options import Options
from trail.runtime.slips import Spellings
from trail.tables.tables import Tables
from trail.tree.node import Node


class InnerParser(Protocol):
    grammar: Grammar
    _options: Options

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

    def _entrance(self, start: str | None) -> Entrance: ...
