"""Langlet: a grammar fragment and its transforms, and all that can be done with them."""

from __future__ import annotations

import sys
from collections.abc import Callable, Container
from functools import cached_property
from types import CodeType
from typing import TYPE_CHECKING, Any, TypeVar, overload

from trail.errors import Error, ParseError
from trail.langlet.parts import Part
from trail.support.decoding import decode, universal_newlines

if TYPE_CHECKING:
    from trail.grammar import Grammar
    from trail.langlet.expansion.transforming import Transform
    from trail.langlet.source_map import Translation
    from trail.runtime.parser import Parser
    from trail.tree.node import Node

_Function = TypeVar("_Function", bound="Transform")

installed: dict[str, Langlet] = {}
"""The langlet of each suffix that `import` finds; the last one installed wins."""


class Langlet:
    """Python with more syntax: `grammar` extends Python's, and transforms turn it back into Python.

    Its files end in `suffix`, by default a dot and the name. The grammar is not read until it is
    needed, and files that it imports are found beside the module that defines the langlet.
    """

    def __init__(self, name: str, *, suffix: str | None = None, grammar: str = "") -> None:
        suffix = f".{name}" if suffix is None else suffix
        if len(suffix) < 2 or not suffix.startswith("."):
            raise Error(f"a langlet's suffix is a dot and a word, like '.rpy', not {suffix!r}")
        self.name = name
        self.suffixes: tuple[str, ...] = (suffix,)
        self.parts: tuple[Part, ...] = (Part(name, grammar, sys._getframe(1).f_globals),)

    def __repr__(self) -> str:
        return f"<Langlet {self.name}>"

    def __add__(self, other: Langlet) -> Langlet:
        """A langlet with both syntaxes, and both suffixes. The left one's transforms run first."""
        if not isinstance(other, Langlet):
            return NotImplemented
        both = Langlet(f"{self.name}+{other.name}")
        own = Part(both.name, "", sys._getframe(1).f_globals)
        both.parts = (own, *dict.fromkeys(self.parts + other.parts))
        both.suffixes = tuple(dict.fromkeys(self.suffixes + other.suffixes))
        both.grammar  # noqa: B018 - a clash is reported here, where its cause is
        return both

    @property
    def suffix(self) -> str:
        return self.suffixes[0]

    @cached_property
    def grammar(self) -> Grammar:
        """The whole grammar, Python's included."""
        from trail.langlet.syntax.grammars import joined

        return joined([(part.name, part.fragment) for part in self.parts if part.text.strip()])

    @cached_property
    def parser(self) -> Parser:
        from trail.langlet.syntax.grammars import python_parser
        from trail.runtime.parser import Parser

        python = python_parser()
        return python if self.grammar is python.grammar else Parser(self.grammar)

    @overload
    def transform(self, target: _Function, /) -> _Function: ...
    @overload
    def transform(self, target: str, /, *kinds: str) -> Callable[[_Function], _Function]: ...
    def transform(self, target: Any, /, *kinds: str) -> Any:
        """Decorates the function that replaces the nodes of its own name, or of the named kinds.

        It is given a node and returns what `quote` accepts as a value, or None to leave it be.
        """
        if not isinstance(target, str):
            return self.transform(target.__name__)(target)

        def register(function: _Function) -> _Function:
            self.parts[0].transforms.update(dict.fromkeys((target, *kinds), function))
            return function

        return register

    @staticmethod
    def error(node: Node, message: str) -> ParseError:
        """The SyntaxError for a transform to raise about this node."""
        from trail.langlet.source_map import error_at

        return error_at(node.source, node.filename, node.start, node.end, message)

    def tokenize(
        self, source: str | bytes, filename: str = "<input>", *, recover: bool = False
    ) -> list[Node]:
        return self.parser.tokenize(source, filename=filename, recover=recover)

    def parse(
        self, source: str | bytes, filename: str = "<input>", *, recover: bool = False
    ) -> Node:
        return self.parser.parse(source, filename=filename, recover=recover)

    def translate(self, source: str | bytes, filename: str = "<input>") -> str:
        """The same program in plain Python."""
        return self.translation(source, filename).text

    def compile(self, source: str | bytes, filename: str = "<input>") -> CodeType:
        """A code object whose lines and columns are those of `source`."""
        return self.translation(source, filename).code()

    def translation(
        self, source: str | bytes, filename: str = "<input>", taken: Container[str] = ()
    ) -> Translation:
        """The plain Python with its source map. No fresh name will be one that is `taken`.

        Raises ParseError, which names `filename`, if the source is not a program of this langlet.

        >>> from langlets import pipe
        >>> translation = pipe.translation("words |> len")
        >>> translation.text.strip(), translation.place(1, 4).column
        ('len(words)', 0)
        """
        from trail.langlet.source_map import Piece, Translation
        from trail.langlet.translator import translate

        filename = str(filename)
        if not isinstance(source, str):
            source = decode(source, filename=filename, cookie=True)
        text = universal_newlines(source.removeprefix("\N{ZERO WIDTH NO-BREAK SPACE}"))
        tree = self.parse(text, filename)
        if not any(part.text.strip() or part.transforms for part in self.parts):
            return Translation(text, filename, [Piece(text, 0, len(text), copied=True)])
        return translate(tree, self.grammar, [part.transforms for part in self.parts], taken)

    def install(self) -> None:
        """Let `import` find this langlet's modules and packages."""
        from trail.langlet.importing.hook import serve

        serve(installed | dict.fromkeys(self.suffixes, self))
        installed.update(dict.fromkeys(self.suffixes, self))

    def uninstall(self) -> None:
        """Undo `install`. Modules already imported stay."""
        from trail.langlet.importing.hook import serve

        for suffix in self.suffixes:
            if installed.get(suffix) is self:
                del installed[suffix]
        serve(installed)
