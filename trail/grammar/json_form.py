"""A grammar as a versioned JSON document: one object for each data class, tagged with its type."""

from __future__ import annotations

import json
import sys
from dataclasses import MISSING, fields
from typing import Any

from trail.errors import GrammarError, Place
from trail.grammar import expressions, model
from trail.grammar.model import Grammar
from trail.grammar.schema import Checked

_FORMAT = "trail-grammar"
_VERSION = 1
_BOUNDED = ("ranges", "least", "most", "flags", "lexing", "associativity")
_BASES = (Checked, expressions.Expression, expressions.Group, expressions.Wrapper)
_TYPES: dict[str, Any] = {
    name: each
    for name, each in (vars(expressions) | vars(model)).items()
    if isinstance(each, type) and issubclass(each, Checked) and each not in _BASES
}


def write_json(grammar: Grammar) -> str:
    """The document, without the fields that have their default values."""
    document = {"format": _FORMAT, "version": _VERSION, "grammar": grammar}
    try:
        return json.dumps(document, default=_members, indent=1) + "\n"
    except RecursionError:
        raise GrammarError("the grammar is nested too deeply to be written as JSON") from None


def read_json(text: str, filename: str = "<json>") -> Grammar:
    """The grammar in a document; anything amiss is a GrammarError."""
    text = text.removeprefix("\ufeff")
    try:
        _check_envelope(json.loads(text, object_pairs_hook=_unique))
        grammar = json.loads(text, object_hook=_instance)["grammar"]
        if not isinstance(grammar, Grammar):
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
    if type(version) is not int or version != _VERSION:
        message = f"unknown version {version!r} of the grammar format; this Trail reads {_VERSION}"
        raise GrammarError(message)
    if document.keys() != {"format", "version", "grammar"}:
        raise GrammarError('the document must have just the keys "format", "version", "grammar"')


def _instance(members: dict[str, Any]) -> Any:
    if "type" not in members and "format" in members:
        return members
    name = members.pop("type", None)
    if not isinstance(name, str):
        raise GrammarError(f'the object with the keys {list(members)} needs a string as its "type"')
    if name not in _TYPES:
        raise GrammarError(f"unknown type {name!r}")
    defaults = {each.name: each.default for each in fields(_TYPES[name]) if each.compare}
    for key in members.keys() - defaults.keys():
        raise GrammarError(f"{name} has no field {key!r}")
    for key, default in defaults.items():
        if default is MISSING and key not in members:
            raise GrammarError(f"{name} lacks its field {key!r}")
    instance = _TYPES[name](**members)
    if not _is_sound(instance):
        shown = {key: value for key, value in members.items() if key in _BOUNDED}
        raise GrammarError(f"a {name} cannot have {json.dumps(shown)[1:-1]}")
    return instance


def _is_sound(instance: object) -> bool:
    """Whether the `_BOUNDED` fields, whose types are right, have values that mean something."""
    match instance:
        case expressions.Chars(ranges):
            return all(0 <= low <= high <= sys.maxunicode for low, high in ranges)
        case expressions.Repeat(_, least, most):
            return 0 <= least <= (least if most is None else most)
        case expressions.Pattern(_, flags):
            return set(flags) <= set("imsx")
        case model.Grammar(lexing=lexing) | model.Language(lexing=lexing):
            return lexing in model.LEXING_POLICIES
        case model.Precedence(associativity):
            return associativity in ("left", "right", "nonassoc")
    return True
