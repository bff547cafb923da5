"""Start a program, signal it, and see what it leaves running."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from functools import partial


@contextmanager
def started(script):
    """Run Python in a process group of its own, and wait for its first line of output."""
    # A test run in the background would pass on its own deafness to Ctrl-C.
    hearing = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, preexec_fn=hearing, start_new_session=True, **pipes) as process:
        try:
            assert process.stdout.readline(), process.stderr.read()
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def ended_by(process, number):
    """Return the exit code and what is printed. The pipes close when the last child has ended."""
    process.send_signal(number)
    printed, errors = process.communicate(timeout=30)
    return process.returncode, printed + errors
