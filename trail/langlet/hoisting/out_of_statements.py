"""Hoists out of statements: puts each run where Python would have evaluated its expression."""

from __future__ import annotations

from trail.langlet.hoisting.evaluation_order import operands
from trail.langlet.hoisting.functions import Functions
from trail.langlet.hoisting.runs import Run
from trail.langlet.positions import Piece
from trail.langlet.syntax.name_uses import UNPACKINGS, contains
from trail.langlet.syntax.source import is_suite
from trail.langlet.transforms.copying import Patch
from trail.langlet.transforms.fragments import Fragment, Step, lay_out, result_of, suite
from trail.tree.node import Node

_IF = """
    $run
    if $test:
        $release
        $body
    $orelse
"""
_WHILE = """
    $start
    while True:
        $run
        if not $test:
            $release
            $ending
            break
        $release
        $body
    $orelse
"""
_WITH = """
    $run
    $with $value$as$target:
        $release
        $start
        $body
"""
_EXCEPT = """
    except:
        $run
        try:
            raise
        $handlers
        $release
"""
_GUARDED_CASE = """
    case $pattern:
        $run
        if $guard:
            $body
        $release
"""
_ASSERT = """
    $run
    if not $test:
        $explaining
        assert False, $message
    $release
"""


class Statements(Functions):
    def pieces(self) -> list[Piece]:
        """The draft as plain Python. Their places are in the draft."""
        return lay_out(result_of(self.statement(self.draft.tree)))

    def statement(self, node: Node) -> Step[Fragment]:
        """For a block or a clause too."""
        if not self.is_changed(node):
            return self.copy(node)
        steps = {
            "file": self._block,
            "block": self._block,
            "simple_stmts": self._line,
            "expression_stmt": self._expression_statement,
            "assignment": self._assignment,
            "augmented_assignment": self._augmented_assignment,
            "del_stmt": self._del,
            "assert_stmt": self._assert,
            "if_stmt": self._if,
            "elif_stmt": self._elif,
            "while_stmt": self._while,
            "for_stmt": self._for,
            "with_stmt": self._with,
            "try_stmt": self._try,
            "match_stmt": self._match,
        }
        fragment: Fragment = yield steps.get(node.kind, self._plain)(node)
        return fragment

    def _plain(self, node: Node) -> Step[Fragment]:
        """One that evaluates its operands once, before it does anything else."""
        run, nodes = Run(), operands(node)
        if node.kind == "annotated_assignment":
            nodes += operands(_ungrouped(node["target"]))
        patches = (yield self.in_order(nodes, run)) + (yield self._suites(node))
        run.lines.append(self.copy(node, patches))
        leaves = node.kind in ("return_stmt", "raise_stmt")
        return suite(run.lines) if leaves else self.closed(run, node)

    def _suites(self, node: Node) -> Step[list[Patch]]:
        patches = []
        for child in (node["definition"] or node).children:
            if self.is_changed(child) and is_suite(child):
                patches.append((child, (yield self.statement(child))))
        return patches

    def _block(self, node: Node) -> Step[Fragment]:
        """A module or class outlives its temporaries, so those that may be left are swept up."""
        owner = node.parent or node
        lasts = owner.kind in ("file", "class_def")
        made, patches = self.made[owner.index], []
        for child in filter(self.is_changed, node["body"]):
            count = len(made)
            fragment = yield self.statement(child)
            if lasts and (left := self._may_be_left(made[count:], child)):
                sweep = Run()
                sweep.temporaries = sweep.unsure = left
                fragment = suite([fragment, self.release(sweep, child)])
            patches.append((child, fragment))
        return self.copy(node, patches)

    def _may_be_left(self, temporaries: list[tuple[str, Node]], statement: Node) -> list[str]:
        """Those whose `del` may be skipped by a jump, or by an exception that it catches."""
        owner = self.survey.owners.of
        jumps = [*statement.find_all("break_stmt"), *statement.find_all("continue_stmt")]
        can_jump = any(owner(each).index == owner(statement).index for each in jumps)
        catchers = [*statement.find_all("try_stmt"), *statement.find_all("with_stmt")]
        return [
            name
            for name, node in temporaries
            if can_jump or any(contains(catcher, node) for catcher in catchers)
        ]

    def _line(self, node: Node) -> Step[Fragment]:
        statements = []
        for child in node["body"]:
            statements.append((yield self.statement(child)))
        return suite(statements)

    def _expression_statement(self, node: Node) -> Step[Fragment]:
        run, value = Run(), node["value"]
        fragment = yield self.expression(value, run)
        if value.kind != "hoisted" or value["value"].kind != "'None'":
            run.lines.append(fragment)
        return self.closed(run, node)

    def _assignment(self, node: Node) -> Step[Fragment]:
        run = Run()
        if not any(map(self.is_changed, node["targets"])):
            run.lines.append(self.copy(node, (yield self.in_order([node["value"]], run))))
            return self.closed(run, node)
        value = self.kept((yield self.expression(node["value"], run)), node["value"], run)
        for target in node["targets"]:
            yield self.assign(target, value, run)
        return self.closed(run, node)

    def _augmented_assignment(self, node: Node) -> Step[Fragment]:
        """The target is read before the value is evaluated."""
        run, target, value = Run(), _ungrouped(node["target"]), node["value"]
        is_split = self.has_effects(value)
        patches = yield self.in_order(operands(target), run, keep_all=is_split)
        place = self.whole(self.copy(target, patches), target)
        old = self.kept(self.write("$x", target, x=place), target, run) if is_split else place
        new = yield self.value(value, run)
        run.lines.append(self.write("$x $op $value", node, x=old, op=node["op"].text, value=new))
        if is_split:
            run.lines.append(self.write("$place = $x", target, place=place, x=old))
        return self.closed(run, node)

    def _del(self, node: Node) -> Step[Fragment]:
        run, pending = Run(), node["targets"][::-1]
        while pending:
            target = _ungrouped(pending.pop())
            if target.kind in UNPACKINGS:
                pending += target["items"][::-1]
            else:
                place = yield self.value(target, run)
                run.lines.append(self.write("del $place", target, place=place))
        return self.closed(run, node)

    def _assert(self, node: Node) -> Step[Fragment]:
        run, explaining = Run(), Run()
        test = yield self.value(node["test"], run, as_test=True)
        if self.is_changed(node["message"]):
            message = yield self.value(node["message"], explaining)
            body = self.write(
                _ASSERT,
                node,
                run=suite(run.lines),
                test=test,
                explaining=suite(explaining.lines),
                message=message,
                release=self.release(run, node),
            )
        else:
            run.lines.append(self.copy(node, [(node["test"], test)]))
            body = self.closed(run, node)
        return self.write("if __debug__:\n    $body", node, body=body)

    def _if(self, node: Node) -> Step[Fragment]:
        """An `if` statement, though the node may be an `elif`."""
        if not self.is_changed(node["test"]):
            patches = yield self._suites(node)
            return self.copy(node, [(node[0], self.write("if", node)), *patches])
        run, orelse = Run(), node["orelse"]
        test = yield self.value(node["test"], run, as_test=True)
        body, release = (yield self.statement(node["body"])), self.release(run, node)
        if release.items:
            rest = orelse and (yield self._if(orelse) if orelse["test"] else self._body(orelse))
            clause = self.write("else:\n    $release\n    $rest", node, release=release, rest=rest)
        else:
            clause = orelse and (yield self.statement(orelse))
        lines = suite(run.lines)
        return self.write(
            _IF, node, run=lines, test=test, release=release, body=body, orelse=clause
        )

    def _elif(self, node: Node) -> Step[Fragment]:
        if not self.is_changed(node["test"]):
            return self.copy(node, (yield self._suites(node)))
        return self.write("else:\n    $rest", node, rest=(yield self._if(node)))

    def _body(self, node: Node) -> Step[Fragment]:
        return self.statement(node["body"])

    def _while(self, node: Node) -> Step[Fragment]:
        if not self.is_changed(node["test"]):
            return self.copy(node, (yield self._suites(node)))
        run, outer = Run(), Run()
        test = yield self.value(node["test"], run, as_test=True)
        ended = node["orelse"] and self.temporary(node, outer, "ended")
        body = yield self._body(node)
        orelse = ended and self.write(
            "if $ended:\n    $release\n    $body\nelse:\n    $release",
            node,
            ended=ended,
            release=self.release(outer, node),
            body=(yield self._body(node["orelse"])),
        )
        return self.write(
            _WHILE,
            node,
            start=ended and f"{ended} = False",
            run=suite(run.lines),
            test=test,
            release=self.release(run, node),
            ending=ended and f"{ended} = True",
            body=body,
            orelse=orelse,
        )

    def _for(self, node: Node) -> Step[Fragment]:
        run = Run()
        patches = yield self.in_order([node["iterable"]], run)
        target, start = yield self.bound(node["target"])
        body = yield self._body(node)
        patches += [(node["target"], target)] if start else []
        patches.append((node["body"], suite([start, body]) if start else body))
        if orelse := node["orelse"]:
            patches.append((orelse, (yield self.statement(orelse))))
        run.lines.append(self.copy(node, patches))
        return self.closed(run, node)

    def _with(self, node: Node) -> Step[Fragment]:
        """Each item gets a statement of its own, inside that of the item before."""
        if not any(map(self.is_changed, node["items"])):
            return self.copy(node, (yield self._suites(node)))
        body: Fragment = yield self._body(node)
        for item in reversed(node["items"]):
            value = yield self.value(item["value"], run := Run())
            target, start = (yield self.bound(item["target"])) if item["target"] else (None, None)
            words = {"with": "async with" if node[0].text == "async" else "with"}
            words["as"] = " as " if target else ""
            body = self.write(
                _WITH,
                node,
                run=suite(run.lines),
                value=value,
                target=target,
                release=self.release(run, node),
                start=start,
                body=body,
                **words,
            )
        return body

    def _try(self, node: Node) -> Step[Fragment]:
        """A handler's type is evaluated only for an exception that those before it did not take."""
        if not any(self.is_changed(each["type"]) for each in node["handlers"]):
            return self.copy(node, (yield self._suites(node)))
        handlers = suite([])
        for each in reversed(node["handlers"]):
            run = Run()
            patches = yield self.in_order([each["type"]] if each["type"] else [], run)
            handlers = suite([self.copy(each, patches + (yield self._suites(each))), handlers])
            if run.lines:
                lines, release = suite(run.lines), self.release(run, each)
                handlers = self.write(_EXCEPT, each, run=lines, handlers=handlers, release=release)
        clauses = [self.write("try:\n    $body", node, body=(yield self._body(node))), handlers]
        for clause in filter(None, (node["orelse"], node["finalbody"])):
            clauses.append((yield self.statement(clause)))
        return suite(clauses)

    def _match(self, node: Node) -> Step[Fragment]:
        """After a guard with statements, the remaining cases go into a `match` of their own."""
        cases, run = node["cases"], Run()
        if not any(self.is_changed(each["guard"]) for each in cases):
            patches = yield self.in_order([node["subject"]], run)
            for case in filter(self.is_changed, cases):
                patches.append((case, self.copy(case, (yield self._suites(case)))))
            run.lines.append(self.copy(node, patches))
            return self.closed(run, node)
        subject = yield self.evaluated(node["subject"], run)
        pending = self.temporary(node, run, "unmatched")
        run.lines.append(self.write(f"{pending} = True", node))
        template, group = "match $subject:\n    $cases", []
        for case in cases:
            body = suite([self.write(f"{pending} = False", case), (yield self._body(case))])
            group.append((yield self._case(case, body)))
            if self.is_changed(case["guard"]) or case.index == cases[-1].index:
                run.lines.append(self.write(template, node, subject=subject, cases=suite(group)))
                template, group = f"if {pending}:\n    match $subject:\n        $cases", []
        return self.closed(run, node)

    def _case(self, node: Node, body: Fragment) -> Step[Fragment]:
        if not self.is_changed(node["guard"]):
            return self.copy(node, [(node["body"], body)])
        guard = yield self.value(node["guard"], run := Run(), as_test=True)
        return self.write(
            _GUARDED_CASE,
            node,
            pattern=self.copy(node["pattern"]),
            run=suite(run.lines),
            guard=guard,
            body=body,
            release=self.release(run, node),
        )


def _ungrouped(node: Node) -> Node:
    while node.kind == "group":
        node = node["value"]
    return node
