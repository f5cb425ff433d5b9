"""`trail grep`: find a pattern of code in files."""

from __future__ import annotations

import argparse
import json
from dataclasses import dataclass
from itertools import islice
from typing import Any

from trail.cli import batch, searching, shared_arguments
from trail.display.terminal import Line, write_lines
from trail.errors import LineIndex
from trail.excerpt import printable
from trail.runtime.search.match import Match
from trail.support.decoding import universal_newlines
from trail.tree.comments import solid_span
from trail.tree.node import Node

_FIELDS = ("kind", "text", "start", "end", "line", "column", "end_line", "end_column")
_FORMS = {
    "files": ("-l", "--files-with-matches", "print only the names of the files that have one"),
    "others": ("-L", "--files-without-match", "print only the names of the files that have none"),
    "count": ("-c", "--count", "print only how many each file has"),
    "only": ("-o", "--only-matching", "print the matches, and not their whole lines"),
    "quiet": ("-q", "--quiet", "print nothing, and stop at the first match"),
    "json": ("--json", "print a line of JSON for each match"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    searching.add_pattern(parser)
    searching.add_paths(parser)
    forms = parser.add_mutually_exclusive_group()
    for form, (*flags, summary) in _FORMS.items():
        forms.add_argument(*flags, dest="form", action="store_const", const=form, help=summary)
    for flag, name, summary in (
        ("-A", "--after-context", "print N lines after each match"),
        ("-B", "--before-context", "print N lines before each match"),
        ("-C", "--context", "print N lines before and after each match"),
        ("-m", "--max-count", "stop after N matches in each file"),
    ):
        parser.add_argument(flag, name, metavar="N", type=shared_arguments.natural, help=summary)
    parser.add_argument("-n", "-H", "-r", action="store_true", help="as in grep; always in force")


def run(arguments: argparse.Namespace) -> int:
    before, after = (
        (arguments.context or 0) if each is None else each
        for each in (arguments.before_context, arguments.after_context)
    )
    job = _Grep(searching.Search.of(arguments), arguments.form, before, after, arguments.max_count)
    found = failed = 0
    for outcome in searching.outcomes(job, arguments):
        found += outcome.found
        failed += outcome.fault is not None
        if arguments.form == "quiet" and found:
            return searching.FOUND
        write_lines(outcome.lines)
    return searching.TROUBLE if failed else searching.FOUND if found else searching.NOT_FOUND


@dataclass
class _Grep:
    search: searching.Search
    form: str | None
    before: int
    after: int
    most: int | None

    def __call__(self, path: str) -> batch.Outcome:
        search, name = self.search, printable(shared_arguments.name_of(path))
        text = universal_newlines(search.read(path)[1])
        tree = search.tree(text, path)
        matches = list(islice(search.pattern.find_all(tree), self.most)) if tree else []
        lines: list[Line] = []
        if self.form == "count":
            lines = [[(name, "rule"), (f":{len(matches)}", "plain")]]
        elif self.form == ("files" if matches else "others"):
            lines = [[(name, "rule")]]
        elif self.form == "json":
            lines = [[(_json(match), "plain")] for match in matches]
        elif matches and self.form in (None, "only"):
            spans = [solid_span(match.node.store, match.node.index) for match in matches]
            lines = self._lines(name, text, spans)
        return batch.Outcome(None, search.warning(tree) if tree else None, lines, len(matches))

    def _lines(self, name: str, text: str, spans: list[tuple[int, int]]) -> list[Line]:
        """Each line once, as `name:line:text`, or with dashes if it is only context."""
        index = LineIndex(text, name)
        marked: dict[int, list[tuple[int, int]]] = {}  # the columns of the matches, by line
        for start, end in spans:
            for number in range(index.line(start), index.line(end - 1) + 1):
                first = index.start(number)
                marked.setdefault(number, []).append((max(start - first, 0), end - first))
        if self.form == "only":
            return [
                [(name, "rule"), (f":{number}:", "note"), (_shown(line), "warning")]
                for start, end in spans
                for number, line in enumerate(text[start:end].split("\n"), index.line(start))
            ]
        last = index.line(len(text) - 1)
        numbers = {n + step for n in marked for step in range(-self.before, self.after + 1)}
        lines: list[Line] = []
        for number in sorted(each for each in numbers if 1 <= each <= last):
            if lines and (self.before or self.after) and number - 1 not in numbers:
                lines.append([("--", "note")])
            head = f":{number}:" if number in marked else f"-{number}-"
            line, column = index.text(number), 0
            lines.append([(name, "rule"), (head, "note")])
            for start, end in marked.get(number, ()):
                start, end = max(start, column), max(end, column)
                lines[-1] += (
                    (_shown(line[column:start]), "plain"),
                    (_shown(line[start:end]), "warning"),
                )
                column = end
            lines[-1].append((_shown(line[column:]), "plain"))
        return lines


def _shown(text: str) -> str:
    return "\t".join(map(printable, text.split("\t")))


def _json(match: Match) -> str:
    def fields(node: Node) -> dict[str, Any]:
        return {field: getattr(node, field) for field in _FIELDS}

    holes = {
        name: list(map(fields, bound)) if isinstance(bound, list) else fields(bound)
        for name, bound in match.holes.items()
    }
    return json.dumps({"file": match.node.filename, **fields(match.node), "holes": holes})
