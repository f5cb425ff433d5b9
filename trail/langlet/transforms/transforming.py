"""Applies transforms to a tree, outermost first, and copies the text that they leave alone."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from trail.errors import ParseError
from trail.langlet.positions import Piece
from trail.langlet.scopes import Scopes, being_translated
from trail.langlet.source_map import error_at
from trail.langlet.syntax.binding import OPERATIONS
from trail.langlet.syntax.debug_fields import caption, conversion, is_debug_field
from trail.langlet.syntax.grammars import HOIST
from trail.langlet.syntax.name_uses import contains, is_target
from trail.langlet.syntax.source import Source, is_suite, line_filled_by
from trail.langlet.templates import Code, Hoisted, plain
from trail.langlet.transforms.copying import Patch, before, patched
from trail.langlet.transforms.fragments import (
    INDENT,
    Break,
    Fragment,
    Item,
    Role,
    Span,
    Step,
    bracketed,
    result_of,
    separated,
    suite,
)
from trail.langlet.transforms.statement_holes import MISPLACED, opened_up
from trail.langlet.transforms.values import Spelling
from trail.tree.node import Node

Transform: TypeAlias = Callable[[Node], object]
Transforms: TypeAlias = Mapping[str, Transform]  # of one side of a sum, by kind

_BEFORE_ITEM = re.compile(r"([(\[{,]|\blambda)\s*$")
_TUPLES = ("star_expressions", "star_targets")
# Where a transform's `a, b` is two items of a list, and not one tuple.
_LIST_ITEM = re.compile(
    r"arguments|keyword_argument|(double_)?starred_expression|slices|with_item|type_param"
    r"|(lambda_)?param(eters|_with_default)?|(dotted|import_from)_as_name"
)
_TAKES_KEYWORDS = ("call", "class_def", "function_def", "lambdef")
# The roles that the kind tells, which saves parsing the text of most holes.
_ROLES = {
    **dict.fromkeys(OPERATIONS, Role.OPERATION),
    **dict.fromkeys(("NAME", "call", "attributeref", "subscription", "group"), Role.PRIMARY),
    **dict.fromkeys(("tuple", "list", "set", "dict", "listcomp"), Role.PRIMARY),
    "NUMBER": Role.NUMBER,
    "STRING": Role.STRING,
}
_NEEDS_BRACKETS = (Role.OPERATION, Role.COMMENTED)
_STATEMENTS = (Role.SUITE, Role.ASSIGNMENT)
_SUITE, _COMMAS = Role.SUITE, Role.COMMAS


class Expansion:
    """One pass over a tree. `prologues` gathers what is to go at the start of scopes."""

    def __init__(self, source: Source, sides: Sequence[Transforms], spelling: Spelling) -> None:
        self.prologues: list[Patch] = []
        self._source = source
        self._spelling = spelling
        self._scopes = Scopes(source.tree)
        self._transforms: dict[str, list[tuple[int, Transform]]] = {}
        for side, transforms in enumerate(sides):
            for kind, transform in transforms.items():
                self._transforms.setdefault(kind, []).append((side, transform))
        self._applied: dict[int, int] = {}  # for each node in progress, how many transforms ran
        self._tried: dict[int, int] = {}  # and for each node, the most that ever did
        self._replacers: dict[int, int] = {}  # the last side to replace each node
        self._spliced_nodes: set[int] = set()
        self._targets = [node for kind in self._transforms for node in source.tree.find_all(kind)]
        stops = {node.index for node in self._targets}
        self._lines = {node.index: line for node in self._targets if (line := line_filled_by(node))}
        self._stops = sorted(stops.union(line.index for line in self._lines.values()))
        if self._targets:
            fields = filter(self._misquotes, source.tree.find_all("fstring_replacement_field"))
            self._stops = sorted({*self._stops, *(field.index for field in fields)})

    def run(self) -> Fragment:
        outer = being_translated.set(self._scopes)
        try:
            return result_of(self._transformed(self._source.tree))
        finally:
            being_translated.reset(outer)

    def bypassed_a_side(self) -> bool:
        """Whether one side took apart a statement or block that another has a transform for."""
        spliced = sorted(self._spliced_nodes)
        for node in self._targets:
            untried = self._transforms[node.kind][self._tried.get(node.index, 0) :]
            if not untried or not self._is_statement(node):
                continue
            end = node.index + node.store.sizes[node.index]
            if bisect_right(spliced, node.index) < bisect_left(spliced, end):
                owner: Node | None = node
                while owner is not None and owner.index not in self._replacers:
                    owner = owner.parent
                if owner and any(side != self._replacers[owner.index] for side, _ in untried):
                    return True
        return False

    def _transformed(self, node: Node) -> Step[Fragment]:
        """A node that a transform declines, or splices whole, goes on to the next transform."""
        index = node.index
        transforms = self._transforms.get(node.kind, ())
        applied = self._applied.get(index, 0)
        fragment: Fragment
        for position in range(applied, len(transforms)):
            side, transform = transforms[position]
            self._tried[index] = position + 1
            result = _call(transform, node)
            if result is not None or self._scopes.prologues:
                span = self._anchor(node, node.start)
                self._applied[index] = position + 1
                if self._scopes.prologues:
                    yield self._take_prologues(node, span)
                if result is not None:
                    self._replacers[index] = side
                    is_statement = self._is_statement(node)
                    fragment = yield from self._spliced(result, node, span, is_statement)
                self._applied[index] = applied
                if result is not None:
                    return _in_place_of(node, fragment, span, is_statement)
        if self._misquotes(node):
            fragment = yield self._captioned(node)
            return fragment
        patches = []
        for inner in self._outermost_stops(node):
            patches.append((inner, (yield self._transformed(inner))))
        fragment = self._copied(node, patches)
        return _whole(fragment, (node.start, node.end), node.kind in _TUPLES)

    def _is_statement(self, node: Node) -> bool:
        return node.index in self._lines or is_suite(node)

    def _take_prologues(self, node: Node, span: Span) -> Step[None]:
        prologues, self._scopes.prologues = self._scopes.prologues, []
        for owner, statements in prologues:
            self.prologues.append((owner, (yield self._spliced(statements, node, span, True))))

    def _copied(self, node: Node, patches: list[Patch]) -> Fragment:
        """The node's own text, with the replacements of the nodes inside."""
        for inner, fragment in patches:
            if fragment.role in _STATEMENTS and not self._has_room(inner, fragment):
                raise _error(inner, MISPLACED)
        if node.kind == "simple_stmts" and any(
            inner.index in self._lines and not fragment.is_expression for inner, fragment in patches
        ):
            # What replaces one of `a; b` may be several lines or a compound statement.
            return suite(
                self._statement(each, [p for p in patches if each.start <= p[0].start < each.end])
                for each in node["body"]
            )
        movable = node.index != 0 or node.index in self._replacers
        return patched(self._source, node, patches, movable=movable)

    def _statement(self, node: Node, patches: list[Patch]) -> Fragment:
        return patched(self._source, node, patches, Role.OTHER)

    def _has_room(self, node: Node, statements: Fragment) -> bool:
        if self._is_statement(node):
            return True
        parent = node.parent or node
        is_item = _LIST_ITEM.fullmatch(node.kind) or _LIST_ITEM.fullmatch(parent.kind)
        is_only_item = parent.kind in _TAKES_KEYWORDS and parent.start < node.start
        return statements.role is Role.ASSIGNMENT and bool(
            is_item or is_only_item or is_target(node)
        )

    def _misquotes(self, node: Node) -> bool:
        """Whether this is a `{value=}` whose text a transform or a new margin could change."""
        return is_debug_field(node) and ("\n" in node.text or bool(self._outermost_stops(node)))

    def _captioned(self, field: Node) -> Step[Fragment]:
        span = field.start, field.end
        value = yield self._transformed(field["value"])
        items: list[Item] = [Piece(caption(field) + "{", *span), value]
        if written := conversion(field):
            items.append(Piece(written, *span))
        if field["spec"] is not None:
            items.append((yield self._transformed(field["spec"])))
        return Fragment([*items, Piece("}", *span)])

    def _outermost_stops(self, node: Node) -> list[Node]:
        store, stops, found = node.store, self._stops, []
        sizes = store.sizes
        end = node.index + sizes[node.index]
        position = bisect_right(stops, node.index)
        while position < len(stops) and stops[position] < end:
            found.append(Node(store, stops[position]))
            position = bisect_left(stops, stops[position] + sizes[stops[position]], position)
        return found

    def _untouched(self, node: Node) -> Fragment | None:
        """A short cut for most holes: an expression on one line, with nothing to transform."""
        role, index = _ROLES.get(node.kind), node.index
        position = bisect_left(self._stops, index)
        if role is None or (
            position < len(self._stops) and self._stops[position] < index + node.store.sizes[index]
        ):
            return None
        start, end = node.start, node.end
        if "\n" in (text := self._source.text[start:end]):
            return None
        return _whole(Fragment([Piece(text, start, end, True)], role), (start, end), False)

    def _spliced(self, value: object, owner: Node, span: Span, as_lines: bool) -> Step[Fragment]:
        """The text of a value that the transform of `owner` gave."""
        fragment: Fragment
        if isinstance(value, Code):
            fragment = yield from self._filled(value, owner, span)
        elif isinstance(value, Node) and value.store is owner.store:
            self._spliced_nodes.add(value.index)
            fragment = self._untouched(value) or (yield self._transformed(value))
        elif isinstance(value, Hoisted):
            fragment = yield from self._hoisted(value, owner, span)
        elif isinstance(value, list | tuple):
            fragments = []
            for each in value:
                fragments.append((yield self._spliced(each, owner, span, as_lines)))
            fragments = [each for each in fragments if each.items]
            if any(each.role is _SUITE for each in fragments) or (as_lines and fragments[1:]):
                return suite(fragments)
            fragment = Fragment(separated(fragments, Piece(", ", *span)))
        else:
            fragment = yield from self._filled(plain(self._spelling.of(value)), owner, span)
        return fragment if as_lines else _whole(fragment, span, False)

    def _hoisted(self, hoisted: Hoisted, owner: Node, span: Span) -> Step[Fragment]:
        """For now the statements stay in the expression, in a syntax that only drafts have."""
        statements = yield self._spliced(hoisted.statements, owner, span, True)
        value: Fragment = yield self._spliced(hoisted.value, owner, span, False)
        value = _whole(value, span, True) if value.items else Fragment([Piece("None", *span)])
        if not statements.items:
            return value
        if not value.is_expression:
            raise _error(owner, "the value of a hoist() has to be an expression")
        if is_target(owner):
            raise _error(owner, "this expression cannot be assigned to or deleted")
        items: list[Item] = [Piece(f"{HOIST}(", *span), Break(INDENT), statements, Break(), value]
        return Fragment([*items, Piece(")", *span)], Role.PRIMARY)

    def _filled(self, code: Code, owner: Node, span: Span) -> Step[Fragment]:
        """A template's text points at the source line of the last expression spliced into it."""
        items: list[Item] = []
        values, store, lines = code.values, owner.store, code.lines
        first, indent, has_suite = 0, "", False  # of the logical line
        is_several, has_lines = False, is_suite(owner)
        for line in lines:
            if line is not lines[0] and not line.continued:
                is_several = True
                if has_suite:
                    items[first:] = _opened_up(items[first:], indent, owner)
                first, indent, has_suite = len(items) + 1, line.indent, False
            if has_lines:
                span = self._line_span([values[name] for name in line.holes], owner, span)
            alone = len(line.parts) == 1 and not line.continued
            filled: list[Item] = []
            no_item = False  # an empty hole where an item would stand takes its comma along
            for part in line.parts:
                if isinstance(part, str):
                    if text := re.sub(r"^\s*,\s*", "", part) if no_item else part:
                        filled.append(Piece(text, *span))
                    continue
                value, fragment = values[part.name], None
                if isinstance(value, Node) and value.store is store:
                    self._spliced_nodes.add(value.index)
                    fragment = self._untouched(value) or (yield self._transformed(value))
                    fragment = fragment if alone else _whole(fragment, span, False)
                else:
                    fragment = yield self._spliced(value, owner, span, alone)
                no_item = not fragment.items and _awaits_item(filled)
                if fragment.items:
                    has_suite = has_suite or (fragment.role is _SUITE and not alone)
                    filled.append(before(part.following, fragment, span))
            if filled or not line.parts:
                if items:
                    items.append(Break(line.indent))
                elif not line.continued:
                    first = 0
                items += filled
        if has_suite:
            items[first:] = _opened_up(items[first:], indent, owner)
        return Fragment(items, _SUITE if is_several else None)

    def _line_span(self, values: list[object], owner: Node, span: Span) -> Span:
        for value in values:
            if isinstance(value, Node) and contains(owner, value) and not is_suite(value):
                return self._anchor(owner, value.start)
        return span

    def _anchor(self, node: Node, position: int) -> Span:
        """The part of the node that is on the logical line at `position`."""
        if not is_suite(node) or not self._source.lines:
            return self._source.extent(node)
        line = self._source.line_at(max(position, self._source.extent(node)[0]))
        return max(line.start, node.start), line.end


