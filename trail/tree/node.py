"""Node: a view of one row of a store. Views are made on demand and hold nothing of their own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from trail.errors import Error
from trail.tree import comments
from trail.tree.store import ERROR, Store, unpacked
from trail.tree.windows import FRAME, apart, extent, line_and_column, shifted_error

if TYPE_CHECKING:
    from trail.errors import ParseError
    from trail.tree.overlay import Overlay

_HASHED_NODES = 32  # bounded, so that hashing every node of a deep tree stays linear
_REPR_LENGTH = 40
_WIDE = 64  # children; past this their rows are kept, so that a loop over positions is linear


class Node:
    """A rule's node or a token, in a tree that a parser has made. It cannot be changed.

    `node["label"]` is the child with that label or None, and a list if the label can repeat. A
    label that is nowhere in the grammar gets a GrammarWarning. A node also has the length, indexes
    and iteration of its `children`. Nodes are equal when their kinds, shapes and leaves' texts are.

    >>> pair = trail.compile("pair: key=A_CHAR '=' value=A_DIGIT").parse("a=1")
    >>> pair["value"], pair[0], len(pair)
    (<Node A_DIGIT 2:3 '1'>, <Node A_CHAR 0:1 'a'>, 3)
    """

    __slots__ = ("index", "store")
    __match_args__ = ("kind", "children")

    def __init__(self, store: Store, index: int = 0) -> None:
        self.store = store
        self.index = index

    @staticmethod
    def _view(store: Store, index: int) -> Node:
        """`Node(store, index)`, without the cost of a call to `__init__`."""
        node = Node.__new__(Node)
        node.store = store
        node.index = index
        return node

    @property
    def kind(self) -> str:
        """The name of the rule, alias or terminal; an unnamed literal's is its quoted text.

        >>> [child.kind for child in trail.load("json").parse("[1]")]
        ["'['", 'NUMBER', "']'"]
        """
        return self.store.vocabulary.names[self.store.kinds[self.index]]

    @property
    def is_token(self) -> bool:
        """Whether this is a token: false for a rule's node, and for a `%nested` terminal.

        >>> tree = trail.load("json").parse("[1]")
        >>> tree.is_token, tree[1].is_token
        (False, True)
        """
        return self.store.vocabulary.tokens[self.store.kinds[self.index]]

    @property
    def is_error(self) -> bool:
        """Whether this is a token of the kind "<error>": text that `recover=True` skipped.

        >>> tree = trail.load("json").parse("[1, 2 $]", recover=True)
        >>> [node.text for node in tree.walk() if node.is_error]
        ['$']
        """
        return self.kind == ERROR

    @property
    def is_missing(self) -> bool:
        """Whether this is a token that `recover=True` put in. It has no text.

        >>> tree = trail.load("json").parse("[1 2]", recover=True)
        >>> [node.kind for node in tree.walk() if node.is_missing]
        ["','"]
        """
        return self.index in self.store.missing

    @property
    def errors(self) -> list[ParseError]:
        """The syntax errors that `recover=True` met, in text order: for the root all of them,
        and for another node those within it.

        >>> tree = trail.load("json").parse("[1 2, 3, 4, [5, 6}]", recover=True)
        >>> [error.position for error in tree.errors]
        [3, 17]
        """
        base, errors = self.store.base, self.store.errors_in(self.index)
        return errors if base is None else [shifted_error(base, error) for error in errors]

    @property
    def children(self) -> list[Node | Any]:
        """A new list of the nodes directly below; a placeholder is `None`.

        >>> [child.text for child in trail.load("json").parse("[[1], 2]").children]
        ['[', '[1]', ',', '2', ']']
        """
        return children_of(self.store, self.index)

    @property
    def labels(self) -> dict[str, Any]:
        """The children by label: a list for a label that can repeat. An absent child is left out.

        >>> parser = trail.compile("pair: key=A_CHAR ['=' value=A_DIGIT] flags='!'*")
        >>> parser.parse("a").labels
        {'key': <Node A_CHAR 0:1 'a'>, 'flags': []}
        """
        found = {}
        for label in self.store.vocabulary.labels[self.store.kinds[self.index]]:
            if (child := labelled(self.store, self.index, label)) is not None:
                found[label] = child
        return found

    @property
    def parent(self) -> Node | None:
        """The node directly above; None for the root.

        >>> trail.load("json").parse("[1]")[1].parent
        <Node array 0:3 '[1]'>
        """
        store, parent = self.store, self.store.parent(self.index)
        if parent < 0 or store.vocabulary.names[store.kinds[parent]] in FRAME:
            return None
        return Node._view(store, parent)

    @property
    def text(self) -> str:
        """The source from the node's first token to its last.

        >>> trail.load("json").parse(" [1,  2] ").text
        '[1,  2]'
        """
        return self.store.text(self.index)

    @property
    def source(self) -> str:
        """The whole input; in a stream, only this record's part of it.

        >>> trail.load("json").parse(" [1] ")[1].source
        ' [1] '
        """
        start, end = extent(self.store, self.index)
        return self.store.source[start:end]

    @property
    def filename(self) -> str:
        """The name that the input was given when it was parsed.

        >>> trail.load("json").parse("[1]", filename="sizes.json")[1].filename
        'sizes.json'
        """
        return self.store.filename

    @property
    def prefix(self) -> str:
        """The text between the tree's previous token and this node.

        >>> [token.prefix for token in trail.load("json").parse("[  1 ]").tokens()]
        ['', '  ', ' ']
        """
        store = self.store
        return store.source[store.prefix_start(self.index) : store.starts[self.index]]

    @property
    def tail(self) -> str:
        """The text after the last token of the whole tree.

        >>> trail.load("json").parse("[1] \\n").tail
        ' \\n'
        """
        store, _ = apart(self.store, self.index)
        return store.source[store.prefix_start(len(store.kinds)) :]

    @property
    def start(self) -> int:
        """The offset of the node's first character in the input, as a str.

        >>> trail.load("json").parse("[ 12 ]")[1].start
        2
        """
        base, position = self.store.base, self.store.starts[self.index]
        return position if base is None else position + base.offset

    @property
    def end(self) -> int:
        """The offset just after the node's last character.

        >>> trail.load("json").parse("[ 12 ]")[1].end
        4
        """
        base, position = self.store.base, self.store.ends[self.index]
        return position if base is None else position + base.offset

    @property
    def line(self) -> int:
        """The line of `start`, from 1.

        >>> trail.load("json").parse("[\\n  12\\n]")[1].line
        2
        """
        return line_and_column(self.store, self.store.starts[self.index])[0]

    @property
    def column(self) -> int:
        """The column of `start`, in characters from 0.

        >>> trail.load("json").parse("[\\n  12\\n]")[1].column
        2
        """
        return line_and_column(self.store, self.store.starts[self.index])[1]

    @property
    def end_line(self) -> int:
        """The line of `end`, from 1. A token that ends in a line break ends on the next line.

        >>> trail.load("json").parse("[\\n  12\\n]").end_line
        3
        """
        return line_and_column(self.store, self.store.ends[self.index])[0]

    @property
    def end_column(self) -> int:
        """The column of `end`, in characters from 0.

        >>> trail.load("json").parse("[\\n  12\\n]")[1].end_column
        4
        """
        return line_and_column(self.store, self.store.ends[self.index])[1]

    def walk(self) -> Iterator[Node]:
        """This node and all below it, parents first, from the left.

        >>> [node.kind for node in trail.load("json").parse("[1]").walk()]
        ['array', "'['", 'NUMBER', "']'"]
        """
        return Walk(self, False, None)

    def tokens(self) -> Iterator[Node]:
        """The tokens of `walk()`.

        >>> [token.text for token in trail.load("json").parse("[[1]]").tokens()]
        ['[', '[', '1', ']', ']']
        """
        return Walk(self, True, None)

    def find_all(self, kind: str, *others: str) -> Iterator[Node]:
        """The nodes of `walk()` that have this `kind`, or one of the `others`.

        A kind that is nowhere in the grammar gets a GrammarWarning.

        >>> tree = trail.load("json").parse('[1, "two", null]')
        >>> [node.text for node in tree.find_all("STRING", "NUMBER")]
        ['1', '"two"']
        """
        kinds = (kind, *others)
        if self.store.maker is not None:
            for each in kinds:
                self.store.maker.check_kind(each)
        return Walk(self, False, kinds)

    def comments(self) -> list[Node]:
        """The comments inside this node; for the root, all of them.

        A comment is an ignored token that is not all white space. A tree that was unpickled or read
        from JSON does not know its grammar, and raises TreeError.

        >>> tree = trail.load("python").parse("# Set up.\\nx = 1  # one\\n")
        >>> [(comment.line, comment.text) for comment in tree.comments()]
        [(1, '# Set up.'), (2, '# one')]
        """
        return self._comments(comments.within(self.store, self.index))

    def comments_before(self) -> list[Node]:
        """The `comments` since the previous token, less those that end that token's line.

        >>> tree = trail.load("python").parse("x = 1  # one\\n# Next:\\ny = 2\\n")
        >>> [comment.text for comment in tree[1].comments_before()]
        ['# Next:']
        """
        return self._comments(comments.before(self.store, self.index))

    def comments_after(self) -> list[Node]:
        """The `comments` that end the node's last line, with at most a `,` or `;` before them.

        >>> tree = trail.load("python").parse("x = 1  # one\\n# Next:\\ny = 2\\n")
        >>> [comment.text for comment in tree[0].comments_after()]
        ['# one']
        """
        return self._comments(comments.after(self.store, self.index))

    def _comments(self, rows: range) -> list[Node]:
        store = comments.comments_of(self.store)
        return [Node(store, row) for row in rows]

    def rewrite(self, edits: Iterable[tuple[Node, str | Node]]) -> str:
        """The source, with the node of each of the `edits` replaced. Every other character stays.

        A str is put in as it is. A Node is moved, and its lines are indented for their new place.
        Edits that overlap, or whose node is of another text, are a TreeError.

        >>> tree = trail.load("json").parse("[1,  2 ]")
        >>> tree.rewrite([(tree[1], "null"), (tree[3], tree[1])])
        '[null,  1 ]'
        """
        from trail.tree.rewriting import rewrite

        pairs = list(edits)
        for node, new in pairs:
            if not (isinstance(node, Node) and isinstance(new, str | Node)):
                given = f"{type(node).__name__} and {type(new).__name__}"
                raise TypeError(f"an edit is a Node and a str or Node for its place, not {given}")
        return rewrite(self, pairs)

    def overlay(self) -> Overlay:
        """The nodes of `walk()` as read-only arrays: `starts`, `ends`, `levels` and `kinds`.

        >>> overlay = trail.load("json").parse("[1]").overlay()
        >>> list(overlay.levels), overlay.names[overlay.kinds[0]]
        ([0, 1, 1, 1], 'array')
        """
        from trail.tree.overlay import overlay

        return overlay(*apart(self.store, self.index))

    def to_list(self) -> list[Any]:
        """Nested lists: `[kind, *children]` for a rule and `[kind, text]` for a token.

        >>> trail.load("json").parse("[1]").to_list()
        ['array', ["'['", '['], ['NUMBER', '1'], ["']'", ']']]
        """
        return nested_lists(self.store, self.index)

    def to_json(self) -> str:
        """A JSON document with the tree, its labels and its source.

        >>> import json
        >>> json.loads(trail.load("json").parse("[1] ").to_json())["source"]
        '[1] '
        """
        from trail.tree.json_form import write_tree

        return write_tree(*apart(self.store, self.index))

    @staticmethod
    def from_json(document: str | bytes) -> Node:
        """The tree in a `document` that `to_json` wrote; anything else is a TreeError.

        >>> trail.Node.from_json(trail.load("json").parse("[1]").to_json())
        <Node array 0:3 '[1]'>
        """
        from trail.tree.json_form import read_tree

        return Node(read_tree(document))

    def to_lark(self) -> Any:
        """The same tree as Lark's `Tree` and `Token` objects; an Error if Lark is not installed.

        >>> trail.compile("s: WORD\\nWORD: A_CHAR+").parse("hello").to_lark().children
        [Token('WORD', 'hello')]
        """
        try:
            from lark import Tree  # noqa: F401
        except ImportError:
            raise Error("to_lark() needs Lark: pip install lark") from None
        from trail.tree.to_lark import to_lark

        return to_lark(self.store, self.index)

    def __getitem__(self, key: str | int | slice) -> Any:
        """The child with this label or at this position; for a repeatable label, a list."""
        if isinstance(key, str):
            return labelled(self.store, self.index, key)
        if isinstance(key, int):
            return child_at(self.store, self.index, key)
        return self.children[key]

    def __iter__(self) -> Iterator[Node | Any]:
        return iter(children_of(self.store, self.index))

    def __reversed__(self) -> Iterator[Node | Any]:
        return reversed(children_of(self.store, self.index))

    def __len__(self) -> int:
        return child_count(self.store, self.index)

    def __bool__(self) -> bool:
        return True  # so that `if node["label"]` asks whether it is there, even for a token

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Node):
            return NotImplemented
        return same_tree(self, other)

    def __hash__(self) -> int:
        return hash(sample(self.store, self.index))

    def __reduce__(self) -> tuple[Any, ...]:
        store, index = apart(self.store, self.index)
        return _unpickled, store.packed(index)

    def __copy__(self) -> Node:
        return self

    def __deepcopy__(self, memo: object) -> Node:
        return self

    def __str__(self) -> str:
        return self.text if self.is_token else repr(self)

    def __repr__(self) -> str:
        text = self.text
        shown = repr(text) if len(text) <= _REPR_LENGTH else f"{text[:_REPR_LENGTH]!r}..."
        return f"<Node {self.kind} {self.start}:{self.end} {shown}>"

    def __rich__(self) -> Any:
        from trail.display.tree_text import TreeText

        return TreeText(self)

    def _repr_html_(self) -> str:
        from trail.display.tree_html import tree_html

        return tree_html(self)


class Walk:
    """An iterator over a subtree, which in a store is a run of rows."""

    __slots__ = ("kinds", "position", "stop", "store", "tokens_only")

    def __init__(self, root: Node, tokens_only: bool, kinds: tuple[str, ...] | None) -> None:
        self.store = root.store
        self.position = root.index
        self.stop = root.index + root.store.sizes[root.index]
        self.tokens_only = tokens_only
        self.kinds = kinds

    def __iter__(self) -> Walk:
        return self

    def __next__(self) -> Node:
        while self.position < self.stop:
            self.position += 1
            kind = self.store.kinds[self.position - 1]
            if (
                kind
                and (not self.tokens_only or self.store.vocabulary.tokens[kind])
                and (self.kinds is None or self.store.vocabulary.names[kind] in self.kinds)
            ):
                return Node._view(self.store, self.position - 1)
        raise StopIteration


def child_view(store: Store, index: int) -> Node | None:
    return Node._view(store, index) if store.kinds[index] else None


def children_of(store: Store, index: int) -> list[Node | None]:
    children = []
    child, stop = index + 1, index + store.sizes[index]
    while child < stop:
        children.append(child_view(store, child))
        child += store.sizes[child]
    return children


def child_count(store: Store, index: int) -> int:
    count = 0
    child, stop = index + 1, index + store.sizes[index]
    while child < stop:
        count += 1
        if count > _WIDE:
            return len(store.child_rows(index))
        child += store.sizes[child]
    return count


def child_at(store: Store, index: int, position: int) -> Node | None:
    if position < 0:
        position += child_count(store, index)
    if _WIDE <= position < child_count(store, index):
        return child_view(store, store.child_rows(index)[position])
    child, stop = index + 1, index + store.sizes[index]
    while child < stop:
        if position == 0:
            return child_view(store, child)
        position -= 1
        child += store.sizes[child]
    raise IndexError("child index out of range")


def labelled(store: Store, index: int, label: str) -> Node | list[Node | None] | None:
    repeatable = store.vocabulary.labels[store.kinds[index]].get(label)
    if repeatable is None:
        if store.maker is not None:
            store.maker.check_label(label)
        return None
    found = []
    child, stop = index + 1, index + store.sizes[index]
    while child < stop:
        if label in store.vocabulary.tags[store.tags[child]]:
            if not repeatable:
                return child_view(store, child)
            found.append(child_view(store, child))
        child += store.sizes[child]
    return found if repeatable else None


def same_tree(first: Node, second: Node) -> bool:
    left, right = first.store, second.store
    if left is right and first.index == second.index:
        return True
    for offset in range(left.sizes[first.index]):
        here, there = first.index + offset, second.index + offset
        kind, other_kind = left.kinds[here], right.kinds[there]
        if left.sizes[here] != right.sizes[there] or (kind == 0) != (other_kind == 0):
            return False
        if kind and (
            left.vocabulary.names[kind] != right.vocabulary.names[other_kind]
            or left.vocabulary.tokens[kind] != right.vocabulary.tokens[other_kind]
            or (left.sizes[here] == 1 and left.text(here) != right.text(there))
        ):
            return False
    return True


def sample(store: Store, root: int) -> tuple[object, ...]:
    """Some of what `same_tree` compares, from all over the subtree."""
    size = store.sizes[root]
    parts: list[object] = [size]
    index = root
    while index < root + size:
        if store.kinds[index]:
            parts.append(store.vocabulary.names[store.kinds[index]])
            if store.sizes[index] == 1:
                parts.append(store.text(index))
        index += 1 + size // _HASHED_NODES
    return tuple(parts)


def nested_lists(store: Store, root: int) -> list[Any]:
    outermost: list[Any] = []
    siblings, stop = outermost, root + store.sizes[root]
    enclosing: list[tuple[list[Any], int]] = []
    for index in range(root, root + store.sizes[root]):
        while index == stop:
            siblings, stop = enclosing.pop()
        kind = store.kinds[index]
        if not kind:
            siblings.append(None)
        elif store.vocabulary.tokens[kind]:
            siblings.append([store.vocabulary.names[kind], store.text(index)])
        else:
            entry: list[Any] = [store.vocabulary.names[kind]]
            siblings.append(entry)
            enclosing.append((siblings, stop))
            siblings, stop = entry, index + store.sizes[index]
    return outermost[0] or []


def _unpickled(*packed: Any) -> Node:
    return Node(unpacked(*packed))
