"""Writes a source out again with its matches replaced, those inside a hole too.

Each piece of writing is a generator, which yields the pieces inside it. They are run from one
stack, so matches may nest to any depth.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise
from typing import Any

from trail.runtime.ignored import Maker
from trail.runtime.search.holes import Snippet
from trail.runtime.search.match import Expansion, Match
from trail.runtime.search.mending import Draft, Mark, Role
from trail.runtime.search.template import Part, Template
from trail.tables.lexer.alphabet import is_word
from trail.tree.leaves import has_break, indentation, line_start
from trail.tree.rewriting import Writer, moved
from trail.tree.store import Store

Piece = Iterator[Any]
Span = tuple[int, int]

_LINE_END = re.compile(r"[ \t]*(\r\n|\n|\r|\Z)")


class Replacer:
    """For one use. `items` has the holes of the pattern that are items of a list."""

    def __init__(
        self, pattern: Snippet, items: set[int], template: str | Callable[[Match], str | None]
    ) -> None:
        self.holes, self.items = pattern.holes, items
        self.template = template
        self.compile = cache(partial(Template, pattern=pattern))
        if not callable(template):
            self.compile(template)
        self.answers: dict[Match, str | None] = {}
        self.quoted: set[Part] = set()  # the gap before each is inside a token, such as a string

    def replace(self, store: Store, maker: Maker, matches: list[Match]) -> tuple[str, int]:
        if not matches:
            return store.source, 0
        self.store, self.maker, self.matches = store, maker, matches
        self.source, self.leaves = store.source, matches[0]._leaves
        self.spans = [self.leaves.span(m._row, self.leaves.after(m._row)) for m in matches]
        first_break = re.search(r"\r\n?|\n", self.source)
        self.newline = first_break[0] if first_break else "\n"
        text = self._draft()
        if self.adapted and text != self.source:
            leaves = maker.parse(text, store.filename, True)
            self.quoted = {part for position, part in self.adapted if leaves.covers(position)}
            text = self._draft() if self.quoted else text
        if text != self.source:
            text = Draft(text, self.marks, store, maker).mended(self.orphans, self.newline)
        return text, sum(each is not None for each in self.answers.values())

    def _draft(self) -> str:
        self.writer = Writer()
        self.marks: list[Mark] = []
        self.orphans: list[tuple[int, str]] = []  # comments that the new text has no place for
        self.adapted: list[tuple[int, Part]] = []  # gaps unlike the template's, maybe in quotes
        self.keep_apart = False  # a space was left out, which two words would need
        pieces = [self._copy(0, len(self.source), "", "", 0)]
        while pieces:
            if (inner := next(pieces[-1], None)) is None:
                pieces.pop()
            else:
                pieces.append(inner)
        return self.writer.text()

    def _write(self, text: str) -> None:
        if text and self.keep_apart:
            self.keep_apart = False
            self.writer.write(" " * (is_word(self.writer.last) and is_word(text[0])))
        self.writer.write(text)

    def _copy(self, start: int, stop: int, old: str, new: str, index: int) -> Piece:
        """Some source, indented anew. Only the matches from `index` on can be inside it."""
        while (index := bisect_left(self.spans, start, index, key=_start)) < len(self.spans):
            begin, end = self.spans[index]
            if begin >= stop:
                break
            if end <= stop and (answer := self._answer(self.matches[index])) is not None:
                rest = _LINE_END.match(self.source, end, stop) if answer == "" else None
                if rest and self._starts_line(begin) and line_start(self.source, begin) >= start:
                    begin, end = line_start(self.source, begin), rest.end()  # no blank line is left
                self._write(moved(self.leaves, start, begin, old, new))
                filling = _Filling(self, index, answer, stop)
                yield filling.written()
                start = max(end, filling.end)
            index += 1
        self._write(moved(self.leaves, start, stop, old, new))

    def _starts_line(self, position: int) -> bool:
        return not self.source[line_start(self.source, position) : position].strip()

    def _answer(self, match: Match) -> str | None:
        if match not in self.answers:
            answer = self.template(match) if callable(self.template) else self.template
            if not isinstance(answer, str | None):
                raise TypeError(f"the function gave {answer!r}; it must give a str or None")
            self.answers[match] = answer
        return self.answers[match]

    def comments(self, start: int, stop: int) -> list[Span]:
        if not self.source[start:stop].strip():
            return []
        found = self.maker.comments(self.store)
        rows = range(bisect_left(found.starts, start), bisect_left(found.starts, stop))
        return [(found.starts[row], found.ends[row]) for row in rows]


def _start(span: Span) -> int:
    return span[0]


class _Filling:
    """The new text of one match."""

    def __init__(self, replacer: Replacer, index: int, answer: str, stop: int) -> None:
        self.replacer, self.index, self.answer = replacer, index, answer
        self.match = match = replacer.matches[index]
        self.start, self.end = replacer.spans[index]
        self.template = None
        if not callable(replacer.template):
            self.template = replacer.compile(answer)
        elif isinstance(answer, Expansion) and answer.match is match:
            self.template = replacer.compile(answer.template)

        leaves = replacer.leaves
        following = leaves.next(leaves.after(match._row), leaves.count)
        size = len(replacer.source)
        self.next = leaves.store.starts[following] if following < leaves.count else size
        self.ends_line = self.next == size or has_break(replacer.source, self.end, self.next)
        self.spans: dict[int, Span] = {}  # of the steps in the source, by their starts
        position = self.end
        for step in reversed(match._steps):
            self.spans[step.start] = span = step.span(leaves) if step.rows else (position, position)
            position = span[0]
        if self.template is not None:
            self._take_comments_along(self.template, min(self.next, stop))

    def _take_comments_along(self, template: Template, stop: int) -> None:
        """A hole of whole lines includes the comments above them, and the one that ends them."""
        replacer, steps = self.replacer, self.match._steps
        source, spans = replacer.source, [self.spans[step.start] for step in steps]
        edges = replacer._starts_line(self.start), self.ends_line
        befores, afters = [self.start, *(end for _, end in spans)], [*map(_start, spans[1:]), stop]
        for step, (start, end), before, after in zip(steps, spans, befores, afters, strict=False):
            if (hole := replacer.holes.get(step.start)) is None or not step.rows:
                continue
            if template.always(hole.name, 0, edges) and replacer._starts_line(start):
                above = (first for first, _ in replacer.comments(before, start))
                start = next(filter(replacer._starts_line, above), start)
            if template.always(hole.name, 1, edges):
                for first, last in replacer.comments(end, after):
                    if not has_break(source, end, first) and _LINE_END.match(source, last):
                        end = last
            self.spans[step.start] = start, end
            self.end = max(self.end, end)

    def written(self) -> Piece:
        replacer, writer = self.replacer, self.replacer.writer
        steps, begin = self.match._steps, writer.size
        gaps = {
            step.start: (self.spans[before.start][1], self.spans[step.start][0])
            for before, step in pairwise(steps)
        }
        if self.template is None:
            replacer._write(self.answer)
            left = [(self.start, self.end)] if self.answer else gaps.values()
        else:
            yield from self._filled(self.template, gaps)
            shared = {part.shared for part in self.template.parts if part not in replacer.quoted}
            left = [gap for start, gap in gaps.items() if start not in shared]
        for start, stop in left:
            for first, last in replacer.comments(start, stop):
                comment = replacer.source[first:last].strip()
                if self.template is not None or comment not in self.answer:
                    replacer.orphans.append((begin, comment))
        role = Role.WHOLE if self.ends_line else Role.WHOLE_IN_LINE
        replacer.marks.append(Mark(begin, writer.size, role, self.start))

    def _filled(self, template: Template, gaps: dict[int, Span]) -> Piece:
        replacer = self.replacer
        old, new = indentation(replacer.source, self.start), replacer.writer.indentation
        for part in self._without_idle_commas(template.parts, gaps):
            lines = part.gap.split("\n")
            gap = written = replacer.newline.join(lines)
            if part not in replacer.quoted and part.shared in gaps:
                gap = moved(replacer.leaves, *gaps[part.shared], old, new)
            elif part not in replacer.quoted and len(lines) > 1:
                gap = replacer.newline.join([*lines[:-1], new + lines[-1]])
            if gap and gap != written and template.may_quote:
                replacer.adapted.append((replacer.writer.size, part))
            replacer._write(gap)
            replacer.keep_apart |= bool(part.gap and not gap)
            if part.hole is None:
                replacer._write(part.text)
            elif (step := self.match._step(part.hole.name)).rows:
                start, end = self.spans[step.start]
                begin, margin = replacer.writer.size, indentation(replacer.source, start)
                yield replacer._copy(
                    start, end, margin, replacer.writer.indentation, self.index + 1
                )
                role = Role.HOLE
                if replacer.leaves.is_list(step.rows[0]):
                    role = Role.RUN if step.start in replacer.items else Role.LIST
                role = Role.RUN if replacer.holes[step.start].is_run else role
                replacer.marks.append(Mark(begin, replacer.writer.size, role, self.start))

    def _without_idle_commas(self, parts: list[Part], gaps: dict[int, Span]) -> list[Part]:
        """A run of nothing takes with it a comma that the template put beside it."""
        parts = list(parts)
        for at in reversed(range(len(parts))):
            hole = parts[at].hole if at < len(parts) else None
            if hole is None or self.match._step(hole.name).rows:
                continue
            if at and parts[at - 1].text == "," and parts[at].shared not in gaps:
                del parts[at - 1 : at + 1]
            elif at + 2 < len(parts) and parts[at + 1].text == "," and parts[at + 1].shared < 0:
                parts[at : at + 3] = [
                    parts[at + 2]._replace(gap=parts[at].gap, shared=parts[at].shared)
                ]
        return parts