def _call(transform: Transform, node: Node) -> object:
    try:
        return transform(node)
    except Exception as error:
        if isinstance(error, SyntaxError) and not isinstance(error, ParseError):
            raise _error(node, error.msg) from None
        if not isinstance(error, ParseError):
            error.add_note(f"while transforming {node.kind} at {node.filename}:{node.line}")
        raise


def _error(node: Node, message: str) -> ParseError:
    return error_at(node.source, node.filename, node.start, node.end, message)


def _opened_up(line: list[Item], indent: str, owner: Node) -> list[Item]:
    try:
        return opened_up(line, indent)
    except SyntaxError as error:
        raise _error(owner, error.msg) from None


def _in_place_of(node: Node, fragment: Fragment, span: Span, is_statement: bool) -> Fragment:
    if is_statement:
        if not fragment.items and node.index:
            fragment = Fragment([Piece("pass", *span)])
        if is_suite(node):
            return Fragment([fragment], _SUITE)
        if fragment.role is Role.COMMENTED:
            return fragment
    return _whole(fragment, span, fragment.role is _COMMAS and not _LIST_ITEM.fullmatch(node.kind))


def _whole(fragment: Fragment, span: Span, is_tuple: bool) -> Fragment:
    """The fragment, such that no operator beside it can take it apart."""
    if fragment.role in _NEEDS_BRACKETS or (is_tuple and fragment.role is _COMMAS):
        return bracketed(fragment, span)
    return fragment


def _awaits_item(line: list[Item]) -> bool:
    last = line[len(line) - 1] if line else None
    return last is None or (isinstance(last, Piece) and bool(_BEFORE_ITEM.search(last.text)))
