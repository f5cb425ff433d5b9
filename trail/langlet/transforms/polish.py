"""Finishes a translation: needless brackets go, lost comments return, imports go on top, and the
fresh names that would do harm where they are bound get others."""

from __future__ import annotations

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

from trail.langlet.positions import Piece
from trail.langlet.source_map import Translation
from trail.langlet.syntax.binding import needs_brackets
from trail.langlet.syntax.name_uses import Owners, Use, is_function, use_of
from trail.langlet.syntax.source import Source
from trail.langlet.templates import FreshNames
from trail.langlet.transforms.drafts import Insertion, at_start, with_insertions
from trail.langlet.transforms.fragments import Fragment, Role, suite


def polished(
    draft: Translation, output: Source, source: Source, imports: Iterable[str], names: FreshNames
) -> Translation:
    """`output` is the draft's text, parsed, and `source` what it was made from."""
    insertions = [*_imports(imports, draft, output), *_lost_comments(draft, output, source)]
    needless = _needless_brackets(draft, output)
    new_names = _new_names(output, source, names)
    if not (insertions or needless or new_names):
        return draft
    kept = draft.pieces.copy()
    for index in needless:
        kept[index] = kept[index].with_text("\0")
    marked = Translation(draft.source, draft.filename, kept)
    pieces = [
        piece.with_text(names.renamed(piece.text, new_names))
        if new_names and not piece.copied
        else piece
        for piece in with_insertions(marked, insertions)
        if not (piece.optional and piece.text == "\0")
    ]
    return Translation(draft.source, draft.filename, pieces)


def _imports(imports: Iterable[str], draft: Translation, output: Source) -> Iterator[Insertion]:
    statements = suite(Fragment([Piece(text, 0, 0)], Role.OTHER) for text in imports)
    if statements.items:
        for offset, pieces in at_start(output.tree, statements, draft, output):
            origin, _ = draft.origin(offset, offset)
            yield offset, [Piece(piece.text, origin, origin) for piece in pieces]


def _needless_brackets(draft: Translation, output: Source) -> list[int]:
    """Their indexes among the pieces."""
    optional = {draft.offsets[i]: i for i, piece in enumerate(draft.pieces) if piece.optional}
    needless = set()
    for offset in optional:
        token = output.token_at(offset)
        if token is None or token.kind not in ("'('", "')'"):
            needless.add(offset)
        elif (node := token.parent) and node.start == offset and node.kind in ("group", "tuple"):
            outermost, parent = node, node.parent
            while parent and parent.kind == "group" and parent.start in needless:
                outermost, parent = parent, parent.parent
            if parent and not needs_brackets(node, parent, first=parent.start == outermost.start):
                needless |= {node.start, node.end - 1}
    return [optional[offset] for offset in needless]


def _lost_comments(draft: Translation, output: Source, source: Source) -> Iterator[Insertion]:
    """Where to put each comment that a transform left out: beside the code that it was beside."""
    if not (comments := source.comments()):
        return
    copied = bytearray(len(source.text))
    for piece in draft.pieces:
        if piece.copied:
            copied[piece.start : piece.end] = b"\1" * (piece.end - piece.start)
    lost = [(start, end) for start, end in comments if not copied[start]]
    if not lost or not output.lines:
        return
    origins = sorted(
        (piece.start, offset + len(piece.text) - len(piece.text.lstrip()))
        for piece, offset in zip(draft.pieces, draft.offsets, strict=True)
        if piece.text.strip()
    )
    starts = [start for start, _ in origins]
    for start, end in lost:
        comment = source.text[start:end]
        following = bisect_right(starts, start)
        has_own_line = source.text.endswith("\n" + source.indentation(start), 0, start)
        if following == 0 or (has_own_line and following < len(starts)):
            offset = output.line_at(origins[following][1]).start
            text = f"{comment}\n{output.indentation(offset)}"
        else:
            previous = bisect_left(starts, starts[following - 1])
            offset, text = output.line_at(origins[previous][1]).newline, f"  {comment}"
        yield offset, [Piece(text, start, start)]


def _new_names(output: Source, source: Source, names: FreshNames) -> dict[str, str]:
    """In a class, a name between double underscores is no member of an Enum or field of a model.
    A global that functions read must outlast other translations run in the same namespace."""
    owners, new_names = Owners(), {}
    mark = f"{zlib.crc32(source.text.encode(errors='replace')):08x}"
    for name, tokens in names.tokens_in(output).items():
        uses = {(use_of(token), owners.beyond_comprehensions(token).index) for token in tokens}
        scopes = [owners.of_name(token) for token in tokens if use_of(token) is Use.BIND]
        is_declared = any(use is Use.GLOBAL for use, _ in uses)
        is_read_later = any(is_function(owners.beyond_comprehensions(token)) for token in tokens)
        if is_read_later and (is_declared or (Use.BIND, 0) in uses):
            new_names[name] = f"{name}_{mark}"
        elif not is_declared and any(scope.kind == "class_def" for scope in scopes):
            new_names[name] = f"_{name}__"
    return new_names
