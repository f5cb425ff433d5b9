"""Small facts about expressions and the definitions that name each other. Raises nothing."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator, Mapping

from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Isolated,
    Literal,
    Lookahead,
    Ordered,
    Pattern,
    Ref,
    Repeat,
    Required,
    Sequence,
    parts,
)

Graph = Mapping[str, Iterable[str]]


def sequence(items: Iterable[Expression]) -> Expression:
    """The items in a row, with no needless nesting."""
    return _group(Sequence, items)


def choice(items: Iterable[Expression]) -> Expression:
    """Any of the items, with no needless nesting."""
    return _group(Choice, items)


def _group(form: type[Sequence | Choice], items: Iterable[Expression]) -> Expression:
    flat = [part for item in items for part in (item.items if isinstance(item, form) else (item,))]
    return flat[0] if len(flat) == 1 else form(tuple(flat))


def flattened(expression: Expression) -> tuple[Expression, ...]:
    """The items that follow one another in it."""
    if not isinstance(expression, Sequence):
        return (expression,)
    return tuple(item for part in expression.items for item in flattened(part))


def is_pyramid_form(expression: Expression) -> bool:
    """Whether its parts are matched in isolation, whatever follows."""
    if isinstance(expression, Repeat):
        return expression.greedy
    return isinstance(expression, (Ordered, Lookahead, Isolated, Required))


def branches(expression: Expression) -> bool:
    """Whether it has a plain choice or repeat outside any Pyramid form."""
    if is_pyramid_form(expression):
        return False
    if isinstance(expression, Repeat) and expression.least != expression.most:
        return True
    return isinstance(expression, Choice) or any(map(branches, parts(expression)))


def names_in(expression: Expression) -> list[str]:
    """From the left, and as often as they occur."""
    names = []
    pending = [expression]
    while pending:
        part = pending.pop()
        if isinstance(part, Ref):
            names.append(part.name)
        else:
            pending += parts(part)[::-1]
    return names


def components(graph: Graph) -> Iterator[list[str]]:
    """Tarjan's strongly connected components, each after all that it leads to."""
    done = len(graph)
    lowest: dict[str, int] = {}
    open_nodes: list[str] = []
    for root in graph:
        if root in lowest:
            continue
        lowest[root] = 0
        open_nodes.append(root)
        path = [(root, 0, iter(graph[root]))]
        while path:
            node, index, successors = path[-1]
            for successor in successors:
                if successor in lowest:
                    lowest[node] = min(lowest[node], lowest[successor])
                elif successor in graph:
                    lowest[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(graph[successor])))
                    open_nodes.append(successor)
                    break
            else:
                path.pop()
                if lowest[node] == index:
                    component = open_nodes[index:]
                    del open_nodes[index:]
                    lowest.update(dict.fromkeys(component, done))
                    yield component
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])


def recursive_names(graph: Graph) -> set[str]:
    """The nodes that lead back to themselves."""
    cycles = (each for each in components(graph) if len(each) > 1 or each[0] in graph[each[0]])
    return {name for cycle in cycles for name in cycle}


def reachable(graph: Graph, roots: Iterable[str]) -> dict[str, str]:
    """The roots and all they lead to, nearest first, each with the node that led to it."""
    found = {root: root for root in roots}
    pending = deque(found)
    while pending:
        node = pending.popleft()
        for successor in graph.get(node, ()):
            if successor not in found:
                found[successor] = node
                pending.append(successor)
    return found


def solve(
    bodies: Mapping[str, Expression],
    holds: Callable[[Expression, set[str]], bool],
    given: Iterable[str] = (),
) -> set[str]:
    """The least set of names, from those `given`, whose bodies pass `holds(body, that set)`."""
    graph = {name: names_in(body) for name, body in bodies.items()}
    users: dict[str, list[str]] = {name: [] for name in bodies}
    for name, used in graph.items():
        for each in users.keys() & used:
            users[each].append(name)
    found = set(given)
    pending = deque(name for component in components(graph) for name in reversed(component))
    queued = set(pending)
    while pending:
        name = pending.popleft()
        queued.remove(name)
        if name not in found and holds(bodies[name], found):
            found.add(name)
            pending.extend(user for user in users[name] if user not in queued)
            queued.update(users[name])
    return found


def can_finish(expression: Expression, finishing: Container[str]) -> bool:
    """Whether it matches anything, if the names in `finishing` do."""
    match expression:
        case Ref(name):
            return name in finishing
        case Choice(items) | Ordered(items):
            return any(can_finish(item, finishing) for item in items)
        case Repeat(least=0) | Lookahead(negated=True):
            return True
    return all(can_finish(part, finishing) for part in parts(expression))


def can_be_empty(expression: Expression, empty: Container[str] = ()) -> bool:
    """Whether it may match no text, if the names in `empty` may. A Pattern is one character."""
    match expression:
        case Ref(name):
            return name in empty
        case Literal(text):
            return not text
        case Chars() | Pattern():
            return False
        case Choice(items) | Ordered(items):
            return any(can_be_empty(item, empty) for item in items)
        case Repeat(least=0) | Lookahead():
            return True
    return all(can_be_empty(part, empty) for part in parts(expression))


def leading(expression: Expression, empty: Container[str]) -> Iterator[Expression]:
    """The expression and the parts of it that may be tried where it starts."""
    pending = [expression]
    while pending:
        current = pending.pop()
        yield current
        for part in parts(current):
            pending.append(part)
            if isinstance(current, Sequence) and not can_be_empty(part, empty):
                break


def leading_names(expression: Expression, empty: Container[str]) -> list[str]:
    return [part.name for part in leading(expression, empty) if isinstance(part, Ref)]
