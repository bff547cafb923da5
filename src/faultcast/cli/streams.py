"""Keep the exit code true when stdout or stderr cannot be written."""

import io
import os
import sys
from typing import Any, TextIO

from faultcast.errors import InputError
from faultcast.messages import tr


class _Descriptor(io.FileIO):
    """Once it has failed, it drops what it is given, so that Python's last flush is quiet.

    A reader that has seen enough, such as `head`, is no error: a gate must still be judged.
    """

    has_failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self.has_failed else super().write(data)
        except OSError as error:
            self.has_failed = True
            if self.fileno() != 1 or isinstance(error, BrokenPipeError):
                return len(data)
            cause = tr("cannot be written ({reason}).", reason=error.strerror)
            raise InputError(cause, kind="external", place="stdout") from None


def guard_streams() -> None:
    """Replace the process's own streams. Ones that a caller has set are left alone."""
    if sys.stdout is sys.__stdout__:
        sys.stdout = _guarded(sys.stdout, 1)
    if sys.stderr is sys.__stderr__:
        sys.stderr = _guarded(sys.stderr, 2)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")


def _guarded(stream: TextIO | None, number: int) -> TextIO:
    if stream is None:
        # It is closed. Hold its number, or the next file to be opened would get the output.
        held = os.open(os.devnull, os.O_RDONLY)
        if held != number:
            os.dup2(held, number)
    elif stream.isatty():
        return stream
    buffer = io.BufferedWriter(_Descriptor(number, "w", closefd=False))
    is_prompt = number == 2 or getattr(stream, "write_through", False)
    return io.TextIOWrapper(buffer, "utf-8", "backslashreplace", line_buffering=is_prompt)
