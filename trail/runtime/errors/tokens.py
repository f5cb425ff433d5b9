"""The tokens of a tree with errors, for those who want the text cut up and not mended."""

from __future__ import annotations

from array import array

from trail.runtime.errors.survey import lexed, loose_terminals
from trail.runtime.session import Session
from trail.tree.node import Node
from trail.tree.store import ERROR, Store


def written_tokens(session: Session, tree: Node) -> Node:
    """A flat tree with no missing tokens, in which skipped text is cut up by longest match. Only
    what is no token at all stays an error."""
    scanner, known = session.scanner, tree.store.vocabulary
    kinds, loose = session.tables.programs.kinds, loose_terminals(session)
    error = known.names.index(ERROR)
    rows = [(tree.store.kinds[0], 0, scanner.size)]
    for token in tree.tokens():
        if not token.is_error:
            rows += (
                []
                if token.is_missing
                else [(tree.store.kinds[token.index], token.start, token.end)]
            )
            continue
        for start, stop, number, _ in lexed(session, loose, token.start, token.end):
            terminal = scanner.terminals[number]
            if number < 0 or not terminal.atomic:
                rows.append((error, start, stop))
            elif terminal.visible and not terminal.ignored:
                rows.append((kinds[terminal.kind, True], start, stop))
    columns = [array("i", column) for column in zip(*rows, strict=True)]
    sizes = array("i", [len(rows)] + [1] * (len(rows) - 1))
    store = Store(
        known, scanner.text, tree.filename, columns[0], columns[1], columns[2], sizes, array("i")
    )
    store.errors = tree.errors
    return Node(store)
