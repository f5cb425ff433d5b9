"""`trail check`: parse many files, in parallel, and report those that fail."""

from __future__ import annotations

import argparse
import time
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING

from trail.cli import batch, shared_arguments
from trail.cli.failures import BAD_INPUT, describe, reader_may_leave
from trail.display.terminal import counted, write_lines
from trail.limits import Limits

if TYPE_CHECKING:
    from trail.runtime.parser import Parser


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    batch.add_paths(parser)
    shared_arguments.add_recover(parser)


def run(arguments: argparse.Namespace) -> int:
    began = time.perf_counter()
    parser = shared_arguments.load_parser(arguments)
    limits = shared_arguments.limits_of(arguments)
    checker = _Checker(parser, arguments.encoding, limits, arguments.recover)
    paths = batch.paths_of(arguments, "check")
    with closing(batch.outcomes(checker, paths, arguments.jobs)) as outcomes:
        failed = sum(outcome.fault is not None for outcome in outcomes)
    summary = [
        (f"{counted(len(paths), 'file')}: {len(paths) - failed:,} parsed, ", "plain"),
        (f"{failed:,} failed", "warning" if failed else "plain"),
        (f" in {time.perf_counter() - began:.1f} s", "note"),
    ]
    with reader_may_leave():  # the verdict stands, whether or not anyone reads it
        write_lines([summary])
    return BAD_INPUT if failed else 0


@dataclass
class _Checker:
    parser: Parser
    encoding: str | None
    limits: Limits
    recover: bool

    def __call__(self, path: str) -> batch.Outcome:
        text = shared_arguments.read_file(path, self.parser, self.encoding, self.limits)
        tree = self.parser.parse(
            text, filename=shared_arguments.name_of(path), recover=self.recover
        )
        return batch.Outcome("\n".join(map(describe, tree.errors)) or None)
