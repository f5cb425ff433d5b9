"""The tokens of a text with errors, for those who want it cut up and not mended."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from trail.runtime.classic import classic_tokens
from trail.runtime.errors.patches import Patch, Site
from trail.runtime.errors.survey import Span, lexed, loose_terminals, queued
from trail.runtime.lexer.scanner import Lexeme
from trail.runtime.session import Session
from trail.tree.node import Node
from trail.tree.store import ERROR, Store


def written_tokens(
    session: Session, tree: Node, patches: list[Patch], unfinished: dict[int, int]
) -> Node:
    """A flat tree with no missing tokens, in which skipped text is cut up by longest match. Only
    what is no token stays an error; so does an `unfinished` one, given by its start and stop."""
    scanner, store = session.scanner, tree.store
    error, sites = store.vocabulary.names.index(ERROR), {p.site.start: p.site for p in patches}
    rows = [(store.kinds[0], 0, scanner.size)]
    for token in tree.tokens():
        if not (token.is_error or token.is_missing):
            rows.append((store.kinds[token.index], token.start, token.end))
        elif token.is_error:
            start = min(unfinished.get(token.start, token.start), token.end)
            rows += [(error, token.start, start)] * (token.start < start)
            for span in _cut_up(session, sites.get(token.start), start, token.end):
                terminal = scanner.terminals[span.terminal]
                if span.terminal < 0 or not (terminal.atomic or terminal.ignored):
                    rows.append((error, span.start, span.stop))
                elif terminal.visible and not terminal.ignored:
                    kind = session.tables.programs.kinds[terminal.kind, True]
                    rows.append((kind, span.start, span.stop))
    kinds, starts, ends = (array("i", column) for column in zip(*rows, strict=True))
    sizes = array("i", [len(rows)] + [1] * (len(rows) - 1))
    flat = Store(
        store.vocabulary, store.source, store.filename, kinds, starts, ends, sizes, array("i")
    )
    flat.errors = store.errors
    return Node(flat)


def _cut_up(session: Session, site: Site | None, start: int, stop: int) -> Iterator[Span]:
    if site is None or not site.queued:
        yield from lexed(session, loose_terminals(session), start, stop)
        return
    for span in queued(session.scanner, site.queued):
        if span.stop > stop:
            return
        if span.start >= start:
            yield span


def tokens_past_error(session: Session) -> list[Node]:
    """Those of a reading that came furthest, and from there on those of the longest match."""
    session.abandon()
    tables, trace = session.tables, session.trace
    store = session.store(trace, True)
    is_token = store.vocabulary.tokens
    rows = [(session.root_kind, 0, len(store.source))]
    rows += [
        row for row in zip(store.kinds, store.starts, store.ends, strict=True) if is_token[row[0]]
    ]
    pending = [*classic_tokens(session, trace.position(), trace.depth, trace.last)][::-1]
    while pending:
        lexeme = pending.pop()
        terminal = tables.labels.terminals[lexeme.terminal]
        inside = session.scanner.readings[lexeme.inner]
        pending += [part for part in reversed(inside) if isinstance(part, Lexeme)]
        if terminal.visible and terminal.atomic:
            rows.append((tables.programs.kinds[terminal.kind, True], lexeme.start, lexeme.end))
    kinds, starts, ends = (array("i", column) for column in zip(*rows, strict=True))
    sizes = array("i", [len(rows)] + [1] * (len(rows) - 1))
    flat = Store(
        store.vocabulary, store.source, store.filename, kinds, starts, ends, sizes, array("i")
    )
    return list(Node(flat).tokens())
