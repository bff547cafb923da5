"""The content of reliability.json: one project's expected faults, failure rate and R(t)."""

from collections.abc import Sequence
from dataclasses import asdict, astuple
from typing import Any

import numpy as np
import pandas as pd

from faultcast.errors import InputError, listed, quoted, suggestion
from faultcast.messages import tr
from faultcast.reliability.architecture import Architecture, analyse, load_architecture, summary
from faultcast.reliability.architecture.solvers.failure_rates import failure_rates
from faultcast.reliability.faults import Range, expose
from faultcast.reliability.scores import read_scores
from faultcast.tables.projects import project_of, release_of
from faultcast.tables.reader import read_table
from faultcast.training.settings import ReliabilitySettings
from faultcast.versions import FORMAT_VERSION

_ASSUMED_SHARES = {
    "equal": "assumed: every module runs equally long",
    "size": "assumed: a module's running time follows its size",
}
_NO_RATE = "no reliability.fault_rate is set, so there are shares and ranks only"
_UNDEFINED = {
    "failure_rate": None,
    "reliability": None,
    "undefined": dict.fromkeys(("fault_rate", "failure_rate", "reliability"), _NO_RATE),
}


def chosen_project(
    labelled: Sequence[str], settings: ReliabilitySettings, unlabelled: Sequence[str] = ()
) -> str:
    """Return the table that the settings name, or else the newest release of a project."""
    sources, wanted = [*labelled, *unlabelled], settings.project
    if wanted in sources:
        return str(wanted)
    project = project_of(wanted or labelled[0])
    releases = [name for name in sources if project_of(name) == project]
    if wanted is not None and (not releases or release_of(wanted)):
        raise InputError(
            tr(
                "no evaluated table is called {name}. {hint}",
                name=quoted(wanted),
                hint=suggestion(wanted, sources),
            ),
            kind="unknown_name",
            place="reliability.project",
        )
    if wanted is None and unlabelled and not set(releases) & set(unlabelled):
        releases = list(unlabelled)
    return max(reversed(releases), key=lambda name: release_of(name) or ())


def estimate_reliability(
    scores: pd.DataFrame, project: str, settings: ReliabilitySettings
) -> dict[str, Any]:
    """Estimate the reliability of one project from the scores of its modules."""
    exposure, rate = expose(scores, running_time(scores, settings)), settings.fault_rate
    result: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "project": project,
        "illustrative": settings.illustrative,
        "time_shares": _ASSUMED_SHARES.get(settings.time_shares, "measured"),
        "fault_rate": rate,
        "defective_modules": {
            "expected": float(scores["probability"].sum()),
            "found": int(scores["label"].sum()) if "label" in scores else None,
        },
        "expected_faults": asdict(exposure.faults),
    }
    if architecture := architecture_for(scores["module"], settings):
        return result | _through_architecture(architecture, scores, settings)
    if rate is None:
        result |= _UNDEFINED
    else:
        result["failure_rate"] = asdict(exposure.failure_rate(rate))
        result["reliability"] = [
            {"time": time, **asdict(exposure.reliability(rate, time))} for time in settings.times
        ]
    return result | {"modules": exposure.modules.to_dict("records")}


def architecture_for(modules: pd.Series, settings: ReliabilitySettings) -> Architecture | None:
    """Load the configured architecture. An illustrative one is ignored if its modules differ."""
    if settings.architecture is None:
        return None
    architecture = load_architecture(settings.architecture)
    one_fault_each = pd.DataFrame({"module": modules, "expected_faults": 1.0})
    try:
        failure_rates(architecture, read_scores(one_fault_each), 0)
    except InputError:
        if not architecture.document.illustrative:
            raise
        return None
    return architecture


def _through_architecture(
    architecture: Architecture, scores: pd.DataFrame, settings: ReliabilitySettings
) -> dict[str, Any]:
    faults = scores[["module", "expected_faults"]]
    result = analyse(architecture, scores=faults, fault_rate=settings.fault_rate)
    report = summary(result)
    fields = {
        "illustrative": settings.illustrative or architecture.document.illustrative,
        "time_shares": f"those of the control flow in {settings.architecture}",
        "fault_rate": result.rating.fault_rate,
        "architecture": report,
        "modules": [
            {
                "module": module["name"],
                "expected_faults": module["expected_faults"] or 0.0,
                "time_share": module["time_share"],
                "failure_share": module["share"] or 0.0,
            }
            for module in report["modules"]
        ],
    }
    if result.withheld or result.ranges is None:
        return fields | _UNDEFINED
    rate = Range(1 / result.figures.mttf, *(1 / result.ranges.mttf[::-1]).tolist())

    def reliability(time: float) -> dict[str, float]:
        value, high, low = np.exp(-time * np.array(astuple(rate))).tolist()
        if not architecture.flow.discrete:
            value = result.solution.reliability(time)
        return {"time": time, **asdict(Range(value, min(low, value), max(high, value)))}

    return fields | {
        "failure_rate": asdict(rate),
        "reliability": [*map(reliability, settings.times)],
    }


def running_time(modules: pd.DataFrame, settings: ReliabilitySettings) -> np.ndarray:
    """Return each module's relative running time, by a rule or from the user's table."""
    if settings.time_shares == "equal":
        return np.ones(len(modules))
    if settings.time_shares == "size" and "size" not in modules:
        message = tr("the tables have no size column. Name one in data.size.")
        raise InputError(message, kind="missing", place="reliability.time_shares")
    if settings.time_shares == "size":
        return np.maximum(modules["size"].to_numpy(), 1e-9)
    table = read_table(settings.time_shares)
    names = table.text(table.find("module", "reliability.time_shares"))
    shares = table.numbers(table.find("share", "reliability.time_shares"))
    faulty = ~(shares >= 0) | names.duplicated().to_numpy()
    if faulty.any():
        raise InputError(
            tr("each module needs one share, of zero or more."),
            place=table.place(int(faulty.argmax())),
        )
    if unknown := sorted(set(names) - set(modules["module"])):
        raise InputError(
            tr("the project has no module {names}.", names=listed(map(quoted, unknown))),
            kind="unknown_name",
            place=table.origin,
        )
    if shares.sum() == 0:
        raise InputError(tr("every share is zero. Some module must run."), place=table.origin)
    return modules["module"].map(dict(zip(names, shares, strict=True))).fillna(0).to_numpy()
