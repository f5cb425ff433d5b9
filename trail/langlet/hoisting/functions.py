"""Hoists out of lambdas and comprehensions, which become functions with room for statements."""

from __future__ import annotations

from abc import ABC
from collections.abc import Iterator

from trail.langlet.hoisting.evaluation_order import operands
from trail.langlet.hoisting.out_of_expressions import Expressions
from trail.langlet.hoisting.runs import Run
from trail.langlet.syntax.name_uses import COMPREHENSIONS, UNPACKINGS, Names, Use, contains, use_of
from trail.langlet.transforms.fragments import Fragment, Step, suite
from trail.tree.node import Node

_LAMBDA = """
    def $name($parameters):
        $run
        return $value
    $name.__name__ = "<lambda>"
    $name.__qualname__ = $name.__qualname__.replace("$name", "<lambda>")
"""
_COMPREHENSION = """
    ${async}def $name($items):
        $declarations
        $start
        $loops
        $finish
"""
# How each starts its result, adds an element to it, and adds an unpacked one.
_BUILDING = {
    "listcomp": ("$result = []", "$result.append($value)", "$result += [$value]"),
    "setcomp": ("$result = {*()}", "$result.add($value)", "$result |= {$value}"),
    "dictcomp": ("$result = {}", "$result[$key] = $value", "$result |= {$value}"),
    "genexp": ("", "yield $value", "for $result in $operand:\n    yield $result"),
}


class Functions(Expressions, ABC):
    def function(self, node: Node, run: Run) -> Step[Fragment]:
        step = self._lambda if node.kind == "lambdef" else self._comprehension
        fragment: Fragment = yield step(node, run)
        return fragment

    def _lambda(self, node: Node, run: Run) -> Step[Fragment]:
        defaults = yield self.in_order(operands(node), run)
        parameters = node["parameters"] and self.copy(node["parameters"], defaults)
        name, inner = self.temporary(node, run, "lambda"), Run()
        value = yield self.value(node["body"], inner)
        body = suite(inner.lines)
        run.lines.append(
            self.write(_LAMBDA, node, name=name, parameters=parameters, run=body, value=value)
        )
        return self.reference(name, node)

    def _comprehension(self, node: Node, run: Run) -> Step[Fragment]:
        """As in Python, the first iterable is evaluated outside, and the rest in the function."""
        first = node["clauses"][0]
        iterable = yield self.expression(first["iterable"], run)
        if not self.is_changed(node["element"]) and not any(
            self.is_changed(part) and part.index != first["iterable"].index
            for clause in node["clauses"]
            for part in clause.children
        ):
            # No `:=` may stand here, so the hoisted value may not either.
            if self.has_effects(node):
                iterable = self.kept(iterable, first["iterable"], run)
            return self.copy(node, [(first["iterable"], iterable)])
        items, result = self.names.new("items"), self.names.new("result")
        name = self.temporary(node, run, node.kind)
        is_lazy, is_async = node.kind == "genexp", self._is_async(node)
        definition = self.write(
            _COMPREHENSION,
            node,
            name=name,
            items=items,
            declarations=suite(self._declarations(node, run)),
            start=self.write(_BUILDING[node.kind][0], node, result=result),
            loops=(yield self._loops(node, items, result)),
            finish=None if is_lazy else f"return {result}",
            **{"async": "async " * is_async},
        )
        run.lines.append(definition)
        call = "(await $f($iterable))" if is_async else "$f($iterable)"
        if is_lazy:  # it takes its iterator at once, as this one does
            call = f"$f($x {_keywords(first)} $x in $iterable)"
        iterable = self.whole(iterable, first["iterable"])
        return self.write(call, node, f=name, x=items, iterable=iterable)

    def _loops(self, node: Node, items: str, result: str) -> Step[Fragment]:
        """Each clause and each of its tests is a header, with a run before it."""
        headers: list[tuple[Node, Run, Fragment, Fragment | None]] = []
        for clause in node["clauses"]:
            run = Run()
            iterable = (yield self.value(clause["iterable"], run)) if headers else items
            target, start = yield self.bound(clause["target"])
            header = self.write(f"{_keywords(clause)} $x in $xs", clause, x=target, xs=iterable)
            headers.append((clause, run, header, start))
            for test in clause["tests"]:
                condition = yield self.value(test, run := Run(), as_test=True)
                headers.append((test, run, self.write("if $test", test, test=condition), None))
        body: Fragment = yield self._element(node, result)
        for part, run, header, start in reversed(headers):
            template = "$run\n$header:\n    $start\n    $body"
            lines = suite(run.lines)
            body = self.write(template, part, run=lines, header=header, start=start, body=body)
        return body

    def _element(self, node: Node, result: str) -> Step[Fragment]:
        element, run = node["element"], Run()
        _, add, add_all = _BUILDING[node.kind]
        values: dict[str, str | Fragment] = {"result": result}
        if element.kind == "kvpair":
            values["key"] = yield self.evaluated(element["key"], run)
            values["value"] = yield self.value(element["value"], run)
        elif element.kind.endswith("starred_expression"):
            add, values["operand"] = add_all, (yield self.value(element["value"], run))
            values["value"] = self.write(f"{element[0].text}$v", element, v=values["operand"])
        else:
            values["value"] = yield self.value(element, run)
        run.lines.append(self.write(add, element, **values))
        return self.closed(run, element)

    def _is_async(self, node: Node) -> bool:
        """It is if it awaits, or a comprehension in it does that is run at once."""
        for token in (*node.find_all("'async'"), *node.find_all("'await'")):
            if token.parent and token.parent.kind != "function_def":
                owner = self.survey.owners.of(token)
                while owner.index > node.index and owner.kind in _BUILDING.keys() - {"genexp"}:
                    owner = self.survey.owners.of(owner)
                if owner.index == node.index:
                    return True
        return False

    def _declarations(self, node: Node, run: Run) -> Iterator[Fragment]:
        """What `:=` or a hoisted statement binds belongs to the scope around the comprehension."""
        owners = self.survey.owners
        home = owners.beyond_comprehensions(node)
        binders = [
            token
            for token in node.find_all("NAME")
            if use_of(token) is Use.BIND
            and contains(node, owners.of(token))
            and owners.beyond_comprehensions(token).index == home.index
        ]
        own = {each.text for each in binders if _is_loop_variable(each)} | self.survey.local
        around = node
        while (around := owners.of(around)).kind in COMPREHENSIONS:
            targets = (clause["target"].find_all("NAME") for clause in around["clauses"])
            own.update(each.text for target in targets for each in target)
        names = sorted({each.text for each in binders} - own)
        if not names or home.kind == "class_def":
            return
        outer = Names(home, owners)
        for name in names:
            is_global = home.index == 0 or name in outer.globals
            yield self.write(f"{'global' if is_global else 'nonlocal'} {name}", node)
            if not (is_global or name in outer.nonlocals) and owners.of(node).index == home.index:
                run.lines.append(self.write(f"{name}: object", node))  # or it is bound nowhere


def _keywords(clause: Node) -> str:
    return "async for" if clause[0].kind == "'async'" else "for"


def _is_loop_variable(name: Node) -> bool:
    node = name.parent
    while node and node.kind in UNPACKINGS:
        node = node.parent
    return node is not None and node.kind == "for_if_clause"
