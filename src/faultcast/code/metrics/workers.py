"""Measure many files in worker processes, which also shield the caller from the parsers.

A parser is native code, and odd input can make it crash or loop. A worker that spends too long on
one file is stopped, and a file that ends its worker is measured by its lines alone.
"""

import gc
import multiprocessing
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress

from faultcast.code.metrics.measure import lines_only, measure_content
from faultcast.code.metrics.records import FileMetrics
from faultcast.cores import usable_cores

# A file's content, its language, and whether generated and test code is wanted.
Job = tuple[bytes, str, bool, bool]

# The processor time allowed for a file, which is some twenty times what ordinary code needs.
SECONDS_PER_FILE = 5.0
SECONDS_PER_MEGABYTE = 10.0
_BYTES_PER_BATCH = 100_000
_FEW_FILES = 8


def measure_all(jobs: Sequence[Job]) -> Iterator[FileMetrics]:
    """Yield the metrics of the jobs, in order."""
    can_fork = "fork" in multiprocessing.get_all_start_methods()[:1]
    if multiprocessing.current_process().daemon or (len(jobs) < _FEW_FILES and not can_fork):
        yield from (measure_content(*job) for job in jobs)
        return
    done, is_searching = 0, False
    while done < len(jobs):
        # After a crash, one worker takes one file at a time, which shows the file to blame.
        batches = [[job] for job in jobs[done:]] if is_searching else _batches(jobs[done:])
        workers = 1 if is_searching else min(usable_cores(), len(batches))
        pool = ProcessPoolExecutor(workers, initializer=_start_worker)
        try:
            with suppress(BrokenProcessPool):
                for results in pool.map(_measure_batch, batches):
                    done += len(results)
                    yield from results
        finally:
            pool.shutdown(cancel_futures=True)
        if is_searching and done < len(jobs):
            yield lines_only(jobs[done][0])
            done += 1
        is_searching = not is_searching


def _batches(jobs: Sequence[Job]) -> list[list[Job]]:
    batches: list[list[Job]] = []
    size = _BYTES_PER_BATCH
    for job in jobs:
        if size >= _BYTES_PER_BATCH:
            batches.append([])
            size = 0
        batches[-1].append(job)
        size += len(job[0]) + 500
    return batches


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The walk makes millions of tuples, and searching them for cycles would double its time.
    gc.freeze()
    gc.set_threshold(200_000)


def _measure_batch(jobs: list[Job]) -> list[FileMetrics]:
    results = []
    for job in jobs:
        _limit_processor_time(SECONDS_PER_FILE + SECONDS_PER_MEGABYTE * len(job[0]) / 1e6)
        results.append(measure_content(*job))
    _limit_processor_time(0)
    return results


def _limit_processor_time(seconds: float) -> None:
    """Have the system end this process when the time is up, even inside native code."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
