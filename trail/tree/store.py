"""A tree as parallel integer arrays over its source. Knows nothing of how it was parsed."""

from __future__ import annotations

from array import array

PLACEHOLDER = 0
"""The kind of an absent optional part; its view is `None`."""


class Vocabulary:
    """What the numbers in the trees of one grammar mean.

    `names[kind]` is a kind's name and `tokens[kind]` whether it is a token's; several kinds may
    share a name. `labels[kind]` maps each label that such a node can have to whether it can
    repeat. `tags[tag]` is the labels that a child has in its parent; tag 0 is none.
    """

    def __init__(
        self,
        names: list[str],
        tokens: list[bool],
        labels: list[dict[str, bool]],
        tags: list[frozenset[str]],
    ) -> None:
        self.names = names
        self.tokens = tokens
        self.labels = labels
        self.tags = tags


class Store:
    """The nodes in document order, parents first; the root is node 0.

    `sizes[node]` counts the node and all below it, so its first child is `node + 1` and its next
    sibling `node + sizes[node]`. `tags` is empty when the grammar has no labels. `texts` holds
    the tokens whose text a postlex function changed.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        source: str,
        filename: str,
        kinds: array[int],
        starts: array[int],
        ends: array[int],
        sizes: array[int],
        tags: array[int],
    ) -> None:
        self.vocabulary = vocabulary
        self.source = source
        self.filename = filename
        self.kinds = kinds
        self.starts = starts
        self.ends = ends
        self.sizes = sizes
        self.tags = tags
        self.texts: dict[int, str] = {}
