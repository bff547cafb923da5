"""JUnit XML as runs, and an operational profile to sort them by."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from xml.parsers import expat

import numpy as np

from faultcast.errors import InputError, counted, listed, quoted
from faultcast.reliability.estimators.runs import Partition
from faultcast.tables import limits
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.table import Table

_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W_\d][^\W_\dA-Z]*|\d+")
# Surefire records each failed attempt of a test that it reran.
_ATTEMPTS = ("flakyFailure", "flakyError", "rerunFailure", "rerunError")


@dataclass(frozen=True)
class Run:
    """test: its class and name, joined by a dot. failure: its type, or `None` if it passed."""

    test: str
    failure: str | None


def read_junit(*paths: str | os.PathLike[str]) -> list[Run]:
    """Every test that ran, in files or in folders of them. A failed attempt is a run of its own."""
    files = [
        own for p in map(Path, paths) for own in (sorted(p.glob("*.xml")) if p.is_dir() else [p])
    ]
    runs = [run for file in files for run in _runs_in(file)]
    if not runs:
        raise InputError(f"{listed(paths)}: no <testcase> ran. Give a JUnit XML report.")
    return runs


def failure_types(runs: Sequence[Run]) -> Counter[str]:
    return Counter(run.failure for run in runs if run.failure is not None)


def read_profile(
    source: TableSource, runs: Sequence[Run] = ()
) -> tuple[list[Partition], list[str]]:
    """A table of `partition` and `probability`; with `runs` and `failures`, unless runs are given.

    A test belongs to the first partition that is a word of its name, or a pattern for it.
    """
    table = read_table(source)
    names = table.text(table.find("partition", "--profile")).tolist()
    keys = () if runs else ("runs", "failures")
    numbers = np.array(
        [_chances(table), *(table.numbers(table.find(key, "--profile")) for key in keys)]
    )
    if (wrong := ~(numbers >= 0).all(axis=0) | (numbers[1:] % 1 > 0).any(axis=0)).any():
        raise InputError(
            f"{table.place(int(wrong.argmax()))}: a number is missing, negative or not whole."
        )
    if not runs:
        return [
            Partition(n, p, int(r), int(f))
            for n, (p, r, f) in zip(names, numbers.T.tolist(), strict=True)
        ], []
    tally, doubtful = np.zeros((len(names) + 1, 2), dtype=int), 0
    for run in runs:
        fits = [place for place, name in enumerate(names) if _belongs(run.test, name)]
        tally[fits[0] if fits else -1] += 1, run.failure is not None
        doubtful += len(fits) > 1
    counts = zip([*names, "left out, in no partition"], tally.tolist(), strict=True)
    notes = [
        f"{name}: {counted(ran, 'run')}, {failed:,} failed."
        for name, (ran, failed) in counts
        if ran
    ]
    notes += [
        f"Warning: {counted(doubtful, 'run')} fit several partitions, and count in the first."
    ] * bool(doubtful)
    rows = zip(names, numbers[0].tolist(), tally.tolist(), strict=False)
    return [Partition(name, chance, *own) for name, chance, own in rows], notes


def _chances(table: Table) -> np.ndarray:
    column = table.find("probability", "--profile")
    texts = table.text(column)
    if not texts.str.endswith("%").all():
        return table.numbers(column)
    bare = table.cells.assign(**{column: texts.str.removesuffix("%")})
    return replace(table, cells=bare).numbers(column) / 100


def _belongs(test: str, partition: str) -> bool:
    """`pay` is a word of test_pay and of PayTest, and none of payload."""

    def words(text: str) -> str:
        return f" {' '.join(_WORD.findall(text)).casefold()} "

    return fnmatchcase(test, partition) or (
        "*" not in partition and words(partition) in words(test)
    )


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
