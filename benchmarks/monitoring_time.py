"""CPU time and memory of `faultcast monitor` on a million rows, as a ratio to `faultcast score`.

Usage: monitoring_time.py MODEL, where MODEL was trained on releases of Ant.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from harness import FAULTCAST, data, header, row

ROWS = 1_000_000


def write_table(path: Path) -> None:
    """Repeat a release's rows, with their sizes varied so that few are alike."""
    table = pd.read_csv(data("jureczko/ant-1.7.csv")[0]).iloc[:, 3:]
    table = table.sample(ROWS, replace=True, random_state=0)
    for name in ("loc", "rfc"):
        table[name] = np.random.default_rng(0).poisson(table[name])
    table.insert(0, "module", [f"org.part{n % 97}.Module{n}" for n in range(ROWS)])
    table.to_csv(path, index=False)


def cost(*arguments: object) -> np.ndarray:
    """Return a command's user and system seconds together, and its peak memory in GB."""
    command = [*FAULTCAST, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed.")
    return np.array([usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6])


def main(model: str, table: Path) -> None:
    # In a process of its own, since a child starts with its parent's peak memory.
    subprocess.run([sys.executable, __file__, "--write", table], check=True)
    scoring = cost("score", table, "--model", model, "--format", "csv")
    costs = {
        "`score --format csv`": scoring,
        "`monitor`, without labels": cost("monitor", table, "--model", model, "--ignore", "bug"),
        "`monitor`, with labels": cost("monitor", table, "--model", model),
    }
    header("Command", "CPU seconds", "GB", "Time over `score`'s", "Memory over `score`'s")
    for name, (seconds, gigabytes) in costs.items():
        ratios = (f"{ratio:.2f}" for ratio in (seconds, gigabytes) / scoring)
        row(name, f"{seconds:.1f}", f"{gigabytes:.2f}", *ratios)


if __name__ == "__main__":
    if sys.argv[1] == "--write":
        write_table(Path(sys.argv[2]))
    else:
        with TemporaryDirectory() as temporary:
            main(sys.argv[1], Path(temporary, "table.csv"))
