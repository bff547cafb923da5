"""Read JUnit XML as runs that passed or failed."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from faultcast.errors import InputError, listed
from faultcast.messages import tr
from faultcast.tables.junit import Run, runs_in


def read_junit(*paths: str | os.PathLike[str]) -> list[Run]:
    """Read the tests that ran from files or folders. Each failed attempt counts as a run."""
    files: list[Path] = []
    for path in map(Path, paths):
        files += sorted(path.glob("*.xml")) if path.is_dir() else [path]
    runs = [run for file in files for run in runs_in(file)]
    if not runs:
        raise InputError(
            tr("no <testcase> ran. Give a JUnit XML report."), kind="missing", place=listed(paths)
        )
    return runs


def failure_types(runs: Sequence[Run]) -> Counter[str]:
    return Counter(run.failure for run in runs if run.failure is not None)
