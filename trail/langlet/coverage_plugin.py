"""Lets coverage.py report on langlet files, which it cannot read as Python.

Measuring needs no help, since the code objects already carry the lines of the user's file.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from types import CodeType
from typing import Any

from coverage import CoveragePlugin, FileReporter, FileTracer

from trail.langlet.definition import installed
from trail.langlet.hosts.finding import find_langlet, langlet_for, shipped
from trail.langlet.syntax.source import Source, is_suite
from trail.support.decoding import read_text


def coverage_init(registry: Any, options: dict[str, Any]) -> None:
    names = options.get("langlets", ())
    for name in names.replace(",", " ").split() if isinstance(names, str) else names:
        find_langlet(name).install()
    plugin = _Plugin()
    registry.add_file_tracer(plugin)
    registry.add_configurer(plugin)


class _Plugin(CoveragePlugin):
    def configure(self, config: Any) -> None:
        self._exclusions: list[str] = config.get_option("report:exclude_lines")

    def file_tracer(self, filename: str) -> FileTracer | None:
        return _Tracer(filename) if filename.endswith(_suffixes()) else None

    def file_reporter(self, filename: str) -> FileReporter:
        return _Reporter(filename, self._exclusions)

    def find_executable_files(self, src_dir: str) -> Iterable[str]:
        return [str(path) for suffix in _suffixes() for path in Path(src_dir).rglob(f"*{suffix}")]


def _suffixes() -> tuple[str, ...]:
    return *installed, *(langlet.suffix for langlet in shipped().values())


class _Tracer(FileTracer):
    def __init__(self, filename: str) -> None:
        self._filename = filename

    def source_filename(self) -> str:
        return self._filename


class _Reporter(FileReporter):
    """As for Python, a statement counts once, at its first line."""

    def __init__(self, filename: str, exclusions: list[str]) -> None:
        super().__init__(filename)
        self._exclusions = [re.compile(pattern) for pattern in exclusions]
        self._langlet = langlet_for(filename)
        self._tree = self._langlet.parse(self.source(), filename)

    def source(self) -> str:
        return read_text(self.filename, cookie=True)

    def lines(self) -> set[int]:
        code = self._langlet.compile(self._tree.source, self.filename)
        return self.translate_lines(_lines_run_by(code)) - self.excluded_lines()

    def translate_lines(self, lines: Iterable[int]) -> set[int]:
        return {self._first_lines[line] for line in lines if line in self._first_lines}

    def excluded_lines(self) -> set[int]:
        marked = self.translate_lines(
            number
            for number, text in enumerate(self._tree.source.split("\n"), 1)
            if any(pattern.search(text) for pattern in self._exclusions)
        )
        excluded = set(marked)
        for node in self._tree.walk():
            if node.kind in ("block", "decorated") and self._first_lines.get(node.line) in marked:
                tokens = (token for token in node.tokens() if not is_suite(token))
                excluded |= self.translate_lines(token.line for token in tokens)
        return excluded

    @cached_property
    def _first_lines(self) -> dict[int, int]:
        """For each physical line of a logical line, the first of them."""
        first_lines: dict[int, int] = {}
        for line in Source(self._tree).lines:
            first, last = (self._tree.store.line_and_column(at)[0] for at in (line.start, line.end))
            first_lines |= dict.fromkeys(range(first, last + 1), first)
        return first_lines


def _lines_run_by(code: CodeType) -> Iterator[int]:
    pending = [code]
    while pending:
        code = pending.pop()
        yield from (line for _, _, line in code.co_lines() if line)
        pending += (each for each in code.co_consts if isinstance(each, CodeType))
