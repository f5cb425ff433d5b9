"""Hoists out of expressions: keeps their order of evaluation, and what they leave unevaluated."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import pairwise

from trail.langlet.hoisting.evaluation_order import operands
from trail.langlet.hoisting.runs import Run, Writer
from trail.langlet.positions import Piece
from trail.langlet.syntax.name_uses import COMPREHENSIONS, UNPACKINGS
from trail.langlet.transforms.copying import Patch
from trail.langlet.transforms.fragments import Fragment, Role, Step, separated
from trail.tree.node import Node

_FIELD = "fstring_replacement_field"
_LITERALS = ("NUMBER", "STRING", "'True'", "'False'", "'None'", "'...'")


class Expressions(Writer, ABC):
    """Each step adds to the run what has to be done first, and gives what is left to evaluate."""

    @abstractmethod
    def statement(self, node: Node) -> Step[Fragment]: ...

    @abstractmethod
    def function(self, node: Node, run: Run) -> Step[Fragment]:
        """For a lambda or a comprehension."""

    def expression(self, node: Node, run: Run, *, as_test: bool = False) -> Step[Fragment]:
        """Of a test only the truth is used, and that is asked of each operand just once."""
        kind = node.kind
        step: Step[Fragment]
        if not self.is_changed(node):
            return self.copy(node)
        if node.index in self.survey.selves:
            return self.write("super(__class__, $self)", node, self=self.survey.selves[node.index])
        if kind == "hoisted":
            step = self._hoisted(node, run, as_test)
        elif kind in COMPREHENSIONS or (kind == "lambdef" and self.is_changed(node["body"])):
            step = self.function(node, run)
        elif kind in ("conjunction", "disjunction"):
            step = self._boolean(node, run, as_test)
        elif kind == "conditional_expression":
            step = self._conditional(node, run, as_test)
        elif kind == "comparison" and any(map(self.has_effects, node["operands"][2:])):
            step = self._chain(node, run, as_test)
        elif kind in ("group", "inversion"):
            return self.copy(
                node, [(node[1], (yield self.expression(node[1], run, as_test=as_test)))]
            )
        else:
            return self.copy(node, (yield self.in_order(operands(node), run)))
        fragment: Fragment = yield step
        return fragment

    def value(self, node: Node, run: Run, *, as_test: bool = False) -> Step[Fragment]:
        """The expression, fit for a template."""
        return self.whole((yield self.expression(node, run, as_test=as_test)), node)

    def in_order(
        self, nodes: Sequence[Node], run: Run, *, keep_all: bool = False
    ) -> Step[list[Patch]]:
        """Those before the last one with effects are evaluated at once."""
        last = max((i for i, node in enumerate(nodes) if self.has_effects(node)), default=-1)
        patches = []
        for index, node in enumerate(nodes):
            # Before Python 3.12, a field cannot have every expression.
            in_field = index == last and node.parent is not None and node.parent.kind == _FIELD
            if keep_all or index < last or in_field:
                patches.append((node, (yield self.evaluated(node, run))))
            elif self.is_changed(node):
                patches.append((node, (yield self.expression(node, run))))
        return patches

    def evaluated(self, node: Node, run: Run) -> Step[Fragment]:
        """Unpacking and formatting are part of the evaluation, since they can be observed."""
        value: Fragment = yield self.expression(node, run)
        if node.kind in _LITERALS:
            return value
        if node.kind == "starred_expression":
            value, use = self.write("($items,)", node, items=value), "*$t"
        elif node.kind == "double_starred_expression":
            value, use = self.write("{$items}", node, items=value), "**$t"
        elif node.kind == _FIELD:
            string = node
            while string.kind not in ("fstring", "tstring") and string.parent:
                string = string.parent
            opening, closing = string[0].text.replace("t", "f").replace("T", "f"), string[-1].text
            value, use = self.write("$a$field$z", node, a=opening, field=value, z=closing), "{$t}"
        else:
            return self.kept(value, node, run)
        return self.write(use, node, t=self.kept(value, node, run))

    def assign(self, target: Node, value: Fragment, run: Run) -> Step[None]:
        """The value has been evaluated."""
        if target.kind == "group":
            yield self.assign(target["value"], value, run)
        elif target.kind in UNPACKINGS and self.is_changed(target):
            items = [(item, self.temporary(item, run)) for item in target["items"]]
            stars = ("*" * (item.kind == "starred_expression") + name for item, name in items)
            run.lines.append(self.write("[$items] = $v", target, items=", ".join(stars), v=value))
            for item, name in items:
                inner = item["value"] if item.kind == "starred_expression" else item
                yield self.assign(inner, self.reference(name, item), run)
        else:
            place = yield self.value(target, run)
            run.lines.append(self.write("$place = $value", target, place=place, value=value))

    def bound(self, target: Node) -> Step[tuple[Fragment, Fragment | None]]:
        """What a `for` or `with` is to bind, and the statements that its body must start with."""
        if not self.is_changed(target):
            return self.whole(self.copy(target), target), None
        run = Run()
        item = self.reference(self.temporary(target, run), target)
        yield self.assign(target, item, run)
        return item, self.closed(run, target)

    def _hoisted(self, node: Node, run: Run, as_test: bool) -> Step[Fragment]:
        if shared := self.survey.globals[node.index]:
            run.lines.append(self.write("global $names", node, names=", ".join(shared)))
        for statement in node["body"]:
            run.lines.append((yield self.statement(statement)))
        temporaries, sure = self.survey.temporaries[node.index], _surely_bound(node["body"])
        for name in temporaries:
            self.adopt(name, node, run)
        run.unsure += [name for name in temporaries if name not in sure]
        value: Fragment = yield self.expression(node["value"], run, as_test=as_test)
        if node["value"].kind in _LITERALS or node["value"].text in temporaries:
            self.settled.add(value)
        return value

    def _boolean(self, node: Node, run: Run, as_test: bool) -> Step[Fragment]:
        nodes, word = node["operands"], node[1].text
        last = max((i for i, each in enumerate(nodes) if self.has_effects(each)), default=0)
        runs = [run, *(Run() for _ in range(last))]
        values = []
        for index, each in enumerate(nodes):
            values.append((yield self.expression(each, runs[min(index, last)], as_test=as_test)))
        if last == 0:
            return self.copy(node, zip(nodes, values, strict=True))
        values = [self.whole(value, each) for each, value in zip(nodes, values, strict=True)]
        rest = separated(values[last:], Piece(f" {word} ", node.start, node.end))
        values[last:] = [Fragment(rest, Role.OTHER)]
        return self._in_turn(node, runs, values, "not " * (word == "or"), as_test)

    def _chain(self, node: Node, run: Run, as_test: bool) -> Step[Fragment]:
        """`a < b < c` is `a < b and b < c`, with `b` evaluated once."""
        first, *others = node["operands"]
        runs = [run, *(Run() for _ in others[1:])]
        left, values = (yield self.evaluated(first, run)), []
        for operator, each, own in zip(node["ops"], others, runs, strict=True):
            right = yield (self.value if own is runs[-1] else self.evaluated)(each, own)
            words = " ".join(token.text for token in operator.tokens())
            values.append(self.write("$a $is $b", node, a=left, b=right, **{"is": words}))
            left = right
        return self._in_turn(node, runs, values, "", as_test)

    def _in_turn(
        self, node: Node, runs: list[Run], values: list[Fragment], negation: str, as_test: bool
    ) -> Fragment:
        """Each run comes only if the value before it is true, or with a negation false."""
        result = self.temporary(node, runs[0])
        for run, value in zip(runs, values, strict=True):
            run.lines.append(self._result(result, value, node, as_test))
        for inner, outer in pairwise(reversed(runs)):
            body = self.closed(inner, node)
            outer.lines.append(
                self.write("if $test:\n    $body", node, test=negation + result, body=body)
            )
        return self.reference(result, node)

    def _conditional(self, node: Node, run: Run, as_test: bool) -> Step[Fragment]:
        test, branches = node["test"], (node["body"], node["orelse"])
        if not any(map(self.has_effects, branches)):
            patches = [(test, (yield self.expression(test, run, as_test=True)))]
            for branch in branches:
                patches.append((branch, (yield self.expression(branch, run))))
            return self.copy(node, patches)
        condition = yield self.value(test, run, as_test=True)
        result, bodies = self.temporary(node, run), []
        for branch in branches:
            inner = Run()
            value = yield self.expression(branch, inner, as_test=as_test)
            inner.lines.append(self._result(result, value, branch, as_test))
            bodies.append(self.closed(inner, branch))
        template = "if $test:\n    $body\nelse:\n    $orelse"
        run.lines.append(
            self.write(template, test, test=condition, body=bodies[0], orelse=bodies[1])
        )
        return self.reference(result, node)

    def _result(self, name: str, value: Fragment, node: Node, as_test: bool) -> Fragment:
        template = "$t = True if $value else False" if as_test else "$t = $value"
        return self.write(template, node, t=name, value=self.whole(value, node))


def _surely_bound(statements: list[Node]) -> set[str]:
    """Names that are bound once these have run: enough of them to keep most translations short."""
    names: set[str] = set()
    for line in statements:
        if line.kind == "try_stmt":
            ways = [line["body"], *(handler["body"] for handler in line["handlers"])]
            names |= set.intersection(*(_assigned(block["body"]) for block in ways))
    names |= _assigned(statements)
    for line in statements:
        unbound = [*line.find_all("del_stmt"), *(e["name"] for e in line.find_all("except_block"))]
        names -= {token.text for each in unbound if each for token in each.tokens()}
    return names


def _assigned(statements: list[Node]) -> set[str]:
    simple = (each for line in statements if line.kind == "simple_stmts" for each in line["body"])
    names = {name.text for each in simple if each.kind == "assignment" for name in each["targets"]}
    return names | {line["name"].text for line in statements if line.kind == "function_def"}
