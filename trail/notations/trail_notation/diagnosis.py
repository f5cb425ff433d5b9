"""A syntax error in Trail's notation, told in the words of someone writing a grammar."""

from __future__ import annotations

import re
from difflib import get_close_matches

from trail.errors import GrammarError, ParseError
from trail.notations.places import Places, look_alike
from trail.notations.trail_notation.syntax import DIRECTIVES
from trail.runtime.parser import Parser

_DIRECTIVES = [name for group in DIRECTIVES.values() for name in group]
_FORMS = {
    "prec": "%prec SYMBOL",
    "hide": "%hide(a)",
    "required": "%required(a)",
    "lazy": "%lazy(a*)",
    "predicate": "%predicate('text')",
    "chars": "%chars('a'..'z' '_')",
    "pattern": "%pattern('source' 'flags')",
    "placeholder": "%placeholder",
}
_HEAD = r"(?:\?[ \t]*)?\w+[ \t]*:|%(?:" + "|".join(_DIRECTIVES) + r")\b"
_OPENING = {
    "'('",
    "'['",
    "'<'",
    "'%hide('",
    "'%required('",
    "'%lazy('",
    "'%predicate('",
    "'%chars('",
    "'%pattern('",
}
_CLOSING = {"')'", "']'", "'>'"}
_WORDS = {
    "NAME": "a name",
    "LABEL": "a setting such as tab_size=4",
    "STRING": "a quoted literal",
    "INTEGER": "a number",
    "NEWLINE": "the end of the line",
}
_AFTER_EXPRESSION = {"NEWLINE", *_CLOSING}
_LONGEST_HABIT = 200  # characters before an error that are searched

# Habits from other notations: what stands before the error on its line, what at it, and the advice.
_HABITS = [
    (r"^\w+", r"\.(g|lark|grammar|json)$", "for a file, use trail.load"),
    (r"^%import\s+", r"\w+\.\w", 'write %import "file" (names), or use notation="lark"'),
    (r"^\??\w+\s*:{0,2}", r":?=|<-|->", "a definition is written name: ..."),
    (r"^", r"<\w", "a definition is written name: ..., and a name has no < >"),
    (r"\[\^?\w*", r"[\^\\\d]|-\w", "[ ] is an optional part; a set of characters is a /[pattern]/"),
    (r"['\"]\s*", r"-\s*['\"]", "a range is written 'a'..'z'"),
    (r"\w", r"-\w", "a name with a hyphen needs `backquotes`"),
    (r"", r";\s*(#|$)", "a definition ends with its line"),
    (r"", r",", "items are separated by spaces, and alternatives by |"),
    (r"[\s(]", r"\{", "a repeat is written (a)* or a{2,4}"),
    (r"[\s(]", r"\.(?!\.)", "any character is ANY or /./"),
    (r"[\s(]", r"\$", "the start rule always has to reach the end of the input"),
    (r"[\s(]", r"~", "for any character but some, write /[^abc]/"),
    (r":.*\w", r":", "a label is written label=a, and a definition starts a line"),
]


def diagnose(error: ParseError, parser: Parser, text: str, places: Places) -> GrammarError:
    """`text` is the one that was parsed, with no margin."""
    position = error.position
    line_start = text.rfind("\n", 0, position) + 1
    head = re.compile(rf"([ \t]*)({_HEAD})").match(text, line_start)
    if cause := look_alike(text[position : position + 1]):
        return GrammarError(cause, places.at(position))
    if "'ignore'" in error.expected:
        percent = text.rfind("%", 0, position)
        return GrammarError(_bad_directive(text[percent + 1 :]), places.at(percent))
    if head and position < head.end() and text[:line_start].strip():
        if head[1]:
            message = "a definition or directive must start at the margin, not indented"
            return GrammarError(message, places.at(head.start(2)))
        if "end of input" not in parser.expected(text[:line_start]):
            return _unfinished(parser, text[:line_start], places)
    if position == len(text):
        return _unfinished(parser, text, places)
    return GrammarError(_unexpected(text, position, error.expected), places.at(position))


