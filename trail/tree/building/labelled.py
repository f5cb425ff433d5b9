"""Calls a Transformer's method with its children's values by label, in place of a list of them."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from keyword import iskeyword
from typing import Any

from trail.errors import TreeError
from trail.tree.node import Node


def with_labels(method: Callable[..., Any]) -> Callable[..., Any]:
    _, *parameters = signature(method).parameters.values()
    takes_all = any(each.kind is Parameter.VAR_KEYWORD for each in parameters)
    named = [each for each in parameters if each.kind is not Parameter.VAR_KEYWORD]
    names = {label_of(each.name): each.name for each in named}
    required = [label_of(each.name) for each in named if each.default is Parameter.empty]

    @wraps(method)
    def call(self: Any, node: Node, values: list[Any]) -> Any:
        store = node.store
        repeats = store.vocabulary.labels[store.kinds[node.index]]
        found: dict[str, Any] = {label: [] for label in repeats if repeats[label]}
        row = node.index + 1
        for value in values if repeats else ():
            for label in store.vocabulary.tags[store.tags[row]] if store.kinds[row] else ():
                if repeats[label]:
                    found[label].append(value)
                else:
                    found[label] = value
            row += store.sizes[row]
        for label in required:
            if label not in repeats:
                raise TreeError(
                    f"{method.__qualname__} takes {names[label]}, but {node.kind} has no such "
                    f"label; its labels are: {', '.join(repeats) or 'none'}"
                )
            found.setdefault(label, None)
        taken = found if takes_all else found.keys() & names
        return method(self, **{names.get(label, label): found[label] for label in taken})

    return call


def label_of(name: str) -> str:
    """The label that a field or a parameter takes: `else_` stands for `else`."""
    return name[:-1] if name.endswith("_") and iskeyword(name[:-1]) else name
