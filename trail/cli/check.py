"""`trail check`: parse many files, in parallel, and report those that fail."""

from __future__ import annotations

import argparse
import multiprocessing
import os
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager, suppress
from fnmatch import fnmatch
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from trail.cli import shared_arguments
from trail.cli.failures import BAD_INPUT, UsageError, describe
from trail.display.terminal import counted, write_lines
from trail.errors import GrammarError
from trail.excerpt import printable
from trail.limits import Limits

if TYPE_CHECKING:
    from trail.runtime.parser import Parser

_LARGEST_BATCH = 16


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    parser.add_argument("paths", metavar="PATH", nargs="+", help="a file, a folder, or -")
    parser.add_argument(
        "-j",
        "--jobs",
        metavar="N",
        type=shared_arguments.natural,
        default=1,
        help="how many processes to use; 0 is one for each processor (default: 1)",
    )
    parser.add_argument(
        "--glob",
        metavar="PATTERN",
        action="append",
        help="in folders, take only the files with such a name, as in '*.py'",
    )


def run(arguments: argparse.Namespace) -> int:
    began = time.perf_counter()
    parser = shared_arguments.load_parser(arguments)
    checker = _Checker(parser, arguments.encoding, shared_arguments.limits_of(arguments))
    paths = list(dict.fromkeys(_files(arguments.paths, arguments.glob or ["*"])))
    if not paths:
        named = f" with a name like {' or '.join(arguments.glob)}" if arguments.glob else ""
        raise UsageError(f"no files to check in {', '.join(arguments.paths)}{named}")
    jobs = min(arguments.jobs or os.cpu_count() or 1, len(paths))
    if jobs == 1 or "-" in paths:
        faults = (checker.fault(path) for path in paths)
    else:
        faults = _in_parallel(checker, paths, jobs)
    failed = 0
    with closing(faults), _progress(len(paths)) as advance:
        for fault in faults:
            if fault is not None:
                failed += 1
                with suppress(BrokenPipeError):
                    print(fault, file=sys.stderr)
            advance()
    summary = [
        (f"{counted(len(paths), 'file')}: {len(paths) - failed:,} parsed, ", "plain"),
        (f"{failed:,} failed", "warning" if failed else "plain"),
        (f" in {time.perf_counter() - began:.1f} s", "note"),
    ]
    with suppress(BrokenPipeError):  # the verdict stands, whether or not anyone reads it
        write_lines([summary])
    return BAD_INPUT if failed else 0


class _Checker(NamedTuple):
    parser: Parser
    encoding: str | None
    limits: Limits

    def fault(self, path: str) -> str | None:
        """What is wrong with the file, if anything."""
        name = shared_arguments.name_of(path)
        try:
            text = shared_arguments.read_file(path, self.parser, self.encoding, self.limits)
            self.parser.parse(text, filename=name)
        except GrammarError:
            raise
        except Exception as error:
            message = describe(error)
            if message.startswith("trail: "):
                return printable(name) + message.removeprefix("trail")
            return message
        return None


def _files(paths: list[str], patterns: list[str]) -> Iterator[str]:
    """The named files, and the ordinary files of each folder that are not hidden, in order."""
    for path in paths:
        if not os.path.isdir(path):
            yield path
            continue
        unreadable: list[OSError] = []
        for folder, folders, names in os.walk(path, onerror=unreadable.append):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            for name in sorted(names):
                file = os.path.join(folder, name)
                is_wanted = not name.startswith(".") and any(fnmatch(name, p) for p in patterns)
                # A broken link is worth a report, but reading a pipe or a device could hang.
                if is_wanted and (os.path.isfile(file) or not os.path.exists(file)):
                    yield file
        yield from (error.filename for error in unreadable)


def _in_parallel(
    checker: _Checker, paths: list[str], jobs: int
) -> Generator[str | None, None, None]:
    """Each file's fault, in order, even where a file kills the process that parses it."""
    pending = deque(paths)
    while pending:
        with suppress(BrokenProcessPool):
            for fault in _pooled(checker, list(pending), jobs):
                pending.popleft()
                yield fault
        if pending:  # a worker died, and only trying the next file alone can tell if it was why
            suspect = pending.popleft()
            try:
                yield from _pooled(checker, [suspect], 1)
            except BrokenProcessPool:
                yield f"{printable(suspect)}: the process that was parsing it died"


def _pooled(checker: _Checker, paths: list[str], jobs: int) -> Iterator[str | None]:
    size = max(1, min(_LARGEST_BATCH, len(paths) // (8 * jobs)))
    batches = [paths[at : at + size] for at in range(0, len(paths), size)]
    pickled = pickle.dumps(checker)
    others = set(multiprocessing.active_children())
    # Not forked, as the progress bar has a thread.
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
        try:
            # The workers start here, and inherit this: it is for the parent to end them.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                futures = [pool.submit(_faults, pickled, batch) for batch in batches[:jobs]]
            finally:
                signal.signal(signal.SIGINT, handler)
            futures += [pool.submit(_faults, pickled, batch) for batch in batches[jobs:]]
            for future in futures:
                yield from future.result()
        except BaseException:
            # No future is cancelled: a pool that then breaks prints a traceback in Python 3.11.
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _faults(pickled: bytes, paths: list[str]) -> list[str | None]:
    return [_unpickled(pickled).fault(path) for path in paths]


@cache
def _unpickled(pickled: bytes) -> _Checker:
    checker: _Checker = pickle.loads(pickled)
    return checker


@contextmanager
def _progress(total: int) -> Iterator[Callable[[], None]]:
    """A bar on a terminal's standard error; what is printed there meanwhile goes above it."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("", total=total)
        yield lambda: progress.advance(task)
