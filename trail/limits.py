"""The budgets that turn a runaway grammar or input into a quick, clear refusal."""

from __future__ import annotations

from typing import NamedTuple

from trail.errors import LimitError, Place


class Limits(NamedTuple):
    """The budgets of a parser. To pass one is a LimitError; give a changed copy as `limits=`.

    input_size: the characters, or bytes, of one input.
    grammar_size: the characters of a grammar, and its parts once its names are filled in.
    grammar_nesting: how deeply groups nest in one definition.
    repeat_count: the numbers in `a{m,n}`.
    automaton_size: the labels of the tables.
    fallback_work: the steps of the Earley fallback in one parse; a long input is allowed more.
    fallback_memory: the bytes that the fallback holds.
    pattern_seconds: the time for one match of a pattern that is left to `regex`.
    record_size: the characters of one record of a stream.

    >>> parser = trail.compile("s: 'a'{,20000}", limits=trail.Limits(repeat_count=20_000))
    >>> len(parser.parse("aaa"))
    3
    """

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
        """The error to raise when `cause` has passed the `limit` of that name, at this `place`.

        In its message, `joint` stands between the cause and the limit.

        >>> print(trail.Limits(input_size=5).exceeded("input_size", "the file is too long"))
        the file is too long: over the limit input_size=5; raise it with ...
        """
        message = (
            f"{cause}{joint}over the limit {limit}={getattr(self, limit):,}; "
            f"raise it with limits=trail.Limits({limit}=...) or --limit {limit}=..."
        )
        return LimitError(message, place, limit)
