"""Imports, templates and pasted patterns can each make a short grammar grow without bound."""

from __future__ import annotations

from trail.errors import Place
from trail.limits import Limits


class Budget:
    """How much of `grammar_size` the text that a grammar stands for has used up."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._spent = 0

    def spend(self, characters: int, cause: str, place: Place | None) -> None:
        self._spent += characters
        if self._spent > self.limits.grammar_size:
            raise self.limits.exceeded("grammar_size", f"{cause} makes the grammar too big", place)
