"""Start worker processes that do not outlive the program that started them."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from typing import Any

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
