"""Trees as versioned JSON, and strictly back, at any depth. docs/api.md describes the format."""

from __future__ import annotations

import json
import re
from array import array
from typing import Any

from trail.errors import TreeError
from trail.tree.json_errors import read_errors, write_errors
from trail.tree.store import PLACEHOLDER, Base, Store, Vocabulary

FORMAT = "trail-tree"
VERSION = 2  # of a tree with syntax errors, or a stream's record; any other is of version 1

_DOCUMENT_KEYS = {"format", "version", "filename", "source", "tree"}
_ORIGIN = {"offset": 0, "line": 1, "column": 0}  # and the least that each can be
_TOKEN_KEYS = {"kind", "start", "end", "text"}
_RULE_KEYS = {"kind", "start", "end", "children"}
_TYPES = {"kind": str, "text": str, "children": list, "labels": dict, "missing": bool}


def write_tree(store: Store, root: int) -> str:
    errors, missing = store.errors_in(root), store.missing
    head: dict[str, Any] = {"format": FORMAT, "version": 1, "filename": store.filename}
    if errors or (missing and not missing.isdisjoint(range(root, root + store.sizes[root]))):
        head |= {"version": VERSION, "errors": write_errors(errors, store.source)}
    if store.base is not None:
        origin = {key: getattr(store.base, key) for key in _ORIGIN}
        head |= {"version": VERSION, "errors": head.get("errors", []), "origin": origin}
    parts = [json.dumps(head)[:-1], f', "source": {json.dumps(store.source)}, "tree": ']
    names = [json.dumps(name) for name in store.vocabulary.names]
    kinds, starts, ends, sizes = store.kinds, store.starts, store.ends, store.sizes
    stops: list[int] = []
    for index in range(root, root + sizes[root]):
        kind = kinds[index]
        head_of_node = f'{{"kind": {names[kind]}, "start": {starts[index]}, "end": {ends[index]}'
        if kind == PLACEHOLDER:
            parts.append("null")
        elif index in missing:
            parts.append(f'{head_of_node}, "text": "", "missing": true}}')
        elif store.vocabulary.tokens[kind]:
            parts.append(f'{head_of_node}, "text": {json.dumps(store.text(index))}}}')
        else:
            if store.vocabulary.labels[kind] and (labels := _label_positions(store, index)):
                head_of_node += f', "labels": {json.dumps(labels)}'
            parts.append(f'{head_of_node}, "children": [')
            stops.append(index + sizes[index])
        while stops and stops[-1] == index + 1:
            stops.pop()
            parts.append("]}")
        if stops and sizes[index] == 1:
            parts.append(", ")
    parts.append("}")
    return "".join(parts)


def _label_positions(store: Store, index: int) -> dict[str, int | list[int]]:
    repeatable = store.vocabulary.labels[store.kinds[index]]
    positions: dict[str, list[int]] = {label: [] for label in sorted(repeatable)}
    child, position = index + 1, 0
    while child < index + store.sizes[index]:
        for label in store.vocabulary.tags[store.tags[child]] & positions.keys():
            positions[label].append(position)
        child += store.sizes[child]
        position += 1
    return {
        label: found if repeatable[label] else found[0]
        for label, found in positions.items()
        if found or repeatable[label]
    }


