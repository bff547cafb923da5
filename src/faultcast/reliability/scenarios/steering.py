"""Steer scenarios toward the modules that failed in the last round, and toward risky ones."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from faultcast.errors import InputError, quoted
from faultcast.messages import tr
from faultcast.reliability.documents import unknown_module
from faultcast.reliability.fault_allocation import allot
from faultcast.reliability.scenarios.usage import Usage
from faultcast.reliability.scores import read_scores
from faultcast.tables.names import squash
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.writing import undefused

# This part of the weight is spread evenly, because faults also lie where none has shown yet.
_EVEN = 0.6
_FAILED = ("fail", "failed", "failure", "error", "ko", "nok")
_PASSED = ("pass", "passed", "ok", "success")
_NOT_RUN = ("skip", "skipped", "blocked", "")


@dataclass(frozen=True, eq=False)
class Round:
    """The results of one round of scenarios.

    Attributes
    ----------
    scenarios, failures : int
        The scenarios that were run, and those of them that failed.
    suspicion : numpy.ndarray
        For each module, its failed scenarios times the share of its scenarios that failed. The
        count alone would favour whatever the round ran most.
    """

    scenarios: int
    failures: int
    suspicion: np.ndarray


def read_round(usage: Usage, source: TableSource) -> Round:
    """Read a table of scenarios with its results filled in. One failed step fails its scenario."""
    table = read_table(source)
    scenario, module, result = (
        table.find(key, "--results") for key in ("scenario", "module", "result")
    )
    numbers = {name: number for number, name in enumerate(usage.names)}
    scenarios = table.text(scenario).replace("", None).ffill().fillna("").tolist()
    modules, results = undefused(table.text(module)).tolist(), [*map(squash, table.text(result))]
    for row, (name, outcome) in enumerate(zip(modules, results, strict=True)):
        if name not in numbers:
            raise unknown_module(name, usage.names, table.place(row, module))
        if outcome not in (*_FAILED, *_PASSED, *_NOT_RUN):
            text = tr("write pass or fail; got {value}.", value=quoted(outcome))
            raise InputError(text, place=table.place(row, result))
    if not any(results):
        text = tr("its column `result` is empty. Write pass or fail there.")
        raise InputError(text, kind="missing", place=table.origin)
    failed = {run for run, outcome in zip(scenarios, results, strict=True) if outcome in _FAILED}
    visits = set(zip(scenarios, modules, strict=True))
    places, marks = zip(*((numbers[name], run in failed) for run, name in visits), strict=True)
    every = np.bincount(places, minlength=len(numbers))
    failing = np.bincount(places, marks, len(numbers))
    passed = {run for run, outcome in zip(scenarios, results, strict=True) if outcome in _PASSED}
    return Round(len(passed | failed), len(failed), failing**2 / np.maximum(every, 1))


def has_results(path: Path) -> bool:
    """Tell whether a file is a table of scenarios in which someone has written results."""
    try:
        table = read_table(path)
        return bool(table.text(table.find("result", "")).any())
    except InputError:
        return False


def expected_faults(usage: Usage, source: TableSource) -> tuple[np.ndarray, list[str]]:
    """Return each module's expected faults, and notes on how the scores were matched."""
    patterns = {name: usage.document.module(name).sources for name in usage.names}
    allotment = allot(read_scores(source, whole=False), patterns)
    if not allotment.faults:
        text = tr("no module matches the scores. Give modules `sources`.")
        raise InputError(text, kind="unknown_name", place=usage.origin)
    return np.array([allotment.faults.get(name, 0.0) for name in usage.names]), allotment.notes


def weights_of(size: int, *signs: np.ndarray | None) -> list[float]:
    """Mix equal weights with the mean share of each sign of risk that is given."""
    shares = [sign / sign.sum() for sign in signs if sign is not None and sign.any()]
    return (_EVEN / size + (1 - _EVEN) * np.mean(shares or [np.zeros(size)], axis=0)).tolist()
