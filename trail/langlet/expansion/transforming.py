"""Applies transforms to a tree, outermost first, and copies the text that they leave alone."""

from __future__ import annotations

import re
import sys
from bisect import bisect_left
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from types import ModuleType
from typing import Any, TypeAlias

from trail.errors import Error, ParseError
from trail.langlet.expansion.fragments import Break, Fragment, Item, Role, bracketed, separated
from trail.langlet.source_map import Piece, error_at
from trail.langlet.syntax.debug_fields import caption, conversion, is_debug_field
from trail.langlet.syntax.source import Source, is_suite
from trail.langlet.templates import Code, Hole, fresh, plain
from trail.tree.node import Node

Transform: TypeAlias = Callable[[Node], object]
Span: TypeAlias = tuple[int, int]
# A step yields each step whose fragment it needs, so that nesting takes no Python stack.
Step: TypeAlias = Generator[Any, Fragment, Fragment]

_BREAK = re.compile(r"\n(?:[ \t]*\f)*([ \t]*)")
_BEFORE_ITEM = re.compile(r"([(\[{,]|\blambda)\s*$")
_TEXTS = ("fstring", "fstring_full_format_spec")  # where an added space would be printed
_TUPLES = ("star_expressions", "star_targets")
# Where a transform's `a, b` is two items of a list, and not one tuple.
_LIST_ITEM = re.compile(
    r"arguments|keyword_argument|(double_)?starred_expression|slices|with_item|type_param"
    r"|(lambda_)?param(eters|_with_default)?|(dotted|import_from)_as_name"
)


