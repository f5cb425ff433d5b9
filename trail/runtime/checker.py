"""Whether a grammar allows a tree (paper, 4.1): each node's children must be a trace of its rule.

Rules with no node of their own make that a small parsing problem, solved here for each different
list of children. Working from the leaves up, a child is the set of symbols that could have made it.
"""

from __future__ import annotations

from trail.errors import Place, TreeError
from trail.lowering.core import Regular
from trail.support.bits import members
from trail.tables.nfa.construction import EXIT
from trail.tables.tables import Tables
from trail.tree.node import Node

Makers = frozenset[int]


def check_tree(tables: Tables, tree: Node) -> None:
    if not isinstance(tree, Node):
        raise TreeError(f"check takes a trail.Node, not {type(tree).__name__}")
    checker = _Checker(tables)
    finished: list[Makers] = []
    for node in reversed(list(tree.walk())):
        absent = frozenset([tables.labels.placeholder])
        children = tuple(absent if child is None else finished.pop() for child in node.children)
        if node.is_token:
            makers, fault = (
                checker.of_token(node),
                f"{node.text!r} is no token of the kind {node.kind} in this grammar",
            )
        else:
            makers, fault = checker.of_node(node.kind, children), ""
        if not (makers or (node.index == tree.index and checker.wraps(node.kind, children))):
            raise TreeError(
                fault or checker.fault(node), Place.at(node.source, node.start, node.filename)
            )
        finished.append(makers)


class _Checker:
    def __init__(self, tables: Tables) -> None:
        self._labels = labels = tables.labels
        self._lexicon = tables.lexicon
        self._known: dict[tuple[str, tuple[Makers, ...]], Makers] = {}
        self._tokens: dict[tuple[str, str], Makers] = {}
        self._candidates: dict[str, set[int]] = {}
        for label, follow in enumerate(labels.follow):
            if EXIT in follow and labels.rule[label] != labels.root:
                kind = labels.alias[label] or labels.name(labels.rule[label])
                self._candidates.setdefault(kind, set()).add(labels.rule[label])
        for number, terminal in enumerate(labels.terminals):
            self._candidates.setdefault(terminal.kind, set()).add(number)

    def of_token(self, token: Node) -> Makers:
        key = token.kind, token.text
        if key not in self._tokens:
            terminals = self._labels.terminals
            named = [
                n
                for n in self._candidates.get(token.kind, ())
                if n < len(terminals) and terminals[n].atomic
            ]
            mask = sum(1 << n for n in named if isinstance(terminals[n].matcher, Regular))
            matching = members(self._lexicon.matching(token.text, mask))
            self._tokens[key] = frozenset(n for n in named if n in matching or not mask >> n & 1)
        return self._tokens[key]

    def of_node(self, kind: str, children: tuple[Makers, ...]) -> Makers:
        if (kind, children) not in self._known:
            candidates = self._candidates.get(kind, ())
            self._known[kind, children] = frozenset(
                each for each in candidates if self._makes(each, kind, children)
            )
        return self._known[kind, children]

    def wraps(self, kind: str, children: tuple[Makers, ...]) -> bool:
        """Whether it is the node that a start rule gets which would otherwise have none."""
        symbol = self._labels.rule_ids.get(kind)
        if symbol is None or self._labels.rules[symbol].visible:
            return False
        return self._ends([symbol], children)[1]

    def fault(self, node: Node) -> str:
        if node.kind not in self._candidates:
            return f"the grammar has no node of the kind {node.kind}"
        kinds = [child.kind if child else "None" for child in node.children]
        shown = " ".join(kinds[:20]) + " ..." * (len(kinds) > 20)
        return f"the grammar does not allow {node.kind} to have the children ({shown})"

    def _makes(self, symbol: int, kind: str, children: tuple[Makers, ...]) -> bool:
        labels = self._labels
        if labels.is_terminal(symbol):
            inside = labels.inside(symbol)
            return not labels.terminals[symbol].atomic and bool(self._ends(inside, children)[1])
        rule = labels.rules[symbol]
        if rule.atomic:
            return not children
        for last in self._ends([symbol], children)[0]:
            alias = labels.alias[last]
            collapsed = rule.collapses and rule.visible and len(children) == 1 and not alias
            if (alias or rule.kind) == kind and not collapsed:
                return True
        return False

    def _ends(self, symbols: list[int], children: tuple[Makers, ...]) -> tuple[set[int], bool]:
        """The labels at which these rules can end with just these children, and whether any of
        the symbols can leave just those in its parent."""
        labels = self._labels
        # A call is a symbol and a first child; a caller is a label (or a terminal, complemented)
        # and the first child of its own call.
        callers: dict[tuple[int, int], set[tuple[int, int]]] = {}
        results: dict[tuple[int, int], set[int]] = {}
        pending: list[tuple[int, int, int]] = []
        seen: set[tuple[int, int, int]] = set()
        lasts: set[int] = set()

        def leave(symbol: int, first: int, stop: int) -> None:
            if stop not in results[symbol, first]:
                results[symbol, first].add(stop)
                pending.extend((at, origin, stop) for at, origin in callers[symbol, first])

        def call(symbol: int, first: int) -> None:
            calls = [symbol]
            for each in calls:
                if (each, first) in results:
                    continue
                results[each, first] = set()
                callers.setdefault((each, first), set())
                known = labels.rules.get(each) or labels.terminals[each]
                if first < len(children) and each in children[first]:
                    leave(each, first, first + 1)
                if known.atomic:
                    if not known.visible:
                        leave(each, first, first)
                elif not labels.is_terminal(each):
                    if (
                        not known.visible
                        or labels.rules[each].collapses
                        or (first == 0 and each in symbols)
                    ):
                        pending.append((labels.start[each], first, first))
                elif not known.visible:
                    for inner in labels.inside(each):
                        calls.append(inner)
                        callers.setdefault((inner, first), set()).add((~each, first))
                        pending.extend(
                            (~each, first, stop) for stop in results.get((inner, first), ())
                        )

        for symbol in symbols:
            call(symbol, 0)
        while pending:
            if (item := pending.pop()) in seen:
                continue
            seen.add(item)
            label, origin, at = item
            if label < 0:
                leave(~label, origin, at)
                continue
            for target in labels.follow[label]:
                if target == EXIT:
                    rule = labels.rule[label]
                    if rule in symbols and (origin, at) == (0, len(children)):
                        lasts.add(label)
                    known = labels.rules[rule]
                    if not labels.alias[label] and (
                        not known.visible or (known.collapses and at == origin + 1)
                    ):
                        leave(rule, origin, at)
                elif labels.annotation[target].hidden:
                    pending.append((target, origin, at))
                else:
                    call(labels.symbol[target], at)
                    callers[labels.symbol[target], at].add((target, origin))
                    pending.extend(
                        (target, origin, stop) for stop in results[labels.symbol[target], at]
                    )
        return lasts, any(len(children) in results[symbol, 0] for symbol in symbols)
