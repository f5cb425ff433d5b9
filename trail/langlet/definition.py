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
    from trail.langlet.source_map import Translation
    from trail.langlet.transforms.transforming import Transform
    from trail.runtime.parser import Parser
    from trail.tree.node import Node

_Function = TypeVar("_Function", bound="Transform")

installed: dict[str, Langlet] = {}
"""The langlet of each suffix that `import` finds; the last one installed wins."""


class Langlet:
    """Python with more syntax: `grammar` extends Python's, and transforms turn it back into Python.

    Its files end in `suffix`, by default a dot and the `name`; a suffix that is not a dot and a
    word is an Error. The grammar is not read until it is needed, so that is when a wrong one is a
    GrammarError. Files that it imports are found beside the module that defines the langlet. `one +
    other` is a langlet with both syntaxes, and `suffixes` has all that it answers to.

    >>> loud = trail.Langlet("loud", grammar="atom: ... | 'loud!' value=atom -> loud")
    >>> @loud.transform("loud")
    ... def upper(node):
    ...     return trail.quote("$value.upper()", value=node["value"])
    >>> exec(loud.compile("print(loud! 'hello')"))
    HELLO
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
        """How the names of its files end.

        >>> trail.Langlet("loud").suffix
        '.loud'
        """
        return self.suffixes[0]

    @cached_property
    def grammar(self) -> Grammar:
        """The whole grammar, Python's included. A wrong fragment is a GrammarError.

        >>> "if_stmt" in trail.find_langlet("pipe").grammar.rules
        True
        """
        from trail.langlet.syntax.grammars import joined

        return joined([(part.name, part.fragment) for part in self.parts if part.text.strip()])

    @cached_property
    def parser(self) -> Parser:
        """The `Parser` of the whole grammar. A wrong grammar is a GrammarError.

        >>> trail.find_langlet("pipe").parser.parse("words |> len\\n").text
        'words |> len\\n'
        """
        from trail.langlet.syntax.grammars import python_parser
        from trail.runtime.parser import Parser

        python = python_parser()
        return python if self.grammar is python.grammar else Parser(self.grammar)

    @overload
    def transform(self, target: _Function, /) -> _Function: ...
    @overload
    def transform(self, target: str, /, *kinds: str) -> Callable[[_Function], _Function]: ...
    def transform(self, target: Any, /, *kinds: str) -> Any:
        """Decorates the function that replaces some kinds of node.

        Used bare, its `target` is the function, whose name is the kind. Otherwise `target` and
        `kinds` name the kinds. The function is given a node and returns what `quote` accepts as a
        value, or None to leave the node be.

        >>> truth = trail.Langlet("truth", grammar="atom: ... | 'yes!' -> yes")
        >>> @truth.transform
        ... def yes(node):
        ...     return "True"
        >>> truth.translate("done = yes!\\n")
        'done = True\\n'
        """
        if not isinstance(target, str):
            return self.transform(target.__name__)(target)

        def register(function: _Function) -> _Function:
            self.parts[0].transforms.update(dict.fromkeys((target, *kinds), function))
            return function

        return register

    @staticmethod
    def error(node: Node, message: str) -> ParseError:
        """The SyntaxError for a transform to raise: it has this `message`, and points at the
        `node`.

        >>> strict = trail.Langlet("strict")
        >>> @strict.transform
        ... def global_stmt(node):
        ...     raise strict.error(node, "no globals here")
        >>> strict.translate("global x\\n")
        Traceback (most recent call last):
        trail.errors.ParseError: no globals here
        """
        from trail.langlet.source_map import error_at

        return error_at(node.source, node.filename, node.start, node.end, message)

    def tokenize(
        self, source: str | bytes, filename: str = "<input>", *, recover: bool = False
    ) -> list[Node]:
        """The tokens of the `source`. `filename`, `recover` and the errors are `Parser.tokenize`'s.

        >>> [token.text for token in trail.find_langlet("pipe").tokenize("words |> len")][:3]
        ['words', '|>', 'len']
        """
        return self.parser.tokenize(source, filename=filename, recover=recover)

    def parse(
        self, source: str | bytes, filename: str = "<input>", *, recover: bool = False
    ) -> Node:
        """The tree of the `source`, before any transform.

        A syntax error is a ParseError that names `filename`, or with `recover` one of the tree's
        `errors`.

        >>> trail.find_langlet("pipe").parse("words |> len\\n").errors
        []
        """
        return self.parser.parse(source, filename=filename, recover=recover)

    def translate(self, source: str | bytes, filename: str = "<input>") -> str:
        """The same program in plain Python.

        Raises ParseError, which names `filename`, if the `source` is not a program of this langlet.

        >>> trail.find_langlet("pipe").translate("words |> len\\n")
        'len(words)\\n'
        """
        return self.translation(source, filename).text

    def compile(self, source: str | bytes, filename: str = "<input>") -> CodeType:
        """A code object whose lines and columns are those of `source`, in the file `filename`.

        Raises SyntaxError if the source is not a program of this langlet.

        >>> exec(trail.find_langlet("pipe").compile("'four' |> len |> print"))
        4
        """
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
        """Let `import` find this langlet's modules and packages.

        >>> import pathlib, sys, tempfile
        >>> pipe = trail.find_langlet("pipe")
        >>> pipe.install()
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     _ = pathlib.Path(folder, "piped" + pipe.suffix).write_text("size = 'four' |> len")
        ...     sys.path.append(folder)
        ...     import piped
        ...     sys.path.remove(folder)
        >>> piped.size
        4
        >>> pipe.uninstall()
        """
        from trail.langlet.importing.hook import serve

        serve(installed | dict.fromkeys(self.suffixes, self))
        installed.update(dict.fromkeys(self.suffixes, self))

    def uninstall(self) -> None:
        """Undo `install`. Modules already imported stay.

        >>> pipe = trail.find_langlet("pipe")
        >>> pipe.install()
        >>> pipe.uninstall()
        """
        from trail.langlet.importing.hook import serve

        for suffix in self.suffixes:
            if installed.get(suffix) is self:
                del installed[suffix]
        serve(installed)
