"""The loop of a stream: read, parse, give out the records that are certain, and keep the rest."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile
from typing import TYPE_CHECKING

from trail.errors import Error, LimitError, ParseError, Place
from trail.limits import Limits
from trail.runtime.ignored import Maker
from trail.runtime.session import Session
from trail.runtime.stream.horizon import may_mend, rewind
from trail.runtime.stream.reading import Reader
from trail.support.decoding import undecodable
from trail.tables.nfa.labels import END_NAME
from trail.tree.leaves import indentation, line_start
from trail.tree.node import Node
from trail.tree.store import Base
from trail.tree.windows import FRAME, LAST_UNIT, UNIT, base_at, shifted, shifted_error

if TYPE_CHECKING:
    from trail.runtime.errors.recovery import Recovery
    from trail.runtime.inner_parser import InnerParser

BLOCK = 1 << 16  # characters; a window and its tree then stay in the processor's cache
_AFTER_ERROR = 1 << 10  # so that many errors do not each cost a whole block
_NEXT_LINE = re.compile(r"(?:\r\n?|\n)(?=([ \t]*)[^ \t\r\n])")
_LINE_END = re.compile(r"\r\n?|\n")
_WORD = re.compile(r"\S")
_UNSEEN = "the function for {} may look any distance ahead, so the whole input counts as one record"


class Records:
    """`text` is what has been read and not yet given out, and starts where a record may.

    A *unit* is a child of a window's root: a node around a record and the separators after it.
    """

    def __init__(
        self, first: InnerParser, later: InnerParser, reader: Reader, limits: Limits, recover: bool
    ) -> None:
        """The parsers have grammars from `list_grammar`. `first` is for the start of the input."""
        self.parser, self.later, self.reader, self.recover = first, later, reader, recover
        self.functions = sorted(first._options.functions_for(""))  # the terminals that they match
        self.limits = limits
        self.limit = min(limits.record_size, limits.input_size)
        self.text = ""
        self.base = Base(0, 1, 0, "")
        self.reach = BLOCK  # the most text to parse at once

    def batches(self) -> Iterator[Iterable[Node]]:
        while not self.reader.ended:
            more = self.reader.read(max(BLOCK, len(self.text)))
            self.text += more
            if self.functions and len(self.text) > self.limit:
                raise self._too_long(0, _UNSEEN.format(self.functions[0]))
            if self.functions and not self.reader.ended:
                continue
            goes_on = bool(more or self.reader.ended)
            while goes_on and self.text:
                units, goes_on = self._advance()
                yield from self._given(units)

    def _advance(self) -> tuple[list[Node], bool]:
        """Some units from the start of the text, and whether the rest may hold more."""
        window = self.text if self.functions else self.text[: self.reach]
        is_all = len(window) == len(self.text)
        is_last = is_all and self.reader.ended
        is_overlong = is_all and len(window) > self.limit + BLOCK
        if BLOCK // 2 <= len(window) <= self.limit and not is_last:
            # At the end of a line the parse is likely to succeed, and failing costs more.
            window = window[: window.rfind("\n", len(window) // 2) + 1 or None]
        self.reach = min(2 * self.reach, 1 << 30)

        session, is_sentence = self._attempt(window)
        position = session.scanner.furthest
        if is_sentence and is_last:
            return _units(session.tree(session.trace)), False
        if is_sentence or (not is_last and may_mend(session)):
            units = self._certain(session, is_sentence)
            if units or not is_overlong:
                return units, not is_all
            if is_sentence or not self.recover:
                raise self._too_long(0)
        elif units := self._before_error(position):
            return units, True
        elif not self.recover:
            raise self._fault(position + 1) or shifted_error(
                self.base, self._recovery(session).error()
            )
        units, self.reach = self._recovered(session), _AFTER_ERROR
        if is_overlong and not units:
            raise self._too_long(0)
        self.reach = self.reach if units else 1 << 30
        return units, bool(units)

    def _recovery(self, session: Session) -> Recovery:
        from trail.runtime.errors.recovery import Recovery

        return Recovery(session, bool(session.tables.classic_dfa), self.base.line - 1)

    def _attempt(self, text: str, parser: InnerParser | None = None) -> tuple[Session, bool]:
        try:
            session = (parser or self.parser)._entrance(None).session(text, self.reader.filename)
            return session, session.parse(False, True)
        except LimitError as error:
            error.place = error.place and shifted(self.base, error.place)
            raise

    def _certain(self, session: Session, is_sentence: bool) -> list[Node]:
        """The units of a text that more will follow."""
        tree = session.tree(session.trace) if is_sentence else None
        horizon = rewind(session, self.parser._habits)
        if not horizon:
            return []
        if tree is None:  # its last unit may then be in pieces
            session.retry(len(session.scanner.sub_parses), None)
            session.abandon()
            tree = session.tree(session.trace)
        units = tree.children
        # A unit is certain once the next has begun.
        while units and units[-1].start >= horizon:
            units.pop()
        del units[-1:]
        while units and units[-1].kind != UNIT:
            units.pop()
        lead = tree[0].start if self.parser is not self.later and len(tree) else 0
        if not self._is_closed(units[-1].end if units else lead, horizon):
            return units
        if is_sentence:
            return tree.children[: len(units) + 1]
        return _units(self.parser.parse(self.text[:horizon], filename=self.reader.filename))

    def _is_closed(self, start: int, horizon: int) -> bool:
        """Whether this text is a unit that nothing can be added to. A pipe must not wait for the
        next record before it gives such a one."""
        if start > BLOCK // 2 and len(self.text) > horizon + 2:
            return False  # the next record is on its way
        try:
            return self.parser.expected(self.text[start:horizon], UNIT) == {END_NAME}
        except ParseError:
            return False

    def _before_error(self, position: int) -> list[Node]:
        """The good units before a syntax error. One that could go on ends with its line."""
        before = self.text[:position]
        if units := self._certain(*self._attempt(before)):
            return units
        head = before[line_start(before, position) :]
        if head.strip(" \t") or len(head) > self._margin():
            return []
        session, is_sentence = self._attempt(before)
        units = _units(session.tree(session.trace)) if is_sentence else []
        return [unit for unit in units if unit.kind != LAST_UNIT]  # it lacks its separator

    def _margin(self) -> int:
        word = _WORD.search(self.text)
        return len(indentation(self.text, word.start())) if word else 0

    def _recovered(self, failed: Session) -> list[Node]:
        """The units up to the next line that starts a good one; none if that has yet to come.

        The parser's recovery sees only that much, so a repair cannot reach into the next record.
        """
        position = failed.scanner.furthest
        for stop in self._good_lines(position):
            if units := self._mended(self.text[:stop]):  # or there was only a comment before it
                if units[-1].kind == LAST_UNIT and not units[-1].store.errors:
                    error = self._recovery(failed).error()  # only its separator is missing
                    error.position = min(error.position, stop)
                    units[-1].store.errors = [error]
                return units
        if self.reader.ended:
            return self._mended(self.text)
        return self._mended(self.text)[:-2] if len(self.text) > position + BLOCK else []

    def _mended(self, text: str) -> list[Node]:
        session, is_sentence = self._attempt(text)
        tree = session.tree(session.trace) if is_sentence else self._recovery(session).tree()
        return _units(tree)

    def _good_lines(self, position: int) -> Iterator[int]:
        """Those that are indented no further than the bad record, and from which the parse
        gets past the error. One may lie before the error: an open bracket is noticed late."""
        text, margin, word = self.text, self._margin(), _WORD.search(self.text)
        for line in _NEXT_LINE.finditer(text, min(word.start() if word else 0, position)):
            if len(line[1]) > margin:
                continue
            end = _LINE_END.search(text, max(line.end(), min(position, line.end() + BLOCK)))
            if end is None and not self.reader.ended:
                break
            session, is_sentence = self._attempt(text[line.end() : end and end.end()], self.later)
            if is_sentence or may_mend(session):
                yield line.end()

    def _given(self, units: list[Node]) -> Iterator[Iterable[Node]]:
        """Move on past the units, and give their records, up to one that is an error to raise."""
        if not units:
            return
        store = units[0].store
        stop = store.ends[units[-1].index]
        error: Error | None = None
        if stop > self.limit and (long := [u for u in units if u.end - u.start > self.limit]):
            stop, error = long[0].start, self._too_long(long[0].start)
        while fault := self._fault(stop):
            position = fault.position - self.base.offset
            if not self.recover:
                stop, error = position, fault
                break
            local = Place.at(store.source, position, store.filename)
            store.errors = sorted(
                [*store.errors, ParseError(fault.message, local, position)],
                key=lambda each: each.position,
            )
        if error is not None:
            units = list(takewhile(lambda unit: unit.end <= stop, units))
        store.base, store.maker = self.base, Maker(self.parser, None, stop)
        self.base, self.text = base_at(self.base, self.text, stop), self.text[stop:]
        self.parser = self.later
        # Text that recovery has skipped may stand between the units.
        holders = [u if u.kind in FRAME else [u] for u in units] if store.errors else units
        yield filter(None, chain.from_iterable(holders))
        if error is not None:
            raise error

    def _fault(self, stop: int) -> ParseError | None:
        """The error for the next byte before `stop` that could not be decoded, if there is one."""
        faults = self.reader.faults
        if not faults or faults[0][0] >= self.base.offset + stop:
            return None
        position, byte = faults.popleft()
        at = self._place(position - self.base.offset)
        while faults and faults[0][0] - position < len(at.text) - at.column:
            faults.popleft()  # one for each line is enough
        return undecodable(byte, self.reader.encoding or "", at, position)

    def _too_long(self, start: int, cause: str = "this record goes on and on") -> LimitError:
        name = "record_size" if self.limit == self.limits.record_size else "input_size"
        return self.limits.exceeded(name, cause, self._place(start))

    def _place(self, position: int) -> Place:
        return shifted(self.base, Place.at(self.text, position, self.reader.filename))


def _units(tree: Node) -> list[Node]:
    """Less an empty one at the end, which no text stands for."""
    units = tree.children
    while units and units[-1].start == units[-1].end and not units[-1].errors:
        units.pop()
    return units
