"""Makes a translation readable: needless brackets go, lost comments return, imports go on top."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from trail.langlet.source_map import Piece
from trail.langlet.syntax.binding import needs_brackets
from trail.langlet.syntax.source import Source
from trail.tree.node import Node

_STRINGS = ("STRING", "strings")


def polished(pieces: list[Piece], tree: Node, source: Source, imports: list[str]) -> list[Piece]:
    """`tree` is the Python that the pieces spell, and `source` what they were made from."""
    offsets = accumulate((len(piece.text) for piece in pieces), initial=0)
    placed = dict(zip(offsets, pieces, strict=False))
    insertions: dict[int, list[str]] = defaultdict(list)
    if imports:
        offset, ending = _after_preamble(tree)
        insertions[offset] += [statement + ending for statement in imports]
        placed = _cut(placed, offset)
    for offset, comment in _lost_comments(placed, tree, source):
        insertions[offset].append(comment)
    needless = _needless_brackets({at for at, piece in placed.items() if piece.optional}, tree)
    result = []
    for offset, piece in placed.items():
        result += [Piece(text, piece.start, piece.start) for text in insertions.get(offset, ())]
        if offset not in needless:
            result.append(piece)
    return result


def _cut(placed: dict[int, Piece], offset: int) -> dict[int, Piece]:
    """The same text, with a piece that starts at this offset."""
    start = max(at for at in placed if at <= offset)
    piece, length = placed[start], offset - start
    head, tail = piece._replace(text=piece.text[:length]), piece._replace(text=piece.text[length:])
    if piece.copied:
        middle = piece.start + length
        head, tail = head._replace(end=middle), tail._replace(start=middle)
    return dict(sorted({**placed, start: head, offset: tail}.items()))


def _needless_brackets(optional: set[int], tree: Node) -> set[int]:
    if not optional:
        return set()
    needless = optional - {token.start for token in tree.tokens() if token.kind in ("'('", "')'")}
    for node in tree.walk():
        if node.start in optional and node.kind in ("group", "tuple"):
            outermost, parent = node, node.parent
            while parent and parent.kind == "group" and parent.start in needless:
                outermost, parent = parent, parent.parent
            if parent and not needs_brackets(node, parent, first=parent.start == outermost.start):
                needless |= {node.start, node.end - 1}
    return needless


def _lost_comments(
    placed: dict[int, Piece], tree: Node, source: Source
) -> Iterator[tuple[int, str]]:
    """Where to put each comment that a transform left out: beside the code that it was beside."""
    copied = bytearray(len(source.text))
    for piece in placed.values():
        if piece.copied:
            copied[piece.start : piece.end] = b"\1" * (piece.end - piece.start)
    lost = [(start, end) for start, end in source.comments if not copied[start]]
    if not lost or not (output := Source(tree)).lines:
        return
    origins = sorted((piece.start, at) for at, piece in placed.items() if piece.text.strip())
    starts = [start for start, _ in origins]
    for start, end in lost:
        comment = source.text[start:end]
        following = bisect_right(starts, start)
        has_own_line = source.text.endswith("\n" + source.indentation(start), 0, start)
        if following == 0 or (has_own_line and following < len(starts)):
            line = output.line_at(origins[following][1])
            yield line.start, f"{comment}\n{output.indentation(line.start)}"
        else:
            previous = bisect_left(starts, starts[following - 1])
            yield output.line_at(origins[previous][1]).newline, f"  {comment}"


def _after_preamble(tree: Node) -> tuple[int, str]:
    """The start of the first statement after the docstring and the `__future__` imports, and what
    ends a statement that is put before it."""
    for line in tree["body"]:
        for statement in line["body"] if line.kind == "simple_stmts" else [line]:
            is_text = statement.kind == "expression_stmt" and statement[0].kind in _STRINGS
            is_future = statement.kind == "import_from" and str(statement["module"]) == "__future__"
            if not is_future and not (is_text and statement.start == tree[0].start):
                return statement.start, "\n" if statement.start == line.start else "; "
    return 0, "\n"
