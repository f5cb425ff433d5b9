"""From positions in a translation to those in its source, in bulk. Knows nothing of transforms.

Changing the positions in CPython's tree takes several times as long as compiling. So where it
can, `relocated` takes the code of the plain text and rewrites its tables of locations, whose
format is described in CPython's InternalDocs/code_objects.md.
"""

from __future__ import annotations

import re
import sys
from array import array
from itertools import accumulate
from types import CodeType

_KNOWS_FORMAT = sys.implementation.name == "cpython" and sys.version_info < (3, 15)
_ENDS_IN_ATTRIBUTE = re.compile(r"\.\s*\w+$")
# The forms of an entry; those below ONE_LINE are short ones.
_ONE_LINE = 10
_NO_COLUMNS = 13
_LONG = 14
_NOWHERE = 15


class Piece:
    """Text `copied` from `start` to `end` of the source, or else written in place of that.

    An `optional` one is a bracket that may prove needless. Pieces are shared, so none is changed.
    """

    __slots__ = ("copied", "end", "optional", "start", "text")

    def __init__(
        self, text: str, start: int, end: int, copied: bool = False, optional: bool = False
    ) -> None:
        self.text = text
        self.start = start
        self.end = end
        self.copied = copied
        self.optional = optional

    def with_text(self, text: str) -> Piece:
        return Piece(text, self.start, self.end, self.copied, self.optional)


class Lines:
    """Between offsets and CPython's positions: lines from 1, columns in bytes of UTF-8."""

    def __init__(self, text: str) -> None:
        self.lines = text.split("\n")
        self.starts = array("i", accumulate([len(line) + 1 for line in self.lines], initial=0))
        self.is_ascii = text.isascii()
        self.latest = 1  # most questions are about the line of the one before

    def offset(self, line: int, column: int) -> int:
        return self.starts[min(line, len(self.lines)) - 1] + max(column, 0)

    def offset_of_byte(self, line: int, byte: int) -> int:
        if not self.is_ascii:
            text = self.lines[min(line, len(self.lines)) - 1]
            byte = len(text.encode()[:byte].decode(errors="ignore"))
        return self.offset(line, byte)

    def line(self, offset: int) -> int:
        line = self.latest
        if not self.starts[line - 1] <= offset < self.starts[line]:
            line = self.latest = min(_count_up_to(self.starts, offset), len(self.lines))
        return line

    def byte(self, line: int, offset: int) -> int:
        column: int = offset - self.starts[line - 1]
        return column if self.is_ascii else len(self.lines[line - 1][:column].encode())


class Origins:
    """Of the text that the pieces spell; each starts at its offset."""

    def __init__(self, source: str, pieces: list[Piece], offsets: list[int]) -> None:
        self.source = source
        self.pieces = pieces
        self.offsets = array("i", offsets)

    def of(self, start: int, end: int) -> tuple[int, int]:
        first_start, first_end, _ = self._of_character(start)
        last_start, last_end, is_copied = self._of_character(max(start, end - 1))
        if first_start <= last_start:
            return first_start, last_end if is_copied else max(first_end, last_end)
        if first_start < last_end and self.source.find("\n", last_start, first_start) >= 0:
            return first_start, last_end  # one stage of a long chain: its own line says the most
        return last_start, max(first_end, last_end)

    def _of_character(self, offset: int) -> tuple[int, int, bool]:
        index = _count_up_to(self.offsets, offset) - 1
        piece = self.pieces[index]
        start, end = piece.start, piece.end
        if not piece.copied:
            return start, end, False
        start = min(start + offset - self.offsets[index], end)
        return start, min(start + 1, end), True


