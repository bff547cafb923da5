"""Time `faultcast measure` beside `bca metrics` and lizard, on the same files.

Usage: code_time.py TREE, where TREE holds about 150,000 lines of code.
`bca` (from big-code-analysis-cli) must be on the path. TREE must hold no Go, on which
`lizard -Ehalstead -t2` never ends.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from faultcast.code.files.paths import Scope
from faultcast.code.metrics.scan import scan
from harness import FAULTCAST, header, row

ROUNDS = 5


def seconds(command: list, *, cold: bool = False) -> float:
    """Return the processor time of the command and its children."""
    if cold:
        shutil.rmtree(os.environ["FAULTCAST_CACHE"], ignore_errors=True)
    started = processor_time()
    done = subprocess.run(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, timeout=300
    )
    # lizard exits with 1 whenever it finds a complex function.
    if done.returncode > (command[0] == "lizard"):
        sys.exit(done.stderr.decode())
    return processor_time() - started


def processor_time() -> float:
    return sum(os.times()[:4])


def main(tree: Path, scratch: Path) -> None:
    os.environ["FAULTCAST_CACHE"] = str(scratch / "cache")
    # Every tool gets just the files that `measure` takes.
    scanned, copy = scan(tree, Scope()), scratch / "tree"
    for name in scanned.files:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(tree / name, copy / name)
    print(scanned.notes[0])
    measure = [*FAULTCAST, "measure", copy, "--format", "csv"]
    names = ("`bca metrics`", "`faultcast measure`, cold", "`faultcast measure`, warm")
    # The commands take turns, so that a busy spell of the machine slows them alike.
    rounds = [
        (
            seconds(["bca", "metrics", "--paths", copy]),
            seconds(measure, cold=True),
            seconds(measure),
        )
        for _ in range(ROUNDS)
    ]
    timed = dict(zip(names, map(median, zip(*rounds, strict=True)), strict=True))
    timed["`lizard -Ehalstead -t2`"] = seconds(["lizard", "-Ehalstead", "-t2", copy])
    header("Command", "Processor seconds", "Times `bca`")
    for name, taken in timed.items():
        row(name, f"{taken:.2f}", f"{taken / timed['`bca metrics`']:.2f}")


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(sys.argv[1]), Path(temporary))
