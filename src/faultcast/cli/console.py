"""Print results to stdout, and notes, progress and errors to stderr. No text is read as markup."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from faultcast.cli.signals import ending_on_signals
from faultcast.cli.streams import guard_streams
from faultcast.errors import InputError, lacking
from faultcast.light import absent_library
from faultcast.messages import Place, printable, tr

if TYPE_CHECKING:
    from faultcast.report.common.table import TextTable

_TRAINING_LIBRARIES = {
    *("sklearn", "imblearn", "lightgbm", "boruta", "joblib", "threadpoolctl", "sqlalchemy"),
    *("keras", "tensorflow", "mlflow", "onnx", "onnxmltools", "skl2onnx", "tf2onnx", "pooch"),
}
_QUIET_SECONDS = 2.0
_SECONDS_BETWEEN_LINES, _SECONDS_BETWEEN_UPDATES = 15.0, 0.1
WIDTH, _PIPE_WIDTH = 80, 160


def say(text: str = "") -> None:
    print(printable(text))


def note(text: str) -> None:
    print(
        ("\r\x1b[K" if sys.stderr.isatty() else "") + printable(text), file=sys.stderr, flush=True
    )


def show(text_table: "TextTable") -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for position, heading in enumerate(text_table.header):
        side = "left" if position in text_table.text_columns else "right"
        table.add_column(Text(printable(heading)), justify=side, overflow="fold")  # type: ignore[arg-type]
    for position, row in enumerate(text_table.rows):
        style = "bold" if position in text_table.strong_rows else None
        table.add_row(*(Text(printable(cell)) for cell in row), style=style)
    console = Console(width=None if sys.stdout.isatty() else _PIPE_WIDTH, highlight=False)
    console.print(table)
    if text_table.caption:
        console.print(Text(printable(text_table.caption), style="dim"), width=WIDTH)
    console.print()


class ProgressLine:
    """A progress callback. It rewrites one line on a terminal, and adds occasional lines to a log.

    Work that ends within two seconds shows nothing.
    """

    def __init__(self) -> None:
        self._started, self._is_terminal = time.monotonic(), sys.stderr.isatty()
        self._last_step, self._last_time = "", 0.0

    def __call__(self, step: str, done: int, total: int) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed < _QUIET_SECONDS:
            return
        pause = _SECONDS_BETWEEN_UPDATES if self._is_terminal else _SECONDS_BETWEEN_LINES
        is_cleared = self._is_terminal and done >= total
        if step == self._last_step and elapsed < self._last_time + pause and not is_cleared:
            return
        self._last_step, self._last_time = step, elapsed
        line = f"[{elapsed // 60:.0f}:{int(elapsed % 60):02}] {step} {done:,}/{total:,}"
        if self._is_terminal:
            print(f"\r\x1b[K{'' if is_cleared else line}", end="", file=sys.stderr, flush=True)
        else:
            note(line)


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Turn bad input into one message and exit code 2. End quietly on Ctrl-C and SIGTERM."""
    guard_streams()
    try:
        try:
            with ending_on_signals():
                yield
        finally:
            sys.stdout.flush()
    except InputError as error:
        note(tr("Error: {text}", text=_with_line(error)))
        sys.exit(2)
    except ImportError as error:
        if (remedy := _lacking_library(error)) is None:
            raise
        note(tr("Error: {text}", text=remedy))
        sys.exit(2)
    except MemoryError:
        note(tr("Error: {text}", text=tr("there is not enough memory for this input.")))
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def _lacking_library(error: ImportError) -> str | None:
    if library := absent_library(error):
        return tr(
            "This needs {library}, which a light install leaves out. Where faultcast is installed, "
            "add the rest with: pip install faultcast",
            library=library,
        )
    absent = error.name if isinstance(error, ModuleNotFoundError) else None
    is_for_training = (absent or "").partition(".")[0] in _TRAINING_LIBRARIES
    return str(lacking("train")) if is_for_training else None


def _with_line(error: InputError) -> str:
    """Return an error's text, with the line of the key that it names in a YAML file."""
    where = error.place
    if not isinstance(where, Place) or where.key is None or where.line is not None:
        return str(error)
    from faultcast.tables.yaml_locations import line_of_key

    line = line_of_key(Path(where.file), where.key)
    return f"{where} ({tr('line {line}', line=line)}): {error.cause}" if line else str(error)
