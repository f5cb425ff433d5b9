"""`trail.build`: a tree as the user's own dataclasses, in one loop with two stacks.

A task is a row and what is wanted of it, which leaves one value; or a count and what to make of so
many values; or a ready value. They are pushed from the right, so objects are made from the left.
"""

from __future__ import annotations

from typing import Any

from trail.errors import Error, TreeError
from trail.tree.building.blueprints import (
    KIND,
    SELF,
    Blueprint,
    Classes,
    Field,
    Wanted,
    blueprints,
    named,
)
from trail.tree.node import Node
from trail.tree.store import Store
from trail.tree.windows import place

_CONVERT = 0
_READY = 1
_OBJECT = 2
_CONTAINER = 3
_IDLE = "(),; \t\r\n"  # text that says nothing which the tree does not
_PUNCTUATION = _IDLE + "[]{}"

Task = tuple[int, int, Any, int]  # what to do, a row, what to do it with, and a count of values


def build(tree: Node, classes: Classes) -> Any:
    """The tree as instances of your dataclasses.

    `classes` is a module, a list of dataclasses, or a mapping from kinds to dataclasses or to
    functions of a node's text. A node of the kind `function_def` becomes a `FunctionDef`. Each
    field takes the child with the label of its name, converted as its annotation says.

    It raises TreeError, with the field's name, for a field that the grammar cannot fill and for a
    node that does not fit its field; and the first ParseError of a tree that has some.

    >>> from dataclasses import dataclass
    >>> @dataclass
    ... class Size:
    ...     width: int
    ...     height: int | None
    >>> parser = trail.compile("size: width=NUMBER ['x' height=NUMBER]\\nNUMBER: A_DIGIT+")
    >>> trail.build(parser.parse("640x480"), [Size])
    Size(width=640, height=480)
    """
    if not isinstance(tree, Node):
        raise TypeError(f"build() takes a Node, not {type(tree).__name__}")
    for error in tree.errors:
        raise error
    return Builder(tree.store, blueprints(named(classes), tree.store.vocabulary)).run(tree.index)


_ONE = Wanted(Any, "")
_SEVERAL = Wanted(list[Any], "")


