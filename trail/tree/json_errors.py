"""The syntax errors of a tree, as plain data for its JSON form, and strictly back."""

from __future__ import annotations

from typing import Any

from trail.errors import LayoutError, LayoutTabError, LineIndex, ParseError, Place, TreeError

_TYPES = {"syntax": ParseError, "indentation": LayoutError, "tabs": LayoutTabError}
_NAMES = {each: name for name, each in _TYPES.items()}
_NOTE = {"message": str, "start": int}
_ERROR = {"type": str, **_NOTE, "position": int, "expected": list, "notes": list}


def write_errors(errors: list[ParseError], source: str) -> list[dict[str, Any]]:
    lines = LineIndex(source, "")

    def remark(message: str, place: Place | None) -> dict[str, Any]:
        return {"message": message, "start": lines.start(place.line) + place.column if place else 0}

    return [
        {
            "type": _NAMES[type(error)],
            **remark(error.message, error.place),
            "position": error.position,
            "expected": sorted(error.expected),
            "notes": [remark(*note) for note in error.notes],
        }
        for error in errors
    ]


def read_errors(records: object, source: str, filename: str) -> list[ParseError]:
    if not isinstance(records, list):
        raise TreeError("a stored tree's errors must be a list")
    lines = LineIndex(source, filename)
    errors: list[ParseError] = []
    for record in records:
        if not (
            _fits(record, _ERROR, len(source))
            and record["type"] in _TYPES
            and all(isinstance(kind, str) for kind in record["expected"])
            and all(_fits(note, _NOTE, len(source)) for note in record["notes"])
        ):
            raise TreeError(
                f"error {len(errors)} of the stored tree is damaged: it must have exactly the "
                f"keys {', '.join(_ERROR)}, with offsets that lie in the source"
            )
        place, expected = lines.place(record["start"]), frozenset(record["expected"])
        error = _TYPES[record["type"]](record["message"], place, record["position"], expected)
        error.notes = tuple((n["message"], lines.place(n["start"])) for n in record["notes"])
        errors.append(error)
    return sorted(errors, key=lambda error: error.position)


def _fits(record: Any, types: dict[str, type], size: int) -> bool:
    return (
        isinstance(record, dict)
        and {key: type(value) for key, value in record.items()} == types
        and all(0 <= value <= size for value in record.values() if type(value) is int)
    )
