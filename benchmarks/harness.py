"""What the benchmarks share: their data, a timed process, and Markdown output."""

import compileall
import os
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

FAULTCAST = [sys.executable, "-m", "faultcast"]

# The peers are installed, and so compiled. A checkout may not be, which would count against it.
compileall.compile_dir(Path(__file__).parents[1] / "src", quiet=1)


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float


def data(relative: str) -> list[Path]:
    """List the files that match a pattern within the folder that FAULTCAST_TEST_DATA names."""
    folder = os.environ.get("FAULTCAST_TEST_DATA") or sys.exit("Set FAULTCAST_TEST_DATA.")
    return sorted(Path(folder).resolve().glob(relative)) or sys.exit(f"No {relative} in {folder}.")


def run(command: list, folder: Path | None = None, out: Path = Path(os.devnull)) -> Cost:
    """Measure the wall time, and the peak resident memory of the command and its children."""
    started, peak = time.perf_counter(), 0
    with out.open("wb") as stream:
        process = psutil.Popen(list(map(str, command)), cwd=folder, stdout=stream)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children(True))))
        with suppress(psutil.TimeoutExpired):
            process.wait(0.1)
    if process.returncode:
        sys.exit(f"{command} failed.")
    return Cost(time.perf_counter() - started, peak / 1e9)


def quickest(command: list, times: int = 7) -> float:
    """Return the least wall time of several runs, with no sampling of memory to slow them."""
    seconds = []
    for _ in range(times):
        started = time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    return min(seconds)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    texts = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)
