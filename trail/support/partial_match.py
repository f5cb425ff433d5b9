"""Whether what a `regex` pattern finds in a text could change if the text went on."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import regex


def looks_past_end(pattern: regex.Pattern[str], text: str, start: int, timeout: float) -> bool:
    """Whether it wants a character beyond the text before it has matched, or has failed."""
    return _probe(pattern).match(text, start, partial=True, timeout=timeout) is not None


@lru_cache(maxsize=256)
def _probe(pattern: regex.Pattern[str]) -> regex.Pattern[str]:
    """`regex` prefers a whole match to a partial one, so this goes the pattern's way and fails."""
    import regex

    source = pattern.pattern + "\n" * bool(pattern.flags & regex.VERBOSE)
    # `(?R)` must still stand for the pattern alone; as the last group, it renumbers no other.
    own = regex.sub(r"(?s)\\.(*SKIP)(*FAIL)|\(\?[R0]\)", "(?&_whole)", source)
    whole = f"(?(DEFINE)(?P<_whole>{own}))" if own != source else ""
    return regex.compile(f"(?>{own})(*FAIL){whole}", pattern.flags)
