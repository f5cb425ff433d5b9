"""The fragments that hoisting writes: runs of statements, and the temporaries that they bind."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from trail.langlet.hoisting.evaluation_order import Survey
from trail.langlet.positions import Piece
from trail.langlet.syntax.source import Source, is_suite
from trail.langlet.templates import FreshNames, quote
from trail.langlet.transforms.copying import Patch, patched
from trail.langlet.transforms.fragments import Break, Fragment, Item, Role, bracketed, suite
from trail.tree.node import Node


class Run:
    """Statements that come before an expression, and the temporaries that they leave for it."""

    def __init__(self) -> None:
        self.lines: list[Fragment] = []
        self.temporaries: list[str] = []
        self.unsure: list[str] = []  # those of them that may not have been bound


class Writer:
    """What it writes for a node points at that node."""

    def __init__(self, draft: Source, names: FreshNames) -> None:
        self.draft = draft
        self.names = names
        self.survey = Survey(draft, names)
        self.made: dict[int, list[tuple[str, Node]]] = defaultdict(list)  # temporaries, by scope
        self.settled: set[Fragment] = set()  # expressions whose value no statement can change

    def is_changed(self, node: Node | None) -> bool:
        return node is not None and node.index in self.survey.changed

    def has_effects(self, node: Node) -> bool:
        return node.index in self.survey.effects

    def copy(self, node: Node, patches: Iterable[Patch] = ()) -> Fragment:
        in_order = sorted(patches, key=lambda patch: patch[0].index)
        return patched(self.draft, node, in_order, Role.OTHER, movable=node.index != 0)

    def whole(self, fragment: Fragment, node: Node) -> Fragment:
        """An expression that is safe in any template."""
        if fragment.role is Role.PRIMARY:
            return fragment
        return bracketed(fragment, self.draft.extent(node))

    def write(self, template: str, node: Node, /, **values: str | Fragment | None) -> Fragment:
        """A line with nothing in its only hole is left out."""
        span = self._span(node)
        items: list[Item] = []
        lines = quote(template, **values).lines
        for line in lines:
            parts = (part if isinstance(part, str) else values[part.name] for part in line.parts)
            filled = [
                Piece(part, *span) if isinstance(part, str) else part
                for part in parts
                if part and (isinstance(part, str) or part.items)
            ]
            if filled:
                items += Break(line.indent), *filled
        return Fragment(items[1:], Role.SUITE if len(lines) > 1 else Role.OTHER)

    def temporary(self, node: Node, run: Run, hint: str = "value") -> str:
        """A new name for the run to bind, in the scope where the node stands."""
        self.adopt(name := self.names.new(hint), node, run)
        return name

    def adopt(self, name: str, node: Node, run: Run) -> None:
        run.temporaries.append(name)
        self.made[self.survey.owners.of(node).index].append((name, node))

    def reference(self, name: str, node: Node) -> Fragment:
        """To a temporary, which stands for the node."""
        self.settled.add(fragment := Fragment([Piece(name, *self._span(node))], Role.PRIMARY))
        return fragment

    def kept(self, value: Fragment, node: Node, run: Run) -> Fragment:
        """Evaluates it now, and gives an expression for that value."""
        if value in self.settled:
            return value
        name = self.temporary(node, run)
        run.lines.append(self.write("$t = $value", node, t=name, value=self.whole(value, node)))
        return self.reference(name, node)

    def release(self, run: Run, node: Node) -> Fragment:
        """The statements that delete the run's temporaries."""
        lines = [f"{' = '.join(run.unsure)} = None"] if run.unsure else []
        lines += [f"del {', '.join(run.temporaries)}"] if run.temporaries else []
        return suite(Fragment([Piece(line, *self._span(node))], Role.OTHER) for line in lines)

    def closed(self, run: Run, node: Node) -> Fragment:
        return suite([*run.lines, self.release(run, node)])

    def _span(self, node: Node) -> tuple[int, int]:
        """Of a compound statement, only the first token."""
        start, end = self.draft.extent(node)
        return start, next(node.tokens()).end if is_suite(node) and node.kind != "block" else end
