"""The comments of a tree, and the nodes that they belong to. Its maker finds them in the text."""

from __future__ import annotations

from bisect import bisect_left

from trail.errors import TreeError
from trail.tree.leaves import has_break, leaves_of
from trail.tree.store import Store

_SEPARATORS = (",", ";")


def comments_of(store: Store) -> Store:
    """A store with a row for each comment. The functions below give ranges of those rows."""
    if store.maker is None:
        raise TreeError(
            "this tree was unpickled or read from JSON, so it does not know what its grammar "
            "ignores; for its comments, parse tree.source again"
        )
    return store.maker.comments(store)


def between(store: Store, start: int, stop: int) -> range:
    starts = comments_of(store).starts
    return range(bisect_left(starts, start), bisect_left(starts, stop))


def within(store: Store, row: int) -> range:
    if row == 0 and store.base is None:
        return between(store, 0, len(store.source))
    return between(store, store.starts[row], store.ends[row])


def before(store: Store, row: int) -> range:
    """Those since the previous token, less the ones that end that token's line."""
    leaves = leaves_of(store)
    start, _ = solid_span(store, row)
    previous = leaves.at(start - 1)
    if previous < 0:
        return between(store, 0, start)
    end = leaves.store.ends[previous]
    found = between(store, end, start)
    return found[len(ending_line(store, end, start)) :]


def after(store: Store, row: int) -> range:
    """Those that end the node's last line, with at most a comma or semicolon before them."""
    leaves = leaves_of(store)
    full, (_, end) = leaves.store, solid_span(store, row)
    following = leaves.next(leaves.at(end - 1) + 1, leaves.count)
    if (
        following < leaves.count
        and full.text(following) in _SEPARATORS
        and not has_break(store.source, end, full.starts[following])
    ):
        following = leaves.next(following + 1, leaves.count)
    stop = full.starts[following] if following < leaves.count else len(store.source)
    return ending_line(store, end, stop)


def ending_line(store: Store, end: int, stop: int) -> range:
    """Of the comments from one token's `end` to the next one, those that finish the line."""
    source, starts, found = store.source, comments_of(store).starts, between(store, end, stop)
    if stop < len(source) and not has_break(source, end, stop):
        return found[:0]
    return found[: sum(not has_break(source, end, starts[each]) for each in found)]


def solid_span(store: Store, row: int) -> tuple[int, int]:
    """The node's offsets, without the line tokens at either end."""
    leaves = leaves_of(store)
    first, last = leaves.at(store.starts[row] - 1) + 1, leaves.at(store.ends[row] - 1)
    return leaves.span(first, last + 1) if first <= last else (store.starts[row],) * 2
