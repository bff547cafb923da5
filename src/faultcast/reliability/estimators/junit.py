"""JUnit XML as runs that passed or failed."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.parsers import expat

from faultcast.errors import InputError, listed, quoted
from faultcast.tables import limits

# Surefire records each failed attempt of a test that it reran.
_ATTEMPTS = ("flakyFailure", "flakyError", "rerunFailure", "rerunError")


@dataclass(frozen=True)
class Run:
    """test: its class and name, joined by a dot. failure: its type, or `None` if it passed."""

    test: str
    failure: str | None


def read_junit(*paths: str | os.PathLike[str]) -> list[Run]:
    """Every test that ran, in files or in folders of them. A failed attempt is a run of its own."""
    files: list[Path] = []
    for path in map(Path, paths):
        files += sorted(path.glob("*.xml")) if path.is_dir() else [path]
    runs = [run for file in files for run in _runs_in(file)]
    if not runs:
        raise InputError(f"{listed(paths)}: no <testcase> ran. Give a JUnit XML report.")
    return runs


def failure_types(runs: Sequence[Run]) -> Counter[str]:
    return Counter(run.failure for run in runs if run.failure is not None)


def _runs_in(path: Path) -> list[Run]:
    runs: list[Run] = []
    outcomes: dict[str, str] = {}
    test: str | None = None
    parser = expat.ParserCreate()

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal test
        kind = (
            attributes.get("type") or attributes.get("message", "").partition(":")[0][:100] or tag
        )
        if tag == "testcase":
            if test is not None:
                raise InputError(
                    f"{path}, line {parser.CurrentLineNumber}: a <testcase> within another. "
                    "Write the report again."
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

    def refuse_entities(name: str, *_: object) -> None:
        raise InputError(f"{path}: it declares the entity {quoted(name)}, as no test report does.")

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.EntityDeclHandler = refuse_entities
    try:
        limits.check_file_size(str(path), path.stat().st_size)
        with path.open("rb") as file:
            parser.ParseFile(file)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give a JUnit XML report.") from None
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(
            f"{path}: not whole, valid XML ({error!s:.100}). Write the report again."
        ) from None
    return runs
