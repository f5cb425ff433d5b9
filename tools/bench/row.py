"""What a row of the benchmark is, and how things are timed. Knows nothing of what is measured."""

from __future__ import annotations

import gc
import multiprocessing
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

Input = TypeVar("Input")
Work = Callable[[], object]


class Settings(NamedTuple):
    runs: int
    scale: float  # of every input; 1 is the size that the targets are stated for
    java: Path | None

    def size(self, full: int) -> int:
        return max(1, round(full * self.scale))


class Figure(NamedTuple):
    value: float
    details: str


class Unavailable(Exception):
    """This machine lacks what the row needs."""


@dataclass(frozen=True)
class Row:
    """The figure must be at least `target`, or at most that if `lower_is_better`."""

    name: str
    title: str
    measure: Callable[[Settings], Figure]
    target: float | None
    aim: float | None = None
    lower_is_better: bool = False
    interpreted: bool = False

    def reaches(self, value: float, goal: float) -> bool:
        return value <= goal if self.lower_is_better else value >= goal


def seconds(work: Work) -> float:
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turns(runs: int, *works: Work) -> list[tuple[float, ...]]:
    """Each work's times. They take turns, so that a busy spell falls on all alike."""
    return list(zip(*([seconds(work) for work in works] for _ in range(runs)), strict=True))


def over(inputs: Iterable[Input], work: Callable[[Input], object]) -> Work:
    """Work on each input in turn, dropping each result."""

    def run() -> None:
        for each in inputs:
            work(each)

    return run


@contextmanager
def apart(work: Work) -> Iterator[Callable[[], float]]:
    """Gives a function that times the work in a forked process, which has a heap of its own.

    In one process a peer changes Trail's time. After tree-sitter the C heap stays large, and Trail
    is spared the faults on fresh pages that it meets by itself, or after `json.loads`.
    """
    near, far = multiprocessing.Pipe()

    def serve() -> None:
        while far.recv():
            far.send(seconds(work))

    def ask() -> float:
        near.send(True)
        return float(near.recv())

    process = multiprocessing.get_context("fork").Process(target=serve, daemon=True)
    process.start()
    far.close()  # so that `ask` fails if the process does
    try:
        yield ask
    finally:
        process.terminate()
        process.join()


def race(settings: Settings, texts: list[str], ours: Work, theirs: Work) -> Figure:
    """How many times faster Trail is. Its first run also builds the tables that it needs."""
    with apart(theirs) as their_seconds:
        turns = [(seconds(ours), their_seconds()) for _ in range(settings.runs)]
    our_times, their_times = zip(*turns, strict=True)
    size = sum(len(text.encode()) for text in texts) / 1e6
    return Figure(
        min(their_times) / min(our_times),
        f"{size:.2f} MB: {size / min(our_times):.3g} MB/s (first run {size / our_times[0]:.3g}), "
        f"peer {size / min(their_times):.3g}",
    )


def memory(work: Work) -> tuple[int, int]:
    """The bytes that the result holds, and the most in use while it was made."""
    gc.collect()
    tracemalloc.start()
    result = work()
    gc.collect()
    held_and_peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del result
    return held_and_peak
