"""From the tree of a grammar's text to its statements, with their expressions built."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from trail.errors import GrammarError, Place
from trail.grammar.analysis import sequence
from trail.grammar.expressions import (
    Alternative,
    Chars,
    Choice,
    Expression,
    Hidden,
    Inherited,
    Isolated,
    Labelled,
    Literal,
    Lookahead,
    Ordered,
    Pattern,
    Placeholder,
    Predicate,
    Ref,
    Repeat,
    Required,
    Sequence,
)
from trail.grammar.model import Command, Symbol
from trail.grammar.sizes import check_nesting
from trail.limits import Limits
from trail.notations.places import Places, look_alike
from trail.notations.trail_notation.spelling import EscapeError, unquote
from trail.tree.node import Node
from trail.tree.transformer import Transformer

_COUNTS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_MAX_DIGITS = 18


class Statement(NamedTuple):
    """A directive, or with the `keyword` ":" or "?" a definition. Names come as Refs."""

    keyword: str
    arguments: list[Any]
    place: Place


class StatementReader(Transformer):
    """One method for each rule of the notation; punctuation stays a token."""

    def __init__(self, places: Places, margin: str, limits: Limits) -> None:
        self._places = places
        self._margin = margin
        self._limits = limits

    def read(self, tree: Node) -> list[Statement]:
        try:
            return [each for each in self.transform(tree) if isinstance(each, Statement)]
        except Exception as error:
            error.__dict__.pop("__notes__", None)  # they name the notation's rules, not the user's
            raise

    def definition(self, values: list[Any]) -> Statement:
        *_, name, _, body = values
        keyword = "?" if len(values) == 4 else ":"
        return Statement(keyword, [name, self._shallow(body)], name.place)

    def directive(self, values: list[Any]) -> Statement:
        percent, keyword, *rest = values
        arguments = [self._argument(each) for each in rest if not _is(each, ":", "(", ")")]
        return Statement(keyword.text, arguments, self._at(percent))

    def symbols(self, values: list[Expression]) -> tuple[Symbol, ...]:
        return tuple(map(_symbol, values))

    def command(self, values: list[Any]) -> Command:
        verb, *given = _expressions(values)
        command = Command(
            verb.name, *(each if verb.name == "type" else each.name for each in given)
        )
        if not command.is_sound():
            message = "a command is push(MODE), pop, mode(MODE), more or type(TERMINAL)"
            raise GrammarError(message, verb.place)
        return command

    def setting(self, values: list[Any]) -> tuple[Ref, list[Any]]:
        label, *rest = values
        return label, [self._argument(each) for each in rest if not _is(each, "(", ")")]

    def imported(self, values: list[Any]) -> tuple[Ref, Ref]:
        names = _expressions(values)
        return names[0], names[-1]

    def choice(self, values: list[Any]) -> Expression:
        return Choice(_expressions(values), place=values[0].place)

    def ordered(self, values: list[Any]) -> Expression:
        items, place = _expressions(values), values[0].place
        if not any(isinstance(item, Alternative) for item in items):
            return Ordered(items, place=place)
        # Only the alternatives of a `|` can have aliases, and `a || b` means `<a> | !a <b>`.
        failures: list[Expression] = []
        guarded = []
        for item in items:
            marked = item if isinstance(item, Alternative) else Alternative(item, place=item.place)
            body = sequence([*failures, Isolated(marked.item, place=item.place)])
            guarded.append(replace(marked, item=body) if marked is item else body)
            failures.append(Lookahead(marked.item, negated=True, place=item.place))
        return Choice(tuple(guarded), place=place)

    def alternative(self, values: list[Any]) -> Expression:
        marks: dict[str, Any] = {}
        for mark in (rest := iter(values[1:])):
            if mark.text in marks:
                raise GrammarError(f"an alternative takes only one {mark.text}", self._at(mark))
            if mark.text == "%right":
                marks[mark.text] = True
            else:
                marks[mark.text] = next(rest).name if mark.text == "->" else _symbol(next(rest))
        said = marks.get("->"), marks.get("%prec"), "%right" in marks
        return Alternative(values[0], *said, place=values[0].place)

    def sequence(self, values: list[Expression]) -> Expression:
        return Sequence(tuple(values), place=values[0].place)

    def labelled(self, values: list[Any]) -> Expression:
        item: Expression = values.pop()
        for label in reversed(values):
            item = Labelled(item, label.name, place=label.place)
        return item

    def lookahead(self, values: list[Any]) -> Expression:
        item: Expression = values.pop()
        for sign in reversed(values):
            item = Lookahead(item, negated=sign.text == "!", place=self._at(sign))
        return item

    def repeat(self, values: list[Any]) -> Expression:
        item: Expression = values[0]
        for quantifier in values[1:]:
            greedy = quantifier.text[1:].endswith("+")
            least, most = _COUNTS.get(quantifier.text[0]) or self._counts(quantifier)
            item = Repeat(item, least, most, greedy, place=item.place)
        return item

    def reference(self, values: list[Ref]) -> Ref:
        return values[0]

    def literal(self, values: list[Any]) -> Expression:
        first: Literal = values[0]
        if len(values) == 3:
            return Chars((_range(first, values[2]),), place=first.place)
        return first if len(values) == 1 else replace(first, ignore_case=True)

    def pattern(self, values: list[Any]) -> Expression:
        first = values[0]
        if first.text == "%pattern(":
            source, flags, *_ = *(each.text for each in _expressions(values)), ""
        else:
            written = self._places.text[first.start + 1 : values[-1].end]
            source, _, flags = written.replace(f"\n{self._margin}", "\n").rpartition("/")
        return Pattern(source, flags, place=self._at(first))

    def group(self, values: list[Any]) -> Expression:
        return values[1] if len(values) == 3 else Sequence(place=self._at(values[0]))

    def wrapped(self, values: list[Any]) -> Expression:
        opening, item, _ = values
        if opening.text == "[":
            return Repeat(item, 0, 1, place=self._at(opening))
        if opening.text == "%lazy(":
            if not isinstance(item, Repeat) or item.greedy:
                raise GrammarError("%lazy takes a repeat, as in %lazy(a*)", self._at(opening))
            return replace(item, lazy=True)
        form = {"<": Isolated, "%hide(": Hidden, "%required(": Required}[opening.text]
        return form(item, place=self._at(opening))

    def chars(self, values: list[Any]) -> Expression:
        items = _expressions(values)
        ranges = [
            each.ranges[0] if isinstance(each, Chars) else _range(each, each) for each in items
        ]
        return Chars(tuple(ranges), place=self._at(values[0]))

    def predicate(self, values: list[Any]) -> Expression:
        return Predicate(values[1].text, place=self._at(values[0]))

    def mark(self, values: list[Node]) -> Expression:
        return (Inherited if values[0].text == "..." else Placeholder)(place=self._at(values[0]))

    def NAME(self, token: Node) -> Ref:
        name = token.text.rstrip("= \t")
        if name.startswith("`"):
            name = self._unquote(name, token)
        elif not name.isidentifier():
            offset = next(i for i, char in enumerate(name) if not (name[0] + char).isidentifier())
            char = name[offset]
            message = look_alike(char) or f"{char!r} (U+{ord(char):04X}) cannot stand in a name"
            raise GrammarError(message, self._at(token, offset))
        return Ref(name, place=self._at(token))

    LABEL = NAME

    def STRING(self, token: Node) -> Literal:
        return Literal(self._unquote(token.text, token), place=self._at(token))

    def INTEGER(self, token: Node) -> int:
        return self._number(token.text, token)

    def _at(self, token: Node, offset: int = 0) -> Place:
        return self._places.at(token.start + offset)

    def _argument(self, value: Any) -> Any:
        if isinstance(value, Expression):
            return self._shallow(value)
        return value.text if isinstance(value, Node) else value

    def _unquote(self, quoted: str, token: Node) -> str:
        try:
            return unquote(quoted)
        except EscapeError as error:
            raise GrammarError(str(error), self._at(token, error.offset)) from None

    def _number(self, digits: str, token: Node) -> int:
        if len(digits) > _MAX_DIGITS:
            raise GrammarError(f"a number has at most {_MAX_DIGITS} digits", self._at(token))
        return int(digits)

    def _counts(self, token: Node) -> tuple[int, int | None]:
        bounds = [bound.strip() for bound in token.text.strip("{}+").split(",")]
        least = self._number(bounds[0] or "0", token)
        most = self._number(bounds[-1], token) if bounds[-1] else None
        if most is not None and most < least:
            raise GrammarError(f"the counts in {token.text} run backwards", self._at(token))
        return least, most

    def _shallow(self, expression: Expression) -> Expression:
        """Refuse deep nesting here, before anything recurses on it."""
        check_nesting(expression, "this expression", expression.place, self._limits)
        return expression


def _is(value: object, *texts: str) -> bool:
    return isinstance(value, Node) and value.text in texts


def _expressions(values: list[Any]) -> tuple[Any, ...]:
    return tuple(each for each in values if isinstance(each, Expression))


def _symbol(expression: Expression) -> Symbol:
    if not isinstance(expression, Symbol):
        message = "a range cannot stand here: define a terminal for it, and name that"
        raise GrammarError(message, expression.place)
    return expression


def _range(low: Literal, high: Literal) -> tuple[int, int]:
    for end in (low, high):
        if len(end.text) != 1 or end.ignore_case:
            raise GrammarError("a range needs single characters, with no flag", end.place)
    if low.text > high.text:
        raise GrammarError(f"the range {low.text!r}..{high.text!r} runs backwards", low.place)
    return ord(low.text), ord(high.text)