def read_tree(document: str | bytes) -> Store:
    try:
        data = _loads(document.decode("utf-8-sig") if isinstance(document, bytes) else document)
    except ValueError as error:
        raise TreeError(f"a stored tree must be JSON: {error}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise TreeError(f'not a stored tree: it has no "format": "{FORMAT}"')
    if type(data.get("version")) is not int or not 1 <= data["version"] <= VERSION:
        found = data["version"] if type(data.get("version")) is int else "unknown"
        raise TreeError(f"the stored tree's version is {found}; this Trail reads 1 and {VERSION}")
    keys = _DOCUMENT_KEYS if data["version"] == 1 else {*_DOCUMENT_KEYS, "errors"}
    base = _base(data.pop("origin")) if data["version"] > 1 and "origin" in data else None
    if data.keys() != keys:
        raise TreeError(
            f"a stored tree whose version is {data['version']} has exactly the keys "
            + ", ".join(sorted(keys))
        )
    if not (isinstance(data["source"], str) and isinstance(data["filename"], str)):
        raise TreeError("a stored tree's source and filename must be strings")
    if data["tree"] is None:
        raise TreeError("a stored tree's root cannot be null")
    store = _Reader(data["source"]).read(data["tree"], data["filename"])
    store.base = base
    if "errors" in data:
        store.errors = read_errors(data["errors"], store.source, store.filename)
    elif store.missing:
        raise TreeError("a stored tree of version 1 has no missing tokens")
    return store


def _base(origin: object) -> Base:
    if not (
        isinstance(origin, dict)
        and origin.keys() == _ORIGIN.keys()
        and all(type(origin[key]) is int and origin[key] >= least for key, least in _ORIGIN.items())
    ):
        raise TreeError("a stored tree's origin has an offset, a line and a column, each a count")
    return Base(**origin, head="")


class _Reader:
    """Checks the nodes of one document, and lays them out in rows."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.kind_numbers: dict[tuple[str, bool, frozenset[tuple[str, bool]]], int] = {}
        self.tag_numbers: dict[frozenset[str], int] = {frozenset(): 0}
        self.kinds, self.starts, self.ends, self.sizes, self.tags = (array("i") for _ in range(5))
        self.texts: dict[int, str] = {}
        self.missing: list[int] = []

    def read(self, root: object, filename: str) -> Store:
        position = 0  # no later node may start before this
        # A node to lay out, with its tag and its parent's end; or the index of one to close.
        pending: list[tuple[Any, int, int] | int] = [(root, 0, len(self.source))]
        while pending:
            entry = pending.pop()
            if isinstance(entry, int):
                self.sizes[entry] = len(self.kinds) - entry
                position = self.ends[entry]
                continue
            node, tag, limit = entry
            if node is None:
                self.add(PLACEHOLDER, position, position, tag)
                continue
            self.check_node(node, position, limit)
            children = node.get("children", [])
            repeatable, tags = self.labels(node.get("labels", {}), len(children))
            key = (node["kind"], "text" in node, frozenset(repeatable.items()))
            kind = self.kind_numbers.setdefault(key, len(self.kind_numbers) + 1)
            position, end = node["start"], node["end"]
            if "text" in node and node["text"] != self.source[position:end]:
                self.texts[len(self.kinds)] = node["text"]
            if node.get("missing"):
                self.missing.append(len(self.kinds))
            pending.append(len(self.kinds))
            pending.extend((children[at], tags[at], end) for at in reversed(range(len(children))))
            self.add(kind, position, end, tag)
        return self.store(filename)

    def add(self, kind: int, start: int, end: int, tag: int) -> None:
        self.kinds.append(kind)
        self.starts.append(start)
        self.ends.append(end)
        self.sizes.append(1)
        self.tags.append(tag)

    def fault(self, message: str) -> TreeError:
        return TreeError(f"node {len(self.kinds)} of the stored tree: {message}")

    def check_node(self, node: object, earliest: int, latest: int) -> None:
        if not isinstance(node, dict) or not (
            node.keys() - {"missing"} == _TOKEN_KEYS or node.keys() - {"labels"} == _RULE_KEYS
        ):
            raise self.fault("a node has a kind, a start, an end, and either text or children")
        for key, value in node.items():
            wanted = _TYPES.get(key, int)
            if type(value) is not wanted:
                raise self.fault(f"its {key} must be of type {wanted.__name__}")
        if not earliest <= node["start"] <= node["end"] <= latest:
            raise self.fault(f"it must lie between offsets {earliest} and {latest}")

    def labels(self, labels: dict[str, Any], count: int) -> tuple[dict[str, bool], list[int]]:
        """Whether each label can repeat, and the tag of each of `count` children."""
        if not labels:
            return {}, [0] * count
        tags: list[frozenset[str]] = [frozenset()] * count
        for label, positions in labels.items():
            for position in positions if isinstance(positions, list) else [positions]:
                if type(position) is not int or not 0 <= position < count:
                    raise self.fault(f"its label {label!r} names no child")
                tags[position] |= {label}
        repeatable = {label: isinstance(positions, list) for label, positions in labels.items()}
        return repeatable, [self.tag_numbers.setdefault(tag, len(self.tag_numbers)) for tag in tags]

    def store(self, filename: str) -> Store:
        keys = [("", False, frozenset()), *self.kind_numbers]
        vocabulary = Vocabulary(
            [name for name, _, _ in keys],
            [is_token for _, is_token, _ in keys],
            [dict(labels) for _, _, labels in keys],
            list(self.tag_numbers),
        )
        columns = (self.kinds, self.starts, self.ends, self.sizes, self.tags)
        store = Store(vocabulary, self.source, filename, *columns)
        store.texts, store.missing = self.texts, frozenset(self.missing)
        return store


def _loads(text: str) -> Any:
    try:
        return json.loads(text)
    except RecursionError:
        return _loads_deep(text)


def _loads_deep(text: str) -> Any:
    """`json.loads` for what is nested too deeply for it: it is given one container at a time."""
    pieces: list[list[str]] = [[]]  # the text of each open container, inner ones written as NaN
    inner: list[list[Any]] = [[]]  # the values of those inner ones

    def close() -> Any:
        values = inner.pop()[::-1]
        try:
            return json.loads("".join(pieces.pop()), parse_constant=lambda _: values.pop())
        except IndexError:
            raise ValueError("it holds a NaN or an Infinity") from None

    for piece in re.findall(r'(?:[^][{}"]++|"(?:[^"\\]++|\\.)*+"?)++|.', text, re.DOTALL):
        if piece in ("[", "{"):
            pieces[-1].append("NaN")
            pieces.append([])
            inner.append([])
        pieces[-1].append(piece)
        if piece in ("]", "}") and len(pieces) > 1:
            value = close()
            inner[-1].append(value)
    if len(pieces) > 1:
        raise ValueError("a bracket is never closed")
    return close()