class Relocation:
    """Of the code that CPython makes of `text`."""

    def __init__(self, text: str, origins: Origins, text_lines: Lines, source_lines: Lines) -> None:
        self.text = text
        self.origins = origins
        self.text_lines = text_lines
        self.source_lines = source_lines
        self.table = b""
        self.at = 0
        self.written = bytearray()

    def relocated(self, module: CodeType) -> CodeType | None:
        """None if the compiler has to see the true positions, to make the right code of them."""
        if not _KNOWS_FORMAT:
            return None
        codes = [module]
        for code in codes:
            codes += [each for each in code.co_consts if isinstance(each, CodeType)]
        moved: dict[int, CodeType] = {}
        for code in reversed(codes):
            first = 1 if code is module else self._first_line(code)
            records_line = first != code.co_firstlineno and "__firstlineno__" in code.co_names
            if records_line or not self._rewrite(code.co_linetable, code.co_firstlineno, first):
                return None
            constants = tuple([moved.get(id(each), each) for each in code.co_consts])
            moved[id(code)] = code.replace(
                co_consts=constants, co_firstlineno=first, co_linetable=bytes(self.written)
            )
        return moved[id(module)]

    def _first_line(self, code: CodeType) -> int:
        line = code.co_firstlineno
        if code.co_name.startswith("<"):  # a lambda or comprehension may start in mid-line
            columns = [at[2] for at in code.co_positions() if at[0] == line and at[2]]
            if columns:
                return self._line_of(self.text_lines.offset_of_byte(line, min(columns)))
        return self._line_of(self._first_token(line))

    def _first_token(self, line: int) -> int:
        text = self.text_lines.lines[min(line, len(self.text_lines.lines)) - 1]
        return self.text_lines.offset(line, len(text) - len(text.lstrip()))

    def _line_of(self, offset: int) -> int:
        return self.source_lines.line(self.origins.of(offset, offset)[0])

    def _rewrite(self, table: bytes, first: int, new_first: int) -> bool:
        self.table, self.at, self.written = table, 0, bytearray()
        line, new_line = first, new_first
        while self.at < len(table):
            head = self._byte()
            form, lines, column, end_column = head >> 3 & 15, 0, -1, -1
            if form == _NOWHERE:
                self.written.append(head)
                continue
            if form < _ONE_LINE:
                columns = self._byte()
                column = form * 8 + (columns >> 4)
                end_column = column + (columns & 15)
            elif form < _NO_COLUMNS:
                line += form - _ONE_LINE
                column = self._byte()
                end_column = self._byte()
            else:
                step = self._number()
                line += -(step >> 1) if step & 1 else step >> 1
                if form == _LONG:
                    lines = self._number()
                    column = self._number() - 1
                    end_column = self._number() - 1
            previous = new_line
            if column < 0 or end_column <= 0:  # like the entry to a function, it has only a line
                if line == 0 or line == first:
                    new_line = new_first if line else 0
                else:
                    new_line = self._line_of(self._first_token(line))
                self._write(
                    head, new_line - previous, lines if line == 0 else 0, column, end_column
                )
                continue
            start = self.text_lines.offset_of_byte(line, column)
            end = self.text_lines.offset_of_byte(line + lines, end_column)
            new_start, new_end = self.origins.of(start, end)
            new_line, end_line = self.source_lines.line(new_start), self.source_lines.line(new_end)
            if (
                end_line > new_line
                and not lines
                and _ENDS_IN_ATTRIBUTE.search(self.text, start, end)
            ):
                return False  # an attribute, and a call of it, are put at the line of its name
            column = self.source_lines.byte(new_line, new_start)
            end_column = self.source_lines.byte(end_line, new_end)
            self._write(head, new_line - previous, end_line - new_line, column, end_column)
        return True

    def _write(self, head: int, step: int, lines: int, column: int, end_column: int) -> None:
        """The head keeps its top bit and its length."""
        if lines == 0 and 0 <= step <= 2 and 0 <= column < 128 and 0 <= end_column < 128:
            self.written.append(head & 0x87 | (_ONE_LINE + step) << 3)
            self.written.append(column)
            self.written.append(end_column)
            return
        self.written.append(head & 0x87 | _LONG << 3)
        self._write_number(step << 1 if step >= 0 else -step << 1 | 1)
        self._write_number(lines)
        self._write_number(column + 1)
        self._write_number(end_column + 1)

    def _byte(self) -> int:
        self.at += 1
        return self.table[self.at - 1]

    def _number(self) -> int:
        """Six bits to a byte, the lowest first; the seventh says that more follow."""
        byte = self._byte()
        number, shift = byte & 63, 6
        while byte & 64:
            byte = self._byte()
            number |= (byte & 63) << shift
            shift += 6
        return number

    def _write_number(self, number: int) -> None:
        while number >= 64:
            self.written.append(64 | number & 63)
            number >>= 6
        self.written.append(number)


def _count_up_to(numbers: array[int], limit: int) -> int:
    """`bisect_right`, which compiles to a loop over C integers."""
    low, high = 0, len(numbers)
    while low < high:
        middle = (low + high) // 2
        if numbers[middle] <= limit:
            low = middle + 1
        else:
            high = middle
    return low
