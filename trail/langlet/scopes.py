"""`scope`: the function, class or module around a node, for a transform to look at or add to."""

from __future__ import annotations

from contextvars import ContextVar
from functools import cached_property

from trail.errors import Error
from trail.langlet.syntax.name_uses import Names, Owners
from trail.tree.node import Node


class Scopes:
    """Those of one tree. `prologues` gathers what is prepended, for the translation to take."""

    def __init__(self, tree: Node) -> None:
        self.store = tree.store
        self.owners = Owners()
        self.prologues: list[tuple[Node, object]] = []
        self._scopes: dict[int, Scope] = {}

    def around(self, node: Node) -> Scope:
        owner = self.owners.beyond_comprehensions(node)
        if owner.index not in self._scopes:
            self._scopes[owner.index] = Scope(owner, self)
        return self._scopes[owner.index]


being_translated: ContextVar[Scopes] = ContextVar("being_translated")


class Scope:
    """What `trail.scope` returns. `node` is the definition or lambda, or the tree's root.

    Scopes are equal when they are the same one, so they can be the keys of a dictionary.
    """

    def __init__(self, node: Node, scopes: Scopes) -> None:
        self.node = node
        self._scopes = scopes

    @property
    def kind(self) -> str:
        """`"function"`, `"class"` or `"module"`."""
        if self.node.index == 0:
            return "module"
        return "class" if self.node.kind == "class_def" else "function"

    @property
    def parent(self) -> Scope | None:
        """The scope around this one; a module has none."""
        return self._scopes.around(self.node) if self.node.index else None

    @property
    def bound(self) -> frozenset[str]:
        """Its own variables: its parameters, and what it assigns, defines or imports."""
        return self._names.bound

    @property
    def free(self) -> frozenset[str]:
        """The names that it, or a scope inside it, takes from outside: built-in ones too."""
        return self._names.free

    def prepend(self, statements: object) -> None:
        """Add statements at its start: after the docstring, and after those added earlier.

        They are whatever `quote` accepts as a value. Outside a transform this is an Error.

        >>> tracing = trail.Langlet("tracing")
        >>> @tracing.transform
        ... def return_stmt(node):
        ...     trail.scope(node).prepend("print('called')")
        >>> print(tracing.translate("def f():\\n    'Doc.'\\n    return 1"), end="")
        def f():
            'Doc.'
            print('called')
            return 1
        """
        if being_translated.get(None) is not self._scopes:
            raise Error("prepend() works only inside a transform, on the text being translated")
        self._scopes.prologues.append((self.node, statements))

    @cached_property
    def _names(self) -> Names:
        return Names(self.node, self._scopes.owners)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scope):
            return NotImplemented
        return self.node.store is other.node.store and self.node.index == other.node.index

    def __hash__(self) -> int:
        return self.node.index

    def __repr__(self) -> str:
        return f"<Scope of the {self.kind} at line {self.node.line}>"


def scope(node: Node) -> Scope:
    """The innermost function, class or module in which this node of a Python tree is run.

    A definition, with its defaults and decorators, stands in the scope around it; its own is
    `scope(node["body"])`. Anything but a node is an Error.

    >>> tree = trail.load("python").parse("def f(a): b = a + c")
    >>> found = trail.scope(next(tree.find_all("sum")))
    >>> found.node["name"].text, sorted(found.bound), sorted(found.free), found.parent.kind
    ('f', ['a', 'b'], ['c'], 'module')
    """
    if not isinstance(node, Node) or not len(node.store.tags):
        raise Error(f"scope() takes a node of a Python or langlet tree, not {node!r}")
    scopes = being_translated.get(None)
    return (scopes if scopes and scopes.store is node.store else Scopes(node)).around(node)
