"""Lets coverage.py report on langlet files, which it cannot read as Python.

Measuring needs no help, since the code objects already carry the lines of the user's file.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType
from typing import Any

from coverage import CoveragePlugin, FileReporter, FileTracer
from coverage.exceptions import ConfigError
from coverage.parser import PythonParser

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
        self._config = config
        # Only the C tracer takes plugins, and from Python 3.14 it is no longer the default.
        with suppress(ConfigError):  # before coverage.py 7.9, which has no such option
            config.set_option("run:core", "ctrace")

    def file_tracer(self, filename: str) -> FileTracer | None:
        return _Tracer(filename) if filename.endswith(_suffixes()) else None

    def file_reporter(self, filename: str) -> FileReporter:
        return _Reporter(filename, self._config)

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

    def __init__(self, filename: str, config: Any) -> None:
        super().__init__(filename)
        self._config = config
        self._langlet = langlet_for(filename)
        self._tree = self._langlet.parse(self.source(), filename)

    def source(self) -> str:
        return read_text(self.filename, cookie=True)

    def lines(self) -> set[int]:
        body = self._python.body
        has_docstring = ast.get_docstring(self._python) is not None
        docstring = {body[0].lineno} if has_docstring else set()
        return self._statements - docstring - self.excluded_lines()

    def translate_lines(self, lines: Iterable[int]) -> set[int]:
        return {self._first_lines[line] for line in lines if line in self._first_lines}

    def excluded_lines(self) -> set[int]:
        marked = self._matching("exclude_lines")
        excluded = set(marked)
        for node in self._tree.walk():
            if node.kind in ("block", "decorated") and self._first_lines.get(node.line) in marked:
                tokens = (token for token in node.tokens() if not is_suite(token))
                excluded |= self.translate_lines(token.line for token in tokens)
        return excluded

    def no_branch_lines(self) -> set[int]:
        return self._matching("partial_branches") | self._matching("partial_branches_always")

    def arcs(self) -> set[tuple[int, int]]:
        return self._flow.arcs()

    def translate_arcs(self, arcs: Iterable[tuple[int, int]]) -> set[tuple[int, int]]:
        self.arcs()  # which also finds the jumps that leave a `with`
        return self._flow.translate_arcs(arcs)

    def exit_counts(self) -> dict[int, int]:
        return self._flow.exit_counts()

    def missing_arc_description(self, start: int, end: int, executed_arcs: object = None) -> str:
        return self._flow.missing_arc_description(start, end)

    def _matching(self, option: str) -> set[int]:
        """The statements in which one of this option's patterns is found."""
        source, numbers = self._tree.source, set[int]()
        for pattern in self._config.get_option(f"report:{option}"):
            for match in re.finditer(pattern, source, re.MULTILINE):
                first = source.count("\n", 0, match.start()) + 1
                numbers.update(range(first, first + match[0].count("\n") + 1))
        return self.translate_lines(numbers)

    @cached_property
    def _python(self) -> ast.Module:
        """The translation's tree, which has the lines of the user's file."""
        return self._langlet.translation(self._tree.source, self.filename).syntax_tree()

    @cached_property
    def _statements(self) -> set[int]:
        code = compile(self._python, self.filename, "exec", dont_inherit=True)
        return self.translate_lines(_lines_run_by(code))

    @cached_property
    def _flow(self) -> PythonParser:
        """coverage.py's own analysis of branches, given what it would have found by parsing."""
        flow = PythonParser(text="pass", filename=self.filename)
        flow._ast_root, flow.multiline_map = self._python, self._first_lines
        flow.raw_statements, flow.excluded = self._statements, self.excluded_lines()
        return flow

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
