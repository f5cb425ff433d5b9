"""From a langlet's tree to plain Python: expand, lay out, check, polish."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from difflib import get_close_matches

from trail.errors import GrammarError, ParseError
from trail.langlet.expansion.fragments import lay_out
from trail.langlet.expansion.polish import polished
from trail.langlet.expansion.transforming import Expansion, Transform
from trail.langlet.source_map import Translation, error_at
from trail.langlet.syntax.grammars import python_parser
from trail.langlet.syntax.source import Source
from trail.langlet.templates import FreshNames, fresh_names
from trail.tree.node import Node


def translate(
    tree: Node, transforms: Mapping[str, Sequence[Transform]], taken: Container[str]
) -> Translation:
    """No fresh name will be one that is `taken`."""
    _check_kinds(transforms, tree.store.vocabulary.names)
    source = Source(tree)
    expansion = Expansion(tree, source, transforms)
    outer_names = fresh_names.set(FreshNames(tree.source, taken))
    try:
        pieces = lay_out(expansion.run())
    finally:
        fresh_names.reset(outer_names)
    draft = Translation(tree.source, tree.filename, pieces)
    try:
        output = python_parser().parse(draft.text)
    except ParseError as error:
        raise _not_python(error, draft, tree, transforms) from None
    pieces = polished(pieces, output, source, expansion.imports)
    return Translation(tree.source, tree.filename, pieces)


def _check_kinds(transforms: Mapping[str, object], kinds: list[str]) -> None:
    for kind in sorted(transforms.keys() - kinds):
        hint = "".join(f"; did you mean {name!r}?" for name in get_close_matches(kind, kinds, 1))
        raise GrammarError(f"there is a transform for {kind!r}, but no such kind of node{hint}")


def _not_python(
    error: ParseError, draft: Translation, tree: Node, transforms: Container[str]
) -> ParseError:
    """Blames a node on that line which has no transform, or else shows what a transform wrote."""
    position, _ = draft.origin(error.position, error.position)
    line_start = tree.source.rfind("\n", 0, position) + 1
    python_kinds = python_parser().parse("").store.vocabulary.names
    for node in tree.walk():
        if line_start <= node.start <= position and node.kind not in python_kinds:
            owner = (node.is_token and node.parent) or node
            if (
                node.kind not in transforms
                and owner.kind not in transforms
                and draft.copies(node.start)
            ):
                message = f"no transform turns this {owner.kind} into Python"
                return error_at(tree.source, tree.filename, node.start, node.end, message)
    message = f"the translation is not Python: {error.message}"
    if error.expected == {"INDENT"}:
        opening = draft.text[: error.position].rstrip().rpartition("\n")[2].strip()
        message = f"the translation is not Python: a transform left nothing under {opening!r}"
    elif error.text and error.text.strip():
        message += f", in {error.text.strip()!r}"
    return draft.error(error.position, error.position, message)
