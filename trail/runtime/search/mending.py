"""Parses the text that a replacement wrote, and puts in the brackets that it needs.

The text of each hole, and of each whole replacement, has a *mark*. A mark is *intact* if its text
is still a phrase by itself. Brackets go around those that are not, and around one whose want of
them stops the parse. They are kept only if the parse then shows them to be a phrase too.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from enum import Enum, auto
from itertools import accumulate, pairwise
from typing import NamedTuple

from trail.errors import ParseError, TreeError
from trail.runtime.ignored import Maker
from trail.tables.nfa.construction import EXIT
from trail.tables.nfa.labels import Labels
from trail.tree.leaves import CLOSING, OPENING, Leaves, has_break, indentation, line_start
from trail.tree.store import Store
from trail.tree.windows import place


class Role(Enum):
    HOLE = auto()
    LIST = auto()  # a hole that took items with commas between, which must not join another list
    RUN = auto()  # it may be spread among other items
    WHOLE = auto()
    WHOLE_IN_LINE = auto()  # and more code follows on its line


class Mark(NamedTuple):
    start: int
    end: int
    role: Role
    origin: int  # where its match starts in the old source


class _Trial(NamedTuple):
    """What came of the text with some brackets. `position` is that of the error, in the draft."""

    text: str
    leaves: Leaves | None
    error: ParseError | None
    position: int
    broken: list[Mark]
    added: list[tuple[int, str]]


class Draft:
    def __init__(self, text: str, marks: list[Mark], old: Store, maker: Maker) -> None:
        """Inner marks come before the marks around them."""
        self.text, self.old, self.maker = text, old, maker
        self.marks = [mark for mark in map(self._trimmed, marks) if mark.start < mark.end]
        self.every_mark = marks
        self.brackets = grouping_brackets(maker.parser._tables.labels)

    def _trimmed(self, mark: Mark) -> Mark:
        start, end = mark.start, mark.end
        while start < end and self.text[start].isspace():
            start += 1
        while start < end and self.text[end - 1].isspace():
            end -= 1
        return mark._replace(start=start, end=end)

    def mended(self, orphans: list[tuple[int, str]], newline: str) -> str:
        """The final text, with each of these comments on a line above where it was."""
        chosen: list[Mark] = []
        trial = self._try(chosen)
        while trial.error or trial.broken:
            more, trial = (
                self._mend_error(chosen, trial) if trial.error else self._mend(chosen, trial)
            )
            chosen += more
        # Brackets around one mark can make another intact, inside it or beside it.
        origins = [mark.origin for mark in chosen]
        for mark in [mark for mark in chosen if origins.count(mark.origin) > 1]:
            fewer = self._try([each for each in chosen if each != mark])
            if not (fewer.error or fewer.broken):
                chosen.remove(mark)
                trial = fewer
        return self._with_comments(trial, orphans, newline) if orphans else trial.text

    def _mend(self, chosen: list[Mark], trial: _Trial) -> tuple[list[Mark], _Trial]:
        """Bracket the first broken mark of each replacement; failing that, any one."""
        broken = [mark for mark in trial.broken if mark not in chosen and self.brackets]
        firsts = list({mark.origin: mark for mark in reversed(broken)}.values())
        for more in [firsts, *([mark] for mark in broken)] if broken else ():
            better = self._try(chosen + more)
            if not better.error and set(more).isdisjoint(better.broken):
                return more, better
        mark = trial.broken[0]
        message = (
            f"in the replacement, {self.text[mark.start : mark.end]!r} would not be read as one "
            "phrase, and no brackets of the grammar can mend that"
        )
        raise TreeError(message, place(self.old, mark.origin))

    def _mend_error(self, chosen: list[Mark], trial: _Trial) -> tuple[list[Mark], _Trial]:
        assert trial.error is not None and trial.error.place is not None
        nearest = min(
            self.every_mark,
            key=lambda mark: (mark.start > trial.position, max(trial.position - mark.end, 0)),
        )
        near = [mark for mark in self.marks if mark.origin == nearest.origin and mark not in chosen]
        for mark in near if self.brackets else ():
            better = self._try([*chosen, mark])
            if better.position > max(trial.position, mark.end - 1) and mark not in better.broken:
                return [mark], better
        message = (
            f"after the replacement, {trial.error.place.text.strip()!r} would not parse: "
            f"{trial.error.message}"
        )
        raise TreeError(message, place(self.old, nearest.origin)) from trial.error

    def _try(self, chosen: list[Mark]) -> _Trial:
        spans = {(mark.start, mark.end) for mark in chosen}
        opening, closing = self.brackets or ("", "")
        edges = sorted([*((end, 0) for _, end in spans), *((start, 1) for start, _ in spans)])
        added = [(position, opening if opens else closing) for position, opens in edges]
        text, shifts = _inserted(self.text, added), [0, *accumulate(len(each) for _, each in added)]
        leaves, error = self._parse(text)
        if error is not None:
            places = [position + shift for (position, _), shift in zip(added, shifts, strict=False)]
            position = error.position - shifts[bisect_left(places, error.position)]
            return _Trial(text, None, error, position, [], added)

        assert leaves is not None
        broken = []
        for mark in self.marks:
            # Its own brackets count as part of it, and so do those of the marks inside it.
            inside = [span for span in spans if mark.start <= span[0] and span[1] <= mark.end]
            start = bisect_right(edges, (mark.start, 1)) - sum(s == mark.start for s, _ in inside)
            end = bisect_left(edges, (mark.end, 0)) + sum(e == mark.end for _, e in inside)
            role = Role.HOLE if (mark.start, mark.end) in spans else mark.role
            if not _is_intact(leaves, mark.start + shifts[start], mark.end + shifts[end], role):
                broken.append(mark)
        return _Trial(text, leaves, None, len(self.text) + 1, broken, added)

    def _parse(self, text: str) -> tuple[Leaves | None, ParseError | None]:
        """A source that had syntax errors may keep them, but not gain any."""
        try:
            leaves = self.maker.parse(text, self.old.filename, bool(self.old.errors))
        except ParseError as error:
            return None, error
        if len(leaves.store.errors) <= len(self.old.errors):
            return leaves, None
        lines = {error.text for error in self.old.errors}
        return None, min(leaves.store.errors, key=lambda error: error.text in lines)

    def _with_comments(self, trial: _Trial, orphans: list[tuple[int, str]], newline: str) -> str:
        text, leaves, added = trial.text, trial.leaves, []
        assert leaves is not None
        for position, comment in orphans:
            position += sum(len(each) for at, each in trial.added if at < position)
            start = line_start(text, position)
            while start and (leaves.covers(start - 1) or text.endswith(f"\\{newline}", 0, start)):
                start = line_start(text, start - len(newline))
            added.append((start, indentation(text, start) + comment + newline))
        result = _inserted(text, sorted(added, key=lambda each: each[0]))
        checked, _ = self._parse(result)
        if checked is None or _words(checked) != _words(leaves):
            message = f"the replacement has no place for the comment {orphans[0][1]!r}"
            mark = min(self.every_mark, key=lambda mark: abs(mark.start - orphans[0][0]))
            raise TreeError(message, place(self.old, mark.origin))
        return result


def _inserted(text: str, added: Iterable[tuple[int, str]]) -> str:
    parts: list[str] = []
    start = 0
    for position, piece in added:
        parts += text[start:position], piece
        start = position
    return "".join([*parts, text[start:]])


def _words(leaves: Leaves) -> list[str]:
    return [leaves.store.text(row) for row in range(leaves.count) if leaves.is_solid(row)]


def _is_intact(leaves: Leaves, start: int, end: int, role: Role) -> bool:
    store, is_whole = leaves.store, role in (Role.WHOLE, Role.WHOLE_IN_LINE)
    before, last = leaves.at(start - 1), leaves.at(end - 1)
    if before >= 0 and store.ends[before] > start:  # a template may put a hole inside a token
        return not is_whole and store.ends[before] >= end
    first, following = leaves.next(before + 1, leaves.count), leaves.next(last + 1, leaves.count)
    if role is Role.WHOLE_IN_LINE and (
        following == leaves.count or has_break(store.source, end, store.starts[following])
    ):
        return False  # it ends in a comment, which has swallowed the rest of the line
    if first > last or store.ends[last] > end:
        return first > last or (first == last and not is_whole)

    rows = _largest_nodes(leaves, first, last)
    if len(rows) == 1:
        return role is not Role.LIST or not (
            min(before, leaves.count - following - 1) >= 0
            and store.text(before) in (*OPENING, ",")
            and store.text(following) in (*CLOSING, ",")
        )
    if len({store.kinds[store.parent(row)] for row in rows}) > 1:
        return False
    if role is Role.RUN:
        return True
    joints = {";", ","} if is_whole else {";"}
    if leaves.next(store.parent(rows[0]), leaves.count) == first:
        joints.add(".")  # the start of a dotted name
    return all(_are_items(leaves, *pair, joints) for pair in pairwise(rows))


def _largest_nodes(leaves: Leaves, first: int, last: int) -> list[int]:
    """The fewest nodes that have just the solid leaves from `first` to `last`."""
    rows = []
    while first <= last:
        row, before = first, leaves.previous(first)
        while (parent := leaves.store.parent(row)) > before:
            if leaves.previous(leaves.after(parent)) > last:
                break
            row = parent
        rows.append(row)
        first = leaves.next(leaves.after(row), leaves.count)
    return rows


def _are_items(leaves: Leaves, one: int, other: int, joints: set[str]) -> bool:
    """Whether two neighbours just stand side by side, as statements do, with no operator."""
    store = leaves.store
    last, first = leaves.previous(leaves.after(one)), leaves.next(other, leaves.count)
    return (
        store.kinds[one] == store.kinds[other]
        or store.text(last) in {*joints, "}"}
        or store.text(first) in joints
        or has_break(store.source, store.ends[last], store.starts[first])
    )


def grouping_brackets(labels: Labels) -> tuple[str, str] | None:
    """Two literals that some rule has around one phrase and nothing else; round ones if it can.
    Any others around items with commas between are taken to make a list, not a group."""

    def literal(label: int) -> str:
        symbol = labels.symbol[label]
        known = labels.terminals[symbol].literal if 0 <= symbol < len(labels.terminals) else None
        return known.text if known else ""

    def onward(label: int) -> list[int]:
        return [each for each in labels.follow[label] if each != EXIT]

    listing = {labels.rule[label] for label in range(len(labels.symbol)) if literal(label) == ","}
    pairs = [
        (literal(opening), literal(closing))
        for start in labels.start.values()
        for opening in filter(literal, onward(start))
        for inner in onward(opening)
        for closing in filter(literal, onward(inner))
        if not labels.is_terminal(labels.symbol[inner]) and EXIT in labels.follow[closing]
        if labels.follow[inner] == (closing,)
        if literal(opening) == "(" or labels.symbol[inner] not in listing
    ]
    return min(pairs, key=lambda pair: pair[0] != "(", default=None)
