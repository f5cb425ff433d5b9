"""A Langlet as this folder sees it, from below."""

from __future__ import annotations

from collections.abc import Container
from types import CodeType
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from trail.langlet.parts import Part
    from trail.langlet.source_map import Translation
    from trail.tree.node import Node


class Compiler(Protocol):
    name: str
    parts: tuple[Part, ...]

    def parse(self, source: str, filename: str) -> Node: ...
    def compile(self, source: str | bytes, filename: str) -> CodeType: ...
    def translation(
        self, source: str, filename: str, taken: Container[str] = ()
    ) -> Translation: ...


langlet_of_file: dict[str, Compiler] = {}
"""Of each file that has had a loader."""


def entry_code(
    langlet: Compiler, text: str, filename: str, namespace: Container[str], flags: int
) -> CodeType:
    """The code of an entry at a prompt, which shows the values of its expressions."""
    import ast

    translation = langlet.translation(text, filename, taken=namespace)
    return translation.compiled(ast.Interactive(translation.syntax_tree().body), flags)
