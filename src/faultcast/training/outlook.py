"""Reliability: one project's out-of-fold scores as faults, a failure rate and R(t)."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed, quoted, suggestion
from faultcast.reliability.faults import expose
from faultcast.tables.reader import read_table
from faultcast.training.settings import ReliabilitySettings

_ASSUMED_SHARES = {
    "equal": "assumed: every module runs equally long",
    "size": "assumed: a module's running time follows its size",
}
_NO_RATE = "no reliability.fault_rate is set, so there are shares and ranks only"


def chosen_project(sources: Sequence[str], settings: ReliabilitySettings) -> str:
    if settings.project is not None and settings.project not in sources:
        raise InputError(
            f"reliability.project: no evaluated table is called {quoted(settings.project)}. "
            + suggestion(settings.project, sources)
        )
    return settings.project or sources[0]


def outlook(
    predictions: pd.DataFrame, protocol: str, settings: ReliabilitySettings
) -> dict[str, Any]:
    """The content of reliability.json."""
    project = chosen_project(predictions["source"].unique().tolist(), settings)
    scores = predictions[predictions["source"] == project]
    if protocol == "next-release":  # Of several snapshots, the latest.
        scores = scores[scores["fold"] == scores["fold"].max()]
    exposure, rate = expose(scores, running_time(scores, settings)), settings.fault_rate
    result: dict[str, Any] = {
        "project": project,
        "illustrative": settings.illustrative,
        "time_shares": _ASSUMED_SHARES.get(settings.time_shares, "measured"),
        "fault_rate": rate,
        "defective_modules": {
            "expected": float(scores["probability"].sum()),
            "found": int(scores["label"].sum()),
        },
        "expected_faults": asdict(exposure.faults),
    }
    if rate is None:
        undefined = dict.fromkeys(("fault_rate", "failure_rate", "reliability"), _NO_RATE)
        result |= {"failure_rate": None, "reliability": None, "undefined": undefined}
    else:
        result["failure_rate"] = asdict(exposure.failure_rate(rate))
        result["reliability"] = [
            {"time": time, **asdict(exposure.reliability(rate, time))} for time in settings.times
        ]
    return result | {"modules": exposure.modules.to_dict("records")}


def running_time(modules: pd.DataFrame, settings: ReliabilitySettings) -> np.ndarray:
    """For rows with `module` and `size`: by a rule, or from a table of `module` and `share`."""
    if settings.time_shares == "equal":
        return np.ones(len(modules))
    if settings.time_shares == "size":
        return np.maximum(modules["size"].to_numpy(), 1e-9)
    table = read_table(settings.time_shares)
    names = table.text(table.find("module", "reliability.time_shares"))
    shares = table.numbers(table.find("share", "reliability.time_shares"))
    faulty = ~(shares >= 0) | names.duplicated().to_numpy()
    if faulty.any():
        raise InputError(
            f"{table.place(int(faulty.argmax()))}: each module needs one share, of zero or more."
        )
    if unknown := sorted(set(names) - set(modules["module"])):
        raise InputError(
            f"{table.origin}: the project has no module {listed(map(quoted, unknown))}."
        )
    if shares.sum() == 0:
        raise InputError(f"{table.origin}: every share is zero. Some module must run.")
    return modules["module"].map(dict(zip(names, shares, strict=True))).fillna(0).to_numpy()
