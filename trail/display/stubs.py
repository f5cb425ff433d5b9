"""A grammar as a Python module of typed node classes, for type checkers and for `isinstance`."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from keyword import iskeyword

from trail.display.shapes import Kinds, Shapes, kinds_by_label
from trail.lowering.core import CoreGrammar
from trail.tables.parser.fields import fields_by_kind

_UNNAMED = "UnnamedToken"
_WIDTH = 100
_SMALLEST_ALIAS = 3  # classes in a union that is worth a name

_HEAD = '''\
"""Typed node classes, written by `trail convert --to stubs`.

Pass a tree through `typed`, and a type checker knows each node's kind, children and labels. At
run time the nodes stay `trail.Node`s: `isinstance` and `match` tell these classes by the kind.
"""

# mypy: disable-error-code="assignment, empty-body, no-overload-impl, override"
# ruff: noqa

from __future__ import annotations

import typing as _t

import trail as _trail

if _t.TYPE_CHECKING:
    _View = _trail.Node
else:

    class _ByKind(type):
        def __instancecheck__(cls, node):
            return isinstance(node, _trail.Node) and node.kind in cls._kinds

    class _View(metaclass=_ByKind):
        __match_args__ = _trail.Node.__match_args__


class _Node(_View):
    _kinds: _t.ClassVar[frozenset[str]] = frozenset()
    parent: AnyNode | None

    def walk(self) -> _t.Iterator[AnyNode]: ...
    def tokens(self) -> _t.Iterator[{tokens}]: ...
'''

_TYPED = '''

def typed(tree: _trail.Node) -> {root}:
    """The same tree, known to be one that the start rule gives."""
    if tree.kind not in {kinds}:
        raise _trail.TreeError(f"the start rule gives no {{tree.kind}} node")
    root: _t.Any = tree
    return _t.cast("{root}", root)
'''


def write_stubs(core: CoreGrammar) -> str:
    return "".join(_Writer(core).module())


class _Writer:
    def __init__(self, core: CoreGrammar) -> None:
        self.core = core
        self.shapes = Shapes(core)
        self.repeatable = fields_by_kind(core)
        self.taken = {_UNNAMED, "AnyNode"}
        self.classes: dict[str, str] = {}  # by kind
        self.kinds_of: dict[str, list[str]] = {}  # by class
        terminals = {terminal.kind for terminal in core.terminals.values()}
        for kind in self.shapes.children:
            is_unnamed = kind in terminals and not re.fullmatch(r"\w[\w.-]*", kind)
            name = _UNNAMED if is_unnamed else self.fresh(kind if kind.isupper() else _camel(kind))
            self.classes[kind] = name
            self.kinds_of.setdefault(name, []).append(kind)
        self.tokens = frozenset(self.classes.keys() & terminals)
        self.aliases = {frozenset(self.kinds_of): "AnyNode"}
        for key, rule in core.rules.items():
            names = self.names(self.shapes.left_by[key].members)
            if len(names) >= _SMALLEST_ALIAS and names not in self.aliases:
                self.aliases[names] = self.fresh(f"Any{_camel(rule.kind)}")
        self.largest_first = sorted(self.aliases, key=len, reverse=True)

    def fresh(self, wanted: str) -> str:
        name = re.sub(r"\W", "_", unicodedata.normalize("NFKC", wanted)).lstrip("_")
        if not name.isidentifier():
            name = "Kind" + re.sub(r"\W", "_", name, flags=re.ASCII)
        while name in self.taken or iskeyword(name):
            name += "_"
        self.taken.add(name)
        return name

    def names(self, kinds: Kinds) -> frozenset[str]:
        return frozenset(self.classes[kind] for kind in kinds if kind in self.classes)

    def union(self, kinds: Kinds) -> str:
        """The type of a node of one of these kinds, by way of the aliases."""
        names = self.names(kinds)
        left, parts = set(names), []
        for alias in self.largest_first:
            if alias <= names and len(alias & left) >= _SMALLEST_ALIAS:
                parts.append(self.aliases[alias])
                left -= alias
        return " | ".join([*parts, *sorted(left), *["None"] * (None in kinds)]) or "_t.NoReturn"

    def module(self) -> Iterator[str]:
        yield _HEAD.format(tokens=self.union(self.tokens))
        searches = [
            (_literal(kinds), f"_t.Iterator[{name}]") for name, kinds in self.kinds_of.items()
        ]
        yield from _overloads("find_all", "kind", searches)
        for name, kinds in self.kinds_of.items():
            yield from self.node_class(name, kinds)
        yield "\n\n"
        for names, alias in self.aliases.items():
            text = " | ".join(sorted(names)) or "_t.NoReturn"
            if len(alias) + len(text) > _WIDTH - 20:
                text = "(\n" + textwrap.indent(textwrap.fill(text, _WIDTH - 4), "    ") + "\n)"
            yield f"{alias}: _t.TypeAlias = {text}\n"
        roots = self.shapes.roots
        yield _TYPED.format(root=self.union(roots), kinds=_set(sorted(map(str, roots))))

    def node_class(self, name: str, kinds: list[str]) -> Iterator[str]:
        shape = self.shapes.children[kinds[0]]
        child = self.union(shape.members)
        yield f"\n\n@_t.final\nclass {name}(_Node):\n"
        yield f"    _kinds = frozenset({_set(kinds)})\n"
        yield f"    kind: {_literal(kinds)}\n"
        yield f"    children: list[{child}]\n\n"
        yield f"    def __iter__(self) -> _t.Iterator[{child}]: ...\n"
        keys = [("int", child), ("slice", f"list[{child}]")]
        for label, members in kinds_by_label(shape).items():
            if self.repeatable[kinds[0]][label]:
                keys.append((_literal([label]), f"list[{self.union(members)}]"))
            else:
                optional: Kinds = frozenset([] if label in shape.certain else [None])
                keys.append((_literal([label]), self.union(members | optional)))
        yield from _overloads("__getitem__", "key", keys)


def _overloads(method: str, argument: str, cases: list[tuple[str, str]]) -> Iterator[str]:
    for given, result in cases:
        yield "    @_t.overload\n" * (len(cases) > 1)
        yield f"    def {method}(self, {argument}: {given}) -> {result}: ...\n"


def _camel(kind: str) -> str:
    return "".join(word[:1].upper() + word[1:] for word in re.split(r"[\W_]+", kind))


def _literal(texts: Iterable[str]) -> str:
    return f"_t.Literal[{', '.join(map(repr, texts))}]"


def _set(texts: list[str]) -> str:
    return f"{{{', '.join(map(repr, texts))}}}"
