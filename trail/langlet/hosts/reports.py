"""Rewrites what a tool says about a mirror, so that it speaks of the user's own files."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from trail.errors import Place
from trail.langlet.hosts.mirror import Mirror
from trail.langlet.source_map import Translation

_PLACE = re.compile(r"(?<=\.py):(\d+)(?::(\d+)(?::(\d+):(\d+))?)?")
_COLOUR = re.compile(r"\x1b(\[[\d;]*m|\(B)")
# What one column is, for the tools that do not count characters: an encoding, and its unit's size.
_UNITS = {"mypy": ("utf-8", 1), "pyright": ("utf-16-le", 2)}


class Reports:
    def __init__(self, mirror: Mirror, tool: str) -> None:
        self._mirror = mirror
        self._encoding, self._unit = _UNITS.get(tool, ("utf-32-le", 4))

    def rewritten(self, output: str) -> str:
        """The output may be lines of text, one JSON document, or one to a line."""
        if (document := self._json(output, indent=2)) is not None:
            return self._mirror.unmirrored(document)
        lines = [self._json(line) or self._line(line) for line in output.splitlines(keepends=True)]
        return self._mirror.unmirrored("".join(lines))

    def _line(self, line: str) -> str:
        """`file:line:column`, where the column may be missing, or be followed by an end."""
        plain = _COLOUR.sub("", line)
        if translation := self._translation(plain.strip()):  # a heading
            return plain.replace(plain.strip(), _renamed(plain.strip(), translation))
        for match in _PLACE.finditer(plain):
            for start in _word_starts(plain[: match.start()]):  # a path may hold spaces
                name = plain[start : match.start()]
                if translation := self._translation(name):
                    numbers = [int(each) for each in match.groups() if each]
                    place = ":".join(map(str, self._moved(translation, numbers)))
                    message = self._message(translation, plain[match.end() :])
                    return f"{plain[:start]}{_renamed(name, translation)}:{place}{message}"
        return line

    def _moved(self, translation: Translation, numbers: list[int]) -> list[int]:
        """Columns count from 1, and that of an end is the last one inside."""
        if len(numbers) == 1:
            return [self._source_line(translation, numbers[0])]
        start = numbers[0], numbers[1] - 1
        first, last = self._span(
            translation, start, (numbers[2], numbers[3]) if numbers[2:] else start
        )
        return [first.line, first.column + 1, last.line, last.column][: len(numbers)]

    def _message(self, translation: Translation, message: str) -> str:
        def moved(match: re.Match[str]) -> str:
            return str(self._source_line(translation, int(match[0])))

        return re.sub(r"(?:(?<=on line )|(?<=from line ))\d+", moved, message)

    def _json(self, text: str, indent: int | None = None) -> str | None:
        if not text.startswith(("{", "[")):
            return None
        try:
            document = json.loads(text, object_hook=self._diagnostic)
        except ValueError:
            return None
        return json.dumps(document, indent=indent if "\n" in text.strip() else None) + "\n"

    def _diagnostic(self, entry: dict[str, Any]) -> dict[str, Any]:
        """One of mypy's, ruff's or pyright's."""
        key = "file" if "file" in entry else "filename"
        if not (translation := self._translation(str(entry.get(key)))):
            return entry
        # Of the start and the end: what holds it, the keys of its line and column, and their bases.
        ends: list[tuple[dict[str, Any], str, str, int, int]] = []
        if "range" in entry:
            ends = [(entry["range"][each], "line", "character", 0, 0) for each in ("start", "end")]
        elif "location" in entry:
            ends = [(entry[each], "row", "column", 1, 1) for each in ("location", "end_location")]
            entry["fix"] = entry["noqa_row"] = None  # they are for the translation
        elif "line" in entry:
            ends = [(entry, "line", "column", 1, 0)]
            ends += [(entry, "end_line", "end_column", 1, 0)] * bool(entry.get("end_line"))
        spots = [(at[line] + 1 - top, at[column] - left) for at, line, column, top, left in ends]
        places = self._span(translation, spots[0], spots[-1]) if spots else ()
        for (at, line, column, top, left), place in zip(ends, places, strict=False):
            at[line], at[column] = place.line - 1 + top, place.column + left
        entry[key] = _renamed(entry[key], translation)
        if "message" in entry:
            entry["message"] = self._message(translation, entry["message"])
        return entry

    def _span(
        self, translation: Translation, start: tuple[int, int], end: tuple[int, int]
    ) -> list[Place]:
        """From two lines and columns of the translation to the source, both in the tool's units."""
        lines = translation.text.split("\n")
        offsets = []
        for line, column in start, end:
            line = min(max(line, 1), len(lines))
            before = lines[line - 1].encode(self._encoding)[: max(column, 0) * self._unit]
            offsets.append(sum(map(len, lines[: line - 1])) + line - 1)
            offsets[-1] += len(before.decode(self._encoding, "ignore"))
        places = (Place.at(translation.source, at, "") for at in translation.origin(*offsets))
        return [
            each._replace(column=len(each.text[: each.column].encode(self._encoding)) // self._unit)
            for each in places
        ]

    def _source_line(self, translation: Translation, line: int) -> int:
        lines = translation.text.split("\n")
        text = lines[(line := min(max(line, 1), len(lines))) - 1]
        return translation.place(line, len(text) - len(text.lstrip())).line

    def _translation(self, name: str) -> Translation | None:
        if not name.endswith(".py"):
            return None
        path = os.path.normpath(self._mirror.copy_of(Path.cwd()) / name)
        return self._mirror.translations.get(Path(path))


def _renamed(name: str, translation: Translation) -> str:
    return name.removesuffix(".py") + Path(translation.filename).suffix


def _word_starts(text: str) -> Iterator[int]:
    return (match.start() for match in re.finditer(r"(?<!\S)\S", text))
