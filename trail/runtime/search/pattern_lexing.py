"""A pattern's text as the grammar's lexer sees it: gaps, keywords and possible tokens."""

from __future__ import annotations

from collections.abc import Callable

from trail.runtime.habits import Habits
from trail.runtime.ignored import GapLexer
from trail.runtime.search.holes import Snippet
from trail.tables.lexer.alphabet import is_word


class Wording:
    """The lists have an entry for each position of the text, and one for its end.

    `skip[position]` is the end of the ignored token that starts there, or else the position.
    `limit[position]` is where the next hole starts: no token reaches past that.
    """

    def __init__(self, snippet: Snippet, habits: Habits, lexer: Callable[[str], GapLexer]) -> None:
        self.text = text = snippet.text
        self.holes = snippet.holes
        self.habits = habits
        self.skip = list(range(len(text) + 1))
        self.limit = list(range(len(text) + 1))
        self._pieces: dict[int, tuple[GapLexer, int]] = {}  # and each one's start, by its end
        skipped = {char for char in set(text) if char.isspace() and habits.skips(char)}
        in_comments: set[int] = set()
        for start, stop in snippet.pieces():
            self._pieces[stop] = (gaps := lexer(text[start:stop])), start
            for position in range(start, stop):
                self.limit[position] = stop
                token = gaps.token(position - start)
                end = start + token[2] if token else position + (text[position] in skipped)
                self.skip[position] = end
                in_comments.update(range(position, end))

        self.caseless: dict[int, frozenset[str]] = {}  # the keywords that a word is, in any case
        self.anchor = ""  # text that every match contains
        for start, stop in snippet.words():
            if kinds := habits.caseless_keywords(text[start:stop]):
                self.caseless[start] = kinds
            elif in_comments.isdisjoint(range(start, stop)):
                self.anchor = max(self.anchor, text[start:stop], key=len)

    def lexemes(self, terminals: int, position: int) -> list[tuple[int, int]]:
        """The terminal and the end of each lexeme that starts here."""
        if self.limit[position] == position:
            return []
        gaps, start = self._pieces[self.limit[position]]
        found = self.habits.lexemes(gaps.matcher, terminals, position - start)
        return [(terminal, start + end) for terminal, end in found]

    def is_one_token(self, start: int, middle: int) -> bool:
        """Whether the text from `start` runs on over `middle`, as `notx` and `--` do."""
        text = self.text
        return middle < self.limit[start] and (
            (is_word(text[middle - 1]) and is_word(text[middle]))
            or text[start : middle + 1] in self.habits.literals
        )
