"""Joins an expression that holds irregular patterns into one pattern for `regex`."""

from __future__ import annotations

import math
import re

from trail.grammar.analysis import choice, sequence
from trail.grammar.expressions import (
    Chars,
    Choice,
    Expression,
    Literal,
    Lookahead,
    Pattern,
    Repeat,
    Sequence,
    parts,
)
from trail.grammar.patterns import Loose, Opaque, escape
from trail.lowering.core import Irregular
from trail.lowering.patterns.lookaround import ordered

# A class or an escape, to be passed over, or else a mention of a group by number or by name.
_MENTION = re.compile(
    r"\\[0-7]{3}|(?P<lead>\\g<|\(\?P?<(?![=!])|\(\?P[=>]|\(\?[(&]?(?=\d)|\(\?[(&])(?P<group>\w+)"
    r"|\\(?P<number>[1-9][0-9]?)|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]",
    re.DOTALL,
)


def irregular(body: Expression) -> Irregular:
    source = body.source if isinstance(body, Opaque) else _Writer().write(body)
    return Irregular(source, outline(body), ordered(source))


def looking_ahead(body: Expression) -> Irregular:
    """For a body with lookaheads as its only forms, whose first match is its lexeme."""
    source = _Writer(in_order=True).write(body)
    return Irregular(source, outline(body), ordered(source))


def atomic_group(body: Expression) -> Opaque:
    """Just the first match of such a body."""
    return Opaque(body, f"(?>{_Writer(in_order=True).write(body)})")


class _Writer:
    def __init__(self, in_order: bool = False) -> None:
        self.in_order = in_order
        self.groups = 0

    def write(self, expression: Expression) -> str:
        match expression:
            case Literal(text, ignore_case):
                return f"(?i:{escape(text)})" if ignore_case else escape(text)
            case Chars(ranges):
                spans = (f"{escape(chr(low))}-{escape(chr(high))}" for low, high in ranges)
                return f"[{''.join(spans)}]" if ranges else "(?!)"
            case Pattern(source, flags):
                return f"(?{flags}:{source})"
            case Opaque(source=source):
                return self._with_own_groups(source)
            case Choice(items):
                ways = items if self.in_order else sorted(items, key=longest, reverse=True)
                return f"(?:{'|'.join(map(self.write, ways))})"
            case Lookahead(item, negated):
                return f"(?{'!' if negated else '='}{self.write(item)})"
            case Repeat(item, least, most):
                return f"(?:{self.write(item)}){{{least},{'' if most is None else most}}}"
        return "".join(map(self.write, parts(expression)))

    def _with_own_groups(self, source: str) -> str:
        """Renumbers and renames, so that back-references keep to their own pattern."""
        import regex

        compiled = regex.compile(source)
        before = self.groups
        self.groups += compiled.groups

        def moved(mention: re.Match[str]) -> str:
            lead, group, number = mention.group("lead", "group", "number")
            if number:
                return f"\\g<{int(number) + before}>"
            if not group or group == "DEFINE":
                return mention[0]
            return lead + (str(int(group) + before) if group.isdecimal() else f"{group}_{before}")

        comment_end = "\n" if compiled.flags & regex.VERBOSE else ""
        return f"(?:{_MENTION.sub(moved, source) if before else source}{comment_end})"


def longest(expression: Expression) -> float:
    match expression:
        case Literal(text):
            return len(text)
        case Chars() | Pattern():
            return 1
        case Choice(items):
            return max(map(longest, items), default=0)
        case Repeat(item, _, most):
            once = longest(item)
            return once * (math.inf if most is None else most) if once and most != 0 else 0
    return sum(map(longest, parts(expression)))


def outline(expression: Expression) -> Expression:
    """A regular expression for a prefix of each match."""
    return _outline(expression)[0]


def _outline(expression: Expression) -> tuple[Expression, bool]:
    """With whether that is the whole match."""
    match expression:
        case Opaque(item):
            return _outline(item)
        case Repeat(most=0) | Lookahead():
            return Sequence(), True
        case Loose(Repeat(item, least)) | Repeat(item, least):
            once, whole = _outline(item)
            if whole and isinstance(expression, Repeat):
                return Repeat(once, least, expression.most), True
            return (once if least else Sequence()), False
        case Choice(items):
            outlines = [_outline(item) for item in items]
            return choice(each for each, _ in outlines), all(whole for _, whole in outlines)
        case Sequence(items):
            kept = []
            for item in items:
                prefix, whole = _outline(item)
                kept.append(prefix)
                if not whole:
                    return sequence(kept), False
            return sequence(kept), True
    return expression, True
