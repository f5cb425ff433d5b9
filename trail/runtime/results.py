"""What a session leaves for its caller: the tree, or after a syntax error the tokens."""

from __future__ import annotations

from array import array

from trail.runtime.classic import classic_tokens
from trail.runtime.lexer.scanner import Lexeme
from trail.runtime.session import Session
from trail.runtime.trace.loop import Trace
from trail.runtime.trace.multitrace import build
from trail.tree.node import Node
from trail.tree.store import Store


def tree_of(session: Session, trace: Trace) -> Node:
    hidden = not session.tables.labels.rules[session.rule].visible
    return Node(store_of(session, trace, hidden))


def tokens_past_error(session: Session) -> list[Node]:
    """Those of a reading that came furthest, and from there on those of the longest match."""
    session.abandon()
    tables, trace = session.tables, session.trace
    store = store_of(session, trace, True)
    is_token = store.vocabulary.tokens
    rows = [(_root_kind(session), 0, len(store.source))]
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


def _root_kind(session: Session) -> int:
    tables = session.tables
    return tables.programs.kinds[tables.labels.rules[session.rule].kind, False]


def store_of(session: Session, trace: Trace, always_wrap: bool) -> Store:
    store, changed = build(trace, _root_kind(session), always_wrap), session.changed
    for index in range(len(store.kinds)) if changed else ():
        key = store.vocabulary.names[store.kinds[index]], store.starts[index], store.ends[index]
        if key in changed:
            store.texts[index] = changed[key]
    return store
