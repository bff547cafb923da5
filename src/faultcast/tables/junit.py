"""The one reader of JUnit XML: the tests that ran, and whether each passed."""

from dataclasses import dataclass
from pathlib import Path

from faultcast.errors import InputError
from faultcast.messages import tr
from faultcast.tables import limits
from faultcast.tables.xml_reader import XmlReader

# Surefire records each failed attempt of a test that it reran.
_ATTEMPTS = ("flakyFailure", "flakyError", "rerunFailure", "rerunError")


@dataclass(frozen=True)
class Run:
    """`test` is a class and a name, joined by a dot. `failure` is a type, or `None` for a pass.

    `started` is the timestamp of its suite as it was written, or else empty.
    """

    test: str
    failure: str | None
    started: str = ""


def runs_in(path: Path) -> list[Run]:
    runs: list[Run] = []
    outcomes: dict[str, str] = {}
    test: str | None = None
    stamps = [""]  # That of each element that is open.
    reader = XmlReader(str(path), tr("Write the report again."))

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal test
        stamps.append((tag.startswith("testsuite") and attributes.get("timestamp")) or stamps[-1])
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
            runs.append(Run(test, kind, stamps[-1]))
        elif tag in ("failure", "error", "skipped"):
            outcomes.setdefault(tag, kind)

    def closed(tag: str) -> None:
        nonlocal test
        if tag == "testcase" and test is not None:
            failure = outcomes.get("failure") or outcomes.get("error") or outcomes.get("status")
            if failure or "skipped" not in outcomes:
                runs.append(Run(test, failure, stamps[-1]))
            test = None
        stamps.pop()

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
