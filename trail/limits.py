"""The budgets that turn a runaway grammar or input into a quick, clear refusal."""

from __future__ import annotations

from typing import NamedTuple

from trail.errors import LimitError, Place


class Limits(NamedTuple):
    """Pass a changed copy as `limits=`. docs/limits.md explains each."""

    input_size: int = 500_000_000
    grammar_size: int = 5_000_000
    grammar_nesting: int = 100
    repeat_count: int = 10_000
    automaton_size: int = 500_000
    fallback_work: int = 50_000_000
    fallback_memory: int = 1_000_000_000
    pattern_seconds: float = 5.0
    record_size: int = 2_000_000

    def exceeded(
        self, limit: str, cause: str, place: Place | None = None, joint: str = ": "
    ) -> LimitError:
        """The error to raise when `cause` has passed the limit of that name."""
        message = (
            f"{cause}{joint}over the limit {limit}={getattr(self, limit):,}; "
            f"raise it with limits=trail.Limits({limit}=...) or --limit {limit}=..."
        )
        return LimitError(message, place, limit)
