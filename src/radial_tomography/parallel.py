"""Run independent tasks on several cores, with a progress bar."""

import multiprocessing
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from typing import TypeVar

from rich.console import Console
from rich.markup import escape
from rich.progress import track
from threadpoolctl import threadpool_limits

Task = TypeVar("Task")
Done = TypeVar("Done")

LOG_SECONDS = 15


def available_cores() -> int:
    """The cores that this process may use, which a scheduler may have narrowed."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def progress(items: Iterable[Done], label: str, total: int) -> Iterator[Done]:
    """A bar on a terminal; in a log, a line now and then."""
    if sys.stderr.isatty():
        yield from track(items, escape(label), total, console=Console(stderr=True), transient=True)
        return
    shown = time.monotonic()
    for count, item in enumerate(items, 1):
        if time.monotonic() - shown > LOG_SECONDS:
            print(f"{label}: {count} of {total}", file=sys.stderr, flush=True)
            shown = time.monotonic()
        yield item


def _start_worker() -> None:
    # A worker loads its libraries later, with its first task; they read these then.
    os.environ.update(dict.fromkeys(("OPENCV_FOR_THREADS_NUM", "OPENBLAS_NUM_THREADS"), "1"))
    threadpool_limits(1)


def run_all(
    work: Callable[[Task], Done], tasks: Sequence[Task], *, label: str, cores: int
) -> Iterator[Done]:
    """The results of `work` on each task, in order, whatever the number of cores."""
    workers = min(cores, len(tasks))
    if workers <= 1:
        with threadpool_limits(1):
            yield from progress(map(work, tasks), label, len(tasks))
        return
    # Spawn: a forked child would inherit the locks of OpenCV's and BLAS's threads.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)
    try:
        chunk = max(1, len(tasks) // (50 * workers))
        yield from progress(pool.map(work, tasks, chunksize=chunk), label, len(tasks))
    finally:
        pool.shutdown(cancel_futures=True)


def in_threads(work: Callable[..., Done], pieces: Iterable[object], cores: int) -> Iterator[Done]:
    """Yield `work` of each piece, in order. The pieces are fixed, so the cores change no result."""
    with ThreadPoolExecutor(cores) as pool:
        yield from pool.map(work, pieces)
