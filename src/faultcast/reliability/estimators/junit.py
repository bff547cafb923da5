"""Read JUnit XML as runs that passed or failed."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from faultcast.errors import InputError, listed
from faultcast.messages import tr
from faultcast.tables import limits
from faultcast.tables.xml_reader import XmlReader

# Surefire records each failed attempt of a test that it reran.
_ATTEMPTS = ("flakyFailure", "flakyError", "rerunFailure", "rerunError")


@dataclass(frozen=True)
class Run:
    """`test` is a class and a name, joined by a dot. `failure` is a type, or `None` for a pass."""

    test: str
    failure: str | None


def read_junit(*paths: str | os.PathLike[str]) -> list[Run]:
    """Read the tests that ran from files or folders. Each failed attempt counts as a run."""
    files: list[Path] = []
    for path in map(Path, paths):
        files += sorted(path.glob("*.xml")) if path.is_dir() else [path]
    runs = [run for file in files for run in _runs_in(file)]
    if not runs:
        raise InputError(
            tr("no <testcase> ran. Give a JUnit XML report."), kind="missing", place=listed(paths)
        )
    return runs


def failure_types(runs: Sequence[Run]) -> Counter[str]:
    return Counter(run.failure for run in runs if run.failure is not None)


def _runs_in(path: Path) -> list[Run]:
    runs: list[Run] = []
    outcomes: dict[str, str] = {}
    test: str | None = None
    reader = XmlReader(str(path), tr("Write the report again."))

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal test
        kind = (
            attributes.get("type") or attributes.get("message", "").partition(":")[0][:100] or tag
        )
        if tag == "testcase":
            if test is not None:
                raise InputError(
                    tr("a <testcase> within another is not allowed. Write the report again."),
                    kind="malformed",
                    place=reader.place,
                )
            test = ".".join(filter(None, map(attributes.get, ("classname", "name"))))
            outcomes.clear()
            if attributes.get("status") in ("notrun", "disabled", "skipped"):
                outcomes["skipped"] = ""
            elif attributes.get("status") in ("fail", "failed"):
                outcomes["status"] = "failure"
        elif tag in _ATTEMPTS and test is not None:
            runs.append(Run(test, kind))
        elif tag in ("failure", "error", "skipped"):
            outcomes.setdefault(tag, kind)

    def closed(tag: str) -> None:
        nonlocal test
        if tag == "testcase" and test is not None:
            failure = outcomes.get("failure") or outcomes.get("error") or outcomes.get("status")
            if failure or "skipped" not in outcomes:
                runs.append(Run(test, failure))
            test = None

    try:
        limits.check_file_size(str(path), path.stat().st_size)
        with path.open("rb") as file:
            reader.read(file, opened, closed)
    except OSError as error:
        raise InputError(
            tr("{cause}. Give a JUnit XML report.", cause=error.strerror),
            kind="external",
            place=path,
        ) from None
    return runs
