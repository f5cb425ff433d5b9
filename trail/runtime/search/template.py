"""A template, laid beside its pattern to see which gaps the two share.

Where both have the same gap in the same place, the source's own is kept, with its line breaks and
comments. So renaming a function changes its name and nothing else.
"""

from __future__ import annotations

from difflib import SequenceMatcher
from typing import NamedTuple

from trail.runtime.search.holes import Hole, Snippet


class Part(NamedTuple):
    """A word, a sign or a hole, and the white space before it."""

    gap: str
    text: str
    hole: Hole | None
    start: int
    shared: int = -1  # where in the pattern the same gap ends


class Template:
    def __init__(self, text: str, pattern: Snippet) -> None:
        snippet = Snippet(text, "template")
        names = {hole.name for hole in pattern.holes.values()} - {""}
        for hole in snippet.holes.values():
            if hole.name not in names:
                written = snippet.text[hole.start : hole.end]
                message = f"the pattern binds no {written}; write $$ for the language's own $"
                raise snippet.error(message, hole.start)

        self.may_quote = "\n" in snippet.text or any(quote in snippet.text for quote in "'\"`")
        self.parts, old = _parts(snippet), _parts(pattern)
        was, now = (
            [part.text * (part.hole is None) for part in each] for each in (old, self.parts)
        )
        pairs = {
            (first + offset, second + offset)
            for _, first, stop, second, end in SequenceMatcher(None, was, now, False).get_opcodes()
            if stop - first == end - second
            for offset in range(stop - first)
            if _sort(old[first + offset]) == _sort(self.parts[second + offset])
        }
        for here, there in pairs:
            if (here - 1, there - 1) in pairs and old[here].gap == self.parts[there].gap:
                self.parts[there] = self.parts[there]._replace(shared=old[here].start)

    def always(self, name: str, side: int, edges: tuple[bool, bool]) -> bool:
        """Whether the hole is used, and only at the start of a line (side 0) or at the end (1).
        `edges` says the same of the whole template's two ends."""
        breaks = [edges[0], *("\n" in part.gap for part in self.parts[1:]), edges[1]]
        uses = [at for at, part in enumerate(self.parts) if part.hole and part.hole.name == name]
        return bool(uses) and all(breaks[at + side] for at in uses)


def _sort(part: Part) -> tuple[bool, bool]:
    """A word can take the place of a word, a sign that of a sign, and a hole that of a hole."""
    return part.hole is None, part.text.isidentifier()


def _parts(snippet: Snippet) -> list[Part]:
    text, parts, end = snippet.text, [], 0
    spans = [(hole.start, hole.end) for hole in snippet.holes.values()]
    for start, stop in sorted(spans + snippet.words()):
        parts.append(Part(text[end:start], text[start:stop], snippet.holes.get(start), start))
        end = stop
    return parts
