"""A grammar as a versioned JSON document: one object for each data class, tagged with its type."""

from __future__ import annotations

import json
import sys
from dataclasses import MISSING, fields
from functools import cache
from typing import Any, TypeVar

from trail.errors import GrammarError, Place
from trail.grammar import expressions
from trail.grammar.schema import Checked

Root = TypeVar("Root", bound=Checked)

_FORMAT = "trail-grammar"
_VERSIONS = (1, 2)
_BOUNDED = ("ranges", "least", "most", "flags", "lexing", "prefer", "associativity")
_BASES = (expressions.Expression, expressions.Group, expressions.Wrapper)

# A document with no other types and fields is written as version 1, which every release reads.
_VERSION_1 = {
    "Literal": "text ignore_case",
    "Chars": "ranges",
    "Pattern": "source flags",
    "Ref": "name",
    "Placeholder": "",
    "Inherited": "",
    "Sequence": "items",
    "Choice": "items",
    "Ordered": "items",
    "Repeat": "item least most greedy",
    "Lookahead": "item negated",
    "Isolated": "item",
    "Required": "item",
    "Hidden": "item",
    "Labelled": "item label",
    "Alternative": "item alias precedence",
    "Rule": "name body visible atomic collapses weight language",
    "Terminal": "name body visible atomic weight language",
    "Priority": "lower higher longest language",
    "Reserved": "terminal words",
    "Precedence": "associativity symbols language",
    "Layout": "newline indent dedent end opening closing tab_size",
    "Language": "name ignore tight lexing keyword_guard",
    "Grammar": "definitions start ignore tight lexing keyword_guard priorities reserved "
    "precedence layout encoding_cookie embedded",
}


def write_json(grammar: Checked) -> str:
    """The document, without the fields that have their default values."""
    version = 1

    def members(instance: Any) -> dict[str, Any]:
        nonlocal version
        found = _members(instance)
        known = _VERSION_1.get(found["type"])
        if known is None or found.keys() - {"type", *known.split()}:
            version = 2
        if any(isinstance(word, expressions.Pattern) for word in found.get("words", ())):
            version = 2
        return found

    try:
        text = json.dumps({"grammar": grammar}, default=members, indent=1)
    except RecursionError:
        raise GrammarError("the grammar is nested too deeply to be written as JSON") from None
    return f'{{\n "format": "{_FORMAT}",\n "version": {version},{text[1:]}\n'


def read_json(text: str, root: type[Root], filename: str = "<json>") -> Root:
    """The grammar in a document, whose class is `root`; anything amiss is a GrammarError."""
    text = text.removeprefix("\ufeff")
    try:
        _check_envelope(json.loads(text, object_pairs_hook=_unique))
        grammar = json.loads(text, object_hook=_instance)["grammar"]
        if not isinstance(grammar, root):
            raise GrammarError('"grammar" is not an object of type "Grammar"')
    except json.JSONDecodeError as error:
        place = Place.at(text, error.pos, filename)
        raise GrammarError(f"not valid JSON: {error.msg}", place) from None
    except RecursionError:
        raise GrammarError(f"{filename}: the JSON is nested too deeply") from None
    except (GrammarError, ValueError) as error:  # ValueError: a number of thousands of digits
        raise GrammarError(f"{filename}: {error}") from None
    return grammar


def _members(instance: Any) -> dict[str, Any]:
    members = {"type": type(instance).__name__}
    # Flags and names before the nested expression, where a reader will find them.
    for each in sorted(fields(instance), key=lambda each: each.name in ("item", "body")):
        if each.compare and (value := getattr(instance, each.name)) != each.default:
            members[each.name] = value
    return members


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise GrammarError(f"an object has the key {key!r} twice")
        members[key] = value
    return members


def _check_envelope(document: Any) -> None:
    """Done before the rest is read, since another version may have other types."""
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise GrammarError(f'not a grammar: it lacks "format": "{_FORMAT}"')
    version = document.get("version")
    if type(version) is not int or version not in _VERSIONS:
        known = " and ".join(map(str, _VERSIONS))
        message = f"unknown version {version!r} of the grammar format; this Trail reads {known}"
        raise GrammarError(message)
    if document.keys() != {"format", "version", "grammar"}:
        raise GrammarError('the document must have just the keys "format", "version", "grammar"')


@cache
def _types() -> dict[str, Any]:
    """The grammar's data classes, by name."""
    found = Checked.__subclasses__()
    for each in found:
        found += each.__subclasses__()
    own = (each for each in found if each.__module__.startswith("trail.grammar."))
    return {each.__name__: each for each in own if each not in _BASES}


def _instance(members: dict[str, Any]) -> Any:
    if "type" not in members and "format" in members:
        return members
    name = members.pop("type", None)
    if not isinstance(name, str):
        raise GrammarError(f'the object with the keys {list(members)} needs a string as its "type"')
    if name not in _types():
        raise GrammarError(f"unknown type {name!r}")
    defaults = {each.name: each.default for each in fields(_types()[name]) if each.compare}
    for key in members.keys() - defaults.keys():
        raise GrammarError(f"{name} has no field {key!r}")
    for key, default in defaults.items():
        if default is MISSING and key not in members:
            raise GrammarError(f"{name} lacks its field {key!r}")
    instance = _types()[name](**members)
    if not _is_sound(instance):
        shown = {key: value for key, value in members.items() if key in _BOUNDED}
        raise GrammarError(f"a {name} cannot have {json.dumps(shown)[1:-1]}")
    return instance


def _is_sound(instance: Checked) -> bool:
    """Whether the `_BOUNDED` fields, whose types are right, have values that mean something."""
    match instance:
        case expressions.Chars(ranges):
            return all(0 <= low <= high <= sys.maxunicode for low, high in ranges)
        case expressions.Repeat(_, least, most):
            return 0 <= least <= (least if most is None else most)
        case expressions.Pattern(_, flags):
            return set(flags) <= set("imsx")
    return instance.is_sound()
