"""End promptly on Ctrl-C and SIGTERM, whatever the program is doing.

Either signal unwinds the stack, so that temporary files are removed and workers are stopped. But
Python runs a handler only when native code returns, and waits for other threads before it exits.
So a watchdog ends the process if either wait is long. It never cuts the unwinding short.
"""

import os
import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_PATIENCE_SECONDS = 1.0


@contextmanager
def ending_on_signals() -> Iterator[None]:
    handled, unwound = threading.Event(), threading.Event()

    def unwind(number: int, _: object) -> None:
        handled.set()
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    def is_ours(number: int) -> bool:
        """A library, such as asyncio, may have put its own handler in place."""
        return number in wanted and (handled.is_set() or signal.getsignal(number) is unwind)

    def watch(heard: socket.socket) -> None:
        with heard:
            while (numbers := heard.recv(1)) and not is_ours(numbers[0]):
                pass
        if not numbers:
            return
        if handled.wait(_PATIENCE_SECONDS):
            unwound.wait()
            time.sleep(_PATIENCE_SECONDS)
        os._exit(128 + numbers[0])

    # A shell starts a background job deaf to Ctrl-C, and so it stays.
    is_deaf = signal.getsignal(signal.SIGINT) is signal.SIG_IGN
    wanted = (signal.SIGTERM,) if is_deaf else (signal.SIGTERM, signal.SIGINT)
    before = {number: signal.signal(number, unwind) for number in wanted}
    heard, told = socket.socketpair()
    told.setblocking(False)
    # Python's native handler writes a signal's number here at once.
    signal.set_wakeup_fd(told.fileno(), warn_on_full_buffer=False)
    threading.Thread(target=watch, args=(heard,), daemon=True).start()
    try:
        yield
    finally:
        signal.set_wakeup_fd(-1)
        told.close()
        unwound.set()
        for number, handler in before.items():
            signal.signal(number, handler)


if hasattr(os, "register_at_fork"):
    # A signal to a worker is none to its parent.
    os.register_at_fork(after_in_child=lambda: signal.set_wakeup_fd(-1))
