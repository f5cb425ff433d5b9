"""Statements that land in a hole amid a template's line, as in `if $test: $body; done = True`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from trail.errors import ParseError
from trail.langlet.positions import Piece
from trail.langlet.syntax.grammars import draft_parser, python_parser
from trail.langlet.templates import nesting
from trail.langlet.transforms.fragments import INDENT, Break, Fragment, Item, Role, lay_out

MISPLACED = "statements cannot stand inside an expression; hoist(statements, value) runs them first"

_HEADERS = {
    *("if", "elif", "else", "while", "for", "with", "try", "except", "finally"),
    *("def", "class", "async", "case"),
}


class _Outline(NamedTuple):
    header_end: int  # 0 if the line has no header
    semicolons: tuple[int, ...]
    names: frozenset[int]  # where a hole is code, and not part of a string or comment


def opened_up(line: list[Item], indent: str) -> list[Item]:
    """A logical line, with each of its statements on a line of its own. Raises SyntaxError if
    statements are left inside another, where the text around them would change their meaning."""
    texts = [_text(item) for item in line]
    offsets = list(accumulate(map(len, texts), initial=0))
    suites = tuple(at for at, item in zip(offsets, line, strict=False) if _is_suite(item))
    outline = _outline("".join(texts), suites)
    if outline.names.isdisjoint(suites):
        return line
    items = list(_between(line, offsets, 0, outline.header_end))
    inner = indent + INDENT if items else indent
    for start, end in pairwise((outline.header_end - 1, *outline.semicolons, offsets[-1])):
        if statement := list(_between(line, offsets, start + 1, end)):
            _check(statement)
            items += [Break(inner), *statement] if items else statement
    return items


@lru_cache(maxsize=1024)
def _outline(text: str, suites: tuple[int, ...]) -> _Outline:
    try:
        tokens = python_parser().tokenize(text)
    except ParseError:
        return _Outline(0, (), frozenset())  # the translation's own parse will say what is wrong
    header_end = depth = lambdas = 0
    semicolons: list[int] = []
    for token, following in pairwise(tokens):
        depth += nesting(token)
        if depth == 0 and token.kind == "';'":
            semicolons.append(token.start)
        elif depth == 0 and token.kind == "'lambda'":
            lambdas += 1
        elif depth == 0 and token.kind == "':'" and not (header_end or semicolons):
            if lambdas:
                lambdas -= 1
            elif tokens[0].text in _HEADERS or following.start in suites:
                header_end = token.end
    names = (range(token.start, token.end) for token in tokens if token.kind == "NAME")
    return _Outline(header_end, tuple(semicolons), frozenset(at for span in names for at in span))


def _between(line: list[Item], offsets: list[int], start: int, end: int) -> Iterator[Item]:
    """The items between these offsets, without the spaces at either end."""
    for item, (first, last) in zip(line, pairwise(offsets), strict=True):
        if isinstance(item, Piece):
            text = item.text[max(start - first, 0) : max(end - first, 0)]
            text = text.lstrip() if first <= start else text
            if text := text.rstrip() if last >= end else text:
                yield item.with_text(text)
        elif start <= first < end:
            yield item


def _check(statement: list[Item]) -> None:
    """One statement may have text before it, like `async`, and a simple one after it too."""
    last = statement[-1]
    is_comment = isinstance(last, Piece) and last.text.lstrip().startswith("#")
    code = statement[:-1] if is_comment else statement
    for item in code if len(code) > 1 else ():
        if isinstance(item, Fragment) and item.role is Role.SUITE:
            text = "".join(piece.text for piece in lay_out(item))
            try:
                first, *more = draft_parser(python_parser().grammar).parse(text)["body"]
            except (ParseError, ValueError):
                continue  # a clause, like `else:`
            is_simple = first.kind == "simple_stmts"
            is_closed = not is_simple or "#" in first[-1].prefix
            if more or (is_simple and first["body"][1:]) or (is_closed and item is not code[-1]):
                raise SyntaxError(MISPLACED)


def _is_suite(item: Item) -> bool:
    return isinstance(item, Fragment) and item.role is Role.SUITE


def _text(item: Item) -> str:
    if isinstance(item, Piece):
        return item.text
    return "_" if isinstance(item, Fragment) else "\n"
