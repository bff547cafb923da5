"""Steer scenarios toward the modules that failed in the last round, and toward risky ones."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from faultcast.errors import InputError, quoted, unknown_name
from faultcast.messages import N_, tr
from faultcast.reliability.documents import unknown_module
from faultcast.reliability.fault_allocation import allot
from faultcast.reliability.scenarios.usage import Usage
from faultcast.reliability.scores import read_scores
from faultcast.tables.names import squash
from faultcast.tables.reader import TableSource, read_table
from faultcast.tables.table import Table
from faultcast.tables.writing import undefused

# This part of the weight is spread evenly, because faults also lie where none has shown yet.
_EVEN = 0.6
_FAILED = ("fail", "failed", "failure", "error", "ko", "nok")
_PASSED = ("pass", "passed", "ok", "success")
_NOT_RUN = ("skip", "skipped", "blocked", "")
_COUNT = re.compile(r"([0-9]{1,6})(?:\.0+)?")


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
    involved : tuple of int
        How many variables each failure involved, for the failures whose rows say so.
    """

    scenarios: int
    failures: int
    suspicion: np.ndarray
    involved: tuple[int, ...] = ()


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
    involved = _involved(usage, table, scenarios, failed)
    return Round(len(passed | failed), len(failed), failing**2 / np.maximum(every, 1), involved)


def _involved(
    usage: Usage, table: Table, scenarios: list[str], failed: set[str]
) -> tuple[int, ...]:
    """Read the column `variables`, whose cells hold a count, or names that a scenario adds up."""
    column = next((name for name in table.columns if squash(name) == "variables"), None)
    if column is None:
        return ()
    counts: dict[str, int] = {}
    names: dict[str, set[str]] = defaultdict(set)
    known = usage.document.variables
    for row, (run, cell) in enumerate(zip(scenarios, undefused(table.text(column)), strict=True)):
        if not cell:
            continue
        if run not in failed:
            text = tr("this scenario did not fail. Empty the cell, or correct its `result`.")
            raise InputError(text, kind="conflict", place=table.place(row, column))
        count = 0
        if cell in known:
            names[run].add(cell)
        elif whole := _COUNT.fullmatch(cell):
            count = int(whole[1])
        else:
            names[run].update(filter(None, map(str.strip, re.split("[;,]", cell))))
        if unknown := sorted(names[run] - known.keys()):
            template = N_("{name} is neither a count of variables nor a variable. {hint}")
            where, hint = table.place(row, column), tr("Write a whole number.")
            raise unknown_name(template, unknown[0], known, where, hint)
        counts[run] = max(counts.get(run, 0), count, len(names[run]))
    return tuple(counts.values())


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
