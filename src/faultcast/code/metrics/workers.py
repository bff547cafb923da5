"""Measure many files in worker processes, which also shield the caller from the parsers.

A parser is native code, and odd input can make it crash or loop. A worker that takes too much time
or memory for one file is stopped, and a file that ends its worker is measured by its lines alone.
`ProcessPoolExecutor` would not do: it can neither stop a busy worker nor say which one died.
"""

import gc
import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from faultcast.code.metrics.measure import lines_only, measure_content
from faultcast.code.metrics.records import FileMetrics
from faultcast.cores import usable_cores
from faultcast.processes import start_method, start_worker

# A file's content, its language, and whether generated and test code is wanted.
Job = tuple[bytes, str, bool, bool]

# The processor time allowed for a file, which is some twenty times what ordinary code needs.
SECONDS_PER_FILE = 5.0
SECONDS_PER_MEGABYTE = 10.0
BYTES_PER_WORKER = 768 * 1024**2
_BYTES_PER_BATCH = 100_000
_FEW_FILES = 8
_WAIT_SECONDS = 0.5


def measure_all(
    jobs: Sequence[Job], while_waiting: Callable[[], object] = lambda: None
) -> Iterator[FileMetrics]:
    """Yield the metrics of the jobs, in order. `while_waiting` may raise, to end a long wait."""
    if len(jobs) < _FEW_FILES and start_method() != "fork":
        yield from (measure_content(*job) for job in jobs)
        return
    pool = _Pool(jobs)
    try:
        for position in range(len(jobs)):
            while position not in pool.results:
                if not pool.advance():
                    while_waiting()
            yield pool.results.pop(position)
    finally:
        pool.stop()


class _Pool:
    """Each worker is known by its end of a pipe, and has one batch of jobs at a time."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.results: dict[int, FileMetrics] = {}
        self._jobs, self._waiting = jobs, deque(_batches(jobs))
        self._processes: dict[Any, BaseProcess] = {}
        self._busy: dict[Any, range] = {}
        # A daemon, as Dask's workers are, is itself one of several that share the cores.
        self._size = 1 if multiprocessing.current_process().daemon else usable_cores()

    def advance(self) -> bool:
        """Give out work, and wait a moment for some to end. Return whether any did."""
        while self._waiting and len(self._busy) < self._size:
            worker = next(iter(self._processes.keys() - self._busy.keys()), None) or self._start()
            self._busy[worker] = batch = self._waiting.popleft()
            with suppress(OSError):  # If the worker has died, the lack of an answer shows it.
                worker.send(self._jobs[batch.start : batch.stop])
        ready = wait(list(self._busy), _WAIT_SECONDS)
        for worker in ready:
            self._collect(worker)
        return bool(ready)

    def stop(self) -> None:
        for worker in list(self._processes):
            self._end(worker)

    def _collect(self, worker: Any) -> None:
        batch = self._busy.pop(worker)
        try:
            answer = worker.recv()
        except (EOFError, OSError):
            self._end(worker)
            if len(batch) == 1:
                self.results[batch.start] = lines_only(self._jobs[batch.start][0])
            else:  # One file at a time shows the one to blame.
                self._waiting.extendleft(range(at, at + 1) for at in reversed(batch))
            return
        if isinstance(answer, Exception):
            raise answer
        self.results.update(zip(batch, answer, strict=True))

    def _start(self) -> Any:
        process, worker = start_worker(_serve)
        self._processes[worker] = process
        return worker

    def _end(self, worker: Any) -> None:
        process = self._processes.pop(worker)
        process.kill()
        process.join()
        worker.close()


def _batches(jobs: Sequence[Job]) -> Iterator[range]:
    start = size = 0
    for end, job in enumerate(jobs, 1):
        size += len(job[0]) + 500
        if size >= _BYTES_PER_BATCH or end == len(jobs):
            yield range(start, end)
            start, size = end, 0


def _serve(parent: Any) -> None:
    _limit_memory()
    # The walk makes millions of tuples, and searching them for cycles would double its time.
    gc.freeze()
    gc.set_threshold(200_000)
    with suppress(EOFError, OSError, MemoryError):
        while True:
            parent.send(_measure_batch(parent.recv()))


def _measure_batch(jobs: Sequence[Job]) -> list[FileMetrics] | Exception:
    results = []
    try:
        for job in jobs:
            _limit_processor_time(SECONDS_PER_FILE + SECONDS_PER_MEGABYTE * len(job[0]) / 1e6)
            results.append(measure_content(*job))
    except MemoryError:
        raise
    except Exception as error:
        return error
    finally:
        _limit_processor_time(0)
    return results


def _limit_processor_time(seconds: float) -> None:
    """Have the system end this process when the time is up, even inside native code."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)


def _limit_memory() -> None:
    """Allow so much more than was inherited. Only Linux enforces such a limit."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            limit = pages * resource.getpagesize() + BYTES_PER_WORKER
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A parser crashes at the limit.
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
