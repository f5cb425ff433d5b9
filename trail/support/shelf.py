"""The keys of stored rows, kept packed until a text needs them. Most texts need very few."""

from __future__ import annotations

import marshal
from array import array
from bisect import bisect_left
from collections.abc import Hashable, Mapping
from itertools import accumulate
from types import ModuleType
from typing import Any

from trail.support.packing import pack, unpack

Dumped = tuple[bytes, bytes, bytes, bytes, bytes]
EMPTY: Dumped = b"", b"", b"", b"", b""


class Shelf:
    """A map from rows to keys and back, which is ready as soon as its bytes have been read.

    Key `n` is `packed[ends[n]:ends[n + 1]]`, and is that of `rows[n]`; rows are in order. Keys are
    found by `hash`, which for numbers and tuples and sets of them is the same in every process.
    Where it is not, a key is missed and gets a second row, which is wasteful but never wrong.
    """

    def __init__(self, dumped: Dumped = EMPTY, *modules: ModuleType) -> None:
        """The keys' classes are those of `modules`. With none, they are read much faster."""
        self._packed = dumped[0]
        self._rows, self._ends, self._hashes, self._hashed_rows = (
            memoryview(each).cast("q") for each in dumped[1:]
        )
        self._modules = modules

    def __len__(self) -> int:
        return len(self._rows)

    def key(self, row: int) -> Any:
        at = bisect_left(self._rows, row)
        if at == len(self._rows) or self._rows[at] != row:
            raise KeyError(row)
        packed = self._packed[self._ends[at] : self._ends[at + 1]]
        return unpack(packed, self._modules) if self._modules else marshal.loads(packed)

    def row(self, key: Hashable) -> int:
        """0 if it is not here."""
        hashes = self._hashes
        if hashes:
            at = bisect_left(hashes, wanted := hash(key))
            while at < len(hashes) and hashes[at] == wanted:
                if self.key(self._hashed_rows[at]) == key:
                    return self._hashed_rows[at]
                at += 1
        return 0

    def dump(self, more: Mapping[int, Any]) -> Dumped:
        """This shelf with those of `more` that are newer, since a new row is a higher one."""
        last = self._rows[-1] if self._rows else 0
        rows = sorted(row for row in more if row > last)
        packed = [pack(more[row]) if self._modules else marshal.dumps(more[row]) for row in rows]
        ends = [*self._ends[:-1], *accumulate(map(len, packed), initial=len(self._packed))]
        hashed = [*zip(self._hashes, self._hashed_rows, strict=True)]
        hashed = sorted(hashed + [(hash(more[row]), row) for row in rows])
        return (
            b"".join([self._packed, *packed]),
            _bytes([*self._rows, *rows]),
            _bytes(ends),
            _bytes([each for each, _ in hashed]),
            _bytes([row for _, row in hashed]),
        )


def _bytes(numbers: list[int]) -> bytes:
    return array("q", numbers).tobytes()
