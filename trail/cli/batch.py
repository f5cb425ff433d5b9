"""One job done on many files: finds them, shares them among processes, and shows the progress."""

from __future__ import annotations

import argparse
import multiprocessing
import os
import pickle
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext, suppress
from fnmatch import fnmatch
from functools import cache
from typing import NamedTuple

from trail.cli import shared_arguments
from trail.cli.failures import UsageError, describe, reader_may_leave
from trail.display.terminal import Line
from trail.errors import GrammarError, GrammarWarning
from trail.excerpt import printable

_LARGEST_BATCH = 16
_MOST_ON_WINDOWS = 61  # the processes that one pool can wait for


class Outcome(NamedTuple):
    """What came of one file. `found` counts whatever the job looks for."""

    fault: str | None = None
    warning: str | None = None
    lines: Sequence[Line] = ()
    found: int = 0


Job = Callable[[str], Outcome]
"""Given a path. It must pickle."""


def add_paths(parser: argparse.ArgumentParser, nargs: str = "+") -> None:
    parser.add_argument("paths", metavar="PATH", nargs=nargs, help="a file, a folder, or -")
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


def paths_of(arguments: argparse.Namespace, verb: str) -> list[str]:
    """The files that `add_paths`'s arguments name."""
    paths = list(dict.fromkeys(_files(arguments.paths, arguments.glob or ["*"])))
    if not paths:
        named = f" with a name like {' or '.join(arguments.glob)}" if arguments.glob else ""
        raise UsageError(f"no files to {verb} in {', '.join(arguments.paths)}{named}")
    return paths


def outcomes(job: Job, paths: list[str], jobs: int) -> Generator[Outcome, None, None]:
    """Each file's outcome, in order, once its fault has been reported. Close it when done."""
    jobs = min(_processes(jobs), len(paths))
    if jobs == 1 or "-" in paths:
        results = (_attempt(job, path) for path in paths)
    else:
        results = _in_parallel(job, paths, jobs)
    with closing(results), _progress(len(paths)) as (advance, hidden):
        for outcome in results:
            if message := outcome.fault or outcome.warning:
                with reader_may_leave():
                    print(message, file=sys.stderr)
            with hidden() if outcome.lines else nullcontext():
                yield outcome
            advance()


def _processes(jobs: int) -> int:
    """For 0, one for each processor that this process may run on."""
    if not jobs:
        allowed = getattr(os, "sched_getaffinity", None)
        jobs = len(allowed(0)) if allowed else os.cpu_count() or 1
    return min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs


def _attempt(job: Job, path: str) -> Outcome:
    try:
        return job(path)
    except GrammarError:
        raise
    except Exception as error:
        message = describe(error)
        if message.startswith("trail: "):
            message = printable(shared_arguments.name_of(path)) + message.removeprefix("trail")
        return Outcome(message)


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


def _in_parallel(job: Job, paths: list[str], jobs: int) -> Generator[Outcome, None, None]:
    """Each file's outcome, in order, even where a file kills the process that parses it."""
    pending = deque(paths)
    while pending:
        with suppress(BrokenProcessPool):
            for outcome in _pooled(job, list(pending), jobs):
                pending.popleft()
                yield outcome
        if pending:  # a worker died, and only trying the next file alone can tell if it was why
            suspect = pending.popleft()
            try:
                yield from _pooled(job, [suspect], 1)
            except BrokenProcessPool:
                yield Outcome(f"{printable(suspect)}: the process that was parsing it died")


def _pooled(job: Job, paths: list[str], jobs: int) -> Iterator[Outcome]:
    size = max(1, min(_LARGEST_BATCH, len(paths) // (8 * jobs)))
    batches = [paths[at : at + size] for at in range(0, len(paths), size)]
    pickled = pickle.dumps(job)
    others = set(multiprocessing.active_children())
    # Not forked, as the progress bar has a thread.
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
        try:
            # The workers start here, and inherit this: it is for the parent to end them.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                futures = [pool.submit(_attempts, pickled, batch) for batch in batches[:jobs]]
            finally:
                signal.signal(signal.SIGINT, handler)
            futures += [pool.submit(_attempts, pickled, batch) for batch in batches[jobs:]]
            for future in futures:
                yield from future.result()
        except BaseException:
            # No future is cancelled: a pool that then breaks prints a traceback in Python 3.11.
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _attempts(pickled: bytes, paths: list[str]) -> list[Outcome]:
    return [_attempt(_unpickled(pickled), path) for path in paths]


@cache
def _unpickled(pickled: bytes) -> Job:
    with warnings.catch_warnings(action="ignore", category=GrammarWarning):  # the parent gave them
        job: Job = pickle.loads(pickled)
    return job


@contextmanager
def _progress(
    total: int,
) -> Iterator[tuple[Callable[[], None], Callable[[], AbstractContextManager[None]]]]:
    """A bar on a terminal's standard error; what is printed there meanwhile goes above it.
    Gives a function that advances it, and one that hides it while standard output is written."""
    if not sys.stderr.isatty():
        yield (lambda: None), nullcontext
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    console = Console(stderr=True, soft_wrap=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as progress:
        task = progress.add_task("", total=total)

        @contextmanager
        def hidden() -> Iterator[None]:
            progress.stop()
            yield
            sys.stdout.flush()
            progress.start()

        yield (lambda: progress.advance(task)), hidden if sys.stdout.isatty() else nullcontext