class Builder:
    def __init__(self, store: Store, blueprints: list[Blueprint | None]) -> None:
        self.store = store
        self.blueprints = blueprints
        self.tasks: list[Task] = []
        self.values: list[Any] = []

    def run(self, root: int) -> Any:
        tasks, values = self.tasks, self.values
        is_list = self.blueprints[self.store.kinds[root]] is None and self._holds_a_list(root)
        tasks.append((_CONVERT, root, _SEVERAL if is_list else _ONE, 0))
        row = root
        try:
            while tasks:
                action, row, subject, count = tasks.pop()
                if action == _CONVERT:
                    self._convert(row, subject)
                elif action == _READY:
                    values.append(subject)
                else:
                    parts = values[len(values) - count :]
                    del values[len(values) - count :]
                    if action == _CONTAINER:
                        values.append(parts if subject is list else subject(parts))
                    elif subject.is_positional:
                        values.append(subject.make(*parts))
                    else:
                        values.append(subject.make(**dict(zip(subject.names, parts, strict=True))))
        except Error:
            raise
        except Exception as error:
            filename, line, column, _ = place(self.store, self.store.starts[row])
            error.add_note(f"while building {self._kind(row)} at {filename}:{line}:{column + 1}")
            raise
        return values[0]

    def _convert(self, row: int, wanted: Wanted) -> None:
        """Leave the row's value, or the tasks that will."""
        store, inner = self.store, row
        blueprint = self.blueprints[store.kinds[row]]
        while blueprint is None and (wanted.classes or wanted.converters):
            if (content := self._content(inner)) < 0:
                break
            inner, blueprint = content, self.blueprints[store.kinds[content]]
        is_leaf = store.sizes[inner] == 1
        if blueprint is not None and self._fits(blueprint, wanted):
            self._start(inner, blueprint)
        elif wanted.takes_node:
            self.values.append(Node._view(store, row))
        elif wanted.item is not None and not (wanted.converters and is_leaf):
            self._gather(self._contents(row), row, wanted)
        elif wanted.converters and (is_leaf or object not in wanted.classes):
            is_verbatim = wanted.converters == [str] and not wanted.classes
            self.values.append(self._from_text(row if is_verbatim else inner, wanted))
        else:
            raise self._misfit(inner, wanted, blueprint)

    def _fits(self, blueprint: Blueprint, wanted: Wanted) -> bool:
        if blueprint.fields is None:
            return not wanted.takes_node
        return issubclass(blueprint.make, wanted.classes)

    def _start(self, row: int, blueprint: Blueprint) -> None:
        if blueprint.fields is None:
            self.values.append(blueprint.make(self.store.text(row)))
            return
        self.tasks.append((_OBJECT, row, blueprint, len(blueprint.fields)))
        for field in reversed(blueprint.fields):
            wanted = field.wanted
            if field.source == SELF:
                is_node = wanted.takes_node
                value = Node._view(self.store, row) if is_node else self._from_text(row, wanted)
                self.tasks.append((_READY, row, value, 0))
                continue
            rows = self._children(row, field)
            if not rows:
                self.tasks.append((_READY, row, self._absent(row, field), 0))
            elif wanted.item is not None and (len(rows) > 1 or self._is_item(rows[0], field)):
                self._gather(rows, row, wanted)
            elif len(rows) > 1:
                cause = f"this {self._kind(row)} has {len(rows)} of them; make the field a list"
                raise self._error(row, wanted, cause)
            else:
                self.tasks.append((_CONVERT, rows[0], wanted, 0))

    def _children(self, row: int, field: Field) -> list[int]:
        store, rows, key, by_kind = self.store, [], field.key, field.source == KIND
        child, stop = row + 1, row + store.sizes[row]
        while child < stop:
            if store.kinds[child] and (
                self._kind(child).lower() == key
                if by_kind
                else key in store.vocabulary.tags[store.tags[child]]
            ):
                rows.append(child)
            child += store.sizes[child]
        return rows

    def _is_item(self, row: int, field: Field) -> bool:
        """Whether a list's only node is its one item, rather than a node that holds the items."""
        if field.wanted.classes or field.wanted.converters:
            return False
        kind = self.store.kinds[row]
        return field.repeats or self.store.vocabulary.tokens[kind] or bool(self.blueprints[kind])

    def _gather(self, rows: list[int], row: int, wanted: Wanted) -> None:
        self.tasks.append((_CONTAINER, row, wanted.container, len(rows)))
        for each in reversed(rows):
            self.tasks.append((_CONVERT, each, wanted.item, 0))

    def _contents(self, row: int) -> list[int]:
        """The children that have labels; if none has, all but punctuation and line tokens."""
        store, labelled, others = self.store, [], []
        child, stop = row + 1, row + store.sizes[row]
        while child < stop:
            kind = store.kinds[child]
            if kind and len(store.tags) and store.tags[child]:
                labelled.append(child)
            elif kind and (
                not store.vocabulary.tokens[kind]
                or self.blueprints[kind] is not None
                or (
                    not self._kind(child).startswith(("'", '"'))
                    and store.text(child).strip(_PUNCTUATION)
                )
            ):
                others.append(child)
            child += store.sizes[child]
        return labelled or others

    def _content(self, row: int) -> int:
        """The one child that a node with no class stands for, as `(x)` does for `x`; or else -1."""
        store = self.store
        if store.sizes[row] == 1 or self._holds_a_list(row):
            return -1
        is_chain = store.sizes[row + 1] + 1 == store.sizes[row] and store.kinds[row + 1] != 0
        contents = [row + 1] if is_chain else self._contents(row)
        if len(contents) != 1:
            return -1
        # Neither `-x` nor `[x]` is `x`, even if the grammar hides the signs.
        only, start, end = contents[0], store.starts[row], store.ends[row]
        if (start < store.starts[only] and store.source[start] not in _IDLE) or (
            store.ends[only] < end and store.source[end - 1] not in _IDLE
        ):
            return -1
        child, stop = row + 1, row + store.sizes[row]
        while child < stop:
            if child != only and store.text(child).strip(_IDLE):
                return -1
            child += store.sizes[child]
        return only

    def _holds_a_list(self, row: int) -> bool:
        labels = self.store.vocabulary.labels[self.store.kinds[row]]
        return len(labels) == 1 and True in labels.values()

    def _from_text(self, row: int, wanted: Wanted) -> Any:
        text, cause = self.store.text(row), "no text can"
        for converter in wanted.converters:
            try:
                return converter(text)
            except (ValueError, ArithmeticError) as error:
                cause = str(error)
        if wanted.is_flag and len(wanted.converters) == 1:
            return text not in ("0", "")  # a word such as `static` is true by being there
        raise self._error(row, wanted, f"{text!r} does not fit: {cause}")

    def _absent(self, row: int, field: Field) -> Any:
        wanted = field.wanted
        if field.default is not None:
            return field.default()
        if wanted.is_optional or object in wanted.classes:
            return None
        if wanted.container is not None:
            return wanted.container()
        if wanted.is_flag:
            return False
        cause = (
            f"this {self._kind(row)} has no {field.key}; give the field a default, or allow None"
        )
        raise self._error(row, wanted, cause)

    def _misfit(self, row: int, wanted: Wanted, blueprint: Blueprint | None) -> TreeError:
        if blueprint is None:
            return self._error(row, wanted, f"there is no class for the kind {self._kind(row)}")
        allowed = " or ".join([each.__name__ for each in wanted.classes]) or "a class"
        return self._error(row, wanted, f"a {blueprint.make.__name__} is not {allowed}")

    def _error(self, row: int, wanted: Wanted, cause: str) -> TreeError:
        message = f"cannot fill the field {wanted.field}: {cause}" if wanted.field else cause
        return TreeError(message, place(self.store, self.store.starts[row]))

    def _kind(self, row: int) -> str:
        return self.store.vocabulary.names[self.store.kinds[row]]
