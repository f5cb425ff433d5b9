"""Sets of small numbers as the bits of an int, and reachability over them."""

from __future__ import annotations

from collections.abc import Iterable


def bits(members: Iterable[int]) -> int:
    mask = 0
    for member in members:
        mask |= 1 << member
    return mask


def members(mask: int) -> list[int]:
    if not mask:
        return []
    digits, found = bin(mask), []
    place = digits.rfind("1")
    while place > 0:
        found.append(len(digits) - 1 - place)
        place = digits.rfind("1", 0, place)
    return found


def gather(own: list[int], edges: list[set[int]]) -> list[int]:
    """For each vertex, the union of `own` over itself and all that its edges lead to."""
    order, seen = [], set()
    for root in range(len(own)):
        pending = [root]
        while pending:
            vertex = pending.pop()
            if vertex < 0:
                order.append(~vertex)
            elif vertex not in seen:
                seen.add(vertex)
                pending += (~vertex, *edges[vertex])
    total, changed = list(own), True
    while changed:
        changed = False
        for vertex in order:
            mask = total[vertex]
            for target in edges[vertex]:
                mask |= total[target]
            if mask != total[vertex]:
                total[vertex], changed = mask, True
    return total


def on_cycles(edges: list[set[int]]) -> int:
    """The vertices that lead back to themselves."""
    reach = gather([bits(targets) for targets in edges], edges)
    return bits(vertex for vertex, mask in enumerate(reach) if mask >> vertex & 1)
