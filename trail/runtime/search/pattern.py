"""Pattern: a piece of a language with holes in it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from trail.runtime.ignored import GapLexer, Maker
from trail.runtime.options import unknown
from trail.runtime.search.holes import Snippet
from trail.runtime.search.match import Match
from trail.runtime.search.matching import Finder
from trail.runtime.search.pattern_lexing import Wording
from trail.runtime.search.phrases import Phrases
from trail.tree.leaves import Leaves
from trail.tree.node import Node
from trail.tree.windows import apart

if TYPE_CHECKING:
    from trail.runtime.inner_parser import InnerParser


class Pattern:
    """A piece of a language with holes in it, made by `Parser.pattern`.

    It is safe to share between threads, and pickles if its parser does.

    >>> parser = trail.load("python")
    >>> pattern = parser.pattern("len($items) == 0")
    >>> pattern.replace(parser.parse("if len(queue) == 0: stop()"), "not $items")
    'if not queue: stop()'
    """

    def __init__(
        self,
        parser: InnerParser,
        text: str,
        start: str | None,
        kinds: Mapping[str, str | Iterable[str]] | None,
    ) -> None:
        self._parser, self._text, self._start = parser, text, start
        self._snippet = snippet = Snippet(text, "pattern")
        runs: dict[str, bool] = {}
        for hole in snippet.holes.values():
            if hole.name and runs.setdefault(hole.name, hole.is_run) != hole.is_run:
                raise snippet.error(f"{hole.name} is both one node and a run of them", hole.start)

        self._hole_kinds = {
            name: frozenset([each] if isinstance(each, str) else each)
            for name, each in (kinds or {}).items()
        }
        known = parser._tables.programs.vocabulary.names
        for name, allowed in self._hole_kinds.items():
            if name not in runs:
                raise unknown("hole", name, list(runs))
            for kind in allowed.difference(known):
                raise unknown("kind", kind, known)
        wording = Wording(snippet, parser._habits, lambda text: GapLexer(parser, text, "<pattern>"))
        self._finder = Finder(wording, self._node_kinds(wording), self._hole_kinds)

    def _node_kinds(self, wording: Wording) -> frozenset[str] | None:
        snippet, labels = self._snippet, self._parser._tables.labels
        rule = self._parser._entrance(self._start).rule
        if not snippet.text:
            raise snippet.error("the pattern is empty", 0)
        if self._start is None and snippet.pieces() == [(0, 0), (len(snippet.text),) * 2]:
            return None
        read = partial(Phrases, wording, self._parser._options.postlex is not None)
        # Under a layout the end of the pattern ends a line, as a `;` would in other languages. So
        # `x = 1` is a statement there, and a keyword argument only if nothing else will do.
        if self._start is not None or self._parser.grammar.layout:
            phrases = read([rule])
            if any(labels.rule[label] == rule for label in phrases.finals):
                return phrases.kinds(rule if self._start else 0)
        if self._start is None:
            phrases = read(list(labels.rules))
            if kinds := phrases.kinds(0):
                return kinds

        what = "a phrase of any rule" if self._start is None else f"a phrase of {self._start}"
        if phrases.furthest == len(snippet.text):
            raise snippet.error(f"the pattern is only part of {what}", phrases.furthest)
        message = f"from here on the pattern is not {what}"
        if snippet.holes:
            message += "; a hole stands for whole tokens, and $$ for the language's own $"
        raise snippet.error(message, phrases.furthest)

    def find_all(self, tree: Node) -> Iterator[Match]:
        """Every match in the tree, in the order of the text. One may lie inside another.

        `tree` is any Node of the pattern's language; anything else is a TypeError.

        >>> parser = trail.load("json")
        >>> tree = parser.parse('[{"id": 1}, {"id": 2, "next": {"id": 3}}]')
        >>> [match["n"].text for match in parser.pattern('"id": $n').find_all(tree)]
        ['1', '2', '3']
        """
        if not isinstance(tree, Node):
            raise TypeError(f"a pattern is found in a Node, not in a {type(tree).__name__}")
        return self._matches(tree)

    def _matches(self, tree: Node) -> Iterator[Match]:
        store, finder = tree.store, self._finder
        start, end = store.starts[tree.index], store.ends[tree.index]
        if tree.index == 0:  # hidden tokens may lie outside the root
            start, end = 0, len(store.source)
        if store.source.find(finder.wording.anchor, start, end) < 0:
            return
        full = self._maker(tree).revealed(store)
        leaves = Leaves(full, self._parser._habits.line_kinds)
        row = tree.index
        if full is not store:
            row = leaves.enclosing(start, end)
        stop = leaves.after(row)
        while found := finder.find(leaves, row, stop):
            yield Match(self._snippet.holes, store, leaves, *found)
            row = found[0] + 1

    def _maker(self, tree: Node) -> Maker:
        maker = tree.store.maker
        return maker if isinstance(maker, Maker) else Maker(self._parser, None)

    def replace(self, tree: Node, template: str | Callable[[Match], str | None]) -> str:
        """The tree's source, with each match replaced by the template.

        The template's holes are filled with the text of the pattern's, indented to suit. A function
        may stand for it: it is given each `Match`, and returns the new text, or None for no change.

        Brackets are put in where the new text would be grouped otherwise than the template says.
        If they cannot mend it, or if it does not parse, that is a TreeError. A hole that the
        pattern lacks is a ParseError.

        >>> parser = trail.load("calc")
        >>> parser.pattern("-($x)").replace(parser.parse("1 + -(a + b)"), "$x * -1")
        '1 + (a + b) * -1'
        """
        return self._replaced(tree, template)[0]

    def _replaced(self, tree: Node, template: Any) -> tuple[str, int]:
        """The new source, and how many matches were replaced in it."""
        from trail.runtime.search.replacing import Replacer

        if isinstance(tree, Node):
            tree = Node(*apart(tree.store, tree.index))
        matches = list(self.find_all(tree))
        replacer = Replacer(self._snippet, self._finder.items, template)
        return replacer.replace(tree.store, self._maker(tree), matches)

    def __reduce__(self) -> tuple[Any, ...]:
        return Pattern, (self._parser, self._text, self._start, self._hole_kinds)

    def __repr__(self) -> str:
        return f"<trail.Pattern {self._text!r}>"