class Expansion:
    """One translation. `imports` gathers the statements that the spliced objects need."""

    def __init__(
        self, tree: Node, source: Source, transforms: Mapping[str, Sequence[Transform]]
    ) -> None:
        self.imports: list[str] = []
        self._tree = tree
        self._source = source
        self._transforms = transforms
        self._aliases: dict[tuple[str, str], str] = {}
        self._applied: dict[int, int] = {}  # for each node in progress, how many transforms ran
        targets = [node for node in tree.walk() if node.kind in transforms]
        lines = filter(None, map(_line_filled_by, targets))
        self._stops = sorted({node.index for node in (*targets, *lines)})
        if targets:
            fields = filter(self._misquotes, tree.find_all("fstring_replacement_field"))
            self._stops = sorted({*self._stops, *(field.index for field in fields)})

    def run(self) -> Fragment:
        steps = [self._transformed(self._tree)]
        fragment: Any = None
        while steps:
            try:
                steps.append(steps[-1].send(fragment))
                fragment = None
            except StopIteration as finished:
                steps.pop()
                fragment = finished.value
        assert isinstance(fragment, Fragment)
        return fragment

    def _transformed(self, node: Node) -> Step:
        """A node that a transform declines, or splices whole, goes on to the next transform."""
        transforms = self._transforms.get(node.kind, ())
        applied = self._applied.get(node.index, 0)
        for position in range(applied, len(transforms)):
            if (result := _call(transforms[position], node)) is not None:
                self._applied[node.index] = position + 1
                fragment = yield self._replacement(node, result)
                self._applied[node.index] = applied
                return fragment
        if self._misquotes(node):
            fragment = yield self._captioned(node)
            return fragment
        fragment = yield self._copied(node)
        return _whole(fragment, (node.start, node.end), is_tuple=node.kind in _TUPLES)

    def _replacement(self, node: Node, result: object) -> Step:
        span = self._anchor(node, node.start)
        is_statement = is_suite(node) or _line_filled_by(node) is not None
        fragment = yield self._spliced(result, node, span, as_lines=is_statement)
        if is_statement and not fragment.items and node.index:
            fragment = Fragment([Piece("pass", *span)])
        if is_suite(node):
            return Fragment([fragment], suite=True)
        if is_statement and fragment.role is Role.COMMENTED:
            return fragment
        return _whole(fragment, span, is_tuple=not _LIST_ITEM.fullmatch(node.kind))

    def _copied(self, node: Node) -> Step:
        """The node's own text, with the replacements of the nodes inside."""
        parts = []
        for inner in self._outermost_stops(node):
            parts.append((inner, (yield self._transformed(inner))))
        if node.kind == "simple_stmts" and any(
            _line_filled_by(inner) and not fragment.is_expression for inner, fragment in parts
        ):
            # What replaces one of `a; b` may be several lines or a compound statement.
            statements = (
                self._patched(
                    each, [part for part in parts if each.start <= part[0].start < each.end]
                )
                for each in node["body"]
            )
            return Fragment(separated(statements, Break()), suite=True)
        return self._patched(node, parts)

    def _misquotes(self, node: Node) -> bool:
        """Whether this is a `{value=}` whose text a transform or a new margin could change."""
        return is_debug_field(node) and (
            "\n" in node.text or next(self._outermost_stops(node), None) is not None
        )

    def _captioned(self, field: Node) -> Step:
        span = field.start, field.end
        value = yield self._transformed(field["value"])
        items: list[Item] = [Piece(caption(field) + "{", *span), value]
        if written := conversion(field):
            items.append(Piece(written, *span))
        if field["spec"] is not None:
            items.append((yield self._transformed(field["spec"])))
        return Fragment([*items, Piece("}", *span)])

    def _outermost_stops(self, node: Node) -> Iterator[Node]:
        store, index = node.store, node.index + 1
        while (found := bisect_left(self._stops, index)) < len(self._stops):
            index = self._stops[found]
            if index >= node.index + store.sizes[node.index]:
                return
            yield Node(store, index)
            index += store.sizes[index]

    def _patched(self, node: Node, parts: list[tuple[Node, Fragment]]) -> Fragment:
        text = self._source.text
        first, last = self._source.extent(node)
        margin = self._source.indentation(first)
        items: list[Item] = []
        position = first
        for inner, fragment in parts:
            start, end = self._source.extent(inner)
            items += self._text(position, start, margin)
            spaced = not (inner.parent and inner.parent.kind in _TEXTS)
            if inner.kind == "genexp" and inner.parent and inner.parent.kind == "call":
                fragment = bracketed(fragment, start, end, optional=False)  # the call's too
            elif spaced and start > first and text[start - 1].isalnum():
                items.append(Piece(" ", start, start))
            items.append(_before(text[end : end + 1], fragment, (start, end)))
            if spaced and end < last and text[end].isalnum():
                items.append(Piece(" ", end, end))
            position = end
        items += self._text(position, last, margin)
        return Fragment(items, suite=is_suite(node))

    def _text(self, start: int, end: int, margin: str) -> Iterator[Item]:
        text = self._source.text
        for match in _BREAK.finditer(text, start, end):
            if match.start() not in self._source.breaks_in_tokens:
                if start < match.start():
                    yield Piece(text[start : match.start()], start, match.start(), copied=True)
                yield Break(match[1][len(margin) :])
                start = match.end()
        if start < end:
            yield Piece(text[start:end], start, end, copied=True)

    def _spliced(self, value: object, owner: Node, span: Span, *, as_lines: bool) -> Step:
        """The text of a value that the transform of `owner` gave."""
        if isinstance(value, Node) and value.store is owner.store:
            fragment = yield self._transformed(value)
        elif isinstance(value, list | tuple):
            fragments = []
            for each in value:
                fragments.append((yield self._spliced(each, owner, span, as_lines=as_lines)))
            fragments = [each for each in fragments if each.items]
            suite = any(each.role is Role.SUITE for each in fragments)
            suite = suite or (as_lines and len(fragments) > 1)
            separator = Break() if suite else Piece(", ", *span)
            fragment = Fragment(separated(fragments, separator), suite=suite)
        else:
            code = value if isinstance(value, Code) else plain(self._spelling(value))
            fragment = yield self._filled(code, owner, span)
        return fragment if as_lines else _whole(fragment, span, is_tuple=False)

    def _filled(self, code: Code, owner: Node, span: Span) -> Step:
        """A template's text points at the source line of the last expression spliced into it."""
        items: list[Item] = []
        for line in code.lines:
            values = [code.values[part.name] for part in line.parts if isinstance(part, Hole)]
            for value in reversed(values):
                if isinstance(value, Node) and value.store is owner.store and not is_suite(value):
                    inside = owner.start <= value.start < owner.end
                    span = self._anchor(owner, value.start) if inside else span
            alone = len(line.parts) == 1 and not line.continued
            filled: list[Item] = []
            no_item = False  # an empty hole where an item would stand takes its comma along
            for part, following in zip(line.parts, (*line.parts[1:], ""), strict=False):
                if isinstance(part, str):
                    if text := re.sub(r"^\s*,\s*", "", part) if no_item else part:
                        filled.append(Piece(text, *span))
                    continue
                fragment = yield self._spliced(code.values[part.name], owner, span, as_lines=alone)
                no_item = not fragment.items and _awaits_item(filled)
                if fragment.items:
                    filled.append(_before(following, fragment, span))
            if filled or not line.parts:
                items += Break(line.indent), *filled
        return Fragment(items[1:], suite=any(not line.continued for line in code.lines[1:]))

    def _anchor(self, node: Node, position: int) -> Span:
        """The part of the node that is on the logical line at `position`."""
        if not is_suite(node) or not self._source.lines:
            return node.start, node.end
        line = self._source.line_at(max(position, self._source.extent(node)[0]))
        return max(line.start, node.start), line.end

    def _spelling(self, value: object) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, Node):
            return value.text
        if isinstance(value, int | float | complex | bytes):
            return _literal(value)
        module, name = _home(value)
        outermost, dot, rest = name.partition(".")
        if (module, outermost) not in self._aliases:
            alias = self._aliases[module, outermost] = fresh(outermost or module.rpartition(".")[2])
            what = f"from {module} import {outermost}" if name else f"import {module}"
            self.imports.append(f"{what} as {alias}")
        return self._aliases[module, outermost] + dot + rest


