"""What each name in a tree does, and in which scope. Knows Python's kinds of node, and takes the
labels `target`, `targets`, `name`, `parameters` and `body` of other kinds to mean the same."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from enum import Enum, auto

from trail.tree.node import Node

COMPREHENSIONS = ("listcomp", "setcomp", "dictcomp", "genexp")
UNPACKINGS = ("group", "tuple", "list", "star_targets", "starred_expression")
_PARAMETERS = {
    *("param", "param_with_default", "star_param", "kwds", "type_param"),
    *("lambda_param_with_default", "lambda_star_param", "lambda_kwds"),
}
_NAMED_BY_BINDING = {
    *("function_def", "class_def", "type_alias", "except_block", "except_star_block"),
    *("capture_pattern", "as_pattern", "star_pattern"),
}


class Use(Enum):
    READ = auto()
    BIND = auto()
    PARAMETER = auto()
    GLOBAL = auto()
    NONLOCAL = auto()
    NONE = auto()  # an attribute, a keyword argument, a part of a module's path


def labels_of(node: Node) -> frozenset[str]:
    """Those that it has in its parent."""
    store = node.store
    return store.vocabulary.tags[store.tags[node.index]]


def contains(outer: Node, inner: Node) -> bool:
    end = outer.index + outer.store.sizes[outer.index]
    return outer.store is inner.store and outer.index <= inner.index < end


def is_function(node: Node) -> bool:
    labels = node.store.vocabulary.labels[node.store.kinds[node.index]]
    return "parameters" in labels and "body" in labels


def is_target(node: Node) -> bool:
    """Whether it is assigned to or deleted."""
    while (parent := node.parent) and parent.kind in UNPACKINGS:
        node = parent
    return not labels_of(node).isdisjoint(("target", "targets"))


def use_of(name: Node) -> Use:
    parent, labels = name.parent, labels_of(name)
    assert parent is not None
    kind = parent.kind
    if kind == "dotted_name":
        return use_of(parent) if name.start == parent.start else Use.NONE
    if kind in ("global_stmt", "nonlocal_stmt"):
        return Use.GLOBAL if kind == "global_stmt" else Use.NONLOCAL
    if kind in ("dotted_as_name", "import_from_as_name"):
        return Use.BIND if "alias" in labels or parent["alias"] is None else Use.NONE
    if kind == "lambda_parameters" or "parameters" in labels:
        return Use.PARAMETER
    if "name" in labels and _is_parameter(parent):
        return Use.PARAMETER
    if "name" in labels and kind != "class_pattern":
        is_wildcard = name.text == "_" and kind.endswith("_pattern")
        return Use.BIND if kind in _NAMED_BY_BINDING and not is_wildcard else Use.NONE
    if kind in ("import_from", "mapping_pattern"):
        return Use.BIND if kind == "mapping_pattern" else Use.NONE
    return Use.BIND if is_target(name) else Use.READ


class Owners:
    """The node whose scope each node of a tree stands in; a comprehension has a scope too."""

    def __init__(self) -> None:
        self._known: dict[int, Node] = {}

    def of(self, node: Node) -> Node:
        """The root is its own owner."""
        climbed = []
        while node.index not in self._known:
            climbed.append(node.index)
            parent = node.parent
            if parent is None or _is_body(node, parent):
                self._known[node.index] = parent or node
            elif "iterable" in labels_of(node) and (outer := _first_clause_of(parent)):
                node = outer
            else:
                node = parent
        self._known.update(dict.fromkeys(climbed, self._known[node.index]))
        return self._known[node.index]

    def beyond_comprehensions(self, node: Node) -> Node:
        """Its function, class or module."""
        while (node := self.of(node)).kind in COMPREHENSIONS:
            pass
        return node

    def of_name(self, name: Node) -> Node:
        """A parameter is its function's, and what `:=` binds leaves any comprehension."""
        owner = name.parent
        if use_of(name) is Use.PARAMETER:
            while owner and not (is_function(owner) or owner.kind in ("class_def", "type_alias")):
                owner = owner.parent
            return owner or self.of(name)
        if owner and owner.kind == "assignment_expression" and "target" in labels_of(name):
            return self.beyond_comprehensions(name)
        return self.of(name)


class Names:
    """Those of the scope that `owner` opens, as Python compares them."""

    def __init__(self, owner: Node, owners: Owners) -> None:
        uses: dict[tuple[int, Use], set[str]] = defaultdict(set)
        mentions: list[tuple[str, Node]] = []
        for token in owner.find_all("NAME"):
            use, scope = use_of(token), owners.of_name(token)
            if use is not Use.NONE and contains(owner, scope):
                name = unicodedata.normalize("NFKC", token.text)
                uses[scope.index, Use.BIND if use is Use.PARAMETER else use].add(name)
                mentions.append((name, scope))

        def is_local(name: str, scope: Node) -> bool:
            declared = (uses[scope.index, use] for use in (Use.GLOBAL, Use.NONLOCAL))
            return name in uses[scope.index, Use.BIND] and not (
                scope.index and any(name in each for each in declared)
            )

        def is_free(name: str, scope: Node) -> bool:
            if is_local(name, scope):
                return False
            is_global = name in uses[scope.index, Use.GLOBAL]
            while scope.index != owner.index:
                scope = owners.of(scope)
                is_seen = scope.index == 0 or not (is_global or scope.kind == "class_def")
                if is_seen and is_local(name, scope):
                    return False
            return True

        if owner.index == 0:  # its functions bind their globals in it
            for index in [index for index, use in uses if use is Use.GLOBAL]:
                uses[0, Use.BIND] |= uses[index, Use.GLOBAL] & uses[index, Use.BIND]
        self.globals = frozenset(uses[owner.index, Use.GLOBAL])
        self.nonlocals = frozenset(uses[owner.index, Use.NONLOCAL])
        self.bound = frozenset(n for n in uses[owner.index, Use.BIND] if is_local(n, owner))
        self.free = frozenset(name for name, scope in mentions if is_free(name, scope))


def _is_parameter(node: Node) -> bool:
    """One of a langlet's own kinds is known by where it stands."""
    is_listed = node.parent is not None and node.parent.kind in ("parameters", "lambda_parameters")
    return node.kind in _PARAMETERS or is_listed or "parameters" in labels_of(node)


def _is_body(node: Node, parent: Node) -> bool:
    if parent.kind in COMPREHENSIONS:
        return True
    return "body" in labels_of(node) and (parent.kind == "class_def" or is_function(parent))


def _first_clause_of(clause: Node) -> Node | None:
    """The comprehension, if this is its first clause: that iterable is evaluated outside it."""
    outer = clause.parent
    if outer and outer.kind in COMPREHENSIONS and outer["clauses"][0].index == clause.index:
        return outer
    return None
