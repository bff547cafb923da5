"""JUnit XML reports as a log, with a row for each test that ran."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed
from faultcast.messages import tr
from faultcast.progress import Progress, silent
from faultcast.tables.junit import runs_in
from faultcast.tables.table import Table

_XML_START = re.compile(rb"[\s\xef\xbb\xbf\xfe\xff]*<(\?xml|!--|test-?suite|testrun)", re.I)


def is_xml(path: str) -> bool:
    with suppress(OSError):
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return _XML_START.match(file.read(1000).replace(b"\0", b"")) is not None
    return False


def junit_table(paths: Sequence[str], progress: Progress = silent) -> Table:
    """Each suite's timestamp dates its tests. Without them, each folder or file is one run."""
    rows, origin = [], listed(paths, 3)
    by_folder = len({Path(path).parent for path in paths}) > 1
    for number, path in enumerate(paths, start=1):
        name = str(Path(path).parent) if by_folder else path
        rows += [
            (run.started, name, run.test, "passed" if run.failure is None else "failed")
            for run in runs_in(Path(path))
        ]
        progress(tr("Reading files"), number, len(paths))
    if not rows:
        cause = tr("this XML has no <testcase> that ran. Give JUnit XML, or export a table as CSV.")
        raise InputError(cause, kind="missing", place=origin)
    cells = pd.DataFrame(rows, columns=["timestamp", "run", "test", "result"], dtype="str")
    is_dated = cells["timestamp"] != ""
    if is_dated.any() and not is_dated.all():
        cause = tr("some of its test suites have no timestamp, so they cannot be put in order.")
        raise InputError(cause, kind="missing", place=cells["run"][~is_dated].iloc[0])
    cells = cells.drop(columns="run" if is_dated.all() else "timestamp")
    return Table(origin=origin, cells=cells, places=np.arange(len(rows)) + 1, place_word="record")
