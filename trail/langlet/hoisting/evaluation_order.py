"""What hoisting has to change in a draft or to refuse, and Python's order of evaluation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from trail.errors import ParseError
from trail.langlet.source_map import error_at
from trail.langlet.syntax.name_uses import (
    COMPREHENSIONS,
    Owners,
    Use,
    contains,
    is_function,
    labels_of,
    use_of,
)
from trail.langlet.syntax.source import Source, is_suite
from trail.langlet.templates import FreshNames
from trail.tree.node import Node

# These are not evaluated themselves: they only hold the operands of the node around them.
_STRUCTURE = {
    *("arguments", "keyword_argument", "kvpair", "slices", "slice", "decorator"),
    *("strings", "fstring", "tstring", "fstring_full_format_spec"),
    *("parameters", "param", "param_with_default", "star_param", "kwds"),
    *("lambda_parameters", "lambda_param_with_default", "lambda_star_param", "lambda_kwds"),
}
_NO_OPERANDS = {"target", "targets", "ops", "annotation", "returns", "type_params", "body"}
_LOOPS = ("for_stmt", "while_stmt")


class Survey:
    """Nodes are known by their indexes.

    One is `changed` if it holds a `hoisted`. It has `effects` if its run does more than define
    functions: only then does it matter when that is run, and what has been evaluated before.
    """

    def __init__(self, draft: Source, names: FreshNames) -> None:
        self.owners = Owners()
        self.changed: set[int] = set()
        self.effects: set[int] = set()
        self.temporaries: dict[int, list[str]] = defaultdict(list)  # each hoisted's, to delete
        self.local: set[str] = set()  # those, and the ones that a function may read later
        self.globals: dict[int, list[str]] = defaultdict(list)  # that a class would hide
        self.selves: dict[int, str] = {}  # for each `super()` that will be in another function
        for hoisted in draft.tree.find_all("hoisted"):
            self._check(hoisted)
            self._mark(hoisted, has_effects=not all(map(_only_defines, hoisted["body"])))
        for name, tokens in names.tokens_in(draft).items():
            self._add_temporary(name, tokens)
        if "super" in draft.text:
            calls = [each for each in draft.tree.find_all("call") if self._loses_self(each)]
            for call in calls:
                self._add_super(call)

    def _mark(self, node: Node, *, has_effects: bool) -> None:
        while node.index not in (self.effects if has_effects else self.changed):
            self.changed.add(node.index)
            if has_effects:
                self.effects.add(node.index)
            if (parent := node.parent) is None:
                return
            if parent.kind in COMPREHENSIONS:
                has_effects = parent["clauses"][0]["iterable"].index in self.effects
            elif parent.kind == "lambdef" and "body" in labels_of(node):
                has_effects = bool(operands(parent))  # its defaults move to the definition
            elif node.kind == "block":
                has_effects = False
            node = parent

    def _check(self, hoisted: Node) -> None:
        node = hoisted
        while node.kind != "block" and (parent := node.parent):
            labels = labels_of(node)
            if not labels.isdisjoint(("annotation", "returns")):
                raise refusal(hoisted, "in an annotation")
            if parent.kind in ("type_alias", "type_param"):
                raise refusal(hoisted, "in a type that Python evaluates lazily")
            if parent.kind == "class_def" and parent["type_params"]:
                raise refusal(hoisted, "among the bases of a class with type parameters")
            if parent.kind == "except_star_block":
                raise refusal(hoisted, "after 'except*'")
            if parent.kind == "while_stmt" and any(_escapes(hoisted)):
                raise refusal(hoisted, "in the test of a loop, with 'break' or 'continue'")
            node = parent
        owner = self.owners.of(hoisted)
        if owner.kind in COMPREHENSIONS:
            exits = (*owner.find_all("yield_expr"), *hoisted.find_all("return_stmt"))
            if any(self.owners.of(each).index == owner.index for each in exits):
                raise refusal(hoisted, "in a comprehension, with 'return' or 'yield'")
        if owner.kind in (*COMPREHENSIONS, "lambdef") and any(_escapes(hoisted)):
            raise refusal(hoisted, "in a comprehension or lambda, with 'break' or 'continue'")

    def _add_temporary(self, name: str, tokens: list[Node]) -> None:
        """A fresh name is a temporary if one `hoisted` binds it, and has all its uses."""
        hoisted: Node | None = tokens[0]
        while hoisted and not (hoisted.kind == "hoisted" and contains(hoisted, tokens[-1])):
            hoisted = hoisted.parent
        if hoisted is None:
            return
        home = self.owners.of(hoisted)
        uses = [(use_of(token), self.owners.of(token)) for token in tokens]
        own = {use for use, owner in uses if owner.index == home.index}
        if Use.BIND not in own or Use.GLOBAL in own or Use.NONLOCAL in own:
            return
        self.local.add(name)
        inner = [owner for _, owner in uses if owner.index != home.index]
        if inner and home.kind == "class_def":
            self.globals[hoisted.index].append(name)
        if not any(self._runs_later(owner, home) for owner in inner):
            self.temporaries[hoisted.index].append(name)

    def _runs_later(self, owner: Node, home: Node) -> bool:
        while owner.index != home.index:
            if owner.kind == "genexp" or is_function(owner):
                return True
            owner = self.owners.of(owner)
        return False

    def _loses_self(self, call: Node) -> bool:
        if call["arguments"] is not None or call["function"].text != "super":
            return False
        while (call := self.owners.of(call)).kind in COMPREHENSIONS:
            if call.index in self.changed:
                return True
        return False

    def _add_super(self, call: Node) -> None:
        method = self.owners.beyond_comprehensions(call)
        if is_function(method) and (parameters := method["parameters"]):
            first = next(parameters.tokens())
            if first.kind == "NAME":
                self.selves[call.index] = first.text
                self._mark(call, has_effects=False)


def operands(node: Node) -> list[Node]:
    """What Python evaluates first to evaluate this node, in that order; no literal tokens."""
    found = []
    for child in node.children:
        labels = labels_of(child)
        if not labels.isdisjoint(_NO_OPERANDS):
            continue
        if child.is_token:
            found += [child] if child.kind == "NAME" and use_of(child) is Use.READ else []
        elif child.kind in _STRUCTURE or "definition" in labels or _is_interpolation(child):
            found += operands(child)
        elif not is_suite(child):
            found.append(child)
    if node.kind != "arguments":
        return found
    positional = [each for each in found if not _is_keyword(each)]
    in_call = node.parent is not None and node.parent.kind == "call"
    count = sum(not _is_keyword(item) for item in node["items"])
    if in_call and count == 1 and positional and positional[0].kind == "starred_expression":
        positional = [positional[0]["value"]]  # alone, it is unpacked only for the call itself
    return positional + [each for each in found if _is_keyword(each)]


def refusal(hoisted: Node, where: str) -> ParseError:
    message = f"this needs statements of its own, which cannot be run {where}"
    return error_at(hoisted.source, hoisted.filename, hoisted.start, hoisted[1].end, message)


def _is_keyword(operand: Node) -> bool:
    parent = operand.parent
    is_value = parent is not None and parent.kind == "keyword_argument"
    return is_value or operand.kind in ("keyword_argument", "double_starred_expression")


def _is_interpolation(node: Node) -> bool:
    """A t-string's field keeps its value, where that of an f-string is formatted at once."""
    return node.parent is not None and node.parent.kind == "tstring"


def _only_defines(statement: Node) -> bool:
    if statement.kind != "function_def" or statement["returns"] or operands(statement):
        return False
    parameters = statement["parameters"]
    return parameters is None or not any(parameters.find_all("':'"))


def _escapes(hoisted: Node) -> Iterator[Node]:
    """Its `break` and `continue` statements that belong to a loop around it."""
    for jump in (*hoisted.find_all("break_stmt"), *hoisted.find_all("continue_stmt")):
        node = jump
        while node.index != hoisted.index and (parent := node.parent):
            if parent.kind in _LOOPS and "body" in labels_of(node):
                break
            node = parent
        else:
            yield jump