def _call(transform: Transform, node: Node) -> object:
    try:
        return transform(node)
    except Exception as error:
        if isinstance(error, SyntaxError) and not isinstance(error, ParseError):
            raise error_at(node.source, node.filename, node.start, node.end, error.msg) from None
        if not isinstance(error, ParseError):
            error.add_note(f"while transforming {node.kind} at {node.filename}:{node.line}")
        raise


def _line_filled_by(node: Node) -> Node | None:
    """The `simple_stmts` of which the node is one whole statement, if there is such a one."""
    parent, span = node.parent, (node.start, node.end)
    while parent and parent.kind != "simple_stmts" and (parent.start, parent.end) == span:
        parent = parent.parent
    return parent if parent and parent.kind == "simple_stmts" else None


def _whole(fragment: Fragment, span: Span, *, is_tuple: bool) -> Fragment:
    """The fragment, such that no operator beside it can take it apart."""
    if fragment.role in (Role.OPERATION, Role.COMMENTED) or (
        is_tuple and fragment.role is Role.COMMAS
    ):
        return bracketed(fragment, *span)
    return fragment


def _before(following: str | Hole, fragment: Fragment, span: Span) -> Fragment:
    """The fragment, such that a dot after it is not a decimal point."""
    if fragment.role is Role.NUMBER and isinstance(following, str) and following.startswith("."):
        return bracketed(fragment, *span)
    return fragment


def _awaits_item(line: list[Item]) -> bool:
    return not line or (isinstance(line[-1], Piece) and bool(_BEFORE_ITEM.search(line[-1].text)))


def _literal(value: Any) -> str:
    """The `repr` of an enum member or of infinity is no literal."""
    kind = next(each for each in (bool, int, float, complex, bytes) if isinstance(value, each))
    text = repr(kind(value))
    return text if kind is bytes else text.replace("inf", "1e999").replace("nan", "1e999 * 0")


def _home(value: object) -> tuple[str, str]:
    """The module that a value can be imported from, and its name there; a module has none."""
    if isinstance(value, ModuleType):
        return value.__name__, ""
    if isinstance(owner := getattr(value, "__self__", None), type):  # a class method
        module, name = _home(owner)
        return module, f"{name}.{getattr(value, '__name__', '')}"
    module, name = getattr(value, "__module__", ""), getattr(value, "__qualname__", "")
    found = sys.modules.get(module)
    for part in name.split("."):
        found = getattr(found, part, None)
    if found is None or found != value:
        raise Error(
            f"{value!r} cannot be put into code: a transform works with nodes, quoted code, str, "
            "numbers, lists, and the modules, classes and functions that can be imported"
        )
    return module, name
