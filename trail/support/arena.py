"""The one integer array that holds every table of a parser, and grows as they are built.

Rows point at each other by offset, and 0 means "not built yet". Builders hold `lock`, and write
a row before any pointer to it. Growing makes a new array and leaves the old one whole, so a loop
in another OS thread can go on reading it, and needs the new one only after its next miss.
"""

from __future__ import annotations

import os
from _thread import RLock  # threading's, without the import

from trail.support.ints import grown, zeros

# One lock serves every arena, since Python runs one builder at a time anyway. A fork waits for it,
# so that the child inherits neither half a row nor a lock that nobody will release.
_LOCK = RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release
    )


class Arena:
    def __init__(self) -> None:
        self.cells = zeros(1 << 12)
        self.top = 1
        self.lock = _LOCK

    def add(self, values: list[int], blanks: int = 0) -> int:
        """Append a row of these values and that many zeros, and return its offset."""
        row = self.top
        self.top += len(values) + blanks
        if self.top > len(self.cells):
            self.cells = grown(self.cells, 2 * self.top)
        for index in range(len(values)):
            self.cells[row + index] = values[index]
        return row
