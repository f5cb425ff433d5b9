"""Changes to a translation that has been laid out and parsed, which keep its source map."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from trail.langlet.positions import Piece
from trail.langlet.source_map import Translation, error_at
from trail.langlet.syntax.grammars import HOIST
from trail.langlet.syntax.name_uses import Owners, is_function
from trail.langlet.syntax.source import Source
from trail.langlet.transforms.copying import Patch
from trail.langlet.transforms.fragments import INDENT, Fragment, lay_out, suite
from trail.tree.node import Node

Insertion = tuple[int, list[Piece]]  # before this offset of the text


def between(draft: Translation, start: int, end: int) -> list[Piece]:
    """The pieces that spell this stretch of the text."""
    first = bisect_right(draft.offsets, start) - 1
    last = bisect_right(draft.offsets, end - 1) - 1
    pieces = draft.pieces[first : last + 1] if start < end else []
    if pieces:
        pieces[-1] = _part(pieces[-1], 0, end - draft.offsets[last])
        pieces[0] = _part(pieces[0], start - draft.offsets[first], len(pieces[0].text))
    return pieces


def traced_back(pieces: Iterable[Piece], draft: Translation) -> Translation:
    """A translation of the draft's text, as one of the draft's source."""
    traced = []
    for piece in pieces:
        if piece.copied:
            traced += between(draft, piece.start, piece.start + len(piece.text))
        else:
            start, end = draft.origin(piece.start, piece.end)
            traced.append(Piece(piece.text, start, end, False, piece.optional))
    return Translation(draft.source, draft.filename, traced)


def with_insertions(draft: Translation, insertions: Iterable[Insertion]) -> list[Piece]:
    at: dict[int, list[Piece]] = defaultdict(list)
    for offset, pieces in insertions:
        at[offset] += pieces
    result = []
    for start, end in pairwise([0, *sorted(at), len(draft.text)]):
        result += between(draft, start, end) + at.pop(end, [])
    return result


def with_prologues(draft: Translation, output: Source, prologues: list[Patch]) -> list[Piece]:
    """Each prologue belongs to a scope of the draft's source; `output` is its parsed text."""
    grouped: dict[int, tuple[Node, list[Fragment]]] = {}
    for owner, statements in prologues:
        grouped.setdefault(owner.index, (owner, []))[1].append(statements)
    origins = sorted(
        (piece.start, offset + len(piece.text) - len(piece.text.lstrip()), piece.end)
        for piece, offset in zip(draft.pieces, draft.offsets, strict=True)
        if piece.text.strip()
    )
    insertions: list[Insertion] = []
    for owner, fragments in grouped.values():
        if (statements := suite(fragments)).items:
            counterpart = _counterpart(owner, draft, output, origins)
            insertions += at_start(counterpart, statements, draft, output)
    return with_insertions(draft, insertions)


def at_start(
    owner: Node, statements: Fragment, draft: Translation, output: Source
) -> Iterator[Insertion]:
    """How to put statements first in a scope, after its docstring and `__future__` imports."""

    def written(offset: int, text: str) -> list[Piece]:
        origin, _ = draft.origin(offset, offset)
        return [Piece(text, origin, origin)] if text else []

    body = owner["body"] if owner.index else owner
    start, end = output.extent(body)
    indent = output.indentation(start) if owner.index else ""
    if owner.kind == "lambdef":
        inner = indent + INDENT
        opening = written(start, f"{HOIST}(\n{inner}") + lay_out(statements, inner)
        yield start, opening + written(start, indent)
        yield end, written(end - 1, ")")
        return
    if owner.index and body[0].kind != "NEWLINE":
        indent = output.indentation(owner.start) + INDENT
        yield start, written(start, f"\n{indent}")
    lines = lay_out(statements, indent)
    first, line = _after_preamble(body)
    if first is None or line is None:
        ending = "" if output.text.endswith("\n", 0, end) or not end else f"\n{indent}"
        yield end, written(end, ending) + (lines[:-1] if ending else lines)
    else:
        opening = written(first.start, "" if first.start == line.start else f"\n{indent}")
        yield first.start, opening + lines + written(first.start, indent)


def _part(piece: Piece, start: int, end: int) -> Piece:
    if (start, end) == (0, len(piece.text)):
        return piece
    if piece.copied:
        return Piece(piece.text[start:end], piece.start + start, piece.start + end, True)
    return piece.with_text(piece.text[start:end])


def _counterpart(
    owner: Node, draft: Translation, output: Source, origins: list[tuple[int, int, int]]
) -> Node:
    """The scope of the output that holds the start of this one's body."""
    if owner.index == 0:
        return output.tree
    body, owners = owner["body"], Owners()
    start, end = Source(owner).extent(body)
    position = bisect_right(origins, (start + 1,))
    for origin, offset, stop in origins[max(position - 2, 0) : position + 1]:
        for shift in (0, start - origin) if stop > start else ():
            node = output.token_at(offset + max(shift, 0))
            if node is None or not start <= draft.origin(node.start, node.start)[0] < end:
                continue
            while (node := owners.beyond_comprehensions(node)).index:
                if owner.start <= draft.origin(node.start, node.start)[0] < start:
                    return node
    what = "function" if is_function(owner) else "class"
    message = f"statements cannot be added to this {what}, since a transform has replaced it"
    raise error_at(owner.source, owner.filename, owner.start, owner.end, message)


def _after_preamble(body: Node) -> tuple[Node | None, Node | None]:
    """The first statement that is no docstring or `__future__` import, and its line."""
    lines = body["body"]
    for line in lines:
        for statement in line["body"] if line.kind == "simple_stmts" else [line]:
            is_future = statement.kind == "import_from" and str(statement["module"]) == "__future__"
            if not is_future and not (statement.start == lines[0].start and _is_text(statement)):
                return statement, line
    return None, None


def _is_text(statement: Node) -> bool:
    if statement.kind != "expression_stmt":
        return False
    value = statement[0]
    while value.kind == "group":
        value = value["value"]
    return all(token.kind == "STRING" for token in value.tokens())
