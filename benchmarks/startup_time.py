"""Start-up time beside that of an earlier commit.

Usage: startup_time.py [REVISION]
"""

import compileall
import os
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import FAULTCAST, header, quickest, row

ROOT = Path(__file__).parents[1]
COMMANDS = {
    "`import faultcast`": [sys.executable, "-c", "import faultcast"],
    "`faultcast --help`": [*FAULTCAST, "--help"],
}


def main(revision: str = "f816ce5") -> None:
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", revision, "src"])
    header("Command", "Now, ms", f"{revision}, ms", "Ratio")
    with TemporaryDirectory() as earlier:
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        sources = [ROOT / "src", Path(earlier, "src")]
        for source in sources:
            compileall.compile_dir(source, quiet=1)
        for name, command in COMMANDS.items():
            seconds = [float("inf")] * 2
            # Taking turns spreads any drift of the machine over both.
            for turn in range(20):
                os.environ["PYTHONPATH"] = str(sources[turn % 2])
                seconds[turn % 2] = min(seconds[turn % 2], quickest(command, 2))
            row(name, *(round(1000 * time) for time in seconds), seconds[0] / seconds[1])


if __name__ == "__main__":
    main(*sys.argv[1:])
