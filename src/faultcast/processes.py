"""Start worker processes that do not outlive the program that started them."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from typing import Any, TypeVar

_Result = TypeVar("_Result")

# A worker that another thread forked meanwhile would hold this one's pipe open after its death.
_STARTING = threading.Lock()


def start_method() -> str:
    """Return the program's way to start processes. That of joblib's workers cannot be followed."""
    usual = multiprocessing.get_all_start_methods()
    chosen = multiprocessing.get_start_method(allow_none=True)
    return chosen if chosen in usual else usual[0]


def start_worker(serve: Callable[[Any], None]) -> tuple[BaseProcess, Any]:
    """Run `serve` on one end of a pipe, in a new process. Return that, and the other end."""
    context: Any = multiprocessing.get_context(start_method())
    parent = multiprocessing.current_process()
    with _STARTING:
        ours, theirs = context.Pipe()
        process = context.Process(target=_run, args=(serve, theirs), daemon=True)
        # A daemon may have no children because they would be orphaned, and these are not.
        was_daemon, parent.daemon = parent.daemon, False
        try:
            process.start()
        finally:
            parent.daemon = was_daemon
            theirs.close()
    return process, ours


@contextmanager
def in_workers(function: Callable[..., _Result], count: int) -> Iterator[Callable[..., _Result]]:
    """Give a stand-in for `function` that lets `count` threads compute at once, in processes.

    A call that fails in its worker, or ends it, is made again here, and so raises as usual.
    `ProcessPoolExecutor` would not do, since it cannot stop a busy worker.
    """
    # A daemon, as Dask's workers are, is itself one of several that share the cores.
    if not count or multiprocessing.current_process().daemon:
        yield function
        return
    processes, idle, has_ended = [], SimpleQueue[Any](), threading.Event()

    def call(*arguments: object) -> _Result:
        worker = idle.get()
        try:
            worker.send(arguments)
            answer: list[_Result] = worker.recv()
        except (EOFError, OSError):
            if has_ended.is_set():
                raise
            answer = []
        finally:
            idle.put(worker)
        return answer[0] if answer else function(*arguments)

    try:
        for _ in range(count):
            process, worker = start_worker(partial(_answer, function))
            processes.append(process)
            idle.put(worker)
        yield call
    finally:
        has_ended.set()
        for process in processes:
            process.kill()
            process.join()


def _answer(function: Callable[..., object], parent: Any) -> None:
    gc.freeze()  # To trace what was inherited would copy it.
    with suppress(EOFError, OSError):
        while True:
            arguments, answer = parent.recv(), []
            with suppress(Exception):
                answer.append(function(*arguments))
            parent.send(answer)


def _run(serve: Callable[[Any], None], parent: Any) -> None:
    follow_parent()
    serve(parent)


def follow_parent() -> None:
    """Make a worker of `multiprocessing` leave Ctrl-C to its parent, and end when that does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