def _bad_directive(rest: str) -> str:
    word = re.split(r"\W", rest, maxsplit=1)[0]
    if word in _FORMS:
        return f"%{word} belongs inside a definition, as {_FORMS[word]}"
    nearest = get_close_matches(word.lower(), [*_DIRECTIVES, *_FORMS], n=1)
    if nearest:
        return f"unknown directive %{word}; did you mean %{nearest[0]}?"
    return f"unknown directive %{word}; the directives are {', '.join(sorted(_DIRECTIVES))}"


def _unfinished(parser: Parser, text: str, places: Places) -> GrammarError:
    """The error for a text whose last statement stops too soon."""
    tokens = [token for token in parser.tokenize(text) if token.kind != "NEWLINE"]
    opened = []
    for token in tokens:
        if token.kind in _OPENING:
            opened.append(token)
        elif token.kind in _CLOSING:
            opened.pop()
    expected = parser.expected(text)
    if opened and expected & _CLOSING:
        return GrammarError(f"{opened[-1].kind} is never closed", places.at(opened[-1].start))
    last = tokens[-1]
    message = f"expected {_in_words(expected)} after {last.text!r}"
    if last.text in (":", "|", "||") and "PATTERN" in expected:
        message += "; write () for the empty sequence"
    elif len(tokens) > 2 and tokens[-2].kind == "'import'":
        message += '; list the names to take, as in %import "json" (value)'
    return GrammarError(message, places.at(last.end))


def _unexpected(text: str, position: int, expected: frozenset[str]) -> str:
    rest = text[position:].partition("\n")[0]
    char = rest[:1]
    if char in ("'", '"') and "STRING" in expected:
        curly = next(filter(None, map(look_alike, rest)), "")
        cause = f" (it has {curly})" if "quote" in curly else ""
        return f"unterminated literal: no closing {char} on this line{cause}"
    if char == "`" and "NAME" in expected:
        return "unterminated name: no closing ` on this line"
    if rest.startswith(("//", "/*")):
        return "a comment starts with #, and a pattern cannot be empty"
    if rest.startswith("/ ") and "NEWLINE" in expected and "PATTERN" in expected:
        return "unterminated pattern; for a choice, write | or the ordered ||"
    if char == "/" and "PATTERN" in expected:
        return "unterminated pattern: no closing / on this line, or a [ that is never closed"
    if char == "/" and "STRING" in expected:
        return "a pattern cannot stand here: define a terminal for it, and name that"
    if char == "%" and "PATTERN" in expected:
        if re.match(_HEAD, rest):
            return "a directive must start a line"
        return _bad_directive(rest[1:])
    if char == "|" and text[position - 1 : position] == "\n" and "'%'" in expected:
        return "indent this line, if it goes on with the definition above"
    if char == "|" and "PATTERN" in expected:
        return "an alternative is missing before this |; write () for the empty sequence"
    word = re.match(r"\w+|.", rest)
    message = f"unexpected {word[0] if word else rest!r}; expected {_in_words(expected)}"
    line = text[text.rfind("\n", 0, position) + 1 : position][-_LONGEST_HABIT:]
    for before, here, advice in _HABITS:
        if re.match(here, rest) and re.search(before + "$", line):
            return f"{message} ({advice})"
    return message


def _in_words(expected: frozenset[str]) -> str:
    if "'%'" in expected:
        return "a definition (name: ...) or a directive (%name ...)"
    if "PATTERN" not in expected:
        kinds = expected - {"CASELESS", "'..'", "end of input"}
        return " or ".join(sorted(_WORDS.get(kind, kind) for kind in kinds))
    ends = sorted(_WORDS.get(kind, kind) for kind in expected & _AFTER_EXPRESSION)
    return " or ".join(["an expression", *ends])
