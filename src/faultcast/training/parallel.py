"""Run independent tasks through joblib: on this machine's cores, or on a Dask cluster."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

import joblib
from joblib.externals.loky import process_executor
from threadpoolctl import ThreadpoolController

from faultcast.errors import InputError, require
from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.training.settings import RunSettings

Result = TypeVar("Result")

# Each worker loads TensorFlow, which takes most of a gigabyte.
_MAX_DEFAULT_JOBS = 8
_CONNECT_SECONDS = 15
_WAIT_SECONDS = 1.0
_LEAK_BYTES = 4 * 1024**3


class _Parallel(joblib.Parallel):
    """Calls `while_waiting` each second, which shows the time pass and may raise to stop it all."""

    def __init__(self, jobs: int, while_waiting: Callable[[], None]) -> None:
        super().__init__(jobs, return_as="generator", batch_size=1, max_nbytes=None)
        self._while_waiting, self._last_call = while_waiting, time.monotonic()

    def _wait_retrieval(self) -> bool:
        # joblib polls this while tasks run, and has no public hook there.
        if time.monotonic() > self._last_call + _WAIT_SECONDS:
            self._last_call = time.monotonic()
            self._while_waiting()
        return bool(super()._wait_retrieval())


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    progress: Progress = silent

    def map(
        self, step: str, function: Callable[..., Result], tasks: Sequence[tuple[Any, ...]]
    ) -> Iterator[Result]:
        """Yield `function(*task)` for each task, in order."""
        self.progress(step, 0, len(tasks))
        done = 0
        run = _Parallel(self.jobs, lambda: self.progress(step, done, len(tasks)))
        calls = (joblib.delayed(_on_one_thread)(function, *task) for task in tasks)
        try:
            for done, result in enumerate(run(calls), start=1):
                self.progress(step, done, len(tasks))
                yield result
        except process_executor.TerminatedWorkerError:
            cause = tr(
                "A worker died: a learner crashed, or memory ran out. Run it again with a lower "
                "--jobs, or without that learner."
            )
            raise InputError(cause, kind="external") from None


@contextmanager
def start_workers(settings: RunSettings, progress: Progress = silent) -> Iterator[Workers]:
    with ExitStack() as stack:
        if settings.scheduler is None:
            jobs = settings.jobs or min(joblib.cpu_count(), _MAX_DEFAULT_JOBS)
            local = joblib.parallel_config(
                "loky", inner_max_num_threads=1, initializer=_follow_parent, initargs=(os.getpid(),)
            )
            stack.enter_context(local)
        else:
            client = stack.enter_context(_connect(settings.scheduler))
            jobs = max(sum(client.nthreads().values()), 2)
            stack.enter_context(joblib.parallel_config("dask", client=client))
        yield Workers(jobs, progress)


def _connect(address: str) -> Any:
    require("cluster", "distributed")
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError):
        raise InputError(
            tr(
                "no Dask scheduler answered. Start one with `dask scheduler`, and give the address "
                "that it prints."
            ),
            kind="external",
            place=address,
        ) from None
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(
            tr("it has no worker. Run `dask worker {address}`.", address=address),
            kind="external",
            place=address,
        ) from None
    return client


def _on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    """Use one thread, because sums round differently when they are split over several."""
    with _thread_pools(len(sys.modules)).limit(limits=1):
        return function(*arguments)


@lru_cache(maxsize=1)
def _thread_pools(modules: int) -> ThreadpoolController:
    """Finding the libraries takes longer than a quick fit, so it is done only after an import."""
    return ThreadpoolController()


def _follow_parent(parent: int) -> None:
    """Make a worker ignore Ctrl-C, and exit when its parent does, even if that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    # loky mistakes TensorFlow's import for a leak, and would restart the worker to import it again.
    process_executor._MAX_MEMORY_LEAK_SIZE = _LEAK_BYTES
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(OSError):
        os.dup2(2, 1)  # What an own learner prints must not land among the results.
    if os.name == "posix":  # On Windows, a process keeps the id of a parent that has ended.
        threading.Thread(target=watch, daemon=True).start()
