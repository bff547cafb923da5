"""A hand-written chain's availability and reliability."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from faultcast.progress import Progress, silent
from faultcast.reliability.chains.loading import ChainModel
from faultcast.reliability.documents import HOURS_A_YEAR
from faultcast.reliability.markov import course, fate, steady_state
from faultcast.reliability.markov.chain import reachable
from faultcast.reliability.plain import finite
from faultcast.reliability.settings import check_rates, usual_time
from faultcast.versions import FORMAT_VERSION

_POINTS = 101


@dataclass(frozen=True, eq=False)
class ChainResult:
    """times: from 0 to the time asked for. probabilities: by time and state. steady: by state."""

    model: ChainModel
    times: np.ndarray
    probabilities: np.ndarray
    steady: np.ndarray
    reliability: np.ndarray
    mttf: float

    def chance(self, kind: str) -> np.ndarray:
        """By time, of being in a `working`, `down` or `failed` state."""
        return np.minimum(self.probabilities @ self.model.named.mask(kind), 1)


def analyse(
    model: ChainModel, *, time: float | None = None, progress: Progress = silent
) -> ChainResult:
    """`time` is by default about a tenth of the MTTF."""
    check_rates(time)
    named = model.named
    before_outage = named.chain.within(named.mask("working"))
    reached = reachable(before_outage.inflow.T.tocsr(), before_outage.start > 0)
    mttf = fate(before_outage.within(reached), progress).mean_time if reached.any() else 0.0
    times = np.linspace(0, usual_time(mttf) if time is None else time, _POINTS)
    reliability = (
        course(before_outage, times, progress=progress).remaining if reached.any() else 0 * times
    )
    steady = steady_state(named.chain, progress)
    return ChainResult(model, times, named.probabilities(times), steady, reliability, mttf)


def summary(result: ChainResult) -> dict[str, Any]:
    """What `faultcast chain --json` prints."""
    model, named = result.model, result.model.named
    curves = {
        "availability": result.chance("working"),
        "down": result.chance("down"),
        "failed": result.chance("failed"),
        "reliability": result.reliability,
    }
    columns = zip(named.names, named.types, result.probabilities[-1], result.steady, strict=True)
    outage = result.steady @ ~named.mask("working")
    return finite(
        {
            "format_version": FORMAT_VERSION,
            "illustrative": model.document.illustrative,
            "time_unit": model.document.time_unit,
            "time": result.times[-1],
            **{name: own[-1] for name, own in curves.items()},
            "mttf": result.mttf,
            "steady_availability": 1 - outage
            if outage < 0.5
            else result.steady @ named.mask("working"),
            "downtime_hours_a_year": outage * HOURS_A_YEAR,
            "undefined": {"mttf": "the system may never fail"} if np.isinf(result.mttf) else {},
            "parameters": model.parameters,
            "states": [
                dict(zip(("name", "type", "probability", "steady"), own, strict=True))
                for own in columns
            ],
            "curves": {"time": result.times, **curves},
        }
    )
