"""Transformer: a tree folded into a value, bottom up, in one pass over its store."""

from __future__ import annotations

from collections.abc import Callable
from keyword import iskeyword
from typing import Any, TypeVar

from trail.tree.node import Node
from trail.tree.store import Store

_Method = TypeVar("_Method", bound=Callable[..., Any])


class Transformer:
    """Subclass it with one method per kind, and call `transform`.

    A rule's method is given the list of its children's values, and a token's method the token.
    Where the kind is a Python keyword, or a name that this class uses, add `_`: `class_`.

    Override `__default__` and `__default_token__` for the kinds that have no method.

    >>> class Total(trail.Transformer):
    ...     def NUMBER(self, token):
    ...         return int(token.text)
    ...     def array(self, values):
    ...         return sum(values[1::2])
    >>> Total().transform(trail.load("json").parse("[1, [2, 3]]"))
    6
    """

    def transform(self, tree: Node) -> Any:
        """The value of `tree`. Methods are called from the left, children before their parent.

        An error in a method comes out as it is, with a note of the node. Anything but a Node is a
        TypeError.

        >>> class Upper(trail.Transformer):
        ...     def A_CHAR(self, token):
        ...         return token.text.upper()
        >>> Upper().transform(trail.compile("s: A_CHAR+").parse("ab"))
        ['A', 'B']
        """
        if not isinstance(tree, Node):
            raise TypeError(f"transform() takes a Node, not {type(tree).__name__}")
        return fold(self, tree.store, tree.index)

    def __default__(self, node: Node, values: list[Any]) -> Any:
        """The value of a rule's node that has no method: the list of its children's values."""
        return values

    def __default_token__(self, token: Node) -> Any:
        """The value of a token that has no method: the token."""
        return token

    @staticmethod
    def with_node(method: _Method) -> _Method:
        """Decorate a rule's method to have it called with the node and then the values.

        >>> class Ends(trail.Transformer):
        ...     @trail.Transformer.with_node
        ...     def array(self, node, values):
        ...         return node.end
        >>> Ends().transform(trail.load("json").parse("[1, 2]"))
        6
        """
        method.__dict__["takes_node"] = True
        return method

    @staticmethod
    def with_labels(method: Callable[..., Any]) -> Callable[..., Any]:
        """Decorate a rule's method to have it called with its children's values by label.

        Each parameter takes the value of the label with its name: a list if the label can repeat,
        and if it is absent the parameter's default, or None. `else_` takes the label `else`, and
        `**labels` all the rest. A parameter that the rule has no label for is a TreeError.

        >>> class Divide(trail.Transformer):
        ...     def N(self, token):
        ...         return int(token.text)
        ...     @trail.Transformer.with_labels
        ...     def ratio(self, top, bottom=1):
        ...         return top / bottom
        >>> parser = trail.compile("ratio: top=N ['/' bottom=N]\\nN: A_DIGIT+")
        >>> Divide().transform(parser.parse("3/4")), Divide().transform(parser.parse("3"))
        (0.75, 3.0)
        """
        from trail.tree.building.labelled import with_labels

        return Transformer.with_node(with_labels(method))


class Action:
    """What one transformer does with one kind; with no `method`, the default needs no call."""

    __slots__ = ("is_token", "method", "takes_node")

    def __init__(self, transformer: Transformer, name: str, is_token: bool) -> None:
        self.is_token = is_token
        self.method: Any = _method_for(transformer, name)
        self.takes_node = getattr(self.method, "takes_node", False) is True
        if self.method is None:
            fallback = "__default_token__" if is_token else "__default__"
            if getattr(type(transformer), fallback) is not getattr(Transformer, fallback):
                self.method = getattr(transformer, fallback)
                self.takes_node = True


def _method_for(transformer: Transformer, name: str) -> Any:
    if name in vars(Transformer) or (iskeyword(name) and not hasattr(transformer, name)):
        name += "_"
    method = getattr(transformer, name, None)
    return method if callable(method) else None


def fold(transformer: Transformer, store: Store, root: int) -> Any:
    actions: list[Any] = [None] * len(store.vocabulary.names)
    values: list[Any] = []  # of the finished children of the open node
    enclosing: list[Any] = []  # for each node around it, its index and its values
    opened = stop = -1  # the open node, and the index after its subtree
    index = current = root
    try:
        while True:
            if index == stop:
                current = opened
                action = actions[store.kinds[current]]
                if action.method is None:
                    value: Any = values
                elif action.takes_node:
                    value = action.method(Node._view(store, current), values)
                else:
                    value = action.method(values)
                values = enclosing.pop()
                opened = enclosing.pop()
                stop = -1 if opened < 0 else opened + store.sizes[opened]
            else:
                current = index
                index += 1
                kind = store.kinds[current]
                action = actions[kind]
                if action is None and kind:
                    name, is_token = store.vocabulary.names[kind], store.vocabulary.tokens[kind]
                    action = actions[kind] = Action(transformer, name, is_token)
                if not kind:
                    value = None
                elif action.is_token:
                    value = Node._view(store, current)
                    if action.method is not None:
                        value = action.method(value)
                else:
                    enclosing.append(opened)
                    enclosing.append(values)
                    opened, stop, values = current, current + store.sizes[current], []
                    continue
            if opened < 0:
                return value
            values.append(value)
    except Exception as error:
        node = Node(store, current)
        error.add_note(
            f"while transforming {node.kind} at {store.filename}:{node.line}:{node.column + 1}"
        )
        raise
