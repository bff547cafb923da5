"""What keeps a worker process from outliving the program that started it."""

import multiprocessing
import os
import signal
import threading


def follow_parent() -> None:
    """Make a worker of `multiprocessing` leave Ctrl-C to its parent, and end when that does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
